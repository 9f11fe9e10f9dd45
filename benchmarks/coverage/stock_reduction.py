"""Whether a stock reduction's intervals hold the truth, on stocks with random recruitment and noisy surveys.

The range of B0 is left to the data, as in a study. A sample that gives no estimate has no interval to judge.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods.stock_reduction import Index, estimate_biomass, simulate_indices
from fishbook.population import draw_strengths, simulate
from fishbook.resampling import generator
from tests.stocks import YOUNG

_YEARS = np.arange(2001, 2013)
_REMOVALS = np.array([60.0, 120, 180, 200, 200, 170, 150, 120, 100, 100, 80, 80])
_SURVEY = Index(_YEARS[::2] + 1, np.ones(6), cv=0.15)
_QUANTITIES = ("B0", "current biomass", "depletion", "each year's biomass", "each year's exploitation rate")


def hits(samples: int = SAMPLES) -> tuple[list[list[np.ndarray]], int]:
    """Return what each fit's intervals held, and how many samples gave no estimate."""
    rng, held, without = generator(1), [], 0
    while len(held) < samples:
        virgin = rng.uniform(500, 1500)
        truth = simulate(
            YOUNG, virgin, _REMOVALS, strengths=draw_strengths(YOUNG, years=12, runs=1, seed=rng)
        )
        if truth.shortfall.any():
            continue
        surveys = simulate_indices(truth, 2001, [_SURVEY], seed=rng)
        stock = estimate_biomass(
            YOUNG, _YEARS, _REMOVALS, surveys, seed=rng, draws=1000, min_effective_size=200, sample_size=1000
        )
        if stock.collapsed or not stock.has_estimate:
            without += 1
            continue
        biomass, main = truth.mid_year_biomass[0, 1:], stock.summary()
        true = (virgin, biomass[-1], biomass[-1] / virgin), biomass, truth.exploitation_rate[0, 1:]
        inside = [
            ((table["lower"] <= values) & (values <= table["upper"])).to_numpy()
            for table, values in zip(
                (main, stock.biomass(), stock.exploitation()), map(np.array, true), strict=True
            )
        ]
        held.append([*inside[0], *inside[1:]])
    return held, without


def measure() -> Iterator[Measurement]:
    held, without = hits()
    for quantity, column in zip(_QUANTITIES, zip(*held, strict=True), strict=True):
        yield covered(f"{quantity}, from 6 surveys", column)
    yield Measurement(
        "further samples that gave no estimate, and said so", str(without), f"{len(held)} samples"
    )
