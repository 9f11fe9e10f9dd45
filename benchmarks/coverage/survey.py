"""The interval for a survey's biomass, on stocks whose tows vary as delta-lognormal catches do."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.coverage import SAMPLES, covered
from benchmarks.survey import VALIDATION
from benchmarks.timing import Measurement
from fishbook.arrays import Floats
from fishbook.methods.surveys import stratified_biomass

EMPTY = 0.15


def hits(catches: Floats) -> list[bool]:
    """Judge ``catches`` by sample, stratum and tow. Each has a mean of 1, and the strata differ in area."""
    _, strata, tows = catches.shape
    areas = pd.Series(np.exp(-np.arange(strata) / 2))
    design = pd.DataFrame({"stratum": np.repeat(areas.index, tows), "swept_area": 1.0})
    found = [stratified_biomass(design.assign(catch=sample.ravel()), areas).estimate for sample in catches]
    return [estimate.lower <= areas.sum() <= estimate.upper for estimate in found]


def measure() -> Iterator[Measurement]:
    rng = np.random.default_rng(1)
    for strata, tows, cv in ((1, 6, 1.0), (3, 4, 1.0), (4, 12, 1.0), (4, 12, 1.5), (3, 100, 2.0)):
        log_sd, shape = np.sqrt(np.log1p(cv**2)), (SAMPLES, strata, tows)
        catches = rng.lognormal(-(log_sd**2) / 2, log_sd, shape) * (rng.random(shape) >= EMPTY) / (1 - EMPTY)
        design = f"{strata * tows} tows" + f" in {strata} strata" * (strata > 1)
        yield covered(
            f"biomass, {design}, catches with a c.v. of {cv:g} and {EMPTY:.0%} empty", hits(catches)
        )
    if (lingcod := VALIDATION / "survey_lingcod" / "tows.csv").exists():
        density = pd.read_csv(lingcod).eval("catch_kg / area_swept_km2").to_numpy()
        catches = rng.choice(density / density.mean(), (SAMPLES, 3, 100))
        cv = density.std() / density.mean()
        yield covered(
            f"biomass, 300 tows drawn from the real lingcod catches, whose c.v. is {cv:.0f}", hits(catches)
        )
