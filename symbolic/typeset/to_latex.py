"""Write blocks as the body of a LaTeX document."""

from collections.abc import Iterable
from dataclasses import dataclass

from .blocks import Block, Comparison, Display, Heading, Line, Marked, Paragraph, Picture, Table
from .box import Box, lines
from .measure import width
from .statement import ARTICLE_WIDTH, Statement
from .tex import escape, label

_NUMBER_ROOM = 3.5
_ROWS_A_TABULAR = 12
_MARKS = {"code": "texttt", "strong": "textbf", "quiet": "textnormal", "good": "good", "bad": "bad"}


def equation(statement: Statement, name: str = "", room: float = ARTICLE_WIDTH) -> str:
    """An align, with one number and a label if it has a name."""
    rows = statement.rows(room)
    if not name:
        return "\\begin{align*}\n  " + " \\\\\n  ".join(rows) + "\n\\end{align*}"
    body = " \\notag \\\\\n  ".join(rows)
    return f"\\begin{{align}}\n  {body}\n  \\label{{eq:{label(name)}}}\n\\end{{align}}"


@dataclass(frozen=True)
class LatexWriter:
    """Without `report`, it needs only amsmath, so that it pastes into any paper."""

    room: float = ARTICLE_WIDTH
    report: bool = False  # the report's preamble is loaded

    def write(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(map(self._block, blocks)) + "\n"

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

    def _line(self, line: Line, room: float | None = None) -> str:
        def inline(item: str | Marked | Box) -> str:
            if isinstance(item, Box):
                return " ".join(f"${tex}$" for tex in lines(item, room or self.room, indent=""))
            if isinstance(item, Marked):
                return rf"\{_MARKS[item.role]}{{{escape(item.text)}}}"
            return escape(item)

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
        if display.steps:
            steps = (rf"\item {escape(step)}" for step in display.steps)
            parts += [r"\begin{steps}", *steps, r"\end{steps}"]
        return "\n".join(parts)

    def _table(self, table: Table) -> str:
        total = sum(column.share for column in table.columns)
        shares = [0.99 * column.share / total for column in table.columns]
        widths = "".join(rf"p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}" for share in shares)

        def row(cells: Iterable[Line]) -> str:
            written = (
                rf"\ragged{'left' if column.numeric else 'right'} "
                + self._line(cell, share * (self.room + _NUMBER_ROOM) - 1.2)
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
