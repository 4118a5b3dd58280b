"""State a formula once; get a verdict, its LaTeX, and a fast function whose numbers are right.

The names below are the public interface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "symbolic.errors": "ActuproofError DomainError",
    "symbolic.language": (
        "Derivation Source Lines Curve Bars Eq steps maximises integer exp log sqrt Abs Max Min "
        "Phi phi Phi_inv ind Piecewise Sum Integral root diff limit recursion E Var "
        "Normal LogNormal Bernoulli ChiSquared AnyLaw"
    ),
    "loading": "load",
    "symbolic.checking": "check",
    "verification": "verify",
    "symbolic.typeset": "latex",
    "numeric.compiler": "compile",
    "numeric.validation": "validate",
    "documents": "report plot export worked",
    "solvency": "scr capital_freed",
    "experience": "buhlmann buhlmann_straub james_stein sequential_update",
    "premiums": "premium value_at_risk tail_mean",
    "annuities": "scenarios guarantees",
    "health": "product_risk",
    "panels": "panel",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'actuproof' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"actuproof.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
