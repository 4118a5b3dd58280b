"""An assumption on the variable of a limit or a maximiser restricts it, as its domain does."""

from collections.abc import Iterator, Sequence
from functools import cache

from .build import constant
from .substitution import instantiate, substitute, unfold
from .term import INF, RELATIONS, TRUE, WITHIN, Term, all_of


def restricted(statement: Term, assumptions: Sequence[Term]) -> list[Term]:
    """The statement and the assumptions, with those restrictions written in.

    Where the statement also uses the variable freely, the assumptions are about that use, and a
    limit takes from them only the side to come from. An equation is always about a free use.
    """
    parts = [part for assumption in assumptions for part in _conjuncts(assumption)]
    parts = [part for part in parts if part.op != "eq"]
    plain = tuple(part for part in parts if not part.uses(*WITHIN))

    @cache
    def used_freely() -> tuple[Term, ...]:
        # A named quantity also has arguments that only bound others, or serve another form.
        return unfold(statement).free

    @cache
    def visit(node: Term, usable: tuple[Term, ...]) -> Term:
        if node.op == "named":
            body = instantiate(node, node.data.body)
            return node if visit(body, usable) == body else visit(body, usable)
        if node.op not in WITHIN:
            return node.with_args(*(visit(arg, usable) for arg in node.args))
        node = node.with_args(*(visit(arg, usable) for arg in node.args[:-1]), node.args[-1])
        declared = Term("var", (), node.args[1].data.declared)
        about = [part for part in usable if declared in part.free]
        if declared in statement.free and declared in used_freely():
            about = [part for part in about if _chooses_side(part, declared, node)]
        added = (substitute(part, {declared: node.args[1]}) for part in about)
        within = dict.fromkeys((*_conjuncts(node.args[-1]), *added))
        return node.with_args(*node.args[:-1], all_of(*within)) if about else node

    def written(term: Term, usable: tuple[Term, ...]) -> Term:
        return visit(term, usable) if usable and _may_range(term) else term

    # An assumption with a limit in it restricts only the statement, or it might restrict itself.
    whole = tuple(written(part, plain) for part in parts)
    return [written(statement, whole), *(written(term, plain) for term in assumptions)]


def _may_range(term: Term) -> bool:
    return any(
        node.op in WITHIN or (node.op == "named" and _body_may_range(node.data.body))
        for node in term.walk()
    )


_body_may_range = cache(_may_range)


def _conjuncts(condition: Term) -> Iterator[Term]:
    if condition.op == "and":
        for part in condition.args:
            yield from _conjuncts(part)
    elif condition != TRUE:
        yield condition


def _chooses_side(condition: Term, variable: Term, binder: Term) -> bool:
    if binder.op != "limit":
        return False
    if (at := binder.args[2]) in (INF, -INF):
        return condition == Term("integer", (variable,))
    if condition.op not in RELATIONS or variable in at.free:
        return False
    left, right = substitute(condition, {variable: at}).args
    return left == right or constant(left - right) == 0
