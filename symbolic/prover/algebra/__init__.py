"""The normal form: a ratio of polynomials in atoms such as x, exp(r), log(2) and Phi(-d)."""

from .atoms import Atom
from .normal import Algebra
from .rational import Rational

__all__ = ["Algebra", "Atom", "Rational"]
