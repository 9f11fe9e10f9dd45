"""Simulated otolith samples from a stock whose mortality is known."""

from typing import Annotated

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishbook.arguments import Setting, checked
from fishbook.biology import lognormal_multipliers, von_bertalanffy
from fishbook.errors import require
from fishbook.methods.frames import checked_numbers
from fishbook.methods.mortality.age_structure import ReadingCV, SigmaR, catchable_at_age
from fishbook.resampling import Seed, generator

_LENGTH_CV = 0.06


@checked
def simulate_ages(
    stations: pd.DataFrame,
    *,
    mortality: float,
    full_recruitment_age: int,
    youngest_age: int = 0,
    sigma_r: SigmaR = 0.0,
    reading_cv: ReadingCV = 0.0,
    unreadable: Annotated[float, Setting("The share of otoliths that cannot be read.", ge=0, lt=1)] = 0.0,
    station_correlation: Annotated[float, Setting("How alike a station's fish are.", ge=0, le=1)] = 0.0,
    growth: tuple[float, float, float] | None = None,
    seed: Seed,
) -> pd.DataFrame:
    """Draw one stock, sample it at each station, and have two readers age every otolith.

    The stock is that of Doonan and Tracey's (1997) second step. Used in ``mortality-1997/checks``.

    Parameters
    ----------
    stations
        ``station``, and the number of ``otoliths`` taken there.
    mortality, full_recruitment_age, youngest_age, sigma_r
        The stock and the linear selection ogive, as for :func:`total_error`.
    reading_cv
        The c.v. of one reading. The readers are unbiased and independent.
    unreadable
        The chance that an otolith cannot be read, at any age.
    station_correlation
        How alike in age the fish of one station are: the correlation of their normal scores. The stock's age
        distribution stays as it is.
    growth
        Von Bertalanffy ``(l_infinity, k, t0)``, for lengths in cm that scatter about it with a c.v. of 6%.
    seed
        For every draw.

    Returns
    -------
    pandas.DataFrame
        A row a fish: ``station, true_age, age_1, age_2``, and ``length`` if ``growth`` is given.

    Examples
    --------
    >>> stations = pd.DataFrame({"station": ["a", "b"], "otoliths": [3, 2]})
    >>> simulate_ages(stations, mortality=0.2, full_recruitment_age=4, seed=1).shape
    (5, 4)
    """
    require({"station", "otoliths"} <= set(stations), "The stations need the columns station and otoliths.")
    otoliths = checked_numbers(stations["otoliths"], "otoliths")
    require((otoliths == otoliths.round()).all(), "otoliths must hold whole numbers.")
    rng, at = generator(seed), np.repeat(np.arange(len(stations)), otoliths.astype(int))
    ages, numbers = catchable_at_age(mortality, full_recruitment_age, youngest_age)
    cumulative = np.cumsum(numbers * lognormal_multipliers(rng.standard_normal(len(ages)), sigma_r))
    shared = np.sqrt(station_correlation) * rng.standard_normal(len(stations))[at]
    score = shared + np.sqrt(1 - station_correlation) * rng.standard_normal(len(at))
    age = ages[np.searchsorted(cumulative, ndtr(score) * cumulative[-1])]
    readings = np.maximum(np.round(age * (1 + reading_cv * rng.standard_normal((2, len(at))))), 0)
    readings[:, rng.random(len(at)) < unreadable] = np.nan
    fish = {
        "station": stations["station"].to_numpy()[at],
        "true_age": age,
        "age_1": readings[0],
        "age_2": readings[1],
    }
    if growth is not None:
        length = von_bertalanffy(age, *growth) * (1 + _LENGTH_CV * rng.standard_normal(len(at)))
        fish["length"] = np.maximum(length.round(), 1)
    return pd.DataFrame(fish)
