"""Simulated samples of fish whose true curves are known."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishbook.errors import require
from fishbook.methods.indicators.cohorts import CohortModel
from fishbook.methods.indicators.curves import AgeCurve
from fishbook.resampling import Seed, generator

_EVENNESS = 6.0  # tows' sizes then have a c.v. near 0.4


def simulate_fish(
    stock: CohortModel,
    length: AgeCurve,
    otolith_weight: AgeCurve,
    *,
    size: int,
    year: int | None = None,
    correlation: float = 0.0,
    tows: int | None = None,
    within_tow_correlation: float = 0.0,
    seed: Seed,
) -> pd.DataFrame:
    """Draw a random sample of recruited fish, with normal scatter about the true curves.

    Taught in ``indicators-1995/method``.

    Parameters
    ----------
    stock, year
        Where and when to sample; by default before fishing.
    length, otolith_weight
        The true curves. Their s.d.s should be small enough beside their means to give no negative value.
    size
        The number of fish.
    correlation
        Of length and otolith weight among fish of one age.
    tows, within_tow_correlation
        Take the fish in this many tows of unequal size, in place of one at a time. Two fish from one tow
        have this correlation in age, and in their distance from each curve.
    seed
        For the ages and the scatter.

    Returns
    -------
    pandas.DataFrame
        A row a fish: ``age, length, otolith_weight``, and ``tow`` if there are tows.

    Examples
    --------
    >>> stock = CohortModel([1], [0.3], natural_mortality=0.1, recruitment_age=5, max_age=60)
    >>> length = AgeCurve(ages=[5, 15, 60], mean=[30, 45, 50], sd=3)
    >>> otolith = AgeCurve(ages=[5, 60], mean=[0.1, 0.6], sd=0.01)
    >>> simulate_fish(stock, length, otolith, size=200, seed=1).shape
    (200, 3)
    """
    require(size >= 1 and size % 1 == 0, f"size is a whole number of fish from 1 up, not {size}.")
    require(-1 <= correlation <= 1, f"correlation is from -1 to 1, not {correlation}.")
    rng = generator(seed)
    numbers = stock.numbers(stock.unfished_year if year is None else year)
    labels = {}
    if tows is None:
        require(not within_tow_correlation, "within_tow_correlation needs the number of tows.")
        age = rng.choice(stock.ages, size=int(size), p=numbers / numbers.sum())
        growth, own = rng.standard_normal((2, int(size)))
    else:
        require(1 <= tows <= size, f"tows is from 1 to the number of fish, not {tows}.")
        require(0 <= within_tow_correlation <= 1, "within_tow_correlation is from 0 to 1.")
        later = rng.choice(tows, int(size) - tows, p=rng.dirichlet(np.full(tows, _EVENNESS)))
        tow = np.sort(np.append(np.arange(tows), later))
        shared, alone = rng.standard_normal((3, tows))[:, tow], rng.standard_normal((3, int(size)))
        rank, growth, own = (
            np.sqrt(within_tow_correlation) * shared + np.sqrt(1 - within_tow_correlation) * alone
        )
        age = stock.ages[np.searchsorted(numbers.cumsum()[:-1] / numbers.sum(), ndtr(rank))]
        labels = {"tow": tow + 1}
    (mean_length, length_sd), (mean_otolith, otolith_sd) = length.at(age), otolith_weight.at(age)
    otolith = mean_otolith + otolith_sd * (correlation * growth + np.sqrt(1 - correlation**2) * own)
    measured = {"length": mean_length + length_sd * growth, "otolith_weight": otolith}
    return pd.DataFrame({"age": age, **measured, **labels})
