"""Numbers, with either decimal mark and any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from fishbook.tables.cells import NO_NUMBER, UNCOMPUTED, Cell, Cells, UnreadableError, as_typed
from fishbook.tables.wording import quoted

_PLAIN = re.compile(r"[+-]?[0-9]+")
_CLEAR_DECIMAL = re.compile(r"-?[0-9]+\.(?![0-9]{3}$)[0-9]+")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d]+|%)")
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-") | {"’": "'"})
_LONGEST = 100


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    digits = rf"(?:(?:\d+|{grouped}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[+-]?{digits}(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def plain_characters(text: str) -> str:
    """Replace the dashes, spaces and digits that word processors and East Asian keyboards give."""
    if text.isascii():
        return text
    # Superscripts and fractions stay as they are, or 10² would become 102.
    wide = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
    return "".join(wide).translate(_DASHES)


def readings(text: str) -> dict[str, float]:
    """Return what ``text`` is worth with each decimal mark under which it is a number.

    Examples
    --------
    >>> readings("1,5"), readings("1,500"), readings("1 500.5")
    ({',': 1.5}, {'.': 1500.0, ',': 1.5}, {'.': 1500.5})
    """
    if len(text) > _LONGEST:
        return {}
    if _PLAIN.fullmatch(text):
        return dict.fromkeys(_PATTERNS, float(text))
    text = plain_characters(text)
    return {
        mark: float(text.translate(_TO_PYTHON[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def rough_number(cell: Cell) -> float:
    """Return what a cell is worth, with a point as the mark where either would do, or NaN if no number."""
    if isinstance(cell, str):
        if not cell[-1:].isdigit() or cell[0].isalpha() or "_" in cell:
            return math.nan
        try:
            return float(cell)
        except ValueError:
            return next(iter(readings(cell).values()), math.nan)
    return float(cell) if isinstance(cell, int | float) else getattr(cell, "fraction", math.nan)


def rough_numbers(cells: Cells) -> NDArray[np.float64]:
    """Return each row's :func:`rough_number`. They serve to judge a column, never to compute a result."""
    values = np.array([rough_number(cell) for cell in cells.distinct], dtype=float)
    return np.where(np.isfinite(values), values, np.nan).take(cells.codes)


def holds_numbers(cells: Cells) -> bool:
    """Say whether a column's first cells are numbers, but for blanks and a few slips."""
    first = [cell for cell in cells.distinct[:200] if as_typed(cell).casefold() not in NO_NUMBER]
    numbers = sum(cell == UNCOMPUTED or not math.isnan(rough_number(cell)) for cell in first)
    return numbers > len(first) / 2


def split_unit(text: str) -> tuple[str, str]:
    """Part ``30 cm`` into its number and its unit. A bare number has no unit."""
    found = None if text[-1:].isdigit() or len(text) > _LONGEST else _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """Return the decimal marks of those cells that can be read in only one way."""
    marks: set[str] = set()
    for cell in cells:
        # A point or comma adds nothing once it has been seen as the mark, unless it stands with the other.
        if isinstance(cell, str) and any(mark in cell for mark in {".", ","} - marks):
            found = readings(split_unit(cell)[0])
            marks |= set(found) if len(found) == 1 else set()
    return marks


class DecimalMark:
    """Reads one column's numbers, and settles those such as 1,234 that can be read in two ways.

    Attributes
    ----------
    grouped
        A cell that was taken to have a thousands separator although it could be read otherwise.
    """

    def __init__(self, table: str, stated: str | None, shown: set[str], usual: str | None) -> None:
        self._table, self._stated = table, stated
        self._mark = stated or (next(iter(shown)) if len(shown) == 1 else None if shown else usual)
        self.grouped = ""

    def read(self, text: str) -> float:
        """Return the number that ``text`` stands for."""
        if self._stated != "," and _CLEAR_DECIMAL.fullmatch(text):  # most cells, so worth a short cut
            return float(text)
        found = readings(text)
        if self._stated and found and self._stated not in found:
            raise UnreadableError(
                f'{quoted(text)} is not a number with decimal = "{self._stated}"',
                "Correct it, or that option",
            )
        values = set(found.values())
        if not values:
            raise UnreadableError(
                f"{quoted(text)} is not a number", "Type one number, with nothing beside it"
            )
        if len(values) == 1:
            return values.pop()
        if self._mark is None:
            raise UnreadableError(
                f"{quoted(text)} could be {found['.']:g} or {found[',']:g}",
                f'Under [tables.{self._table}], set decimal = "." for the first or "," for the second',
            )
        if self._mark not in text and not self._stated:
            self.grouped = self.grouped or text
        return found[self._mark]
