"""Figures 1 to 7."""
