"""Write CSV in which numbers round-trip and no text is run by a spreadsheet."""

import codecs
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from actuproof.symbolic.errors import ActuproofError

from .cells import MIXED, Cells, as_text, is_numeric, joined_bytes, matches
from .dialect import Dialect
from .table import Table

_ROWS_AT_ONCE = 2**16
_THREADS = 2  # Arrow releases the interpreter, so digits are printed while the next rows are read
_RUNS = r"^([\t\r]|[\s\x{a0}]*[-+=@＝＋－＠])"
_SIGNED_NUMBER = r"^ *[-+]([0-9.,' \x{a0}\x{202f}’]*([eE][-+]?\d+|%)?) *$"


@contextmanager
def csv_writer(
    path: Path, dialect_of: Callable[[Table], Dialect]
) -> Iterator[Callable[[Table], None]]:
    pending: deque[Future[bytes]] = deque()
    dialect, encoder = Dialect(), None

    def flush(keep: int) -> None:
        while len(pending) > keep and encoder is not None:
            data = pending.popleft().result()
            try:
                file.write(data if dialect.encoding == "utf-8" else encoder.encode(data.decode()))
            except UnicodeEncodeError as error:
                raise ActuproofError(
                    f"{error.object[error.start]!r} cannot be written in {dialect.encoding}. "
                    "Leave out --keep-dialect to get UTF-8."
                ) from None

    def write(table: Table) -> None:
        nonlocal dialect, encoder
        if encoder is None:
            dialect = dialect_of(table)
            encoder = codecs.getincrementalencoder(dialect.encoding)()
            pending.append(pool.submit(_lines, [pa.array([h]) for h in table.headers], dialect))
        for start in range(0, len(table), _ROWS_AT_ONCE):
            columns = [cells.slice(start, _ROWS_AT_ONCE) for cells in table.columns]
            pending.append(pool.submit(_lines, columns, dialect))
            flush(keep=_THREADS)

    with path.open("wb") as file, ThreadPoolExecutor(_THREADS) as pool:
        yield write
        flush(keep=0)


def _lines(columns: Sequence[Cells], dialect: Dialect) -> bytes:
    fields = [_fields(cells, dialect) for cells in columns]
    if len(fields) == 1:
        fields[0] = pc.if_else(pc.equal(fields[0], ""), '""', fields[0])  # not a blank line
    fields[-1] = pc.binary_join_element_wise(fields[-1], dialect.newline, "")
    return joined_bytes(pc.binary_join_element_wise(*fields, dialect.delimiter))


def _fields(cells: Cells, dialect: Dialect) -> Cells:
    if cells.type == MIXED:
        parts = (_fields(cells.field(part), dialect) for part in ("number", "text"))
        return pc.binary_join_element_wise(*parts, "")
    text = as_text(cells)
    if not is_numeric(cells):
        # A spreadsheet in another country may split at these too, and run what follows.
        return _quoted(_guarded(text), dialect.delimiter + ';\t"\r\n')
    if dialect.decimal != ".":
        text = pc.replace_substring(text, ".", dialect.decimal)
    return _quoted(text, dialect.delimiter) if dialect.delimiter in dialect.decimal + "+-" else text


def _guarded(text: Cells) -> Cells:
    """An apostrophe before each cell that a spreadsheet would take for a formula."""
    runs = matches(text, _RUNS)
    if not runs.any():
        return text
    runs &= ~matches(text, _SIGNED_NUMBER)
    return pc.if_else(pa.array(runs), pc.binary_join_element_wise("'", text, ""), text)


def _quoted(text: Cells, special: str) -> Cells:
    everything = joined_bytes(text)
    present = "".join(f"\\x{ord(sign):02x}" for sign in special if sign.encode() in everything)
    if not present:
        return text
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, f"[{present}]"), quoted, text)
