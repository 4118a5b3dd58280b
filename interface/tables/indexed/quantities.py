"""Which function of a life table a header names, in symbols or in words."""

import re
from collections.abc import Sequence
from statistics import median

from ..names import caseless
from .layout import Column

LIFE_FUNCTION = re.compile(r"[\d ,.]*([qpldemat]|mu)([_ (\[]?[xy]\b.*)?", re.IGNORECASE)
_SYMBOL = re.compile(r"(?<![a-z])([qpldem]|mu)[_(\[]?x(?![a-z])")
# The first that fits tells which functions the header could be.
_IN_WORDS = {
    r"(?<![\d.,])1 ?(-|−|–|minus) ?\(?q": "p",
    r"(?<![\d.,])1 ?(-|−|–|minus) ?\(?p": "q",
    r"\b(ln|log|log10|logit|exp) ?\(|\b(ln|log|logit) |improvement|\bcumul|complement": "",
    r"expectan|expectation|lebenserwartung|esp[eé]ran[cz]|levensverwachting|years lived": "e t l",
    r"survivors|surviving to|number (of )?(surviv|liv|alive)|überlebende|survivants": "l",
    r"surviv|überleb|survie|superviv|sopravviv|overlev": "p l",
    r"force of|hazard|intensit|μ": "mu",
    r"central (death |mortality )?rate": "m",
    r"^(\w+ )?(deaths|dying|died|tote|gestorbene|décès)$|number (of )?(deaths|dying)": "d",
    r"^(\w+ )?(exposures?|exposed( to risk)?|population|lives|living|alive|lebende)$": "l e",
    r"annuit": "a",
}
_A_RATE = re.compile(r"prob|rate|chance|\bper\b")


def function_of(column: Column) -> str | None:
    """q for qx, q(x) or 1000 qx."""
    found = (LIFE_FUNCTION.fullmatch(part) for part in reversed(column.parts) if part not in "Mm")
    return next((match[1].lower() for match in found if match), None)


def could_be(parts: tuple[str, ...]) -> list[str] | None:
    """The functions that fit a header, by its lowest row that tells. None if none tells."""
    for part in reversed(parts):
        if symbol := function_of(Column(0, (part,))):
            return [symbol]
        text = caseless(part[:300]).replace("_", " ")
        for words, functions in _IN_WORDS.items():
            is_count = functions in ("d", "l", "l e")
            if re.search(words, text) and not (is_count and _A_RATE.search(text)):
                return functions.split()
        if found := _SYMBOL.search(caseless(part)):
            return [found[1]]
        if re.search("mortality|death|dying|sterbe|décès", text):
            return ["q", "m", "mu", "d"]
    return None


def look_like_survival(values: Sequence[float]) -> bool:
    """Whether these, in order of age, are mostly over a half and end lower. Death rates rise."""
    return max(values) <= 1 and median(values) > max(0.5, values[-1])
