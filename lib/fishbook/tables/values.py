"""Reading the columns of one file or sheet into a frame."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishbook.tables.blanks import rows_that_stay, with_blank_counts
from fishbook.tables.cells import Cells, Mask
from fishbook.tables.codes import find_codes, report_code
from fishbook.tables.columns import ColumnReader, with_blanks
from fishbook.tables.findings import Findings, Place
from fishbook.tables.grid import Grid
from fishbook.tables.headers import Match, column_name
from fishbook.tables.kinds import has_plus
from fishbook.tables.numbers import holds_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.parts import Part
from fishbook.tables.ranges import as_classes, rough_sizes
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import column_called, listed


@dataclass(frozen=True)
class PartReader:
    """Reads the rows of ``part`` that ``grid`` has. ``others`` are the positions of its further columns."""

    part: Part
    grid: Grid
    others: list[int]
    spec: TableSpec
    options: TableOptions
    findings: Findings

    @cached_property
    def unread(self) -> list[int]:
        """The positions of the columns that the frame does not hold."""
        return [n for n in self.others if n not in self._further.values()]

    def frame(self) -> pd.DataFrame:
        """Return the rows that can be used."""
        rows, table = self.grid.rows, self.spec.name
        columns: dict[str, pd.Series] = {}
        blanks: dict[Column, Mask] = {}
        usable = np.ones(len(rows), dtype=bool)
        for column, matches in self.part.matches.items():
            cells = [self._cells(column, match) for match in matches]
            blank = np.logical_and.reduce([each.among([""]) for each in cells])
            if blank.all() and not column.required:
                if column.kind != "sex":  # where a blank says that the fish were not sexed
                    header = self.findings.header(table, column.name)
                    self.findings.note(table, f"{header} is empty, and was not used")
                continue
            read, unreadable = self._described(column, matches, cells)
            columns, blanks[column], usable = columns | read, blank, usable & ~unreadable
        if count := next((column for column in blanks if column.name == "count"), None):
            columns["count"], blanks[count] = with_blank_counts(
                columns["count"], blanks[count], self.part, self.grid, self.spec, self.findings
            )
        usable &= rows_that_stay(rows, blanks, table, self.findings)
        columns |= {
            name: self._further_column(name, self.grid.columns[n]) for name, n in self._further.items()
        }
        if names := [column_called(self.grid.headers[n]) for n in self.unread]:
            verb = "was" if len(names) == 1 else "were"
            self.findings.note(table, f"{listed(names, most=12)} {verb} not read")
        frame = pd.DataFrame(columns, index=rows)
        self.findings.dropped[table].append(frame[~usable])
        return frame[usable]

    def unread_frame(self) -> pd.DataFrame:
        """Return the unread columns that have headers, as numbers or text."""
        return self._plainly(self.unread)

    def other_labels(self) -> pd.DataFrame:
        """Return every column that the table does not describe, even if it is ignored or the file's name."""
        described = {match.position for found in self.part.matches.values() for match in found}
        return self._plainly([n for n in range(len(self.grid.headers)) if n not in described])

    def _plainly(self, positions: list[int]) -> pd.DataFrame:
        named = {self.grid.headers[n]: self.grid.columns[n] for n in positions if self.grid.headers[n]}
        columns = {header: self._reader.read_plainly(cells) for header, cells in named.items()}
        return pd.DataFrame(columns, index=self.grid.rows)

    @cached_property
    def _reader(self) -> ColumnReader:
        numeric = [
            m.position for column, found in self.part.matches.items() if column.is_numeric for m in found
        ]
        return ColumnReader(self.spec.name, self.grid, numeric, self.options, self.findings)

    @cached_property
    def _further(self) -> dict[str, int]:
        names = {
            column_name(self.grid.headers[n]): n for n in reversed(self.others) if self.spec.other_columns
        }
        return {name: n for name, n in reversed(names.items()) if name and not self.spec.column(name)}

    def _further_column(self, name: str, cells: Cells) -> pd.Series:
        if holds_numbers(cells):
            column = Column(name, "number", "", blank="keep")
            cells = self._without_codes(with_blanks(cells, column, self.options), column)
        return self._reader.read_other(cells, name)

    def _cells(self, column: Column, match: Match) -> Cells:
        cells = with_blanks(self.grid.columns[match.position], column, self.options)
        return self._without_codes(cells, column) if column.is_numeric else cells

    def _without_codes(self, cells: Cells, column: Column) -> Cells:
        stated = self.options.codes.get(column.name, {}).values()
        codes = [code for code in find_codes(cells, column) if f"{code.value:g}" not in stated]
        for code in codes:
            report_code(
                code, self.grid.rows[cells.among(code.cells)].tolist(), column, self.spec, self.findings
            )
        gone = {cell for code in codes if code.apart for cell in code.cells}
        return cells.changed(lambda cell: "" if cell in gone else cell) if gone else cells

    def _described(
        self, column: Column, matches: list[Match], cells: list[Cells]
    ) -> tuple[dict[str, pd.Series], Mask]:
        """Return the column with any that it brings along, and which rows cannot be read."""
        units = [self.options.units.get(column.name, match.unit) for match in matches]
        if len(matches) > 1:
            readers = [self._reader_of(column, match) for match in matches]
            read = [r.read(each, column, unit) for r, each, unit in zip(readers, cells, units, strict=True)]
            total = pd.concat([each.values for each in read], axis=1).sum(axis=1, min_count=1)
            return {column.name: total}, np.logical_or.reduce([each.unreadable for each in read])
        typed, more = cells[0], {}
        if column.name == "length" and (classes := as_classes(typed)):
            typed, widths = classes
            self.findings.note(
                self.spec.name, f"each class in {self.part.header(column)} was read as its middle"
            )
            width = Column(column.name, "number", "", unit=column.unit)
            more["length_width"] = (
                replace(self._reader, findings=Findings()).read(widths, width, units[0]).values
            )
        if column.kind == "age" and (plus := self._plus_group(typed, column)).any():
            more[f"{column.name}_plus"] = pd.Series(plus, index=self.grid.rows)
        values, unreadable = self._reader.read(typed, column, units[0])
        return {column.name: values} | more, unreadable

    def _reader_of(self, column: Column, match: Match) -> ColumnReader:
        """Return a reader whose messages name one of the columns that are added up."""
        place = Place(self.part.source, {column.name: self.grid.headers[match.position]}, self.grid.is_turned)
        view = self.findings.about(self.spec.name, place)
        view.places = {key: old._replace(headers={}) for key, old in view.places.items()}
        return replace(self._reader, findings=view)

    def _plus_group(self, cells: Cells, column: Column) -> Mask:
        """Tell a plus group from the custom of writing 2+ for a fish in its third summer."""
        plus = cells.where(has_plus)
        if not plus.any():
            return plus
        whole = self.part.grid.columns[self.part.positions[column]]
        ages, marked = rough_sizes(whole), whole.where(has_plus)
        kinds = np.unique(ages[marked & ~np.isnan(ages)])
        is_common = marked.sum() > 0.8 * np.isfinite(ages).sum()
        if len(kinds) < 2 and not (len(kinds) and kinds[0] <= 1 and np.nanmax(ages) > kinds[0]):
            return plus
        if not (is_common or kinds[0] <= 1 or (np.diff(kinds) == 1).sum() >= 2):
            return plus
        self.findings.note(
            self.spec.name,
            f"ages from {kinds[0]:g}+ up have a plus sign, which was read as growth since the last ring, and "
            "not as a plus group",
        )
        return np.zeros_like(plus)
