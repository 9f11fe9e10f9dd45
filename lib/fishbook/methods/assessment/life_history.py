"""What a fish is like at each age, and how the stock renews itself."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike

from fishbook.arguments import Setting, check_fields
from fishbook.arrays import Floats
from fishbook.biology import Biology, BySex, by_sex, logistic_ogive
from fishbook.errors import require
from fishbook.population import age_schedule

MOST_AGES = 200


def ogive_by_sex(max_age: int, midpoint: BySex, width: BySex) -> Floats:
    """Return a logistic share at each age from 1: a row of males and a row of females."""
    pairs = zip(by_sex(midpoint), by_sex(width), strict=True)
    return np.array([logistic_ogive(np.arange(1, max_age + 1), *pair) for pair in pairs])


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeHistory:
    """The biology of a stock, age by age. Unlike :class:`~fishbook.Biology`, it says nothing of fishing gear.

    Each array runs from age 1 to the plus group, with one row for both sexes or a row of males and one of
    females. Both forms are kept as two rows.

    Attributes
    ----------
    weight_kg, maturity
        The mean weight of a fish, and the share that are mature.
    length
        Mean length in cm, which only an index of mean length needs.
    reading_sd
        The standard deviation, in years, of the age that is read from a fish of each true age.

    Examples
    --------
    >>> life = LifeHistory(
    ...     weight_kg=[0.1, 0.4, 0.8, 1.1], maturity=[0, 0.2, 0.8, 1], natural_mortality=0.4, sigma_r=0.6,
    ...     steepness=0.8,
    ... )
    >>> life.max_age, life.maturity_age
    (4, 2.5)
    """

    weight_kg: ArrayLike
    maturity: ArrayLike
    natural_mortality: Annotated[BySex, Setting("M, per year.", gt=0, le=5)]
    sigma_r: Annotated[float, Setting("The standard deviation of log recruitment.", ge=0, le=3)]
    steepness: Annotated[float, Setting("The steepness of the Beverton-Holt curve.", gt=0.2, le=1)]
    max_exploitation: Annotated[float, Setting("The largest share catchable in a year.", gt=0, lt=1)] = 0.67
    initial_depletion: Annotated[
        float,
        Setting("The share of B0 at which the stock was in balance before the first catch.", gt=0, le=1),
    ] = 1
    length: ArrayLike | None = None
    reading_sd: ArrayLike = 0.0

    def __post_init__(self) -> None:
        check_fields(self)
        ages = np.atleast_1d(self.weight_kg).shape[-1]
        require(2 <= ages <= MOST_AGES, f"A life history has from 2 to {MOST_AGES} ages, not {ages}.")
        require(np.shape(self.natural_mortality) in {(), (2,)}, "M is one number or (male, female).")
        for name in ("weight_kg", "maturity", "reading_sd", *(() if self.length is None else ("length",))):
            values = np.asarray(getattr(self, name), dtype=float)
            require(
                values.shape in {(), (ages,), (2, ages)}, f"{name} needs a value for each of {ages} ages."
            )
            require((np.isfinite(values) & (values >= 0)).all(), f"{name} must be finite and not negative.")
            object.__setattr__(self, name, np.broadcast_to(values, (2, ages)))
        require(np.max(self.maturity) <= 1, "maturity is a share from 0 to 1.")
        require(np.multiply(self.maturity, self.weight_kg)[1].any(), "No female is mature at any age.")

    @classmethod
    def from_biology(cls, biology: Biology) -> Self:
        """Tabulate the 1995 model's parameters. Fish mature along its recruitment ogive, not cut off."""
        schedule = age_schedule(biology)
        return cls(
            weight_kg=1000 * schedule.weight,
            maturity=ogive_by_sex(biology.max_age, biology.recruitment_age, biology.recruitment_width),
            length=schedule.length,
            natural_mortality=biology.natural_mortality,
            sigma_r=biology.sigma_r,
            steepness=biology.steepness,
            max_exploitation=biology.max_exploitation,
        )

    @property
    def max_age(self) -> int:
        """The age of the plus group."""
        return int(np.shape(self.weight_kg)[-1])

    @property
    def maturity_age(self) -> float:
        """The age at which the share that are mature first reaches half of its largest value."""
        shares = np.maximum.accumulate(np.asarray(self.maturity).mean(axis=0))
        passed = int(np.argmax(shares >= shares[-1] / 2))
        if passed == 0:
            return 1.0
        return float(np.interp(shares[-1] / 2, shares[passed - 1 : passed + 1], [passed, passed + 1]))
