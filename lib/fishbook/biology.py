"""Growth, weight, recruitment and the other life-history parameters of a stock."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from fishbook.arguments import Setting, check_fields
from fishbook.arrays import Floats
from fishbook.errors import require

BySex = float | tuple[float, float]
"""One number for both sexes, or ``(male, female)``."""

BY_SEX = ("natural_mortality", "recruitment_age", "recruitment_width", "l_infinity", "k", "t0")


def von_bertalanffy(age: ArrayLike, l_infinity: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Floats:
    """Return mean length at age, in the unit of ``l_infinity``.

    Examples
    --------
    >>> von_bertalanffy([10, 33], 36.4, 0.07, -0.4).round(1)
    array([18.8, 32.9])
    """
    elapsed = np.subtract(age, t0, dtype=float)
    return np.asarray(np.multiply(l_infinity, -np.expm1(-np.multiply(k, elapsed))))


def logistic_ogive(age: ArrayLike, midpoint: float, width: float) -> Floats:
    """Return a share that is 50% at ``midpoint`` and 95% at ``midpoint + width``.

    A width of zero is a knife edge, with every fish included from ``midpoint`` on.

    Examples
    --------
    >>> logistic_ogive([24, 33, 42], 33, 9).round(2)
    array([0.05, 0.5 , 0.95])
    """
    beyond = np.asarray(age, dtype=float) - midpoint
    return np.asarray(expit(np.log(19) * beyond / width) if width > 0 else beyond >= 0, dtype=float)


def lognormal_multipliers(deviates: ArrayLike, sigma: float) -> Floats:
    """Turn standard normal ``deviates`` into year-class strengths with mean 1 and log s.d. ``sigma``."""
    return np.asarray(np.exp(sigma * np.asarray(deviates, dtype=float) - 0.5 * sigma**2))


@dataclass(frozen=True)
class LengthWeight:
    """Weight in grams as ``a`` times length in cm to the power ``b``.

    Examples
    --------
    >>> round(float(LengthWeight(a=0.0921, b=2.71).grams(35)))
    1408
    """

    a: Annotated[float, Setting("The length-weight a, for grams and cm. Most fish are near 0.01.", gt=0)]
    b: Annotated[float, Setting("The length-weight b, the power. Most fish are near 3.", gt=0, cap=5)]

    def __post_init__(self) -> None:
        check_fields(self)

    def grams(self, length: ArrayLike) -> Floats:
        """Return the weight in grams of fish of the given lengths in cm."""
        return np.asarray(self.a * np.asarray(length, dtype=float) ** self.b)


@dataclass(frozen=True, kw_only=True)
class Biology:
    """What the population model needs to know about a species. Fish mature as they recruit.

    Attributes
    ----------
    natural_mortality
        M, per year. This and the next five take one number, or ``(male, female)``.
    recruitment_age
        A_r, the age at which half of an unfished year class has joined the fishery.
    recruitment_width
        S_r, the further years until 95% have joined; 0 is a knife edge.
    l_infinity, k, t0
        Von Bertalanffy growth, in cm and years.
    length_weight
        Weight at length.
    sigma_r
        The standard deviation of log recruitment; 0 makes recruitment constant.
    steepness
        h, the share of unfished recruitment that 20% of the unfished spawning biomass produces.
    max_age
        The age of the plus group.
    max_exploitation
        The largest share of the recruited biomass that can be caught in a year.
    """

    natural_mortality: Annotated[BySex, Setting("M, per year.", gt=0, cap=5)]
    recruitment_age: Annotated[
        BySex, Setting("The age at which half of the fish have matured and joined the fishery.", gt=0)
    ]
    recruitment_width: Annotated[
        BySex, Setting("The further years until 95% have joined; 0 is a knife edge.", ge=0)
    ]
    l_infinity: Annotated[BySex, Setting("The mean length of old fish, in cm.", gt=0)]
    k: Annotated[BySex, Setting("The von Bertalanffy growth rate, per year.", gt=0, cap=5)]
    t0: Annotated[BySex, Setting("The age at which the growth curve gives length 0.")]
    length_weight: LengthWeight
    sigma_r: Annotated[float, Setting("The standard deviation of log recruitment.", ge=0, cap=3)]
    steepness: Annotated[float, Setting("The steepness of the Beverton-Holt curve.", gt=0.2, le=1)]
    max_age: Annotated[int, Setting("The age of the plus group.", ge=2, cap=300)] = 70
    max_exploitation: Annotated[float, Setting("The largest share catchable in a year.", gt=0, lt=1)] = 0.67

    def __post_init__(self) -> None:
        for name in BY_SEX:
            given = np.asarray(getattr(self, name), dtype=float)
            require(
                given.shape in {(), (2,)} and np.isfinite(given).all(),
                f"{name} must be one number or [male, female], not {getattr(self, name)}.",
            )
            object.__setattr__(self, name, tuple(given.tolist()) if given.ndim else float(given))
        check_fields(self)
        oldest = max(2, int(max(by_sex(self.recruitment_age) + by_sex(self.recruitment_width)) + 0.999) + 1)
        require(
            self.max_age >= oldest and self.max_age == int(self.max_age),
            f"max_age is {self.max_age}, but every fish must have recruited before it joins the plus group: "
            f"use a whole number from {oldest} up.",
        )
        object.__setattr__(self, "max_age", int(self.max_age))


def by_sex(value: BySex) -> Floats:
    """Return ``value`` as an array of two: male, then female."""
    return np.broadcast_to(np.asarray(value, dtype=float), (2,))
