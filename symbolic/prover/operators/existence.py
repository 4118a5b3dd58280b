"""What is known of an operator that has no formula: that it has a value, and its sign."""

from collections.abc import Iterator
from contextlib import suppress

from actuproof.symbolic.analysis.enclosure import Undefined
from actuproof.symbolic.catalogue.functions import FUNCTIONS
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import COUNTED, INF, MOMENTS, ONE, TRUE, Term, apply

from ..deciding.context import Context
from ..logic.conditions import both, continuous, defined, either, implication, smooth, truth
from ..logic.work import GiveUp, NeedsCase
from .calculus.derivatives import slope_of
from .calculus.limits import at_ends
from .calculus.tails import converges
from .discrete.recursions import opened_step
from .probability.domination import is_dominated
from .probability.expectations import standardised
from .probability.growth import require_integrable
from .probability.paths import on_every_path
from .probability.randomness import Kind
from .resolution import resolve
from .scope import INFINITE, between, opened, over_range


def has_value(node: Term, context: Context) -> bool:
    try:
        if node.op in MOMENTS:
            return _is_integrable(node, context)
        if node.op == "recur":
            return _runs(node, context)
        if node.op not in (*COUNTED, "integral", "root"):
            return False
        finite = [end for end in node.args[2:] if end not in INFINITE]
        if not finite and node.args[2] == node.args[3]:
            return False
        series = node.op == "sum" and node.args[3] == INF and bool(finite)
        if not context.implies(both(*map(defined, finite))) or (
            node.op in COUNTED and not finite[1:] and not series
        ):
            return False
        body, variable, inner = inside(node, context)
        if node.op == "root":
            if not finite[1:]:
                return _crosses_within(body, variable, node, context)
            return _crosses_once(body, variable, node, inner, context)
        if node.op in COUNTED and not context.shows(*(apply("integer", end) for end in finite)):
            return False
        if not inner.implies(defined(body)):
            return False
        if node.op in COUNTED:
            sizes = dict.fromkeys((body, _without_bounded(body)))
            return not series or any(_is_summable(size, variable, context) for size in sizes)
        return _converges(node, body, variable, inner, context)
    except (GiveUp, Undefined):
        return False


def _is_summable(body: Term, index: Term, context: Context, splits: int = 2) -> bool:
    try:
        return bool(converges(body, index, INF, -1, context))
    except NeedsCase as need:
        if not splits or index in need.condition.free:
            return False
        cases = map(context.assuming, context.cases(need.condition))
        return all(_is_summable(body, index, case, splits - 1) for case in cases)


def _without_bounded(product: Term) -> Term:
    """Without its bounded factors, so that some multiple of it is at least as large."""
    if product.op == "div":
        return _without_bounded(product.args[0]) / product.args[1]
    if product.op in ("mul", "neg"):
        return product.with_args(*map(_without_bounded, product.args))
    return ONE if product.op in FUNCTIONS and FUNCTIONS[product.op].is_bounded else product


def _converges(node: Term, body: Term, variable: Term, inner: Context, context: Context) -> bool:
    """For an integrand that has a value everywhere on the closed range."""
    if any(n.op == "call" and n.data.is_rough and variable in n.free for n in body.walk()):
        return False  # draws, taken by their index, need not be measurable
    with suppress(GiveUp):
        require_integrable(body / apply("phi", variable), {variable: Kind.NORMAL}, inner)
        return True
    if not _is_locally_bounded(body, variable, inner):
        return False
    ends = (end for end in node.args[2:] if end in INFINITE)
    return all(converges(body, variable, end, -1 if end == INF else 1, context) for end in ends)


def _is_locally_bounded(term: Term, variable: Term, context: Context) -> bool:
    """Sums and products of indicators and of continuous functions are."""
    if term.op in ("add", "mul", "neg"):
        return all(_is_locally_bounded(arg, variable, context) for arg in term.args)
    return term.op == "ind" or context.implies(continuous(term, variable))


def _runs(node: Term, context: Context) -> bool:
    step, _, previous, inner = opened_step(node, context)
    start, count = node.args[3:]
    kept = (apply(op, previous, 0) for op in _kept_signs(node, context))
    counts = both(apply("integer", count), apply("ge", count, 0), defined(start))
    return context.shows(counts) and inner.assuming(*kept).implies(defined(step))


def _kept_signs(recursion: Term, context: Context) -> Iterator[str]:
    """The signs that the start has and that each step passes on."""
    step, _, previous, inner = opened_step(recursion, context)
    for op in ("gt", "ge", "lt", "le"):
        starts = context.implies(apply(op, recursion.args[3], 0))
        if starts and inner.assuming(apply(op, previous, 0)).shows(apply(op, step, 0)):
            yield op
            return


def inside(node: Term, context: Context) -> tuple[Term, Term, Context]:
    """The body of a sum, integral or root, its variable, and the closed range of that."""
    body, variable = opened(node, context)
    lower, upper = node.args[2:]
    if node.op in COUNTED:
        return body, variable, over_range(variable, lower, upper, context)
    orders = (
        both(
            *(
                apply("le", *pair)
                for pair in ((a, variable), (variable, b))
                if not apply("le", *pair).uses("inf")
            )
        )
        for a, b in ((lower, upper), (upper, lower))
    )
    forwards, backwards = orders
    ordered = is_ordered(node, context)
    return body, variable, context.assuming(forwards if ordered else either(forwards, backwards))


def is_ordered(node: Term, context: Context) -> bool:
    """Whether an operator runs from below to above. A reversed sum is empty, which is as good."""
    lower, upper = node.args[2:]
    if node.op in COUNTED or (lower != upper and (upper == INF or lower == -INF)):
        return True
    return not (lower + upper).uses("inf") and context.implies(apply("le", lower, upper))


def _crosses_once(body: Term, variable: Term, node: Term, inner: Context, context: Context) -> bool:
    first, last = (substitute(body, {variable: end}) for end in node.args[2:])
    return (
        inner.implies(smooth(body, variable))
        and inner.shows(apply("ne", slope_of(body, variable), 0))
        and context.implies(apply("le", first * last, 0))
    )


def _crosses_within(body: Term, variable: Term, node: Term, context: Context) -> bool:
    """For an endless range: a strictly monotone function whose limits have opposite signs."""
    lower, upper = node.args[2:]
    inner = between(variable, lower, upper, context)
    if not is_ordered(node, context) or not inner.implies(smooth(body, variable)):
        return False
    if not inner.shows(apply("ne", slope_of(body, variable), 0)):
        return False
    for end in (end for end in (lower, upper) if end not in INFINITE):
        # A jump to zero at the very end would be a second root.
        there = substitute(body, {variable: end})
        if not context.implies(implication(defined(there), apply("ne", there, 0))):
            return False
    first, last = (
        {INF: ONE, -INF: -ONE}.get(limit, limit)
        for limit in at_ends(body, variable, lower, upper, context)
    )
    return context.shows(apply("lt", first * last, 0))


def _is_integrable(node: Term, context: Context) -> bool:
    with suppress(GiveUp):
        if not node.args[1:] and _grows_slowly(node, context):
            return True
    with suppress(GiveUp):
        square = Term("E", (node.args[0] ** 2,), node.data)
        if not node.args[1:] and is_dominated(
            square if node.op == "Var" else node, context, resolve
        ):
            return True
    resolved = resolve(node, context)
    return not resolved.uses(*MOMENTS) and context.implies(defined(resolved))


def _grows_slowly(node: Term, context: Context) -> bool:
    body = node.args[0] ** 2 if node.op == "Var" else node.args[0]
    body, _, maker, inner = standardised(body, ONE, node, context, resolve)
    require_integrable(
        body, {source.variable: source.law for source in maker.sources}, inner, inverse=False
    )
    return inner.implies(defined(body))


def facts_about(node: Term, context: Context) -> list[Term]:
    """Each holds where the operator has a value."""
    try:
        return list(_facts(node, context))
    except (GiveUp, Undefined):
        return []


def _facts(node: Term, context: Context) -> Iterator[Term]:
    if node.op == "Var":
        yield apply("ge", node, 0)
    elif node.op in ("VaR", "TVaR"):
        # The quantiles above a level are no lower than that at the level, or than all on average.
        lesser = Term("VaR", node.args, node.data), Term("E", node.args[:1], node.data)
        for other in lesser if node.op == "TVaR" else ():
            yield implication(defined(other), apply("ge", node, other))
    elif node.op == "E":
        body, inner = on_every_path(node.args[0], node.data, context)
        body = resolve(body, inner)
        signs = (op for op in ("gt", "ge", "lt", "le") if inner.shows(apply(op, body, 0)))
        yield from (apply(op, node, 0) for op in signs)
    elif node.op == "recur":
        yield from (apply(op, node, 0) for op in _kept_signs(node, context))
    elif node.op == "product":
        yield from _product_facts(node, context)
    elif node.op == "root":
        lower, upper = node.args[2:]
        there = substitute(node.args[0], {node.args[1]: node})
        yield implication(defined(node), apply("eq", there, 0))
        if not (lower + upper).uses("inf"):
            yield apply("le", (node - lower) * (node - upper), 0)
        elif is_ordered(node, context):
            for op, end in (("ge", lower), ("le", upper)):
                if end not in INFINITE:
                    is_root = apply("eq", substitute(node.args[0], {node.args[1]: end}), 0)
                    yield apply(op, node, end)
                    yield either(truth(is_root), apply("ne", node, end))
    elif is_ordered(node, context):
        body, _, inner = inside(node, context)
        lower, upper = node.args[2:]
        spans = apply("le" if node.op == "sum" else "lt", lower, upper)
        spans = TRUE if upper == INF or (node.op == "integral" and spans.uses("inf")) else spans
        for strict, weak in (("gt", "ge"), ("lt", "le")):
            if inner.implies(apply(weak, body, 0)):
                yield apply(weak, node, 0)
                if not spans.uses("inf") and inner.implies(apply(strict, body, 0)):
                    yield implication(spans, apply(strict, node, 0))
                elif node.op == "sum" and node.uses("index", "product"):
                    yield from _single_terms(node, weak, context)


def _single_terms(total: Term, op: str, context: Context) -> Iterator[Term]:
    """A sum of terms of one sign is at least as large as its first, and as its last."""
    body, index, *ends = total.args
    for end in (end for end in ends if end not in INFINITE):
        term = resolve(substitute(body, {index: end}), context)
        yield implication(TRUE if ends[1] == INF else apply("le", *ends), apply(op, total, term))


def _product_facts(product: Term, context: Context) -> Iterator[Term]:
    """What products of factors within these bounds keep."""
    if product.args[3] in INFINITE or product.args[2] in INFINITE:
        return
    body, _, inner = inside(product, context)
    signs = [op for op in ("ge", "gt", "ne") if inner.implies(apply(op, body, 0))]
    yield from (apply(op, product, 0) for op in signs)
    for end in () if {"gt", "ne"} & set(signs) else product.args[2:]:
        factor = resolve(substitute(product.args[0], {product.args[1]: end}), context)
        vanishes = both(apply("le", *product.args[2:]), apply("eq", factor, 0))
        yield implication(vanishes, apply("eq", product, 0))
    for weak, strict in (("le", "lt"), ("ge", "gt")) if "ge" in signs else ():
        if inner.implies(apply(weak, body, 1)):
            yield apply(weak, product, 1)
            if inner.implies(apply(strict, body, 1)):
                yield implication(apply("le", *product.args[2:]), apply(strict, product, 1))
