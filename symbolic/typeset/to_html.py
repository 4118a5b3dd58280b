"""Write blocks as HTML. Formulas are MathML, which a browser sets with no script or network."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

from .blocks import Block, Comparison, Display, Heading, Line, Marked, Paragraph, Picture, Table
from .box import ROOMY_BREAK, Box, lines
from .notation import mathml
from .tex import label, respelled

_ROOM = 44.0
_INLINE_ROOM = 14.0
_TAGS = {"code": "code", "strong": "strong", "quiet": "span", "good": "b", "bad": "b"}


def fragment(title: str, blocks: Iterable[Block]) -> str:
    """An element that carries its own styles, for a notebook's cell or a page's body."""
    styles = files(__package__).joinpath("document.css").read_text(encoding="utf-8")
    body = "\n".join(map(_block, blocks))
    # The classes keep a notebook from reading dollars in the text as mathematics.
    classes = "actuproof tex2jax_ignore mathjax_ignore"
    head = f"<style>{styles}</style>\n<h1>{escape(title)}</h1>"
    return f'<div class="{classes}">\n{head}\n{body}\n</div>'


def anchor(heading: Heading) -> str:
    return label(heading.text.lower().replace(" ", "_"))


def _math(tex: str, *, display: bool) -> str:
    tex = tex.replace(ROOMY_BREAK, r" \\ ")  # the converter would print the length
    # Chromium sets a true accent so low that the bar of a capital vanishes into the letter.
    return respelled(mathml(tex, display=display)).replace('r accent="true"', 'r accent="false"')


def _inline(item: str | Marked | Box) -> str:
    if isinstance(item, Box):
        return " ".join(_math(tex, display=False) for tex in lines(item, _INLINE_ROOM, indent=""))
    if isinstance(item, Marked):
        tag = _TAGS[item.role]
        return f'<{tag} class="{item.role}">{escape(item.text)}</{tag}>'
    return escape(item)


def _line(line: Line) -> str:
    return "".join(map(_inline, line))


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f'<h2 id="{anchor(block)}">{escape(text)}</h2>'
        case Paragraph(line):
            return f"<p>{_line(line)}</p>"
        case Display():
            return _display(block)
        case Comparison(caption, sides):
            pair = "".join(map(_display, sides))
            return f'<div class="entry"><p>{_line(caption)}</p><div class="pair">{pair}</div></div>'
        case Table():
            return _table(block)
        case Picture(location, caption, description):
            image = f'<img src="{escape(location)}" alt="{escape(description)}">'
            return f"<figure>{image}<figcaption>{_line(caption)}</figcaption></figure>"


def _display(display: Display) -> str:
    anchor = f' id="{label(display.label)}"' if display.label else ""
    formula = _math(display.statement.math(_ROOM), display=True)
    parts = [f"<p>{_line(display.caption)}</p>", f'<div class="formula">{formula}</div>']
    parts += [f'<p class="remark">{_line(remark)}</p>' for remark in display.remarks]
    if display.steps:
        steps = "".join(f"<li>{escape(step)}</li>" for step in display.steps)
        parts += [f"<details><summary>Steps of the proof</summary><ol>{steps}</ol></details>"]
    return f'<div class="entry"{anchor}>{"".join(parts)}</div>'


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[Line]) -> str:
        written = (
            f'<{tag} class="{"number" if column.numeric else "words"}">{_line(cell)}</{tag}>'
            for cell, column in zip(cells, table.columns, strict=True)
        )
        return f"<tr>{''.join(written)}</tr>\n"

    head = row("th", ([column.title] for column in table.columns))
    body = "".join(row("td", cells) for cells in table.rows)
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
