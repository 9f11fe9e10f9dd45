"""Agreement, APE, ACV and bias. The truth is their value in a million otoliths."""

from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods.ageing import simulate_readings
from fishbook.methods.ageing.precision import mean_of, precision
from fishbook.results import Estimate

DESIGNS = {"50 otoliths, 2 readers": (50, (-0.03, 0)), "200 otoliths, 3 readers": (200, (-0.03, 0, 0))}


def estimates(otoliths: int, bias: tuple[float, ...], seed: int) -> list[Estimate]:
    readings, counts = simulate_readings(otoliths, seed=seed, bias=bias), np.ones(otoliths)
    errors = (readings["age_1"] - readings.index).to_numpy(float)
    return [*precision(readings.to_numpy(float), counts).values(), mean_of(errors, counts)]


def measure() -> Iterator[Measurement]:
    for design, (otoliths, bias) in DESIGNS.items():
        truth = np.array(estimates(1_000_000, bias, SAMPLES))[:, 0]
        found = np.array([estimates(otoliths, bias, seed) for seed in range(SAMPLES)])
        held = (found[..., 2] <= truth) & (truth <= found[..., 3])
        for what, columns in {"agreement": [0], "APE, ACV": [1, 2], "bias": [3]}.items():
            yield covered(f"{what}; {design}", held[:, columns])
