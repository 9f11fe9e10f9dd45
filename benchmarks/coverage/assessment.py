"""The assessment's limits, on small simulated stocks with two fleets, a survey and ages.

In the first design each stock's B0 is drawn from its prior, so a correct sampler must cover 95%. In the
second B0 is so small that only a stock with lucky year classes can supply the catches. The limits on B0 do
not know of that luck, and make no such promise.

Each fit is cut short at 300 draws, where a study makes 2000 or more, so that a thousand are affordable.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods.assessment import EXAMPLE_VALUES, Priors, estimate_status, example_model, simulate_stock
from fishbook.resampling import spread

SMALL = example_model(years=15, max_age=8)
GEAR = {name: value for name, value in EXAMPLE_VALUES.items() if name.startswith("selectivity")}
DESIGNS = {
    "B0 from its prior": (replace(SMALL, priors=Priors(b0=(10_000, 150_000))), GEAR),
    "a stock near collapse": (SMALL, EXAMPLE_VALUES | {"b0": 30_000}),
}
QUANTITIES = {
    "B0": "b0",
    "depletion": "depletion",
    "current biomass": "current_biomass",
    "MSY": "msy",
    "B over B at MSY": "b_over_b_msy",
    "U over U at MSY": "u_over_u_msy",
    "catchability": "catchability[survey]",
}


def hits(design: str, sample: int) -> np.ndarray:
    model, values = DESIGNS[design]
    stock = simulate_stock(model, seed=sample, values=values)
    fit = estimate_status(stock.model, seed=SAMPLES + sample, chains=2, warmup=50, draws=150, max_draws=150)
    lower, upper = np.quantile(fit.draws[list(QUANTITIES.values())], [0.025, 0.975], axis=0)
    truth = np.array([stock.truth[quantity] for quantity in QUANTITIES.values()])
    return (lower <= truth) & (truth <= upper)


def measure() -> Iterator[Measurement]:
    for design in DESIGNS:
        held = np.array(spread(partial(hits, design), range(SAMPLES), label="Fitting simulated stocks"))
        yield from map(covered, (f"{quantity}, {design}" for quantity in QUANTITIES), held.T)
