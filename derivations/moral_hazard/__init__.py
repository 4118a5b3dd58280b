"""Insurance when the insurer cannot see how much care the insured takes."""

from . import exponential, figures, general, rating
from .model import d

__all__ = ["d", "exponential", "figures", "general", "rating"]
