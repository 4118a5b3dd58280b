"""What is known of an operator that has no formula: that it has a value, and its sign."""

from collections.abc import Iterator

from ...enclosure import Undefined
from ...substitution import substitute
from ...term import MOMENTS, ONE, Term, apply
from ..conditions import OPERATORS, both, defined, either, implication, smooth
from ..context import Context
from ..work import GiveUp
from . import resolve
from .derivatives import slope_of
from .expectations import standardised
from .growth import require_integrable
from .paths import on_every_path
from .recursions import opened_step
from .scope import opened
from .sums import over_range


def has_value(node: Term, context: Context) -> bool:
    try:
        if node.op in MOMENTS:
            return _is_integrable(node, context)
        if node.op == "recur":
            step, _, _, inner = opened_step(node, context)
            start, count = node.args[3:]
            counts = both(apply("integer", count), apply("ge", count, 0), defined(start))
            return context.shows(counts) and inner.implies(defined(step))
        if node.op not in ("sum", "integral", "root") or any(e.uses("inf") for e in node.args[2:]):
            return False
        body, variable, inner = inside(node, context)
        if node.op == "sum":
            whole = (apply("integer", end) for end in node.args[2:])
            return context.shows(*whole) and inner.implies(defined(body))
        if not context.implies(both(*map(defined, node.args[2:]))):
            return False
        if node.op == "root":
            return _crosses_once(body, variable, node, inner, context)
        # Continuous functions and indicators are bounded on a closed interval.
        wild = (n for n in body.walk() if n.op in (*OPERATORS, "piecewise") and variable in n.free)
        return next(wild, None) is None and inner.implies(defined(body))
    except (GiveUp, Undefined):
        return False


def inside(node: Term, context: Context) -> tuple[Term, Term, Context]:
    """The body of a sum, integral or root, its variable, and the closed range of that."""
    body, variable = opened(node, context)
    lower, upper = node.args[2:]
    if node.op == "sum":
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
    if node.op == "sum" or upper.op == "inf" or (lower.op == "neg" and lower.args[0].op == "inf"):
        return True
    return not (lower + upper).uses("inf") and context.implies(apply("le", lower, upper))


def _crosses_once(body: Term, variable: Term, node: Term, inner: Context, context: Context) -> bool:
    first, last = (substitute(body, {variable: end}) for end in node.args[2:])
    return (
        inner.implies(smooth(body, variable))
        and inner.implies(apply("ne", slope_of(body, variable), 0))
        and context.implies(apply("le", first * last, 0))
    )


def _is_integrable(node: Term, context: Context) -> bool:
    resolved = resolve(node, context)
    if not resolved.uses(*MOMENTS):
        return context.implies(defined(resolved))
    if node.args[1:]:
        return False
    body = node.args[0] ** 2 if node.op == "Var" else node.args[0]
    body, _, maker, inner = standardised(body, ONE, node, context, resolve)
    require_integrable(
        body, {source.variable: source.law for source in maker.sources}, inner, inverse=False
    )
    return inner.implies(defined(body))


def facts_about(node: Term, context: Context) -> Iterator[Term]:
    """Each holds where the operator has a value."""
    if node.op == "Var":
        yield apply("ge", node, 0)
    elif node.op == "E":
        body, inner = on_every_path(node.args[0], node.data, context)
        body = resolve(body, inner)
        signs = (op for op in ("gt", "ge", "lt", "le") if inner.shows(apply(op, body, 0)))
        yield from (apply(op, node, 0) for op in signs)
    elif node.op == "root":
        lower, upper = node.args[2:]
        there = substitute(node.args[0], {node.args[1]: node})
        yield implication(defined(node), apply("eq", there, 0))
        if not (lower + upper).uses("inf"):
            yield apply("le", (node - lower) * (node - upper), 0)
    elif is_ordered(node, context):
        body, _, inner = inside(node, context)
        lower, upper = node.args[2:]
        spans = apply("le" if node.op == "sum" else "lt", lower, upper)
        for strict, weak in (("gt", "ge"), ("lt", "le")):
            if inner.implies(apply(weak, body, 0)):
                yield apply(weak, node, 0)
                if not spans.uses("inf") and inner.implies(apply(strict, body, 0)):
                    yield implication(spans, apply(strict, node, 0))
