"""The sex ratio of a catch, from samples of some of its tows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.frames import numbers, totals


def sex_ratio(samples: pd.DataFrame, *, by: str | Sequence[str] = ()) -> pd.DataFrame:
    """Average the samples' percentages of males, each weighted by the catch that it came from.

    The standard error is that of a ratio estimator. Used in ``roughy-1995/reproduction-catch-rates``.

    Parameters
    ----------
    samples
        A row a sampled tow: its whole ``catch``, and the ``males`` and ``females`` in its sample, both in
        numbers or both in weight.
    by
        Columns to group by, such as year and area.

    Returns
    -------
    pandas.DataFrame
        By group: ``tows``, the sampled ``catch``, ``percent_male``, its standard error ``se``, and the
        ``unweighted`` mean. The standard error treats tows, not fish, as independent. It is NaN unless two
        tows caught something.

    Examples
    --------
    >>> sex_ratio(pd.DataFrame({"catch": [9, 1], "males": [70, 20], "females": [30, 80]}))
         tows  catch  percent_male   se  unweighted
    all     2   10.0          65.0  9.0        45.0
    """
    catch, males, females = (numbers(samples, name, low=0) for name in ("catch", "males", "females"))
    empty = ", ".join(map(str, samples.index[males + females == 0][:5]))
    require(not empty, f"A sample with no sexed fish has no sex ratio. Leave out row {empty}.")
    percent = 100 * males / (males + females)

    sums = totals(
        samples,
        by,
        tows=np.ones_like(catch),
        fished=np.sign(catch),
        catch=catch,
        percent=percent,
        weighted=catch * percent,
        **{f"moment_{power}": catch**2 * percent**power for power in range(3)},
    )
    mean = sums["weighted"] / sums["catch"]
    # The variance of a ratio estimator: the sum of (catch * (percent - mean))**2, multiplied out.
    squares = (sums["moment_2"] - 2 * mean * sums["moment_1"] + mean**2 * sums["moment_0"]).clip(lower=0)
    fished = sums["fished"].where(sums["fished"] > 1)
    return pd.DataFrame(
        {
            "tows": sums["tows"].astype(int),
            "catch": sums["catch"],
            "percent_male": mean,
            "se": np.sqrt(squares * fished / (fished - 1)) / sums["catch"],
            "unweighted": sums["percent"] / sums["tows"],
        }
    )
