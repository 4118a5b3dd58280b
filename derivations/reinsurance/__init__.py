"""How much risk an insurer cedes to a reinsurer that learns about it from its losses."""

from . import claims, figures
from .model import d

__all__ = ["claims", "d", "figures"]
