"""What calamine does not tell of a workbook: its size, its errors, and ids shown as 00123."""

import posixpath
import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from actuproof.symbolic.errors import ActuproofError

from .limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, check_width

_CELL = rb"<(?:\w+:)?c\s"
_REFERENCE = re.compile(_CELL + rb"""[^<>]*?(?<!\w)r=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")


def check_package(path: Path, name: str) -> None:
    with ZipFile(path) as package:
        size = sum(member.file_size for member in package.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise ActuproofError(
                f"{name} unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV, which has no limit."
            )
        # A member that is larger than it claims fails its checksum.
        if "xl/workbook.xml" not in package.namelist() or package.testzip():
            raise ActuproofError(
                f"{name} is no xlsx workbook, or is damaged. Save it as xlsx or CSV."
            )


def survey(path: Path, name: str, sheet: str) -> dict[tuple[int, int], str]:
    """Check the sheet's extent, and give by row and column the text of the cells calamine misreads.

    It would take an error, or a formula that was never calculated, for an empty cell.
    """
    found, height, width = {}, 0, 0
    with ZipFile(path) as package:
        padding = _zero_padding(package)
        styles = rb"""\ss=["'](%b)["']""" % b"|".join(padding) if padding else rb"(?!)"
        for piece in _pieces(package, _member(package, sheet)):
            references = _REFERENCE.findall(piece)
            height = max([height, *(int(row[:12]) for row in {row for _, row in references})])
            width = max([width, *map(_column_number, {letters for letters, _ in references})])
            check_width(f"{name}, sheet {sheet!r},", width)
            if height * width > MAX_SHEET_CELLS:
                raise ActuproofError(
                    f"{name}, sheet {sheet!r}, spans {height:,} rows and {width:,} columns, and "
                    f"the limit is {MAX_SHEET_CELLS:,} cells. Clear stray cells, or save it as CSV."
                )
            if _FORMULA.search(piece) or re.search(rb"""t=["']e["']""", piece) or padding:
                for cell in _REFERENCE.finditer(piece):
                    content = piece[cell.end() : piece.find(b"c>", cell.end())]
                    style = re.search(styles, cell[0])
                    if text := _shown(cell[0], content, padding[style[1]] if style else 0):
                        found[max(int(cell[2]), 1) - 1, _column_number(cell[1]) - 1] = text
    return found


def _shown(tag: bytes, content: bytes, digits: int) -> str | None:
    kind = typed[1] if (typed := re.search(rb"""\st=["'](\w+)""", tag)) else b"n"
    value = (
        unescape(stored[1].decode(errors="replace")) if (stored := _VALUE.search(content)) else ""
    )
    if kind == b"e":
        return value or "#ERROR"
    if kind == b"n" and not value and _FORMULA.search(content):
        return "#NOT CALCULATED"
    return value.zfill(digits) if kind == b"n" and digits and value.isdigit() else None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1]))


def _member(package: ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    attributes = {element.get("name"): element.attrib for element in sheets}[sheet]
    link = {key.rpartition("}")[2]: value for key, value in attributes.items()}["id"]
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    target = {element.get("Id"): element.get("Target", "") for element in links}[link]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _zero_padding(package: ZipFile) -> dict[bytes, int]:
    """The number of digits for each style whose format is only zeros."""
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = ElementTree.fromstring(package.read("xl/styles.xml"))
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % i: len(code) for i, code in enumerate(used) if re.fullmatch("0{2,30}", code)}


def _pieces(package: ZipFile, member: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end with a row."""
    with package.open(member) as file:
        rest = b""
        while block := file.read(max(2**22, len(rest))):
            piece, end, rest = (rest + block).rpartition(b"row>")
            yield piece + end
        yield rest
