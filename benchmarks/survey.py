"""A survey study of the real lingcod data, and how its time and memory grow with the years."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Measurement, peak_megabytes, seconds
from fishbook import load_study, make_study
from fishbook.methods.surveys import simulate_survey_tables

VALIDATION = Path(os.environ.get("FISHBOOK_VALIDATION", Path(__file__).parents[2] / "shared" / "validation"))
REPLICATES, BASELINE_REPLICATES = 500, 5


def plain_pandas(folder: Path) -> None:
    """The baseline: a few replicates of each year's lengths and ages, each by joining and grouping frames."""
    tows, strata, lengths, ages = (
        pd.read_csv(folder / f"{name}.csv") for name in ("tows", "strata", "lengths", "ages")
    )
    tows, rng = tows.merge(strata), np.random.default_rng(1)
    lengths["share"] = lengths["count"] / lengths.groupby("tow")["count"].transform("sum")
    for _, year in tows.groupby("year"):
        fish = year.eval("catch_number / area_swept_km2 * area_km2") / year.groupby("stratum")[
            "tow"
        ].transform("size")
        for _ in range(BASELINE_REPLICATES):
            drawn = year.assign(fish=fish).groupby("stratum").sample(frac=1, replace=True, random_state=rng)
            measured, aged = drawn.merge(lengths), drawn.merge(ages)
            at_length = (measured["fish"] * measured["share"]).groupby(measured["length"] // 2).sum()
            pd.crosstab(aged["length"] // 2, aged["age"], normalize="index").mul(at_length, axis=0).sum()


def study_cost(years: int) -> str:
    """Return the time and peak memory of a whole study of simulated years with 200 tows each."""
    numbers = dict.fromkeys(range(1950, 1950 + years), 5e6 * np.exp(-0.4 * np.arange(15)))
    tables = simulate_survey_tables(numbers, tows=50, seed=1)

    def run() -> None:
        make_study("survey", tables).run()

    time, memory = seconds(run, repeats=1), peak_megabytes(run)
    return f"{time:.2f} s, {memory:.0f} MB for {len(tables['lengths'])} rows of lengths"


def measure() -> Iterator[Measurement]:
    what = f"Lingcod, 17 years and 6 045 tows: reading, checks and {REPLICATES} resamples a year"
    if (lingcod := VALIDATION / "survey_lingcod").is_dir():
        ours = seconds(lambda: load_study(lingcod).run())
        plain = seconds(lambda: plain_pandas(lingcod), repeats=1, warm_up=False)
        baseline = f"{plain:.2f} s for {BASELINE_REPLICATES} resamples a year in plain pandas"
        yield Measurement(what, f"{ours:.2f} s", baseline, "5 s", ours <= 5)
    else:
        yield Measurement(what, "not run: FISHBOOK_VALIDATION does not name the data", target="5 s")
    yield Measurement("A study of 30 years", study_cost(30), f"{study_cost(3)}, in 3 years")
