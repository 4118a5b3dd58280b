"""The risk of the living benefits that variable annuities guarantee."""

from . import claims, table
from .model import d

__all__ = ["claims", "d", "table"]
