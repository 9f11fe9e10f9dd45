"""Where the model settles when recruitment is never random."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.biology import Biology
from fishbook.errors import require
from fishbook.population.futures import Population
from fishbook.population.schedule import FEMALE, age_schedule, beverton_holt_shape


def equilibrium(biology: Biology | Population, exploitation_rates: ArrayLike) -> pd.DataFrame:
    """Return the steady state at each constant exploitation rate.

    It is the fixed point of A15 to A23 in Francis et al. (1995). Taught in ``roughy-1995/method-advice``.

    Returns
    -------
    pandas.DataFrame
        ``exploitation_rate``; ``catch`` and mid-year ``biomass`` as shares of B0; and ``recruitment`` as a
        share of its unfished level. All three are 0 at rates that the stock cannot survive.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> equilibrium(chatham_rise.biology(), [0, 0.087, 0.5])["biomass"].round(2).tolist()
    [1.0, 0.24, 0.0]
    """
    rates = np.atleast_1d(np.asarray(exploitation_rates, dtype=float))
    require(((rates >= 0) & (rates <= 1)).all(), "An exploitation rate is a share from 0 to 1.")
    if isinstance(biology, Population):
        return biology.equilibrium(rates)
    schedule = age_schedule(biology)
    kept = np.outer(1 - rates, schedule.survival)
    numbers, mass = np.zeros_like(kept), np.zeros_like(kept)
    for age in range(biology.max_age):
        numbers = numbers * kept + schedule.joining[:, age]
        plus_group = age == biology.max_age - 1
        mass += schedule.weight[:, age] * (numbers / (1 - kept) if plus_group else numbers)
    before_fishing = mass * schedule.survival

    spawners = before_fishing[:, FEMALE] * (1 - 0.5 * rates) / schedule.biomass_per_recruit[FEMALE]
    shape = beverton_holt_shape(biology.steepness)
    recruitment = np.maximum(spawners - (1 - shape), 0) / (shape * spawners)
    available = recruitment * before_fishing.sum(axis=1) / schedule.biomass_per_recruit.sum()
    return pd.DataFrame(
        {
            "exploitation_rate": rates,
            "catch": available * rates,
            "biomass": available * (1 - 0.5 * rates),
            "recruitment": recruitment,
        }
    )


def unfished_turnover(biology: Biology) -> pd.Series:
    """Return the yearly ``growth``, ``recruitment`` and ``deaths`` of an unfished stock, as shares of B0.

    It follows Table 18 of Francis et al. (1995). Taught in ``roughy-1995/reproduction-biomass``.

    The account runs from the start of one year to the start of the next, so the three sum to 0: some fish
    die, the survivors grow, and new fish join.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> unfished_turnover(chatham_rise.biology()).round(3).to_dict()
    {'growth': 0.008, 'recruitment': 0.038, 'deaths': -0.046}
    """
    schedule = age_schedule(biology)
    numbers = schedule.survivors * schedule.recruited
    survival = schedule.survival[:, None]
    gain = np.diff(schedule.weight, append=schedule.weight[:, -1:])
    flows = {
        "growth": (numbers * survival * gain).sum(),
        "recruitment": (schedule.joining * schedule.weight).sum(),
        "deaths": -(numbers * schedule.weight * (1 - survival)).sum(),
    }
    return pd.Series(flows) / schedule.biomass_per_recruit.sum()
