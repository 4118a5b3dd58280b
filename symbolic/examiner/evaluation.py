"""Evaluate terms at a point. A new operator is examined once it has a line in `OPERATORS`."""

from collections import defaultdict
from collections.abc import Mapping

from actuproof.symbolic.terms.term import Term

from . import tables, zeros
from .arithmetic import ARITHMETIC, cannot_tell
from .calculus import limits, quadrature, sums
from .conditions import CONDITIONS
from .examples import call, seeded
from .frames import Frame, Operator, Run
from .functions import FUNCTIONS
from .numbers import Unsure, Value
from .probability.chance import Key, Scenario, draw
from .probability.laws import LAWS, Law
from .probability.moments import MOMENTS

OPERATORS: Mapping[str, Operator] = defaultdict(
    lambda: cannot_tell,
    {
        **ARITHMETIC,
        **CONDITIONS,
        **FUNCTIONS,
        **LAWS,
        **MOMENTS,
        "call": call,
        "random": draw,
        "index": draw,
        "every": tables.every,
        "sum": sums.total,
        "product": sums.product,
        "recur": sums.recursion,
        "integral": quadrature.integral,
        "root": zeros.root,
        "limit": limits.limit,
        "diff": limits.derivative,
    },
)


def frame_at(values: Mapping[Term, Value], run: Run) -> Frame:
    """The outermost frame. Random variables that are given no value follow one seeded path."""
    run.probed.clear()
    frame = Frame(run, None, frozenset(), {})
    frame.known = {id(leaf): value for leaf, value in values.items()}
    given = {(run.source(leaf),): leaf for leaf in values if leaf.op == "random"}

    def supply(key: Key, law: Law) -> Value:
        if key not in given:
            return law.quantile(seeded(run, run.name_of(key[0]), key[1:]).uniform(0.01, 0.99))
        own: Law = frame.value(given[key].args[0])
        if not law.shares_variates(own):
            raise Unsure
        return own.variate(values[given[key]])

    frame.chance = Scenario(supply)
    return frame
