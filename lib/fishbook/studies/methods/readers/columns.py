"""Finding the readings in a table, however many there are and whatever they are called."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishbook.studies.methods.readers.inputs import NUMBERED, OLDEST_AGE, TABLES, ReadersSettings
from fishbook.tables.headers import squashed

_OWN = {name for column in TABLES[0].columns for name in (column.name, f"{column.name}_plus")}
_NUMBERED = re.compile(r"(age|reader|reading|read)(\d+|[a-z])")
_LEAST_NUMERIC, _LEAST_CORRELATION, _WIDEST_RATIO, _FEWEST_PAIRS = 0.8, 0.4, 2.0, 3


class Otoliths(NamedTuple):
    """A row for each otolith: its ``readings``, and ``about`` it the known age, length and count."""

    readings: pd.DataFrame
    about: pd.DataFrame


def is_long(table: pd.DataFrame) -> bool:
    """Say whether each reading has its own row."""
    return (
        "fish" in table
        and "age_1" in table
        and "age_2" not in table
        and table["fish"].dropna().duplicated().any()
    )


def as_ages(table: pd.DataFrame, name: str) -> pd.Series:
    """Return a column as numbers. Words, and an age such as 20+ that is only a limit, become blanks."""
    ages = pd.to_numeric(table[name], errors="coerce").astype(float)
    return ages.mask(table[f"{name}_plus"]) if f"{name}_plus" in table else ages


def named(table: pd.DataFrame, header: str) -> str | None:
    """Return the column that holds what its author calls ``header``."""
    for column in TABLES[0].columns[: len(NUMBERED)]:
        spellings = {squashed(name) for name in (column.name, *column.aliases)}
        if column.name in table and squashed(header) in spellings and header not in table:
            return column.name
    return next((name for name in table if squashed(name) == squashed(header)), None)


def reading_names(settings: ReadersSettings, table: pd.DataFrame) -> list[str]:
    """Return the columns to compare: those asked for, or the numbered ones, or else those that look alike."""
    if settings.readings:
        return list(dict.fromkeys(filter(None, (named(table, header) for header in settings.readings))))
    numbered = [name for name in NUMBERED if name in table]
    numbered += [name for name in table if name not in _OWN and _NUMBERED.fullmatch(squashed(name))]
    if len(numbered) > 1:
        return numbered
    seeds = numbered or [name for name in table if name not in _OWN and _could_be_ages(table, name)]
    names = max(([seed, *lookalikes(table, [seed])] for seed in seeds), key=len, default=[])
    return [name for name in table if name in names and not is_consensus(table, name, names)]


def lookalikes(table: pd.DataFrame, chosen: list[str]) -> list[str]:
    """Return the further columns that rise with the ``chosen`` readings, and are of their size."""
    mean = pd.DataFrame({name: as_ages(table, name) for name in chosen}).mean(axis=1)
    found = []
    for name in (name for name in table if name not in {*_OWN, *chosen} and _could_be_ages(table, name)):
        both = pd.concat([mean, as_ages(table, name)], axis=1).dropna().to_numpy()
        if len(both) >= _FEWEST_PAIRS and np.ptp(both, axis=0).all():
            sizes = both.mean(axis=0)
            if np.corrcoef(both.T)[0, 1] > _LEAST_CORRELATION and sizes.max() < _WIDEST_RATIO * sizes.min():
                found.append(name)
    return found


def is_consensus(table: pd.DataFrame, name: str, readings: list[str]) -> bool:
    """Say whether a column was agreed from the others: unlike a reading, it never leaves their range."""
    others = pd.DataFrame({other: as_ages(table, other) for other in readings if other != name})
    if others.shape[1] < 2:
        return False
    ages, youngest, oldest = as_ages(table, name), others.min(axis=1), others.max(axis=1)
    is_outside = ((ages < youngest) | (ages > oldest))[others.count(axis=1) > 1]
    return bool(not is_outside.any() and ((oldest > youngest) & ages.notna()).sum() >= 10)


def _could_be_ages(table: pd.DataFrame, name: str) -> bool:
    if pd.api.types.is_datetime64_any_dtype(table[name]):
        return False
    ages = as_ages(table, name).dropna()
    is_numeric = len(ages) >= max(_FEWEST_PAIRS, _LEAST_NUMERIC * table[name].count())
    return bool(is_numeric and (ages % 1 == 0).all() and ages.between(0, OLDEST_AGE).mean() > _LEAST_NUMERIC)


def otoliths(settings: ReadersSettings, table: pd.DataFrame) -> Otoliths:
    """Lay the table out with a row for each otolith, indexed by its first row in the file."""
    table = table[table["count"] > 0] if "count" in table else table
    about = table.filter(["known_age", "length", "count"])
    if "known_age" in table:
        about = about.assign(known_age=as_ages(table, "known_age"))
    if not is_long(table):
        readings = {name: as_ages(table, name) for name in reading_names(settings, table)}
        return Otoliths(pd.DataFrame(readings, index=table.index), about)
    first_row = (
        table.index.to_series().groupby(table["fish"]).transform("first").fillna(table.index.to_series())
    )
    first_row = first_row.astype("int64")
    reader = table["reader"].fillna("unnamed") if "reader" in table else pd.Series("reading", table.index)
    turn = reader.groupby([first_row, reader]).cumcount() + 1
    label = reader.where(turn.groupby(reader).transform("max") == 1, reader + "_" + turn.astype(str))
    wide = as_ages(table, "age_1").set_axis(pd.MultiIndex.from_arrays([first_row, label])).unstack()
    wanted = {squashed(name) for name in settings.readings or label.unique()}
    kept = label[label.map(squashed).isin(wanted) | reader.map(squashed).isin(wanted)].unique()
    return Otoliths(wide[kept], about.groupby(first_row).first())
