"""Take each point down the cheapest route that settles it."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from actuproof.symbolic.term import Term

from .arrays import Doubles
from .exact import settle

ROUTES = ("double", "stable form", "double-double", "arb")


class Routes:
    def __init__(
        self,
        terms: tuple[Term, ...],
        variables: tuple[Term, ...],
        rtol: float = 1e-10,
        stable_forms: tuple[tuple[Term, ...], ...] = (),
        conditions: tuple[Term, ...] = (),
    ) -> None:
        self.terms, self.variables = terms, variables

    def fill(
        self,
        columns: Sequence[Doubles],
        outputs: Sequence[Doubles],
        check: Callable[[], None] | None = None,
    ) -> Counter[str]:
        if check:
            check()
        for lane in range(len(outputs[0])):
            point = {v: float(c[lane % len(c)]) for v, c in zip(self.variables, columns)}
            for term, output in zip(self.terms, outputs):
                missing = any(np.isnan(point[leaf]) for leaf in term.free)
                output[lane] = np.nan if missing else settle([term], point)
        return Counter(arb=len(outputs[0]))
