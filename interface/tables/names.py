"""Match the names that a command wants with the headers and values that people type."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from actuproof.symbolic.errors import ActuproofError

from .cells import SPACES

_TOTAL = re.compile(
    r"((grand |sub)?totals?|totale|totaal|total général|sum|summe|somme|gesamt(summe|ergebnis)?"
    r"|insgesamt) ?:?"
)
_SUBTOTAL = re.compile(rf"^{_TOTAL.pattern}( |$)| ({_TOTAL.pattern}|ergebnis)$|^all( regions)?$")


def tidy(text: str) -> str:
    """Without stray spaces, and with accents in one form."""
    return " ".join(unicodedata.normalize("NFC", text).strip(SPACES).split())


def caseless(text: str) -> str:
    return tidy(text).casefold()


def loose(text: str) -> str:
    """One key for "Account Value", "account-value" and "account_value"."""
    return re.sub(r"[ _]|(?<=[^\W\d])-(?=[^\W\d])", "", caseless(text))


def find(name: str, headers: Sequence[str], others: Collection[str], source: str) -> int | None:
    """The position of the header that means `name`, unless it is nearer to one of `others`."""
    free = list(range(len(headers)))
    for key in (str, tidy, caseless, loose):
        found = [position for position in free if key(headers[position]) == key(name)]
        rivals = {key(other): other for other in others if other != name}
        if len(found) > 1:
            raise ActuproofError(
                f"{source} has {len(found)} columns that could be {name!r}: "
                f"{', '.join(repr(headers[position]) for position in found)}. Rename all but one."
            )
        if found and key(name) in rivals:
            header = headers[found[0]]
            raise ActuproofError(
                f"In {source}, the column {header!r} could be {name!r} or {rivals[key(name)]!r}. "
                f"Say which with --column NAME={header}."
            )
        if found:
            return found[0]
        free = [position for position in free if key(headers[position]) not in rivals]
    return None


def shown(value: str) -> str:
    """A cell as an error message quotes it."""
    return repr(value if len(value) <= 60 else value[:57] + "...")


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(caseless(label)))


def may_be_subtotal(label: str) -> bool:
    """Also "Total Motor", and "North Total" or "Nord Ergebnis" as Excel's subtotals are named."""
    return bool(_SUBTOTAL.search(caseless(label)))
