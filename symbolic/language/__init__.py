"""Everything a derivation is written with. Users import the same names from `actuproof`."""

from typing import TYPE_CHECKING

from .derivation import Derivation as Derivation
from .figures import Bars as Bars
from .figures import Curve as Curve
from .figures import Lines as Lines
from .found_forms import derived as derived
from .functions import *
from .laws import *
from .records import Source as Source
from .valuation import Valuation as Valuation
from .vocabulary import *

# A star also brings what its module imported. Type checkers leave that out by themselves.
if not TYPE_CHECKING:
    _homes = {name: getattr(value, "__module__", "") for name, value in dict(globals()).items()}
    _INNER = (".callers", ".relations", ".slips", ".wrappers")
    __all__ = sorted(
        name
        for name, home in _homes.items()
        if name[0] != "_" and home.startswith(__name__) and not home.endswith(_INNER)
    )
