"""The two intervals of a mortality study, on stocks with uneven year classes that are sampled in tows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods import mortality

ROUGHY = {
    "mortality": 0.037,
    "full_recruitment_age": 42,
    "youngest_age": 16,
    "sigma_r": 1.1,
    "reading_cv": 0.1,
}
COD = {"mortality": 0.3, "full_recruitment_age": 4, "youngest_age": 1, "sigma_r": 0.4, "growth": (80, 0.2, 0)}
REPLICATES = 200  # a step; the defaults only steady the limits further

DESIGNS: dict[str, tuple[dict[str, Any], int, int, dict[str, Any]]] = {
    "6 tows of 30 otoliths": (COD, 6, 30, {}),
    "12 tows, a plus group at 10": (COD, 12, 30, {"plus_group": 10}),
    "12 tows, a last age of 12": (COD, 12, 30, {"last_age": 12}),
    "8 tows, 5 otoliths a length class through a key": (
        COD,
        8,
        80,
        {"otoliths": "by-length", "bin_width": 4},
    ),
    "40 tows of a long-lived fish, misread": (ROUGHY, 40, 10, {}),
    "40 fish at random": (COD, 1, 40, {}),
}


def hits(stock: dict[str, Any], tows: int, fish: int, options: dict[str, Any], samples: int) -> np.ndarray:
    """Return a row a sample: whether the estimate's interval held the truth, and the bias-corrected one's."""
    rng, found = np.random.default_rng(1), []
    for _ in range(samples):
        stations = pd.DataFrame(
            {"station": range(tows), "otoliths": fish, "catch_kg": rng.lognormal(0, 1, tows)}
        )
        ages = mortality.simulate_ages(stations, **stock, station_correlation=0.2 * (tows > 1), seed=rng)
        if "bin_width" in options:
            ages = ages.sample(frac=1, random_state=rng)
            ages.loc[
                ages.groupby(ages["length"] // options["bin_width"]).cumcount() >= 5, ["age_1", "age_2"]
            ] = np.nan
        fit = mortality.estimate_mortality(
            mortality.age_sample(ages, stations, **options),
            stock["full_recruitment_age"],
            sigma_r=stock["sigma_r"],
            replicates=REPLICATES,
            simulations=REPLICATES,
            seed=rng,
        )
        found.append(
            [low <= stock["mortality"] <= high for *_, low, high in (fit.mortality, fit.bias_corrected)]
        )
    return np.array(found)


def measure() -> Iterator[Measurement]:
    for design, setting in DESIGNS.items():
        plain, corrected = hits(*setting, SAMPLES).T
        yield covered(f"mortality, {design}", plain)
        if not setting[-1].keys() & {"plus_group", "last_age"}:  # with those the two are the same
            yield covered(f"corrected for bias, {design}", corrected)
