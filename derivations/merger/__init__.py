"""Whether two non-life insurers gain by merging under Solvency II."""

from . import claims, figures, tables
from .model import d

__all__ = ["claims", "d", "figures", "tables"]
