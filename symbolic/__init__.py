"""Declare, parse, prove and typeset. Nothing here knows insurance."""
