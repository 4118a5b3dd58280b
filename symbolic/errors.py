"""The errors a user can cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class ActuproofError(Exception):
    """Bad input. The message names the cause and the cure."""


class DomainError(ActuproofError, ValueError):
    """A value lies outside the domain declared for its parameter."""


class UnknownNameError(ActuproofError, KeyError):
    """A name that the model, table or function does not have."""

    def __str__(self) -> str:
        return str(self.args[0])


def unknown_name(kind: str, name: str, known: Iterable[str]) -> UnknownNameError:
    """The error for a misspelt `name`, offering the nearest of `known`."""
    names = list(known)
    by_lower_case = {candidate.lower(): candidate for candidate in reversed(names)}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.5)
    if nearest:
        cure = f"Did you mean {by_lower_case[nearest[0]]!r}?"
    elif names:
        cure = f"Choose from: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}."
    else:
        cure = "There are none."
    return UnknownNameError(f"Unknown {kind} {name!r}. {cure}")
