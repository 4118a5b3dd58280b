"""A typeset formula that knows how tightly it binds and where it may be broken."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

from ..errors import ActuproofError
from .measure import width

MAX_CHARACTERS = 200_000
ROOMY_BREAK = r" \\[1ex] "
_TALL = re.compile(r"\\(frac|sum|int|lim|left|begin|operatorname\*)(?![a-z])")


class Level(IntEnum):
    """From loosest to tightest. An operand looser than its place allows gets brackets."""

    CLAUSE = 0
    OR = 1
    AND = 2
    RELATION = 3
    SUM = 4
    SIGNED = 5
    OPERATOR = 6  # a sum or limit, which reaches over every factor to its right
    QUOTIENT = 7  # a/b
    PRODUCT = 8
    POWER = 9  # and whatever else cannot take an exponent
    ATOM = 10


@dataclass(frozen=True)
class Part:
    """A place to break: `glue` precedes the box within a line, and `lead` at the start of one."""

    glue: str
    lead: str
    box: Box


@dataclass(frozen=True)
class Box:
    """Where `tex` is too wide, the same formula is `opening`, the `parts`, and `closing`."""

    tex: str
    level: Level = Level.ATOM
    parts: tuple[Part, ...] = ()
    opening: str = ""
    closing: str = ""
    cases: tuple[tuple[Box, Box], ...] = ()  # value and condition

    def __post_init__(self) -> None:
        if len(self.tex) > MAX_CHARACTERS:
            raise ActuproofError(
                f"The formula's LaTeX passes the limit of {MAX_CHARACTERS:,} characters. "
                "Name some of its parts with d.define(...)."
            )

    @property
    def tall(self) -> bool:
        return bool(_TALL.search(self.tex))

    def within(self, level: Level) -> Box:
        return self if self.level >= level else bracket(self)

    def between(self, before: str, after: str = "", level: Level | None = None) -> Box:
        own = self.level if level is None else level
        return Box(before + self.tex + after, own, (Part("", "", self),), before, after)

    def breaking_as(self, other: Box) -> Box:
        """This box, with another spelling of its formula for a line that is too short."""
        return replace(self, parts=(Part("", "", other),), opening="", closing="")


def bracket(box: Box, left: str = "(", right: str = ")") -> Box:
    """\\left and \\right cannot span lines, so a broken bracket has a fixed size."""
    gap, size = " " * left[-1].isalpha(), r"\bigg" if box.tall else r"\big"
    opening, closing = (rf"\left{left}", rf"\right{right}") if box.tall else (left, right)
    tex = f"{opening}{gap}{box.tex}{gap}{closing}"
    return Box(tex, Level.ATOM, (Part("", "", box),), f"{size}l{left}{gap}", f"{size}r{right}")


def chain(first: Box, rest: Iterable[Part], level: Level) -> Box:
    parts = (Part("", "", first), *rest)
    return Box("".join(part.glue + part.box.tex for part in parts), level, parts)


def after(sign: str, box: Box) -> Part:
    """An operand, whose sign goes with it to the next line."""
    return Part(f" {sign} ", f"{{}}{sign} ", box)


def listed(boxes: Iterable[Box], space: str = " ") -> Box:
    *earlier, last = boxes
    first, *rest = (*(box.between("", ",") for box in earlier), last)
    return chain(first, (Part(space, "", box) for box in rest), Level.CLAUSE)


def cases(rows: tuple[tuple[Box, Box], ...], room: float = float("inf")) -> Box:
    """Values and their conditions, side by side if there is room, or else one under the other."""

    def cell(tex: str) -> str:
        return rf"\displaystyle {tex}" if _TALL.search(tex) else tex

    def stack(entries: Iterable[str]) -> str:
        body = ROOMY_BREAK.join(entries) if any(v.tall for v, _ in rows) else r" \\ ".join(entries)
        return rf"\begin{{cases}} {body} \end{{cases}}"

    tex = stack(f"{cell(value.tex)} & {condition.tex}" for value, condition in rows)
    if width(tex) > room:
        clauses = (chain(v, [Part(r" \quad ", r"\quad ", c)], Level.CLAUSE) for v, c in rows)
        tex = stack(cell(line) for clause in clauses for line in lines(clause, room - 1.5))
    return Box(tex, Level.OPERATOR, cases=rows)


def lines(box: Box, room: float, indent: str = r"\quad ") -> list[str]:
    """The formula in lines of at most `room` ems, broken at its loosest joints."""
    done = [""]

    def place(box: Box, glue: str, lead: str, tail: str) -> None:
        here = done[-1] + glue
        blank = done[-1] in ("", indent)
        below = here if blank else indent + lead
        if box.cases:
            box = cases(box.cases, room - width(below + tail))
        if width(here) + width(box.tex + tail) <= room:
            done[-1] = here + box.tex + tail
        elif width(below) + width(box.tex + tail) <= room or not box.parts:
            done[len(done) - blank :] = [below + box.tex + tail]
        else:
            if width(done[-1]) > room / 2:  # too little is left to begin it here
                done.append(indent)
                glue = lead
            for position, part in enumerate(box.parts, 1):
                if position > 1:
                    glue, lead = part.glue, part.lead
                else:
                    glue, lead = glue + box.opening, lead + box.opening
                place(
                    part.box, glue, lead, box.closing + tail if position == len(box.parts) else ""
                )

    place(box, "", "", "")
    return done
