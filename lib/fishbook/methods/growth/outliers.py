"""Fish that lie so far from a curve that their record is probably wrong."""

import numpy as np
import pandas as pd
from scipy.stats import median_abs_deviation

from fishbook.arrays import Bools, Floats

_DEVIATIONS = 6
_FEWEST_FISH = 20
_NEIGHBOURS = 15


def strays(x: Floats, y: Floats, least_ratio: float, power: float = 0) -> Bools:
    """Mark the fish whose ``y`` is far from their neighbours' in ``x``, as a ratio and for its scatter.

    Medians stand in for the curve, which one wild fish can drag towards itself or ruin. ``y`` is first
    divided by ``x`` to a ``power``, to take out most of the trend.
    """
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    found = np.zeros(len(x), dtype=bool)
    if len(known) < _FEWEST_FISH:
        return found
    logs = pd.Series(np.log(y[known] / x[known] ** power))
    at_value = logs.groupby(x[known])
    running = logs.iloc[np.argsort(x[known], kind="stable")].rolling(_NEIGHBOURS, 1, center=True).median()
    is_common = at_value.transform("size") > 2
    gaps = (logs - at_value.transform("median").where(is_common, running)).to_numpy()
    # The youngest fish are rightly far smaller than their only neighbours.
    gaps = np.where(
        ~is_common & (gaps < 0) & (x[known] <= np.quantile(x[known], 0.1)) & (power == 0), 0, gaps
    )
    limit = max(_DEVIATIONS * median_abs_deviation(gaps, scale="normal"), np.log(least_ratio))
    found[known] = np.abs(gaps) > limit
    return found
