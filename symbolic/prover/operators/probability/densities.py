"""Expectations as integrals against densities and sums against masses, one variable at a time.

The order is free only where the mean exists absolutely. That is so for a formula of one sign
(Tonelli), and any other is taken in parts whose magnitudes are each shown to have a mean.
"""

from collections.abc import Callable
from functools import partial

from actuproof.symbolic.catalogue.laws import STANDARD_NORMAL, Distribution
from actuproof.symbolic.terms.substitution import substitute, unfold
from actuproof.symbolic.terms.term import INF, MOMENTS, Term, apply

from ...deciding.context import Context
from ...logic.conditions import OPERATORS, defined
from ...logic.work import GiveUp, NeedsCase, unless_given_up
from ..discrete.series import series_sum
from ..scope import Resolve, combined
from .compounds import by_mixed_density, compound_mean
from .convolution import by_convolution
from .domination import has_one_sign, is_dominated, with_values
from .randomness import exposed
from .variates import bound_randoms, is_first, valid_law

_MAY_OSCILLATE = ("sin", "cos", "tan", "call", "floor", "ceiling")


def by_densities(node: Term, context: Context, resolve: Resolve) -> Term:
    """For a mean without observations."""
    node = node.with_args(exposed(node.args[0], node.data))
    alone = len(bound_randoms(node)) <= 1
    if alone or has_one_sign(node, context, resolve):
        value = _iterated(node, context, resolve)
    else:
        try:
            value = _in_parts(node, context, resolve)
        except NeedsCase:
            raise
        except GiveUp:
            _require_iterated_means(node, context, resolve)
            raise
    context.work.note("expectations", "by the laws of the variables")
    return value


def _in_parts(node: Term, context: Context, resolve: Resolve) -> Term:
    with_values(node, context, resolve)
    algebra = context.algebra
    groups = algebra.grouped(
        algebra.normal(node.args[0]), lambda atom: any(v.data in node.data for v in atom.term.free)
    )

    def mean(part: Term) -> Term:
        own = node.with_args(part)
        if len(own.data) <= 1:
            return resolve(own if own.data else part, context)
        if not has_one_sign(own, context, resolve):
            _require_absolute_mean(own, context, resolve)
        return _iterated(own, context, resolve)

    parts = [
        (resolve(algebra.term(factor), context), partial(mean, algebra.term(part)))
        for part, factor in groups.items()
    ]
    return combined(parts, context)


def _require_iterated_means(node: Term, context: Context, resolve: Resolve) -> None:
    """By Fubini, a formula that has a mean has one variable by variable, as has its magnitude."""
    for body in (node.args[0], apply("abs", node.args[0])):
        part = node.with_args(body)
        for random in (random for random in bound_randoms(part) if is_first(random, part)):
            with unless_given_up():
                value = _over(random, part, context, resolve)
                if not value.uses(*OPERATORS):
                    context.require(defined(value))
                    break


def _require_absolute_mean(node: Term, context: Context, resolve: Resolve) -> None:
    square = resolve(node.with_args(node.args[0] ** 2), context)
    if square.uses(*MOMENTS) or not context.implies(defined(square)):
        size = _iterated(node.with_args(apply("abs", node.args[0])), context, resolve)
        context.require(defined(size))


def _iterated(node: Term, context: Context, resolve: Resolve) -> Term:
    randoms = bound_randoms(node)
    if not randoms:
        return resolve(node.args[0], context)
    firsts = [random for random in randoms if is_first(random, node)]
    counts = [random for random in firsts if Distribution(random.args[0]).kind == "discrete"]
    ways: tuple[Callable[[Term, Context, Resolve], Term], ...] = (
        by_convolution,
        *(partial(_over, random) for random in firsts),
        by_mixed_density,
        *(partial(_over, random, keep=True) for random in counts[:1]),
    )
    for way in ways:
        with unless_given_up():
            value = way(node, context, resolve)
            if not value.uses(*MOMENTS) and _converges_absolutely(node, value, context, resolve):
                return value
    raise GiveUp


def _converges_absolutely(node: Term, value: Term, context: Context, resolve: Resolve) -> bool:
    """Elementary functions keep their sign near an end, and the summed series have a ratio test."""
    is_open = any(n.op == "integral" or (n.op == "sum" and n.args[3] == INF) for n in value.walk())
    return (
        not (is_open or unfold(node).uses(*_MAY_OSCILLATE))
        or has_one_sign(node, context, resolve, everywhere=True)
        or is_dominated(node, context, resolve)
    )


def _over(
    random: Term, node: Term, context: Context, resolve: Resolve, *, keep: bool = False
) -> Term:
    """The mean over one variable of the mean given it."""
    law, x = valid_law(random, context, resolve), context.fresh(random, node)

    def given(value: Term) -> Term:
        rest = node.with_args(substitute(node.args[0], {random: value}))
        return rest if rest.data else rest.args[0]

    if law.record.takes_a_law:
        value = compound_mean(given(x), x, law, context, resolve)
    elif law.has("from_normal"):
        value = _integral(given(law.from_normal(x)), x, STANDARD_NORMAL, context, resolve)
    elif not all(map(context.decide, law.spread)):
        value = resolve(given(law.mean), context)
    elif law.kind == "continuous":
        value = _integral(given(x), x, law, context, resolve)
    elif (ends := law.support)[1] == INF:
        value = series_sum(given(x) * law.density(x), x, ends[0], context, resolve, keep=keep)
    else:
        value = resolve(apply("sum", given(x) * law.density(x), x, *ends), context)
    return value


def _integral(body: Term, x: Term, law: Distribution, context: Context, resolve: Resolve) -> Term:
    return resolve(apply("integral", body * law.density(x), x, *law.support), context)
