"""The fish of a growth study as arrays, an element a fish."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishbook.arrays import Bools, Floats, Ints
from fishbook.errors import require
from fishbook.methods import frames
from fishbook.methods.ageing.readings import checked_ages

MOST_FISH = 2_000_000
SEX_NUMBERS = {"male": 1, "female": 2}

_SPELLINGS = {**SEX_NUMBERS, "m": 1, "f": 2, "u": 0, "unsexed": 0, "unknown": 0, "": 0}


@dataclass(frozen=True)
class Fish:
    """What was not recorded is NaN, and an unknown sex is 0. ``rows`` has each fish's row of the table."""

    rows: pd.DataFrame
    length: Floats
    age: Floats
    weight: Floats
    mature: Floats
    sex: Ints
    is_aged: Bools
    """Also true of a fish in a plus group, which was chosen and read though it has no exact age."""


def single_fish(table: pd.DataFrame) -> Fish:
    """Check ``table``, and repeat each row by its count."""
    frames.positive(table, "length")
    if "count" in table:
        counts = frames.counts(table, "count")
        require(0 < counts.sum() <= MOST_FISH, f"The counts must add up to between 1 and {MOST_FISH:,} fish.")
        table = table.iloc[np.repeat(np.arange(len(table)), counts.astype(np.int64))]
    blank = pd.Series(np.nan, table.index)
    weight = frames.checked_numbers(table.get("weight", blank), "weight", blanks=True)
    require((weight != 0).all(), "weight has a value of 0. Use NaN for a fish that was not weighed.")
    mature = frames.checked_numbers(table.get("mature", blank), "mature", blanks=True)
    require(
        np.isin(mature[np.isfinite(mature)], [0, 1]).all(), "mature must be 1, 0 or NaN, and not a stage."
    )
    sex = table.get("sex", blank).astype("string").fillna("").str.strip().str.casefold().map(_SPELLINGS)
    require(sex.notna().all(), "sex must be male, female, M or F, and otherwise U or blank.")
    age = checked_ages(table.get("age", blank), "age", blanks=True)
    exact = np.where(table.get("age_plus", blank).eq(True), np.nan, age)
    length = frames.positive(table, "length")
    return Fish(table, length, exact, weight, mature, sex.to_numpy(dtype=np.int64), np.isfinite(age))
