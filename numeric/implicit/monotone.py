"""Show, for many points at once, that an equation has at most one root in its bracket."""

from functools import cached_property

import numpy as np

from actuproof.numeric.arrays import Doubles
from actuproof.symbolic.analysis.calculus import derivative
from actuproof.symbolic.catalogue.functions import jumps
from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.substitution import rewrite, substitute
from actuproof.symbolic.terms.term import ONE, ZERO, Term, apply, var

from . import intervals
from .estimate import EPSILON, Columns, Flags
from .formula import Explicit
from .interval_evaluation import Survey

ANY_SLOPE = var("slope'")
_LARGEST, _TINY = np.finfo(float).max, np.finfo(float).tiny


def inner_ends(lower: Doubles, upper: Doubles) -> tuple[Doubles, Doubles]:
    """An end may be singular, so the bracket begins a few doubles further in."""
    ends = np.clip([lower, upper], -_LARGEST, _LARGEST)
    steps = np.maximum(4 * EPSILON * np.abs(ends), _TINY)
    return ends[0] + steps[0], ends[1] - steps[1]


def slope_by(variable: Term, term: Term) -> Term | None:
    """The derivative, in which a jump that moves with the variable may have any slope."""

    def smoothed(node: Term) -> Term:
        steps = jumps(node.op) and node.op != "piecewise" and variable in node.free
        return ANY_SLOPE * variable if steps else node

    try:
        return derivative(rewrite(term, smoothed) if term.uses("integral") else term, variable)
    except ActuproofError:
        return None


class Monotone:
    def __init__(self, root: Term) -> None:
        self.body, self.variable = root.args[:2]
        self.slope = self._slope(self.body)

    def _slope(self, term: Term | None) -> Term | None:
        return None if term is None else slope_by(self.variable, term)

    @cached_property
    def _chords(self) -> list[tuple[Term, Term | None]]:
        return [] if self.body.uses("integral", "root") else self._parts(self.body)

    def _parts(self, term: Term) -> list[tuple[Term, Term | None]]:
        """For each summand, a term that rises and falls with it, and a term that must be 0 at 0.

        If g(0) = 0, then g(x)/x is the slope of a chord, and so moves as g'(x) does. An annuity
        is such a ratio, whose parts cancel too much for intervals.
        """
        op, args = term.op, term.args
        moving = [arg for arg in args if self.variable in arg.free]
        if op == "add":
            return [part for arg in moving for part in self._parts(arg)]
        if len(moving) == 1 and (op in ("mul", "neg") or (op == "div" and moving[0] == args[0])):
            return [
                (term.with_args(*(like if arg in moving else arg for arg in args)), top)
                for like, top in self._parts(moving[0])
            ]
        factor = self._factor(args[1]) if op == "div" and len(moving) == 2 else None
        if factor and (slope := self._slope(args[0])):
            return [(slope / factor, args[0])]
        return [(term, None)]

    def _factor(self, divisor: Term) -> Term | None:
        """c, if it is c x."""
        factors = divisor.args if divisor.op == "mul" else (divisor,)
        others = [factor for factor in factors if factor != self.variable]
        plain = len(others) == len(factors) - 1 and not any(self.variable in f.free for f in others)
        return apply("mul", ONE, *others) if plain else None

    def __call__(self, columns: Columns, lower: Doubles, upper: Doubles) -> Flags:
        """Where it is monotone, and continuous but for a removable gap at 0."""
        survey = self._survey(columns, lower, upper)
        shown: Flags = self._keeps_sign(survey, self.slope) & ~survey(self.body).broken
        if shown.all() or not any(top for _, top in self._chords):
            return shown
        # A chord starts at 0, wherever the bracket does.
        survey = self._survey(columns, np.minimum(lower, 0.0), np.maximum(upper, 0.0))
        rises, falls, whole = np.ones((3, len(lower)), bool)
        for like, top in self._chords:
            slope = survey(self._slope(like) or ANY_SLOPE)
            rises, falls = rises & (slope.low >= 0), falls & (slope.high <= 0)
            whole &= ~survey(like).broken
            if top:
                at_zero = Explicit(substitute(top, {self.variable: ZERO}), 0.1)
                whole &= ~survey(top).broken & (at_zero(columns, len(lower)) == 0)
        shown |= whole & (rises | falls)
        return shown

    def is_convex(self, columns: Columns, lower: Doubles, upper: Doubles) -> Flags:
        """Or concave. It then has one root if its signs at the ends differ."""
        if self.slope is None:
            return np.zeros(len(lower), bool)
        survey = self._survey(columns, lower, upper)
        whole: Flags = ~survey(self.body).broken & ~survey(self.slope).broken
        return whole & self._keeps_sign(survey, self._slope(self.slope))

    def _survey(self, columns: Columns, lower: Doubles, upper: Doubles) -> Survey:
        survey = Survey.at(columns, len(lower))
        bracket = intervals.between(*inner_ends(lower, upper))
        survey.known |= {self.variable: bracket, ANY_SLOPE: intervals.anything(bracket)}
        survey.unknown = self.variable
        return survey

    @staticmethod
    def _keeps_sign(survey: Survey, term: Term | None) -> Flags:
        if term is None:
            return np.zeros(survey.size, bool)
        keeps: Flags = (survey(term).low >= 0) | (survey(term).high <= 0)
        return keeps
