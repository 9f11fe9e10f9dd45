"""Finding the posterior's highest peak."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import logit

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.assessment.model import StockModel
from fishbook.methods.assessment.packing import Packed, pack
from fishbook.methods.assessment.posterior import Posterior, plain, run_depletion

_B0_NUMBERS = np.linspace(-4, 5, 28)
_PRIOR_MARGIN = 0.02  # a start keeps this share of a parameter's range from either limit


def number_of(packed: Packed, parameter: int, value: float, margin: float = _PRIOR_MARGIN) -> float:
    """Return the unbounded number for a parameter's ``value``, kept ``margin`` from its limits."""
    _, _, lower, upper = packed.dynamics.priors[parameter]
    return float(logit(np.clip((np.log(value) - lower) / (upper - lower), margin, 1 - margin)))


def _first_points(model: StockModel, packed: Packed) -> Iterator[Floats]:
    """Yield the priors' medians with average year classes, and then with selectivities from the ages seen."""
    free = packed.dynamics.free.tolist()
    point = np.full(packed.size, packed.dynamics.sigma_r / 2)
    point[: len(free)] = [number_of(packed, one, np.exp(packed.dynamics.priors[one, 0])) for one in free]
    yield point
    point = point.copy()
    for source, rows in model.compositions.groupby("source"):
        kind, first = packed.dynamics.curves[packed.curves[source]]
        if kind:
            commonest = rows[rows["age"] < max(rows["age"].max(), rows["age"].min() + 1)]
            age = commonest.groupby("age")["proportion"].sum().idxmax()
            point[free.index(first)] = number_of(packed, first, age)
    if packed.dynamics.curves[:, 0].any():
        yield point


def rough_depletion(model: StockModel) -> float:
    """Return the last depletion at the best B0, with average year classes and first guesses at the rest."""
    posterior = plain(pack(model))
    room, point = posterior.room(), list(_first_points(model, posterior.packed))[-1]
    density = posterior.density(room)
    trials = [np.append(number, point[1:]) for number in np.linspace(_B0_NUMBERS[0], _B0_NUMBERS[-1], 400)]
    density(max(trials, key=lambda trial: density(trial)[0]))
    return float(run_depletion(room)[-1])


def highest_peak(model: StockModel, packed: Packed) -> Posterior:
    """Climb from several starts, each large enough to take the catch, and return the best."""
    density, starts = plain(packed).density(), []
    for point in _first_points(model, packed):
        trials = np.column_stack([_B0_NUMBERS, np.tile(point[1:], (len(_B0_NUMBERS), 1))])
        heights = np.array([density(trial)[0] for trial in trials])
        if np.isfinite(heights).any():
            best = int(heights.argmax())
            starts += [trials[best], trials[min(best + 3, len(trials) - 1)]]
    require(
        starts,
        "The model cannot be run at any B0. Check that fishing can bring the stock down to its "
        "initial_depletion, and that each source selects fish that have some weight.",
    )
    # The larger start of each pair is the safer. The smaller seldom finds another peak, so only one is tried.
    peaks = [replace(plain(packed), centre=start).climbed() for start in (starts[0], *starts[1::2])]
    return max(peaks, key=lambda peak: peak.height)
