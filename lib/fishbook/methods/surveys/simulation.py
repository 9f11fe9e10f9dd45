"""Simulated trawl surveys and catch samples, whose truth is known."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from fishbook.errors import require
from fishbook.resampling import Seed, generator

SURVEY_AREA = 5000.0  # km²
SWEPT_AREA = 0.05  # km² a tow
SEXED_FISH = 100  # in each sample


class SimulatedSurvey(NamedTuple):
    """A survey's ``stations`` (t and km²), and the ``areas`` and true ``biomass`` of its strata.

    Examples
    --------
    >>> simulate_survey(1000, strata=2, seed=1).areas.to_dict()
    {1: 2500.0, 2: 2500.0}
    """

    stations: pd.DataFrame
    areas: pd.Series
    biomass: pd.Series


def simulate_survey(
    biomass: float,
    *,
    occupied: float = 8.0,
    patchiness: float = 1.5,
    strata: int = 26,
    stations: int = 5,
    seed: Seed,
) -> SimulatedSurvey:
    """Survey a stock whose density falls away from the first of several equal strata.

    Used in ``roughy-1995/reproduction-surveys``.

    Parameters
    ----------
    biomass
        The true total, in tonnes.
    occupied
        The number of strata over which density falls by a factor of e. Below 1, most fish are in one.
    patchiness
        The c.v. of the lognormal density from station to station within a stratum.
    strata, stations
        The number of strata, and of stations in each.
    seed
        For the densities at the stations.

    Examples
    --------
    >>> survey = simulate_survey(1000, strata=3, stations=4, seed=1)
    >>> len(survey.stations), round(survey.biomass.sum())
    (12, 1000)
    """
    require(0 < biomass < np.inf and occupied > 0, "biomass and occupied must be numbers above 0.")
    require(0 <= patchiness < np.inf, f"patchiness is a c.v. from 0 up, not {patchiness}.")
    require(strata >= 1 and stations >= 2, "A survey needs a stratum, and two stations in each.")
    names = pd.RangeIndex(1, strata + 1, name="stratum")
    areas = pd.Series(SURVEY_AREA / strata, index=names, name="area")
    shares = np.exp(-np.arange(strata) / occupied)
    truth = pd.Series(biomass * shares / shares.sum(), index=names, name="biomass")

    log_sd = np.sqrt(np.log1p(patchiness**2))
    patches = generator(seed).lognormal(-0.5 * log_sd**2, log_sd, strata * stations)
    catch = np.repeat((truth / areas).to_numpy(), stations) * patches * SWEPT_AREA
    tows = pd.DataFrame(
        {"stratum": names.repeat(stations), "catch": catch, "swept_area": SWEPT_AREA},
        index=pd.RangeIndex(1, strata * stations + 1, name="station"),
    )
    return SimulatedSurvey(tows, areas, truth)


def simulate_sex_samples(tows: int, *, male_aggregation: float = 0.4, seed: Seed) -> pd.DataFrame:
    """Sex 100 fish from each tow of a fleet that fishes schools of unequal size and sex ratio.

    Used in ``roughy-1995/reproduction-catch-rates``.

    Parameters
    ----------
    tows
        The number of tows.
    male_aggregation
        The rise in a school's log odds of being male for each unit of log catch. At 0, size says nothing.
    seed
        For the schools and the samples.

    Returns
    -------
    pandas.DataFrame
        ``catch`` (t), the sample's ``males`` and ``females``, and the tow's ``true_percent_male``.

    Examples
    --------
    >>> simulate_sex_samples(3, seed=1).eval("males + females").tolist()
    [100, 100, 100]
    """
    require(tows >= 1, f"At least one tow is needed, not {tows}.")
    require(np.isfinite(male_aggregation), "male_aggregation must be a number.")
    rng = generator(seed)
    log_catch = rng.normal(1.0, 1.2, tows)
    balanced_at = 1.0 + 1.2**2  # the catch-weighted mean of log catch, so the whole catch is half male
    male = expit(male_aggregation * (log_catch - balanced_at) + rng.normal(0, 0.8, tows))
    males = rng.binomial(SEXED_FISH, male)
    sample = {"males": males, "females": SEXED_FISH - males}
    return pd.DataFrame({"catch": np.exp(log_catch), **sample, "true_percent_male": 100 * male})
