"""SymPy's suggestions. They can be wrong, so each is confirmed by the rule that asks for it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from ...calculus import derivative
from ...errors import ActuproofError
from ...substitution import rewrite
from ...term import Term, apply
from ..conditions import OPERATORS
from ..context import Context
from ..work import GiveUp


def _suggested(method: Any, body: Term, variable: Term, context: Context) -> Iterator[Term]:
    import sympy

    from ...from_sympy import to_term
    from ...to_sympy import Phi, to_sympy

    context.work.spend(100)
    symbols = {}
    for number, leaf in enumerate(dict.fromkeys((variable, *body.free))):
        sign = {"positive": True} if context.implies(apply("gt", leaf, 0)) else {"real": True}
        symbols[leaf] = sympy.Symbol(f"s{number}", **sign)
    # Whatever SymPy raises, it only means that there is no suggestion.
    with suppress(Exception):
        expression = to_sympy(body, symbols).replace(Phi, lambda x: Phi(x).rewrite(sympy.erf))
        result = method(expression, symbols[variable])
        yield to_term(result, {symbol.name: leaf for leaf, symbol in symbols.items()})


def antiderivatives(body: Term, variable: Term, context: Context) -> Iterator[Term]:
    # On these SymPy searches long, and seldom finds anything.
    moving = [node for node in body.walk() if variable in node.free]
    if (
        body.uses(*OPERATORS, "call")
        or len(moving) > 14
        or (body.uses("phi") and body.uses("exp", "log", "sqrt", "div"))
    ):
        return

    def real_logarithm(node: Term) -> Term:
        return apply("log", apply("abs", node.args[0])) if node.op == "log" else node

    def integrate(expression: Any, symbol: Any) -> Any:
        import sympy
        from sympy.integrals.manualintegrate import manualintegrate

        if not (by_hand := manualintegrate(sympy.powsimp(expression), symbol)).has(sympy.Integral):
            return by_hand.replace(sympy.Piecewise, _generic_branch)
        found = sympy.integrate(sympy.powsimp(expression), symbol, conds="none", meijerg=False)
        return found.replace(sympy.Piecewise, _generic_branch)

    for found in chain(
        _substituted(body, variable, context), _suggested(integrate, body, variable, context)
    ):
        if not found.uses("integral"):
            yield from dict.fromkeys((found, rewrite(found, real_logarithm)))


def _substituted(body: Term, variable: Term, context: Context) -> Iterator[Term]:
    """Where the integrand is a constant times the slope of u*body, for some part u of it."""
    algebra = context.algebra
    parts = (
        n for n in body.walk() if n.free and (n == variable or n.op == "add") and variable in n.free
    )
    exponentials = (n for n in body.walk() if n.op == "exp" and variable in n.free)
    for guess in (*(part * body for part in parts), *exponentials):
        with suppress(GiveUp, ActuproofError):
            factor = algebra.normal(derivative(guess, variable) / body)
            if factor and not algebra.depends(factor, [variable]):
                yield guess / algebra.term(factor)


def _generic_branch(*pairs: Any) -> Any:
    return next(value for value, condition in pairs if not condition.is_Equality)


def antidifferences(body: Term, index: Term, context: Context) -> Iterator[Term]:
    if len(body.free) <= 3 and not body.uses(*OPERATORS, "call"):
        from sympy.concrete.gosper import gosper_sum

        yield from _suggested(gosper_sum, body, index, context)
