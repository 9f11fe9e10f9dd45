"""What strong and weak year classes do to the indicators, with fishing and without."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishbook.arguments import Setting, checked, renamed
from fishbook.arrays import Floats
from fishbook.biology import lognormal_multipliers
from fishbook.methods.indicators.cohorts import CohortModel, Period, moments, relative_sensitivity
from fishbook.methods.indicators.comparison import estimate_sensitivity
from fishbook.methods.indicators.curves import AgeCurve
from fishbook.methods.indicators.power import SIGNIFICANCE, chance_beyond, detection_probability
from fishbook.resampling import Seed, percentile_interval, replicate
from fishbook.results import Result


class RecruitmentEffect(Result):
    """The indicators over many histories of recruitment. Get one from :func:`estimate_recruitment_effect`.

    Attributes
    ----------
    fished, unfished
        S_rel, a row a history and a column an indicator. The two share their year classes.
    table
        A row an indicator. ``s_rel`` is the mean over fished histories, ``lower`` and ``upper`` bound 95% of
        them, and ``rises`` is the share in which the true mean goes up. ``p_sig`` and ``false_alarm`` are
        the chances of a significant change with fishing and without. ``critical_value`` is what must replace
        1.96 to hold false alarms to 5%, and ``p_sig_calibrated`` the chance of passing it with fishing.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> effect = estimate_recruitment_effect(stock, {}, (0, 5), sigma_r=0.6, effective_size=100, seed=1)
    >>> effect.fished.shape
    (4000, 1)
    """

    fished: pd.DataFrame
    unfished: pd.DataFrame
    table: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the table."""
        return self.table


@renamed(runs="replicates")
@checked
def estimate_recruitment_effect(
    stock: CohortModel,
    curves: Mapping[str, AgeCurve],
    period: Period,
    *,
    sigma_r: Annotated[float, Setting("The s.d. of log recruitment.", ge=0, le=3)],
    effective_size: float,
    replicates: Annotated[int, Setting("Simulated histories of recruitment.", ge=1, cap=200_000)] = 4000,
    seed: Seed,
) -> RecruitmentEffect:
    """Give every year class an independent lognormal strength, and keep the fishing mortalities.

    It adds random recruitment to section 3.3 of Francis & Smith (1995). Taught in
    ``indicators-1995/open-questions``.

    Parameters
    ----------
    stock, curves, period
        As for :func:`estimate_sensitivity`.
    sigma_r
        The standard deviation of log recruitment.
    effective_size
        Of each of the two samples.
    replicates, seed
        How many histories of recruitment to draw. Sampling error is integrated over, not drawn.

    Examples
    --------
    >>> stock = CohortModel(range(1, 6), [0.3] * 5, natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> steady = estimate_recruitment_effect(stock, {}, (0, 5), sigma_r=0, effective_size=100, seed=1)
    >>> steady.table["false_alarm"].round(3).to_dict()
    {'age': 0.05}
    """
    constant = estimate_sensitivity(stock, curves, period)
    draw = partial(_histories, stock, list(stock.indicators(curves).values()), period, sigma_r)
    drawn = np.concatenate(replicate(draw, replicates, seed, label="Varying recruitment", block=500), axis=-1)
    fished, unfished = (pd.DataFrame(values.T, columns=constant.table.index) for values in drawn)
    rows = {
        name: _rates(fished[name].to_numpy(), unfished[name].to_numpy(), effective_size) for name in fished
    }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("indicator")
    return RecruitmentEffect(fished=fished, unfished=unfished, table=table, warnings=constant.warnings)


vary_recruitment = estimate_recruitment_effect


def _histories(
    stock: CohortModel,
    indicators: list[tuple[Floats, Floats]],
    period: Period,
    sigma_r: float,
    rng: np.random.Generator,
    size: int,
) -> Floats:
    """Return S_rel by fished or not, by indicator and by history."""
    ages = len(stock.ages)
    newcomers = min(int(period[1] - period[0]), ages)
    strengths = lognormal_multipliers(rng.standard_normal((size, newcomers + ages)), sigma_r)  # newest first
    s_rel = []
    for model in (stock, replace(stock, fishing_mortality=np.zeros_like(stock.fishing_mortality))):
        first, last = model.numbers_over(period)
        samples = first * strengths[:, newcomers:], last * strengths[:, :ages]
        s_rel.append([relative_sensitivity(*(moments(n, *at_age) for n in samples)) for at_age in indicators])
    return np.array(s_rel)


def _rates(fished: Floats, unfished: Floats, effective_size: float) -> dict[str, float]:
    p_sig, false_alarm = (float(detection_probability(s, effective_size).mean()) for s in (fished, unfished))
    signal, noise = np.sqrt(effective_size) * fished, np.sqrt(effective_size) * unfished
    critical = brentq(
        lambda value: chance_beyond(noise, value).mean() - SIGNIFICANCE, 0, abs(noise).max() + 3
    )
    lower, upper = percentile_interval(fished)
    return {
        "s_rel": float(fished.mean()),
        "lower": float(lower),
        "upper": float(upper),
        "rises": float((fished < -1e-12).mean()),
        "p_sig": p_sig,
        "false_alarm": false_alarm,
        "critical_value": critical,
        "p_sig_calibrated": float(chance_beyond(signal, critical).mean()),
    }
