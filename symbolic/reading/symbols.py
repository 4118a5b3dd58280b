"""SymPy's symbols as variables. Two are one variable only if they are one symbol to SymPy."""

from dataclasses import replace
from typing import Any

import sympy

from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.term import ZERO, Term, Variable

_SIGNS = {"positive": "gt", "negative": "lt", "nonnegative": "ge", "nonpositive": "le"}
_symbols: dict[Variable, Any] = {}


def name_of(symbol: Any) -> str:
    return f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


def declared(name: str, symbol: Any) -> Variable:
    """With the sign that a symbol or an IndexedBase assumes, and whether it is whole."""
    if symbol.is_real is False:
        raise ActuproofError(f"The symbol {name} is not real. Declare it with real=True.")
    signs = [op for fact, op in _SIGNS.items() if getattr(symbol, f"is_{fact}")]
    signs = ["eq"] if symbol.is_zero else signs[:1] or (["ne"] if symbol.is_nonzero else [])
    facts = sorted(symbol.assumptions0.items())
    # The prover's own variables have primes.
    is_plain = facts in ([], [("commutative", True)]) and "'" not in name
    return Variable(
        name,
        bounds=tuple((op, ZERO) for op in signs),
        integer=bool(symbol.is_integer),
        signature="" if is_plain else str(facts),
    )


def variable_for(symbol: Any, variable: Variable, **changes: Any) -> Term:
    variable = replace(variable, **changes)
    _symbols[variable] = symbol
    return Term("var", (), variable)


def symbol_for(leaf: Term) -> Any:
    """What SymPy knows a variable as, unless it was declared in a derivation."""
    plain = sympy.Symbol(leaf.name) if leaf.data == Variable(leaf.name) else None
    return _symbols.get(leaf.data, plain)
