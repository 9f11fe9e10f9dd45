"""Recognising headers that count through years, ages or lengths, such as ``age1`` to ``age8``."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from fishbook.tables.grid import Grid
from fishbook.tables.headers import names
from fishbook.tables.kinds import sex_of
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.spec import Column
from fishbook.tables.spreads import Headers, Spread, is_filler
from fishbook.tables.vocabulary import bare_words

_NUMBER = r"\d+(?:[.,]\d+)?"
_CLASS = rf"(?:[<>≤≥]=? ?)?{_NUMBER}(?: ?(?:[-–/]|to) ?{_NUMBER})?(?: ?\+|_?plus)?"
_NUMBERED = re.compile(rf"(\D*?)({_CLASS})(\D*)")
_ROMAN = re.compile(r"(?<![A-Za-z])(X{0,2})(IX|IV|V?I{0,3})(?<=[IVX])(?=\+?$)")
_AND_OVER = re.compile(r"(?i)(?<=\d)[ _]?(?:(?:and|or|&)[ _]?(?:older|over|above|up|more)|p)$")
_ONES = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_YEARS = range(1800, 2200)
_YEAR = Column("year", "year", "")
_FEWEST = 3
_ROWS_JUDGED = 2000
_READERS_DIFFER = 0.2  # of the mean age, at most


def number_in(header: str) -> tuple[str, tuple[str, ...]] | None:
    """Return the number or class in a header, and the words around it.

    Examples
    --------
    >>> number_in("Age 8_plus"), number_in("10-14 cm"), number_in("XIV")
    (('8plus', ('age',)), ('10-14', ('cm',)), ('14', ()))
    """
    text = _AND_OVER.sub("+", header[:200])
    found = _NUMBERED.fullmatch(_ROMAN.sub(lambda n: str(10 * len(n[1]) + _ONES.index(n[2])), text))
    return found and (found[2].replace("_", ""), bare_words(f"{found[1]} {found[3]}"))


def numbered_spread(headers: Headers, labels: list[Column], amount: Column) -> Spread | None:
    """Return the largest family of headers that differ only in a number, if that is one of ``labels``."""
    families: dict[tuple[str, ...], dict[int, str]] = defaultdict(dict)
    sexes = {}
    for n, header in headers.free.items():
        if found := number_in(header):
            number, words = found
            sexes[n] = next(filter(None, map(sex_of, words)), "")
            families[tuple(word for word in words if not sex_of(word) and word != "x")][n] = number
    stem, members = max(families.items(), key=lambda family: len(family[1]), default=((), {}))
    is_bare = not stem and amount.name not in headers.found and not any(sexes[n] for n in members)
    if len(members) < (2 if is_bare else _FEWEST) or not (
        label := _label(headers, stem, members, labels, amount)
    ):
        return None
    by_sex = {n: sexes[n] for n in members}
    has_sex = all(by_sex.values()) and "sex" not in headers.found
    return Spread(label.name, amount, members, {"sex": by_sex} if has_sex else {})


def _label(
    headers: Headers, stem: tuple[str, ...], members: dict[int, str], labels: list[Column], amount: Column
) -> Column | None:
    """Return the column that the numbers stand for, or None if they only number some measurements."""
    places = {name: {match.position for match in matches} for name, matches in headers.found.items()}
    held = {name for name, positions in places.items() if positions - members.keys()}
    lacking = [label for label in labels if label.name not in held and label.kind != "sex"]
    if places.keys() - held and _are_readings(headers.grid, members):
        return None
    if named := [c for c in headers.spec.columns if c != amount and any(names(word, c) for word in stem)]:
        is_count = named[0].is_numeric or not (amount.name in held or amount.required)
        return named[0] if named[0] in lacking and is_count else None
    is_plain = all(is_filler(word, amount) for word in stem)
    if all(text[:4].isdigit() and int(text[:4]) in _YEARS for text in members.values()):
        return _YEAR if "year" not in held and (is_plain or len(stem) == 1) else None
    others = [label for label in lacking if label.kind != "year"]
    needed = [label for label in others if label.is_numeric and (label.required or label.kind == "age")]
    could_be_fish = not is_plain or amount.name in held or amount.required or {"age", "length"} <= held
    return next(iter(needed if needed or could_be_fish else others), None)


def _are_readings(grid: Grid, members: dict[int, str]) -> bool:
    """Tell several readings of each fish, ``age_1`` to ``age_3``, from the numbers at each age."""
    if list(members.values()) != [str(n + 1) for n in range(len(members))] or len(grid.rows) < 2:
        return False
    ages = pd.DataFrame({n: rough_numbers(grid.columns[n].take(slice(_ROWS_JUDGED))) for n in members})
    gaps = ages.sub(ages.median(axis=1), axis=0).abs()
    return bool(np.nansum(gaps) <= _READERS_DIFFER * np.nansum(ages))
