"""How far the estimate moves when a choice, a reader or a part of the data changes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fishbook.arguments import Setting, checked
from fishbook.errors import InputError, require
from fishbook.methods.mortality.catch_curves import catch_curve, chapman_robson, counts_for_curves
from fishbook.methods.mortality.fish import READERS
from fishbook.methods.mortality.mean_age import mean_age_mortality, station_sums
from fishbook.methods.mortality.sample import AgeSample, age_sample, as_sample, span_of
from fishbook.methods.mortality.span import checked_age
from fishbook.methods.mortality.stations import area_per_tow
from fishbook.results import Estimate, Result

_FEWEST_TO_PLOT = 10


@checked
def sensitivities(
    sample: AgeSample | pd.DataFrame | ArrayLike,
    full_recruitment_age: int,
    *,
    other_ages: Annotated[
        Sequence[int] | None,
        Setting("Ages of full recruitment to try as well. By default, three within about a fifth."),
    ] = None,
    reading_bias: Annotated[
        float, Setting("The bias in readings to try in each direction, as a share: 0.1 for 10%.", gt=0, lt=1)
    ] = 0.1,
) -> pd.DataFrame:
    """Re-estimate mortality under each case of Doonan and Tracey's (1997) Table 3 that the data allow.

    A key serves every part of the data unchanged. Taught in ``mortality-1997/checks``.

    Parameters
    ----------
    sample, full_recruitment_age
        As for :func:`estimate_mortality`.
    other_ages
        Other ages of full recruitment. By default, one about a fifth lower and two up to a fifth higher.
    reading_bias
        Tried in both directions. A bias of -10% means that readings, and the recruitment age that rests on
        them, are 10% too low. Each zone then spans more than a year, and mortality per year is lower.

    Returns
    -------
    pandas.DataFrame
        ``case``, ``level``, ``mortality`` and its relative ``change``. NaN marks a case with no estimate.

    Examples
    --------
    >>> sensitivities([3, 3, 3, 4, 4, 5, 6], 3, other_ages=[4]).round(2)
                       case level  mortality  change
    0                  base             0.69    0.00
    1  full recruitment age     4       0.85    0.22
    2          reading bias  -10%       0.62   -0.10
    3          reading bias  +10%       0.76    0.10
    """
    sample = as_sample(sample)
    base, age = mean_age_mortality(sample, full_recruitment_age), int(full_recruitment_age)
    if other_ages is None:
        nearby = (
            min(round(0.8 * age), age - 1),
            max(round(1.07 * age), age + 1),
            max(round(1.2 * age), age + 2),
        )
        other_ages = [other for other in nearby if other >= 0]
    rows = [("base", "", base)]
    for other in (checked_age(other, "Each of other_ages") for other in other_ages):
        rows.append(("full recruitment age", str(other), _estimate(sample, other)))
    rows += [
        ("reading bias", f"{100 * bias:+.3g}%", base * (1 + bias)) for bias in (-reading_bias, reading_bias)
    ]
    if sample.has_readers:
        rows += [("only reader", reader[-1], _estimate(sample, age, reader)) for reader in READERS]
    table = pd.DataFrame([*rows, *_parts(sample, age)], columns=["case", "level", "mortality"])
    return table.assign(change=table["mortality"] / base - 1)


def _estimate(sample: AgeSample, age: int, column: str = "age") -> float:
    if age >= (sample.plus_group or sample.last_age or np.inf):
        return np.nan
    span = span_of(sample, age)
    return float(span.mortality(*station_sums(sample, span, column) @ area_per_tow(sample.stations)))


def _parts(sample: AgeSample, age: int) -> Iterator[tuple[str, str, float]]:
    """Yield the estimate from each stratum, without each trip, and from and without each subset."""
    span = span_of(sample, age)
    years, fish = station_sums(sample, span)
    stations = sample.stations.assign(years=years, fish=fish, tows=1, informative=(years > 0).astype(int))
    cases = (("only", "stratum"), ("without", "trip"), ("only", "subset"), ("without", "subset"))
    for which, column in cases:
        if stations[column].nunique() > 1:
            sums = _regrouped(stations, column, leave_out=which == "without").drop("", errors="ignore")
            estimates = span.mortality(sums["years"].where(sums["informative"] > 0, 0), sums["fish"])
            yield from (
                (f"{which} {column}", *pair) for pair in zip(sums.index, estimates.tolist(), strict=True)
            )


def _regrouped(stations: pd.DataFrame, column: str, *, leave_out: bool) -> pd.DataFrame:
    """Return raised sums from, or without, each group. Every stratum is raised anew by the tows it keeps."""

    def raised(sums: pd.DataFrame) -> pd.DataFrame:
        area = stations.groupby("stratum")["stratum_area"].first()[sums.index.get_level_values("stratum")]
        factor = area.to_numpy() / sums["tows"].clip(lower=1).to_numpy()
        return sums.assign(years=sums["years"] * factor, fish=sums["fish"] * factor)

    names = ["years", "fish", "tows", "informative"]
    cells = stations.groupby([stations[column].rename("group"), "stratum"])[names].sum()
    if not leave_out:
        return raised(cells).groupby("group").sum()
    # Only the strata that a group touches change, so the work grows with the stations and not their square.
    strata = cells.groupby("stratum").sum()
    touched = strata.loc[cells.index.get_level_values("stratum")].set_axis(cells.index)
    return (raised(touched - cells) - raised(touched)).groupby("group").sum() + raised(strata).sum()


def by_starting_age(sample: AgeSample | pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """Return each method's estimate for every choice of full recruitment age that leaves ten fish.

    The columns are ``age``, ``fish``, ``mean_age``, ``chapman_robson`` and ``weighted_regression``. Taught in
    ``mortality-1997/checks``.

    Examples
    --------
    >>> by_starting_age([3, 3, 3, 4, 4, 5, 6] * 4)[["age", "fish", "mean_age"]].round(2)
       age  fish  mean_age
    0    3  28.0      0.69
    1    4  16.0      0.85
    """
    sample = as_sample(sample)
    frequency = sample.frequency()
    distinct, position = np.unique(sample.ages, return_inverse=True)
    counts, weights = (
        np.bincount(position, by).astype(float) for by in (counts_for_curves(sample), sample.weights)
    )
    pooled = age_sample(pd.DataFrame({"age": distinct, "count": counts}))
    pooled = replace(pooled, plus_group=sample.plus_group, last_age=sample.last_age, one_fish=1.0)
    older = (frequency["count"] * (frequency["age"] <= (sample.last_age or np.inf)))[::-1].cumsum()[::-1]
    rows = []
    for age, fish in zip(frequency["age"], older / sample.one_fish, strict=True):
        if fish >= _FEWEST_TO_PLOT and age < (sample.plus_group or sample.last_age or np.inf):
            row = {"age": age, "fish": fish, "mean_age": span_of(sample, age).estimate(distinct, weights)}
            with suppress(InputError):  # too few ages for a method leaves a gap in its line
                row["chapman_robson"] = chapman_robson(pooled, age).mortality.estimate
            with suppress(InputError):
                row["weighted_regression"] = catch_curve(pooled, age, weighted=True).mortality.estimate
            rows.append(row)
    return pd.DataFrame(rows, columns=["age", "fish", "mean_age", "chapman_robson", "weighted_regression"])


class Difference(Result):
    """A test of whether two independent estimates differ. Get one from :func:`difference_test`.

    Attributes
    ----------
    difference, se
        The first estimate less the second, and the standard error of that.
    t, p
        Their ratio, and its two-sided probability.

    Examples
    --------
    >>> difference_test((0.9, 0.3), (0.4, 0.4)).t
    1.0
    """

    difference: float
    se: float
    t: float
    p: float

    def summary(self) -> pd.DataFrame:
        """Return the four numbers as one row."""
        return pd.DataFrame([{name: getattr(self, name) for name in ("difference", "se", "t", "p")}])


def difference_test(
    first: Estimate | tuple[float, float], second: Estimate | tuple[float, float]
) -> Difference:
    """Test two independent estimates, each given as its value and standard error, against each other.

    Simulated standard errors have no degrees of freedom, so ``p`` is that of a normal deviate. Any t
    distribution would give a larger one. This stands for the t-test of Doonan and Tracey (1997, section 6),
    and is used in ``mortality-1997/reproduction``.

    Examples
    --------
    >>> round(difference_test((0.10, 0.01), (0.13, 0.01)).p, 3)
    0.034
    """
    values = np.array([first[:2], second[:2]], dtype=float)
    require(
        np.isfinite(values).all() and (values[:, 1] >= 0).all() and values[:, 1].any(),
        "Each estimate needs a value and a standard error of 0 or more, and one error must be above 0.",
    )
    difference, se = float(values[0, 0] - values[1, 0]), float(np.hypot(*values[:, 1]))
    return Difference(
        difference=difference, se=se, t=difference / se, p=float(2 * ndtr(-abs(difference) / se))
    )
