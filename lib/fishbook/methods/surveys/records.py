"""Checking a survey's frames, and tying each fish to its tow and year."""

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.ageing.readings import checked_ages, checked_counts
from fishbook.methods.frames import checked_numbers, column, counts, labels, numbers, positive

SEXES = ("female", "male", "unsexed")
NO_YEAR = 0
"""The year of every tow, if none is given."""

EVERY_YEAR = -1
"""The year of otoliths that name neither a year nor a tow."""

_SEX_OF = {"female": 0, "f": 0, "male": 1, "m": 1, "unsexed": 2, "u": 2}


def checked_tows(tows: pd.DataFrame) -> pd.DataFrame:
    """Return the tows in order of year and name, so that the order of the rows cannot change a bootstrap."""
    frame = pd.DataFrame(
        {
            "tow": labels(tows, "tow"),
            "stratum": labels(tows, "stratum"),
            "year": counts(tows, "year").astype(int) if "year" in tows else NO_YEAR,
            "catch_kg": numbers(tows, "catch_kg", low=0),
            "area_swept_km2": positive(tows, "area_swept_km2"),
            "catch_number": np.nan,
        }
    )
    if "catch_number" in tows:
        frame["catch_number"] = checked_numbers(tows["catch_number"], "catch_number", blanks=True)
    repeated = frame.loc[frame.duplicated(["year", "tow"]), "tow"].astype(str).unique()
    require(not len(repeated), f"A tow is listed twice in one year: {', '.join(repeated[:6])}.")
    return frame.sort_values(["year", "tow"], key=lambda names: names.astype(str), ignore_index=True)


def areas_in(strata: pd.DataFrame, year: int) -> pd.Series:
    """Return the area of each stratum of one year's survey."""
    if "year" in strata and year != NO_YEAR:
        strata = strata[counts(strata, "year") == year]
        require(len(strata), f"The strata have no areas for {year}.")
    return pd.Series(positive(strata, "area_km2"), index=labels(strata, "stratum"))


def checked_fish(given: pd.DataFrame, tows: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return the rows with measured fish. ``station`` is the row of ``tows``, if the fish name their tows."""
    length = checked_numbers(column(given, "length", f"The table of {name}"), "length", blanks=True)
    fish = pd.DataFrame({"length": length, "count": checked_counts(given.get("count"), len(given)), "sex": 2})
    if "sex" in given:
        codes, typed = pd.factorize(given["sex"])
        unknown = [str(sex) for sex in typed if str(sex).lower() not in _SEX_OF]
        require(not unknown, f"sex is female, male or unsexed, not {', '.join(unknown[:6])}.")
        fish["sex"] = np.take([*(_SEX_OF[str(sex).lower()] for sex in typed), 2], codes)
    if "raising_factor" in given:
        fish["raising_factor"] = positive(given, "raising_factor")
    if name == "ages":
        fish["age"] = checked_ages(column(given, "age", "The table of ages"), "age", blanks=True)
        require(not (fish["age"] % 1 > 0).any(), "Every age must be a whole number of years.")
    if name == "lengths" or "tow" in given:
        fish["station"] = _stations(given, tows, name)
        fish["year"] = tows["year"].to_numpy()[fish["station"]]
    elif "year" in given and tows["year"].iloc[0] != NO_YEAR:
        fish["year"] = counts(given, "year").astype(int)
    else:
        fish["year"] = EVERY_YEAR
    return fish[(fish["count"] > 0) & (fish["length"] > 0)]


def _stations(fish: pd.DataFrame, tows: pd.DataFrame, name: str) -> np.ndarray:
    named = column(fish, "tow", f"The table of {name}")
    if "year" in fish and tows["year"].iloc[0] != NO_YEAR:
        listed = pd.MultiIndex.from_frame(tows[["tow", "year"]])
        found = listed.get_indexer(pd.MultiIndex.from_arrays([named, fish["year"]]))
    else:
        require(tows["tow"].is_unique, f"Tow numbers come again in other years, so the {name} need a year.")
        found = pd.Index(tows["tow"]).get_indexer(pd.Index(named))
    unknown = ", ".join(map(str, named[found < 0].unique()[:6]))
    require(not unknown, f"The {name} name a tow that is not among the tows: {unknown}.")
    return np.asarray(found)
