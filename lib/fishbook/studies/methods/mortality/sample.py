"""Making the sample of ages from a study's tables, with the plus group that they show."""

from dataclasses import replace

import pandas as pd

from fishbook.methods.mortality import AgeSample, age_sample
from fishbook.methods.mortality.ends import abrupt_end
from fishbook.methods.mortality.fish import READERS, ages_of
from fishbook.methods.mortality.sample import span_of
from fishbook.studies.method import Tables
from fishbook.studies.methods.mortality.inputs import MortalitySettings


def sample_of(settings: MortalitySettings, tables: Tables) -> AgeSample:
    """Return the sample, with a plus group if one is set or typed."""
    stations, (typed, _) = stations_of(tables), typed_plus_group(tables["ages"])
    if stations is not None and "strata" in tables:
        areas = tables["strata"].set_index("stratum")["stratum_area"]
        stations = stations.assign(stratum_area=stations["stratum"].map(areas))
    return age_sample(
        tables["ages"],
        stations,
        lengths=tables.get("lengths"),
        length_weight=settings.length_weight.build() if settings.length_weight else None,
        plus_group=settings.plus_group or (None if settings.last_age else typed),
        **settings.model_dump(include={"otoliths", "bin_width", "aged_in_lengths", "last_age", "fish_aged"}),
    )


def stations_of(tables: Tables) -> pd.DataFrame | None:
    """Return the stations table, or make it from what the ages repeat beside each fish."""
    ages = tables["ages"]
    if "stations" in tables or "station" not in ages:
        return tables.get("stations")
    by_station = ages.filter(["station", "trip", "catch_kg", "stratum", "stratum_area"]).groupby("station")
    own = by_station.first().loc[:, (by_station.nunique() == 1).all()].reset_index()
    has_areas = "stratum" in own and ("stratum_area" in own or "strata" in tables)
    if len(own) < 2 or not (has_areas or "catch_kg" in own):
        return None
    return own if "catch_kg" in own else own.assign(raising_factor=1.0)


def typed_plus_group(ages: pd.DataFrame) -> tuple[int | None, pd.Series]:
    """Return the youngest age from which most fish have a sign, as in 15+, and the counts that have one.

    A sign on a few fish of many ages may only mean growth past the last ring, and makes no plus group.
    """
    fish = ages.assign(age=ages_of(ages), count=ages.get("count", 1.0))
    flags = ["age_plus"] if "age" in ages else [f"{reader}_plus" for reader in READERS]
    signed = fish[fish.filter(flags).any(axis=1) & (fish["count"] > 0)].groupby("age")["count"].sum()
    if signed.empty:
        return None, signed
    youngest = signed.index[0]
    older_unsigned = fish.loc[fish["age"] > youngest, "count"].sum() - signed.iloc[1:].sum()
    is_pooled = signed.sum() > older_unsigned and (len(signed) == 1 or youngest > fish["age"].median())
    return int(youngest) if is_pooled else None, signed


def with_ends_named(settings: MortalitySettings, ages: pd.DataFrame, sample: AgeSample) -> AgeSample:
    """Pool the oldest age if fish pile up there, and say what was done about the old fish."""
    first, (_, signed) = settings.full_recruitment_age, typed_plus_group(ages)
    notes, warnings = [], []
    if sample.plus_group:
        notes.append(
            f"Fish of {sample.plus_group} or more are a plus group: they count as having survived to that "
            "age."
        )
    elif sample.last_age:
        notes.append(f"Fish older than {sample.last_age} are left out, and the estimate allows for that.")
    elif (end := abrupt_end(sample, span_of(sample, first))) and end.is_plus_group:
        sample = replace(sample, plus_group=end.age)
        warnings.append(
            f"Far more fish are aged {end.age} than the younger ages lead one to expect, and none is older, "
            f"so {end.age} was taken for a plus group. Set plus_group = {end.age} to confirm that, or "
            f"plus_group = {end.age + 1} if the ages are exact."
        )
    elif len(signed := signed[signed.index > first]):
        warnings.append(
            f"Ages such as {signed.index[0]:g}+ were taken at face value for {signed.sum():.0f} fish, since "
            "other fish have older ages with no sign. If the sign means that a fish may be years older, "
            f"mortality is too high: set plus_group = {signed.index[0]:.0f}."
        )
    return replace(sample, notes=(*sample.notes, *notes), warnings=(*warnings, *sample.warnings))
