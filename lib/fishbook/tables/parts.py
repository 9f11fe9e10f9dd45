"""One file or sheet of a table, from its cells to its rows of data with their columns placed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishbook.tables.asides import marker_rows, units_row, without_asides
from fishbook.tables.cells import Cell, Cells, UnreadableError, as_typed
from fishbook.tables.columns import with_blanks
from fishbook.tables.dates import split_year
from fishbook.tables.findings import Findings, Place
from fishbook.tables.grid import Grid
from fishbook.tables.headers import column_name, find_named, match_headers
from fishbook.tables.options import TableOptions
from fishbook.tables.placing import Placing, place_columns
from fishbook.tables.shifts import check_shifts
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.tallies import with_counts_settled
from fishbook.tables.totals import totals_rows
from fishbook.tables.turning import upright
from fishbook.tables.two_rows import with_whole_headers
from fishbook.tables.widths import lengthened
from fishbook.tables.wording import PIECE, as_toml, named_rows, quoted, shortened


@dataclass(frozen=True)
class Part(Placing):
    """A file or sheet whose columns have been found. The columns at ``named`` hold its name."""

    source: str
    named: tuple[int, ...]

    @cached_property
    def place(self) -> Place:
        """What its author calls it and its columns."""
        headers = {column.name: shortened(self.header(column)) for column in self.matches}
        return Place(self.source, headers, self.grid.is_turned)

    def position(self, name: str) -> int | None:
        """Return where the column is that fishbook or the file calls ``name``."""
        own = [position for column, position in self.positions.items() if column.name == name]
        loose = match_headers(
            self.grid.headers, TableSpec("", "", (Column(name, "text", ""),)), TableOptions()
        )
        found = find_named(self.grid.headers, name) or loose.get(name, [])
        return next(iter([*own, *(match.position for match in found)]), None)

    def labels(self, position: int, options: TableOptions) -> pd.Series:
        """Return a column as text."""
        described = (column for column, own in self.positions.items() if own == position)
        column = next(described, Column(self.grid.headers[position], "text", ""))
        cells = with_blanks(self.grid.columns[position], column, options)
        texts = pd.Series([_label(cell, column) for cell in cells.distinct], dtype="str")
        return texts.take(cells.codes).set_axis(self.grid.rows)


def make_part(
    grid: Grid,
    names: dict[str, str],
    selected: Iterable[str],
    spec: TableSpec,
    options: TableOptions,
    findings: Findings,
) -> Part | None:
    """Lay the cells out as the table is described. ``names`` become columns, such as the sheet's name."""
    pieces = sum(table == spec.name for table, _ in findings.places)
    source = findings.sources.get(spec.name, f"table {spec.name}")
    grid = _laid_out(grid, pieces, source, spec, options, findings)
    width = len(grid.headers)
    for header, name in names.items():
        if not find_named(grid.headers, header):
            grid = grid.with_column(header, Cells([name], np.zeros(len(grid.rows), dtype=int)))
    named = tuple(range(width, len(grid.headers)))
    labels = {match.position for name in selected for match in find_named(grid.headers, name)}
    placing = place_columns(grid, labels, spec, options, findings)
    if not placing:
        return None
    placing = _data_rows(replace(placing, others=_telling(placing, named)), spec, findings)
    if not len(placing.grid.rows):
        if not findings.has_mistake_in(spec.name):
            remedy = "Add the data" if spec.required else "Add the data, or delete the file"
            findings.in_table(spec.name, "there are no rows under the header", remedy)
        return None
    placing = with_counts_settled(placing, labels, spec, options, findings)
    if placing.in_order and not check_shifts(placing, spec, options, findings):
        return None
    part = Part(placing.grid, placing.matches, placing.others, placing.in_order, source, named)
    findings.places[spec.name, pieces] = part.place
    for number, headers in enumerate(grid.pieces, start=pieces + 1):
        own = {column.name: shortened(headers[n]) for column, n in part.positions.items() if n in headers}
        findings.places[spec.name, number] = part.place._replace(headers={**part.place.headers, **own})
    return part


def _laid_out(
    grid: Grid, pieces: int, source: str, spec: TableSpec, options: TableOptions, findings: Findings
) -> Grid:
    findings.places[spec.name, pieces] = Place(source, {})
    if grid.misaligned:
        findings.in_table(
            spec.name,
            "the cells do not line up with the headers, as when a number is split at its thousands",
            "Give each row one cell a column, and put quotes around a cell such as 30,5 or 1,200",
            rows=[row + pieces * PIECE for row in grid.misaligned],
        )
    grid = upright(without_asides(with_whole_headers(grid)), spec, options)
    findings.places[spec.name, pieces] = Place(source, {}, grid.is_turned)
    grid = replace(grid, rows=np.maximum(grid.rows, 0) + pieces * PIECE) if pieces else grid
    for note in grid.notes:
        findings.note(spec.name, note)
    for label, headers in options.across.items():
        for header in (header for header in headers if not find_named(grid.headers, header)):
            cause = f"there is no header {quoted(header)} for across.{label}"
            findings.in_table(spec.name, cause, "Correct that option")
    if options.across and not spec.across:
        findings.in_table(spec.name, "this table cannot be spread across columns", "Delete the option across")
    return lengthened(grid, spec, options, findings)


def _telling(placing: Placing, named: tuple[int, ...]) -> list[int]:
    """Pass over the columns that were added, and the row numbers that pandas and R write first."""
    headers = placing.grid.headers
    first = next((n for n, header in enumerate(headers) if header), 0)
    first += first == 0 and column_name(headers[0]) in {"unnamed_0", "x"}
    titled = {
        n for n, title in enumerate(placing.grid.above) if title and sum(map(bool, placing.grid.above)) > 1
    }
    return [n for n in placing.others if (n >= first or n in titled) and n not in named]


def _data_rows(placing: Placing, spec: TableSpec, findings: Findings) -> Placing:
    """Keep the rows of data, and give each column the unit that a row under the header names."""
    grid, matches, placed = placing.grid, placing.matches, placing.positions
    if units := units_row(grid, placed):
        findings.note(spec.name, f"{named_rows(grid.rows[:1].tolist())} was read as the columns' units")
        grid = grid.take(np.arange(len(grid.rows)) > 0)
        matches = {
            c: [m._replace(unit=units.get(m.position, m.unit)) for m in found] for c, found in matches.items()
        }
    markers, before_records = marker_rows(grid, placed)
    if before_records.any():
        cause = "the year -999 gives an equilibrium catch, so the stock was fished before its records"
        remedy = "Replace the row by the catches of as many earlier years as the fishery ran"
        findings.in_table(spec.name, cause, remedy, rows=grid.rows[before_records])
    if markers.any():
        rows = named_rows(grid.rows[markers].tolist())
        findings.note(spec.name, f"the years -999 and -9999 hold no data, and were left out ({rows})")
        grid = grid.take(~markers)
    totals = totals_rows(grid, placed)
    if totals.any() and grid.is_turned:
        findings.note(spec.name, "the column of totals was left out")
    elif totals.any():
        cause = "this sums up other rows, which would count them twice"
        findings.in_table(spec.name, cause, "Delete the totals row", rows=grid.rows[totals])
    for column in (column for column, n in placed.items() if column.adds and n in grid.merged):
        header = as_toml(placing.header(column))
        cause = f"a number in {header} is merged down several rows, and could be each row's or their total"
        findings.in_table(spec.name, cause, "Unmerge the cells, and give each row its own")
    return replace(placing, grid=grid.take(~totals), matches=matches)


def _label(cell: Cell, column: Column) -> str:
    text = as_typed(cell)
    with suppress(UnreadableError):
        if column.kind == "year" and (year := split_year(text)):
            return str(year)
    return re.sub(r"^(-?\d+)\.0$", r"\1", text)
