"""How often each 95% interval holds the truth, in simulations: a module for each method."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.timing import Measurement

SAMPLES = 1000


def covered(what: str, hits: ArrayLike, *, rare: bool = False) -> Measurement:
    """Judge ``hits``: a row for each simulated sample, true where an interval held the truth."""
    held = np.asarray(hits, dtype=bool)
    share = round(100 * float(held.mean()), 1)
    target, met = ("90% or more", share >= 90) if rare else ("93 to 97%", 93 <= share <= 97)
    return Measurement(what, f"{share:.1f}%", f"{len(held)} samples", target, met)


def measure() -> Iterator[Measurement]:
    for module in pkgutil.iter_modules(__path__):
        for line in import_module(f"{__name__}.{module.name}").measure():
            yield line._replace(what=f"{module.name.replace('_', '-')}: {line.what}")
