"""Expectations and variances, by the tower rule over independent sources, and Bayes' rule."""

from contextlib import suppress

from actuproof.symbolic.catalogue.functions import disguises
from actuproof.symbolic.catalogue.laws import Distribution
from actuproof.symbolic.terms.term import ONE, Function, Term, apply

from ...deciding.context import Context
from ...logic.conditions import both, conjuncts, defined, truth
from ...logic.work import GiveUp, NeedsCase, unless_given_up
from ..scope import Resolve
from .conditioning import (
    as_event,
    at_observed,
    by_bayes,
    given_events,
    law_given,
    observations,
    with_single_draws,
)
from .densities import by_densities
from .draws import mentions, picks_itself, with_sources, with_sums_averaged
from .growth import require_integrable
from .randomness import Kind, Standardiser, kind_of, replace_randoms
from .sources import as_integral, integrated_out, normal_mean, without_cdfs
from .stein import by_steins_lemma
from .summands import with_plain_summands


def expected(node: Term, context: Context, resolve: Resolve) -> Term:
    if node.op == "Var":
        square, mean = (
            Term("E", (b, *node.args[1:]), node.data) for b in (node.args[0] ** 2, node.args[0])
        )
        value = expected(square, context, resolve) - expected(mean, context, resolve) ** 2
        # Simplifying would give a value where there is none, as to 0/0 - (0/0)^2.
        return context.algebra.simplified(value) if context.implies(defined(value)) else value
    if any(map(as_event, node.args[1::2], node.args[2::2])):
        return given_events(node, context, resolve)
    with suppress(GiveUp):
        return by_steins_lemma(node, context, resolve)
    node = with_single_draws(node, context)
    if not any(map(_needs_density, node.args[0].free + Term("add", node.args[1::2]).free)):
        with unless_given_up():
            return _by_standard_sources(node, context, resolve)
        if len(node.data) > 1 and not node.args[1:]:
            raise GiveUp
    return (by_bayes if node.args[1:] else by_densities)(node, context, resolve)


def _needs_density(leaf: Term) -> bool:
    is_single = leaf.op == "random" and leaf.args and not leaf.data.indices
    return bool(is_single) and kind_of(Distribution(leaf.args[0])) is None


def _by_standard_sources(node: Term, context: Context, resolve: Resolve) -> Term:
    node = with_plain_summands(node, context, resolve)
    body, likelihood = _conditioned(node, context, resolve)
    value = _mean(body, likelihood, node, context, resolve)
    if likelihood != ONE:
        value = context.algebra.simplified(value / _mean(ONE, likelihood, node, context, resolve))
        context.work.note("Bayes' rule")
    else:
        context.work.note("expectations", "by the laws of the variables")
    return value


def _conditioned(node: Term, context: Context, resolve: Resolve) -> tuple[Term, Term]:
    """The body at the observed values, and their likelihood up to a constant factor."""
    seen, likelihood = observations(node, context, resolve), ONE
    for use, value in seen.items():
        law = law_given(use, node, seen)
        if kind_of(law) not in (Kind.NORMAL, Kind.ANY):
            raise GiveUp
        mean, sd = law.law.args
        score = law.to_normal(value) if law.has("to_normal") else None
        if any(leaf.op == "random" for leaf in (sd if score else law.law).free):
            raise GiveUp
        if not all(map(context.decide, conjuncts(resolve(truth(apply("gt", sd, 0)), context)))):
            raise GiveUp
        context.require(both(defined(value), *law.contains(value)))
        if score and any(leaf.op == "random" for leaf in mean.free):
            likelihood = likelihood * apply("phi", score)
        else:
            context.require(resolve(defined(mean), context))
    return at_observed(node, seen, likelihood, context), likelihood


def standardised(
    body: Term, weight: Term, node: Term, context: Context, resolve: Resolve
) -> tuple[Term, Term, Standardiser, Context]:
    """The body and a weight in independent sources, the sources, and what is known of them."""
    maker = Standardiser(context, node)
    body, weight = (replace_randoms(part, node.data, maker) for part in (body, weight))
    inner = context.assuming(*maker.supports())
    for condition in maker.conditions:
        _require(resolve(truth(condition), inner), node, inner)
    body, weight = resolve(body, inner), resolve(weight, inner)
    for sequence in maker.sequences:
        if mentions(weight, sequence):
            raise GiveUp
        body = resolve(_without_draws(body, sequence, maker, node, inner), inner)
        inner = context.assuming(*maker.supports())
    # An integral over a lone normal source finds for itself where its integrand has no value.
    lone = [s.law for s in maker.sources] == [Kind.NORMAL]
    if not (lone and maker.sources[0].variable in (body * weight).free):
        _require(defined(body * weight), node, inner)
    return body, weight, maker, inner


def _without_draws(
    body: Term, sequence: Function, maker: Standardiser, node: Term, context: Context
) -> Term:
    """What the body needs of the draws to have a value is asked of their sources instead."""
    if picks_itself(body, sequence):
        raise GiveUp
    needs = conjuncts(defined(body))
    later = [
        n for n in needs if n.op != "exists" and mentions(n, sequence) and not context.implies(n)
    ]
    _require(both(*(need for need in needs if need not in later)), node, context)
    body = context.algebra.simplified(body)
    if later:
        body = apply("piecewise", both(*later), body)
    else:
        body = with_sums_averaged(body, sequence, maker, context)
    if mentions(body, sequence):
        body = with_sources(body, sequence, maker, context)
    if later:
        _require(defined(body), node, context.assuming(*maker.supports()))
    return body.args[1] if later else body


def _require(condition: Term, node: Term, context: Context) -> None:
    """A failure on part of the sample space shows nothing, as that part may have no weight."""
    for part in conjuncts(condition):
        if set(part.free) <= set(node.free) and not part.uses("call"):
            context.require(part)
        elif not context.implies(part):
            raise GiveUp


def _require_any_order(body: Term, maker: Standardiser, context: Context) -> None:
    """The hypotheses of Fubini's theorem, checked before one source's mean can cancel a part."""
    require_integrable(body, {s.variable: s.law for s in maker.sources}, context)
    if maker.sequences or any(source.law == Kind.CHI_SQUARE for source in maker.sources):
        # These go out of turn. Each power of a chi-square must have a mean, and of a source of any
        # law only the first two moments are sure not to depend on them.
        for source in maker.sources:
            if source.law in (Kind.CHI_SQUARE, Kind.ANY):
                integrated_out(body, source, context)


def _mean(body: Term, weight: Term, node: Term, context: Context, resolve: Resolve) -> Term:
    """The mean of body * weight, for a bounded weight."""
    body, weight, maker, inner = standardised(body, weight, node, context, resolve)
    if len(maker.sources) > 1:
        # With one source, its own rule shows that the integral converges absolutely.
        _require_any_order(body, maker, inner)
    if body.uses(*disguises("Phi")) and inner.implies(defined(body)):
        with unless_given_up():
            _require_any_order(body, maker, inner)  # as this adds a source
            body = without_cdfs(body, maker, inner)
    body = body * weight
    others = [source for source in reversed(maker.sources) if source.law != Kind.NORMAL]
    for source in sorted(others, key=lambda source: source.law != Kind.CHI_SQUARE):
        body = resolve(integrated_out(body, source, inner), inner)
    normals = [source.variable for source in reversed(maker.sources) if source.law == Kind.NORMAL]
    if any(source.variable in body.free for source in others):
        raise GiveUp
    try:
        return normal_mean(body, normals, inner)
    except NeedsCase as need:
        if set(need.condition.free).isdisjoint(normals):
            raise
    except GiveUp:
        pass
    return as_integral(body, normals, inner, resolve)
