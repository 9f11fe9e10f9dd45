"""Checking the frames of aged and of measured fish, and saying what they leave out."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.ageing.readings import checked_ages, checked_counts
from fishbook.methods.frames import checked_numbers, column

READERS = ("age_1", "age_2")

_MOST_FISH = 1e12
_LIKELY_RAISED = 10_000  # otoliths of one age


def ages_of(fish: pd.DataFrame) -> pd.Series:
    """Return each fish's ``age`` or, without that column, the mean of the readings it has."""
    return fish["age"] if "age" in fish else fish[list(READERS)].mean(axis=1)


def checked_fish(ages: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """Return the rows that hold fish, each with an ``age``, a ``count`` and a ``raising_factor``."""
    given = (
        ages
        if isinstance(ages, pd.DataFrame)
        else pd.DataFrame({"age": checked_ages(ages, "ages", blanks=True)})
    )
    readers = [name for name in READERS if name in given]
    require(
        len(readers) == 2 or ("age" in given and not readers),
        "The ages need a column age, or both age_1 and age_2.",
    )
    names = [name for name in ("age", *readers) if name in given]
    fish = _rows(given, **{name: checked_ages(given[name], name, blanks=True) for name in names})
    fish["age"] = ages_of(fish)
    return fish[fish["count"].to_numpy() > 0]


def checked_lengths(lengths: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that hold measured fish."""
    column(lengths, "length", "The table of lengths")
    fish = _rows(lengths)
    return fish[(fish["count"] > 0) & fish["length"].notna()]


def _rows(given: pd.DataFrame, **columns: Floats) -> pd.DataFrame:
    columns |= {
        "count": checked_counts(given.get("count"), len(given)),
        "raising_factor": np.ones(len(given)),
    }
    for name in ("length", "raising_factor"):
        if name in given:
            columns[name] = checked_numbers(given[name], name, blanks=name == "length")
            require(columns[name].all(), f"A {name} is 0. Give a number above 0, or NaN for no length.")
    if "station" in given:
        columns["station"] = given["station"].to_numpy()
    return pd.DataFrame(columns)


def reading_notes(fish: pd.DataFrame, *, averaged: bool, keyed: bool) -> list[str]:
    """Return notes on otoliths with no age, or with one reading of two."""
    notes, count = [], fish["count"]
    if not keyed and (unreadable := count[fish["age"].isna()].sum()):
        notes.append(
            f"Otoliths with no age, and so left out: {unreadable:.0f} of {count.sum():.0f} "
            f"({unreadable / count.sum():.0%}). If old fish are the harder to read, the estimate is too high."
        )
    if keyed and (unmeasured := count[fish["age"].notna() & fish["length"].isna()].sum()):
        notes.append(f"Aged fish with no length, which the key cannot use: {unmeasured:.0f}.")
    if READERS[0] in fish and not averaged:
        notes.append("The estimate uses the column age. The two readings serve only to compare the readers.")
    elif averaged and (once := count[fish[list(READERS)].notna().sum(axis=1) == 1].sum()):
        notes.append(f"Otoliths with only one of the two readings, which is taken as the age: {once:.0f}.")
    return notes


def count_of_one_fish(counts: pd.Series) -> float:
    """Return 1 for numbers of fish. Of rates or shares, the smallest must stand for at least one fish."""
    values = counts.to_numpy()
    is_whole = np.abs(values - values.round()).max() < 1e-9 < values.max()
    return 1.0 if is_whole else float(max(values.min(), values.sum() / _MOST_FISH))


def about_counts(counts: pd.Series) -> tuple[list[str], list[str]]:
    """Return notes and warnings on counts that may not be numbers of fish that were aged."""
    remedy = "Set fish_aged to the number of otoliths behind them."
    if (unit := count_of_one_fish(counts)) != 1:
        return [], [
            "Some counts are not whole numbers, so they were taken for catch rates, shares or raised "
            "numbers. The estimate needs no more, but the interval needs the size of the sample. It assumes "
            f"that the smallest count is one fish, which makes {counts.sum() / unit:.0f} in all. {remedy}"
        ]
    if counts.max() > _LIKELY_RAISED:
        return [
            f"The counts add up to {counts.sum():.0f} aged fish. Were they raised to the catch? {remedy}"
        ], []
    return [], []
