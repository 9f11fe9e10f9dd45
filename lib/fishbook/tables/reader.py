"""From files, sheets and data frames to a clean table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from fishbook.errors import InputError, require
from fishbook.tables.cells import Mask
from fishbook.tables.codes import check_ages_of_zero
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid
from fishbook.tables.opening import Opened, open_source, told_apart
from fishbook.tables.options import TableOptions
from fishbook.tables.parts import Part, make_part
from fishbook.tables.repeats import key_of, without_repeats
from fishbook.tables.sources import Input, Source
from fishbook.tables.spec import TableSpec
from fishbook.tables.stacking import can_be_stacked, stacked
from fishbook.tables.strays import check_strays
from fishbook.tables.subtotals import without_subtotals
from fishbook.tables.unread import check_unread
from fishbook.tables.values import PartReader
from fishbook.tables.wording import listed


@dataclass(frozen=True)
class Table:
    """The rows that could be read. :class:`Findings` turns the frame's index into files, sheets and rows."""

    frame: pd.DataFrame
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
    parts: tuple[Part, ...]
    in_order: bool

    @cached_property
    def grid(self) -> Grid:
        """The headers and the rows of all its parts, without their cells."""
        headers = dict.fromkeys(header for part in self.parts for header in part.grid.headers)
        return Grid(list(headers), [], np.concatenate([part.grid.rows for part in self.parts]))

    def labels(self, name: str) -> pd.Series | None:
        """Return the text of the column that fishbook or the file calls ``name``, or None without one."""
        found = [
            part.labels(n, self.options) for part in self.parts if (n := part.position(name)) is not None
        ]
        return pd.concat(found).reindex(self.grid.rows, fill_value="") if found else None

    def read(
        self, findings: Findings, rows: Mask | pd.Series | None = None, selected: Iterable[str] = ()
    ) -> Table | None:
        """Read the ``rows`` of a mask. ``selected`` names the columns by which they were chosen."""
        spec, readers = self.spec, self._readers(findings, rows, list(selected))
        if not readers:
            return None
        frames = [reader.frame() for reader in readers]
        frame = stacked(frames, spec)
        if frame.empty and not findings.has_mistake_in(spec.name):
            findings.in_table(spec.name, "every row lacks a value that is needed", "Fill in the blanks")
        if not self.in_order or frame.empty:
            return None
        for reader, own in zip(readers, frames, strict=True):
            check_unread(own, reader)
        unread = cache(lambda: pd.concat([reader.unread_frame() for reader in readers]))
        frame = without_subtotals(frame, unread, spec, findings)
        if (key := key_of(frame, spec)) and frame.duplicated(key).any():
            others = pd.concat([reader.other_labels() for reader in readers])
            frame = without_repeats(frame, others, spec, self.options, findings)
            unread = cache(lambda: pd.DataFrame(index=frame.index))  # they were the parts', not the sum's
        check_strays(frame, spec, self.options, findings)
        check_ages_of_zero(frame, spec, findings)
        return Table(frame, unread)

    def _readers(
        self, findings: Findings, rows: Mask | pd.Series | None, selected: list[str]
    ) -> list[PartReader]:
        mask = np.ones(len(self.grid.rows), dtype=bool) if rows is None else np.asarray(rows, dtype=bool)
        ends = np.cumsum([len(part.grid.rows) for part in self.parts])
        readers = []
        for part, own in zip(self.parts, np.split(mask, ends[:-1]), strict=True):
            if own.any():
                grid, chosen = part.grid.take(own), {part.position(name) for name in selected}
                others = [n for n in part.others if n not in chosen and grid.columns[n].filled]
                view = findings.about(self.spec.name, part.place)
                readers.append(PartReader(part, grid, others, self.spec, self.options, view))
        return readers


def read_table(source: Source, spec: TableSpec, options: TableOptions, findings: Findings) -> Table | None:
    """Read a table, or return None if too little of it can be. Mistakes and notes go to ``findings``.

    Examples
    --------
    >>> from fishbook.tables.spec import Column
    >>> spec = TableSpec("fish", "", (Column("length", "number", "", unit="cm"),))
    >>> typed = pd.DataFrame({"Length (mm)": ["305", "1 020"]})
    >>> read_table(typed, spec, TableOptions(), Findings()).frame["length"].tolist()
    [30.5, 102.0]
    """
    opened = open_table(source, spec, options, findings)
    return opened.read(findings) if opened else None


def open_table(
    source: Source, spec: TableSpec, options: TableOptions, findings: Findings, selected: Iterable[str] = ()
) -> OpenTable | None:
    """Open a table and find its columns, or return None if that cannot be done.

    ``selected`` names the columns by which rows will be chosen, which are labels whatever they look like.
    """
    try:
        opened = _opened(source, spec, options, findings)
        # The name of a file or sheet serves as a column, wherever it tells the parts apart.
        names = [name for name in ("file", "sheet") if len({each.names.get(name) for each in opened}) > 1]
        found = []
        for each in opened:
            findings.sources[spec.name] = each.source
            own = {name: each.names.get(name, "") for name in names}
            found.append(make_part(each.grid, own, selected, spec, options, findings))
    except InputError as error:
        findings.in_table(spec.name, str(error), "")
        return None
    parts = [part for part in found if part]
    findings.sources[spec.name] = listed([each.source for each in opened], most=3)
    for part in reversed(parts):
        findings.headers |= {(spec.name, name): header for name, header in part.place.headers.items()}
    if len(parts) < len(found):
        return None
    in_order = all(part.in_order for part in parts) and can_be_stacked(parts, spec, options, findings)
    return OpenTable(spec, options, tuple(each.origin for each in opened), tuple(parts), in_order)


def _opened(source: Source, spec: TableSpec, options: TableOptions, findings: Findings) -> list[Opened]:
    sources = source if isinstance(source, list) else [source]
    require(sources, "the list of its parts is empty. Give at least one.")
    opened = [
        each
        for number, one in enumerate(sources, start=1)
        for each in open_source(one, number * (len(sources) > 1), spec, options, findings)
    ]
    opened = told_apart(opened)
    seen: dict[tuple[str, str], str] = {}
    for each in opened:
        key = (each.origin.sha256, each.names.get("sheet", ""))
        require(key not in seen, f"{seen.get(key)} and {each.source} hold the same rows. List only one.")
        seen[key] = each.source
    return opened
