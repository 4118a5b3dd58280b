"""Find the table on its page: the header below a title, and a total below the data."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from statistics import median_high

import numpy as np
from numpy.typing import NDArray

from actuproof.symbolic.errors import ActuproofError

from .cells import Cells, as_text, is_empty
from .dialect import Dialect
from .names import is_total, loose, tidy

HEAD_ROWS = 200  # how far down a header is looked for


@dataclass(frozen=True)
class Block:
    """Some rows of a table."""

    columns: Sequence[Cells]
    rows: NDArray[np.int64]
    done: float = 1.0  # the share of the file that has been read

    def take(self, indexes: NDArray[np.int64]) -> "Block":
        return Block([cells.take(indexes) for cells in self.columns], self.rows[indexes], self.done)


@dataclass(frozen=True)
class Source:
    """A table as its format gives it. `blocks` starts from the top at each call."""

    name: str
    headers: Sequence[str]
    blocks: Callable[[], Iterator[Block]]
    dialect: Dialect | None = None
    laid_out: bool = True  # by a person, who may have left blank rows and a total


def known_names(rows: Sequence[Sequence[str]], expected: Collection[str]) -> list[int]:
    """How many of the expected names each row holds."""
    keys = set(map(loose, expected))
    return [len({loose(cell[:200]) for cell in row} & keys) for row in rows]


def header_index(
    head: Sequence[Sequence[str]], expected: Collection[str], chosen: int | None, name: str
) -> int:
    """The first row with the most expected names, or else the first as full as those below."""
    filled = [sum(1 for cell in row if tidy(cell)) for row in head]
    if not any(filled):
        raise ActuproofError(f"{name} is empty. It needs a row of column names, then the data.")
    if chosen is not None:
        if not 1 <= chosen <= len(head) or not filled[chosen - 1]:
            raise ActuproofError(f"{name} has no column names in row {chosen}. Check --header-row.")
        return chosen - 1
    usual = median_high(count for count in filled if count)
    # A header may leave its corner blank, above the names of the rows.
    full = [
        count > 0 and count + (not tidy(row[0]) and count > 1) >= usual
        for count, row in zip(filled, head, strict=True)
    ]
    known = known_names(head, expected)
    if not any(known):
        return full.index(True)
    return max(range(len(head)), key=lambda index: (known[index], full[index]))


def without_blank_rows(block: Block) -> Block:
    blank = np.arange(len(block.rows))
    for cells in block.columns:
        blank = blank[is_empty(cells if len(blank) == len(cells) else cells.take(blank))]
        if not len(blank):
            return block
    return block.take(np.delete(np.arange(len(block.rows)), blank))


def total_label(block: Block) -> str | None:
    """The word, such as Total, that starts the block's last row."""
    texts = (tidy(as_text(cells[-1:])[0].as_py()) for cells in block.columns)
    first = next(filter(None, texts), "")
    return first if is_total(first) else None
