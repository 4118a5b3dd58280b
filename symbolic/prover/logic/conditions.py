"""Conditions, and the conditions under which a term has a value or a derivative.

A relation is true, false, or (where a side has no value) neither. One true part makes an `or`
true and one false part makes an `and` false. `exists(x)` says that an operator has a value.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from actuproof.symbolic.catalogue.functions import FUNCTIONS, jumps
from actuproof.symbolic.terms.build import constant
from actuproof.symbolic.terms.term import (
    BINDERS,
    COUNTED,
    FALSE,
    OVER_LAWS,
    RELATIONS,
    TRUE,
    ZERO,
    Term,
    all_of,
    any_of,
    apply,
    num,
)

OPERATORS = (*BINDERS, *OVER_LAWS, "named")
_CLOSED = frozenset((*OPERATORS, "exists"))
BRANCHES = ("max", "min", "abs", "ind", "piecewise")
NO_VALUE = Term("piecewise")
_OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le", "eq": "eq", "ne": "ne"}


def mirrored(condition: Term) -> Term:
    """The same condition, with the sides of a relation swapped."""
    op = _MIRRORED.get(condition.op)
    return Term(op, condition.args[::-1]) if op else condition


def negate(condition: Term) -> Term:
    op, args = condition.op, condition.args
    if op in RELATIONS:
        return Term(_OPPOSITE[op], args)
    if op in ("and", "or"):
        return (either if op == "and" else both)(*map(negate, args))
    if op in ("true", "false"):
        return FALSE if op == "true" else TRUE
    return args[0] if op == "not" else apply("not", condition)


def _flattened(op: str, conditions: Iterable[Term]) -> Iterator[Term]:
    for condition in conditions:
        plain = negate(condition.args[0]) if condition.op == "not" else condition
        if plain.op == op or (plain.op == "not" and plain != condition):
            yield from _flattened(op, plain.args if plain.op == op else [plain])
        else:
            yield plain


def conjuncts(*conditions: Term) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(part for part in _flattened("and", conditions) if part != TRUE))


def both(*conditions: Term) -> Term:
    parts = conjuncts(*conditions)
    return FALSE if FALSE in parts else all_of(*parts)


def either(*conditions: Term) -> Term:
    parts = dict.fromkeys(part for part in _flattened("or", conditions) if part != FALSE)
    return TRUE if TRUE in parts else any_of(*parts)


def implication(premise: Term, conclusion: Term) -> Term:
    return either(negate(premise), conclusion)


def difference(relation: Term) -> Term:
    left, right = relation.args
    return left if right == ZERO else left - right


def outside_operators(*terms: Term) -> list[Term]:
    """The nodes that are in no operator's scope, children first."""
    found: dict[Term, None] = {}

    def visit(node: Term) -> None:
        if node not in found:
            if node.op not in _CLOSED:
                for arg in node.args:
                    visit(arg)
            found[node] = None

    for term in terms:
        visit(term)
    return list(found)


def truth(condition: Term) -> Term:
    """A condition that is true where `condition` is, and false everywhere else."""
    condition = both(condition)
    if condition.op in ("and", "or"):
        return (both if condition.op == "and" else either)(*map(truth, condition.args))
    return both(defined(condition), condition)


def _compared(op: str, left: Term, right: Term = ZERO) -> Term:
    a, b = constant(left), constant(right)
    if a is None or b is None:
        return apply(op, left, right)
    outcomes = {"lt": a < b, "le": a <= b, "gt": a > b, "ge": a >= b, "ne": a != b, "eq": a == b}
    return TRUE if outcomes[op] else FALSE


def _whole(term: Term) -> Term:
    value = constant(term)
    return apply("integer", term) if value is None else TRUE if value.denominator == 1 else FALSE


def _folded(condition: Term) -> Term:
    """A record's condition, with its tests of plain numbers decided."""
    op, args = condition.op, condition.args
    if op in ("and", "or", "not"):
        parts = [_folded(arg) for arg in args]
        return negate(parts[0]) if op == "not" else (both if op == "and" else either)(*parts)
    return _whole(*args) if op == "integer" else _compared(op, *args) if args else condition


@lru_cache(maxsize=50_000)
def defined(term: Term) -> Term:
    """True where `term` is a finite real or a decided condition, and false everywhere else."""
    op, args = term.op, term.args
    if op in OPERATORS and op != "every":
        return apply("exists", term)
    if op == "inf":
        return FALSE
    if op in ("exists", "every", "var", "random"):
        return TRUE
    if op == "piecewise":
        return _branchwise(term, [defined(value) for value in args[1::2]])
    inner = both(*map(defined, args))
    if op in ("and", "or") and inner != TRUE:
        return either(inner, truth(term if op == "or" else negate(term)))
    return both(inner, *_own_requirements(term))


def _branchwise(piecewise: Term, needs: list[Term]) -> Term:
    rest = FALSE
    for condition, need in reversed(list(zip(piecewise.args[::2], needs, strict=True))):
        rest = both(defined(condition), implication(condition, need), either(condition, rest))
    return rest


def _own_requirements(term: Term) -> list[Term]:
    op, args = term.op, term.args
    match op:
        case "index" if args[0].op == "var":
            return list(map(_whole, args[1:]))
        case "div":
            return [_compared("ne", args[1])]
        case "pow":
            base, exponent = args
            away_from_zero = either(_compared("ne", base), _compared("ge", exponent))
            return [either(_compared("ge", base), _whole(exponent)), away_from_zero]
    return list(map(_folded, FUNCTIONS[op].domain(*args))) if op in FUNCTIONS else []


@lru_cache(maxsize=50_000)
def smooth(term: Term, variable: Term) -> Term:
    """Enough for `term` to be smooth in `variable` near a point, or for a condition to stay put."""
    if variable not in term.free or term == variable:
        return defined(term)
    op, args = term.op, term.args
    if op in OPERATORS or op == "exists":
        return _smooth_operator(term, variable)
    if _is_entry(term):
        return FALSE
    if op == "piecewise":
        steady = (smooth(condition, variable) for condition in args[::2])
        return both(*steady, _branchwise(term, [smooth(value, variable) for value in args[1::2]]))
    inner = both(*(smooth(arg, variable) for arg in args), *_own_requirements(term))
    bounds = []
    if record := FUNCTIONS.get(op):
        bounds = [(args[i], num(bound)) for i, _, bound in record.bounds]
        if record.smooth_if and variable in args[0].free:
            inner = both(inner, _folded(record.smooth_if(*args)))
    elif op in (*RELATIONS, "max", "min"):
        bounds = [(a, b) for i, a in enumerate(args) for b in args[:i]]
    elif op == "integer":
        return both(inner, negate(_whole(args[0])))
    elif op == "pow":
        base, exponent = args
        if variable in exponent.free:
            return both(inner, _compared("gt", base))
        polynomial = both(_whole(exponent), _compared("ge", exponent, ZERO + 1))
        return both(inner, either(_compared("ne", base), polynomial))
    moving = [(a, b) for a, b in bounds if variable in a.free + b.free]
    return both(inner, *(_compared("ne", a, b) for a, b in moving))


def _is_entry(term: Term) -> bool:
    """An entry of a table, or one of many draws, says nothing of those beside it."""
    return term.op == "index" or (term.op == "call" and term.data.is_rough)


def _smooth_operator(term: Term, variable: Term) -> Term:
    if term.op not in (*COUNTED, "integral"):
        return FALSE
    body, bound, *ends = term.args
    if term.op in COUNTED:
        # An infinite sum of smooth terms need not be smooth.
        if bound == variable or any(variable in end.free or end.uses("inf") for end in ends):
            return FALSE
        return defined(apply("sum", apply("piecewise", smooth(body, variable), 0), bound, *ends))
    # Leibniz's rule, for an integrand that is smooth everywhere and a finite range.
    everywhere = smooth(body, variable) == smooth(body, bound) == TRUE
    return both(*(smooth(end, variable) for end in ends)) if everywhere else FALSE


def continuous(term: Term, variable: Term) -> Term:
    """Enough for a term to be continuous at a point, along a path on which it has values."""
    needs = [defined(term)]
    for node in outside_operators(term):
        if variable in node.free:
            if node.op in OPERATORS or _is_entry(node) or jumps(node.op):
                needs.append(smooth(node, variable))
            elif node.op == "pow" and variable in node.args[1].free:
                needs.append(apply("gt", node.args[0], 0))
    return both(*needs)
