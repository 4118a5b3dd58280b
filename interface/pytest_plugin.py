"""Turn each claim of a derivation file into a test."""
