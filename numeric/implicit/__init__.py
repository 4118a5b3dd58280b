"""Integrals and roots, whose errors are estimated rather than bounded.

evaluation     each point's way from doubles to mpmath, and the refusals
formula        operators within a formula, and how their errors reach its value
integration    adaptive panels, with integrand and rule
roots          one root in a bracket, with isolation and refinement
survey, spans  interval arithmetic that shows where samples could miss something
precise        the same operators in mpmath
"""

from .evaluation import Evaluator as evaluator
from .evaluation import Reference as reference

__all__ = ["evaluator", "reference"]
