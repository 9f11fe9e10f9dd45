"""A table's header and cells, whatever kind of file they came from."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice, zip_longest
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishbook.errors import require
from fishbook.tables.cells import Cells, Mask, as_typed, tidy
from fishbook.tables.headers import match_headers
from fishbook.tables.limits import MOST_TITLE_ROWS, check_extent
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import PIECE

Row = Sequence[Any]

_ROWS_AT_ONCE = 10_000
_FEWEST_ACROSS = 4
_FIRST_NUMBER = re.compile(r"[0-9]{1,4}(?![0-9.,])")


@dataclass(frozen=True)
class Grid:
    """The cells below a header.

    Attributes
    ----------
    rows
        The row numbers that the author sees.
    delimiter
        What parted the cells of a text file.
    misaligned
        The rows of a text file that were left out because their cells do not line up with the header.
    notes
        What was assumed on the way here.
    above
        The row above the header, which may be a part of it.
    merged
        The positions of the columns in which a number was merged down several rows.
    pieces
        For a table that was spread out, the headers that each piece's columns had, by position.
    is_turned
        The file has a column for each row here, and ``rows`` count its columns.
    """

    headers: list[str]
    columns: list[Cells]
    rows: NDArray[np.integer]
    delimiter: str = ""
    misaligned: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    above: list[str] = field(default_factory=list)
    merged: frozenset[int] = frozenset()
    pieces: list[dict[int, str]] = field(default_factory=list)
    is_turned: bool = False

    def with_column(self, header: str, cells: Cells) -> Self:
        """Add a column on the right."""
        return replace(self, headers=[*self.headers, header], columns=[*self.columns, cells])

    def take(self, rows: Mask) -> Self:
        """Keep some rows."""
        if rows.all():
            return self
        return replace(self, columns=[cells.take(rows) for cells in self.columns], rows=self.rows[rows])


class Header(NamedTuple):
    """The row that names the most columns. ``position`` is from 0; ``titles`` are filled rows above."""

    columns_named: int
    width: int
    position: int
    titles: int


def find_header(rows: Iterable[Row], spec: TableSpec, options: TableOptions) -> Header | None:
    """Find the header among the first filled ``rows``, or return None if all are empty."""
    numbered = ((position, [tidy(cell) for cell in row]) for position, row in enumerate(rows) if any(row))
    filled = ((position, row) for position, row in numbered if any(cell != "" for cell in row))
    best = None
    for titles, (position, row) in enumerate(islice(filled, MOST_TITLE_ROWS + 1)):
        if options.header_row not in {None, position + 1}:
            continue
        width = sum(cell != "" for cell in row)
        named = len(match_headers(row, spec, options))
        if spec.across and (best is None or best.width < width - 1) and _counts_up(row):
            named += 2  # the years or ages, and what stands below them
        header = Header(named, width, position, titles)
        # A title such as "Ages" ties with the header below it. A header repeated further down does not win.
        follows_best = best and best.columns_named and best.titles + 1 == titles
        follows_best = follows_best and not any(as_typed(cell)[:1].isdigit() for cell in row)
        if best is None or header[:2] > best[:2] or (follows_best and header[:2] == best[:2]):
            best = header
    return best


def columns_held(rows: Sequence[Row], spec: TableSpec, options: TableOptions) -> frozenset[str]:
    """Return the columns that the header among ``rows`` names, or none if it lacks one that is needed."""
    header = find_header(rows, spec, options)
    if not header:
        return frozenset()
    row = [tidy(cell) for cell in rows[header.position]]
    named = frozenset(match_headers(row, spec, options))
    spread = {name for pair in spec.across for name in pair} if _counts_up(row) else set()
    needed = {column.name for column in spec.columns if column.required}
    return named | spread if needed <= named | spread else frozenset()


def _counts_up(row: Row) -> bool:
    """Say whether a row runs through years, ages or lengths in even steps, as only a header does."""
    starts = [int(found[0]) for cell in row if (found := _FIRST_NUMBER.match(as_typed(cell)))]
    steps = set(np.diff(starts).tolist())
    are_years = all(1800 < start < 2200 for start in starts) and max(steps, default=0) <= 10
    return len(starts) >= _FEWEST_ACROSS and min(steps) > 0 and (len(steps) == 1 or are_years)


def grid_of_rows(rows: Iterator[Row], header: Header | None, options: TableOptions) -> Grid:
    """Gather the rows below ``header``, a batch at a time so that repeated cells are held once."""
    require(
        header or not options.header_row, f"row {options.header_row} holds no header. Correct header_row."
    )
    require(header, "the file is empty. Put the table in it, with a header over each column.")
    assert header is not None
    *above, headers = (
        [as_typed(tidy(cell)) for cell in row]
        for row in islice(rows, max(header.position - 1, 0), header.position + 1)
    )
    known: list[dict[Any, int]] = []
    codes: list[list[NDArray[np.int32]]] = []
    rows = chain(rows, [[]])  # so that a header with nothing below it still has its columns
    height = 0
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        width = max(len(headers), len(known), *map(len, batch))
        check_extent(height + len(batch) - 1, width)
        while len(known) < width:  # a column that starts late is blank above
            known.append(defaultdict(count(1).__next__, {"": 0}))
            codes.append([np.zeros(height, dtype=np.int32)])
        for position, cells in zip_longest(range(width), zip_longest(*batch, fillvalue="")):
            coded = map(known[position].__getitem__, cells or [""] * len(batch))
            codes[position].append(np.fromiter(coded, dtype=np.int32))
        height += len(batch)
    columns = [
        Cells([tidy(cell) for cell in distinct], np.concatenate(parts))
        for distinct, parts in zip(known, codes, strict=True)
    ]
    titles = [f"the header is row {header.position + 1}, and what is above it was passed over"]
    return Grid(
        headers + [""] * (len(columns) - len(headers)),
        columns,
        np.arange(height, dtype=np.int64) + header.position + 2,
        notes=titles if header.titles else [],
        above=above[0] if above else [],
    )


def grid_of_frame(frame: pd.DataFrame) -> Grid:
    """Take a data frame's cells. Rows keep their numbers, and the index's named levels become columns."""
    check_extent(*frame.shape)
    index = frame.index
    levels = [name for name in index.names if name is not None and name not in frame.columns]
    is_numbered = not levels and pd.api.types.is_integer_dtype(index) and index.is_unique
    is_numbered = is_numbered and not (index >= PIECE).any()
    named = [(name, index.get_level_values(name).to_series()) for name in levels] + list(frame.items())
    return Grid(
        [_header_of(name) for name, _ in named],
        [_cells_of_series(values) for _, values in named],
        index.to_numpy(dtype=np.int64) if is_numbered else np.arange(len(frame), dtype=np.int64),
    )


def _header_of(name: Any) -> str:
    """Join the levels that a pivot table gives its columns."""
    levels = name if isinstance(name, tuple) else (name,)
    return " ".join(filter(None, (as_typed(tidy(level)) for level in levels)))


def _cells_of_series(values: pd.Series) -> Cells:
    mixed = values.dtype == object  # where True would be taken for 1, and a list cannot be a key
    codes, distinct = pd.factorize(values.map(tidy) if mixed else values, use_na_sentinel=False)
    return Cells([tidy(cell) for cell in distinct.array], codes)
