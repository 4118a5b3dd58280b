"""What a user may say about a table file. It is apart from `tables` so that --help stays quick."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any

from actuproof.symbolic.errors import ActuproofError, unknown_name

_KINDS: dict[str, tuple[Any, str]] = {
    "delimiter": (str | None, "one sign, such as ';'"),
    "encoding": (str | None, "a name, such as 'cp1252'"),
    "header_row": (Integral | None, "a whole number from 1"),
    "columns": (Mapping, "a dict from name to header"),
    "keep_total": (bool, "True or False"),
}


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. Whatever is None is found from the file."""

    sheet: str | int | None = None  # a name, or a position from 1
    decimal: str | None = None  # "point" or "comma"
    delimiter: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # from 1, as a spreadsheet counts
    columns: Mapping[str, str] = field(default_factory=dict)  # wanted name -> the file's header
    keep_total: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "TableOptions":
        """From the keywords of a Python function, which a user may have misspelt."""
        known = [option.name for option in fields(cls)]
        for name in keywords:
            if name not in known:
                raise unknown_name("option", name, known)
        for name, (kind, cure) in _KINDS.items():
            if name in keywords and not isinstance(keywords[name], kind):
                raise ActuproofError(f"{name} is {keywords[name]!r}. Give {cure}.")
        return cls(**keywords)


DEFAULTS = TableOptions()
