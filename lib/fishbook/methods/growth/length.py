"""The von Bertalanffy curve, fitted with no starting values.

For a given k the curve is a straight line in exp(-k age). So a search along k alone finds the best fit, and
the limits of all three parameters.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from fishbook.arrays import Floats
from fishbook.biology import von_bertalanffy
from fishbook.formatting import number
from fishbook.methods.growth.curve import Curve, NoCurveError, bounded
from fishbook.methods.growth.design import Design

ErrorModel = Literal["additive", "multiplicative"]

_FEWEST_FISH, _FEWEST_AGES = 5, 3
_MOST_AGES = 2000
_STRAIGHT = 0.01  # k times the span of ages
_SUDDEN = 6.0  # k times the step from the youngest age to the next
_WIDEST_LIMITS = 2.0
_LEAST_SEEN = 0.75


class _Means(NamedTuple):
    """The mean length at each age, and its weight. Ages count from the youngest."""

    ages: Floats
    lengths: Floats
    weights: Floats


class _Lines(NamedTuple):
    """For each k, the regression of length on exp(-k age)."""

    centre: Floats
    spread: Floats
    slope: Floats
    squares: Floats


def fit_von_bertalanffy(age: Floats, length: Floats, design: Design, errors: ErrorModel) -> Curve:
    """Fit length, or its logarithm, by least squares. A fish whose ``age`` is NaN is passed over."""
    used = np.isfinite(age)
    age, length, weights = age[used], length[used], design.raising[used]
    ages, place = np.unique(age if len(np.unique(age)) <= _MOST_AGES else age.round(2), return_inverse=True)
    if len(age) < _FEWEST_FISH or len(ages) < _FEWEST_AGES:
        raise NoCurveError(
            f"it needs {_FEWEST_FISH} fish of {_FEWEST_AGES} ages, and has {len(age)} of {len(ages)}"
        )
    on_logs, totals = errors == "multiplicative", np.bincount(place, weights).astype(float)
    response = np.log(length) if on_logs else length
    means = _Means(ages - ages[0], np.bincount(place, weights * response) / totals, totals)
    rates = np.geomspace(_STRAIGHT / means.ages[-1], _SUDDEN / means.ages[1], 200)
    l_infinity, k, t0 = _best_fit(means, rates, on_logs)
    best = np.array([l_infinity, k, t0 + ages[0]])

    fitted = von_bertalanffy(ages[place], *best)
    to_come, residuals = l_infinity - fitted, response - (np.log(fitted) if on_logs else fitted)
    slopes = np.column_stack([fitted / l_infinity, to_come * (ages[place] - best[2]), -k * to_come])
    found = design.errors(used, slopes / fitted[:, None] if on_logs else slopes, residuals)
    variance = np.average(residuals**2, weights=weights) * len(age) / (len(age) - 3)
    robust, unit = np.diag(found.covariance), np.diag(found.unit_covariance)

    if on_logs:  # near the fit, an error in log length is an error in length divided by the length
        height = von_bertalanffy(ages, *best)
        means = _Means(means.ages, height * (1 + means.lengths - np.log(height)), totals / height**2)
    reach = stdtrit(found.degrees_of_freedom, 0.975) * np.sqrt(robust)
    near = np.linspace(max(k - 2 * reach[1], rates[0]), min(k + 3 * reach[1], rates[-1]), 600)
    limits = _profile_limits(means, np.unique([*rates, *near, k]), reach**2 / unit)
    limits[2] += ages[0]
    se = np.sqrt(variance * unit if design.is_simple else robust)
    return Curve(
        estimates={
            name: bounded(best[i], se[i], *limits[i]) for i, name in enumerate(("l_infinity", "k", "t0"))
        },
        x=age,
        y=length,
        residual_sd=float(np.sqrt(variance)),
        is_bounded=bool(np.isfinite(limits[:2]).all()),
        warnings=_doubts(limits, fitted.max() / l_infinity),
        _function=von_bertalanffy,
        _used=used,
        _deviance=float(weights @ residuals**2),
        _errors=found,
    )


def _lines(means: _Means, rates: Floats) -> _Lines:
    decay = np.exp(-np.outer(rates, means.ages))
    centre = decay @ means.weights / means.weights.sum()
    decay -= centre[:, None]
    lengths = means.lengths - np.average(means.lengths, weights=means.weights)
    spread = decay**2 @ means.weights
    slope = decay @ (means.weights * lengths) / spread
    return _Lines(centre, spread, slope, means.weights @ lengths**2 - slope**2 * spread)


def _best_fit(means: _Means, rates: Floats, on_logs: bool) -> tuple[float, float, float]:
    """Polish the best k of the search. The lengths at the first and last ages stay finite at any k."""
    lengths = np.exp(means.lengths) if on_logs else means.lengths
    lines = _lines(_Means(means.ages, lengths, means.weights / (lengths**2 if on_logs else 1)), rates)

    def misfit(parameters: Floats) -> Floats:
        first, last, k = parameters
        curve = first + (last - first) * np.expm1(-k * means.ages) / np.expm1(-k * means.ages[-1])
        return np.asarray(np.sqrt(means.weights) * ((np.log(curve) if on_logs else curve) - means.lengths))

    least = lengths.min() / 100 if on_logs else -np.inf
    first, last, k = least_squares(
        misfit,
        [lengths[0], lengths[-1], rates[lines.squares.argmin()]],
        bounds=([least, least, rates[0]], [np.inf, np.inf, rates[-1]]),
        x_scale="jac",
        ftol=1e-14,
        xtol=1e-12,
        gtol=1e-12,
    ).x
    if last <= first * (1 + 1e-6):
        raise NoCurveError("the older fish are no longer than the younger")
    if k < 1.01 * rates[0]:
        raise NoCurveError(
            "growth has not begun to slow, so the ages do not bound L-infinity. Age older fish"
        )
    if k > 0.99 * rates[-1]:
        raise NoCurveError("growth is over by the second age, so the ages do not bound k. Age younger fish")
    growth = (first - last) / np.expm1(-k * means.ages[-1])
    return first + growth, k, np.log(growth / (first + growth)) / k


def _profile_limits(means: _Means, rates: Floats, allowances: Floats) -> Floats:
    """Return how far each parameter can go, the others following, within its allowance of squared error."""
    lines, total = _lines(means, rates), means.weights.sum()
    level = np.average(means.lengths, weights=means.weights)
    slacks = allowances[:, None] - (lines.squares - lines.squares.min())
    for_length, for_k, for_t0 = np.where(slacks >= 0, slacks, np.nan)

    asymptote = level - lines.slope * lines.centre
    reach = np.sqrt(for_length * (1 / total + lines.centre**2 / lines.spread))
    longest = np.nanmax(asymptote + reach) if np.isnan(for_length[0]) else np.inf

    within = rates[np.isfinite(for_k)]
    slowest, fastest = within[0] if np.isnan(for_k[0]) else 0, within[-1] if np.isnan(for_k[-1]) else np.inf

    # Where the line can cross a length of zero is Fieller's problem: the roots of a quadratic.
    steepness = lines.slope**2 - for_t0 / lines.spread
    with np.errstate(invalid="ignore", divide="ignore"):
        half = np.sqrt((level * lines.slope) ** 2 - steepness * (level**2 - for_t0 / total))
        crossings = (
            -np.log(lines.centre + (np.array([half, -half]) - level * lines.slope) / steepness) / rates
        )
    earliest = -np.inf if (steepness <= 0).any() else np.fmin.reduce(crossings[0])
    return np.array(
        [
            [np.nanmin(asymptote - reach), longest],
            [slowest, fastest],
            [earliest, np.fmax.reduce(crossings[1])],
        ]
    )


def _doubts(limits: Floats, share_seen: float) -> tuple[str, ...]:
    (shortest, longest), (_, fastest), _ = limits
    if np.isinf(longest):
        return ("the ages do not bound L-infinity: growth that never slows would fit too. Age older fish",)
    if np.isinf(fastest):
        return ("the ages do not bound k: growth that is over at once would fit too. Age younger fish",)
    if longest > _WIDEST_LIMITS * shortest or share_seen < _LEAST_SEEN:
        return (
            f"the ages barely bound L-infinity, to between {number(shortest)} and {number(longest)} cm, and "
            f"the oldest fish have reached {share_seen:.0%} of it. Trust the curve only over the ages seen",
        )
    return ()
