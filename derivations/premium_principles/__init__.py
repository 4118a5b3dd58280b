"""Four ways to put a price on a loss, and two measures of its tail."""

from . import figures, properties, tails
from .model import d

__all__ = ["d", "figures", "properties", "tails"]
