"""A column is an Arrow array. One that holds both numbers and text is a struct of the two.

A number that a workbook stores as a number must never meet the rules for decimal marks.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Cells: TypeAlias = Any
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

MIXED = pa.struct([("number", pa.float64()), ("text", pa.string())])
SPACES = " \t\r\n\0\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"


def from_values(values: Sequence[Any]) -> Cells:
    """A column from Python values, of which None and NaN are empty."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {date, datetime}:
        return from_values(
            [datetime(v.year, v.month, v.day) if type(v) is date else v for v in values]
        )
    if len(kinds) == 1 or kinds == {int, float}:
        try:
            return from_arrow(pa.array(values, from_pandas=True))
        except (pa.ArrowException, OverflowError):
            pass
    numbers = [float(v) if _is_number(v) else None for v in values]
    texts = [None if v is None or _is_number(v) else str(v) for v in values]
    parts = pa.array(numbers, pa.float64(), from_pandas=True), pa.array(texts, pa.string())
    if parts[0].null_count == len(values):
        return parts[1]
    return pa.StructArray.from_arrays(parts, fields=list(MIXED))


def from_sequence(values: Any) -> Cells:
    """A column from a list, an array or a series."""
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return from_arrow(values)
    if hasattr(values, "to_arrow"):
        return from_arrow(values.to_arrow())
    if getattr(values, "dtype", np.dtype(object)) != np.dtype(object):
        return from_arrow(pa.array(values, from_pandas=True))
    if hasattr(values, "isna"):
        values = values.where(~values.isna(), None)
    return from_values(list(values))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def from_arrow(cells: Cells) -> Cells:
    """One contiguous array, with one type for all text."""
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()
    if pa.types.is_dictionary(cells.type):
        cells = from_arrow(cells.dictionary).take(cells.indices)
    if cells.type in (pa.large_string(), pa.string_view(), pa.null()):
        return cells.cast(pa.string())
    return cells


def is_numeric(cells: Cells) -> bool:
    kind = cells.type
    return bool(
        pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)
    )


def is_plain(cells: Cells) -> bool:
    """Whether JSON can hold its values as they are."""
    kind = cells.type
    return bool(
        kind in (MIXED, pa.bool_()) or pa.types.is_floating(kind) or pa.types.is_integer(kind)
    )


def stored_numbers(cells: Cells) -> Floats:
    """The cells that are stored as numbers, and NaN for the others."""
    if cells.type == MIXED:
        cells = cells.field("number")
    if not is_numeric(cells):
        return np.full(len(cells), np.nan)
    if pa.types.is_decimal(cells.type):
        cells = cells.cast(pa.string())  # Arrow's direct cast does not round correctly
    values: Floats = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return values


def stored_text(cells: Cells) -> Cells:
    """The cells that are not stored as numbers, as text, and "" for the others."""
    if is_numeric(cells):
        return pa.repeat("", len(cells))
    return as_text(cells.field("text") if cells.type == MIXED else cells)


def as_text(cells: Cells) -> Cells:
    """Every cell as text, "" where it is empty. A number has the fewest digits that round-trip."""
    if cells.type == MIXED:
        cells = pc.coalesce(cells.field("text"), _digits(stored_numbers(cells)))
    elif pa.types.is_floating(cells.type):
        cells = _digits(stored_numbers(cells))
    elif is_numeric(cells) or pa.types.is_boolean(cells.type) or pa.types.is_date(cells.type):
        cells = cells.cast(pa.string())
    elif cells.type != pa.string():
        cells = pa.array([None if v is None else str(v) for v in cells.to_pylist()], pa.string())
    return cells.fill_null("") if cells.null_count else cells


def _digits(values: Floats) -> Cells:
    text = pa.array(values, from_pandas=True).cast(pa.string())
    # From 1e10 on Arrow writes an exponent, which would disfigure an id or a sum of money.
    long = (abs(values) >= 1e10) & (abs(values) < 1e16)
    if not long.any():
        return text
    plain = [repr(value).removesuffix(".0") for value in values[long].tolist()]
    return pc.replace_with_mask(text, pa.array(long), pa.array(plain))


def as_values(cells: Cells) -> list[Any]:
    """Every cell as a Python value, None where it is empty."""
    if cells.type == MIXED:
        return [cell["text"] or cell["number"] for cell in cells.to_pylist()]
    return [None if value == "" or value != value else value for value in cells.to_pylist()]


def trimmed(text: Cells) -> Cells:
    return pc.utf8_trim(text, SPACES)


def mask(flags: Cells) -> Mask:
    result: Mask = flags.to_numpy(zero_copy_only=False)
    return result


def matches(text: Cells, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(text, pattern))


def is_empty(cells: Cells) -> Mask:
    return np.isnan(stored_numbers(cells)) & mask(pc.equal(trimmed(stored_text(cells)), ""))


def joined_bytes(text: Cells) -> bytes:
    """All the cells of a text column in a row: searching them at once is far the quickest."""
    _, offsets, data = text.buffers()
    if len(text) == 0 or data is None:
        return b""
    start, end = np.frombuffer(offsets, np.int32)[[text.offset, text.offset + len(text)]]
    return bytes(data[int(start) : int(end)].to_pybytes())
