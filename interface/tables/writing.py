"""Write a table whole or not at all, in the format that the extension names."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa

from actuproof.files import replacing
from actuproof.symbolic.errors import ActuproofError

from .cells import MIXED, as_text
from .csv_output import csv_writer
from .dialect import Dialect
from .reading import read_table
from .table import Table

Destination = str | os.PathLike[str] | None


def write_table(path: Destination, data: Any, *, keep_dialect: bool = False) -> None:
    """Write a `Table`, a frame or a dict of columns. None or "-" is standard output."""
    with table_writer(path, keep_dialect=keep_dialect) as write:
        write(data)


@contextmanager
def table_writer(
    path: Destination, *, keep_dialect: bool = False
) -> Iterator[Callable[[Any], None]]:
    """Yield a function that appends rows. They appear when the block ends without an error.

    With `keep_dialect`, CSV has the separator, decimal mark and encoding that the table came in.
    """
    to_screen = path is None or path == "-"
    suffix = ".csv" if to_screen else Path(path or "").suffix.lower()
    if not suffix and Path(path or "").exists():
        suffix = ".csv"  # a device, such as /dev/null
    if suffix not in (".csv", ".tsv", ".txt", ".xlsx", ".parquet"):
        raise ActuproofError(
            f"The name {path} tells no format. End it in .csv, .tsv, .xlsx or .parquet."
        )

    def dialect(table: Table) -> Dialect:
        chosen = table.origin.dialect if keep_dialect else Dialect()
        if keep_dialect:
            chosen = replace(chosen, decimal=table.origin.reader.usual_mark())
        tabs = suffix == ".tsv" or (suffix == ".txt" and not keep_dialect)
        return replace(chosen, delimiter="\t") if tabs else chosen

    with _standard_output() if to_screen else replacing(path or "") as temporary:
        writer: AbstractContextManager[Callable[[Table], None]]
        if suffix == ".xlsx":
            from .xlsx_output import xlsx_writer

            writer = xlsx_writer(temporary)
        elif suffix == ".parquet":
            writer = _parquet_writer(temporary)
        else:
            writer = csv_writer(temporary, dialect)
        with writer as write:
            yield lambda data: write(read_table(data))


@contextmanager
def _standard_output() -> Iterator[Path]:
    """Held back on disk, so that the next program in a pipe never gets half a table."""
    with TemporaryDirectory(prefix="actuproof-") as folder:
        path = Path(folder) / "output"
        yield path
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            with path.open("rb") as file:
                shutil.copyfileobj(file, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            sys.stdout.write(path.read_text("utf-8", "replace"))


@contextmanager
def _parquet_writer(path: Path) -> Iterator[Callable[[Table], None]]:
    import pyarrow.parquet

    writer = None

    def write(table: Table) -> None:
        nonlocal writer
        columns = [as_text(cells) if cells.type == MIXED else cells for cells in table.columns]
        batch = pa.table(columns, names=table.distinct_headers())
        writer = writer or pyarrow.parquet.ParquetWriter(path, batch.schema)
        try:
            batch = batch.cast(writer.schema)
        except pa.ArrowInvalid as error:
            raise ActuproofError(
                f"Parquet needs one type a column, but from {table.place(0)} on a column of "
                f"numbers holds text ({error}). Correct the cell, or write CSV."
            ) from None
        writer.write_table(batch)

    try:
        yield write
    finally:
        if writer is not None:
            writer.close()
