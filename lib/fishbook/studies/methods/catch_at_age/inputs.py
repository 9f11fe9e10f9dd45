"""The settings of a ``catch-at-age`` study, and the columns that they name."""

from collections.abc import Sequence
from typing import Annotated, Literal

import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field

from fishbook.methods.catch_at_age import Precision, bootstrap, expected_precision, observer_samples, stratify
from fishbook.methods.catch_at_age.estimators import Estimator
from fishbook.methods.catch_at_age.readings import OLDEST, Treatment
from fishbook.methods.catch_at_age.seasons import calendar_day
from fishbook.methods.catch_at_age.uncertainty import Procedure
from fishbook.studies.method import Section, Settings, Tables, setting_of
from fishbook.studies.methods.catch_at_age.files import TOWS
from fishbook.studies.sections import LengthWeightSection
from fishbook.tables.headers import column_name, match_headers
from fishbook.tables.options import TableOptions

USUAL_VARIABLES = ("depth", "latitude", "longitude", "date")


def _day(text: str) -> str:
    calendar_day(text)
    return text


_Day = Annotated[str, AfterValidator(_day)]
_Age = Annotated[int, Field(ge=0, le=OLDEST)]
_Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]


class PrecisionSection(Section):
    """``[precision]``: the simulation of other sample sizes."""

    target_cv: float = setting_of(Precision.otoliths_for, "target_cv", default=0.2)
    otoliths: tuple[Annotated[int, Field(ge=1, le=200_000)], ...] | None = Field(
        None,
        min_length=2,
        max_length=12,
        description="The sample sizes to try. By default a quarter to four times yours.",
    )
    otolith_tow_share: float | None = setting_of(expected_precision, "otolith_tow_share", default=None)


class CatchAtAgeSettings(Settings):
    """The settings of a ``catch-at-age`` study."""

    length_weight: LengthWeightSection = Field(description="Weight at length, to weigh the length samples.")
    split_on: _Names | None = Field(
        None,
        max_length=50,
        description="The columns to split on; [] gives one stratum. By default your own stratum column "
        "is used, "
        "or else whichever of depth, latitude, longitude and date the tables have.",
    )
    min_tows: int = setting_of(stratify, "min_tows", default=70)
    min_gain: float = setting_of(stratify, "min_gain")
    weight_by_catch: bool = setting_of(stratify, "weighted")
    categorical: _Names = Field((), description="Those of split_on whose numbers are only names.")
    year_start: _Day | None = setting_of(observer_samples, "year_start")
    year: int | None = setting_of(observer_samples, "year", ge=1800)
    split_dates_from: _Day | None = Field(
        None, description="The day from which dates are ordered for splitting. By default year_start."
    )
    birthdate: _Day | None = setting_of(observer_samples, "birthdate")
    ages_at: Literal["capture", "year-start"] = setting_of(observer_samples, "ages_at")
    plus_group: _Age | tuple[_Age, _Age] | None = Field(
        None, description="The age that collects all older fish: one number, or [male, female]."
    )
    by_sex: bool = setting_of(observer_samples, "by_sex")
    readings: Treatment = setting_of(observer_samples, "readings")
    min_score: float = setting_of(observer_samples, "min_score")
    estimator: Estimator | None = Field(
        None,
        description="Which estimate is the answer. By default the direct one, unless the lengths show that "
        "it is biased.",
    )
    bin_width: float | None = Field(
        None,
        gt=0,
        le=600,
        description="The width of the key's length classes, in cm. By default it suits the data.",
    )
    effort: str | None = setting_of(observer_samples, "effort")
    source: str | None = Field(
        None,
        min_length=1,
        description="The fleet or survey in compositions.csv. By default the tows' fleet, or fishery.",
    )
    replicates: int = setting_of(bootstrap, "replicates")
    resample: Literal["tows", "trips", "trips-then-tows"] | None = Field(
        None, description="What is resampled. By default trips if there are at least 3, or 6 in a survey."
    )
    fixed_tows: bool | None = Field(
        None,
        description="Whether the design fixed the tows in each of your own strata, so that each is resampled "
        "by itself. By default it did, unless trips are resampled and nothing weights the strata.",
    )
    restratify: bool = setting_of(bootstrap, "restratify")
    procedure: Procedure = setting_of(bootstrap, "procedure")
    precision: PrecisionSection = Field(
        PrecisionSection(), description="The simulation of other sample sizes."
    )


def column_for(typed: str, tows: pd.DataFrame) -> str:
    """Return what the reader calls the column that a setting names: ``depth`` for ``Depth (m)``."""
    if column_name(typed) in tows:
        return column_name(typed)
    return next(iter(match_headers([typed], TOWS, TableOptions())), column_name(typed))


def categorical_columns(settings: CatchAtAgeSettings, tables: Tables) -> list[str]:
    """Return the columns whose numbers are only names."""
    return [column_for(typed, tables["tows"]) for typed in settings.categorical]


def shared_columns(names: Sequence[str], tables: Tables) -> list[str]:
    """Return those of ``names`` that the tows have, and the catches too if there are any."""
    return [
        name for name in names if name in tables["tows"] and name in tables.get("catches", tables["tows"])
    ]


def uses_own_strata(settings: CatchAtAgeSettings, tables: Tables) -> bool:
    """Whether the strata are the user's."""
    return settings.split_on is None and "stratum" in tables["tows"]


def splitting_variables(settings: CatchAtAgeSettings, tables: Tables) -> list[str]:
    """Return the columns that the strata are made from."""
    if uses_own_strata(settings, tables):
        return ["stratum"]
    if settings.split_on is None:
        return shared_columns(USUAL_VARIABLES, tables)
    return list(dict.fromkeys(column_for(typed, tables["tows"]) for typed in settings.split_on))
