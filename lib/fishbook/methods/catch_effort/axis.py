"""Position along a long, thin fishing ground, as one number."""

from itertools import pairwise

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.frames import labels, numbers

KM_PER_DEGREE = 111.195  # along a great circle of the mean Earth


def distance_along(tows: pd.DataFrame, axis: pd.DataFrame) -> pd.DataFrame:
    """Move each tow to the nearest point of a bent line, and measure how far along the line that is.

    It follows the analysis of where the catch was taken in Francis et al. (1995). Taught in
    ``roughy-1995/reproduction-catch-rates``.

    The sea is taken as flat around each leg, which suits legs of up to a few hundred kilometres.

    Parameters
    ----------
    tows
        ``longitude`` and ``latitude`` in decimal degrees. West is negative, or runs on from 180 to 360;
        the ground may cross either meridian.
    axis
        The same two columns for the line's corners, in order.

    Returns
    -------
    pandas.DataFrame
        With the index of ``tows``: the ``distance`` from the line's start and the ``offset`` from the line,
        both in km. A tow beyond an end is placed at that end. A large offset marks a doubtful position.

    Examples
    --------
    >>> equator = pd.DataFrame({"longitude": [179, -179], "latitude": [0, 0]})
    >>> distance_along(pd.DataFrame({"longitude": [180], "latitude": [0.1]}), equator).round(1)
       distance  offset
    0     111.2    11.1
    """
    points, corners = _positions(tows), _positions(axis)
    require(len(corners) >= 2, "The axis needs at least two corners.")
    distance, offset, travelled = np.zeros(len(points)), np.full(len(points), np.inf), 0.0
    for start, end in pairwise(corners):
        scale = KM_PER_DEGREE * np.array([np.cos(np.radians((start[1] + end[1]) / 2)), 1])
        leg, to_points = _shortest(end - start) * scale, _shortest(points - start) * scale
        length = float(np.hypot(*leg))
        require(length > 1e-6, f"The axis has the corner {start[0]:g}, {start[1]:g} twice in a row.")
        along = np.clip(to_points @ leg / length, 0, length)
        away = np.hypot(*(to_points - np.outer(along, leg / length)).T)
        distance, offset = np.where(away < offset, travelled + along, distance), np.minimum(away, offset)
        travelled += length
    return pd.DataFrame({"distance": distance, "offset": offset}, index=tows.index)


def _positions(frame: pd.DataFrame) -> Floats:
    longitude = numbers(frame, "longitude", low=-180, high=360)
    return np.column_stack([longitude, numbers(frame, "latitude", low=-90, high=90)])


def _shortest(degrees: Floats) -> Floats:
    """Take each difference the short way round the globe."""
    return (degrees + 180) % 360 - 180


def peak_catches(tows: pd.DataFrame, *, step: float) -> pd.Series:
    """Return the largest catch that any one year took from each step of the axis.

    Taught in ``roughy-1995/reproduction-catch-rates``.

    A ground that was emptied in one season stands out in this, where a mean over years would hide it.

    Parameters
    ----------
    tows
        ``year``, ``catch``, and ``distance`` from :func:`distance_along`.
    step
        The length of a step, in the units of ``distance``. Steps start at its multiples.

    Returns
    -------
    pandas.Series
        Indexed by the middle of each step, from the first that was fished to the last.

    Examples
    --------
    >>> tows = pd.DataFrame({"year": [1, 1, 2, 2], "distance": [1, 4, 3, 25], "catch": [5, 5, 7, 2]})
    >>> peak_catches(tows, step=10).to_dict()
    {5.0: 10.0, 15.0: 0.0, 25.0: 2.0}
    """
    require(0 < step < np.inf, f"step must be a number above 0, not {step}.")
    # Rounding first keeps 0.3 / 0.1, which is a hair under 3, in the step that starts at 0.3.
    steps = np.floor(np.round(numbers(tows, "distance") / step, 9))
    require(np.ptp(steps) < 1e6, f"A step of {step:g} cuts the axis into more than a million pieces.")
    annual = pd.Series(numbers(tows, "catch", low=0)).groupby([steps, labels(tows, "year")]).sum()
    every = np.arange(steps.min(), steps.max() + 1)
    peaks = annual.groupby(level=0).max().reindex(every, fill_value=0.0)
    return peaks.set_axis(pd.Index((every + 0.5) * step, name="distance")).rename("peak_catch")
