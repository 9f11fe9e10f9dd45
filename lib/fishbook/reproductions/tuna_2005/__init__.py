"""Basson, Bravington, Peel & Farley (2005): proportions at age of southern bluefin tuna."""

import pandas as pd

from fishbook.methods.age_length import estimate_by_key
from fishbook.reproductions.tuna_2005.seasons import (
    CLASSES,
    SEASONS,
    aged_fish,
    printed_key,
    printed_row,
    rebuilt_tally,
)

_OLD_AGE = 5


def _by_age(rows: dict[str, pd.Series]) -> pd.DataFrame:
    return pd.DataFrame(rows).T.add_prefix("Age ")


def _all_aged_fish() -> pd.DataFrame:
    return pd.concat(map(aged_fish, SEASONS))


def _table_1_totals(seed: int) -> pd.DataFrame:
    totals = printed_key("2003-04").sum()
    return _by_age({"2003-04": totals}).assign(All=totals.sum())


def _fish_aged(seed: int) -> pd.DataFrame:
    return pd.DataFrame({"Fish": {"Three seasons": _all_aged_fish()["count"].sum()}})


def _length_range(seed: int) -> pd.DataFrame:
    lengths = _all_aged_fish()["length"]
    return pd.DataFrame({"Shortest": lengths.min(), "Longest": lengths.max()}, index=["Length (cm)"])


def _five_year_olds(seed: int) -> pd.DataFrame:
    fish = aged_fish("2003-04").query(f"age == {_OLD_AGE}")
    lower = CLASSES.lower_edge(fish["length"])
    found = {
        "Fish": fish["count"].sum(),
        "From (cm)": lower.min() + 1,
        "To (cm)": lower.max() + CLASSES.width,
    }
    return pd.DataFrame(found, index=["Age 5"])


def _table_2(seed: int) -> pd.DataFrame:
    keys = {season: estimate_by_key(rebuilt_tally(season)).summary() for season in SEASONS}
    return _by_age({season: key.set_index("age")["proportion"] for season, key in keys.items()})


def _table_2_sums(seed: int) -> pd.DataFrame:
    return _table_2(seed).sum(axis=1).round(10).to_frame("Sum")  # the last bit varies by processor


def _precision(seed: int) -> pd.DataFrame:
    cvs = _by_age(
        {season: printed_row("table-4", season) / printed_row("table-3", season) for season in SEASONS}
    )
    limits = {"Age 2": 0.2, "Age 3": 0.1, "Age 4": 0.2}
    seasons = {f"{age}, c.v. under {limit:.0%}": (cvs[age] < limit).sum() for age, limit in limits.items()}
    return pd.DataFrame({"Seasons": seasons})


COMPUTATIONS = {
    "table-1-totals": _table_1_totals,
    "text-fish-aged": _fish_aged,
    "text-length-range": _length_range,
    "table-2": _table_2,
    "table-2-sums": _table_2_sums,
    "text-precision": _precision,
    "text-five-year-olds": _five_year_olds,
}
