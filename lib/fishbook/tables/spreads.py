"""Columns that each hold the amount for one year, age, length, sex, fleet or series."""

from dataclasses import dataclass, field
from functools import cached_property

from fishbook.tables.grid import Grid
from fishbook.tables.headers import Match, is_ignored, match_headers, names
from fishbook.tables.numbers import holds_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.units import find_unit
from fishbook.tables.vocabulary import COUNTED, COUNTS


@dataclass(frozen=True)
class Spread:
    """Columns that hold one ``amount``, each for another value of the column ``label``.

    Attributes
    ----------
    members
        The label of each, by its position.
    further
        Other columns that a member's header fills, such as the sex in ``F3``, by name and then position.
    beside
        The position of the c.v. or standard error that goes with each member.
    is_guess
        Nothing but their being numbers says that they hold the amount.
    """

    label: str
    amount: Column
    members: dict[int, str]
    further: dict[str, dict[int, str]] = field(default_factory=dict)
    beside: dict[int, int] = field(default_factory=dict)
    is_guess: bool = False


@dataclass(frozen=True)
class Headers:
    """One table's headers, as they stand before anything is spread."""

    grid: Grid
    spec: TableSpec
    options: TableOptions

    @cached_property
    def found(self) -> dict[str, list[Match]]:
        """The headers that name each of the table's columns."""
        return match_headers(self.grid.headers, self.spec, self.options)

    @cached_property
    def free(self) -> dict[int, str]:
        """The headers over numbers or blanks that the study has neither named nor ignored."""
        stated = {match.position for matches in self.found.values() for match in matches if match.rank < 0}
        return {
            n: header
            for n, (header, cells) in enumerate(zip(self.grid.headers, self.grid.columns, strict=True))
            if header and n not in stated and not is_ignored(header, self.options)
            if holds_numbers(cells) or not cells.filled
        }

    def spare(self, *but: str) -> dict[int, str]:
        """Return the free headers that name no column of the table, other than those in ``but``."""
        taken = {m.position for name, matches in self.found.items() if name not in but for m in matches}
        return {n: header for n, header in self.free.items() if n not in taken}


def is_filler(word: str, amount: Column) -> bool:
    """Say whether a word of a header only says that the column holds the amount."""
    return word in COUNTS or word in COUNTED or names(word, amount) or bool(find_unit(word))
