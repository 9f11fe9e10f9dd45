"""The assessment's limits, on a small simulated stock with two fleets, a survey and ages.

The parameters are the same in every sample, and the year classes and observations are drawn afresh. Each
fit is cut short at 300 draws, where a study would make 2000 or more, so that a thousand are affordable.
Limits from so few draws hold about a point less than their 95%.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods.assessment import EXAMPLE_VALUES, estimate_status, example_model, simulate_stock
from fishbook.resampling import spread

DESIGN, VALUES = example_model(years=15, max_age=8), EXAMPLE_VALUES | {"b0": 30_000}
QUANTITIES = {
    "B0": "b0",
    "depletion": "depletion",
    "current biomass": "current_biomass",
    "MSY": "msy",
    "B over B at MSY": "b_over_b_msy",
    "U over U at MSY": "u_over_u_msy",
    "catchability": "catchability[survey]",
}


def hits(sample: int) -> np.ndarray:
    stock = simulate_stock(DESIGN, seed=sample, values=VALUES)
    fit = estimate_status(stock.model, seed=SAMPLES + sample, chains=2, warmup=50, draws=150, max_draws=150)
    lower, upper = np.quantile(fit.draws[list(QUANTITIES.values())], [0.025, 0.975], axis=0)
    truth = np.array([stock.truth[quantity] for quantity in QUANTITIES.values()])
    return (lower <= truth) & (truth <= upper)


def measure() -> Iterator[Measurement]:
    held = np.array(spread(hits, range(SAMPLES), label="Fitting simulated stocks"))
    yield from map(covered, QUANTITIES, held.T)
