"""Recompute a figure that a paper printed."""

import math
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb

from actuproof.numeric.refusal import UnsettledError
from actuproof.symbolic.analysis.enclosure import HOLDING_SIGNS, Undecided, Undefined, enclose
from actuproof.symbolic.explicit import explicit
from actuproof.symbolic.language.derivation import Derivation
from actuproof.symbolic.language.printed_numbers import read_printed
from actuproof.symbolic.language.records import Published
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import RELATIONS, Term, apply

# Integrals, roots and formulas on tables come to about 1e-10: no closer finding is established.
_ESTIMATE_MARGIN = 1e-8


@dataclass(frozen=True)
class PublishedResult:
    published: Published
    computed: float | bool  # for a finding in words, whether it holds
    ok: bool
    needs_tolerance: bool = False

    @property
    def outcome(self) -> str:
        if not self.ok:
            return "differs"
        if self.published.compared:
            return "compared"
        return "matched within tolerance" if self.needs_tolerance else "matched"

    def to_dict(self) -> dict[str, Any]:
        figure = self.published
        tolerance = None if figure.tolerance is None else float(figure.tolerance)
        facts = {"id": figure.id, "source": figure.source, "printed": figure.printed}
        found = {"computed": self.computed, "tolerance": tolerance, "outcome": self.outcome}
        return {**facts, **found, "ok": self.ok}


def tally(results: Sequence[PublishedResult], noun: str = "") -> str:
    """Only what agrees with every printed digit, or holds as worded, counts as matched."""
    counts = Counter(result.outcome for result in results)
    parts = [f"{counts['matched']} of {len(results)} {noun + ' ' * bool(noun)}matched"]
    if approximate := counts["matched within tolerance"]:
        parts.append(f"{approximate} more within a tolerance")
    if counts["compared"]:
        parts.append(f"{counts['compared']} only compared")
    return ", ".join(parts)


def recompute(figure: Published, derivation: Derivation) -> PublishedResult:
    """A figure that cannot be computed fails with a warning, so that the others are still told."""
    try:
        return _recomputed(figure, derivation.example(figure.term, dict(figure.at)))
    except UnsettledError as error:
        warnings.warn(f"{figure.id} cannot be recomputed. {error}", stacklevel=2)
        return PublishedResult(figure, math.nan, False)


def _recomputed(figure: Published, point: dict[Term, Term]) -> PublishedResult:
    if figure.term.op in RELATIONS:
        holds = _holds(figure.term, point)
        return PublishedResult(figure, holds, holds)
    computed = _value(figure.term, point)
    if figure.compared:
        return PublishedResult(figure, computed, math.isfinite(computed))
    printed, rounding = read_printed(figure.printed)

    def is_within(allowed: Fraction) -> bool:
        if _is_estimated(figure.term):
            return abs(computed - printed) <= allowed
        return _holds(apply("le", apply("abs", figure.term - printed), allowed), point)

    if figure.tolerance is None:
        return PublishedResult(figure, computed, is_within(rounding))
    return PublishedResult(figure, computed, is_within(figure.tolerance), not is_within(rounding))


def _is_estimated(term: Term) -> bool:
    return explicit(term).uses("integral", "root", "index")


def _holds(relation: Term, point: dict[Term, Term]) -> bool:
    if not _is_estimated(relation):
        return _value(apply("ind", relation), point) == 1
    left, right = (_value(side, point) for side in relation.args)
    if abs(left - right) <= _ESTIMATE_MARGIN * max(abs(left), abs(right)):
        return relation.op == "eq"
    return (left > right) - (left < right) in HOLDING_SIGNS[relation.op] - {0}


@lru_cache(maxsize=64)
def _compiled(term: Term) -> Any:
    """Without the cross-check against mpmath: here the printed figure is the check."""
    from actuproof.numeric.compiler import DEFAULT_RTOL
    from actuproof.numeric.problem import formulate
    from actuproof.numeric.runtime.function import Compiled

    return Compiled(formulate(term)[0], DEFAULT_RTOL)


def _input(leaf: Term, value: Term) -> Any:
    from actuproof.numeric.runtime.table_arguments import example_of

    return example_of(leaf) if leaf.data.indices else _value(value, {})


def _value(term: Term, point: dict[Term, Term]) -> float:
    """NaN where there is none."""
    if _is_estimated(term):
        function = _compiled(term)
        values = {leaf.name: _input(leaf, value) for leaf, value in point.items()}
        return float(function(**{name: values[name] for name in function.arguments}))
    at_point = substitute(explicit(term), {leaf: explicit(value) for leaf, value in point.items()})
    for bits in (256, 8_192):
        try:
            value = enclose(at_point, {}, bits)
        except Undecided:
            continue
        except Undefined:
            break
        if not isinstance(value, arb) or value.rel_accuracy_bits() > 60 or value.rad() < 1e-300:
            return float(arb(value))
    return float("nan")
