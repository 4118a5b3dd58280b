"""SymPy's algorithms need the operators they were written for; only an author's are kept."""

import sys

_ARITHMETIC = ("sympy.core.numbers", "sympy.core.expr")


def sympy_is_asking(method: str = "") -> bool:
    """Whether SymPy, and not an author, used the operator that calls this.

    Rational(1, 2) * x reaches the `method` __rmul__ through SymPy's __mul__, whoever wrote it.
    """
    frame, relay = sys._getframe(2), method.replace("__r", "__", 1) if "__r" in method else None
    while frame.f_back and (
        (module := frame.f_globals.get("__name__")) == "sympy.core.decorators"
        or (module in _ARITHMETIC and frame.f_code.co_name == relay)
    ):
        frame = frame.f_back
    return str(frame.f_globals.get("__name__")).startswith("sympy.")


def cache_is_asking() -> bool:
    """Whether SymPy's cache is comparing its keys, and so came to the __eq__ that calls this."""
    frame = sys._getframe(2)
    while frame.f_back and frame.f_code.co_name == "__eq__":
        frame = frame.f_back
    return frame.f_globals.get("__name__") == "sympy.core.cache"
