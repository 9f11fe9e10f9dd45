"""How far S_rel could be from the truth, given the fish behind its curve."""

from functools import partial

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.indicators.cohorts import CohortModel, Period, moments, relative_sensitivity
from fishbook.methods.indicators.curves import FittedCurve, spread_scale
from fishbook.methods.indicators.spline import fit_spline
from fishbook.resampling import (
    cluster_degrees_of_freedom,
    cluster_interval,
    cluster_weights,
    percentile_interval,
    replicate,
)

FEWEST_TOWS = 6
_KEPT = 0.05  # every tow keeps this weight, or a resample that lacked the old fish would bend wildly


def _s_rel(stock: CohortModel, period: Period, mean: Floats, sd: Floats) -> Floats:
    return relative_sensitivity(*(moments(numbers, mean, sd) for numbers in stock.numbers_over(period)))


def cluster_limits(
    stock: CohortModel, period: Period, curve: FittedCurve, replicates: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """Return S_rel's standard error and 95% limits, from a spline through resampled tows."""
    spline = fit_spline(curve.fish_age, curve.values, spread_scale(curve.fish_age, curve.spread))
    cluster = np.arange(len(curve.values)) if curve.tow is None else curve.tow
    fish = np.bincount(cluster, spline.tame)
    parts = np.zeros((len(fish), *(len(spline.knots) + 1,) * 2))
    np.add.at(parts, cluster, spline.sums())
    basis, scale = spline.basis(stock.ages), spread_scale(stock.ages, curve.spread)

    def s_rel(weights: Floats) -> Floats:
        weights = _KEPT + (1 - _KEPT) * weights
        heights, sd = spline.solve(np.tensordot(weights, parts, 1), weights @ fish)
        return _s_rel(stock, period, heights @ basis.T, sd[:, None] * scale)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        return s_rel(cluster_weights(rng, size, np.zeros(len(fish))))

    if not (freedom := cluster_degrees_of_freedom(fish)):
        return np.nan, np.nan, np.nan
    values = np.concatenate(replicate(draw, replicates, rng, label="Resampling the fish", block=50))
    se = float(values.std(ddof=1)) / (1 - _KEPT)
    lower, upper = cluster_interval(s_rel(np.ones((1, len(fish))))[0], se, freedom)
    return se, float(lower), float(upper)


def percentile_limits(
    stock: CohortModel, period: Period, curve: FittedCurve, replicates: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """Return the same from the plain bootstrap, which smooths resampled fish as the curve was smoothed."""
    draw = partial(_resmoothed, stock, period, curve)
    values = np.concatenate(replicate(draw, replicates, rng, label="Resampling the fish", block=25))
    lower, upper = percentile_interval(values)
    return float(values.std(ddof=1)), float(lower), float(upper)


def _resmoothed(
    stock: CohortModel, period: Period, curve: FittedCurve, rng: np.random.Generator, size: int
) -> list[Floats]:
    return [_s_rel(stock, period, *curve.resampled(rng).at(stock.ages)) for _ in range(size)]
