"""Compile, bound the error, cross-check and export. Nothing here knows insurance."""
