"""A workbook with a labelled cell for each input, and a live formula for each result."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from actuproof.symbolic.terms.binding import at_entry
from actuproof.symbolic.terms.substitution import swap
from actuproof.symbolic.terms.term import COUNTED, STARS, Term, all_of, apply, domain, var

from .cell_formulas import EXCEL, gathered, limits, loops_apart, needs_rows, spelt
from .dialect import identifier
from .measuring import Measured, as_function
from .ranges import example_value
from .routine import Routine, Step, routine
from .source import one_line
from .tables import extent

_FEWEST_TERMS, _MOST_TERMS = 200, 2000  # the rows that a loop within a loop is given


class _Sheet:
    """Names stand in column A and values in column B, under Inputs, Results and Workings."""

    def __init__(self, book: Any, measured: Measured) -> None:
        self.sheet, self.measured, self.row = book.add_worksheet("Model"), measured, 0
        self.book, self.laid_out = book, 0  # how many loops have their terms on a sheet
        self.examples = {leaf: example_value(leaf) for leaf in measured.inputs}
        self.valid: dict[Term, str] = {}  # the cell that says whether an input is in its domain
        self.symbols: dict[Term, Term] = {}  # for the workings written so far
        self.styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "head": book.add_format({"bold": True, "bottom": 1}),
            "input": book.add_format(
                {"font_color": "#0000FF", "bg_color": "#FFF9E5", "align": "left"}
            ),
            "note": book.add_format({"text_wrap": True, "valign": "top"}),
        }
        left = book.add_format({"align": "left"})
        for column, width in enumerate((24, 24, 56, 40, 10)):
            self.sheet.set_column(column, column, width, left)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def words(self, *texts: str, style: str = "") -> None:
        """Write a row. As strings, so that a name that starts with = stays a name."""
        for column, text in enumerate(texts):
            if text:
                self.sheet.write_string(self.row, column, one_line(text), self.styles.get(style))
        self.row += 1

    def heading(self, *texts: str) -> None:
        self.row += 1
        self.words(*texts, style="head")

    def note(self, text: str) -> None:
        self.sheet.merge_range(self.row, 0, self.row, 3, "", self.styles["note"])
        self.sheet.set_row(self.row, 15 * (1 + len(text) // 130))
        self.words(text, style="note")

    def formula(self, row: int, formula: str, shown: Routine) -> None:
        """A viewer that does not calculate shows the value at the example."""
        _write(self.sheet, row, 1, formula, float(self._at_example(shown)))

    def _at_example(self, shown: Routine, *first: Any) -> Any:
        point = [self.examples[leaf] for leaf in shown.arguments[len(first) :]]
        try:
            return math.nan if None in point else as_function(shown)(*first, *point)
        except ValueError:  # the table given does not meet its bounds at the example
            return math.nan

    def _other_sheet(self, name: str) -> Any:
        return self.book.get_worksheet_by_name(name) or self.book.add_worksheet(name)

    def _table_ranges(self) -> dict[Term, str]:
        """A row an entry, named table_q for the values and table_q_i for the index."""
        names, taken, column = dict[Term, str](), set[str](), 0
        for leaf, table in self.measured.tables.items():
            name = f"table_{identifier(leaf.name, ())}"
            while taken & (own := {f"{name}{end}".lower() for end in ("", "_i", "_j")}):
                name += "_"
            names[leaf], taken, sheet = name, taken | own, self._other_sheet("Tables")
            places = np.argwhere(np.ones_like(table.values)) + table.first
            titles = ["index"] if leaf.data.indices == 1 else ["first index", "second index"]
            ends = [*("_i", "_j")[: len(titles)], ""]
            parts = zip([*titles, leaf.name], ends, [*places.T, table.values.ravel()], strict=True)
            for title, end, values in parts:
                sheet.write_string(0, column, one_line(title), self.styles["head"])
                sheet.set_column(column, column, 22 if not end else 12)
                filled = [None if math.isnan(value) else value for value in values.tolist()]
                sheet.write_column(1, column, filled, None if end else self.styles["input"])
                area = xl_range_abs(1, column, len(filled), column)
                self.book.define_name(name + end, f"=Tables!{area}")
                column += 1
            column += 1
        return names

    def inputs(self) -> dict[Term, str]:
        self.heading("Inputs", "Value", "Meaning", "Domain", "Valid")
        cells = {leaf: f"$B${self.row + at}" for at, leaf in enumerate(self.examples, 1)}
        cells |= self._table_ranges()
        for leaf, example in self.examples.items():
            checks = Routine("", "", (leaf,), leaf, ()).checks
            holds = EXCEL.spell(all_of(*checks), cells) if checks else "TRUE"
            valid = f"=IF(ISNUMBER({cells[leaf]}),{holds},FALSE)"
            self.sheet.write(self.row, 1, example, self.styles["input"])
            self.sheet.write_formula(self.row, 4, valid, None, example is not None)
            self._input_row(leaf, "", checks)
        for leaf, table in self.measured.tables.items():
            stars, values = STARS[: leaf.data.indices], cells[leaf]
            checks = [at_entry(condition, stars) for condition in domain(leaf)]
            holds = EXCEL.spell(all_of(*checks), cells | {apply("index", leaf, *stars): values})
            truth = self.book.add_format({"num_format": '"TRUE";;"FALSE"', "align": "left"})
            # XlsxWriter stores no truth value with an array formula, so it gives 1 or 0.
            valid = f"{{=IF(SUM(IF(ISNUMBER({values}),IF({holds},0,1),0))=0,1,0)}}"
            self.sheet.write_array_formula(self.row, 4, self.row, 4, valid, truth, 1)
            self._input_row(leaf, f"{extent(table)}, on Tables", checks)
        return cells

    def _input_row(self, leaf: Term, value: str, checks: Sequence[Term]) -> None:
        self.valid[leaf] = f"$E${self.row + 1}"
        self.words(leaf.name, value, leaf.data.description, ", ".join(map(str, checks)) or "real")

    def outputs(self, cells: dict[Term, str]) -> None:
        routines = self.measured.routines
        self.heading("Results", "Value", "Meaning", "Accuracy")
        first = self.row
        for exported in routines:
            self.words(exported.name, "", exported.description, exported.accuracy)
        if any(own.steps or list(loops_apart(own.result)) for own in routines):
            self.heading("Workings", "Value", "Meaning")
        for row, exported in enumerate(routines, first):
            steps = {step.term: step for step in exported.steps}
            for part in (*steps, exported.result):
                for term in (*loops_apart(part), *([part] if part in steps else [])):
                    if term not in cells:
                        self._working(steps.get(term, Step(term)), exported, cells)
            inputs = (*exported.arguments, *exported.tables)
            tests = ",".join(self.valid[leaf] for leaf in inputs) or "TRUE"
            self.formula(row, f"IF(AND({tests}),{spelt(exported.result, cells)},NA())", exported)

    def _working(self, step: Step, within: Routine, cells: dict[Term, str]) -> None:
        term = step.term
        in_rows = term.op in COUNTED and needs_rows(term, cells)
        formula = self._in_rows(term, within, cells) if in_rows else spelt(term, cells)
        self.formula(self.row, formula, _part(term, within))
        exported = any(step.name == result.name for result in self.measured.routines)
        name = step.name or f"part {self.row + 1}"
        meaning = step.description or textwrap.shorten(str(swap(step.term, self.symbols)), 90)
        self.words(f"{name} (working)" if exported else name, "", meaning)
        self.symbols[step.term] = var(name)
        cells[step.term] = f"$B${self.row}"

    def _in_rows(self, loop: Term, within: Routine, cells: dict[Term, str]) -> str:
        """Write a loop's terms on their own sheet, and give the formula that gathers them."""
        sheet, column = self._other_sheet("Terms"), 3 * self.laid_out
        self.laid_out += 1
        body, index, *ends = loop.args
        longest = max((max(t.values.shape) + 1 for t in self.measured.tables.values()), default=0)
        count = min(max(longest, _FEWEST_TERMS), _MOST_TERMS)
        afar = {part: f"Model!{cell}" if cell[0] == "$" else cell for part, cell in cells.items()}
        first, last = limits(loop, afar)
        start, stop = (float(self._at_example(_part(end, within))) for end in ends)
        places = [start + step for step in range(count) if start + step <= stop]
        values = np.broadcast_to(self._at_example(_part(body, within, index), places), len(places))
        for at, title in enumerate((index.name, f"its term in Model!B{self.row + 1}")):
            sheet.write_string(0, column + at, one_line(title), self.styles["head"])
        sheet.set_column(column + 1, column + 1, 24)
        for step in range(count):
            place, reached = xl_rowcol_to_cell(step + 1, column, col_abs=True), step < len(places)
            counter = f'IF({first}+{step}<={last},{first}+{step},"")'
            _write(sheet, step + 1, column, counter, places[step] if reached else "")
            formula = f'IF({place}="","",{spelt(body, afar | {index: place})})'
            _write(sheet, step + 1, column + 1, formula, float(values[step]) if reached else "")
        first, last = limits(loop, cells)
        terms = f"Terms!{xl_range_abs(1, column + 1, count, column + 1)}"
        return f"IF({last}-{first}<{count},{gathered(loop, cells, terms)},NA())"


def _part(term: Term, within: Routine, *index: Term) -> Routine:
    return routine(
        "working", "", (*index, *within.arguments, *within.tables), term, {}, within.tables
    )


def _write(sheet: Any, row: int, column: int, formula: str, value: float | str) -> None:
    stored = value if isinstance(value, str) or math.isfinite(value) else "#N/A"
    if "INDIRECT(" in formula:
        sheet.write_array_formula(row, column, row, column, f"{{={formula}}}", None, stored)
    else:
        sheet.write_formula(row, column, f"={formula}", None, stored)


def workbook(title: str, notes: Sequence[str], measured: Measured) -> bytes:
    memory = io.BytesIO()
    with xlsxwriter.Workbook(memory, {"in_memory": True}) as book:
        sheet = _Sheet(book, measured)
        sheet.words(title, style="title")
        sheet.outputs(sheet.inputs())
        sheet.heading("Notes")
        if sheet.laid_out:
            notes = [*notes, "A sum or product with more terms than Terms has rows gives #N/A."]
        for note in notes:
            sheet.note(note)
    return memory.getvalue()
