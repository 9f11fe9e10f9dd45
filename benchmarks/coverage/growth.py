"""Growth, weight and maturity: fish taken one by one, in tows, and aged by length class."""

from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods.growth import estimate_growth, simulate_fish
from fishbook.results import Estimate

TRUTH = {
    "l_infinity": 65,
    "k": 0.25,
    "t0": -0.4,
    "a": 0.008,
    "b": 3.05,
    "maturity_age": 4,
    "maturity_width": 2,
}
CURVES = {"L-infinity, k, t0": slice(0, 3), "a, b": slice(3, 5), "maturity": slice(5, 7)}
DESIGNS = {
    "200 fish": (200, 0, None),
    "400 fish in 6 tows": (400, 6, None),
    "600 fish in 20 tows": (600, 20, None),
    "2000 fish, 10 aged in each 2 cm": (2000, 0, 10),
}


def holds(value: Estimate, truth: float) -> bool:
    """A limit that is missing claims nothing on its side."""
    return not (value.lower > truth or value.upper < truth)


def hits(seed: int, fish: int, tows: int, quota: int | None) -> list[bool]:
    sample = simulate_fish(fish, seed=seed, l_infinity=65, k=0.25, maturity_age=4, tows=tows).drop(
        columns="sex"
    )
    if quota:
        sample["age"] = sample["age"].where(sample.groupby(sample["length"] // 2).cumcount() < quota)
    found = estimate_growth(sample).estimates
    return [name in found and holds(found[name], truth) for name, truth in TRUTH.items()]


def measure() -> Iterator[Measurement]:
    for design, sizes in DESIGNS.items():
        held = np.array([hits(seed, *sizes) for seed in range(SAMPLES)])
        for curve, columns in CURVES.items():
            yield covered(f"{curve}; {design}", held[:, columns])
