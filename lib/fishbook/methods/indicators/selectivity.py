"""What a fleet's preference for long fish does to the indicators.

Each year class is split into growth groups. A fish stays the same number of standard deviations from the
mean length of its age for life, so fishing can thin out the fast growers as well as the old.
"""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import brentq

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.indicators.cohorts import CohortModel, Period, moments, relative_sensitivity
from fishbook.methods.indicators.comparison import estimate_sensitivity
from fishbook.methods.indicators.curves import AgeCurve
from fishbook.methods.indicators.power import detection_probability
from fishbook.results import Result

_DEVIATES, _GROUP_SIZES = hermegauss(31)
_LEVELS_OFF = 3.0


class SelectionEffect(Result):
    """The indicators under size-selective fishing. Get one from :func:`estimate_selection_effect`.

    Attributes
    ----------
    biomass_decline
        The share of the recruited biomass lost over the period.
    table
        A row an indicator. ``decline``, ``s_rel`` and ``p_sig`` are for two unselective surveys of the fished
        stock. ``false_alarm`` is the chance of a significant change in a stock that has not changed at all,
        when one sample is taken with the preference and the other without.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> curves = {"length": AgeCurve(ages=[5, 15, 60], mean=[30, 45, 50], sd=3)}
    >>> list(estimate_selection_effect(stock, curves, (0, 5), preference=1.5, effective_size=100).table)
    ['decline', 's_rel', 'p_sig', 'false_alarm']
    """

    biomass_decline: float
    table: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the table."""
        return self.table


@checked
def estimate_selection_effect(
    stock: CohortModel,
    curves: Mapping[str, AgeCurve],
    period: Period,
    *,
    preference: Annotated[
        float, Setting("How many times as catchable a fish 1 s.d. longer is.", ge=0.2, le=5)
    ],
    effective_size: float,
    correlations: Mapping[str, float] | None = None,
) -> SelectionEffect:
    """Take the same share of the biomass each year as ``stock`` does, but choose the fish by length.

    It adds growth groups to section 3.3 of Francis & Smith (1995). Taught in
    ``indicators-1995/open-questions``.

    Parameters
    ----------
    stock, curves, period
        As for :func:`estimate_sensitivity`. One curve must be called ``"length"``.
    preference
        How many times as catchable a fish is for each standard deviation of length, that of the unfished
        stock. 1 is no preference, and less favours short fish. It levels off 3 s.d. from the mean.
    effective_size
        Of each of the two samples.
    correlations
        Each other indicator's correlation with length among fish of one age; by default 0.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> curves = {"length": AgeCurve(ages=[5, 15, 60], mean=[30, 45, 50], sd=3)}
    >>> unselective = estimate_selection_effect(stock, curves, (0, 5), preference=1, effective_size=100)
    >>> unselective.table["s_rel"].round(2).to_dict()
    {'length': 0.26, 'age': 0.2}
    """
    require("length" in curves, 'Selection by size needs a curve called "length".')
    warnings = estimate_sensitivity(stock, curves, period).warnings
    groups = _by_growth_group(stock, curves, {**(correlations or {}), "length": 1.0})
    unfished = np.outer(stock.numbers(stock.unfished_year), _GROUP_SIZES)
    length = groups["length"][0]
    typical = moments(unfished.ravel(), length.ravel(), np.zeros(length.size))
    catchability = preference ** np.clip((length - typical.mean) / typical.sd, -_LEVELS_OFF, _LEVELS_OFF)
    weight = _group_weights(stock, curves["length"], length)
    first, last = _project(stock, period, unfished, catchability, weight)

    rows = {}
    for name, (mean, sd) in groups.items():
        samples = (first, last, unfished * catchability, unfished)
        before, after, selected, whole = (moments(n.ravel(), mean.ravel(), sd.ravel()) for n in samples)
        s_rel = [float(relative_sensitivity(before, after)), float(relative_sensitivity(selected, whole))]
        rows[name] = (
            float(before.mean - after.mean),
            s_rel[0],
            *detection_probability(s_rel, effective_size),
        )
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["decline", "s_rel", "p_sig", "false_alarm"])
    return SelectionEffect(
        biomass_decline=float(1 - (last * weight).sum() / (first * weight).sum()),
        table=table.rename_axis("indicator"),
        warnings=warnings,
    )


select_by_size = estimate_selection_effect


def _by_growth_group(
    stock: CohortModel, curves: Mapping[str, AgeCurve], correlations: Mapping[str, float]
) -> dict[str, tuple[Floats, Floats]]:
    """Return each indicator's mean and s.d. by age and growth group."""
    for name, correlation in correlations.items():
        require(name in curves, f"There is a correlation for {name}, but no curve.")
        require(-1 <= correlation <= 1, f"The correlation for {name} is from -1 to 1, not {correlation}.")
    groups = {}
    for name, (mean, sd) in stock.indicators(curves).items():
        correlation = correlations.get(name, 0.0)
        left_over = np.outer(sd * np.sqrt(1 - correlation**2), np.ones_like(_DEVIATES))
        groups[name] = mean[:, None] + correlation * np.outer(sd, _DEVIATES), left_over
    return groups


def _group_weights(stock: CohortModel, curve: AgeCurve, length: Floats) -> Floats:
    """Share the cohort model's weight at age among the groups, so that no preference gives its biomass."""
    relative = np.maximum(length, 0) ** stock.weight_power
    scale = stock.weights(curve) / np.average(relative, axis=1, weights=_GROUP_SIZES)
    return np.asarray(relative * scale[:, None])


def _project(
    stock: CohortModel, period: Period, unfished: Floats, catchability: Floats, weight: Floats
) -> tuple[Floats, Floats]:
    """Return numbers by age and growth group in the two years of ``period``."""
    numbers = unfished
    sampled = {stock.unfished_year: unfished}
    for year, fishing_mortality in zip(stock.years, stock.fishing_mortality, strict=True):
        numbers = np.vstack([unfished[0], numbers[:-1] * np.exp(-stock.natural_mortality)])
        numbers = numbers * np.exp(-_effort(numbers * weight, catchability, fishing_mortality) * catchability)
        if year in period:
            sampled[year] = numbers
    return sampled[period[0]], sampled[period[1]]


def _effort(biomass: Floats, catchability: Floats, fishing_mortality: float) -> float:
    """Return the effort that leaves the same share of ``biomass`` as unselective fishing would."""

    def surplus(effort: float) -> float:
        return float(np.average(np.exp(-effort * catchability), weights=biomass) - np.exp(-fishing_mortality))

    if fishing_mortality < 1e-12:
        return 0.0
    return float(brentq(surplus, 0, 2 * fishing_mortality / catchability.min()))
