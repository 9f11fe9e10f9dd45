"""Whether S_rel's interval holds the S_rel of the true curves, as a study fits them."""

from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.biology import von_bertalanffy
from fishbook.methods import indicators
from fishbook.reproductions.indicators_1995 import SURVEY_PERIOD, stand_in_curves, stock
from fishbook.resampling import generator

_SPREADS = {"length": "constant", "otolith_weight": "proportional"}
_AGES = np.arange(1, 26.0)
STOCKS = {
    "roughy": (stock(500_000), stand_in_curves(), SURVEY_PERIOD),
    "snapper": (
        indicators.CohortModel(range(10), [0.3] * 10, natural_mortality=0.2, recruitment_age=1, max_age=25),
        {
            "length": indicators.AgeCurve(ages=_AGES, mean=von_bertalanffy(_AGES, 55, 0.45, -0.2), sd=3),
            "otolith_weight": indicators.AgeCurve(ages=_AGES, mean=0.1 * _AGES**0.9, sd=0.012 * _AGES),
        },
        (-1, 9),
    ),
}
_DESIGNS = (
    ("roughy", 600, None),
    ("roughy", 300, 6),
    ("roughy", 600, 20),
    ("snapper", 300, 6),
    ("snapper", 150, None),
)


def hits(species: str, size: int, tows: int | None, samples: int = SAMPLES) -> np.ndarray:
    """Return a row a sample and a column a measurement. Two fish of one tow have a correlation of 0.2."""
    (model, curves, period), rng = STOCKS[species], generator(1)
    truth = indicators.estimate_sensitivity(model, curves, period).s_rel[list(curves)]
    design = {"tows": tows, "within_tow_correlation": 0.2} if tows else {}
    held = []
    for _ in range(samples):
        fish = indicators.simulate_fish(model, *curves.values(), size=size, seed=rng, **design)
        fitted = {
            name: indicators.fit_curve(
                fish["age"], fish[name].abs(), spread=spread, tow=fish.get("tow"), procedure="corrected"
            )
            for name, spread in _SPREADS.items()
        }
        rows = indicators.estimate_sensitivity(model, fitted, period, replicates=200, seed=rng).table[:2]
        held.append(truth.between(rows["lower"], rows["upper"]))
    return np.array(held)


def measure() -> Iterator[Measurement]:
    for species, size, tows in _DESIGNS:
        sample = f"{size} {species} " + (f"in {tows} tows" if tows else "taken singly")
        for name, held in zip(_SPREADS, hits(species, size, tows).T, strict=True):
            yield covered(f"S_rel of {name.replace('_', ' ')}, {sample}", held)
    model, curves, period = STOCKS["roughy"]
    stated, fresh = (
        indicators.estimate_recruitment_effect(
            model, curves, period, sigma_r=1.2, effective_size=100, seed=seed
        )
        for seed in (1, 2)
    )
    inside = (fresh.fished >= stated.table["lower"]) & (fresh.fished <= stated.table["upper"])
    yield covered("S_rel under variable recruitment", inside)
