"""How closely any number of readings agree. Readings have a row for each otolith, and NaN for a gap."""

import numpy as np
from scipy.special import ndtri

from fishbook.arrays import Bools, Floats
from fishbook.resampling import cluster_interval
from fishbook.results import Estimate

_Z = float(ndtri(0.975))
_LEAST_COMPLETE = 0.25
_TELLING_Z = 3.3


def precision(readings: Floats, counts: Floats) -> dict[str, Estimate]:
    """Return the three usual measures, in percent, for otoliths with two readings or more."""
    means = np.nanmean(readings, axis=1)
    per_year = 100 / np.where(means > 0, means, np.inf)  # readings that are all 0 agree
    return {
        "percent_agreement": _percentage(float(counts @ _all_agree(readings)), float(counts.sum())),
        "ape": mean_of(
            np.nanmean(np.abs(readings - means[:, None]), axis=1) * per_year, counts, positive=True
        ),
        "acv": mean_of(np.nanstd(readings, axis=1, ddof=1) * per_year, counts, positive=True),
    }


def complete_are_typical(readings: Floats, counts: Floats) -> bool:
    """Say whether the otoliths with every reading can speak for all that have two.

    They cannot if they are few, or if a further reading was called for when the first two differed.
    """
    is_complete = np.isfinite(readings).all(axis=1)
    share = np.average(is_complete, weights=counts)
    if share == 1 or share < _LEAST_COMPLETE:
        return bool(share == 1)
    first_two = np.take_along_axis(
        readings, np.argsort(np.isnan(readings), axis=1, kind="stable")[:, :2], axis=1
    )
    agree = _all_agree(first_two)
    overall = np.average(agree, weights=counts)
    shortfall = counts @ (is_complete * (overall - agree))
    return bool(
        shortfall <= _TELLING_Z * np.sqrt(counts.sum() * share * (1 - share) * overall * (1 - overall))
    )


def mean_of(values: Floats, counts: Floats, *, positive: bool = False) -> Estimate:
    """Return a mean over otoliths with its t interval, on the log scale if it must be ``positive``."""
    size, mean = counts.sum(), float(np.average(values, weights=counts))
    if size <= 1 or np.ptp(values) == 0:
        return Estimate(mean)
    se = float(np.sqrt(counts @ (values - mean) ** 2 / (size * (size - 1))))
    return Estimate(
        mean, se, *map(float, cluster_interval(mean, se, size - 1, "log" if positive else "plain"))
    )


def _all_agree(readings: Floats) -> Bools:
    return np.asarray(np.nanmin(readings, axis=1) == np.nanmax(readings, axis=1))


def _percentage(hits: float, size: float) -> Estimate:
    """Return a percentage with Wilson's interval."""
    share = hits / size
    middle, half = hits + _Z**2 / 2, _Z * np.sqrt(hits * (1 - share) + _Z**2 / 4)
    limits = np.clip(np.array([middle - half, middle + half]) / (size + _Z**2), [0, share], [share, 1])
    return Estimate(100 * share, float(100 * np.sqrt(share * (1 - share) / size)), *(100 * limits).tolist())
