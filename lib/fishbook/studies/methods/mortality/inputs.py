"""The settings and tables of a mortality study."""

from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from fishbook.studies.method import Settings, Tables
from fishbook.studies.sections import LengthWeightSection
from fishbook.tables.spec import FISH_COUNT, Column, TableSpec

_OLDEST = 500
_Age = Annotated[int, Field(ge=0, le=_OLDEST)]

DEFAULT_SIGMA_R = 0.6


class MortalitySettings(Settings):
    """The settings of a mortality study."""

    full_recruitment_age: _Age = Field(description="The first age at which every fish can be caught.")
    sigma_r: float | None = Field(
        None,
        ge=0,
        le=3,
        description="The standard deviation of log recruitment, which widens the interval. If it is not "
        f"given, {DEFAULT_SIGMA_R} is assumed and the report says so.",
    )
    reading_cv: float | None = Field(
        None,
        ge=0,
        lt=1,
        description="The c.v. of an age, as a share. By default it comes from the two readers, or is 0.",
    )
    youngest_age: _Age | None = Field(
        None, description="The foot of the selection ogive. By default, the youngest age in the sample."
    )
    n_eq_counts: Literal["recruited", "all"] = Field(
        "recruited", description="Whether the equivalent sample counts fully recruited fish or all fish."
    )
    other_recruitment_ages: tuple[_Age, ...] | None = Field(
        None,
        max_length=50,
        description="Ages of full recruitment to try as well. By default, three within about a fifth.",
    )
    reading_bias: float = Field(
        0.1, gt=0, lt=1, description="The bias in readings to try in each direction, as a share."
    )
    other_estimate: float | None = Field(
        None, gt=0, le=20, description="An independent estimate of mortality to test against, per year."
    )
    other_estimate_se: float = Field(0, ge=0, le=20, description="Its standard error; 0 takes it as exact.")
    bootstraps: int = Field(2000, ge=100, le=100_000, description="Resamplings of the stations.")
    simulations: int = Field(10_000, ge=100, le=1_000_000, description="Simulated samples in step two.")
    length_weight: LengthWeightSection | None = Field(
        None, description="With lengths, turns each station's catch into numbers of fish."
    )


def _reading(name: str, description: str, *aliases: str) -> Column:
    return Column(
        name,
        "age",
        description,
        required=False,
        blank="keep",
        unit="years",
        aliases=aliases,
        maximum=_OLDEST,
        remedy="Leave the cell blank if the otolith could not be read",
    )


def _label(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "text", description, required=False, blank="keep", aliases=aliases)


AGES = TableSpec(
    "ages",
    "A row for each otolith, or for each age with its count. Keep unreadable otoliths, with the age blank.",
    (
        _reading("age", "The age. Give this, or both age_1 and age_2."),
        _reading("age_1", "The first reader's age. Without age, the two readings are averaged.", "reader_1"),
        _reading("age_2", "The second reader's age.", "reader_2"),
        FISH_COUNT,
        _label("station", "Where the fish was caught.", "tow", "haul"),
        _label("trip", "Needed only if station numbers restart on each trip."),
        Column("length", "number", "The fish's length.", required=False, blank="keep", unit="cm", above=0),
    ),
    across=(("age", "count"),),
    clusters=("trip", "station"),
)

STATIONS = TableSpec(
    "stations",
    "Every tow made, including those with no catch. Without this table, every fish counts alike.",
    (
        Column("station", "text", "The name or number used in ages.", aliases=("tow", "haul")),
        Column(
            "catch_kg",
            "number",
            "The catch, per standard tow if tows differ.",
            unit="kg",
            minimum=0,
            adds=True,
        ),
        Column("stratum", "text", "The stratum, if the survey was stratified.", required=False),
        Column(
            "stratum_area",
            "number",
            "The whole stratum's area, in any one unit. By default the strata are equal.",
            required=False,
            above=0,
        ),
        _label("trip", "The trip. Each is left out in turn."),
        _label("subset", "A label such as spawning. Mortality is estimated from, and without, each."),
    ),
    required=False,
    clusters=("trip", "station"),
)


def linked(tables: Tables) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the ages and the stations, with the trip joined to station numbers that restart on each trip."""
    ages, stations = tables["ages"], tables.get("stations")
    frames = [ages] if stations is None else [ages, stations]
    if all({"trip", "station"} <= set(frame) for frame in frames):
        distinct = frames[-1][["trip", "station"]].dropna().drop_duplicates()
        if distinct["station"].duplicated().any():
            frames = [frame.assign(station=frame["trip"] + "-" + frame["station"]) for frame in frames]
    return frames[0], None if stations is None else frames[1]
