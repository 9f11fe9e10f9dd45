"""The settings and tables of a survey study."""

from dataclasses import replace

import pandas as pd
from pydantic import Field

from fishbook.methods.surveys import allot_tows, estimate_survey
from fishbook.studies.method import Settings, Tables, setting_of
from fishbook.studies.sections import LengthWeightSection
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, TableSpec


class SurveySettings(Settings):
    """The settings of a survey study."""

    series: str = Field(
        "survey", min_length=1, description="The name that an assessment will know the index and the ages by."
    )
    year: int | None = Field(None, ge=1800, le=2200, description="The year, if the tows have no such column.")
    bin_width: float | None = setting_of(estimate_survey, "bin_width")
    by_sex: bool = setting_of(estimate_survey, "by_sex")
    plus_group: int | None = setting_of(estimate_survey, "plus_group")
    aged_in_lengths: bool | None = setting_of(estimate_survey, "aged_in_lengths")
    replicates: int = setting_of(estimate_survey, "replicates")
    planned_tows: int | None = setting_of(allot_tows, "tows")
    fewest_tows: int = setting_of(allot_tows, "fewest")
    length_weight: LengthWeightSection | None = Field(
        None, description="Turns a catch into numbers of fish, where there is no catch_number."
    )


_CLUSTERS = ("trip", "tow")
_TOW = Column("tow", "text", "The tow's name or number.", aliases=("haul", "station", "set"))
_TRIP = Column(
    "trip",
    "text",
    "Needed only if tow numbers restart within a year.",
    required=False,
    blank="keep",
    aliases=("cruise", "voyage"),
)
_YEAR = Column(
    "year", "year", "Needed only if tow numbers come again in other years.", required=False, aliases=("yr",)
)
_STRATUM = Column("stratum", "text", "The stratum's name or number.", aliases=("strata",))
_SEX = Column("sex", "sex", "A blank is unsexed.", required=False, blank="keep")
_LENGTH = Column(
    "length", "number", "The fish's length.", blank="leave-out", unit="cm", aliases=LENGTH_ALIASES, above=0
)


def _size(name: str, description: str, unit: str, *aliases: str) -> Column:
    return Column(
        name, "number", description, required=False, blank="keep", unit=unit, aliases=aliases, above=0
    )


TOWS = TableSpec(
    "tows",
    "Every tow made, including those that caught nothing.",
    (
        _TOW,
        _STRATUM,
        Column(
            "catch_kg",
            "number",
            "The catch; 0 for an empty tow.",
            unit="kg",
            aliases=("catch_weight", "weight"),
            minimum=0,
            adds=True,
        ),
        _size(
            "area_swept_km2",
            "The sea bed that the net covered. Give this, or distance and width.",
            "km2",
            "swept_area",
        ),
        _size("distance", "The distance towed.", "km", "tow_distance", "distance_towed", "distance_fished"),
        _size("width", "The width of the net's path.", "m", "net_width", "wing_spread", "door_spread"),
        replace(_YEAR, description="The year of the survey."),
        Column(
            "catch_number",
            "count",
            "The fish caught. Leave it blank where they were not counted.",
            required=False,
            blank="keep",
            aliases=("number_caught", "number", "count"),
            adds=True,
        ),
        _TRIP,
        _size("stratum_area_km2", "The whole stratum's area, if there is no strata table.", "km2"),
    ),
    unique=("tow", "trip", "year"),
    clusters=_CLUSTERS,
)

STRATA = TableSpec(
    "strata",
    "The parts of the survey area. Needed unless the tows give each stratum's area.",
    (
        _STRATUM,
        Column("area_km2", "number", "The stratum's area.", unit="km2", aliases=("stratum_area",), above=0),
        replace(_YEAR, description="Needed only if the strata change from year to year."),
    ),
    required=False,
    is_usual=True,
    unique=("stratum", "year"),
)

LENGTHS = TableSpec(
    "lengths",
    "The fish measured at random in each tow, aged fish included: a row a fish, or a row a length.",
    (
        _TOW,
        _LENGTH,
        _SEX,
        FISH_COUNT,
        Column(
            "raising_factor",
            "number",
            "How many fish in the catch each of these stands for, if sizes were sampled at different rates.",
            required=False,
            aliases=("raising", "expansion_factor", "subsampling_factor"),
            above=0,
        ),
        _YEAR,
        _TRIP,
    ),
    required=False,
    across=(("length", "count"), ("sex", "count"), ("tow", "count")),
    clusters=_CLUSTERS,
)

AGES = TableSpec(
    "ages",
    "The aged fish, which may have been chosen by length. Without lengths, list every measured fish here, "
    "with the age blank if it was not read.",
    (
        _LENGTH,
        Column("age", "age", "The age in whole years.", blank="keep", unit="years", maximum=500),
        replace(_TOW, required=False),
        _SEX,
        FISH_COUNT,
        replace(_YEAR, description="Needed if there is no tow, or if tow numbers come again in other years."),
        _TRIP,
    ),
    required=False,
    across=(("age", "count"),),
    clusters=_CLUSTERS,
)


def completed_tows(settings: SurveySettings, tables: Tables) -> pd.DataFrame:
    """Return the tows with the year that is set, and the area swept from distance and width where needed."""
    tows = tables["tows"]
    sizes = tows.reindex(columns=["area_swept_km2", "distance", "width"])
    swept = sizes["area_swept_km2"].fillna(sizes["distance"] * sizes["width"] / 1000)
    year = {"year": settings.year} if settings.year and "year" not in tows else {}
    return tows.assign(area_swept_km2=swept, **year)


def strata_of(tables: Tables) -> pd.DataFrame:
    """Return the strata table, or make it from the areas that stand beside the tows."""
    if "strata" in tables:
        return tables["strata"]
    tows = tables["tows"].rename(columns={"stratum_area_km2": "area_km2"}).dropna(subset="area_km2")
    # Strata that keep their areas serve every year, so that a year which misses one is noticed.
    is_fixed = tows.groupby("stratum")["area_km2"].nunique().max() == 1
    key = ["stratum", *([] if is_fixed else tows.filter(["year"]))]
    return tows[[*key, "area_km2"]].drop_duplicates(key)
