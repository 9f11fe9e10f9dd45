"""Choosing the trial values of B0 by the appendix's rule: each end has under 1% of the peak's likelihood."""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.stock_reduction.runs import Block, Runs, Sums
from fishbook.resampling import effective_size

NEGLIGIBLE = 0.01
MOST_TRIALS = 600
_SCAN_POINTS = 40
_ZOOMS = 6
_FEWEST_EFFECTIVE_TRIALS = 5  # fewer would leave the peak between two trial values
_WIDEST = 10  # times the largest plausible B0; equal steps over a wider range cannot trace the peak
_UNTOUCHED = 1000  # a stock this many times its total catch has not noticed the fishery


class Trials(NamedTuple):
    """Trial values of B0 and their summed likelihoods."""

    values: Floats
    sums: Sums

    @property
    def open_below(self) -> bool:
        """Whether smaller stocks than the smallest tried may also fit."""
        return bool(self.sums.relative[0] >= NEGLIGIBLE)

    @property
    def open_above(self) -> bool:
        """Whether larger stocks than the largest tried may also fit."""
        return bool(self.sums.relative[-1] >= NEGLIGIBLE)

    def plausible_range(self) -> tuple[float, float]:
        """Return the trial values just outside those that are not negligible."""
        inside = np.flatnonzero(self.sums.relative >= NEGLIGIBLE)
        ends = np.clip([inside[0] - 1, inside[-1] + 1], 0, len(self.values) - 1)
        return float(self.values[ends[0]]), float(self.values[ends[1]])


def evaluate(runs: Runs, values: Floats, blocks: list[Block]) -> Trials:
    """Run the model at ``values``."""
    return Trials(values, runs.sums(values, blocks))


def scan_values(runs: Runs) -> Floats:
    """Return values from a stock that the catch would wipe out to one that it would not dent."""
    return np.geomspace(runs.removals.max() / 10, runs.removals.sum() * _UNTOUCHED, _SCAN_POINTS)


def narrow(runs: Runs, scan: Trials, blocks: list[Block], count: int) -> Floats:
    """Close in from a coarse scan on ``count`` equally spaced values that span the plausible stocks."""
    trials = scan
    for _ in range(_ZOOMS):
        lowest, highest = trials.plausible_range()
        trials = evaluate(runs, np.linspace(lowest, highest, count), blocks)
        if not trials.sums.relative.any():
            break  # a very narrow peak; the full set of histories will find it
        if (trials.sums.relative >= NEGLIGIBLE).mean() > 0.6:
            break
    return trials.values


def span(runs: Runs, lowest: float, highest: float, pilot: list[Block], count: int) -> Floats:
    """Return equally spaced values over a given range or, if those would step over the peak, around that."""
    if highest > _WIDEST * lowest or highest > _WIDEST * runs.removals.sum():
        start = max(lowest, min(runs.removals.max() / 10, highest / _WIDEST))
        scan = evaluate(runs, np.geomspace(start, highest, 2 * _SCAN_POINTS), pilot)
        if scan.sums.relative.any() and highest > _WIDEST * scan.plausible_range()[1]:
            return narrow(runs, scan, pilot, count)
    return np.linspace(lowest, highest, count)


def widen(runs: Runs, trials: Trials, blocks: list[Block], limits: tuple[float, float]) -> Trials:
    """Add values at the same spacing until each end is negligible or at its limit, or there are too many."""
    while len(trials.values) < MOST_TRIALS:
        values, sums = trials
        step = values[1] - values[0]
        steps = step * np.arange(1, max(2, len(values) // 8) + 1)
        if trials.open_above and values[-1] + steps[-1] <= limits[1]:
            higher = values[-1] + steps
            trials = Trials(np.concatenate([values, higher]), sums.with_biomasses(runs.sums(higher, blocks)))
        elif not trials.open_below or values[0] <= limits[0]:
            break
        elif values[0] > limits[0] + 1.5 * step:
            lower = (values[0] - steps[steps < values[0] - limits[0] - step / 2])[::-1]
            trials = Trials(np.concatenate([lower, values]), runs.sums(lower, blocks).with_biomasses(sums))
        else:  # no room for another step
            lowest = max(values[0] / 2, limits[0])
            trials = evaluate(runs, np.linspace(lowest, values[-1], 2 * len(values)), blocks)
    return trials


class Sway(NamedTuple):
    """The mean of B0 over the stocks that the data favour, and over all up to the top of a given range."""

    favoured: float
    up_to: float
    whole: float
    highest: float


def over_whole_range(runs: Runs, trials: Trials, highest: float, blocks: list[Block]) -> Sway:
    """Measure the pull of the many large stocks that each fit poorly."""
    values, weights = trials.values, trials.sums.relative * (trials.values[1] - trials.values[0])
    up_to = trials.plausible_range()[1]
    favoured = np.average(values[values <= up_to], weights=weights[values <= up_to])
    if values[-1] < highest:
        edges = np.geomspace(values[-1], highest, _SCAN_POINTS // 2)
        further = (edges[1:] + edges[:-1]) / 2
        relative = np.exp(runs.sums(further, blocks).by_biomass - trials.sums.by_biomass.max())
        values, weights = np.append(values, further), np.append(weights, relative * np.diff(edges))
    return Sway(float(favoured), up_to, float(np.average(values, weights=weights)), highest)


def refine(runs: Runs, trials: Trials, blocks: list[Block]) -> Trials:
    """Halve the spacing until the likelihood is shared among several values, or there are too many."""
    while is_coarse(trials) and 2 * len(trials.values) <= MOST_TRIALS:
        first, last = trials.values[[0, -1]]
        trials = evaluate(runs, np.linspace(first, last, 2 * len(trials.values) - 1), blocks)
    return trials


def is_coarse(trials: Trials) -> bool:
    """Whether a few trial values hold nearly all of the likelihood."""
    relative = trials.sums.relative
    return bool(relative.any() and effective_size(relative) < _FEWEST_EFFECTIVE_TRIALS)
