"""The settings and tables of an ``indicators`` study."""

from dataclasses import replace

import pandas as pd
from pydantic import Field

from fishbook.biology import by_sex
from fishbook.methods.indicators import (
    equal_cost,
    estimate_recruitment_effect,
    estimate_selection_effect,
    estimate_sensitivity,
    fit_curve,
    required_sample_size,
)
from fishbook.methods.indicators.cohorts import LARGEST_MORTALITY, OLDEST_AGE
from fishbook.methods.indicators.curves import Procedure, Spread
from fishbook.methods.indicators.uncertainty import FEWEST_TOWS
from fishbook.studies.catch_history import CATCHES
from fishbook.studies.method import Section, Settings, setting_of
from fishbook.studies.sections import BiologySection, LengthWeightSection
from fishbook.tables.spec import LENGTH_ALIASES, Column, TableSpec

MEASUREMENTS = ("length", "otolith_weight")


class Smoothing(Section):
    """``[smoothing]``: how the means and spreads at age are found."""

    span: float | None = setting_of(fit_curve, "span")
    trim: float = setting_of(fit_curve, "trim")
    length_spread: Spread = Field("constant", description="Length's s.d.: constant, or proportional to age.")
    otolith_weight_spread: Spread = Field("proportional", description="The same for otolith weight.")


class Costs(Section):
    """``[costs]``: the comparison at equal cost, in any one unit."""

    length: float = Field(1, gt=0, description="The cost of measuring one fish.")
    otolith_weight: float = Field(10, gt=0, description="The cost of taking and weighing one otolith.")
    age: float = Field(50, gt=0, description="The cost of ageing one fish.")
    budget: float | None = Field(
        None, gt=0, description="For each sample. By default it buys effective_sample_size of the dearest."
    )
    tows: int = setting_of(equal_cost, "tows", default=30)
    within_tow_correlation: float = setting_of(equal_cost, "within_tow_correlation", default=0.1)


class IndicatorSettings(Settings):
    """The settings of an ``indicators`` study."""

    natural_mortality: float | None = Field(
        None, gt=0, le=LARGEST_MORTALITY, description="M, per year. Needed unless [biology] gives it."
    )
    recruitment_age: int | None = Field(
        None, ge=0, lt=OLDEST_AGE, description="The age at which fish join the fishery. Needed likewise."
    )
    max_age: int | None = Field(
        None, ge=1, le=OLDEST_AGE, description="The oldest age counted. By default that of the oldest fish."
    )
    period: tuple[int, int] | None = Field(
        None, description="The years of the two samples. By default the year before fishing and the last."
    )
    effective_sample_size: float = Field(
        100, ge=1, description="The size of a simple random sample as precise as each of the two."
    )
    power: float = setting_of(required_sample_size, "power")
    sigma_r: float | None = setting_of(
        estimate_recruitment_effect,
        "sigma_r",
        default=None,
        description="The s.d. of log recruitment, for the false-alarm test. By default [biology]'s, or 0.6.",
    )
    size_preference: float = setting_of(estimate_selection_effect, "preference", default=1.2)
    replicates: int = setting_of(estimate_sensitivity, "replicates", default=200, ge=20)
    runs: int = setting_of(estimate_recruitment_effect, "replicates", ge=100)
    procedure: Procedure = Field(
        "corrected",
        description="report keeps the published span and trimmed s.d., with a plain bootstrap of the fish. "
        "Its intervals are too narrow.",
    )
    b0: float | None = Field(None, gt=0, description="Virgin biomass in tonnes. Needed with catches.")
    length_weight: LengthWeightSection | None = Field(
        None, description="Weight at length. Needed with catches; otherwise b is taken as 3 without it."
    )
    biology: BiologySection | None = Field(None, description="The population model. Needed with catches.")
    smoothing: Smoothing = Field(Smoothing(), description="How the means and spreads at age are found.")
    costs: Costs = Field(Costs(), description="The comparison at equal cost.")

    def given_or_from_biology(self, name: str) -> float | None:
        """Return a setting, or else the mean over the sexes of its namesake in ``[biology]``."""
        given: float | None = getattr(self, name)
        if given is not None or self.biology is None:
            return given
        return float(by_sex(getattr(self.biology, name)).mean())

    def youngest_age(self) -> int | None:
        """Return the cohort model's age at recruitment, which is whole."""
        age = self.given_or_from_biology("recruitment_age")
        return None if age is None else int(age + 0.5)


FISH = TableSpec(
    "fish",
    "Aged fish, a row each. They give the curves only, so the sample need not be random by age.",
    (
        Column("age", "age", "The fish's age.", blank="leave-out", unit="years", maximum=OLDEST_AGE),
        Column("length", "number", "Its length.", blank="keep", unit="cm", aliases=LENGTH_ALIASES, above=0),
        Column(
            "otolith_weight",
            "number",
            "The weight of one of its otoliths.",
            required=False,
            blank="keep",
            unit="g",
            above=0,
            remedy="Leave the cell blank if the otolith was not weighed.",
        ),
        Column(
            "tow",
            "text",
            "The tow or sample that it came in.",
            required=False,
            blank="keep",
            aliases=("haul",),
        ),
        Column("trip", "text", "The trip that it came from.", required=False, blank="keep"),
    ),
    clusters=("trip", "tow"),
)

FISHING = TableSpec(
    "fishing",
    "Fishing mortality in every year since fishing began. Give this table or catches.",
    (
        CATCHES.columns[0],
        Column(
            "f",
            "number",
            "The instantaneous fishing mortality of recruited fish, per year.",
            aliases=("fishing_mortality",),
            minimum=0,
            maximum=LARGEST_MORTALITY,
            remedy="Give a yearly rate such as 0.25, not a percentage or a catch.",
        ),
    ),
    required=False,
    unique=("year",),
    across=(("year", "f"),),
)

TABLES = (FISH, FISHING, replace(CATCHES, required=False))


def sampling_unit(fish: pd.DataFrame) -> str | None:
    """Return the largest unit of which there are enough to resample, or else the smallest that is given."""
    given = [unit for unit in FISH.clusters if unit in fish and fish[unit].notna().any()]
    enough = [unit for unit in given if fish[unit].nunique() >= FEWEST_TOWS]
    return next(iter(enough or given[::-1]), None)


def exactly_aged(fish: pd.DataFrame) -> pd.DataFrame:
    """Leave out fish with ages such as 20+, which have no place on a curve against age."""
    return fish[~fish["age_plus"]] if "age_plus" in fish else fish


def recruited(fish: pd.DataFrame, recruitment_age: int) -> pd.DataFrame:
    """Return the fish that the curves are fitted to."""
    aged = exactly_aged(fish)
    return aged[aged["age"] >= recruitment_age]
