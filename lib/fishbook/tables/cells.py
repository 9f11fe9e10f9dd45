"""Cells as they were typed, before anything is made of them."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import accumulate
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

MISSING_CODES = frozenset({"", "na", "n/a", "#n/a", "nan", "<na>", "null", "\\n"})
"""What programs write for a blank, in lower case."""

NO_NUMBER = MISSING_CODES | {".", "..", "-", "--", "–", "—", "?", "none", "n.a.", "nd", "nat"}
"""What stands for a blank anywhere but among labels."""

UNCOMPUTED = "#FORMULA!"
"""Stands for a workbook's formula whose value was never stored."""

_UNSEEN = str.maketrans(
    "\u00a0\u202f\u2009\u3000", "    ", "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"
)


@dataclass(frozen=True)
class Percentage:
    """A workbook's number that shows as a percentage: 0.3 for 30%."""

    fraction: float


Cell = str | int | float | datetime | Percentage
"""Text files hold text alone. A blank is the empty text."""


class UnreadableError(Exception):
    """A cell or header is not what its column needs. The arguments are the cause and the remedy."""


def plain_text(text: str) -> str:
    """Remove the differences that nobody can see: kinds of space, and ways of storing an accent."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_UNSEEN))


def tidy(value: Any) -> Cell:
    """Return ``value`` as a :data:`Cell`, with no stray spaces."""
    if isinstance(value, str):
        text = plain_text(value).strip()
        return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text  # Excel's ="007"
    if isinstance(value, float | np.floating):
        # A short float is read as it prints, or a length of 30.1 would fall below that bin's edge.
        return "" if value != value else float(value if isinstance(value, float) else str(value))
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return int(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime | Percentage):
        return value
    return datetime.combine(value, time()) if isinstance(value, date) else tidy(str(value))


def as_typed(cell: Cell) -> str:
    """Return the text that the cell's author sees.

    Examples
    --------
    >>> as_typed(7.0), as_typed("007"), as_typed(Percentage(0.3))
    ('7', '007', '30%')
    """
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Percentage):
        return f"{cell.fraction * 100:.12g}%"
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


@dataclass(frozen=True)
class Cells:
    """A column, held as its distinct cells and each row's place among them, so that each is read once."""

    distinct: list[Cell]
    codes: NDArray[np.integer]

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> Self:
        """Hold a column that is given cell by cell."""
        known: dict[Cell, int] = {}
        codes = np.array([known.setdefault(cell, len(known)) for cell in cells], dtype=np.intp)
        return cls(list(known), codes)

    @classmethod
    def stacked(cls, columns: Sequence[Self]) -> Self:
        """Put columns one below another."""
        merged = cls.of(cell for cells in columns for cell in cells.distinct)
        starts = accumulate((len(cells.distinct) for cells in columns), initial=0)
        codes = [merged.codes[start + cells.codes] for start, cells in zip(starts, columns, strict=False)]
        return cls(merged.distinct, np.concatenate(codes))

    def __getitem__(self, position: int) -> Cell:
        return self.distinct[int(self.codes[position])]

    def where(self, holds: Callable[[Cell], object]) -> Mask:
        """Return which rows have a cell for which ``holds`` is true."""
        return np.array([bool(holds(cell)) for cell in self.distinct], dtype=bool).take(self.codes)

    def among(self, wanted: Iterable[Cell]) -> Mask:
        """Return which rows hold one of the ``wanted`` cells."""
        return np.fromiter(map(frozenset(wanted).__contains__, self.distinct), dtype=bool).take(self.codes)

    def take(self, rows: Mask | NDArray[np.integer] | slice) -> Self:
        """Keep some rows, and only the cells that they hold."""
        codes, kept = pd.factorize(self.codes[rows])
        return type(self)([self.distinct[code] for code in kept.tolist()], codes)

    def changed(self, change: Callable[[Cell], Cell]) -> Self:
        """Apply ``change`` to every cell."""
        return type(self)([change(cell) for cell in self.distinct], self.codes)

    @property
    def filled(self) -> list[Cell]:
        """The distinct cells that are not blank."""
        return [cell for cell in self.distinct if cell != ""]
