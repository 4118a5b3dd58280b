"""VaR and TVaR of a continuous monotone function of one variable, or of a sum of normal ones."""

from actuproof.symbolic.catalogue.laws import STANDARD_NORMAL, Distribution
from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.binding import anonymous
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import INF, MOMENTS, ZERO, Term, apply, num

from ...deciding.context import Context
from ...logic.conditions import OPERATORS, both, continuous, defined
from ...logic.work import GiveUp
from ..calculus.derivatives import slope_of
from ..scope import Resolve, between
from .randomness import exposed
from .variates import bound_randoms, is_first, mean_over, valid_law

_LARGEST_COUNT = 2**40


def risk_measure(node: Term, context: Context, resolve: Resolve) -> Term:
    level = resolve(node.args[1], context)
    context.require(both(apply("gt", level, 0), apply("lt", level, 1)))
    node = node.with_args(exposed(node.args[0], node.data), level)
    body, x, law = _in_one_variable(node, context, resolve)
    if not all(map(context.decide, law.spread)):
        return resolve(substitute(body, {x: law.mean}), context)
    inner = between(x, *law.support, context, "lt" if law.kind == "continuous" else "le")
    body = resolve(body, inner)
    rises = _rises(body, x, inner)
    if law.kind == "continuous":
        place = _quantile(law, level if rises else 1 - level, x)
    elif law.kind == "discrete" and rises:
        place = _least_count(law, level, x, context)
    else:
        raise GiveUp
    value = substitute(body, {x: place})
    cut = context.fresh(x, node, x)
    if node.op == "TVaR" and law.kind == "discrete":
        cut = place if place.op == "num" else cut
        excess = (body - substitute(body, {x: cut})) * apply("ind", apply("gt", x, cut))
        counts = context.assuming(*law.contains(cut)) if cut.free else context
        tail = resolve(mean_over(excess, x, law.law), counts)
        value = value + substitute(tail, {cut: place}) / (1 - level)
    elif node.op == "TVaR":
        beyond = body * apply("ind", apply("gt" if rises else "lt", x, cut))
        tail = resolve(mean_over(beyond, x, law.law), between(cut, *law.support, context))
        value = substitute(tail, {cut: place}) / (1 - level)
    if value.uses(*MOMENTS):
        raise GiveUp
    context.work.note("quantiles", "by inverting the distribution function")
    return value


def _in_one_variable(
    node: Term, context: Context, resolve: Resolve
) -> tuple[Term, Term, Distribution]:
    """A formula of the same law in one plain variable, and that variable's law."""
    randoms, body, normals = bound_randoms(node), node.args[0], []
    if not all(is_first(random, node) for random in randoms):
        raise GiveUp
    for random in randoms:
        law, x = valid_law(random, context, resolve), context.fresh(random, node, body)
        if not law.has("from_normal"):
            if randoms[1:] or not law.has("density"):
                raise GiveUp
            return substitute(body, {random: x}), x, law
        body = substitute(body, {random: law.from_normal(x)})
        normals.append(x)
    if not normals:
        raise GiveUp
    if normals[1:]:
        body = resolve(body, context)
        weights = [context.algebra.simplified(slope_of(body, z)) for z in normals]
        centre = substitute(body, dict.fromkeys(normals, ZERO))
        linear = build.add(centre, *(w * z for w, z in zip(weights, normals, strict=True)))
        curved = any(z in weight.free for z in normals for weight in weights)
        if curved or not context.shows(apply("eq", body, linear)):
            raise GiveUp
        body = centre + apply("sqrt", build.add(*(w**2 for w in weights))) * normals[0]
    return body, normals[0], STANDARD_NORMAL


def _rises(body: Term, x: Term, inner: Context) -> bool:
    """Whether it never falls. Otherwise it never rises."""
    moving = (node for node in body.walk() if x in node.free)
    if any(node.op in OPERATORS for node in moving) or not inner.implies(continuous(body, x)):
        raise GiveUp
    slope = slope_of(body, x)
    if not inner.implies(defined(slope)):
        raise GiveUp
    for op in ("ge", "le"):
        if inner.implies(apply(op, slope, 0)):
            return op == "ge"
    return inner.sign(slope) >= 0


def _quantile(law: Distribution, level: Term, x: Term) -> Term:
    """The density is positive, so the distribution function meets each level once."""
    if law.has("quantile"):
        return law.quantile(level)
    if not law.has("cdf"):
        raise GiveUp
    return anonymous(apply("root", law.cdf(x) - level, x, *law.support))


def _least_count(law: Distribution, level: Term, k: Term, context: Context) -> Term:
    """The first whole number at which the distribution function reaches the level."""
    last = build.constant(law.support[1])
    if (law.law.free or level.free) and (last is None or last > 3):
        # It is how many fall short. By Cantelli's inequality, none beyond this does.
        reach = law.mean + apply("sqrt", law.variance * level / (1 - level))
        end = apply("floor", reach) if law.support[1] == INF else law.support[1] - 1
        return anonymous(apply("sum", apply("ind", apply("lt", law.cdf(k), level)), k, 0, end))

    def reaches(count: int) -> bool:
        if law.support[1] != INF and context.decide(apply("ge", count, law.support[1])):
            return True
        return context.decide(apply("ge", law.cdf(num(count)), level))

    below, above = -1, 0
    while not reaches(above):
        if above > _LARGEST_COUNT:
            raise GiveUp
        below, above = above, 2 * above + 1
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if reaches(middle) else (middle, above)
    return num(above)
