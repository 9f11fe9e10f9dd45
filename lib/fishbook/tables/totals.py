"""Rows and columns that sum up others, and would count them twice."""

import math
import re
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fishbook.tables.asides import Placed
from fishbook.tables.cells import Cell, Cells, Mask
from fishbook.tables.grid import Grid
from fishbook.tables.numbers import readings, rough_numbers

_TOTAL = re.compile(r"(?i)(grand |sub[- ]?)?totals?:?|sum:?")
_SUMMARY = re.compile(
    r"(?i)(grand |sub[- ]?)?totals?\b.*|.*\btotal:?|(sum|mean|average|all|overall)( \w+)?:?"
)
_FEWEST_TO_SUM = 3
_STEADY_SHARE = 0.03


def adds_up(parts: ArrayLike, total: ArrayLike, terms: int) -> Mask:
    """Say where ``total`` is the sum ``parts`` of so many ``terms``, but for their rounding."""
    parts, total = np.asarray(parts), np.nan_to_num(total)
    return np.asarray(np.abs(parts - total) <= np.maximum(0.002 * total, np.minimum(terms / 2, 0.02 * total)))


def shares_vary(part: ArrayLike, total: ArrayLike) -> bool:
    """Say whether a sum is telling. Of fleets given fixed shares, one may well have just half."""
    part, total = np.nan_to_num(part), np.nan_to_num(total)
    is_large = total > total.max() / 10
    return bool(is_large.any() and np.ptp(part[is_large] / total[is_large]) > _STEADY_SHARE)


def margin_rows(grid: Grid, stubs: list[int], members: list[int], *, adds: bool) -> Mask:
    """Return the rows of a wide table that sum up the others, or stand for all its years or lengths."""
    margins = np.zeros(len(grid.rows), dtype=bool)
    for cells in (grid.columns[n] for n in stubs):
        labelled = cells.where(partial(_matches, _SUMMARY))
        if labelled.any() and not labelled.all() and cells.take(~labelled).where(_is_figure).all():
            margins |= labelled
    if adds and len(margins) > 2 and not margins.any():
        values = np.nan_to_num([rough_numbers(grid.columns[n]) for n in members])
        is_named = any(_matches(_SUMMARY, grid.columns[n][-1]) for n in stubs)
        is_sum = adds_up(values[:, :-1].sum(axis=1), values[:, -1], len(margins)).all() and values.any()
        is_telling = np.count_nonzero(values[:, :-1]) > 2 * _FEWEST_TO_SUM and shares_vary(*values.T[[0, -1]])
        margins[-1] = is_sum and (is_named or is_telling)
    return margins


def totals_rows(grid: Grid, placed: Placed) -> Mask:
    """Return which rows sum up other rows. A label alone is not enough: a series may be called Total."""
    labelled = np.zeros(len(grid.rows), dtype=bool)
    certain, lacks_data = labelled.copy(), labelled.copy()
    kinds = {position: column.kind for column, position in placed.items()}
    for position, cells in enumerate(grid.columns):
        if (label := cells.where(partial(_matches, _SUMMARY))).any():
            labelled |= label
            is_total = cells.where(partial(_matches, _TOTAL))
            if kinds.get(position, "text") != "text":
                certain |= label if kinds[position] != "sex" else is_total
            elif is_total.sum() == 1 and is_total[-1] and len(is_total) > 1:
                certain |= is_total
    for column, position in placed.items():
        if column.required or column.blank == "refuse":
            lacks_data |= grid.columns[position].among([""])
    certain |= labelled & lacks_data
    if len(grid.rows) > _FEWEST_TO_SUM and (labelled[-1] or lacks_data[-1]):
        amounts = (position for position, kind in kinds.items() if kind in {"number", "count"})
        certain[-1] |= any(_ends_in_sum(grid.columns[position]) for position in amounts)
    return certain


def _matches(pattern: re.Pattern[str], cell: Cell) -> bool:
    return isinstance(cell, str) and cell[-1:] > "9" and len(cell) < 100 and bool(pattern.fullmatch(cell))


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or not cell[:1].isalpha()


def _worth(cell: Cell) -> dict[str, float]:
    if isinstance(cell, int | float):
        return dict.fromkeys(".,", cell)
    return readings(cell) if isinstance(cell, str) else {}


def _ends_in_sum(cells: Cells) -> bool:
    worths = [_worth(cell) for cell in cells.distinct]
    for mark in ".,":
        values = np.array([worth.get(mark, 0.0) for worth in worths])[cells.codes]
        if values[-1] > values[:-1].max() > 0 and math.isclose(values[-1], values[:-1].sum(), rel_tol=1e-4):
            return True
    return False
