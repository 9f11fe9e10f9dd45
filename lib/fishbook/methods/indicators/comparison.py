"""How far each indicator moves over a period, beside its own spread (section 3.4, Table 1)."""

from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.indicators.cohorts import CohortModel, Period, moments, relative_sensitivity
from fishbook.methods.indicators.curves import AgeCurve, FittedCurve, Procedure
from fishbook.methods.indicators.uncertainty import FEWEST_TOWS, cluster_limits, percentile_limits
from fishbook.resampling import Seed, generator
from fishbook.results import Result

_TOLERABLE_SHARE = 0.05


class Sensitivity(Result):
    """The change in each indicator between two years. Get one from :func:`estimate_sensitivity`.

    Attributes
    ----------
    period
        The two years.
    table
        A row an indicator: ``first_mean, last_mean, first_sd, last_sd, decline, decline_percent, s_rel``.
        After a bootstrap it also has ``se, lower, upper`` for the S_rel of each fitted curve.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> estimate_sensitivity(stock, {}, (0, 5)).s_rel.round(2).to_dict()
    {'age': 0.2}
    """

    period: Period
    table: pd.DataFrame

    @property
    def s_rel(self) -> pd.Series:
        """The index of sensitivity of each indicator, positive when its mean falls."""
        return self.table["s_rel"]

    def summary(self) -> pd.DataFrame:
        """Return the table."""
        return self.table


@checked
def estimate_sensitivity(
    stock: CohortModel,
    curves: Mapping[str, AgeCurve],
    period: Period,
    *,
    replicates: Annotated[
        int, Setting("Bootstrap resamples of the tows, or of the fish.", ge=0, cap=10_000)
    ] = 0,
    seed: Seed = 1,
    procedure: Procedure = "corrected",
) -> Sensitivity:
    """Find the decline in each indicator's mean, and S_rel: that decline over the root of summed variances.

    It follows section 3.4 of Francis & Smith (1995). Taught in ``indicators-1995/method``.

    Parameters
    ----------
    stock
        The stock and its history of fishing.
    curves
        The indicators, by name. Age is added to them.
    period
        The years of the two samples.
    replicates, seed
        Resample the tows or fish behind each fitted curve this many times, for a 95% interval of its S_rel.
    procedure
        ``"corrected"`` centres the interval on a spline's S_rel, which is free of the smoother's bias, and
        uses Student's t. ``"report"`` smooths resampled fish as the curve was, and takes percentiles.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> length = AgeCurve(ages=[5, 15, 60], mean=[30, 45, 50], sd=3)
    >>> estimate_sensitivity(stock, {"length": length}, (0, 5)).table[["decline", "s_rel"]].round(2)
               decline  s_rel
    indicator
    length         2.5   0.26
    age            2.6   0.20
    """
    require(replicates == 0 or replicates >= 2, f"replicates is 0 for none, or 2 or more, not {replicates}.")
    rows = {name: _change(stock, period, *at_age) for name, at_age in stock.indicators(curves).items()}
    require(procedure in {"corrected", "report"}, f"procedure is corrected or report, not {procedure!r}.")
    rng, warnings = generator(seed), list(_doubts(stock, curves))
    limits = percentile_limits if procedure == "report" else cluster_limits
    for name, curve in curves.items():
        if replicates and isinstance(curve, FittedCurve):
            se, lower, upper = limits(stock, period, curve, replicates, rng)
            s_rel = rows[name]["s_rel"]
            rows[name] |= {"se": se, "lower": np.minimum(lower, s_rel), "upper": np.maximum(upper, s_rel)}
            warnings += _too_few_tows(name, curve)
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("indicator")
    return Sensitivity(period=period, table=table, warnings=tuple(warnings))


sensitivity = estimate_sensitivity


def _change(stock: CohortModel, period: Period, mean: Floats, sd: Floats) -> dict[str, float]:
    first, last = (moments(numbers, mean, sd) for numbers in stock.numbers_over(period))
    decline = float(first.mean - last.mean)
    return {
        "first_mean": float(first.mean),
        "last_mean": float(last.mean),
        "first_sd": float(first.sd),
        "last_sd": float(last.sd),
        "decline": decline,
        "decline_percent": 100 * decline / float(first.mean) if first.mean else np.nan,
        "s_rel": float(relative_sensitivity(first, last)),
    }


def _too_few_tows(name: str, curve: FittedCurve) -> Iterator[str]:
    if curve.tow is not None and (tows := curve.tow.max() + 1) < FEWEST_TOWS:
        yield (
            f"The fish with {name.replace('_', ' ')} come from {tows} {'tows' if tows > 1 else 'tow'}, and "
            f"fewer than {FEWEST_TOWS} cannot support a 95% interval for its S_rel."
        )


def _doubts(stock: CohortModel, curves: Mapping[str, AgeCurve]) -> Iterator[str]:
    uncounted = np.exp(-stock.natural_mortality * len(stock.ages))
    if uncounted > _TOLERABLE_SHARE:
        yield (
            f"With M = {stock.natural_mortality:g}, {uncounted:.0%} of an unfished stock would be older than "
            f"{stock.max_age}, the oldest age counted. Leaving them out changes every indicator, and mean "
            "age most. Raise max_age, or check M."
        )
    unfished = stock.numbers(stock.unfished_year)
    for name, curve in curves.items():
        label = name.replace("_", " ")
        yield from (f"For {label}: {warning}" for warning in curve.warnings)
        unseen = (stock.ages < np.floor(curve.ages[0])) | (stock.ages > np.ceil(curve.ages[-1]))
        if (share := unfished[unseen].sum() / unfished.sum()) > _TOLERABLE_SHARE:
            yield (
                f"The curve for {label} covers ages {curve.ages[0]:g} to {curve.ages[-1]:g}, but {share:.0%} "
                "of the unfished stock is younger or older. It is held level beyond its ends, which may "
                "understate this indicator's sensitivity."
            )
