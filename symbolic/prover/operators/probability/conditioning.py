"""A conditional expectation is a ratio of plain ones."""

from collections.abc import Mapping
from itertools import combinations, product

from actuproof.symbolic.catalogue.laws import Distribution
from actuproof.symbolic.terms.binding import random_uses, split_index
from actuproof.symbolic.terms.chance import is_event
from actuproof.symbolic.terms.substitution import fresh, names_in, substitute
from actuproof.symbolic.terms.term import MOMENTS, ONE, TRUE, ZERO, Term, Variable, apply

from ...deciding.context import Context
from ...logic.conditions import both, defined, negate, truth
from ...logic.work import GiveUp
from ..scope import Resolve
from .paths import on_every_path
from .randomness import bound_variables, exposed, kind_of


def as_event(seen: Term, value: Term) -> Term | None:
    """What an observation says, unless it is the value of a variable with a law of its own."""
    if is_event(seen, value):
        return seen.args[0]
    law = split_index(seen)[0].args[:1] if seen.op in ("random", "index") else ()
    return apply("eq", seen, value) if law and Distribution(law[0]).record.takes_a_law else None


def given_events(node: Term, context: Context, resolve: Resolve) -> Term:
    pairs = list(zip(node.args[1::2], node.args[2::2], strict=True))
    event = both(*filter(None, (as_event(*pair) for pair in pairs)))
    others = [part for pair in pairs if not as_event(*pair) for part in pair]
    chance = resolve(node.with_args(apply("ind", event), *others), context)
    if event.uses("eq"):
        # An equation of probability 0 may be meant by its density, so it is not called undefined.
        context.require(defined(chance))
        if not context.decide(apply("gt", chance, 0)):
            raise GiveUp
    return resolve(node.with_args(_on(event, node.args[0], ONE), *others), context) / chance


def _on(event: Term, body: Term, weight: Term) -> Term:
    """The body needs a value only on the event."""
    if defined(body * weight) == TRUE:
        return body * weight * apply("ind", event)
    return apply("piecewise", event, body * weight, TRUE, ZERO)


def observations(node: Term, context: Context, resolve: Resolve) -> dict[Term, Term]:
    seen = dict(zip(node.args[1::2], (resolve(v, context) for v in node.args[2::2]), strict=True))
    for use, value in seen.items():
        # A draw that is picked at random, as by another draw, need not have the family's law.
        random, index = split_index(use)
        if random.op != "random" or any(v.op == "random" for t in (value, *index) for v in t.free):
            raise GiveUp
        context.require(resolve(both(*map(defined, index)), context))
    if not all(_are_distinct(*pair, context) for pair in combinations(node.args[1::2], 2)):
        raise GiveUp
    return seen


def law_given(use: Term, node: Term, seen: Mapping[Term, Term]) -> Distribution:
    return Distribution(substitute(exposed(split_index(use)[0].args[0], node.data), seen))


def at_observed(node: Term, seen: Mapping[Term, Term], likelihood: Term, context: Context) -> Term:
    """The body at the observed values. Any draw that is left must be another one."""
    body = substitute(exposed(node.args[0], node.data), seen)
    bound = bound_variables(body)
    for use, observed in product(random_uses(body * likelihood), seen):
        same = split_index(use)[0].data == split_index(observed)[0].data
        if same and (bound.intersection(use.free) or not _are_distinct(use, observed, context)):
            raise GiveUp
    return body


def _are_distinct(first: Term, second: Term, context: Context) -> bool:
    (one, index), (other, other_index) = split_index(first), split_index(second)
    return one.data != other.data or (
        bool(index) and context.shows(apply("ne", *index, *other_index))
    )


def with_single_draws(node: Term, context: Context) -> Term:
    """A few distinct draws from a law with no rules for draws are as many plain variables."""
    families = [v for v in node.args[0].free if v.data in node.data and v.data.indices and v.args]
    wanted = [family for family in families if kind_of(Distribution(family.args[0])) is None]
    if node.args[1:] or not wanted:
        return node
    body = exposed(node.args[0], node.data)
    uses = [use for use in random_uses(body) if split_index(use)[0].data == wanted[0].data]
    moving = {*bound_variables(body), *(leaf for leaf in body.free if leaf.op == "random")}
    fixed = all(moving.isdisjoint(index.free) for use in uses for index in use.args[1:])
    if not fixed or not all(_are_distinct(*pair, context) for pair in combinations(uses, 2)):
        return node
    if not all(use.args[0] == wanted[0] and context.implies(defined(use)) for use in uses):
        return node
    singles: dict[Term, Term] = {}
    for use in uses:
        single = Term("random", wanted[0].args, Variable(wanted[0].name))
        singles[use] = fresh(single, names_in(node, body, *singles.values()))
    sources = (*node.data, *(single.data for single in singles.values()))
    return with_single_draws(Term("E", (substitute(body, singles),), sources), context)


def _require_density(law: Distribution, node: Term, context: Context, resolve: Resolve) -> None:
    """A law that may be certain has no density to weigh by, yet the mean may have a value."""
    certain = truth(both(*law.valid, negate(both(*law.spread))))
    if any(leaf.data in node.data for leaf in certain.free):
        event, paths = on_every_path(certain, node.data, context)
        if paths.implies(negate(event)):
            return
        certain = truth(apply("gt", node.with_args(apply("ind", certain)), 0))
    if context.decide(resolve(certain, context)):
        raise GiveUp


def by_bayes(node: Term, context: Context, resolve: Resolve) -> Term:
    """Each path is weighed by the density or the mass of what was observed."""
    seen = observations(node, context, resolve)
    valid, possible, likelihood = [], [], ONE
    for use, value in seen.items():
        law = law_given(use, node, seen)
        if not law.has("density"):
            raise GiveUp
        context.require(defined(value))
        if law.kind == "continuous" and law.spread:
            _require_density(law, node, context, resolve)
        valid += [*law.valid, *(law.spread if law.kind == "continuous" else ())]
        possible += law.contains(value)
        likelihood = likelihood * law.density(value)
    body = at_observed(node, seen, likelihood, context)

    def mean(payoff: Term) -> Term:
        event = both(*possible, TRUE if defined(payoff) == TRUE else apply("gt", likelihood, 0))
        weighted = apply("piecewise", both(*valid), _on(event, payoff, likelihood))
        return resolve(node.with_args(weighted), context)

    sure = truth(both(*valid, *possible, apply("gt", likelihood, 0)))
    if not any(leaf.data in node.data for leaf in sure.free):
        context.require(resolve(sure, context))
        return resolve(node.with_args(body), context)
    value = mean(body) / mean(ONE)
    if value.uses(*MOMENTS):
        raise GiveUp
    value = context.algebra.simplified(value) if context.implies(defined(value)) else value
    context.work.note("Bayes' rule")
    return value
