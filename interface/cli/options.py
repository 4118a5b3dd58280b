"""The options of every command that reads a table."""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from actuproof.symbolic.errors import ActuproofError
from actuproof.table_options import DEFAULTS, TableOptions

__all__ = [
    "DEFAULTS",
    "KeepDialectFlag",
    "OutputOption",
    "TableOptions",
    "assignments",
    "check_one_output",
    "refuse_replacing",
    "with_table_options",
]

OutputOption = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .tsv, .xlsx or .parquet."),
]
KeepDialectFlag = Annotated[
    bool, typer.Option("--keep-dialect", help="Write CSV with the input's marks and encoding.")
]


def _option(name: str, kind: Any, flag: str, metavar: str | None, text: str) -> inspect.Parameter:
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind, typer.Option(flag, metavar=metavar, help=text)],
    )


_OPTIONS = [
    _option("columns", list[str] | None, "--column", "NAME=HEADER", "Read NAME from this column."),
    _option("sheet", str | None, "--sheet", "NAME", "A workbook's sheet, by name or number."),
    _option("decimal", str | None, "--decimal", "point|comma", "The table's decimal mark."),
    _option("delimiter", str | None, "--delimiter", "CHAR", "The field separator, or 'tab'."),
    _option("encoding", str | None, "--encoding", "NAME", "The text encoding, such as cp1250."),
    _option("header_row", int | None, "--header-row", "N", "The row with the column names."),
    _option("keep_total", bool, "--keep-total", None, "Read a last row named Total as data."),
]


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's parameter `options: TableOptions` into --sheet, --decimal and the rest."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {option.name: arguments.pop(option.name) for option in _OPTIONS}
        given["columns"] = assignments(given["columns"] or (), "--column sigma=Volatility")
        command(**arguments, options=TableOptions(**given))

    signature = inspect.signature(command, eval_str=True)
    parameters = [p for p in signature.parameters.values() if p.name != "options"] + _OPTIONS
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


def check_one_output(output: str | None, as_json: bool) -> None:
    if as_json and output == "-":
        raise ActuproofError("--json and -o - both write to standard output. Give one of them.")


def refuse_replacing(output: str | None, *inputs: str | None) -> None:
    """For results that do not carry the rows of `inputs`, which would then be lost."""
    if output is not None and output != "-" and Path(output).is_file():
        for source in filter(None, inputs):
            if Path(source).is_file() and Path(output).samefile(source):
                raise ActuproofError(f"{output} holds the data. Write the results to another file.")


def assignments(words: Iterable[str], example: str) -> dict[str, str]:
    """The pairs in words of the form name=value."""
    pairs: dict[str, str] = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise ActuproofError(f"{word!r} needs a name and a value, as in {example}.")
        if name in pairs:
            raise ActuproofError(f"{name} is given twice. Give it once.")
        pairs[name] = value
    return pairs
