"""Typeset terms, claims and derivations as LaTeX."""
