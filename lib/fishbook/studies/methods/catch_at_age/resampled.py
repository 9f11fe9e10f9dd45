"""What a ``catch-at-age`` study resamples, which depends on how its tows were chosen."""

from typing import Literal, NamedTuple

import pandas as pd

from fishbook.methods.catch_at_age.uncertainty import ENOUGH_CLUSTERS
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings

_FEWEST_TRIPS = 3


class Resampling(NamedTuple):
    """What the bootstrap draws, and the column of strata inside which it does so."""

    resample: Literal["tows", "trips", "trips-then-tows"]
    within: str | None


def is_allotted(tables: Tables) -> bool:
    """Whether the tows look like a survey's: their strata have areas, or the same number of tows each."""
    tows = tables["tows"]
    sizes = tows["stratum"].value_counts() if "stratum" in tows else pd.Series()
    return "stratum_area" in tows or (len(sizes) > 1 and sizes.nunique() == 1 and "catches" not in tables)


def resampling(settings: CatchAtAgeSettings, tables: Tables) -> Resampling:
    """Choose what to resample, where the settings leave it open."""
    tows = tables["tows"]
    sampled = tows[tows["tow"].isin(tables["lengths"]["tow"].unique())]
    trips = sampled["trip"].nunique() if "trip" in tows else 0
    # A survey's few trips are legs of one plan, and not a sample of trips.
    enough = trips >= _FEWEST_TRIPS
    if is_allotted(tables) or settings.fixed_tows:
        enough = trips >= ENOUGH_CLUSTERS and sampled.groupby("stratum")["trip"].nunique().median() > 1
    resample = settings.resample or ("trips" if enough else "tows")
    fixed = settings.fixed_tows
    if fixed is None:
        is_own = settings.split_on is None and "stratum" in tows and tows["stratum"].nunique() > 1
        fixed = is_allotted(tables) or (is_own and (resample == "tows" or "catches" in tables))
    return Resampling(resample, "stratum" if fixed else None)
