"""How far S_rel could be from the truth, given the fish behind its curve."""

from functools import partial

import numpy as np
from scipy.special import chdtri

from fishbook.arrays import Floats, Ints
from fishbook.methods.indicators.cohorts import CohortModel, Period, moments, relative_sensitivity
from fishbook.methods.indicators.curves import FittedCurve, spread_scale
from fishbook.methods.indicators.spline import Spline, fit_spline
from fishbook.resampling import (
    cluster_degrees_of_freedom,
    cluster_interval,
    cluster_weights,
    percentile_interval,
    replicate,
)

FEWEST_TOWS = 6
_KEPT = 0.15  # every tow keeps this weight, or a resample that lacked the old fish would bend wildly


def _s_rel(stock: CohortModel, period: Period, mean: Floats, sd: Floats) -> Floats:
    return relative_sensitivity(*(moments(numbers, mean, sd) for numbers in stock.numbers_over(period)))


def cluster_limits(
    stock: CohortModel, period: Period, curve: FittedCurve, replicates: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """Return S_rel's standard error and 95% limits, from a spline through resampled tows."""
    spline = fit_spline(curve.fish_age, curve.values, spread_scale(curve.fish_age, curve.spread))
    cluster = np.arange(len(curve.values)) if curve.tow is None else curve.tow
    fish = np.bincount(cluster, spline.tame).astype(float)
    parts = np.zeros((len(fish), *(len(spline.knots) + 1,) * 2))
    np.add.at(parts, cluster, spline.sums())
    basis, scale = spline.basis(stock.ages), spread_scale(stock.ages, curve.spread)

    def s_rel(weights: Floats, more_variance: float = 0.0) -> Floats:
        weights = _KEPT + (1 - _KEPT) * weights
        heights, sd = spline.solve(np.tensordot(weights, parts, 1), weights @ fish)
        return _s_rel(stock, period, heights @ basis.T, np.sqrt(sd**2 + more_variance)[:, None] * scale)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        return s_rel(cluster_weights(rng, size, np.zeros(len(fish))))

    if not (freedom := cluster_degrees_of_freedom(fish)):
        return np.nan, np.nan, np.nan
    values = np.concatenate(replicate(draw, replicates, rng, label="Resampling the fish", block=50))
    se = float(values.std(ddof=1)) / (1 - _KEPT)
    whole = np.ones((1, len(fish)))
    centre = float(s_rel(whole)[0])
    even = centre - float(cluster_interval(centre, se, freedom)[0])
    # A few tows may be far more alike than tows in general, but not far less. So the variance between them
    # has lopsided chi-square limits, which take the place of its even part in each reach. They are 90%
    # limits, as the t has widened the rest already: 95% ones held the truth too often in simulations.
    between = _between_tows(spline, cluster, fish)
    factors = [
        *(freedom / chdtri(freedom, [0.95, 0.05]) - 1),
        even / max(se, 1e-300) * np.sqrt(2 / freedom),
    ]
    *skewed, part = (float(s_rel(whole, between * factor)[0]) - centre for factor in factors)
    inward, outward = np.sqrt(np.maximum(even**2 + np.square(skewed) - part**2, (1.96 * se) ** 2))
    below, above = (inward, outward) if centre > 0 else (outward, inward)
    return se, centre - below, centre + above


def _between_tows(spline: Spline, cluster: Ints, fish: Floats) -> float:
    """Return the variance among the tows' mean residuals, less what chance alone would give them."""
    mean, sd = spline.fitted()
    totals = np.bincount(cluster, spline.tame * (spline.values - mean) / spline.scale)
    squares = (totals**2 / np.maximum(fish, 1)).sum() - (len(fish) - 1) * sd**2
    return float(max(squares, 0) / fish.sum())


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
