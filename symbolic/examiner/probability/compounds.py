"""The mean of a polynomial in a compound sum, from the moments of one term."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

from flint import arb, arb_mat, arb_poly, fmpq

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.terms.term import Term

from ..calculus.quadrature import integrate
from ..calculus.sums import series
from ..frames import Run, Switches
from ..numbers import ONE, Unsure, Value, is_infinite, radius, size
from ..ranges import Values, added, keep_steady, scaled
from .laws import Compound, Law

_HIGHEST_DEGREE = 4
_RATIONAL = {"add", "mul", "neg", "div", "pow", "random", "index", "E", "Var", *LAWS}


@lru_cache(maxsize=1024)
def is_rational(term: Term) -> bool:
    """Whether only arithmetic is done on random variables, so that a few values show the degree."""

    def is_random(node: Term) -> bool:
        return any(leaf.op == "random" for leaf in node.free)

    return all(
        node.op in _RATIONAL and not (node.op == "pow" and is_random(node.args[1]))
        for node in term.walk()
        if is_random(node)
    )


def _moments(law: Law, degree: int, run: Run) -> Values:
    def powers(variate: Value, mass: Value) -> Values:
        return tuple(mass * law.value(variate) ** k for k in range(degree + 1))

    def weighted(variate: Value, _: Switches) -> Values:
        return powers(variate, law.weight(variate))

    if degree not in law.moments:
        if law.certain is not None or isinstance(law, Compound):
            raise Unsure
        if law.atoms:
            found = added(powers(*atom) for atom in law.atoms)
        elif law.discrete and is_infinite(law.span.high):
            found = series(lambda k, seen: weighted(law.span.low + k, seen), run, {})
        elif law.discrete:
            raise Unsure
        else:
            found = integrate(weighted, law.centred if run.thorough else law.span, run, {})
        if not size(found[0] - 1) < 1e-6:
            raise Unsure
        law.moments[degree] = found
    return law.moments[degree]


def _moments_of_sum(law: Compound, degree: int, run: Run) -> list[arb]:
    """The generating function of a sum is a power of that of one term."""
    own = _moments(law.severity, degree, run)
    power, square = (
        arb_poly([1]),
        arb_poly([1, *(own[k] / math.factorial(k) for k in range(1, degree + 1))]),
    )
    for bit in reversed(f"{law.count:b}"):
        power = (power * square).truncate(degree + 1) if bit == "1" else power
        square = (square * square).truncate(degree + 1)
    return [power[k] * math.factorial(k) for k in range(degree + 1)]


def polynomial_mean(
    f: Callable[[Value, Switches], Values], law: Compound, run: Run, outer: Switches
) -> Values | None:
    """None unless `f` is a polynomial of a low degree."""
    seen: list[Switches] = [{} for _ in range(_HIGHEST_DEGREE + 3)]
    places = [fmpq(11 * k + 5, 7) for k in range(len(seen))]
    differences = rows = list(map(f, places, seen))
    if not keep_steady(seen, {}):
        return None
    noise = 1e-9 * sum(size(value) for row in rows for value in row)
    for degree in range(_HIGHEST_DEGREE + 1):
        differences = [added((b, scaled(-ONE, a))) for a, b in pairwise(differences)]
        if all(arb(d).contains(0) and radius(d) <= noise for row in differences for d in row):
            powers = arb_mat([[x**k for x in places[: degree + 1]] for k in range(degree + 1)])
            weights = powers.solve(arb_mat([[m] for m in _moments_of_sum(law, degree, run)]))
            keep_steady(seen, outer)
            return added(map(scaled, weights.entries(), rows))
    return None
