"""Simulated fish on the report's real tows, and how the method does on many such samples."""

from typing import Any

import numpy as np
import pandas as pd

from fishbook.biology import LengthWeight
from fishbook.methods import mortality
from fishbook.reproductions import chatham_rise
from fishbook.reproductions.mortality_1997 import REPORT
from fishbook.reproductions.printed import printed_constants, printed_table
from fishbook.resampling import Seed, percentile_interval, replicate

_REPLICATES_A_SURVEY = 500


def stations() -> pd.DataFrame:
    """Return Table 1, with a name for each station and a guess at its knoll and season."""
    table, guess = printed_table(REPORT, "table-1-stations"), printed_constants(REPORT)["not_printed"]
    return table.assign(
        station=table["trip"].astype(str) + "-" + table["station"].astype(str),
        stratum=np.where(table["trip"].isin(guess["mercury_trips"]), "Mercury", "Colville"),
        subset=table["trip"].map(dict.fromkeys(guess["spawning_trips"], "spawning")),
    )


def _world() -> dict[str, Any]:
    constants, biology = printed_constants(REPORT), chatham_rise.biology()
    otoliths = constants["otoliths"]
    names = ("mortality", "full_recruitment_age", "youngest_age", "sigma_r")
    return {name: constants["table_2"][name] for name in names} | {
        "reading_cv": otoliths["between_reader_cv"],
        "unreadable": otoliths["unreadable"] / (otoliths["readable"] + otoliths["unreadable"]),
        "station_correlation": constants["not_printed"]["station_correlation"],
        "growth": tuple(float(np.mean(values)) for values in (biology.l_infinity, biology.k, biology.t0)),
    }


def fish(seed: Seed = 1) -> pd.DataFrame:
    """Simulate the otoliths of Table 1 from a stock that has Table 2's parameters."""
    return mortality.simulate_ages(stations(), **_world(), seed=seed)


def repeated_surveys(surveys: int, seed: Seed = 1) -> pd.DataFrame:
    """Return every method's estimate and 95% interval from each of many simulated stocks and samples.

    The columns are ``method, estimate, lower, upper``.
    """
    tows, world = stations(), _world()
    length_weight = LengthWeight(**printed_constants(REPORT)["length_weight"])

    def survey(rng: np.random.Generator, _: int) -> list[tuple[str, float, float, float]]:
        ages = mortality.simulate_ages(tows, **world, seed=rng)
        return _every_method(mortality.age_sample(ages, tows, length_weight=length_weight), world, rng)

    rows = [row for rows in replicate(survey, surveys, seed, label="Surveys", block=1) for row in rows]
    return pd.DataFrame(rows, columns=["method", "estimate", "lower", "upper"])


def _every_method(
    sample: mortality.AgeSample, world: dict[str, Any], rng: np.random.Generator
) -> list[tuple[str, float, float, float]]:
    age, replicates = world["full_recruitment_age"], _REPLICATES_A_SURVEY
    fit = mortality.estimate_mortality(
        sample, age, sigma_r=world["sigma_r"], replicates=replicates, simulations=replicates, seed=rng
    )
    estimates = {
        "Mean age, n_eq recruited fish": fit.mortality,
        "Mean age, n_eq fish of all ages": fit.error.estimate("all"),
        "Mean age, bias corrected": fit.bias_corrected,
        "Chapman-Robson": mortality.chapman_robson(sample, age).mortality,
        "Regression": mortality.catch_curve(sample, age).mortality,
        "Weighted regression": mortality.catch_curve(sample, age, weighted=True).mortality,
    }
    lower, upper = map(float, percentile_interval(fit.bootstrapped))
    return [
        ("Mean age, bootstrap alone", fit.mortality.estimate, lower, upper),
        *((name, value.estimate, value.lower, value.upper) for name, value in estimates.items()),
    ]
