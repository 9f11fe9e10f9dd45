"""Length classes that are typed as ranges."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishbook.tables.cells import Cell, Cells
from fishbook.tables.numbers import plain_characters, rough_numbers

_NUMBER = r"(\d{1,5}(?:[.,]\d{1,3})?)"
_UNIT = r"\s*([a-zA-Z]{2})?"
_CLOSED = re.compile(rf"{_NUMBER}\s*(?:-\s*<?|to)\s*{_NUMBER}{_UNIT}")
_INTERVAL = re.compile(r"[\[(]([\d.]+), ?([\d.]+)[)\]]")
_OPEN_ABOVE = re.compile(rf"(?:[>≥]=?\s*{_NUMBER}|{_NUMBER}\s*(?:\+|plus)){_UNIT}")
_OPEN_BELOW = re.compile(rf"(<(?!=)|≤|<=)\s*{_NUMBER}{_UNIT}")


class _Range(NamedTuple):
    low: Decimal
    high: Decimal
    unit: str


def as_classes(cells: Cells) -> tuple[Cells, Cells] | None:
    """Return the middle and the width of each class, or None if no cell is a range.

    A class reaches up to the start of the next, so that 10-14 holds a fish of 14.9 when 15-19 follows.

    Examples
    --------
    >>> [part.distinct for part in as_classes(Cells.of(["10-14", "15-19", "20+"]))]
    [[12.5, 17.5, 22.5], [5.0, 5.0, 5.0]]
    """
    texts = {
        c: plain_characters(c)
        for c in cells.distinct
        if isinstance(c, str) and not c.replace(".", "").isdigit()
    }
    closed = {cell: found for cell, text in texts.items() if (found := _closed(text))}
    ordered = sorted(closed.values())
    gaps = [
        b.low - a.high
        for a, b in pairwise(ordered)
        if 0 <= b.low - a.high <= max(Decimal(1), (a.high - a.low) / 4)
    ]
    gap = min(gaps, default=Decimal(0))
    classes = {cell: found._replace(high=found.high + gap) for cell, found in closed.items()}
    first, last = [each.high + gap - each.low for each in (ordered[0], ordered[-1])] if ordered else (0, 0)
    for cell, text in texts.items():
        if above := _OPEN_ABOVE.fullmatch(text):
            low = _decimal(above[1] or above[2])
            low = max(low, ordered[-1].high + gap) if ordered and low == ordered[-1].high else low
            classes[cell] = _Range(low, low + last, above[3] or "")
        elif ordered and (below := _OPEN_BELOW.fullmatch(text)):
            high = _decimal(below[2]) + (gap if below[1] != "<" else 0)
            classes[cell] = _Range(max(high - first, Decimal(0)), high, below[3] or "")
    if not classes:
        return None
    middles: dict[Cell, Cell] = {
        cell: _cell((low + high) / 2, unit) for cell, (low, high, unit) in classes.items()
    }
    widths: dict[Cell, Cell] = {
        cell: _cell(high - low, unit) for cell, (low, high, unit) in classes.items() if high > low
    }
    return cells.changed(lambda cell: middles.get(cell, cell)), cells.changed(
        lambda cell: widths.get(cell, "")
    )


def rough_sizes(cells: Cells) -> NDArray[np.float64]:
    """Return ages or lengths as numbers, whether or not they are typed as classes."""
    return rough_numbers(classes[0] if (classes := as_classes(cells)) else cells)


def _closed(text: str) -> _Range | None:
    if found := _INTERVAL.fullmatch(text):
        text = f"{found[1]}-{found[2]}"
    found = _CLOSED.fullmatch(text)
    if not found or _decimal(found[1]) >= _decimal(found[2]):
        return None
    return _Range(_decimal(found[1]), _decimal(found[2]), found[3] or "")


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _cell(value: Decimal, unit: str) -> Cell:
    return f"{value:.4f} {unit}" if unit else float(value)
