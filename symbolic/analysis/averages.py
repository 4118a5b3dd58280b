"""A mean or a variance as integrals and sums over the densities of its variables."""

from actuproof.symbolic.catalogue.functions import signs_of
from actuproof.symbolic.catalogue.laws import STANDARD_NORMAL, Distribution, NotRecorded
from actuproof.symbolic.terms.build import constant
from actuproof.symbolic.terms.substitution import fresh, names_in, substitute, swap
from actuproof.symbolic.terms.term import ONE, TRUE, ZERO, Term, Variable, all_of, apply, var


def as_integrals(moment: Term) -> Term:
    """For E or Var without named quantities. It has no value where a law is not valid."""
    body, observed = moment.args[0], dict(zip(moment.args[1::2], moment.args[2::2], strict=True))
    if any(seen.op != "random" or value.uses("random") for seen, value in observed.items()):
        raise NotRecorded("What is observed is no value of a single variable.")
    # Bayes' rule: weigh each path by the likelihood of what was observed.
    likelihoods = (_likelihood(seen, observed) for seen in observed)
    weight, body = apply("mul", ONE, *likelihoods), swap(body, observed)
    sources = {seen.data for seen in observed}
    if len(sources) < len(moment.args[1::2]) or sources & {v.data for v in (weight * body).free}:
        raise NotRecorded("What is observed is observed twice, or stands under another law too.")

    def mean(payoff: Term) -> Term:
        if not observed:
            return _mean(payoff, moment.data)
        return _mean(weight * payoff, moment.data) / _mean(weight, moment.data)

    if moment.op != "E":
        return mean((body - mean(body)) ** 2)
    if len(moment.bound) - len(observed) > 1 and not _is_never_negative(body):
        # An inner mean may cancel, as that of X/Y over X does, and hide that the whole diverges.
        raise NotRecorded("A mean over several variables may not converge absolutely.")
    return mean(body)


def _is_never_negative(term: Term) -> bool:
    if term.op in ("add", "mul", "div", "min", "max"):
        return (any if term.op == "max" else all)(map(_is_never_negative, term.args))
    if term.op == "pow":
        return constant(term.args[1]) == 2 or _is_never_negative(term.args[0])
    return bool(term.data >= 0) if term.op == "num" else -1 not in signs_of(term.op)


def _law_of(random: Term) -> Distribution:
    if random.data.indices or not random.args:
        raise NotRecorded(f"{random.name} stands for many draws.")
    return Distribution(random.args[0])


def _likelihood(seen: Term, observed: dict[Term, Term]) -> Term:
    law, x = Distribution(swap(_law_of(seen).law, observed)), observed[seen]
    within = _cases((law.contains(x), law.density(x)), ([], ZERO))
    # A count that is certain still has a mass.
    return _cases(([*law.valid, *(law.spread if law.kind == "continuous" else ())], within))


def _mean(payoff: Term, sources: tuple[Variable, ...]) -> Term:
    """Integrate out a variable that no other's law depends on, and then the rest."""
    randoms = [leaf for leaf in payoff.free if leaf.op == "random" and leaf.data in sources]
    if not randoms:
        return payoff
    if len({leaf.name for leaf in randoms}) < len(randoms):
        raise NotRecorded("A variable with two laws may be one draw or several.")
    last = next(x for x in randoms if not any(x in _law_of(other).law.free for other in randoms))
    law, x = _law_of(last), fresh(var(last.name.lower()), names_in(payoff))
    over, draw = (STANDARD_NORMAL, law.from_normal(x)) if law.has("from_normal") else (law, x)
    weighted = substitute(payoff, {last: draw}) * over.density(x)
    if law.kind == "discrete" and law.support == (ZERO, ONE):
        total = apply("add", *(substitute(weighted, {x: end}) for end in law.support))
    else:
        total = apply("sum" if law.kind == "discrete" else "integral", weighted, x, *over.support)
    if law.spread:
        total = _cases((law.spread, total), ([], substitute(payoff, {last: law.mean})))
    return _mean(_cases((law.valid, total)), sources)


def _cases(*cases: tuple[list[Term], Term]) -> Term:
    parts = [part for conditions, value in cases for part in (all_of(*conditions), value)]
    return parts[1] if parts[0] == TRUE else apply("piecewise", *parts)
