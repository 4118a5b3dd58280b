"""Write blocks as the body of a LaTeX document."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .blocks import (
    Block,
    Comparison,
    Display,
    Heading,
    Line,
    Marked,
    Paragraph,
    Picture,
    Table,
    Working,
)
from .box import Box, lines
from .measure import width
from .statement import ARTICLE_WIDTH, Statement
from .steps import is_beside
from .tex import escape, label

_NUMBER_ROOM, _WIDEST_PAGE, _PADDING = 3.5, 80.0, 1.2  # in ems
_DIGIT, _LETTER, _INDENT, _DEEPEST = 0.55, 0.45, 1.3, 8
_SMALL = 0.93  # the width of a table's type, against the text's
_ROWS_A_TABULAR, _ROWS_KEPT_TOGETHER = 12, 10
_MARKS = {"code": "texttt", "strong": "textbf", "quiet": "textnormal", "good": "good", "bad": "bad"}


def equation(statement: Statement, name: str = "", room: float = ARTICLE_WIDTH) -> str:
    """An align, with one number and a label if it has a name."""
    rows = statement.rows(room)
    if not name:
        return "\\begin{align*}\n  " + " \\\\\n  ".join(rows) + "\n\\end{align*}"
    # LaTeX keeps an align on one page unless it is told otherwise.
    may_turn = r" \displaybreak[0]" * (len(rows) > _ROWS_KEPT_TOGETHER)
    body = f" \\notag{may_turn} \\\\\n  ".join(rows)
    return f"\\begin{{align}}\n  {body}\n  \\label{{eq:{label(name)}}}\n\\end{{align}}"


def _shares(table: Table, page: float) -> list[float]:
    """A column too narrow for a number or a symbol takes room from the widest column."""
    total = sum(column.share for column in table.columns)
    rooms = [0.99 * page * column.share / total for column in table.columns]
    for at, cells in enumerate(zip(*table.rows, strict=True)):
        boxes = (item for cell in cells for item in cell if isinstance(item, Box))
        needed = max((width(tex) for box in boxes for tex in lines(box, 0, indent="")), default=0)
        if table.columns[at].numeric:
            # A figure stays on one line, but words that stand for one may wrap.
            texts = (item for cell in cells for item in cell if isinstance(item, str))
            digits = (len(part) for text in texts for part in re.split("(?<=[a-z]) ", text))
            needed = _DIGIT * max(digits, default=0)
        widest = rooms.index(max(rooms))
        moved = min(max(_SMALL * needed + _PADDING - rooms[at], 0), rooms[widest] / 2)
        rooms[at] += moved
        rooms[widest] -= moved
    return [room / page for room in rooms]


@dataclass(frozen=True)
class LatexWriter:
    """Without `report`, it needs only amsmath, so that it pastes into any paper."""

    room: float = ARTICLE_WIDTH
    report: bool = False  # the report's preamble is loaded

    def write(self, blocks: Sequence[Block]) -> str:
        """The steps of proofs go to an appendix, where they do not hide the statements."""
        sides = (side for b in blocks for side in (b.sides if isinstance(b, Comparison) else [b]))
        proofs = [self._proof(side) for side in sides if isinstance(side, Display) and side.steps]
        appendix = [r"\appendix", self._block(Heading("Proofs")), *proofs]
        return "\n\n".join([*map(self._block, blocks), *(appendix if proofs else ())]) + "\n"

    def _proof(self, display: Display) -> str:
        title = rf"\proofof{{eq:{label(display.label)}}}{{{escape(display.label)}}}"
        steps = (line for step in display.steps for line in self._working(step, 1))
        return "\n".join([title, r"\begin{working}", *steps, r"\end{working}"])

    def _working(self, step: Working, depth: int) -> Iterator[str]:
        def said(line: Line) -> str:
            return rf"\said{{{min(depth, _DEEPEST)}}}{{{self._line(line)}}}"

        if step.heading:
            yield said(step.heading) + r"\nopagebreak"
            depth += 1
        if step.first:
            yield self._chain(step.first, step.rows, min(depth, _DEEPEST))
        if step.remark:
            yield said(step.remark)
        if step.first and step.parts and not step.parts[0].heading:
            yield said(["In detail:"]) + r"\nopagebreak"
        for part in step.parts:
            yield from self._working(part, depth + bool(step.first or step.remark))

    def _chain(self, first: Box, rows: Sequence[tuple[str, Box, Line]], depth: int) -> str:
        """Each reason stands at the right margin: on its side's last line if it fits, or below."""
        whole = room = (self.room + _NUMBER_ROOM) / _SMALL - _INDENT * depth - 1

        def broken(box: Box, room: float) -> list[str]:
            return [
                rf"\shrunk{{{tex}}}" if width(tex) > room + 1 else tex for tex in lines(box, room)
            ]

        if beside := bool(rows) and is_beside(first, [box for _, box, _ in rows], room):
            cells, room = [], room - width(first.tex)
        else:
            cells, room = [f"&{tex}" for tex in broken(first, room)], room - 1
            cells[-1] += r" \nobreak" * bool(rows)
        for sign, box, reason in rows:
            own = broken(box.between(f"{sign} "), room)
            cells += [("&" if beside else r"&\quad ") + tex for tex in own]
            needed = sum(
                width(item.tex) if isinstance(item, Box) else _LETTER * len(str(item))
                for item in reason
            )
            if reason and width(own[-1]) + needed + 2 <= room:
                cells[-1] += rf" \why{{{self._line(reason)}}}"
            elif reason:
                cells[-1] += r" \nobreak"
                text = self._line(reason)
                cells.append(
                    rf"& \why{{{text}}}"
                    if needed + 2 < room
                    else rf"& \atlength{{{min(room, whole) - 3:.0f}em}}{{{text}}}"
                )
        cells[0] = f"{first.tex} " * beside + cells[0]
        body = " \\\\\n  ".join(cells).replace(r" \nobreak \\", r" \\*")
        return f"\\level{{{depth}}}\\begin{{align*}}\n  {body}\n\\end{{align*}}"

    def _block(self, block: Block) -> str:
        match block:
            case Heading(text):
                return rf"\{'section' if self.report else 'subsection*'}{{{escape(text)}}}"
            case Paragraph(line):
                return self._paragraph(line)
            case Display():
                return self._display(block)
            case Comparison(caption, sides):
                displays = "\n\n".join(map(self._display, sides))
                return f"{self._paragraph(caption)}\n\\nopagebreak\n\n{displays}"
            case Table():
                return self._table(block)
            case Picture(location, caption):
                return rf"\drawing{{{location}}}{{{self._line(caption)}}}"

    def _line(self, line: Line, room: float = 20.0) -> str:
        def inline(item: str | Marked | Box) -> str:
            if isinstance(item, Box):
                return " ".join(f"${tex}$" for tex in lines(item, room, indent=""))
            if isinstance(item, Marked):
                short = item.role == "quiet" and len(item.text) < 14  # such as (eq. 7)
                return rf"\{'mbox' if short else _MARKS[item.role]}{{{escape(item.text, room)}}}"
            return escape(item, room)

        return "".join(map(inline, line))

    def _paragraph(self, line: Line, ending: str = "") -> str:
        if self.report:
            return self._line(line) + ending
        return rf"{{\raggedright\noindent {self._line(line)}{ending}\par}}"

    def _display(self, display: Display) -> str:
        shown = equation(display.statement, display.label, self.room)
        if not self.report:
            return self._paragraph(display.caption, f"\n{shown}\n")
        whole = display.statement.math(self.room)
        if width(whole) > self.room + _NUMBER_ROOM:  # such as a long exponent, which has no joints
            shown = equation(Statement(Box(rf"\shrunk{{{whole}}}")), display.label, float("inf"))
        parts = [self._line(display.caption), shown]
        parts += [rf"\remark{{{self._line(remark)}}}" for remark in display.remarks]
        return "\n".join([*parts, r"\par\penalty0"])

    def _table(self, table: Table) -> str:
        shares = _shares(table, page := min(self.room, _WIDEST_PAGE) + _NUMBER_ROOM)
        widths = "".join(rf"p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}" for share in shares)

        def row(cells: Iterable[Line]) -> str:
            written = (
                rf"\ragged{'left' if column.numeric else 'right'} "
                + self._line(cell, (share * page - _PADDING) / _SMALL)
                for cell, column, share in zip(cells, table.columns, shares, strict=True)
            )
            return " & ".join(written) + r" \tabularnewline"

        head = row([Marked(column.title, "strong")] for column in table.columns)
        rows = [row(cells) for cells in table.rows]
        if self.report:
            opening = rf"{{\small\begin{{longtable}}{{{widths}}}"
            top = rf"\toprule {head} \midrule \endhead \bottomrule \endfoot"
            return "\n".join([opening, top, *rows, r"\end{longtable}}"])
        # A tabular cannot run over a page's end, so a long table is several, set close.
        rows = [rf"\hline {head} \hline", *rows[:-1], rf"{rows[-1]} \hline"]
        opening = rf"{{\small\noindent\begin{{tabular}}{{{widths}}}"
        return "\n".join(
            "\n".join([opening, *rows[start : start + _ROWS_A_TABULAR], r"\end{tabular}\par}"])
            for start in range(0, len(rows), _ROWS_A_TABULAR)
        )
