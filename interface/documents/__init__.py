"""What a derivation is handed over as: reports, figures, worked examples and exported code."""

from .exporting import export
from .plotting import plot
from .working import worked

__all__ = ["export", "plot", "worked"]
