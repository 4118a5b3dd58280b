"""Sums, integrals and limits, and whether they converge."""
