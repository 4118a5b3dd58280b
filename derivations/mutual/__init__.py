"""What a stock insurer and a mutual should charge, from the options on their assets."""

from . import claims, figures, tables
from .model import d

__all__ = ["claims", "d", "figures", "tables"]
