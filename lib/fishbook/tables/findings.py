"""What was found wrong, or had to be assumed, in a study's tables and settings."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from typing import NamedTuple, Self

import pandas as pd

from fishbook.errors import InputError
from fishbook.tables.inventory import Inventory
from fishbook.tables.wording import PIECE, counted, named_columns, named_rows, printable, sentence

_MOST_IN_ONE_PLACE = 5


class Place(NamedTuple):
    """Where a piece of a table was typed. In one that ``is_turned``, each row was typed as a column."""

    source: str
    headers: Mapping[str, str]
    is_turned: bool = False


class _Spot(NamedTuple):
    source: str
    part: str
    is_turned: bool = False


class Findings:
    """Collects mistakes, warnings and notes. Mistakes that differ only in their rows are reported as one.

    Examples
    --------
    >>> findings = Findings()
    >>> findings.sources["ages"] = "ages.csv"
    >>> findings.in_table("ages", "-1 is below 0", "Correct it", rows=[3, 9], column="count")
    >>> findings.lines()
    ['ages.csv, rows 3 and 9, column count: -1 is below 0. Correct it.']
    """

    def __init__(self, settings_file: str = "") -> None:
        self.settings_file = settings_file
        self.sources: dict[str, str] = {}
        """What each table's author calls it: a file's name, with its sheet."""
        self.headers: dict[tuple[str, str], str] = {}
        """The header typed over each column, by table and column."""
        self.places: dict[tuple[str, int], Place] = {}
        """Where each piece is, by table and number."""
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.inventory = Inventory()
        self.dropped: dict[str, list[pd.DataFrame]] = defaultdict(list)
        """The rows of each table that could not be used."""
        self._mistakes: dict[_Spot, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._faulty: set[str] = set()
        self._causes: list[str] = []

    def fresh(self) -> Self:
        """Return findings that know the same files and headers, and hold no message."""
        other = type(self)(self.settings_file)
        other.sources, other.headers, other.places = dict(self.sources), dict(self.headers), dict(self.places)
        return other

    def about(self, table: str, place: Place) -> Self:
        """Return a view that adds to these findings, and takes ``table`` to be the one file of ``place``."""
        view = copy(self)
        view.sources = self.sources | {table: place.source}
        view.headers = self.headers | {(table, name): header for name, header in place.headers.items()}
        return view

    def in_table(
        self, table: str, cause: str, remedy: str, *, rows: Iterable[int] = (), column: str = ""
    ) -> None:
        """Record a mistake in ``table``. ``rows`` are values of its frame's index."""
        self._faulty.add(table)
        pieces = defaultdict(list)
        for row in map(int, rows):
            pieces[max(row, 0) // PIECE].append(row % PIECE if row > 0 else row)
        for piece, numbers in (pieces or {-1: []}).items():
            place = self.places.get((table, piece), Place(self._source(table), {}))
            header = place.headers.get(column, self.header(table, column))
            part = f"{'row' if place.is_turned else 'column'} {header}" if column else ""
            self._record(_Spot(place.source, part, place.is_turned), cause, remedy, numbers)

    def in_setting(self, setting: str, cause: str, remedy: str) -> None:
        """Record a mistake in a setting, named as in ``biology.steepness``."""
        self._record(_Spot(self.settings_file, f"setting {setting}" if setting else ""), cause, remedy, ())

    def note(self, table: str, text: str) -> None:
        """Record something that was left out of ``table``, or assumed about it."""
        if (note := f"In {self._source(table)}, {sentence(text)}") not in self.notes:
            self.notes.append(note)

    def warn(self, table: str, text: str) -> None:
        """Record a doubt about ``table`` that, if founded, makes the results wrong."""
        self.warnings.append(f"In {self._source(table)}, {sentence(text)}")

    def explain(self, table: str, text: str) -> None:
        """Record what was done to ``table``, to be shown only beside the mistakes that it may cause."""
        self._causes.append(f"In {self._source(table)}, {sentence(text)}")

    def header(self, table: str, column: str) -> str:
        """Return what the table's author calls ``column``."""
        return self.headers.get((table, column), column)

    def has_mistake_in(self, table: str) -> bool:
        """Say whether any mistake has been found in ``table``."""
        return table in self._faulty

    def refused_labels(self, table: str, column: str) -> list[object]:
        """Return the labels of rows that are in the file, but left ``table`` because of a mistake."""
        parts = self.dropped[table] if self.has_mistake_in(table) else []
        return [label for rows in parts for label in rows.get(column, ())]

    def lines(self) -> list[str]:
        """Return a line for each mistake. Beyond the first few in a column, they are only counted."""
        lines = []
        for (source, part, is_turned), mistakes in self._mistakes.items():
            shown, named = list(mistakes.items()), named_columns if is_turned else named_rows
            if rest := shown[_MOST_IN_ONE_PLACE:] if len(shown) > _MOST_IN_ONE_PLACE + 1 else []:
                more = (
                    f"{counted(len(rest), 'more mistake')}.",
                    [row for _, rows in rest for row in rows],
                )
                shown = [*shown[:_MOST_IN_ONE_PLACE], more]
            for text, rows in shown:
                place = [source, named(sorted(set(rows))) if rows else "", part]
                lines.append(printable(": ".join(filter(None, [", ".join(filter(None, place)), text]))))
        return lines

    def raise_mistakes(self) -> None:
        """Raise one :class:`InputError` that lists every mistake, if there is any."""
        if lines := self.lines():
            heading = [f"There are {len(lines)} things to put right:"] * (len(lines) > 1)
            raise InputError("\n".join(["\n- ".join([*heading, *lines]), *self._causes]))

    def _source(self, table: str) -> str:
        return self.sources.get(table, f"table {table}")

    def _record(self, place: _Spot, cause: str, remedy: str, rows: Iterable[int]) -> None:
        self._mistakes[place][f"{sentence(cause)} {sentence(remedy)}".strip()].extend(map(int, rows))
