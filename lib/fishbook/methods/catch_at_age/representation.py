"""Where the observers were, against where the catch was taken."""

from itertools import pairwise

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.seasons import DAYS, MONTH_STARTS, MONTHS
from fishbook.methods.catch_at_age.variables import Variable, describe

_BANDS = 8


def coverage(samples: Samples, catches: pd.DataFrame, by: str, *, categorical: bool = False) -> pd.DataFrame:
    """Compare the observed with the commercial catch along one variable.

    Dates are grouped by month and numbers into round bands, each of which includes its upper end. It shows
    what Figure 2 and Table 3 of Francis (2002) do. Taught in ``hoki-2002/your-data``.

    Returns
    -------
    DataFrame
        ``band``, its observed ``tows``, and its ``catch_share`` and ``observed_share`` by weight.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> coverage(fishery.observe(seed=2).samples(), fishery.catches, "date")["band"].tolist()[:3]
    ['Oct', 'Nov', 'Dec']
    """
    landed = columns.amounts(catches, "catches", "catch_kg")
    require(landed.any(), "In catches, nothing was caught.")
    variable = describe(samples.tows, by, samples._year.start, is_category=categorical)
    tables = {"tows": samples.tows, "catches": catches}
    if variable.kind == "category":
        both = pd.concat([columns.column(frame, name, by).astype(object) for name, frame in tables.items()])
        names = columns.labels(both)
        band = columns.positions(both, names)
    else:
        values = np.concatenate([variable.values(frame, name) for name, frame in tables.items()])
        names, band = _months(variable, values) if variable.kind == "date" else _bands(variable, values)
        band = np.where(np.isnan(values), -1, band)
    if (band < 0).any():
        names, band = [*names, "not recorded"], np.where(band < 0, len(names), band)
    observed, commercial = band[: len(samples.tows)], band[len(samples.tows) :]
    return pd.DataFrame(
        {
            "band": names,
            "tows": np.bincount(observed, minlength=len(names)),
            "catch_share": np.bincount(commercial, landed, len(names)) / landed.sum(),
            "observed_share": np.bincount(observed, samples._catch, len(names)) / samples._catch.sum(),
        }
    )


def _months(variable: Variable, days: Floats) -> tuple[list[str], Ints]:
    first, month = (
        np.searchsorted(MONTH_STARTS, day % DAYS, side="right") - 1 for day in (variable.origin, days)
    )
    return [MONTHS[(first + later) % 12][:3] for later in range(12)], np.asarray((month - first) % 12)


def _bands(variable: Variable, values: Floats) -> tuple[list[str], Ints]:
    """Cut the line at round numbers. The end bands are open, so a stray value cannot flatten the rest."""
    lowest, highest = np.nanquantile(values, [0.005, 0.995])
    rough = (highest - lowest) / _BANDS or 1
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough))
    step = steps[np.abs(np.log(steps / rough)).argmin()]
    first = np.floor(lowest / step) + 1
    edges = np.round(step * np.arange(first, max(np.ceil(highest / step), first + 1)), 12)
    inner = [f"{variable.written(lower)} to {variable.written(upper)}" for lower, upper in pairwise(edges)]
    names = [variable.between(-np.inf, edges[0]), *inner, variable.between(edges[-1], np.inf)]
    return names, np.searchsorted(edges, values)
