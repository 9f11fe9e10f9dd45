"""Headers that take two rows, as when "Catch (t)" is merged across the columns "North" and "South"."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate

import numpy as np

from fishbook.tables.cells import as_typed
from fishbook.tables.grid import Grid
from fishbook.tables.headers import header_unit
from fishbook.tables.numbers import holds_numbers


def with_whole_headers(grid: Grid) -> Grid:
    """Complete headers that span columns, or come twice, from the row below or above them."""
    used = [bool(header or cells.filled) for header, cells in zip(grid.headers, grid.columns, strict=True)]
    if any(used) and not grid.headers[first := used.index(True)] and sum(map(bool, grid.above)) > 1:
        corner = grid.above[first] if first < len(grid.above) else ""
        grid = replace(grid, headers=[*grid.headers[:first], corner, *grid.headers[first + 1 :]])
    spread = _spread(grid.headers, used)
    times = Counter(spread)
    shared = [n for n, header in enumerate(spread) if header and times[header] > 1]
    if not shared or not len(grid.rows):
        return grid
    below = [as_typed(cells[0]) for cells in grid.columns]
    alone = [n for n, header in enumerate(spread) if header and n not in shared]
    labels = [n for n in alone if below[n] not in {"", spread[n]}]
    if alone and all(below[n] for n in shared) and not any(below[n][0].isdigit() for n in labels):
        body = grid.take(np.arange(len(grid.rows)) > 0)
        if all(holds_numbers(body.columns[n]) for n in labels) and (whole := _joined(spread, below, shared)):
            return replace(
                body, headers=whole, notes=[*grid.notes, f"row {grid.rows[0]} is part of the header"]
            )
    above = _spread([*grid.above, *[""] * len(used)][: len(used)], used)
    if all(above[n] for n in shared) and (whole := _joined(spread, above, shared)):
        notes = [note for note in grid.notes if not note.startswith("the header is row")]
        return replace(grid, headers=whole, notes=[*notes, f"the header ends with row {grid.rows[0] - 1}"])
    return grid


def _spread(row: list[str], used: list[bool]) -> list[str]:
    """Carry each header over the filled columns that follow it with none."""
    pairs = accumulate(
        zip(row, used, strict=True), lambda last, own: (own[0] or (last[0] if own[1] else ""), own[1])
    )
    return [header for header, _ in pairs]


def _joined(headers: list[str], labels: list[str], shared: list[int]) -> list[str] | None:
    """Return headers that all differ, each with its unit still last, or None if the labels make none."""
    whole = list(headers)
    for n in shared:
        whole[n] = f"{labels[n]} {headers[n]}" if header_unit(headers[n]) else f"{headers[n]} {labels[n]}"
    return whole if len({whole[n] for n in shared}) == len(shared) else None
