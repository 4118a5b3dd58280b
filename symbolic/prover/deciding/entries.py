"""What is known of the entries of tables, which the solver sees only as atoms."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from actuproof.symbolic.terms.binding import at_entry, starred_tables
from actuproof.symbolic.terms.term import Term, apply

from ..logic.conditions import both, implication, outside_operators, truth
from .knowledge import Knowledge

_MOST_COMPARED = 8


def about_entries(conditions: Sequence[Term], context: Knowledge) -> Iterator[Term]:
    """The assumptions on every entry, at those in `conditions`; and equal places have one entry."""
    nodes = (node for node in outside_operators(*conditions) if node.op == "index")
    entries = list({context.algebra.normal(entry): entry for entry in nodes}.values())
    for every in (part for part in context.assumptions if part.op == "every"):
        tables = starred_tables(every)
        yield from (at_entry(every, e.args[1:]) for e in entries if e.args[0] in tables)
    for one, other in combinations(entries[:_MOST_COMPARED], 2):
        pairs = list(zip(one.args[1:], other.args[1:], strict=False))
        if one.args[0] == other.args[0] and not any(
            context.algebra.normal(a - b).value for a, b in pairs
        ):
            # To the solver 0/0 equals every number, so it would make all the entries one.
            same = both(*(truth(apply("eq", *pair)) for pair in pairs))
            yield implication(same, apply("eq", one, other))
