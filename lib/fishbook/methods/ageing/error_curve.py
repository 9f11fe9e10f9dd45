"""The standard deviation of one reading, as a smooth function of age."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import ndtr

from fishbook.arrays import Floats
from fishbook.results import Result

_POWERS = (0.0, 1.5)
_FEWEST_FOR_A_POWER = 10  # otoliths with a disagreement
_YEARS_OFF = np.arange(1, 8)
_AGE_GROUPS = 25


class ErrorCurve(Result):
    """The s.d. of one reading, in years: ``scale`` times age to a ``power``.

    It is that of a normal error which is then rounded to whole years, as an assessment applies it. Get one
    from :func:`estimate_ageing_error`.

    Attributes
    ----------
    scale
        The s.d. at age 1, and below it.
    power
        0 is the same s.d. at every age, and 1 the same c.v.
    oldest
        The oldest age that was read or known.
    is_rounded
        Whether every reading was a whole number.
    observed
        For groups of ages: the mean ``age``, the ``otoliths``, and the ``sd`` of their readings.

    Examples
    --------
    >>> from fishbook.methods.ageing import estimate_ageing_error, simulate_readings
    >>> curve = estimate_ageing_error(simulate_readings(2000, seed=1, reading_cv=0.1)).error_curve
    >>> curve.at([5, 10]).round(1)
    array([0.5, 1. ])
    """

    scale: float
    power: float
    oldest: int
    is_rounded: bool
    observed: pd.DataFrame

    def at(self, ages: ArrayLike) -> Floats:
        """Return the s.d. of the error at each age, before rounding."""
        return np.asarray(self.scale * np.maximum(ages, 1.0) ** self.power)

    def as_read(self, ages: ArrayLike) -> Floats:
        """Return the s.d. that readings of each age would show, after any rounding."""
        return np.sqrt(_variance(self.at(ages), self.is_rounded))

    def summary(self) -> pd.DataFrame:
        """Return ``age, reading_sd`` from age 1 to the oldest."""
        ages = np.arange(1, self.oldest + 1)
        return pd.DataFrame({"age": ages, "reading_sd": self.at(ages)})


def fit_error_curve(readings: Floats, counts: Floats, known: Floats | None) -> ErrorCurve:
    """Fit the scatter of each otolith's readings about its ``known`` age, or else about their own mean."""
    ages = np.nanmean(readings, axis=1) if known is None else known
    freedom = counts * (np.isfinite(readings).sum(axis=1) - (known is None))
    squares = counts * np.nansum((readings - ages[:, None]) ** 2, axis=1)
    rows = pd.DataFrame({"age": ages, "otoliths": counts, "freedom": freedom, "squares": squares})
    is_rounded = not (np.nan_to_num(readings) % 1).any()
    has_shape = counts[squares > 0].sum() >= _FEWEST_FOR_A_POWER and np.ptp(np.maximum(ages, 1)) >= 1
    scale, power = _best(rows.groupby("age").sum(), is_rounded, has_shape) if squares.any() else (0.0, 1.0)

    step = max(1, np.ceil(np.ptp(ages) / _AGE_GROUPS))
    groups = rows.assign(age=ages * counts).groupby(np.floor(ages / step + 0.5)).sum().reset_index(drop=True)
    observed = groups.assign(
        age=groups["age"] / groups["otoliths"], sd=np.sqrt(groups["squares"] / groups["freedom"])
    )
    return ErrorCurve(
        scale=scale,
        power=power,
        oldest=max(1, int(np.ceil(max(np.nanmax(readings), ages.max())))),
        is_rounded=is_rounded,
        observed=observed[["age", "otoliths", "sd"]],
        warnings=(
            "There are too few disagreements, or too few ages, to show how reading error changes with age. "
            "Its c.v. is taken as constant, and is only a rough guide.",
        )
        * (not has_shape),
    )


def _best(by_age: pd.DataFrame, is_rounded: bool, has_shape: bool) -> tuple[float, float]:
    """Maximise a quasi-likelihood of the variances.

    A variance v estimated from a pair varies as 2 v² when it is large, and as v / 2 when readings seldom
    differ. Their sum weights both kinds of age fairly.
    """
    log_ages, weights = np.log(np.maximum(by_age.index, 1)), by_age["freedom"].to_numpy()
    seen, centre = by_age["squares"].to_numpy() / weights, np.average(log_ages, weights=weights)
    offsets = np.asarray(log_ages - centre)

    def misfit(parameters: Floats) -> float:
        variance = _variance(np.exp(parameters[0] + parameters[1] * offsets), is_rounded) + 1e-12
        return float(
            weights @ (4 * seen * np.log1p(0.25 / variance) + np.log(variance + 0.25)) / weights.sum()
        )

    start = [np.log(np.average(seen, weights=weights) + 0.05) / 2, 1]
    level, power = minimize(misfit, start, bounds=[(-5, 5), _POWERS if has_shape else (1, 1)], tol=1e-12).x
    return float(np.exp(level - power * centre)), float(power)


def _variance(sd: Floats, is_rounded: bool) -> Floats:
    """Return the variance of a normal error. Rounding hides a small one and adds to a large one."""
    if not is_rounded:
        return sd**2
    beyond = 2 * ndtr(-(_YEARS_OFF - 0.5) / np.maximum(sd, 1e-9)[..., None])
    return np.where(sd > 1, sd**2 + 1 / 12, beyond @ (2 * _YEARS_OFF - 1))
