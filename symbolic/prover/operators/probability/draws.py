"""Replace sums of independent draws by single sources with the same joint law."""

from functools import cmp_to_key
from itertools import pairwise

from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import COUNTED, ONE, ZERO, Function, Term, apply

from ...deciding.context import Context
from ...deciding.equalities import replace_outside
from ...logic.conditions import outside_operators
from ...logic.work import GiveUp
from .growth import require_integrable
from .randomness import Kind, Standardiser
from .sources import integrated_out


def mentions(term: Term, sequence: Function) -> bool:
    return any(node.op == "call" and node.data == sequence for node in term.walk())


def picks_itself(term: Term, sequence: Function) -> bool:
    """Draws whose indexes depend on the same sequence no longer have its law."""
    ends = (end for node in term.walk() if node.op in COUNTED for end in node.args[2:])
    indexes = (node.args[0] for node in term.walk() if node.op == "call" and node.data == sequence)
    return any(mentions(place, sequence) for place in (*ends, *indexes))


def with_sources(body: Term, sequence: Function, maker: Standardiser, context: Context) -> Term:
    law = maker.sequences[sequence]
    uses = [
        node
        for node in outside_operators(body)
        if mentions(node, sequence) and (node.op == "sum" or node.data == sequence)
    ]
    # Weights, ends and indexes must be independent of the draws that they select.
    if any(mentions(use, other) for use in uses for other in maker.shaped_by_draws - {sequence}):
        raise GiveUp
    shapes = {node: _shape(node, sequence, context) for node in uses}
    if len(shapes) == 1 and (weight := shapes[uses[0]][0]) != ONE and shapes[uses[0]][1] == 1:
        # Independent draws with weights w add up to one draw times the root of the sum of w^2.
        spread = apply("sqrt", uses[0].with_args(weight**2, *uses[0].args[1:]))
        replaced = replace_outside(body, {uses[0]: spread * maker.source(law)})
    else:
        replaced = replace_outside(body, _by_stretches(shapes, law, maker, context))
    if mentions(replaced, sequence):
        raise GiveUp
    context.work.note("independent draws", "as the means and variances of independent draws add up")
    return replaced


def _shape(node: Term, sequence: Function, context: Context) -> tuple[Term, int]:
    """The weight and the power of the draw in each term of a sum."""
    if node.op != "sum":
        return ONE, 1
    body, index = node.args[:2]
    draw = Term("call", (index,), sequence)
    algebra = context.given().algebra
    for power in (1, 2):
        weight = algebra.simplified(body / draw**power)
        if not mentions(weight, sequence):
            return weight, power
    raise GiveUp


def _by_stretches(
    shapes: dict[Term, tuple[Term, int]], law: Kind, maker: Standardiser, context: Context
) -> dict[Term, Term]:
    """Cut the indexes into stretches that each use has whole or not at all."""
    if any(weight != ONE for weight, _ in shapes.values()):
        raise GiveUp
    simplified = context.algebra.simplified
    spans = {}
    for node in shapes:
        first, last = node.args[2:] if node.op == "sum" else node.args * 2
        spans[node] = simplified(first), simplified(last + 1)
        if not context.shows(
            apply("le", *spans[node]), *(apply("integer", c) for c in spans[node])
        ):
            raise GiveUp

    def order(a: Term, b: Term) -> int:
        return (
            -1 if context.implies(apply("le", a, b)) or not context.decide(apply("ge", a, b)) else 1
        )

    cuts = sorted(
        dict.fromkeys(cut for span in spans.values() for cut in span), key=cmp_to_key(order)
    )
    totals: dict[Term, list[Term]] = {node: [] for node in shapes}
    for position, (start, stop) in enumerate(pairwise(cuts)):
        users = [n for n, (a, b) in spans.items() if cuts.index(a) <= position < cuts.index(b)]
        count = simplified(stop - start)
        if not users or not context.implies(apply("ge", count, 0)):
            if users:
                raise GiveUp
            continue
        noise = maker.source(law)
        powers = {1: apply("sqrt", count) * noise}
        if any(shapes[node][1] == 2 for node in users):
            powers[2] = _squares(noise, count, law, maker, context)
        for node in users:
            totals[node].append(powers[shapes[node][1]])
    return {node: build.add(*parts) for node, parts in totals.items()}


def _squares(noise: Term, count: Term, law: Kind, maker: Standardiser, context: Context) -> Term:
    """Cochran: the squares about the mean are chi-square, and independent of the mean."""
    if law != Kind.NORMAL:
        raise GiveUp
    if context.decide(apply("le", count, 1)):
        return count * noise**2
    return noise**2 + maker.source(Kind.CHI_SQUARE, "C", count - 1)


def with_sums_averaged(
    body: Term, sequence: Function, maker: Standardiser, context: Context
) -> Term:
    """Average each factor that is a weighted sum, or a product of two over one range."""
    algebra, parts = context.algebra, []
    groups = algebra.grouped(algebra.normal(body), lambda atom: mentions(atom.term, sequence))
    for part, coefficient in groups.items():
        term = algebra.term(part)
        powers = part.factors[1] if part.is_polynomial else []
        sums = [algebra.term(factor) for factor, count in powers for _ in range(min(count, 3))]
        if sums and all(node.op == "sum" and node.args[2:] == sums[0].args[2:] for node in sums):
            index = context.fresh(sums[0].args[1], term)
            shapes = [_shape(node, sequence, context) for node in sums]
            degree = sum(power for _, power in shapes)
            pairs = zip(shapes, sums, strict=True)
            weight = build.mul(*(substitute(w, {node.args[1]: index}) for (w, _), node in pairs))
            # Terms at two different indexes average to 0 only if they have a mean as well.
            (own, _), *others = shapes
            apart = context.fresh(index, term, index)
            cross = build.mul(
                substitute(own, {sums[0].args[1]: index}),
                *(substitute(w, {sums[-1].args[1]: apart}) for w, _ in others),
            )
            sizes = (*(algebra.term(coefficient) * w for w in (weight, cross)), *sums[0].args[2:])
            if degree <= 2 and all(_has_mean(size, maker, context) for size in sizes):
                term = apply("sum", weight if degree == 2 else ZERO, index, *sums[0].args[2:])
        parts.append(algebra.term(coefficient) * term)
    return build.add(*parts)


def _has_mean(factor: Term, maker: Standardiser, context: Context) -> bool:
    """A factor without a mean of its own must not be multiplied away."""
    if any(mentions(factor, other) for other in maker.sequences):
        return False
    laws = {source.variable: source.law for source in maker.sources}
    require_integrable(factor, laws, context, inverse=False)
    # A source may stand for a sum whose weights or ends, and so its shape, these draws chose.
    # Only its first two moments are sure not to depend on them.
    for source in maker.sources if len(maker.sequences) > 1 else ():
        if source.law == Kind.ANY:
            integrated_out(factor, source, context)
    return True
