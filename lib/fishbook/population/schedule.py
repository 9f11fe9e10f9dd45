"""What a fish is like at each age (A1 to A10)."""

from functools import lru_cache
from typing import TypeVar

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.biology import Biology, by_sex, logistic_ogive, von_bertalanffy
from fishbook.errors import require
from fishbook.results import Result

_Steepness = TypeVar("_Steepness", float, Floats)

FEMALE = 1  # the row; males are row 0
_TONNES_PER_GRAM = 1e-6


class AgeSchedule(Result):
    """Length, weight, recruitment and survival at age. Rows are male, then female; columns are ``ages``.

    Attributes
    ----------
    ages
        From 1 to the plus group.
    length, weight
        Means in cm (A5) and in tonnes (A6).
    recruited
        The share of an unfished year class that has joined the fishery (A3).
    survival
        The share of each sex that natural mortality spares in a year.
    survivors
        Unfished start-of-year numbers for each recruit at age 1, the plus group summed (A12).
    joining
        The fish that join the fishery at each age, for each recruit (A17, A18).
    biomass_per_recruit
        Unfished mid-year biomass of each sex for each recruit: half of A7's theta.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> age_schedule(chatham_rise.biology()).length[:, -1].round(1)
    array([36.1, 37.5])
    """

    ages: Ints
    length: Floats
    weight: Floats
    recruited: Floats
    survival: Floats
    survivors: Floats
    joining: Floats
    biomass_per_recruit: Floats

    def summary(self) -> pd.DataFrame:
        """Return length, weight and the recruited share by age."""
        quantities = {"length (cm)": self.length, "weight (g)": self.weight / _TONNES_PER_GRAM}
        quantities["recruited"] = self.recruited
        columns = {
            f"{sex} {name}": values[row]
            for row, sex in enumerate(("male", "female"))
            for name, values in quantities.items()
        }
        return pd.DataFrame({"age": self.ages, **columns})


def _recruited_share(ages: Ints, midpoint: float, width: float) -> Floats:
    youngest, oldest = np.floor(midpoint - width), np.floor(midpoint + width + 0.999)  # A1, A2
    return np.select([ages < youngest, ages > oldest], [0.0, 1.0], logistic_ogive(ages, midpoint, width))


@lru_cache(maxsize=64)
def age_schedule(biology: Biology) -> AgeSchedule:
    """Tabulate ``biology`` by sex and age.

    The equations are A1 to A12 in Francis et al. (1995). Taught in ``roughy-1995/method``.

    Examples
    --------
    >>> from fishbook.biology import LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.2, recruitment_age=3, recruitment_width=1, l_infinity=80, k=0.2, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.6, steepness=0.75, max_age=6,
    ... )
    >>> age_schedule(biology).recruited[0].round(2)
    array([0.  , 0.05, 0.5 , 0.95, 1.  , 1.  ])
    """
    ages = np.arange(1, biology.max_age + 1)
    growth = (by_sex(value)[:, None] for value in (biology.l_infinity, biology.k, biology.t0))
    length = np.maximum(von_bertalanffy(ages, *growth), 0)  # a positive t0 gives the youngest no length
    weight = biology.length_weight.grams(length) * _TONNES_PER_GRAM
    ogives = zip(by_sex(biology.recruitment_age), by_sex(biology.recruitment_width), strict=True)
    recruited = np.array([_recruited_share(ages, *ogive) for ogive in ogives])
    require((length[:, -1] > 0).all(), "t0 is not below max_age, so the fish never grow.")

    survival = np.exp(-by_sex(biology.natural_mortality))
    survivors = 0.5 * survival[:, None] ** (ages - 1)
    # Fishing never touches the unrecruited pool, so its yearly loss to the fishery is a fixed schedule.
    joining = survivors * np.diff(recruited, prepend=0)
    survivors[:, -1] /= 1 - survival
    arrays = {
        "length": length,
        "weight": weight,
        "recruited": recruited,
        "survival": survival,
        "survivors": survivors,
        "joining": joining,
        "biomass_per_recruit": (survivors * recruited * weight).sum(axis=1) * survival,
    }
    for array in (ages, *arrays.values()):
        array.flags.writeable = False  # callers share the cached schedule
    return AgeSchedule(ages=ages, **arrays, warnings=())


def beverton_holt_shape(steepness: _Steepness) -> _Steepness:
    """Return the ``c`` for which relative recruitment is ``s / (1 - c + c s)`` at relative spawners ``s``.

    It is A10's beta times unfished recruitment.
    """
    return (steepness - 0.2) / (0.8 * steepness)
