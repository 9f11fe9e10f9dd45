"""From a ``catch-at-age`` study's settings and tables to its method's arguments."""

from fishbook.methods import catch_at_age as method
from fishbook.methods.age_length import LengthClasses
from fishbook.methods.catch_at_age import CatchAtAge, Samples, Strata
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.compositions import stated_year
from fishbook.studies.methods.catch_at_age.inputs import (
    CatchAtAgeSettings,
    categorical_columns,
    splitting_variables,
    uses_own_strata,
)
from fishbook.studies.methods.catch_at_age.survey import effort_column, with_design


def samples_of(settings: CatchAtAgeSettings, tables: Tables) -> Samples:
    """Return the observer data."""
    tows = tables["tows"]
    options = settings.model_dump(
        include={"by_sex", "readings", "min_score", "year_start", "birthdate", "ages_at"}
    )
    # A column may name a fishing year by either end, so dates are the surer guide to year classes.
    is_dated = "date" in tows and tows["date"].notna().any()
    year = settings.year if is_dated else stated_year(settings, tables)
    return method.observer_samples(
        tows,
        tables["lengths"],
        tables["ages"],
        settings.length_weight.build(),
        year=year,
        effort=effort_column(settings, tables),
        **options,
    )


def strata_of(settings: CatchAtAgeSettings, tables: Tables, samples: Samples) -> Strata:
    """Take the user's strata, or grow them."""
    if uses_own_strata(settings, tables):
        return method.own_strata(samples)
    return method.stratify(
        samples,
        splitting_variables(settings, tables),
        min_tows=settings.min_tows,
        min_gain=settings.min_gain,
        weighted=settings.weight_by_catch,
        categorical=categorical_columns(settings, tables),
        year_start=settings.split_dates_from,
    )


def length_classes(settings: CatchAtAgeSettings, tables: Tables) -> LengthClasses | None:
    """Return the key's classes: as set, or those in which the lengths were typed, or else None."""
    for frame in (tables["lengths"], tables["ages"]):
        if "length_width" in frame and frame["length_width"].notna().any():
            ranges = frame[frame["length_width"] == frame["length_width"].mode().iloc[0]]
            middle, width = ranges[["length", "length_width"]].iloc[0]
            return LengthClasses(settings.bin_width or width, origin=middle - width / 2)
    return LengthClasses(settings.bin_width) if settings.bin_width else None


def catch_of(
    settings: CatchAtAgeSettings, tables: Tables, samples: Samples, strata: Strata | None
) -> CatchAtAge:
    """Estimate the catch at age, with no errors."""
    return method.estimate_catch_at_age(
        samples,
        strata,
        tables.get("catches"),
        plus_group=settings.plus_group,
        estimator=settings.estimator or "direct",
        length_classes=length_classes(settings, tables),
    )


def mean_age(catch: CatchAtAge) -> float:
    """Return the mean age of the catch."""
    return float(catch._classes["age"] @ catch._numbers / catch._numbers.sum())


def glance(settings: CatchAtAgeSettings, tables: Tables) -> dict[str, float]:
    """Return the mean age of the catch, with no strata but the user's own."""
    tables = with_design(settings, tables)[0]
    samples = samples_of(settings, tables)
    strata = method.own_strata(samples) if uses_own_strata(settings, tables) else None
    if strata is None:
        tables = {name: frame for name, frame in tables.items() if name != "catches"}
    estimator = settings.estimator or method.choose_estimator(samples, strata).estimator
    settings = settings.model_copy(update={"estimator": estimator, "plus_group": None})
    return {"mean age": mean_age(catch_of(settings, tables, samples, strata))}
