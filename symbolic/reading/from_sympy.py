"""Turn SymPy expressions, Python numbers and text into terms."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Integral, Real
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from actuproof.symbolic.catalogue.functions import ENTRIES
from actuproof.symbolic.catalogue.functions.shorthands import step
from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.binding import one_sided
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import (
    FALSE,
    INF,
    ONE,
    PI,
    TRUE,
    ZERO,
    Term,
    apply,
    num,
)

from .parse import parse
from .size_limits import MAX_NUMBER_EXPONENT, MAX_ORDER
from .symbols import declared, name_of, variable_for
from .tables import entry_of
from .well_formed import bindable
from .well_formed import refuse_name_clashes as refuse_name_clashes

_SAME_SHAPE = {
    "Max": "max",
    "Min": "min",
    "Or": "or",
    "Not": "not",
    "Equality": "eq",
    "Unequality": "ne",
    "StrictLessThan": "lt",
    "LessThan": "le",
    "StrictGreaterThan": "gt",
    "GreaterThan": "ge",
}
_ENTRIES = {entry.sympy: entry for entry in ENTRIES.values() if entry.sympy}
# SymPy lacks these, so an undefined function of the same name stands for them.
_BY_NAME = ("Phi", "phi", "Phi_inv")
# SymPy's own forms, by class and number of arguments.
_WRITTEN_OUT: dict[tuple[str, int], Callable[..., Term]] = {
    ("Heaviside", 2): lambda x, at_zero: step(x, ZERO, at_zero),
    ("log", 2): lambda x, base: apply("log", x) / apply("log", base),
    ("KroneckerDelta", 2): lambda a, b: apply("ind", apply("eq", a, b)),
    ("Implies", 2): lambda a, b: apply("or", apply("not", a), b),
    ("ITE", 3): lambda c, a, b: apply("or", apply("and", c, a), apply("and", apply("not", c), b)),
}
_CONSTANTS: dict[Any, Term] = {
    sympy.pi: PI,
    sympy.E: apply("exp", 1),
    sympy.oo: INF,
    -sympy.oo: -INF,
    sympy.true: TRUE,
    sympy.false: FALSE,
}


class Unequal(int):
    """What == and != give for two different formulas: a truth value, but no condition."""


class Written:
    """A SymPy object that holds its term."""

    term: Term


def python_comparison() -> ActuproofError:
    return ActuproofError(
        "Python decided a condition before it could be read: == and != compare how formulas are "
        "written. Use actuproof's Eq(a, b) rather than ==, or ~Eq(a, b). For a Python truth value "
        "that you mean, write sympy.true or sympy.false."
    )


def to_term(value: Any, names: Mapping[str, Term] | None = None, *, decimals: bool = False) -> Term:
    """The term for `value`, with `names` giving the meaning of names in it.

    A float is the binary number it holds, or with `decimals` the shortest decimal that reads
    back as it, which is what its author typed.
    """
    if isinstance(value, str):
        return parse(value, names)
    try:
        return _Converter(names or {}, decimals).convert(value)
    except RecursionError:
        raise ActuproofError("The expression is nested too deeply. Name some parts.") from None


def further_assumptions(value: Any) -> list[Term]:
    """What a plain SymPy symbol assumes beyond its sign and being whole."""
    conditions = []
    symbols = value.free_symbols if isinstance(value, sympy.Basic) else ()
    for symbol in sorted(
        (s for s in symbols if s.is_Symbol and not s.args and not isinstance(s, Written)), key=str
    ):
        unusual = ["prime", "composite", "irrational", "noninteger", "transcendental"]
        for fact in unusual if symbol.is_integer else [*unusual, "rational", "algebraic"]:
            if getattr(symbol, f"is_{fact}"):
                raise ActuproofError(
                    f"{symbol} is declared {fact}, which the prover cannot assume. Drop that."
                )
        if symbol.is_even or symbol.is_odd:
            conditions.append(apply("integer", (to_term(symbol) + int(bool(symbol.is_odd))) / 2))
    return conditions


def _signed(value: Fraction) -> Term:
    return -num(-value) if value < 0 else num(value)


def _function(kind: str, expr: Any) -> Callable[..., Term] | None:
    """What builds the term for a SymPy call from those of its arguments."""
    if isinstance(expr, AppliedUndef):
        return ENTRIES[kind] if kind in _BY_NAME and len(expr.args) == 1 else None
    if kind in _ENTRIES and len(expr.args) == len(_ENTRIES[kind].parameters):
        return _ENTRIES[kind]
    if kind in _SAME_SHAPE:
        return partial(apply, _SAME_SHAPE[kind])
    return _WRITTEN_OUT.get((kind, len(expr.args)))


class _Converter:
    def __init__(self, names: Mapping[str, Term], decimals: bool) -> None:
        self.names, self.decimals = names, decimals
        self.done: dict[int, tuple[Any, Term]] = {}

    def convert(self, value: Any) -> Term:
        if isinstance(value, Term):
            return value
        if isinstance(value, Written):
            return value.term
        if not isinstance(value, sympy.Basic):
            return self._number(value)
        if id(value) not in self.done:
            self.done[id(value)] = value, self._node(value)
        return self.done[id(value)][1]

    def _number(self, value: Any) -> Term:
        if isinstance(value, bool):
            return TRUE if value else FALSE
        if isinstance(value, Unequal):
            raise python_comparison()
        if isinstance(value, Integral):
            return _signed(Fraction(int(value)))
        if isinstance(value, Fraction):
            return self._node(sympy.Rational(value.numerator, value.denominator))
        if not isinstance(value, Real | Decimal) or math.isnan(value):
            raise ActuproofError(f"{value!r} is no formula. Give a SymPy expression or text.")
        if value in (math.inf, -math.inf):
            return INF if float(value) > 0 else -INF
        if isinstance(value, Decimal) and abs(value.adjusted()) <= MAX_NUMBER_EXPONENT:
            return _signed(Fraction(value))
        if float(value) != value:
            raise ActuproofError(f"{value!r} does not fit a float. Give it as text or a Fraction.")
        return _signed(Fraction(repr(float(value))) if self.decimals else Fraction(float(value)))

    def _node(self, expr: Any) -> Term:
        kind = type(expr).__name__
        if expr.is_Integer:
            return _signed(Fraction(int(expr)))
        if expr.is_Rational:
            return _signed(Fraction(expr.p)) / int(expr.q)
        if expr.is_Float:
            exact = sympy.Rational(expr)
            value = Fraction(exact.p, exact.q)
            is_double = math.isfinite(float(expr)) and Fraction(float(expr)) == value
            return self._number(float(expr)) if is_double else _signed(value)
        if kind == "Idx":
            return self._subscript(expr)
        if expr.is_Symbol and kind != "Indexed":
            return self._symbol(expr)
        if not expr.args and expr in _CONSTANTS:
            return _CONSTANTS[expr]
        if function := _function(kind, expr):
            return function(*map(self.convert, expr.args))
        if not isinstance(expr, AppliedUndef) and (term := self._structure(kind, expr)):
            return term
        raise ActuproofError(
            f"{kind if expr.args else expr} is not supported in a formula. Use real arithmetic, "
            f"Min, Max, Piecewise, Sum, Integral or one of: {', '.join(ENTRIES)}."
        )

    def _symbol(self, symbol: Any) -> Term:
        name = name_of(symbol)
        return self.names.get(name) or variable_for(symbol, declared(name, symbol))

    def _subscript(self, idx: Any) -> Term:
        """An Idx is a whole number within its range."""
        term = self.convert(idx.label)
        if term.op != "var" or term.name in self.names:
            return term
        ends = ((op, end) for op, end in (("ge", idx.lower), ("le", idx.upper)) if end is not None)
        given = ((op, self.convert(end)) for op, end in ends if not end.is_infinite)
        bounds, signature = (*term.data.bounds, *given), f"Idx{idx.args}{term.data.signature}"
        return variable_for(idx, term.data, bounds=bounds, integer=True, signature=signature)

    def _total(self, kind: str, body: Term, limits: Any) -> Term:
        if len(limits) != 3:
            raise ActuproofError(f"Give both limits of the {kind} over {limits[0]}.")
        if kind != "Integral" and (limits[2] - limits[1] + 1).is_extended_negative:
            raise ActuproofError(
                f"The {kind} from {limits[1]} to {limits[2]} runs backwards. It is empty here, but "
                "not to SymPy. Put the lower limit first."
            )
        variable, *ends = map(self.convert, limits)
        return apply(kind.lower(), body, bindable(variable, body), *ends)

    def _substituted(self, expr: Any) -> Term:
        body = self.convert(expr.args[0])
        variables = [bindable(self.convert(old), body) for old in expr.args[1]]
        values = dict(zip(variables, map(self.convert, expr.args[2]), strict=True))
        if any(v != old and v in new.free for old, new in values.items() for v in values):
            raise ActuproofError(
                f"In {expr}, the values may go in at once or in turn. Use one Subs for each."
            )
        return substitute(body, values)

    def _structure(self, kind: str, expr: Any) -> Term | None:
        match kind:
            case "Add":
                return Term("add", tuple(map(self.convert, _in_reading_order(expr))))
            case "Mul":
                return self._product(expr)
            case "Pow":
                return self._power(*expr.args)
            case "And":
                return _conjunction([self.convert(arg) for arg in expr.args])
            case "Piecewise":
                pairs = ((pair.cond, pair.expr) for pair in expr.args if pair.expr is not sympy.nan)
                if any(pair.expr is sympy.nan for pair in expr.args[:-1]):
                    return None
                return apply("piecewise", *(self.convert(part) for pair in pairs for part in pair))
            case "Sum" | "Product" | "Integral":
                term = self.convert(expr.function)
                for limits in expr.limits:
                    term = self._total(kind, term, limits)
                return term
            case "Indexed":
                label, subscripts = expr.base.label, [*map(self.convert, expr.indices)]
                own = declared(name := name_of(label), expr.base)
                table = self.names.get(name) or variable_for(label, own, indices=len(subscripts))
                return entry_of(table, *subscripts)
            case "Derivative":
                if not all(n.is_Integer and n <= MAX_ORDER for _, n in expr.variable_count):
                    raise ActuproofError(f"A derivative needs a whole order up to {MAX_ORDER}.")
                term = self.convert(expr.expr)
                for variable in map(self.convert, expr.variables):
                    term = apply("diff", term, bindable(variable, term), variable)
                return term
            case "Limit":
                body, variable, at = map(self.convert, expr.args[:3])
                bindable(variable, body)
                if not isinstance(expr.args[1], Written):
                    # To SymPy it is a dummy, whose assumptions do not restrict the limit.
                    dummy = replace(variable.data, bounds=(), integer=False)
                    body = substitute(body, {variable: Term("var", (), dummy)})
                    variable = Term("var", (), dummy)
                if (side := str(expr.args[3])) != "+-":
                    return one_sided(body, variable, at, side)
                return apply("limit", body, variable, at)
            case "Subs":
                return self._substituted(expr)
            case "UnevaluatedExpr":
                return self.convert(expr.args[0])
            case "Contains" if expr.args[1] == sympy.S.Integers:
                return apply("integer", self.convert(expr.args[0]))
        return None

    def _power(self, base: Any, exponent: Any) -> Term:
        if exponent == sympy.S.Half and exponent.is_Rational:
            return apply("sqrt", self.convert(base))
        if exponent.is_Rational and exponent < 0:
            return 1 / self._power(base, -exponent)
        return self.convert(base) if exponent == 1 else self.convert(base) ** self.convert(exponent)

    def _product(self, expr: Any) -> Term:
        top: list[Term] = []
        bottom: list[Term] = []
        negative = False
        for position, factor in enumerate(expr.args):
            if factor.is_Rational and position == 0:
                negative = factor.p < 0
                top += [num(abs(factor.p))] if abs(factor.p) != 1 else []
                bottom += [num(factor.q)] if factor.q != 1 else []
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                bottom.append(self._power(factor.base, -factor.exp))
            else:
                top.append(self.convert(factor))
        term = Term("mul", tuple(top)) if top[1:] else top[0] if top else ONE
        if bottom:
            term = term / (Term("mul", tuple(bottom)) if bottom[1:] else bottom[0])
        return -term if negative else term


def _in_reading_order(expr: Any) -> list[Any]:
    """An unevaluated sum keeps its author's order; SymPy's own order is not one to print."""
    if any(isinstance(part, Written) for part in sympy.preorder_traversal(expr)):
        return list(expr.args)
    evaluated = sympy.Add(*expr.args).args == expr.args
    return list(expr.as_ordered_terms() if evaluated else expr.args)


def _conjunction(parts: list[Term]) -> Term:
    """SymPy sorts the parts of And; two that share a side read best as the chain they were."""
    if len(parts) == 2 and all(part.op in ("lt", "le") for part in parts):
        for first, second in (parts, parts[::-1]):
            if first.args[1] == second.args[0]:
                return Term("and", (first, second), "chain")
    return Term("and", tuple(parts))
