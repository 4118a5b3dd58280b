"""Non-life premium and reserve risk in the standard formula of Solvency II."""

from . import claims
from .model import d

__all__ = ["claims", "d"]
