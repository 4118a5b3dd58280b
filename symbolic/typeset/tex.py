"""Plain text as TeX that pdfLaTeX accepts, whatever characters it holds."""

import re
import unicodedata
from itertools import pairwise

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_SMALL += " upsilon phi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", f"{_SMALL} {_CAPITAL}".split(), strict=True))

_SIGNS = {
    **{letter: f"\\{name}" for letter, name in GREEK.items()},
    **{digit: f"{{}}^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{digit: f"{{}}_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "∞": r"\infty",
    "→": r"\to",
    "∂": r"\partial",
    "√": r"\surd",
    "∈": r"\in",
    "′": "'",
    "″": "''",
    "∑": r"\Sigma",
    "µ": r"\mu",
    "ϕ": r"\phi",
    "½": "1/2",
    "°": r"{}^\circ",
    "∫": r"\int",
}
_TEXT = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_KEPT = "ßæÆøØœŒłŁ“”‘’–—…§£€"
# Grave, acute, circumflex, tilde, diaeresis, ring and caron: those that every font encoding has.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c"
_JOINT = re.compile(r"(?<=[_/*])(?=..)|(?<=[.,])(?=[A-Za-z].)")
_SPELLED = re.compile(r"\[U\+([0-9A-F]{4,5})\]")


def _character(character: str) -> str:
    if not character.isprintable():
        return " "
    if character.isascii() or character in _KEPT:
        return _TEXT.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if character < "\u0180" and base.isascii() and marks and marks[0] in _ACCENTS:
        return character
    return f"[U+{ord(character):04X}]"


def in_math(text: str) -> str:
    """`text` as words within a formula. What pdfLaTeX has no glyph for becomes its code point."""
    return "".join(map(_character, text))


def respelled(markup: str) -> str:
    """Undo the code points of `in_math` for a medium that has every glyph."""

    def character(found: re.Match[str]) -> str:
        original = chr(int(found[1], 16))
        return original if _character(original) == found[0] else found[0]

    return _SPELLED.sub(character, markup)


def escape(text: str, room: float = 20.0) -> str:
    """`text` for a line of `room` ems, with leave to break inside a word that needs it."""
    words = unicodedata.normalize("NFC", text).split(" ")
    pieces = (_JOINT.split(word) if len(word) > 8 else [word] for word in words)
    return " ".join(r"\allowbreak{}".join(_piece(p, room) for p in word) for word in pieces)


def _piece(piece: str, room: float) -> str:
    spelt = []
    for character, following in pairwise(f"{piece} "):
        tex = f"${_SIGNS[character]}$" if character in _SIGNS else _character(character)
        ligature = character in "-,`'!?<>" and following in "-,`'"
        spelt.append(tex + "{}" * ligature)
    size = sum(
        5.0 if "[U+" in tex else 0.53 + 0.25 * tex.isupper() + 0.3 * (tex in "MWmw")
        for tex in spelt
    )
    # A command before it could take a leading [ or * for its own.
    return "{}" * piece.startswith(("[", "*")) + (r"\penalty9000{}" * (size > room)).join(spelt)


def label(name: str) -> str:
    """A key for \\label or an HTML id. Different names get different keys."""
    return re.sub(r"[^A-Za-z0-9_.]", lambda found: f"-{ord(found[0]):x}-", name)
