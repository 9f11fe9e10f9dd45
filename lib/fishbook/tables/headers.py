"""Recognising a table's columns by their headers."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from fishbook.tables.cells import Cell, as_typed, plain_text
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.units import find_unit, suits

_BRACKETED = re.compile(r"(.+?)\s*[(\[{]([^()\[\]{}]*)[)\]}]\W*", re.DOTALL)
_LONGEST_HEADER = 200
_LABEL_ENDINGS = {"id", "no", "nr", "num", "number", "code", "name"}
_MISSPELT_LIKENESS = 0.75


class Match(NamedTuple):
    """A header that names a column. Of several, the one with the lowest ``rank`` is the column."""

    rank: int
    position: int
    unit: str


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+|[%°]", spaced.casefold())


def squashed(text: str) -> str:
    """Drop the case, spaces and punctuation that people vary."""
    return "".join(_words(text))


def column_name(header: str) -> str:
    """Return the name that a further column gets in a table.

    Examples
    --------
    >>> column_name(" Bottom Temp (C) ")
    'bottom_temp_c'
    """
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold()))


@lru_cache(maxsize=4096)
def _readings(header: str) -> list[tuple[str, str]]:
    """Return each way to part ``header`` into a name and what may be a unit, starting with no unit."""
    bracketed = _BRACKETED.fullmatch(header)
    readings = [(squashed(header), "")]
    name, unit = (bracketed[1], bracketed[2].strip()) if bracketed else (header, "")
    readings += [(squashed(name), unit)] if bracketed else []
    words = _words(name)
    for cut in range(max(1, len(words) - 4), len(words)):
        if find_unit(ending := " ".join(words[cut:])):
            same = not unit or find_unit(unit) == find_unit(ending)
            readings.append(("".join(words[:cut]), ending if same else f"{ending} {unit}"))
    return readings


def _readings_for(header: str, column: Column) -> list[tuple[str, str]]:
    """Drop the readings of ``catch_year`` and ``sample_kg``, whose last word is another column's unit."""
    is_bracketed = _BRACKETED.fullmatch(header)
    return [
        (name, unit) for name, unit in _readings(header) if not unit or is_bracketed or suits(unit, column)
    ]


def header_unit(header: str) -> str:
    """Return the unit that a header names in brackets or as its last word."""
    return next((unit for _, unit in _readings(header[:_LONGEST_HEADER]) if unit), "")


def _stem(name: str, column: Column) -> str:
    """Return a column's name or alias without its unit: ``catch`` for ``catch_kg``."""
    stem, unit = _readings(name)[-1]
    return stem if unit and column.unit else squashed(name)


def _ranks(header: str, column: Column) -> Iterator[tuple[int, str]]:
    for order, name in enumerate((column.name, *column.aliases)):
        stem = _stem(name, column)
        endings = {"", "s", *(_LABEL_ENDINGS if column.kind == "text" else ())}
        for typed, unit in _readings_for(header, column):
            if typed.startswith(stem) and typed.removeprefix(stem) in endings:
                is_plain = not unit or find_unit(unit)
                yield 10 * order + (0 if squashed(header) == squashed(name) else 1 if is_plain else 2), unit


def _named(header: str, position: int, name: str) -> Match | None:
    """Match a header that the user has named, with or without its unit."""
    units = [unit for typed, unit in _readings(header[:_LONGEST_HEADER]) if typed == squashed(name)]
    if header == plain_text(name).strip():
        return Match(-3, position, header_unit(header))
    return Match(-2 + bool(units[0]), position, header_unit(header)) if units and squashed(name) else None


def find_named(headers: Sequence[str], name: str) -> list[Match]:
    """Return the headers that the user most likely means by ``name``. More than one is a tie."""
    return _best([m for position, header in enumerate(headers) if (m := _named(header, position, name))])


def _best(matches: list[Match]) -> list[Match]:
    lowest = min((match.rank for match in matches), default=0)
    return [match for match in matches if match.rank == lowest]


def names(header: str, column: Column) -> bool:
    """Say whether ``header`` is the column's name or one of its aliases."""
    return len(header) <= _LONGEST_HEADER and any(True for _ in _ranks(header, column))


def _match(header: str, position: int, column: Column, options: TableOptions) -> Match | None:
    if len(header) > _LONGEST_HEADER:
        return None
    if given := options.columns.get(column.name):
        return next(filter(None, (_named(header, position, name) for name in given)), None)
    best = min(_ranks(header, column), default=None)
    return best and Match(best[0], position, best[1])


def is_ignored(header: str, options: TableOptions) -> bool:
    """Say whether the study means the column, sheet or file to be left out."""
    return any(header == name or _named(header, 0, name) for name in options.ignore)


def match_headers(headers: Sequence[Cell], spec: TableSpec, options: TableOptions) -> dict[str, list[Match]]:
    """Return the headers that best name each column. More than one is a tie."""
    ignored = {squashed(header) for header in options.ignore}
    joined = {name for name, given in options.columns.items() if len(given) > 1}
    found: dict[str, list[Match]] = {}
    for position, cell in enumerate(headers):
        header = as_typed(cell)
        is_number = header.replace(".", "").isdigit() and not options.columns  # most of a row of data
        if not header or is_number or (ignored and squashed(header) in ignored):
            continue
        matches = {c.name: match for c in spec.columns if (match := _match(header, position, c, options))}
        rivals = [match for name, match in matches.items() if name not in joined]  # a trip is still a trip
        for name, match in matches.items():
            if match.rank < 0 or match == min(rivals):  # only the user gives a header two meanings
                found.setdefault(name, []).append(match)
    return {name: _best(matches) for name, matches in found.items()}


def resembles(header: str, column: Column) -> bool:
    """Say whether ``header`` looks like a misspelling of the column's name."""
    stem = _stem(column.name, column)
    return (
        len(stem) > 2
        and any(
            SequenceMatcher(None, typed, stem).ratio() >= _MISSPELT_LIKENESS
            and typed.startswith(stem[:1] if len(stem) > 3 else stem)
            and abs(len(typed) - len(stem)) <= 1
            and not typed[-1].isdigit()  # a third reading, age_3, is no misspelt age_2
            for typed, _ in _readings_for(header[:_LONGEST_HEADER], column)
        )
    )
