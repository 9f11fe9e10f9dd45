"""The settings and tables of a mortality study."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from fishbook.methods.mortality import age_sample, estimate_mortality, sensitivities
from fishbook.methods.mortality.sample import OLDEST, Otoliths
from fishbook.methods.mortality.total_variance import Counted, Procedure
from fishbook.studies.method import Settings, setting_of
from fishbook.studies.sections import LengthWeightSection
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, TableSpec

DEFAULT_SIGMA_R = 0.6


class MortalitySettings(Settings):
    """The settings of a mortality study."""

    full_recruitment_age: int = setting_of(estimate_mortality, "full_recruitment_age")
    sigma_r: float | None = setting_of(
        estimate_mortality,
        "sigma_r",
        default=None,
        description="The standard deviation of log recruitment, which widens the interval. If it is not "
        f"given, {DEFAULT_SIGMA_R} is assumed and the report says so.",
    )
    plus_group: int | None = setting_of(age_sample, "plus_group")
    last_age: int | None = setting_of(age_sample, "last_age")
    fish_aged: float | None = setting_of(age_sample, "fish_aged")
    otoliths: Otoliths | None = setting_of(age_sample, "otoliths")
    bin_width: float | None = setting_of(age_sample, "bin_width")
    aged_in_lengths: bool | None = setting_of(age_sample, "aged_in_lengths")
    reading_cv: float | None = setting_of(estimate_mortality, "reading_cv")
    youngest_age: int | None = setting_of(estimate_mortality, "youngest_age")
    n_eq_counts: Counted = setting_of(estimate_mortality, "n_eq_counts")
    procedure: Procedure = setting_of(estimate_mortality, "procedure")
    other_recruitment_ages: tuple[Annotated[int, Field(ge=0, le=OLDEST)], ...] | None = setting_of(
        sensitivities, "other_ages", max_length=50
    )
    reading_bias: float = setting_of(sensitivities, "reading_bias")
    other_estimate: float | None = Field(
        None, gt=0, le=20, description="An independent estimate of mortality to test against, per year."
    )
    other_estimate_se: float = Field(0, ge=0, le=20, description="Its standard error; 0 takes it as exact.")
    bootstraps: int = setting_of(estimate_mortality, "replicates")
    simulations: int = setting_of(estimate_mortality, "simulations")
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
        maximum=OLDEST,
        remedy="Leave the cell blank if the otolith could not be read",
    )


def _label(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "text", description, required=False, blank="keep", aliases=aliases)


_STATION = _label("station", "Where the fish was caught.", "tow", "haul")
_TRIP = _label("trip", "Needed only if station numbers restart on each trip.", "cruise", "voyage")
_LENGTH = Column(
    "length",
    "number",
    "The fish's length.",
    required=False,
    blank="keep",
    unit="cm",
    aliases=LENGTH_ALIASES,
    above=0,
)
_RAISING = Column(
    "raising_factor",
    "number",
    "How many fish in the catch each of these stands for.",
    required=False,
    aliases=("raising", "expansion_factor", "weighting_factor", "scaling_factor"),
    above=0,
)
_AREA = Column(
    "stratum_area",
    "number",
    "The whole stratum's area, in any one unit. By default the strata are equal.",
    required=False,
    above=0,
)

AGES = TableSpec(
    "ages",
    "A row for each fish, or for each age with its count or catch rate. Keep the fish that were only "
    "measured, and unreadable otoliths, with the age blank. An age such as 15+ is a plus group.",
    (
        _reading("age", "The age. Give this, or both age_1 and age_2."),
        _reading("age_1", "The first reader's age. Without age, the two readings are averaged.", "reader_1"),
        _reading("age_2", "The second reader's age.", "reader_2"),
        FISH_COUNT,
        _STATION,
        _TRIP,
        _LENGTH,
        _RAISING,
        # With no unit it answers to this header alone, so that a column catch may hold the counts.
        Column(
            "catch_kg",
            "number",
            "The station's whole catch, if there is no stations table.",
            required=False,
            blank="keep",
            minimum=0,
        ),
        _label("stratum", "The station's stratum, if there is no stations table."),
        replace(_AREA, blank="keep"),
    ),
    across=(("age", "count"), ("station", "count")),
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
            "The catch. Give this, catch_number or raising_factor.",
            required=False,
            unit="kg",
            minimum=0,
            adds=True,
        ),
        Column(
            "catch_number",
            "count",
            "The catch in numbers. It is used unless lengths and [length_weight] turn catch_kg into numbers.",
            required=False,
            blank="keep",
            aliases=("number_caught", "count"),
            adds=True,
        ),
        replace(_RAISING, description="The catch over the sample, in place of the catch.", blank="keep"),
        Column("effort", "number", "Divides the catch, if tows differ in size.", required=False, above=0),
        Column("stratum", "text", "The stratum, if the survey was stratified.", required=False),
        _AREA,
        replace(_TRIP, description="The trip. Each is left out in turn."),
        _label("subset", "A label such as spawning. Mortality is estimated from, and without, each."),
    ),
    required=False,
    clusters=("trip", "station"),
)

LENGTHS = TableSpec(
    "lengths",
    "Every fish measured, if the otoliths were chosen by length. The ages then serve as a key.",
    (replace(_LENGTH, required=True, blank="leave-out"), FISH_COUNT, _STATION, _TRIP, _RAISING),
    required=False,
    across=(("length", "count"), ("station", "count")),
    clusters=("trip", "station"),
)

STRATA = TableSpec(
    "strata",
    "The area of each stratum, in place of a column stratum_area among the stations.",
    (
        Column("stratum", "text", "The name used in stations."),
        replace(_AREA, description="In any one unit.", required=True, aliases=("area", "area_km2")),
    ),
    required=False,
    unique=("stratum",),
)
