"""Infinity is no value. It may end a range, or be an argument that makes no difference."""

from functools import lru_cache

from actuproof.symbolic.analysis.enclosure import HOLDING_SIGNS
from actuproof.symbolic.terms.build import constant
from actuproof.symbolic.terms.substitution import instantiate
from actuproof.symbolic.terms.term import BINDERS, FALSE, INF, RELATIONS, TRUE, Term

from .conditions import defined

_SIGNS = {INF: 1, -INF: -1}


@lru_cache(maxsize=4_096)
def has_stray_infinity(term: Term) -> bool:
    """Whether inf stands anywhere but at the end of a range, in named quantities too."""
    if term.op == "named":
        forms = (term.data.body, term.data.closed_form or TRUE)
        return any(map(has_stray_infinity, (*term.args, *forms)))
    has_ends = term.op in BINDERS and term.op not in ("diff", "recur", "every")
    inner = (arg for arg in term.args if not (has_ends and arg in _SIGNS and arg != term.args[0]))
    return term == INF or any(map(has_stray_infinity, inner))


def without_infinity(term: Term, *, in_claim: bool = True) -> Term:
    """min(x, inf) as x, and so on. A claim's own comparison with inf is left as it is."""
    if not has_stray_infinity(term):
        return term
    if term.op == "named":
        return without_infinity(instantiate(term, term.data.body), in_claim=False)
    in_claim &= term.op in ("and", "or", "not", *RELATIONS)
    args = [without_infinity(arg, in_claim=in_claim) for arg in term.args]
    # Whether a law is valid is asked of the random variables that stand in the term, so they stay.
    for lost in _lost_randoms(term, args):
        if not lost.args or lost.data.indices:
            return term
        args[0] += 0 * lost
    term = term.with_args(*args)
    if term.op == "piecewise":
        return _taken_branches(term)
    signs = [_SIGNS[arg] for arg in term.args if arg in _SIGNS]
    finite = [arg for arg in term.args if arg not in _SIGNS]
    if term.op == "neg" and signs == [-1]:
        return INF
    if term.op in ("min", "max") and finite and set(signs) == {1 if term.op == "min" else -1}:
        return term.with_args(*finite) if finite[1:] else finite[0]
    if len(signs) != 1 or any(defined(arg) != TRUE for arg in finite):
        return term
    if term.op in RELATIONS and not in_claim:
        sign = signs[0] if term.args[0] in _SIGNS else -signs[0]
        return TRUE if sign in HOLDING_SIGNS[term.op] else FALSE
    scales = term.op == "mul" and all((constant(arg) or 0) > 0 for arg in finite)
    if term.op in ("add", "min", "max") or scales:
        return INF if signs == [1] else -INF
    return term


def _lost_randoms(binder: Term, args: list[Term]) -> list[Term]:
    """Those missing from its new `args` that a binder binds, or whose laws move with it."""
    kept = {leaf for arg in args for leaf in arg.free}
    randoms = dict.fromkeys(
        without_infinity(leaf)
        for arg in binder.args
        for leaf in arg.free
        if leaf.op == "random" and any(part.data in binder.bound for part in leaf.free)
    )
    return [leaf for leaf in randoms if leaf not in kept]


def _taken_branches(piecewise: Term) -> Term:
    kept: list[Term] = []
    for condition, value in zip(piecewise.args[::2], piecewise.args[1::2], strict=True):
        kept += [] if condition == FALSE else [condition, value]
        if condition == TRUE:
            break
    return piecewise.with_args(*kept)
