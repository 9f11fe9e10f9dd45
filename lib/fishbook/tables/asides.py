"""Telling a table's rows of data from what people put around them."""

import re
from collections.abc import Mapping

import numpy as np

from fishbook.tables.cells import Cell, Mask, as_typed
from fishbook.tables.grid import Grid
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.spec import Column
from fishbook.tables.units import find_unit
from fishbook.tables.wording import named_rows

Placed = Mapping[Column, int]
"""The position of each column that was found."""

_REMARK = re.compile(
    r"#(?!\d|[A-Z/0]+[!?]|N/A)|\*|//|[-=_`]{3}|(?i:(source|note|exported|generated|end of)|\(?\d+ rows?\b)"
)
_BEFORE_RECORDS, _END_OF_BLOCK = -999, -9999  # as Stock Synthesis writes them


def filled_counts(grid: Grid) -> np.ndarray:
    """Return how many cells each row has something in."""
    return sum((~cells.among([""]) for cells in grid.columns), np.zeros(len(grid.rows), dtype=int))


def units_row(grid: Grid, placed: Placed) -> dict[int, str]:
    """Return the units by position, if the first row holds units and no data."""
    first = {position: grid.columns[position][0] for position in placed.values()} if len(grid.rows) else {}
    units = {
        position: cell.strip("()[] ") for position, cell in first.items() if isinstance(cell, str) and cell
    }
    numeric = [position for column, position in placed.items() if column.is_numeric]
    is_data = any(as_typed(first[position]).lstrip("+-.")[:1].isdigit() for position in numeric if first)
    return units if not is_data and any(find_unit(units.get(position, "")) for position in numeric) else {}


def without_asides(grid: Grid) -> Grid:
    """Drop empty rows, remarks and repeats of the header, with a note on all but the first."""
    filled = filled_counts(grid)
    remarks = np.zeros(len(filled), dtype=bool)
    if (filled == 1).any() and len(grid.columns) > 1:
        is_footer = np.cumsum(filled[::-1] > 1)[::-1] == 0
        is_footer &= np.cumsum(is_footer & (filled == 0)) > 0  # below the data, and set off by an empty row
        for cells in grid.columns:
            remarks |= (filled == 1) & (cells.where(_is_remark) | (is_footer & cells.where(_is_prose)))
    if grid.columns:
        remarks |= grid.columns[0].where(lambda cell: isinstance(cell, str) and cell.startswith("# "))
    same = [cells.among([header]) for header, cells in zip(grid.headers, grid.columns, strict=True) if header]
    repeats = np.logical_and.reduce(same) if same else np.zeros_like(remarks)
    void = (filled > 0) & (len(grid.columns) > 1)
    for cells in grid.columns:
        void &= cells.where(_is_nothing) if void.any() else False
    asides = {"a remark": remarks, "a repeat of the header": repeats, "a row with no values": void}
    for what, rows in asides.items():
        if rows.any():
            grid.notes.append(f"{what} was left out at {named_rows(grid.rows[rows].tolist())}")
    return grid.take((filled > 0) & ~remarks & ~repeats & ~void)


def marker_rows(grid: Grid, placed: Placed) -> tuple[Mask, Mask]:
    """Return the rows of a Stock Synthesis block that are of no year, and those of them that hold a catch."""
    years = [rough_numbers(grid.columns[n]) for column, n in placed.items() if column.kind == "year"]
    amounts = [grid.columns[n] for column, n in placed.items() if column.adds and column.required]
    if not years or not (years[0] < 0).any():
        return np.zeros(len(grid.rows), dtype=bool), np.zeros(len(grid.rows), dtype=bool)
    before = (years[0] == _BEFORE_RECORDS) & bool(amounts)
    caught = np.any([rough_numbers(cells) > 0 for cells in amounts], axis=0)
    return before | (years[0] == _END_OF_BLOCK), before & caught


def _is_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell == "NA" or not cell.strip("-="))


def _is_remark(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_REMARK.match(cell))


def _is_prose(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and " " in cell
