"""A table that is typed on its side, with a column for each year or age and a row for each quantity."""

import re
from dataclasses import replace

import numpy as np

from fishbook.tables.cells import Cells, as_typed
from fishbook.tables.grid import Grid
from fishbook.tables.headers import match_headers
from fishbook.tables.numbers import holds_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import TableSpec
from fishbook.tables.vocabulary import NOT_AMOUNTS, bare_words

_YEAR = re.compile(r"[Xx]?((?:18|19|20|21)\d\d(?:\D.*)?)")
_FEWEST = 3
_MOST_ROWS = 200


def upright(grid: Grid, spec: TableSpec, options: TableOptions) -> Grid:
    """Turn the table if its first column holds the headers."""
    used = [n for n, cells in enumerate(grid.columns) if cells.filled]
    if len(used) <= _FEWEST or not 0 < len(grid.rows) <= _MOST_ROWS or options.across.get("year"):
        return grid
    first, *rest = used
    while rest and not (holds_numbers(grid.columns[rest[-1]]) or grid.headers[rest[-1]][:1].isdigit()):
        rest.pop()  # remarks
    corner, side = grid.headers[first], [as_typed(grid.columns[first][n]) for n in range(len(grid.rows))]
    tops = [found[1] if (found := _YEAR.fullmatch(grid.headers[n])) else grid.headers[n] for n in rest]
    numbered = [top for top in tops if top[:1].isdigit()]
    if len(numbered) < max(_FEWEST, len(tops) - 2) or not tops[0][:1].isdigit():
        return grid
    if any(not bare_words(label) or label[0].isdigit() for label in side if label):
        return grid
    by_corner = [spec.column(name) for name in match_headers([corner], spec, options)]
    if not any(column and column.is_numeric for column in by_corner):
        named = match_headers(side, spec, options)
        has_quantities = not corner or named or any(map(NOT_AMOUNTS.are_in, side))
        if not (has_quantities and "year" in spec.unique and all(map(_YEAR.fullmatch, numbered))):
            return grid
        corner = "year"
    columns = [Cells.of(grid.columns[n][row] for n in rest) for row in range(len(grid.rows))]
    return replace(
        grid,
        headers=[corner, *side],
        columns=[Cells.of(tops), *columns],
        rows=np.array(rest, dtype=np.int64) + 1,
        notes=[*grid.notes, "the table was read with its headers down the first column"],
        merged=frozenset(),
        is_turned=True,
    )
