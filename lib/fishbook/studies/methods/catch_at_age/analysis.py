"""The analysis of a ``catch-at-age`` study."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.methods import catch_at_age as method
from fishbook.methods.catch_at_age import CatchAtAge, Precision, Samples, SelectionTest, Strata
from fishbook.methods.catch_at_age.precision import MOST_OTOLITHS
from fishbook.resampling import generator
from fishbook.results import Estimate, estimates_table
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.catch_at_age.compositions import compositions
from fishbook.studies.methods.catch_at_age.estimating import catch_of, length_classes, samples_of, strata_of
from fishbook.studies.methods.catch_at_age.inputs import (
    USUAL_VARIABLES,
    CatchAtAgeSettings,
    categorical_columns,
    shared_columns,
    splitting_variables,
)
from fishbook.studies.methods.catch_at_age.remarks import on_estimator, remarks
from fishbook.studies.methods.catch_at_age.resampled import resampling
from fishbook.studies.methods.catch_at_age.survey import with_design
from fishbook.studies.methods.catch_at_age.unused import on_unused

_MULTIPLES = np.array([0.25, 0.5, 1, 2, 4])
_COMPARED = ["estimator", "sex", "age", "year_class", "proportion", "cv", "lower", "upper"]


def analyse(given: CatchAtAgeSettings, tables: Tables) -> StudyResults:
    """Stratify, estimate and bootstrap the catch at age, and run every diagnostic that the tables allow."""
    tables, assumed = with_design(given, tables)
    samples = samples_of(given, tables)
    strata = strata_of(given, tables, samples)
    choice = method.choose_estimator(
        samples, strata, tables.get("catches"), length_classes=length_classes(given, tables)
    )
    estimator, (resample, within) = given.estimator or choice.estimator, resampling(given, tables)
    settings = given.model_copy(
        update={"estimator": estimator, "resample": resample, "fixed_tows": bool(within)}
    )

    both = _both_estimators(settings, tables, samples, strata)
    catch = both[estimator]
    precision = _precision(settings, tables, samples, strata, catch, generator(settings.seed).spawn(2)[1])
    needed = precision.otoliths_for(settings.precision.target_cv)
    planned = estimates_table({"otoliths_for_target_cv": Estimate(needed if np.isfinite(needed) else np.nan)})
    selection = method.selection_test(samples) if len(samples._otolith_lengths.tow) else None
    alternatives = _alternatives(settings, tables, samples, strata, catch)

    log = remarks(settings, tables, strata, catch, precision, alternatives)
    on_estimator(given, choice, selection, both, log)
    on_unused(settings, tables, log)
    results = {
        "frequencies": catch.frequencies,
        "strata": catch.strata,
        "splits": strata.splits,
        "stratum_frequencies": catch.by_stratum,
        "alternatives": alternatives,
        "precision": precision.curve,
        "compositions": compositions(settings, tables, samples, catch, log),
        "estimators": pd.concat(
            [each.frequencies.assign(estimator=name)[_COMPARED] for name, each in both.items()],
            ignore_index=True,
        ),
    }
    if selection is not None:
        results["selection"] = _selection_table(selection)
    if "catches" in tables and (bands := _coverage(settings, tables, samples)):
        results["coverage"] = (
            pd.concat(bands, names=["variable"]).reset_index("variable").reset_index(drop=True)
        )
    compared = [
        each.summary().query("quantity == 'mean_age'").assign(quantity=f"mean_age_{name}")
        for name, each in both.items()
    ]
    details = {
        "samples": samples,
        "strata": strata,
        "catch": catch,
        "precision": precision,
        "selection": selection,
    }
    choices = {"estimator": estimator, "choice": choice, "resample": resample, "within": within}
    return StudyResults(
        estimates=pd.concat([catch.summary(), planned, *compared], ignore_index=True),
        tables=results,
        notes=(*assumed, *log.notes),
        warnings=tuple(log.doubts),
        details=details | both | choices | {"variables": splitting_variables(settings, tables)},
    )


def _both_estimators(
    settings: CatchAtAgeSettings, tables: Tables, samples: Samples, strata: Strata
) -> dict[str, CatchAtAge]:
    """Return each estimate that the data allow, from the same resamples."""
    both = {}
    for name in ("direct", "key"):
        try:
            catch = catch_of(settings.model_copy(update={"estimator": name}), tables, samples, strata)
        except InputError:
            if name == settings.estimator:
                raise
            continue
        both[name] = method.bootstrap(
            catch,
            seed=generator(settings.seed).spawn(1)[0],
            within="stratum" if settings.fixed_tows else None,
            **settings.model_dump(include={"replicates", "resample", "restratify", "procedure"}),
        )
    return both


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
        within="stratum" if settings.fixed_tows else None,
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
        others[name] = samples, strata_of(changed, tables, samples)
    if "score" in tables["ages"]:
        treatment = "first-preference" if settings.readings == "scores" else "scores"
        # The other treatment may leave no otolith, or none that suits the plus group.
        with suppress(InputError):
            reread = samples_of(settings.model_copy(update={"readings": treatment}), tables)
            if reread.sexes == samples.sexes and reread._open_age >= samples._open_age:
                others[f"readings by {treatment.replace('-', ' ')}"] = reread, strata
    versions = {"this study": catch} | {
        name: catch_of(settings, tables, *inputs) for name, inputs in others.items()
    }
    frames = [each.frequencies.assign(version=name) for name, each in versions.items()]
    return pd.concat(frames, ignore_index=True)[["version", "sex", "age", "year_class", "proportion"]]


def _selection_table(selection: SelectionTest) -> pd.DataFrame:
    overall = selection.summary().assign(trip="all trips")[selection.by_trip.columns]
    return pd.concat([overall, selection.by_trip], ignore_index=True) if len(selection.by_trip) else overall


def _coverage(settings: CatchAtAgeSettings, tables: Tables, samples: Samples) -> dict[str, pd.DataFrame]:
    names = dict.fromkeys([*splitting_variables(settings, tables), *shared_columns(USUAL_VARIABLES, tables)])
    categorical = categorical_columns(settings, tables)
    return {
        name: method.coverage(samples, tables["catches"], name, categorical=name in categorical)
        for name in names
    }
