"""Choose a table's columns and rows, and read its entries."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from actuproof.symbolic.errors import ActuproofError
from actuproof.table_options import DEFAULTS, TableOptions

from ..labels import NOT_CALCULATED, fault
from ..names import is_total, loose, shown
from .address import Address, parsed
from .grid import grids
from .labels import Label, header_labels, is_part_of_a_year, label, names_an_index
from .layout import Column, Layout, called, find_layout, is_value
from .quantities import LIFE_FUNCTION, could_be, function_of, look_like_survival
from .scale import Cell, numbers, place

Place: TypeAlias = tuple[int, ...]

_WORD = re.compile(r"[^\W\d_]|[%‰]")
_NOTHING = re.compile(r"[-–—.]*|n/?a|nan", re.IGNORECASE)


@dataclass(frozen=True)
class Indexed:
    entries: dict[Place, float]
    path: str
    source: str  # the file, sheet and column
    places: dict[Place, str]  # each entry's row


def read_indexed(name: str, rank: int, typed: str, options: TableOptions = DEFAULTS) -> Indexed:
    """The table `name`, which has `rank` indexes, from a path and what follows it."""
    address = parsed(name, typed, options)
    layout = _chosen_sheet(address, rank)
    layout.grid.tell()
    choice = _Choice(layout, address)
    picks = choice.wide() if rank == 2 and choice.is_wide else choice.long(rank)
    cells, keys = _cells(layout, choice.rows, picks, address)
    values = numbers(layout, cells, address)
    _check_headers(layout, picks, max(i for i, _ in cells))
    columns = {column.name for _, column in cells}
    source = layout.grid.name + f", {cells[0][1]}" * (len(columns) == 1)
    places = {key: place(layout, cell) for key, cell in zip(keys, cells, strict=True)}
    entries = dict(zip(keys, values, strict=True))
    if rank == 1 and name == "q" and function_of(cells[0][1]) != "q":
        _doubt_survival(entries, source, cells[0][1], address, bool(choice.words))
    return Indexed(entries, address.path, source, places)


def _doubt_survival(
    entries: dict[Place, float], source: str, column: Column, address: Address, is_named: bool
) -> None:
    """No list holds every header for p, so the numbers are asked too."""
    if look_like_survival([entries[key] for key in sorted(entries)]):
        doubt = f"{source} is mostly over a half and falls, like chances of survival and unlike q."
        if not (is_named or address.per):
            word = column.name if column.parts else "per1"
            raise ActuproofError(f"{doubt} If it is q, give {address.extended(word)}.")
        warnings.warn(f"{doubt} It is read as q.", stacklevel=2)


def _listed(things: Iterable[object]) -> str:
    names = list(dict.fromkeys(map(str, things)))
    return ", ".join(names[:12]) + ", ..." * (len(names) > 12)


def _chosen_sheet(address: Address, rank: int) -> Layout:
    sheets = grids(address)
    layouts = [found for grid in sheets if (found := find_layout(grid, address.by, rank))]
    if not layouts:
        if any(NOT_CALCULATED in row for grid in sheets for row in grid.texts):
            raise ActuproofError(f"{address.path}: a cell {fault(NOT_CALCULATED)}")
        raise ActuproofError(
            f"{sheets[0].name if len(sheets) == 1 else address.path} has no column of whole ages, "
            f"terms or years to index {address.table} by. Put one beside the values."
        )
    wanted = [*address.words, *(column for column, _ in address.filters)]
    fitting = [it for it in layouts if all(_mentions(it, word) for word in wanted)] or layouts
    if fitting[1:]:
        titles = [layout.grid.sheet for layout in fitting]
        raise ActuproofError(
            f"{address.path} has several sheets that could be {address.table}: "
            f"{_listed(map(shown, titles))}. Name one, as in {address.extended(titles[0])}."
        )
    return fitting[0]


def _mentions(layout: Layout, word: str) -> bool:
    return bool(called(word, layout.columns) or _holding(layout, word))


def _holding(layout: Layout, word: str) -> list[Column]:
    return [c for c in layout.columns if loose(word) in map(loose, set(layout.cells(c)))]


@dataclass(frozen=True)
class _Pick:
    """A column of values, with the columns and the header that give their indexes."""

    values: Column
    by: Sequence[Column]
    across: Label | None = None


class _Choice:
    """The columns and rows that are left by what the user said."""

    def __init__(self, layout: Layout, address: Address) -> None:
        self.layout, self.address, self.name = layout, address, layout.grid.name
        self.free = [c for c in layout.columns if c.parts or any(layout.cells(c))]
        self.rows, self.words = list(layout.rows), list[str]()
        self._refuse_shifted_cells()
        for header, value in address.filters:
            self._keep(self._one(header), value)
        for word in address.words:
            if called(word, self.free):
                self.words.append(word)
            elif len(holding := _holding(layout, word)) == 1 and not label(word):
                self._keep(holding[0], word)
            else:
                raise self._unknown(word)
        self.by = [self._one(header) for header in address.by]

    def _refuse_shifted_cells(self) -> None:
        """As when 0,005 stands between commas: its 0 would pass for the rate."""
        layout, grid = self.layout, self.layout.grid
        last = max((c.position for c in layout.columns if c.parts), default=None)
        if grid.delimiter == "," and last is not None and not grid.turned:
            for i in layout.labelled:
                if any(map(is_value, grid.texts[i][last + 1 :])):
                    raise ActuproofError(
                        f"{self.name}, row {i + 1} has more fields than the header. Put quotation "
                        "marks around a number with a comma, or name every column."
                    )

    def _unknown(self, word: str) -> ActuproofError:
        kind = "sheet or column" if self.layout.grid.sheet else "column"
        return ActuproofError(
            f"{self.name} has no {kind} {word!r}. Its columns are {_listed(self.free)}."
        )

    def _one(self, header: str) -> Column:
        if len(found := called(header, self.free)) > 1:
            raise ActuproofError(f"{self.name} has several columns {header!r}. Rename all but one.")
        if not found:
            raise self._unknown(header)
        return found[0]

    def _keep(self, column: Column, value: str) -> None:
        def key(text: str) -> object:
            return label(text) or loose(text)

        texts = self.layout.grid.texts
        self.rows = [i for i in self.rows if key(texts[i][column.position]) == key(value)]
        self.free = [other for other in self.free if other != column]
        if not self.rows:
            held = _listed(map(shown, filter(None, self.layout.cells(column))))
            raise ActuproofError(
                f"{self.name} has no such row as {value!r}. {column} holds {held}."
            )

    def _with_numbers(self, columns: Iterable[Column]) -> list[Column]:
        return [c for c in columns if any(map(is_value, self.layout.cells(c)))]

    def _across(self) -> dict[Column, Label | None]:
        """For each column right of the index, the label in its header."""
        columns = [column for column in self.free if column.position > self.layout.index]
        names = [column.parts[-1] if column.parts else "" for column in columns]
        return dict(zip(columns, header_labels(names), strict=True))

    @property
    def is_wide(self) -> bool:
        return len(self.by) < 2 and sum(map(bool, self._across().values())) > 1

    def wide(self) -> list[_Pick]:
        across, index = self._across(), self._indexes(1)[0]
        if index.parts and label(index.parts[-1]):
            raise ActuproofError(f"{self.name}: the rows have no index. Put one at their left.")
        columns = self._narrowed(list(across))
        if others := self._with_numbers(c for c in columns if not across[c]):
            warnings.warn(
                f"{self.name}: {_listed(others)} left out, as no whole index heads it.",
                stacklevel=2,
            )
        return [_Pick(c, [index], across[c]) for c in columns if across[c]]

    def long(self, rank: int) -> list[_Pick]:
        """Tables side by side each have their own index, under one name."""
        indexes = self._indexes(rank)
        beside = [c for c in self.free if c.parts[-1:] == indexes[0].parts[-1:]]
        beside = beside if rank == 1 and indexes[0].parts else indexes[:1]
        columns = self._narrowed([c for c in self.free if c not in (*indexes, *beside)])
        columns = self._with_numbers(columns) or columns
        # A nameless column of row numbers is what pandas and R add.
        columns = [c for c in columns if c.parts or not self.layout.counts_up(c)] or columns

        def index_of(column: Column) -> Column:
            return [indexes[0], *(c for c in beside if c.position < column.position)][-1]

        picks = [_Pick(c, [index_of(c), *indexes[1:]]) for c in self._by_own_name(columns)]
        if not picks:
            raise ActuproofError(f"{self.name} has no column of values beside {_listed(indexes)}.")
        if len({pick.values.name for pick in picks}) > 1:
            likeliest = min((pick.values for pick in picks), key=self.layout.holds_labels)
            raise ActuproofError(
                f"{self.name} has several columns that could be {self.address.table}: "
                f"{_listed(pick.values for pick in picks)}. Name one, as in "
                f"{self.address.extended(likeliest.name)}."
            )
        if len({pick.by[0] for pick in picks}) < len(picks):
            raise ActuproofError(f"{self.name} has several columns {picks[0].values}. Rename some.")
        for pick in picks if rank == 1 and not self.by else ():
            self._doubt_index(pick.by[0], pick.values)
        return picks

    def _doubt_index(self, index: Column, values: Column) -> None:
        layout = self.layout
        for column in self.free:
            nearer = index.position < column.position < values.position and not function_of(column)
            if nearer and layout.counts_up(column) and layout.cells(column) != layout.cells(index):
                raise ActuproofError(
                    f"{self.name}: {index} and {column} could each be the index of {values}. Say "
                    f"which, as in {self.address.extended(f'by={column.name}')}."
                )
        if re.search(r"month|quarter|week|\bdays?\b", index.name, re.IGNORECASE):
            warnings.warn(
                f"{self.name}: {index} is the index, and not turned to years.", stacklevel=2
            )

    def _narrowed(self, columns: list[Column]) -> list[Column]:
        for word in self.words:
            if not (found := called(word, columns)):
                raise ActuproofError(
                    f"{self.name}: {word!r} is none of the columns that could be "
                    f"{self.address.table}: {_listed(columns)}."
                )
            columns = found
        return columns

    def _by_own_name(self, columns: list[Column]) -> list[Column]:
        """The table q is the column q, or qx among lx, dx and the like. It is never px unasked."""
        table = self.address.table
        if exact := [column for column in columns if column.name == table]:
            return exact
        if not (wanted := LIFE_FUNCTION.fullmatch(table)):
            return columns
        own = [column for column in columns if function_of(column) == wanted[1].lower()]
        if len({column.name for column in columns}) == 1 and self._is_other(columns[0], wanted[1]):
            raise ActuproofError(
                f"{self.name} holds {columns[0]}, which may not be {table}. If it is, give "
                f"{self.address.extended(columns[0].name)}."
            )
        others = (column for column in columns if column not in own)
        return own if own and all(map(function_of, others)) else columns

    def _is_other(self, column: Column, function: str) -> bool:
        """Male, said of the column Male px, chooses the sex and does not vouch for px."""
        fitting = could_be(column.parts)
        if fitting is None or function.lower() in fitting:
            return False
        return not any(
            loose(word) == loose(column.name) or could_be((word,)) == fitting for word in self.words
        )

    def _indexes(self, rank: int) -> list[Column]:
        layout = self.layout
        if self.by:
            found = self.by
        else:
            chosen = [c for word in self.words for c in called(word, self.free)[:1]]
            whole = [
                c
                for c in self.free
                if c.position == layout.index or (layout.holds_labels(c) and c not in chosen)
            ]
            named = [c for c in whole if any(map(names_an_index, c.parts))]
            found = list({c.parts[-1]: c for c in reversed(named)}.values())[::-1]
            if rank == 2:
                found = found if len(found) == 2 else [c for c in whole if c.parts][:2]
            elif not found:
                rivals = [c for c in whole[1:] if layout.counts_up(c)]
                found = [
                    *whole[:1],
                    *(c for c in rivals if layout.cells(c) != layout.cells(whole[0])),
                ]
        if len(found) == rank:
            return found
        example = self.address.extended(":".join(["by=COLUMN"] * rank))
        if len(found) > rank:
            raise ActuproofError(
                f"{self.name}: {self.address.table} has {rank} index{'es' * (rank - 1)}, but "
                f"{_listed(found)} could each be one. Say which, as in {example}."
            )
        raise ActuproofError(
            f"{self.name}: {self.address.table} needs {rank} index{'es' * (rank - 1)}. Give whole "
            "numbers down the side and, for a second, along the top or in a column of their own."
        )


def _check_headers(layout: Layout, picks: list[_Pick], last: int) -> None:
    """Below another header, a column may hold something else."""
    grid, indexes = layout.grid, {pick.by[0].position for pick in picks}
    values = {pick.values.position for pick in picks}
    named = sorted({*indexes, *values, *(c.position for c in layout.columns if c.parts)})
    above = {tuple(row[j] for j in named) for row in grid.texts[: layout.start]}
    titles = []
    for i in range(layout.start, last):
        row = grid.texts[i]
        is_data = any(label(row[j]) or is_part_of_a_year(row[j]) for j in indexes)
        if is_data or tuple(row[j] for j in named) in above:
            continue
        words = {j for j in named if _WORD.search(row[j]) and not is_value(row[j])}
        words = {j for j in words if not (_NOTHING.fullmatch(row[j]) or is_total(row[j]))}
        has_numbers = any(is_value(row[j]) for j in values)
        if any(names_an_index(row[j]) for j in indexes) or (words - indexes and not has_numbers):
            raise ActuproofError(
                f"{grid.name}, {grid.line(i)} ({_listed(map(shown, filter(None, row)))}) looks "
                "like a second header, and differs from the first. Put each table in a file of "
                "its own, or remove it if the columns keep their meaning."
            )
        if words and not has_numbers:
            titles.append(f"{grid.line(i)} ({shown(row[min(words)])})")
    if titles:
        warnings.warn(
            f"{grid.name}: read as one table across {_listed(titles)}. If another table starts "
            "there, put it in a file of its own.",
            stacklevel=2,
        )


def _cells(
    layout: Layout, rows: list[int], picks: list[_Pick], address: Address
) -> tuple[list[Cell], list[Place]]:
    texts, last = layout.grid.texts, layout.labelled[-1]
    found: dict[Place, Cell] = {}
    axes: list[dict[Label, str]] = [{}, {}]
    left_out: dict[int, str] = {}
    for i in rows:
        for pick in picks:
            text, names = texts[i][pick.values.position], [texts[i][c.position] for c in pick.by]
            labels = [at for at in map(label, names) if at]
            if _NOTHING.fullmatch(text) or is_total(names[0]):
                continue
            if len(labels) < len(names):
                odd = next(name for name in names if not label(name))
                if not is_value(text) or text in pick.values.parts:
                    continue
                if i < last and not is_part_of_a_year(odd):
                    raise ActuproofError(
                        f"{place(layout, (i, pick.values))}: {shown(text)} has {shown(odd)} as its "
                        "index, which is no whole number. Correct it, or remove the row."
                    )
                left_out[i] = odd
                continue
            labels += filter(None, [pick.across])
            key = tuple(at.index for at in labels)
            if found.setdefault(key, (i, pick.values)) != (i, pick.values):
                raise _repeated(layout, key, found[key][0], i, address)
            for axis, at, name in zip(axes, labels, [*names, pick.values.name], strict=False):
                axis[at] = name
    for axis in axes:
        _check_spans(layout, axis)
    if not found:
        raise ActuproofError(
            f"{layout.grid.name} has no numbers for {address.table}. Fill some in."
        )
    if left_out:
        lines = _listed(f"{layout.grid.line(i)} ({shown(name)})" for i, name in left_out.items())
        warnings.warn(f"{layout.grid.name}: left out, with no whole index: {lines}.", stacklevel=2)
    return list(found.values()), list(found)


def _repeated(
    layout: Layout, key: Place, first: int, second: int, address: Address
) -> ActuproofError:
    texts, cure = layout.grid.texts, "Keep one, or put each table in a column of its own."
    for column in layout.columns:
        cells, value = layout.cells(column), texts[first][column.position]
        groups = (
            column.parts and column.position != layout.index and 2 * len(set(cells)) <= len(cells)
        )
        if groups and value and value != texts[second][column.position]:
            cure = f"Choose the rows, as in {address.extended(f'{column.name}={value}')}."
            break
    return ActuproofError(
        f"{layout.grid.name} has {address.table}[{', '.join(map(str, key))}] twice, in "
        f"{layout.grid.line(first)} and {layout.grid.line(second)}. {cure}"
    )


def _check_spans(layout: Layout, axis: dict[Label, str]) -> None:
    """110+ is the entry at 110, and 65-66 that at 65 if 66 starts the next."""
    starts = {at.index for at in axis}
    for at, text in axis.items():
        if at.kind == "open" and at.index < max(starts):
            problem = "must be the last index. Correct it, or remove those after it"
        elif at.kind == "band" and not (
            at.last == at.index + 1 and (at.last in starts or at.last - 2 in starts)
        ):
            problem = "is a band of several. Give each its own entry"
        else:
            continue
        raise ActuproofError(f"{layout.grid.name}: {shown(text)} {problem}.")
