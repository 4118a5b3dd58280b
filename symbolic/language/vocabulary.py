"""The functions a derivation is written in. Unlike SymPy's, they leave a formula as written."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias, cast

import sympy

from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.language.relations import relation
from actuproof.symbolic.language.slips import AS_CONSTANT, previous_names, stepping
from actuproof.symbolic.language.wrappers import Formula, Statement, wrap
from actuproof.symbolic.reading.from_sympy import python_comparison, to_term
from actuproof.symbolic.reading.parse import RELATION_SIGNS
from actuproof.symbolic.reading.size_limits import MAX_ORDER
from actuproof.symbolic.reading.well_formed import bindable, refuse_name_clashes
from actuproof.symbolic.terms.binding import one_sided
from actuproof.symbolic.terms.chance import covariance, observed, probability
from actuproof.symbolic.terms.substitution import fresh, names_in, substitute
from actuproof.symbolic.terms.term import CONDITIONS, INF, ZERO, Term, apply, moment, var


def _term(value: Any) -> Term:
    if isinstance(value, str):
        raise ActuproofError(f"Text ({value!r}) is read only as a whole formula. Use symbols here.")
    return to_term(value, decimals=True)


def _build(op: str, *args: Any) -> Formula:
    return wrap(apply(op, *map(_term, args)), *args)


def _bound(op: str, body: Any, variable: Any, *rest: Any) -> Formula:
    bindable(_term(variable), _term(body))
    return _build(op, body, variable, *rest)


def _range(parts: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(parts := tuple(parts)) != 3:
        raise ActuproofError(f"{parts} is no range. Give a variable and its two ends.")
    return parts


def _condition(value: Any) -> Term:
    if isinstance(value, bool):
        raise python_comparison()
    term = _term(value)
    if term.op not in CONDITIONS:
        raise ActuproofError(f"{term} is no condition. Compare it, as in {term} > 0.")
    return term


def Max(first: Any, second: Any, *more: Any) -> Formula:
    return _build("max", first, second, *more)


def Min(first: Any, second: Any, *more: Any) -> Formula:
    return _build("min", first, second, *more)


def ind(condition: Any) -> Formula:
    """1 where the condition holds, and 0 elsewhere."""
    return wrap(apply("ind", _condition(condition)), condition)


def Piecewise(*cases: tuple[Any, Any]) -> Formula:
    """The value of the first (value, condition) pair whose condition holds."""
    if cases[1:] and cases[-1][1] is True:
        cases = (*cases[:-1], (cases[-1][0], sympy.true))
    parts = (part for value, condition in cases for part in (_condition(condition), value))
    return wrap(_build("piecewise", *parts).term, *(part for case in cases for part in case))


def Eq(left: Any, right: Any) -> Any:
    """The statement that two formulas are equal."""
    return relation(sympy.Eq, wrap(_term(left), left), wrap(_term(right), right))


def integer(value: Any) -> Statement:
    """The condition that `value` is a whole number."""
    return Statement(_build("integer", value))


def steps(*parts: Any) -> Statement:
    """A chain such as steps(a, "=", b, "<=", c). A verdict names the first step that fails."""
    signs = parts[1::2]
    known = all(isinstance(sign, str) and sign in RELATION_SIGNS for sign in signs)
    if not signs or len(parts) % 2 == 0 or not known:
        raise ActuproofError('Alternate formulas and relations: steps(a, "=", b, "<=", c).')
    sides = [_term(part) for part in parts[::2]]
    links = (apply(RELATION_SIGNS[sign], *sides[i : i + 2]) for i, sign in enumerate(signs))
    return Statement(wrap(Term("and", tuple(links), "chain"), *parts))


def Sum(body: Any, limits: tuple[Any, Any, Any]) -> Formula:
    """The sum over (index, first, last). An empty sum is 0."""
    return _bound("sum", body, *_range(limits))


def Product(body: Any, limits: tuple[Any, Any, Any]) -> Formula:
    """The product over (index, first, last). An empty product is 1."""
    return _bound("product", body, *_range(limits))


def Integral(body: Any, limits: tuple[Any, Any, Any]) -> Formula:
    """The integral over (variable, lower, upper). Either end may be infinite."""
    return _bound("integral", body, *_range(limits))


def root(equation: Any, bracket: tuple[Any, Any, Any]) -> Formula:
    """The value in (variable, lower, upper) at which an equation holds, or a formula is zero."""
    term = _term(equation)
    body = term.args[0] - term.args[1] if term.op == "eq" else term
    return wrap(_bound("root", body, *_range(bracket)).term, equation, *bracket)


def diff(body: Any, first: Any, *more: Any) -> Formula:
    """The derivative by each variable in turn. diff(f, x, 2) is diff(f, x, x)."""
    term, variables = _term(body), [_term(first)]
    for by in more:
        if isinstance(by, int) and not 1 <= by <= MAX_ORDER:
            raise ActuproofError(f"A derivative needs a whole order from 1 to {MAX_ORDER}.")
        variables += variables[-1:] * (by - 1) if isinstance(by, int) else [_term(by)]
    for variable in variables:
        term = apply("diff", term, bindable(variable, term), variable)
    return wrap(term, body, first)


def limit(body: Any, variable: Any, at: Any, side: str = "") -> Formula:
    """The limit from the side "+" or "-", or from every side on which the formula is defined."""
    if side not in ("", "+", "-"):
        raise ActuproofError(f'{side!r} is no side. Give "+" for above, or "-" for below.')
    if side:
        own = bindable(_term(variable), _term(body))
        return wrap(one_sided(_term(body), own, _term(at), side), body, variable, at)
    return _bound("limit", body, variable, at)


def recursion(start: Any, step: Callable[[Formula], Any], index: Any, count: Any) -> Formula:
    """The value after `count` steps. step(previous) gives the value at `index` = 1, 2, ..."""

    def run(previous: Term) -> Formula:
        token = previous_names.set(previous_names.get() | {previous.name})
        changing = stepping.set(stepping.get() | {previous.name, *names_in(_term(index))})
        try:
            return cast(Formula, step(wrap(previous)))
        finally:
            stepping.reset(changing)
            previous_names.reset(token)

    # The step's own names must be known before `previous` gets one.
    previous = fresh(var("previous"), previous_names.get())
    previous = fresh(var("previous"), names_in(_term(run(previous))) | previous_names.get())
    body = run(previous)
    whole = _bound("recur", body, index, previous, start, count)

    # Once more, with a variable that shows what it is made of. The step must leave that as it is.
    later = substitute(_term(body), {previous: ZERO, _term(index): ZERO})
    filled = previous.with_args(_term(start), later)
    leaves = (node for node in _term(run(filled)).walk() if node.op == "var")
    if any(leaf.name == previous.name and leaf != filled for leaf in leaves):
        raise ActuproofError(AS_CONSTANT)
    return whole


def maximises(
    at: Any, objective: Any, variable: Any, between: tuple[Any, Any] = (-INF, INF)
) -> Statement:
    """The statement that `at` is the one value of `variable` where `objective` is greatest.

    The values compared are those within `between` and the variable's declared domain.
    """
    return Statement(_bound("maximiser", objective, *_range((variable, *between)), at))


_Given: TypeAlias = Mapping[Any, Any] | Iterable[Any] | sympy.Basic | Term


def _over_laws(
    make: Callable[..., Term], args: list[Term], given: _Given, *origins: Any
) -> Formula:
    if isinstance(given, Mapping):
        listed: Any = [part for pair in given.items() for part in pair]
        pairs = [*map(_term, listed)]
    else:
        alone = isinstance(given, bool | sympy.Basic | Term)
        listed = [given] if alone else [*cast(Iterable[Any], given)]
        pairs = [part for each in listed for part in _observation(each)]
    parts = [*args, *pairs]
    leaves = [leaf for part in parts for leaf in part.free]
    names = {leaf.name for leaf in leaves if leaf.op == "random"}
    refuse_name_clashes(*(Term(leaf.op, (), leaf.data) for leaf in leaves if leaf.name in names))
    return wrap(make(*parts), *origins, *listed)


def _observation(value: Any) -> list[Term]:
    term = _condition(value) if isinstance(value, bool) else _term(value)
    return observed([term]) if term.op in CONDITIONS else [term, term]


def E(body: Any, given: _Given = ()) -> Formula:
    """The expectation, given {observed: value}, an event, or a list of variables and events."""
    return _over_laws(partial(moment, "E"), [_term(body)], given, body)


def Var(body: Any, given: _Given = ()) -> Formula:
    """The variance, with `given` as for E."""
    return _over_laws(partial(moment, "Var"), [_term(body)], given, body)


def Cov(first: Any, second: Any, given: _Given = ()) -> Formula:
    """The covariance, with `given` as for E."""
    return _over_laws(covariance, [_term(first), _term(second)], given, first, second)


def P(event: Any, given: _Given = ()) -> Formula:
    """The probability, with `given` as for E."""
    return _over_laws(probability, [_condition(event)], given, event)


def VaR(loss: Any, level: Any) -> Formula:
    """The least amount that the loss does not exceed with probability `level` or more."""
    return _over_laws(partial(moment, "VaR"), [_term(loss), _term(level)], (), loss, level)


def TVaR(loss: Any, level: Any) -> Formula:
    """The mean of VaR over the levels from `level` to 1."""
    return _over_laws(partial(moment, "TVaR"), [_term(loss), _term(level)], (), loss, level)
