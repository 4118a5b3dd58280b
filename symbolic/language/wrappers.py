"""SymPy objects whose arithmetic stays as the author wrote it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Number
from typing import Any, NoReturn

import sympy
from sympy.core.sympify import converter
from sympy.logic.boolalg import Boolean
from sympy.printing.precedence import PRECEDENCE

from actuproof.symbolic.catalogue.functions import ENTRIES
from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.reading import from_sympy
from actuproof.symbolic.reading.from_sympy import python_comparison, to_term
from actuproof.symbolic.reading.symbols import name_of, symbol_for
from actuproof.symbolic.reading.tables import entry_of, is_table
from actuproof.symbolic.reading.to_sympy import to_sympy
from actuproof.symbolic.reading.well_formed import bindable
from actuproof.symbolic.terms.substitution import substitute, swap
from actuproof.symbolic.terms.term import CONDITIONS, TRUE, Term
from actuproof.symbolic.typeset import formula_latex, typeset

from .callers import cache_is_asking, sympy_is_asking
from .relations import relation
from .slips import (
    AS_CONSTANT,
    CARET,
    CONNECTIVES,
    SlipError,
    numbers_only,
    previous_names,
    refuse_branching,
    warn_if_rounded,
)


def _term(value: Any) -> Term:
    return to_term(value, decimals=True)


def owner(*values: Any) -> Any:
    """The derivation that the values' symbols were declared in, if any."""
    for value in values:
        found = getattr(value, "derivation", None)
        if found is None and isinstance(value, sympy.Basic):
            found = owner(*value.args)
        if found is not None:
            return found
    return None


def wrap(term: Term, *origins: Any) -> Formula:
    """The SymPy object for `term`, belonging to the same derivation as `origins`."""
    formula: Formula = Formula.holding(term, owner(*origins))
    return formula


def _floor_division(top: Term, bottom: Term) -> Term:
    return ENTRIES["floor"](top / bottom)


def _arithmetic(method: str, build: Any = None) -> Any:
    """`build` makes the term from the left and right operands, if terms lack the operator."""

    def operate(self: Written, other: Any) -> Any:
        if sympy_is_asking(method):
            return getattr(sympy.Expr, method)(self, other)
        if isinstance(other, str) or not (hasattr(other, "__float__") or isinstance(other, Term)):
            return NotImplemented
        warn_if_rounded(other)
        operands = (self.term, _term(other))
        if build is None:
            return wrap(getattr(Term, method)(*operands), self, other)
        return wrap(build(*operands[:: -1 if method.startswith("__r") else 1]), self, other)

    return operate


def _comparison(kind: Any) -> Any:
    def compare(self: Written, other: Any) -> Any:
        warn_if_rounded(other)
        if isinstance(other, Decimal):  # SymPy would round it.
            other = wrap(_term(other))
        return relation(kind, self, sympy.sympify(other, strict=True))

    return compare


class _Unequal(from_sympy.Unequal):
    """SymPy must not take it for a condition either."""

    __hash__ = int.__hash__

    def __repr__(self) -> str:
        return repr(bool(self))

    def __eq__(self, other: object) -> bool:
        if sympy_is_asking():
            raise python_comparison()
        return int(self) == other


def _refuse(_comparison: _Unequal) -> None:
    raise python_comparison()


converter[_Unequal] = _refuse


def _equality(equal: bool) -> Any:
    def compare(self: Written, other: Any) -> Any:
        same = sympy.Expr.__eq__(self, other)
        if same is True and self.derivation is not owner(other) and cache_is_asking():
            same = False  # or exp(x) would come back with the equal x of another derivation
        if same is not True and isinstance(other, sympy.Expr | Number) and not sympy_is_asking():
            refuse_branching(self, other)
            return _Unequal(not equal)
        return same if same is NotImplemented else same == equal

    return compare


class Written(from_sympy.Written):
    """What parameters, quantities and the formulas built from them have in common."""

    _op_priority = 20.0  # above SymPy's own, so that 2*x and exp(y)*x come here too
    derivation: Any = None  # the Derivation that declared its symbols

    __add__, __radd__ = _arithmetic("__add__"), _arithmetic("__radd__")
    __sub__, __rsub__ = _arithmetic("__sub__"), _arithmetic("__rsub__")
    __mul__, __rmul__ = _arithmetic("__mul__"), _arithmetic("__rmul__")
    __truediv__, __rtruediv__ = _arithmetic("__truediv__"), _arithmetic("__rtruediv__")
    __pow__, __rpow__ = _arithmetic("__pow__"), _arithmetic("__rpow__")
    __floordiv__ = _arithmetic("__floordiv__", _floor_division)
    __rfloordiv__ = _arithmetic("__rfloordiv__", _floor_division)
    __mod__ = _arithmetic("__mod__", ENTRIES["Mod"])
    __rmod__ = _arithmetic("__rmod__", ENTRIES["Mod"])
    __lt__, __le__ = _comparison(sympy.Lt), _comparison(sympy.Le)
    __gt__, __ge__ = _comparison(sympy.Gt), _comparison(sympy.Ge)

    __eq__, __ne__, __hash__ = _equality(True), _equality(False), sympy.Expr.__hash__

    def __bool__(self) -> bool:
        refuse_branching(self)
        return True

    def __neg__(self) -> Formula:
        negated: Formula = sympy.Expr.__neg__(self) if sympy_is_asking() else wrap(-self.term, self)
        return negated

    def __abs__(self) -> Formula:
        return wrap(Term("abs", (self.term,)), self)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return self.__rfloordiv__(other), self.__rmod__(other)

    def __xor__(self, _other: Any) -> NoReturn:
        raise SlipError(CARET)

    __rxor__ = __xor__

    def __float__(self) -> float:
        try:
            return float(sympy.Expr.__float__(self))
        except TypeError:
            raise numbers_only("A function of Python's math module") from None

    def __array_ufunc__(self, function: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """Arithmetic with arrays works element by element. NumPy's other functions cannot."""
        import numpy as np

        held = [np.array(x, dtype=object) if isinstance(x, Written) else x for x in inputs]
        try:
            return getattr(function, method)(*held, **options)
        except (TypeError, AttributeError):
            raise numbers_only(f"NumPy's {function.__name__}") from None

    def diff(self, *variables: Any, **options: Any) -> Any:
        """To SymPy, the derivative by another symbol of the same name would be 0."""
        for variable in variables:
            if isinstance(variable, sympy.Symbol):
                bindable(_term(variable), self.term)
        return sympy.Expr.diff(self, *variables, **options)

    def at(self, **values: Any) -> Formula:
        """This formula with other values for some of its variables: RO.at(sigma=0.2)."""
        names = dict(self.derivation.names) if self.derivation else {}
        names = {leaf.name: leaf for leaf in self.term.free} | names
        read = {name: to_term(v, names) if isinstance(v, str) else v for name, v in values.items()}
        return wrap(substitute(self.term, by_name(self.term.free, read)), self)

    @property
    def expr(self) -> Any:
        """An ordinary SymPy expression in ordinary symbols, closed forms put in."""
        if _previous_values(self.term):
            raise ActuproofError(
                "In ordinary symbols, the previous value of a recursion would pass for a constant. "
                "Leave out .expr and .doit() in the step."
            )
        return _ordinary(self.term)

    def _latex(self, _printer: Any) -> str:
        return typeset(self.term)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {formula_latex(self.term)}$"


def _previous_values(term: Term) -> list[Term]:
    """Those of the recursions being built. In a step's last run, each shows what it is made of."""
    return [leaf for leaf in term.free if leaf.name in previous_names.get()]


def _ordinary(term: Term, moving: Iterable[Term] = ()) -> Any:
    from actuproof.symbolic.explicit import explicit
    from actuproof.symbolic.form_checks import confirm_forms

    confirm_forms(term)
    term = explicit(term, moving=moving)
    names = [leaf.name for leaf in term.free]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ActuproofError(
            f"{twice} stands for two things in {term}, which one symbol cannot. Rename one, or "
            "keep the formula as it is."
        )
    return to_sympy(term)


def by_name(leaves: tuple[Term, ...], values: dict[str, Any]) -> dict[Term, Term]:
    known = {leaf.name: leaf for leaf in leaves}
    for name in values:
        if name not in known:
            raise unknown_name("variable", name, known)
        if known[name].op == "random" and known[name].data.indices:
            raise ActuproofError(
                f"{name} stands for many draws. Change their law's variables instead."
            )
        if known[name].op == "random" and (
            not known[name].args or sum(leaf.name == name for leaf in leaves) > 1
        ):
            raise ActuproofError(
                f"{name} stands under several laws here, so no one value can replace it. "
                "Put the value in before changing its law."
            )
        if _term(values[name]).op in CONDITIONS:
            raise ActuproofError(f"{name} needs a number. For 0 or 1 by a condition, use ind(...).")
        ranks = {
            term.data.indices if is_table(term) else 0
            for term in (known[name], _term(values[name]))
        }
        if len(ranks) > 1:
            raise ActuproofError(f"Only a table of the same shape can replace a table. See {name}.")
    return {known[name]: _term(value) for name, value in values.items()}


class Parameter(Written, sympy.Symbol):
    """A declared variable."""

    def __new__(cls, term: Term) -> Any:
        symbol = sympy.Symbol.__xnew__(cls, term.name, real=True)
        symbol.term = term
        return symbol

    def __reduce_ex__(self, _protocol: Any) -> tuple[Any, ...]:
        return Parameter, (self.term,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, _Held(self.term)


class Table(from_sympy.Written):
    """A declared table. q[x + j] is one of its entries."""

    __iter__ = None  # it has no last entry

    def __init__(self, term: Term, derivation: Any) -> None:
        self.term, self.derivation = term, derivation

    def __repr__(self) -> str:
        return self.term.name

    def __getitem__(self, subscripts: Any) -> Formula:
        given = subscripts if isinstance(subscripts, tuple) else (subscripts,)
        return wrap(entry_of(self.term, *map(_term, given)), self)


class _Held(sympy.Atom):
    """A term as a leaf of a SymPy tree."""

    def __new__(cls, term: Term) -> Any:
        held = sympy.Atom.__new__(cls)
        held.term = term
        return held

    def __getnewargs__(self) -> tuple[Term]:
        return (self.term,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return repr(self.term), hash(self.term), id(self.term)

    def _sympystr(self, _printer: Any) -> str:
        return repr(self.term)


class Formula(Written, sympy.Expr):
    """A term applied to its variables, so that SymPy's subs, has and diff see them."""

    is_commutative = True
    is_number = False

    def __new__(cls, held: _Held, *values: Any) -> Any:
        pairs = zip(_variables(held.term), map(_term, values), strict=True)
        return wrap(substitute(held.term, dict(pairs)), held, *values)

    @classmethod
    def holding(cls, term: Term, derivation: Any = None) -> Any:
        kind, held = _Unnamed if cls is Formula else cls, _Held(term)
        symbols = (_symbol(leaf, derivation) for leaf in _variables(term))
        formula = sympy.Expr.__new__(kind, held, *symbols)
        formula.term, formula.derivation, held.derivation = term, derivation, derivation
        return formula

    def __reduce_ex__(self, _protocol: Any) -> tuple[Any, ...]:
        return Formula, self.args

    @property
    def free_symbols(self) -> set[Any]:
        labels = (symbol_for(leaf) for leaf in self.term.free if is_table(leaf))
        return {*self.args[1:], *(label for label in labels if label is not None)}

    def _eval_subs(self, old: Any, new: Any) -> Formula:
        self._refuse_carried(old)
        if isinstance(old, sympy.Symbol | sympy.Idx):
            leaves = [leaf for leaf in self.term.free if leaf.name == name_of(old)]
        elif getattr(old, "term", TRUE).op == "index" or isinstance(old, sympy.Indexed):
            return wrap(substitute(self.term, {_term(old): _term(new)}), self)
        elif isinstance(old, Formula) and old.term not in self.term.free:
            if old.term not in self.term.walk():
                return self
            return wrap(swap(self.term, {old.term: _term(new)}), self)
        else:
            leaves = [leaf for leaf in self.term.free if leaf == getattr(old, "term", None)]
        values = by_name(self.term.free, {leaf.name: new for leaf in leaves})
        return wrap(substitute(self.term, dict.fromkeys(leaves, _term(new)) | values), self)

    def xreplace(self, rule: Any) -> Any:
        if not sympy_is_asking():
            self._refuse_hidden(*rule)
        return sympy.Expr.xreplace(self, rule)

    def replace(self, query: Any, *args: Any, **options: Any) -> Any:
        if not sympy_is_asking():
            self._refuse_hidden(query)
        return sympy.Expr.replace(self, query, *args, **options)

    def _refuse_hidden(self, *parts: Any) -> None:
        """SymPy sees only the variables, and would leave any other part in place."""
        for part in parts:
            self._refuse_carried(part)
            if isinstance(part, Formula) and part.term in set(self.term.walk()) - {self.term}:
                raise ActuproofError(f"SymPy cannot see {part} in {self}. Use .subs(...).")

    def _refuse_carried(self, part: Any) -> None:
        """An entry or another part may turn up in a recursion's previous value at any step."""
        carried = {leaf for each in _previous_values(self.term) if each.args for leaf in each.free}
        if carried and isinstance(part, sympy.Expr) and not isinstance(part, sympy.Symbol):
            term = _term(part)
            if not _previous_values(term) and not carried.isdisjoint(term.free):
                raise ActuproofError(AS_CONSTANT)

    def coeff(self, *args: Any, **options: Any) -> Any:
        if not sympy_is_asking():
            raise ActuproofError(f"SymPy cannot see the terms of {self}. Use .expr.coeff(...).")
        return sympy.Expr.coeff(self, *args, **options)

    def _eval_derivative(self, symbol: Any) -> Formula:
        variable = _term(symbol)
        return wrap(Term("diff", (self.term, variable, variable)), self)

    def _sympystr(self, _printer: Any) -> str:
        return repr(self.term)

    @property
    def precedence(self) -> int:
        """So that SymPy's printers put brackets around it."""
        kinds = {"add": "Add", "neg": "Add", "mul": "Mul", "div": "Mul", "pow": "Pow"}
        return int(PRECEDENCE[kinds.get(self.term.op, "Atom")])

    def doit(self, **_hints: Any) -> Any:
        if not sympy_is_asking():
            return self.expr
        # A Sum, say, may stand around it. It must still find its variable, which it may move.
        if len(variables := _variables(self.term)) < len(self.term.free):
            return self
        own = {sympy.Symbol(leaf.name): _symbol(leaf, self.derivation) for leaf in variables}
        own |= {sympy.Symbol(p.name): wrap(p, self) for p in _previous_values(self.term) if p.args}
        return _ordinary(self.term, variables).xreplace(own)


def _variables(term: Term) -> list[Term]:
    return [leaf for leaf in term.free if leaf.op == "var" and not is_table(leaf)]


def _symbol(variable: Term, derivation: Any) -> Any:
    """SymPy takes a formula for a constant unless it finds its own symbols in it."""
    for declared in (derivation.parameters, derivation.variables) if derivation else ():
        if variable.name in declared and declared[variable.name].term == variable:
            return declared[variable.name]
    symbol = None if variable.name in previous_names.get() else symbol_for(variable)
    return Parameter(variable) if symbol is None else symbol


class Statement(from_sympy.Written, Boolean):
    """A condition that SymPy has no form for. It joins others as SymPy's own do."""

    def __new__(cls, formula: Formula) -> Statement:
        statement: Statement = Boolean.__new__(cls, formula)
        statement.term = formula.term
        return statement

    def __bool__(self) -> NoReturn:
        raise SlipError(CONNECTIVES)

    def _sympystr(self, _printer: Any) -> str:
        return repr(self.term)

    def _latex(self, _printer: Any) -> str:
        return typeset(self.term)


class _Unnamed(Formula):
    """Were Quantity a subclass of this, Python would turn a < quantity into quantity > a."""


class Quantity(Formula):
    """A named formula. It prints folded, and unfolds for proving and compiling."""

    @property
    def name(self) -> str:
        return self.term.name

    @property
    def description(self) -> str:
        return str(self.term.data.description)

    def __call__(self, *values: Any) -> Formula:
        """At other values of the variables in its notation: with "a_{<T>}", a_T(1) is at T = 1."""
        names = list(dict.fromkeys(re.findall(r"<(\w+)>", self.term.data.latex)))
        if len(values) != len(names):
            raise ActuproofError(
                f"{self.name} takes the variables in its notation ({', '.join(names) or 'none'}), "
                f"but was given {len(values)}. For any other, write {self.name}.at(name=value)."
            )
        return self.at(**dict(zip(names, values, strict=True)))
