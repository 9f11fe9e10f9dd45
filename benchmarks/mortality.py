"""The two-step variance of mortality, and how a study's time and memory grow with its data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.timing import Measurement, peak_megabytes, seconds
from fishbook import LengthWeight, make_study
from fishbook.methods import mortality
from fishbook.methods.mortality.age_structure import catchable_at_age
from fishbook.reproductions.mortality_1997 import stand_in

BOOTSTRAPS, SIMULATIONS, AGE, SIGMA_R = 2000, 10_000, 42, 1.1


def plain_loops(sample: mortality.AgeSample) -> float:
    """The baseline: both steps, one replicate at a time, under one reading of n_eq."""
    rng = np.random.default_rng(1)
    fish = sample.fish.assign(weight=sample.weights).query(f"age >= {AGE}")
    tows = {station: rows[["age", "weight"]].to_numpy() for station, rows in fish.groupby("station")}
    strata = list(sample.stations.groupby("stratum").indices.values())
    resampled = []
    for _ in range(BOOTSTRAPS):
        picked = np.concatenate([rng.choice(stratum, len(stratum)) for stratum in strata])
        age, weight = np.concatenate([tows[station] for station in picked if station in tows]).T
        resampled.append(np.log1p(1 / (np.average(age, weights=weight) - AGE)))
    estimate = mortality.mean_age_mortality(sample, AGE)
    size = round(mortality.equivalent_sample_size(estimate, np.std(resampled) / estimate))
    ages, numbers = catchable_at_age(estimate, AGE, 16)
    simulated = []
    for _ in range(SIMULATIONS):
        stock = numbers * rng.lognormal(0, SIGMA_R, len(ages))
        read = rng.choice(ages, size, p=stock / stock.sum()) * rng.normal(1, 0.07, size)
        simulated.append(np.log1p(1 / (read[read >= AGE].mean() - AGE)))
    return float(np.std(simulated))


def study_cost(copies: int) -> str:
    """Return the time and peak memory of a whole study on the example's tows, repeated ``copies`` times."""
    tows = pd.concat([stand_in.stations()] * copies, ignore_index=True)
    tows = tows.assign(station=tows.index, trip=tows.index // 8)
    fish = mortality.simulate_ages(
        tows, mortality=0.037, full_recruitment_age=AGE, youngest_age=16, reading_cv=0.1, seed=1
    )
    tables = {"ages": fish.drop(columns="true_age"), "stations": tows.drop(columns="otoliths")}

    def run() -> None:
        make_study("mortality", tables, full_recruitment_age=AGE).run()

    time = seconds(run, repeats=1)
    return f"{time:.2f} s, {peak_megabytes(run):.0f} MB"


def measure() -> Iterator[Measurement]:
    sample = mortality.age_sample(
        stand_in.fish(), stand_in.stations(), length_weight=LengthWeight(0.0921, 2.71)
    )
    ours = seconds(
        lambda: mortality.estimate_mortality(
            sample, AGE, sigma_r=SIGMA_R, replicates=BOOTSTRAPS, simulations=SIMULATIONS
        )
    )
    loops = seconds(lambda: plain_loops(sample), repeats=1, warm_up=False)
    yield Measurement(
        "2 000 bootstrap and 10 000 simulated samples, both readings of n_eq",
        f"{ours:.2f} s",
        f"{loops:.2f} s as plain loops, one reading",
        "2 s",
        ours <= 2,
    )
    usual = f"{study_cost(1)} for 42 tows"
    yield Measurement("A study of 420 tows and 4 290 otoliths", study_cost(10), usual)
    yield Measurement("A study of 4 200 tows and 42 900 otoliths", study_cost(100), usual)
