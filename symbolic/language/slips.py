"""Python that reads like mathematics and means something else, with the cure for each."""

import math
import sys
import warnings
from fractions import Fraction
from typing import Any

from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.rounded import exact_spelling

CARET = "In Python ^ is no power. Write ** in its place, as in (1 + i)**n."
CONNECTIVES = "Python cannot tell whether a condition holds. Write &, | and ~ for and, or and not."


class SlipError(ActuproofError, TypeError):
    """A TypeError too, since SymPy and NumPy try an operation and expect that."""


def numbers_only(function: str, ours: str = "exp") -> SlipError:
    return SlipError(
        f"{function} takes numbers, not formulas. Use actuproof's functions, as after "
        f"`from actuproof import {ours}`. For a formula's values, use actuproof.compile."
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
