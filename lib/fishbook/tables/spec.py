"""How a method describes the tables it needs."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "number", "count", "integer", "age", "year", "text", "sex", "flag", "date", "longitude", "latitude"
]
"""What a column holds, and so what it is read as.

``number``, ``longitude`` and ``latitude`` are floats. ``count`` is a float from 0 up, as raised counts need
not be whole. ``integer`` and ``year`` are whole; ``1993-94`` is 1994. ``age`` is a float from 0 up; ``20+``
is 20, and a Boolean column ``<name>_plus`` is added when any age has the sign. ``text`` is kept as typed.
``sex`` is ``male``, ``female`` or ``unsexed``. ``flag`` is 1.0 for yes or mature, and 0.0 for no.
``date`` is a timestamp. A column named ``length`` may hold classes: ``10-14`` is 12.5, and a column
``length_width`` is added.
"""

Blank = Literal["refuse", "keep", "leave-out"]
"""What a blank cell does: it is a mistake, it stays missing, or its row is left out and counted."""


@dataclass(frozen=True)
class Column:
    """One column of a table. An optional column that the file lacks is absent from the frame."""

    name: str
    kind: Kind
    description: str
    required: bool = True
    blank: Blank = "refuse"
    unit: str = ""
    aliases: tuple[str, ...] = ()
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    remedy: str = ""
    """What to do about a value that is out of range."""
    adds: bool = False
    """It is an amount, such as a catch or a count, so that its parts add up."""

    @property
    def is_numeric(self) -> bool:
        """Whether its cells are typed as numbers."""
        return self.kind not in {"text", "sex", "flag", "date"}


LENGTH_ALIASES = ("fork_length", "total_length", "standard_length", "len", "tl", "fl")

FISH_COUNT = Column(
    "count",
    "count",
    "The number of fish that the row stands for; 1 without this column.",
    required=False,
    aliases=("frequency", "freq", "n"),
    maximum=1e12,
    adds=True,
)


@dataclass(frozen=True)
class TableSpec:
    """One table of a study."""

    name: str
    description: str
    columns: tuple[Column, ...]
    required: bool = True
    unique: tuple[str, ...] = ()
    """Columns whose values, taken together, may appear only once. Absent ones are ignored."""
    other_columns: bool = False
    """Keep further columns too, each read as numbers, dates or text by what it holds."""
    across: tuple[tuple[str, str], ...] = ()
    """Pairs: a column whose labels may run across the header, and the column that the cells then fill."""
    clusters: tuple[str, ...] = ()
    """The columns that name the trip, tow or sample that a row belongs to, the largest unit first.

    Tables that share the last of them are linked by it. Absent ones are ignored.
    """
    is_usual: bool = False
    """It is optional only because another table can stand in, so it is sought as hard as a required one."""
    lists_fish: bool = True
    """False where the rows are ages or lengths to look up, so that no further column can be their counts."""

    @property
    def is_yearly(self) -> bool:
        """Whether it is a series, with a row for each year."""
        return "year" in self.unique and not self.clusters

    def amount(self, held: Container[str]) -> Column | None:
        """Return the first of the columns ``held`` whose parts add up."""
        return next((column for column in self.columns if column.adds and column.name in held), None)

    def column(self, name: str) -> Column | None:
        """Return the column called ``name``, if the table has one."""
        return next((column for column in self.columns if column.name == name), None)
