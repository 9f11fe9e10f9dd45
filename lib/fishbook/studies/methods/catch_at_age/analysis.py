"""The analysis of a ``catch-at-age`` study."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.methods import catch_at_age as method
from fishbook.methods.catch_at_age import CatchAtAge, Precision, Samples, SelectionTest, Strata
from fishbook.methods.catch_at_age.precision import MOST_OTOLITHS
from fishbook.methods.catch_at_age.uncertainty import ENOUGH_TRIPS
from fishbook.resampling import generator
from fishbook.results import Estimate, estimates_table
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.catch_at_age.inputs import (
    USUAL_VARIABLES,
    CatchAtAgeSettings,
    column_for,
    shared_columns,
    splitting_variables,
    uses_own_strata,
)
from fishbook.studies.methods.catch_at_age.remarks import remarks

_MULTIPLES = np.array([0.25, 0.5, 1, 2, 4])


def analyse(settings: CatchAtAgeSettings, tables: Tables) -> StudyResults:
    """Stratify, estimate and bootstrap the catch at age, and run every diagnostic that the tables allow."""
    samples = _samples(settings, tables)
    strata = _strata(settings, tables, samples)
    trips = samples.summary().loc[0, "trips"]
    resample = settings.resample or ("trips" if trips >= ENOUGH_TRIPS else "tows")
    settings, (first, second) = (
        settings.model_copy(update={"resample": resample}),
        generator(settings.seed).spawn(2),
    )
    catch = method.bootstrap(
        method.estimate(samples, strata, tables.get("catches"), plus_group=settings.plus_group),
        seed=first,
        replicates=settings.replicates,
        resample=resample,
        restratify=settings.restratify,
    )
    precision = _precision(settings, tables, samples, strata, catch, second)
    needed = precision.otoliths_for(settings.precision.target_cv)
    planned = estimates_table({"otoliths_for_target_cv": Estimate(needed if np.isfinite(needed) else np.nan)})
    selection = method.selection_test(samples) if len(samples._otolith_lengths.tow) else None

    results = {
        "frequencies": catch.frequencies,
        "strata": catch.strata,
        "splits": strata.splits,
        "stratum_frequencies": catch.by_stratum,
        "alternatives": _alternatives(settings, tables, samples, strata, catch),
        "precision": precision.curve,
    }
    if selection is not None:
        results["selection"] = _selection_table(selection)
    if "catches" in tables and (bands := _coverage(settings, tables, samples)):
        results["coverage"] = (
            pd.concat(bands, names=["variable"]).reset_index("variable").reset_index(drop=True)
        )
    log = remarks(settings, tables, strata, catch, precision, selection, results["alternatives"])
    details = {
        "samples": samples,
        "strata": strata,
        "catch": catch,
        "precision": precision,
        "selection": selection,
    }
    return StudyResults(
        estimates=pd.concat([catch.summary(), planned], ignore_index=True),
        tables=results,
        notes=tuple(log.notes),
        warnings=tuple(log.doubts),
        details=details | {"resample": resample, "variables": splitting_variables(settings, tables)},
    )


def glance(settings: CatchAtAgeSettings, tables: Tables) -> dict[str, float]:
    """Return the mean age of the observed catch, with no strata."""
    estimates = method.estimate(_samples(settings, tables)).summary().set_index("quantity")["estimate"]
    return {"mean age": estimates["mean_age"]}


def _samples(settings: CatchAtAgeSettings, tables: Tables) -> Samples:
    options = settings.model_dump(
        include={"by_sex", "readings", "min_score", "year_start", "year", "birthdate", "ages_at"}
    )
    return method.observer_samples(
        tables["tows"], tables["lengths"], tables["ages"], settings.length_weight.build(), **options
    )


def _categorical(settings: CatchAtAgeSettings, tables: Tables) -> list[str]:
    return [column_for(typed, tables["tows"]) for typed in settings.categorical]


def _strata(settings: CatchAtAgeSettings, tables: Tables, samples: Samples) -> Strata:
    if uses_own_strata(settings, tables):
        return method.own_strata(samples)
    return method.stratify(
        samples,
        splitting_variables(settings, tables),
        min_tows=settings.min_tows,
        min_gain=settings.min_gain,
        weighted=settings.weight_by_catch,
        categorical=_categorical(settings, tables),
        year_start=settings.split_dates_from,
    )


def _precision(
    settings: CatchAtAgeSettings,
    tables: Tables,
    samples: Samples,
    strata: Strata,
    catch: CatchAtAge,
    rng: np.random.Generator,
) -> Precision:
    sizes, plan = samples.summary().loc[0], settings.precision
    usual = np.ceil(min(sizes["otoliths"], MOST_OTOLITHS / 100) * _MULTIPLES).astype(int).tolist()
    return method.expected_precision(
        samples,
        strata,
        tables.get("catches"),
        catch.frequencies,
        otoliths=plan.otoliths or usual,
        seed=rng,
        replicates=settings.replicates,
        resample=settings.resample or "tows",
        restratify=settings.restratify,
        otolith_tow_share=plan.otolith_tow_share or sizes["tows with otoliths"] / sizes["tows with lengths"],
    )


def _alternatives(
    settings: CatchAtAgeSettings, tables: Tables, samples: Samples, strata: Strata, catch: CatchAtAge
) -> pd.DataFrame:
    """Return the frequencies under each choice that could have gone the other way."""
    others: dict[str, tuple[Samples, Strata | None]] = {}
    if len(strata.rules) > 1:
        others["no strata"] = samples, None
    if len(strata.splits):
        name = "unweighted splits" if settings.weight_by_catch else "catch-weighted splits"
        changed = settings.model_copy(update={"weight_by_catch": not settings.weight_by_catch})
        others[name] = samples, _strata(changed, tables, samples)
    if "score" in tables["ages"]:
        treatment = "first-preference" if settings.readings == "scores" else "scores"
        # The other treatment may leave no otolith, or none that suits the plus group.
        with suppress(InputError):
            reread = _samples(settings.model_copy(update={"readings": treatment}), tables)
            if reread.sexes == samples.sexes and reread._open_age >= samples._open_age:
                others[f"readings by {treatment.replace('-', ' ')}"] = reread, strata
    versions = {"this study": catch} | {
        name: method.estimate(*inputs, tables.get("catches"), plus_group=settings.plus_group)
        for name, inputs in others.items()
    }
    frames = [each.frequencies.assign(version=name) for name, each in versions.items()]
    return pd.concat(frames, ignore_index=True)[["version", "sex", "age", "year_class", "proportion"]]


def _selection_table(selection: SelectionTest) -> pd.DataFrame:
    overall = selection.summary().assign(trip="all trips")[selection.by_trip.columns]
    return pd.concat([overall, selection.by_trip], ignore_index=True) if len(selection.by_trip) else overall


def _coverage(settings: CatchAtAgeSettings, tables: Tables, samples: Samples) -> dict[str, pd.DataFrame]:
    names = dict.fromkeys([*splitting_variables(settings, tables), *shared_columns(USUAL_VARIABLES, tables)])
    categorical = _categorical(settings, tables)
    return {
        name: method.coverage(samples, tables["catches"], name, categorical=name in categorical)
        for name in names
    }
