"""The chance that two samples show a significant change, and what that chance costs."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require

SIGNIFICANCE = 0.05
CRITICAL_VALUE = float(ndtri(1 - SIGNIFICANCE / 2))


def chance_beyond(expected_statistic: ArrayLike, critical_value: float = CRITICAL_VALUE) -> Floats:
    """Return the chance that a normal statistic with s.d. 1 is larger in size than ``critical_value``."""
    size = np.abs(np.asarray(expected_statistic, dtype=float))
    return np.asarray(ndtr(size - critical_value) + ndtr(-size - critical_value))


def _finite(s_rel: ArrayLike) -> Floats:
    values = np.asarray(s_rel, dtype=float)
    require(np.isfinite(values).all(), "Every S_rel must be a number.")
    return values


def detection_probability(s_rel: ArrayLike, effective_size: ArrayLike) -> Floats:
    """Return P_sig, the chance that a two-sided 5% test finds a change between two samples.

    It follows section 3.4 of Francis & Smith (1995). Taught in ``indicators-1995/method``.

    Parameters
    ----------
    s_rel
        The indicator's index of sensitivity.
    effective_size
        The size of a simple random sample as precise as each of the two.

    Examples
    --------
    >>> detection_probability([0, 0.2], 200).round(2)
    array([0.05, 0.81])
    """
    sizes = np.asarray(effective_size, dtype=float)
    require((np.isfinite(sizes) & (sizes > 0)).all(), "An effective sample size must be a number above 0.")
    index = _finite(s_rel)
    require(
        1 in (sizes.size, index.size) or sizes.shape == index.shape,
        "Give one effective sample size for all, or one for each S_rel.",
    )
    return chance_beyond(np.sqrt(sizes) * index)


@checked
def required_sample_size(
    s_rel: ArrayLike,
    *,
    power: Annotated[
        float, Setting("The chance of detection to plan for; write 80% as 0.8.", gt=SIGNIFICANCE, lt=1)
    ] = 0.8,
) -> Floats:
    """Return the effective size of each sample that gives a chance ``power`` of detecting the change.

    It is infinite for an indicator that does not move. It inverts :func:`detection_probability`. Taught in
    ``indicators-1995/method``.

    Examples
    --------
    >>> required_sample_size([0.1, 0.2], power=0.8).round()
    array([785., 196.])
    """
    expected_statistic = brentq(lambda size: chance_beyond(size) - power, 0, 20)
    size = np.abs(_finite(s_rel))
    with np.errstate(divide="ignore"):
        return np.asarray(np.square(expected_statistic / np.where(size > 1e-12, size, 0)))


@checked
def equal_cost(
    s_rel: Mapping[str, float],
    costs: Mapping[str, float],
    budget: float,
    *,
    tows: Annotated[int | None, Setting("The number of tows from which a sample's fish come.", ge=1)] = None,
    within_tow_correlation: Annotated[
        float, Setting("How alike two fish from one tow are; 0 makes all fish independent.", ge=0, le=1)
    ] = 0.0,
) -> pd.DataFrame:
    """Spend the same budget on each indicator in turn.

    The n fish of each tow count as n / (1 + (n - 1) rho). Taught in ``indicators-1995/open-questions``.

    Parameters
    ----------
    s_rel
        Each indicator's index of sensitivity.
    costs
        What each costs for one fish.
    budget
        What there is to spend on each of the two samples, in the same unit.
    tows, within_tow_correlation
        The fish come evenly from this many tows, and two from one tow have this correlation. Without
        them the fish are independent.

    Returns
    -------
    pandas.DataFrame
        A row an indicator: ``cost, fish, effective_size, p_sig``.

    Examples
    --------
    >>> equal_cost({"length": 0.2, "age": 0.2}, {"length": 1, "age": 10}, 200).round(2)
               cost   fish  effective_size  p_sig
    indicator
    length      1.0  200.0           200.0   0.81
    age        10.0   20.0            20.0   0.15
    """
    index = pd.Series(s_rel, dtype=float)
    cost = pd.Series(costs, dtype=float).reindex(index.index)
    for name, price in cost.items():
        require(0 < price < np.inf, f"Give a cost above 0 for {name}.")
    require(
        cost.max() <= budget < np.inf,
        f"A budget of {budget:g} must buy at least one fish at the highest cost, {cost.max():g}.",
    )
    require(tows or not within_tow_correlation, "within_tow_correlation needs the number of tows.")
    fish = budget / cost
    per_tow = np.maximum(fish / (tows or 1), 1)
    effective = fish / (1 + (per_tow - 1) * within_tow_correlation)
    columns = {"cost": cost, "fish": fish, "effective_size": effective}
    return (
        pd.DataFrame(columns).assign(p_sig=detection_probability(index, effective)).rename_axis("indicator")
    )
