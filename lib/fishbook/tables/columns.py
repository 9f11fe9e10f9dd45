"""Reading one column's cells into values."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishbook.tables.cells import (
    MISSING_CODES,
    NO_NUMBER,
    UNCOMPUTED,
    Cell,
    Cells,
    Mask,
    UnreadableError,
    as_typed,
)
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid
from fishbook.tables.kinds import Context, cell_reader
from fishbook.tables.numbers import DecimalMark, holds_numbers, marks_shown, readings, rough_number
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, Kind
from fishbook.tables.wording import quoted

_TYPES = {"text": "str", "sex": "str", "date": "datetime64[us]", "integer": "Int64", "year": "Int64"}


class Values(NamedTuple):
    """A column as it was read. A cell that is blank or ``unreadable`` is missing from ``values``."""

    values: pd.Series
    unreadable: Mask


def with_blanks(cells: Cells, column: Column, options: TableOptions) -> Cells:
    """Replace the study's own codes by what they stand for, and every way of typing a blank by one."""
    given = options.codes.get(column.name, {})
    codes = {code.strip().casefold().removesuffix(".0"): meant for code, meant in given.items()}
    own = {code.strip().casefold().removesuffix(".0") for code in options.missing}
    blanks = MISSING_CODES if column.kind == "text" else NO_NUMBER

    def recoded(cell: Cell) -> Cell:
        if not (codes or own or isinstance(cell, str)):
            return cell
        typed = as_typed(cell).casefold()
        code = (
            typed.rstrip("0").rstrip(".,") if "." in typed and not typed.rstrip("0")[-1].isdigit() else typed
        )
        return codes.get(code, "" if typed in blanks or code in own else cell)

    return cells.changed(recoded)


@dataclass(frozen=True)
class ColumnReader:
    """Reads the columns of one table. ``numeric`` are the positions of those known to hold numbers."""

    table: str
    grid: Grid
    numeric: list[int]
    options: TableOptions
    findings: Findings

    def read(self, cells: Cells, column: Column, unit: str = "") -> Values:
        """Read each distinct cell once, and record a mistake for each that cannot be."""

        def note(text: str) -> None:
            self.findings.note(self.table, f"{self.findings.header(self.table, column.name)} {text}")

        mark = self._decimal_mark(cells, column)
        values: list[Any] = [None] * len(cells.distinct)
        faults: dict[int, tuple[str, ...]] = {}
        try:
            read = cell_reader(
                Context(self.table, column, cells.filled, unit, mark, self.options.date_order, note)
            )
        except UnreadableError as error:
            self.findings.in_table(self.table, *error.args, column=column.name)
            return Values(self._series(values, cells, column), np.ones(len(cells.codes), dtype=bool))
        for code, cell in enumerate(cells.distinct):
            try:
                if cell == UNCOMPUTED:
                    raise UnreadableError(
                        "the workbook has never worked out this formula",
                        "Open it in a spreadsheet program, and save it again",
                    )
                values[code] = None if cell == "" else read(cell)
            except UnreadableError as error:
                faults[code] = error.args
        if mark.grouped:
            note(f"was read with {quoted(mark.grouped)} as thousands. If that is a decimal mark, set decimal")
        unreadable = np.isin(cells.codes, list(faults))
        for code, row in zip(
            cells.codes[unreadable].tolist(), self.grid.rows[unreadable].tolist(), strict=True
        ):
            self.findings.in_table(self.table, *faults[code], rows=[row], column=column.name)
        return Values(self._series(values, cells, column), unreadable)

    def read_other(self, cells: Cells, name: str) -> pd.Series:
        """Read a column that the method does not describe as numbers, or else as dates, or else as text."""
        kinds: tuple[Kind, ...] = ("date",) if _has_padding(cells) else ("number", "date")
        doubt = ""
        for kind in kinds:
            column = Column(name, kind, "")
            trial = replace(self, findings=Findings())
            trial.findings.sources.update(self.findings.sources)
            typed = with_blanks(cells, column, self.options)
            values, unreadable = trial.read(typed, column)
            if not unreadable.any():
                self.findings.notes.extend(trial.findings.notes)
                return values
            if values.notna().sum() >= unreadable.sum() or any(
                "Under [" in s for s in trial.findings.lines()
            ):
                first = int(np.argmax(unreadable))
                doubt = (
                    doubt
                    or f"{quoted(as_typed(typed[first]))} in row {self.grid.rows[first]} is no clear {kind}"
                )
        if doubt:
            self.findings.note(self.table, f"{name} was read as text, because {doubt}")
        column = Column(name, "text", "")
        typed = with_blanks(cells, column, self.options)
        return self._series([as_typed(cell) or None for cell in typed.distinct], typed, column)

    def read_plainly(self, cells: Cells) -> pd.Series:
        """Read a column that is only to be judged, as numbers or else as text, with nothing to report."""
        if holds_numbers(cells) or not cells.filled:
            values = [rough_number(cell) for cell in cells.distinct]
            blanks = NO_NUMBER | {code.casefold() for code in self.options.missing}
            odd = (cell for cell, value in zip(cells.distinct, values, strict=True) if value != value)
            if all(as_typed(cell).casefold() in blanks for cell in odd) and not _has_padding(cells):
                return self._series(values, cells, Column("", "number", ""))
        texts = [None if text.casefold() in MISSING_CODES else text for text in map(as_typed, cells.distinct)]
        return self._series(texts, cells, Column("", "text", ""))

    def _series(self, values: list[Any], cells: Cells, column: Column) -> pd.Series:
        distinct = pd.Series(values, dtype=_TYPES.get(column.kind, float))
        return distinct.take(cells.codes).set_axis(self.grid.rows)

    @cached_property
    def _marks_of_file(self) -> set[str]:
        """The decimal marks of the known numeric columns, or else of any other that holds numbers alone."""
        known = marks_shown(
            cell for position in self.numeric for cell in self.grid.columns[position].distinct
        )
        numbers = (cells.filled for cells in self.grid.columns if all(map(_could_be_number, cells.distinct)))
        return known or marks_shown(cell for cells in numbers for cell in cells)

    def _decimal_mark(self, cells: Cells, column: Column) -> DecimalMark:
        texts = [cell for cell in cells.distinct if isinstance(cell, str)]
        has_comma = any("," in text for text in texts)
        has_mark = has_comma or any("." in text for text in texts)
        if not column.is_numeric or not has_mark:
            return DecimalMark(self.table, self.options.decimal, set(), None)
        shown = marks_shown(texts) or self._marks_of_file
        return DecimalMark(self.table, self.options.decimal, shown, self._usual_mark(texts, has_comma))

    def _usual_mark(self, texts: list[str], has_comma: bool) -> str | None:
        """Return the mark of a file that shows none, where its form leaves little doubt."""
        if self.grid.delimiter == ",":
            return "."
        # Beside 987, 1.234 may be a thousand and more. Semicolons suggest a land of decimal commas.
        in_doubt = (
            has_comma or self.grid.delimiter == ";" or any(t.isdigit() and len(t) in {2, 3} for t in texts)
        )
        return None if in_doubt else "."


def _has_padding(cells: Cells) -> bool:
    """Leading zeros make numbers labels."""
    return any(isinstance(cell, str) and cell[:1] == "0" and cell[1:2].isdigit() for cell in cells.distinct)


def _could_be_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell.casefold() in NO_NUMBER or bool(readings(cell))
