"""A simulated fleet that works its way along a chain of hills, fishing each down in turn."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_effort.axis import distance_along
from fishbook.resampling import Seed, generator

# An imaginary ground, with a bend and a crossing of the 180th meridian.
_AXIS = {"longitude": [176.0, 181.0, 182.5], "latitude": [-20.0, -20.0, -18.5]}
_HILL_BIOMASS = 10_000.0  # t, on each hill when it is found
_CATCHABILITY = 0.0012  # the share of a hill's fish that a small vessel takes in one tow
_POWER = {"small": 1.0, "large": 2.0}
_BYCATCH = 1.5  # t a tow, of a species that is not depleted
_SEASON = np.array([3, 3, 3, 2, 2, 1, 1, 1, 2, 4, 5, 4])  # relative effort, January to December
_SCATTER = 0.03  # degrees between a tow and the top of its hill


class SimulatedFishery(NamedTuple):
    """A fleet's logbooks and the truth behind them.

    Attributes
    ----------
    tows
        ``year, month, vessel_class, hill, longitude, latitude, minutes, catch, bycatch``; weights in tonnes.
    axis
        The corners of the line that the hills lie on.
    hills
        Each hill's ``longitude``, ``latitude`` and ``distance`` along the axis, in km.
    biomass
        The tonnes on each hill (columns) at the start of each year (rows), and after the last.

    Examples
    --------
    >>> simulate_fishery(years=1, hills=2, tows=5, seed=1).biomass.loc[1].tolist()
    [10000.0, 10000.0]
    """

    tows: pd.DataFrame
    axis: pd.DataFrame
    hills: pd.DataFrame
    biomass: pd.DataFrame


def simulate_fishery(*, years: int = 12, hills: int = 6, tows: int = 500, seed: Seed) -> SimulatedFishery:
    """Fish down a stock that neither grows nor moves, on hills that are found one after another.

    Taught in ``roughy-1995/reproduction-catch-rates``.

    The fleet shares its effort among the known hills in proportion to their fish, and its tows get shorter
    as it learns the ground.

    Parameters
    ----------
    years
        The length of the fishery. Years are numbered from 1.
    hills
        The number of hills, found at even intervals from the start of the axis to its end.
    tows
        The number of tows a year.
    seed
        For the fleet's choices and the luck of each tow.

    Examples
    --------
    >>> fishery = simulate_fishery(years=2, hills=2, tows=50, seed=1)
    >>> round(fishery.tows["catch"].sum() + fishery.biomass.loc[3].sum())
    20000
    """
    require(min(years, hills, tows) >= 1, "years, hills and tows must each be at least 1.")
    rng, axis = generator(seed), pd.DataFrame(_AXIS)
    places = _hills(axis, hills)
    biomass, logbooks = [np.full(hills, _HILL_BIOMASS)], []
    for year in range(1, years + 1):
        known = biomass[-1] * (np.arange(hills) * years < year * hills)
        require(known.any(), f"The fleet has no fish left to catch in year {year}. Give it fewer tows.")
        hill = rng.choice(hills, tows, p=known / known.sum())
        logbook = _logbook(rng, places.iloc[hill], typical_minutes=15 + 60 * np.exp(-year / 4))
        catch, left = _fish(rng, biomass[-1], hill, logbook["vessel_class"].map(_POWER).to_numpy())
        logbook.insert(0, "year", year)
        logbooks.append(logbook.assign(catch=catch, bycatch=rng.exponential(_BYCATCH, tows)))
        biomass.append(left)
    truth = pd.DataFrame(biomass, index=pd.RangeIndex(1, years + 2, name="year"), columns=places.index)
    return SimulatedFishery(pd.concat(logbooks, ignore_index=True), axis, places, truth)


def _hills(axis: pd.DataFrame, hills: int) -> pd.DataFrame:
    corners = distance_along(axis, axis)["distance"].to_numpy()
    distance = corners[-1] * (np.arange(hills) + 0.5) / hills
    positions = {name: np.interp(distance, corners, axis[name]) for name in axis}
    return pd.DataFrame(positions | {"distance": distance}, index=pd.RangeIndex(1, hills + 1, name="hill"))


def _logbook(rng: np.random.Generator, hills: pd.DataFrame, typical_minutes: float) -> pd.DataFrame:
    tows = len(hills)
    return pd.DataFrame(
        {
            "month": 1 + rng.choice(12, tows, p=_SEASON / _SEASON.sum()),
            "vessel_class": rng.choice(list(_POWER), tows, p=[0.4, 0.6]),
            "hill": hills.index.to_numpy(),
            "longitude": rng.normal(hills["longitude"], _SCATTER),
            "latitude": rng.normal(hills["latitude"], _SCATTER),
            "minutes": typical_minutes * rng.lognormal(0, 0.5, tows),
        }
    )


def _fish(rng: np.random.Generator, biomass: Floats, hill: Ints, power: Floats) -> tuple[Floats, Floats]:
    """Return each tow's catch, and the biomass left. Luck shares out a hill's catch among its tows."""
    left = biomass * np.exp(-_CATCHABILITY * np.bincount(hill, power, len(biomass)))
    luck = power * rng.exponential(size=len(hill))
    return (biomass - left)[hill] * luck / np.bincount(hill, luck)[hill], left
