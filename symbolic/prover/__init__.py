"""Settle claims: proved, refuted, tested or unknown."""
