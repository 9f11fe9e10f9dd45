"""What a ``catch-at-age`` study makes of a survey's design: areas, effort, and how its tows were allotted."""

import re
from typing import Literal, NamedTuple

import pandas as pd

from fishbook.methods.catch_at_age.uncertainty import ENOUGH_CLUSTERS
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.files import TOWS
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings, column_for

_FEWEST_TRIPS = 3
_SURELY_AREA = re.compile(
    r"(km|nmi?|mi)2|sq|(^|_)(ha|hectares)$|^(strat[a-z]*|zone|surface)_?(area|size|weight)"
)
_EFFORT = re.compile(r"swept|distance|duration|effort|minutes|hours")


class Resampling(NamedTuple):
    """What the bootstrap draws, and the column of strata inside which it does so."""

    resample: Literal["tows", "trips", "trips-then-tows"]
    within: str | None


def _further_amounts(tows: pd.DataFrame) -> list[str]:
    further = tows.drop(columns=[column.name for column in TOWS.columns], errors="ignore")
    return [name for name, values in further.select_dtypes("number").items() if values.min() > 0]


def stratum_numbers(tows: pd.DataFrame) -> list[str]:
    """Return the further columns that hold one number for each stratum, as its area would."""
    if "stratum" not in tows:
        return []
    return [
        name
        for name in _further_amounts(tows)
        if tows[name].nunique() > 1 and (tows.groupby("stratum")[name].nunique() == 1).all()
    ]


def area_column(tables: Tables) -> str | None:
    """Return the column of the tows that holds the strata's areas, if their catch is not given instead."""
    tows = tables["tows"]
    if "stratum_area" in tows:
        return "stratum_area"
    named = [name for name in stratum_numbers(tows) if _SURELY_AREA.search(name) and not _EFFORT.search(name)]
    return named[0] if named and "catches" not in tables and tows["stratum"].notna().all() else None


def listed_areas(tables: Tables) -> pd.Series | None:
    """Return the areas in the table of strata, by stratum."""
    strata = tables.get("strata")
    return (
        None
        if strata is None or "stratum_area" not in strata
        else strata.set_index("stratum")["stratum_area"]
    )


def with_areas(tables: Tables) -> Tables:
    """Put the strata's areas in the tows' ``stratum_area``, wherever they were given."""
    tows, listed = tables["tows"], listed_areas(tables)
    if name := area_column(tables):
        return {**tables, "tows": tows.assign(stratum_area=tows[name])}
    if listed is not None and "stratum" in tows:
        return {**tables, "tows": tows.assign(stratum_area=tows["stratum"].map(listed).astype(float))}
    return tables


def effort_like(tows: pd.DataFrame) -> list[str]:
    """Return the further columns whose headers speak of effort, and whose values differ among tows."""
    return [name for name in _further_amounts(tows) if _EFFORT.search(name) and tows[name].nunique() > 1]


def effort_column(settings: CatchAtAgeSettings, tables: Tables) -> str | None:
    """Return the column by which catches are divided: the one that is set, or else a survey's area swept."""
    tows = tables["tows"]
    if settings.effort is not None:
        return column_for(settings.effort, tows) if settings.effort else None
    swept = [name for name in effort_like(tows) if "swept" in name and tows[name].notna().all()]
    return swept[0] if swept and "stratum_area" in tows else None


def is_allotted(tables: Tables) -> bool:
    """Whether the tows look like a survey's: their strata have areas, or the same number of tows each."""
    tows = tables["tows"]
    sizes = tows["stratum"].value_counts() if "stratum" in tows else pd.Series()
    return "stratum_area" in tows or (len(sizes) > 1 and sizes.nunique() == 1 and "catches" not in tables)


def resampling(settings: CatchAtAgeSettings, tables: Tables) -> Resampling:
    """Choose what to resample, where the settings leave it open."""
    tows = tables["tows"]
    sampled = tows[tows["tow"].isin(tables["lengths"]["tow"])]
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
