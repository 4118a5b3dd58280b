"""SymPy's relations, but 1/x > 0 or 1/x <= 0 does not pass for true: at 0 it has no value."""

from typing import Any

import sympy
from sympy.logic.boolalg import BooleanAtom

from actuproof.symbolic.errors import ActuproofError

from .callers import sympy_is_asking


def _connective(join: Any) -> Any:
    def connect(self: Any, other: Any) -> Any:
        joined = join(self, other)
        lost = isinstance(joined, BooleanAtom) and isinstance(other, sympy.Rel)
        if lost and not sympy_is_asking():
            raise ActuproofError(
                f"SymPy would join {self} and {other} to {joined}, even where they have no "
                "value. Write the statement as text."
            )
        return joined

    return connect


class _Relation:
    """To SymPy it equals the plain relation, and is rebuilt as one."""

    args: tuple[Any, ...]
    __and__, __or__ = _connective(sympy.And), _connective(sympy.Or)
    __rshift__, __xor__ = _connective(sympy.Implies), _connective(sympy.Xor)
    __lshift__ = _connective(lambda then, given: sympy.Implies(given, then))
    __hash__ = sympy.Basic.__hash__

    @property
    def func(self) -> Any:
        return type(self).__bases__[1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Rel) and (self.func, self.args) == (other.func, other.args)

    def __invert__(self) -> Any:
        return relation(self.func(*self.args, evaluate=False).negated.func, *self.args)

    def __reduce_ex__(self, _protocol: Any) -> tuple[Any, ...]:
        return relation, (self.func, *self.args)


_KINDS = {
    kind: type(kind.__name__, (_Relation, kind), {})
    for kind in (sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Eq, sympy.Ne)
}


def relation(kind: Any, left: Any, right: Any) -> Any:
    return _KINDS[kind](left, right, evaluate=False)
