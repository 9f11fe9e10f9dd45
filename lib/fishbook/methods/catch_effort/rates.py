"""Unstandardised catch rates and bycatch."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.frames import numbers, totals


def estimate_catch_rates(
    tows: pd.DataFrame, *, by: str | Sequence[str] = (), min_tows: int = 1
) -> pd.DataFrame:
    """Total the tows of each group, and take ratios of the totals.

    The rates are those that Francis et al. (1995) tabulate. Taught in
    ``roughy-1995/reproduction-catch-rates``.

    Parameters
    ----------
    tows
        A row for each tow aimed at the species, empty tows included: its ``catch`` and, if wanted, the
        ``bycatch`` of other species.
    by
        Columns to group by, such as area, vessel class and month.
    min_tows
        A group with fewer tows keeps its totals, but its ratios are NaN.

    Returns
    -------
    pandas.DataFrame
        By group: ``tows``, ``catch`` and ``catch_rate`` (catch per tow). With a bycatch, also ``bycatch``,
        ``bycatch_rate`` (per tow), ``bycatch_fraction`` (bycatch over catch) and ``bycatch_percent``
        (bycatch as a percentage of both). A ratio with nothing to divide by is NaN.

    Examples
    --------
    >>> tows = pd.DataFrame({"hill": ["A", "A", "B"], "catch": [9, 0, 4]})
    >>> estimate_catch_rates(tows, by="hill", min_tows=2)
          tows  catch  catch_rate
    hill
    A        2    9.0         4.5
    B        1    4.0         NaN
    """
    require(min_tows >= 1, f"min_tows must be at least 1, not {min_tows}.")
    weights = {"catch": numbers(tows, "catch", low=0)}
    if "bycatch" in tows:
        weights["bycatch"] = numbers(tows, "bycatch", low=0)
    sums = totals(tows, by, tows=np.ones(len(tows)), **weights).astype({"tows": int})

    def ratio(top: pd.Series, bottom: pd.Series) -> pd.Series:
        return (top / bottom).where((sums["tows"] >= min_tows) & (bottom > 0))

    rates = sums[["tows", "catch"]].assign(catch_rate=ratio(sums["catch"], sums["tows"]))
    if "bycatch" not in sums:
        return rates
    return rates.assign(
        bycatch=sums["bycatch"],
        bycatch_rate=ratio(sums["bycatch"], sums["tows"]),
        bycatch_fraction=ratio(sums["bycatch"], sums["catch"]),
        bycatch_percent=100 * ratio(sums["bycatch"], sums["catch"] + sums["bycatch"]),
    )


catch_rates = estimate_catch_rates
