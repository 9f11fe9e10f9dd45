"""Lengths at age that are known, or guessed, from outside the season's data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fishbook.arrays import Floats, Ints
from fishbook.errors import require


@dataclass(frozen=True, init=False, eq=False)
class LengthAtAge:
    """The mean length of some ages, and optionally the spread of length about each mean.

    Parameters
    ----------
    ages
        Whole years, in any order.
    means
        The mean length at each age, in cm.
    sds
        The standard deviation of length at each age, or one for all.

    Examples
    --------
    >>> LengthAtAge([3, 2], [98, 85], sds=4).means
    array([85., 98.])
    """

    ages: Ints
    means: Floats
    sds: Floats

    def __init__(self, ages: ArrayLike, means: ArrayLike, sds: ArrayLike | None = None) -> None:
        years, lengths = np.array(ages, dtype=float, ndmin=1), np.array(means, dtype=float, ndmin=1)
        spreads = np.array(np.nan if sds is None else sds, dtype=float, ndmin=1)
        require(
            years.ndim == 1 and years.size and years.shape == lengths.shape, "Give one mean for each age."
        )
        require(spreads.shape in {(1,), years.shape}, "Give one standard deviation, or one for each age.")
        require(
            np.isfinite(years).all() and ((years >= 0) & (years % 1 == 0)).all(), "Ages must be whole years."
        )
        require(len(set(years)) == len(years), "Give each age once.")
        require((np.isfinite(lengths) & (lengths > 0)).all(), "Every mean length must be above 0.")
        require(
            sds is None or (np.isfinite(spreads) & (spreads > 0)).all(),
            "Every standard deviation must be above 0.",
        )
        order = np.argsort(years)
        object.__setattr__(self, "ages", years[order].astype(np.int64))
        object.__setattr__(self, "means", lengths[order])
        object.__setattr__(self, "sds", np.broadcast_to(spreads, years.shape)[order])

    def class_shares(self, edges: ArrayLike) -> Floats:
        """Return the share of each age (column) between successive ``edges``, if its lengths are normal."""
        require(np.isfinite(self.sds).all(), "Shares of length classes need standard deviations.")
        below: Floats = ndtr((np.asarray(edges, dtype=float)[:, None] - self.means) / self.sds)
        return np.diff(below, axis=0)


def values_at(given: LengthAtAge | None, ages: Ints) -> tuple[Floats, Floats]:
    """Return the mean and the standard deviation at each of ``ages``, with NaN where none is given."""
    means, sds = np.full((2, len(ages)), np.nan)
    if given is not None:
        wanted, listed = np.isin(ages, given.ages), np.isin(given.ages, ages)
        means[wanted], sds[wanted] = given.means[listed], given.sds[listed]
    return means, sds
