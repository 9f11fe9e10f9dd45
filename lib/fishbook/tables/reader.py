"""From a file or a data frame to a clean table."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.tables.cells import Cell, Cells, Mask, UnreadableError, as_typed
from fishbook.tables.columns import ColumnReader, with_blanks
from fishbook.tables.dates import split_year
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid, grid_of_frame
from fishbook.tables.headers import Match, column_name, match_headers
from fishbook.tables.kinds import has_plus
from fishbook.tables.layout import totals_rows, units_row, without_asides
from fishbook.tables.limits import read_bytes
from fishbook.tables.options import TableOptions
from fishbook.tables.placing import place_columns
from fishbook.tables.sources import Input, Source
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.tallies import tally_warning
from fishbook.tables.text_files import read_text
from fishbook.tables.wording import counted, listed, named_rows, quoted, shortened
from fishbook.tables.workbooks import is_workbook, read_workbook


@dataclass(frozen=True)
class Table:
    """The rows that could be read, indexed by the row numbers that their author sees, and their origin."""

    frame: pd.DataFrame
    origin: Input
    _unread: Callable[[], pd.DataFrame]

    @cached_property
    def unread(self) -> pd.DataFrame:
        """The columns that were neither read nor ignored, under their own headers, as numbers or text."""
        return self._unread().loc[self.frame.index]


@dataclass(frozen=True)
class OpenTable:
    """A table whose columns have been found, and whose cells have yet to be read."""

    spec: TableSpec
    options: TableOptions
    origins: tuple[Input, ...]
    grid: Grid
    matches: dict[Column, Match]
    others: list[int]
    in_order: bool

    def labels(self, name: str) -> pd.Series | None:
        """Return the text of the column that fishbook or the file calls ``name``, or None without one."""
        position = self._position(name)
        if position is None:
            return None
        column = next(
            (c for c, m in self.matches.items() if m.position == position), Column(name, "text", "")
        )
        cells = with_blanks(self.grid.columns[position], column, self.options)
        texts = [_label(cell, column) for cell in cells.distinct]
        return pd.Series(texts, dtype="str").take(cells.codes).set_axis(self.grid.rows)

    def read(
        self, findings: Findings, rows: Mask | pd.Series | None = None, selected: Iterable[str] = ()
    ) -> Table | None:
        """Read the ``rows`` of a mask. ``selected`` names the columns by which they were chosen."""
        spec = self.spec
        grid = self.grid if rows is None else self.grid.take(np.asarray(rows, dtype=bool))
        if not len(grid.rows):
            return None
        chosen = {self._position(name) for name in selected}
        others = [position for position in self.others if position not in chosen]
        numeric = [m.position for c, m in self.matches.items() if c.kind not in {"text", "sex", "date"}]
        reader = ColumnReader(spec.name, grid, numeric, self.options, findings)
        columns, usable = _described_columns(reader, self.matches)
        further, unread = _other_columns(reader, others, spec)
        frame = pd.DataFrame(columns | further, index=grid.rows)[usable]
        frame = frame.astype({name: "int64" for name, values in frame.items() if _is_whole(values)})
        if frame.empty and not findings.has_mistake_in(spec.name):
            findings.in_table(spec.name, "every row lacks a value that is needed", "Fill in the blanks")
        if not self.in_order or frame.empty:
            return None
        if warning := tally_warning(frame, unread, usable, spec):
            findings.warn(spec.name, warning)

        def unread_frame() -> pd.DataFrame:
            quiet = replace(reader, findings=Findings())
            named = {header[1:-1]: cells for header, cells in unread.items() if header.startswith('"')}
            values = {header: quiet.read_other(cells, header) for header, cells in named.items()}
            return pd.DataFrame(values, index=grid.rows)

        return Table(_without_repeats(frame, spec, findings), self.origins[0], unread_frame)

    def _position(self, name: str) -> int | None:
        own = (match.position for column, match in self.matches.items() if column.name == name)
        wanted = TableSpec("", "", (Column(name, "text", ""),))
        found = match_headers(self.grid.headers, wanted, TableOptions()).get(name, [])
        return next(own, found[0].position if found else None)


def _label(cell: Cell, column: Column) -> str:
    text = as_typed(cell)
    with suppress(UnreadableError):
        if column.kind == "year" and (year := split_year(text)):
            return str(year)
    return re.sub(r"^(-?\d+)\.0$", r"\1", text)


def read_table(
    source: Path | pd.DataFrame, spec: TableSpec, options: TableOptions, findings: Findings
) -> Table | None:
    """Read a table, or return None if too little of it can be. Mistakes and notes go to ``findings``.

    Examples
    --------
    >>> spec = TableSpec("fish", "", (Column("length", "number", "", unit="cm"),))
    >>> typed = pd.DataFrame({"Length (mm)": ["305", "1 020"]})
    >>> read_table(typed, spec, TableOptions(), Findings()).frame["length"].tolist()
    [30.5, 102.0]
    """
    opened = open_table(source, spec, options, findings)
    return opened.read(findings) if opened else None


def open_table(
    source: Source, spec: TableSpec, options: TableOptions, findings: Findings
) -> OpenTable | None:
    """Open a table and find its columns, or return None if that cannot be done."""
    source = source[0] if isinstance(source, list) else source
    try:
        grid, origin = _open(source, spec, options, findings)
    except InputError as error:
        findings.in_table(spec.name, str(error), "")
        return None
    matches, others, in_order = place_columns(grid, spec, options, findings)
    if not matches:
        return None
    grid, matches = _data_rows(grid, matches, spec, findings)
    if not len(grid.rows):
        if not findings.has_mistake_in(spec.name):
            findings.in_table(
                spec.name,
                "there are no rows under the header",
                "Add the data" if spec.required else "Add the data, or delete the file",
            )
        return None
    return OpenTable(spec, options, (origin,), grid, matches, others, in_order)


def _open(
    source: Path | pd.DataFrame, spec: TableSpec, options: TableOptions, findings: Findings
) -> tuple[Grid, Input]:
    if isinstance(source, pd.DataFrame):
        return grid_of_frame(source), Input.of_frame(source)
    findings.sources[spec.name] = source.name
    content = read_bytes(source)
    if is_workbook(content):
        sheet, grid = read_workbook(content, spec, options)
        findings.sources[spec.name] = f"{source.name} (sheet {sheet})"
    else:
        grid = read_text(content, spec, options)
    return grid, Input.of_file(findings.sources[spec.name], content, source)


def _data_rows(
    grid: Grid, matches: dict[Column, Match], spec: TableSpec, findings: Findings
) -> tuple[Grid, dict[Column, Match]]:
    """Keep the rows of data, and give each column the unit that a row under the header names."""
    placed = {column: match.position for column, match in matches.items()}
    if grid.misaligned:
        findings.in_table(
            spec.name,
            "the cells do not line up with the headers",
            "Give each row one cell a column, and put quotes around a cell such as 30,5 or 1,200",
            rows=grid.misaligned,
        )
    grid = without_asides(grid)
    if units := units_row(grid, placed):
        grid.notes.append(f"row {grid.rows[0]} was read as the columns' units")
        grid = grid.take(np.arange(len(grid.rows)) > 0)
        matches = {column: m._replace(unit=units.get(m.position, m.unit)) for column, m in matches.items()}
    for note in grid.notes:
        findings.note(spec.name, note)
    totals = totals_rows(grid, placed)
    if totals.any():
        cause = "this sums up other rows, which would count them twice"
        findings.in_table(spec.name, cause, "Delete the totals row", rows=grid.rows[totals])
    return grid.take(~totals), matches


def _described_columns(
    reader: ColumnReader, matches: dict[Column, Match]
) -> tuple[dict[str, pd.Series], Mask]:
    """Return the method's columns, and which rows can be used."""
    rows, findings = reader.grid.rows, reader.findings
    columns: dict[str, pd.Series] = {}
    blanks: dict[Column, Mask] = {}
    usable = np.ones(len(rows), dtype=bool)
    for column, match in matches.items():
        cells = with_blanks(reader.grid.columns[match.position], column, reader.options)
        blank = cells.among([""])
        if blank.all() and not column.required:
            findings.note(
                reader.table, f"{findings.header(reader.table, column.name)} is empty, and was not used"
            )
            continue
        columns[column.name], unreadable = reader.read(
            cells, column, reader.options.units.get(column.name, match.unit)
        )
        if column.kind == "age" and (plus := cells.where(has_plus)).any():
            columns[f"{column.name}_plus"] = pd.Series(plus, index=rows)
        usable &= ~unreadable
        blanks[column] = blank
    return columns, usable & _apply_blank_rules(reader, blanks)


def _apply_blank_rules(reader: ColumnReader, blanks: dict[Column, Mask]) -> Mask:
    """Return the rows that stay. A row that is left out anyway may have other blanks."""
    rows, findings = reader.grid.rows, reader.findings
    stays = np.ones(len(rows), dtype=bool)
    for column in sorted(blanks, key=lambda column: column.blank != "leave-out"):
        gone = rows[blanks[column] & stays].tolist()
        if not gone or column.blank == "keep":
            continue
        if column.blank == "leave-out":
            stays &= ~blanks[column]
            header, verb = findings.header(reader.table, column.name), "was" if len(gone) == 1 else "were"
            findings.note(
                reader.table,
                f"{counted(len(gone), 'row')} with no {header} {verb} left out ({named_rows(gone)})",
            )
        else:
            findings.in_table(
                reader.table,
                "there is no value",
                "Fill it in, or delete the row",
                rows=gone,
                column=column.name,
            )
    refused = [blank for column, blank in blanks.items() if column.blank == "refuse"]
    return np.where(np.any(refused, axis=0), False, stays)


def _other_columns(
    reader: ColumnReader, others: list[int], spec: TableSpec
) -> tuple[dict[str, pd.Series], dict[str, Cells]]:
    """Return the further columns that the method keeps, and those that are not read, which are noted."""
    grid = reader.grid
    columns: dict[str, pd.Series] = {}
    unread: dict[str, Cells] = {}
    for position in others:
        name = column_name(grid.headers[position])
        if not grid.columns[position].filled or (position == 0 and name in {"unnamed_0", "x"}):
            continue  # pandas and R give these names to a column of row numbers
        if spec.other_columns and name not in {"", *columns, *(column.name for column in spec.columns)}:
            columns[name] = reader.read_other(grid.columns[position], name)
        else:
            unread[quoted(grid.headers[position])] = grid.columns[position]
    first_named = next(position for position, header in enumerate(grid.headers) if header)
    nameless = zip(grid.headers[first_named:], grid.columns[first_named:], strict=True)
    if filled := [cells for header, cells in nameless if not header and cells.filled]:
        unread["a column with no header"] = filled[0]
    if unread:
        reader.findings.note(
            spec.name, f"{listed([*unread], most=12)} {'was' if len(unread) == 1 else 'were'} not read"
        )
    return columns, unread


def _is_whole(values: pd.Series) -> bool:
    return bool(values.dtype == "Int64" and values.notna().all())


def _without_repeats(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> pd.DataFrame:
    key = [name for name in spec.unique if name in frame]
    if not key:
        return frame
    repeated = frame.loc[frame.duplicated(key, keep=False), key]
    for row, *values in repeated.itertuples():
        what = " with ".join(f"{name} {shortened(value)}" for name, value in zip(key, values, strict=True))
        findings.in_table(
            spec.name, f"{what} appears more than once", "Keep one row for it", rows=[row], column=key[-1]
        )
    return frame[~frame.duplicated(key)]
