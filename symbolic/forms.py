"""Make sure that the forms numbers are computed from equal their definitions."""

from .term import Term


def confirm_forms(*terms: Term) -> None:
    """Raise if a closed or stable form behind `terms` is refuted, and warn if one is unproved."""
