"""Python that reads like mathematics and means something else, with the cure for each."""

import math
import sys
import warnings
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.rounded import exact_spelling

CARET = "In Python ^ is no power. Write ** in its place, as in (1 + i)**n."
CONNECTIVES = "Python cannot tell whether a condition holds. Write &, | and ~ for and, or and not."
AS_CONSTANT = (
    "The step runs over or replaces a variable that the previous value depends on, and "
    "would take that value for a constant. Write the steps out in a Python loop."
)

# The previous values of the recursions being built, as SymPy would cancel two of one name.
previous_names: ContextVar[frozenset[str]] = ContextVar("previous_names", default=frozenset())
# The names that change from step to step in the recursions being built.
stepping: ContextVar[frozenset[str]] = ContextVar("stepping", default=frozenset())


class SlipError(ActuproofError, TypeError):
    """A TypeError too, since SymPy and NumPy try an operation and expect that."""


def numbers_only(function: str, ours: str = "exp") -> SlipError:
    return SlipError(
        f"{function} takes numbers, not formulas. Use actuproof's functions, as after "
        f"`from actuproof import {ours}`. For a formula's values, use actuproof.compile."
    )


def refuse_branching(*formulas: Any) -> None:
    """For a test by an author's `if` or ==, which would choose one branch for all steps."""
    names = stepping.get()
    caller = str(sys._getframe(2).f_globals.get("__name__")) if names else ""
    if not names or caller.startswith(("sympy.", "actuproof.symbolic.")):
        return
    leaves = (leaf for each in formulas if hasattr(each, "term") for leaf in each.term.free)
    if any(leaf.name in names for leaf in leaves):
        raise SlipError(
            "Python would decide this test once for all steps of the recursion. Write the cases "
            "as in Piecewise((a, Eq(k, 1)), (b, True))."
        )


def warn_if_rounded(value: Any) -> None:
    """With the author's line: a claim about 1/12 fails at 0.08333333333333333."""
    if not isinstance(value, float) or not math.isfinite(value):
        return
    if exact := exact_spelling(Fraction(repr(float(value)))):
        frame, level = sys._getframe(1), 2
        while frame.f_back and str(frame.f_globals.get("__name__")).startswith(__package__):
            frame, level = frame.f_back, level + 1
        warnings.warn(
            f"{frame.f_code.co_filename}, line {frame.f_lineno}: Python rounded a number to "
            f"{value}, which can refute a true claim. Write {exact}.",
            stacklevel=level,
        )
