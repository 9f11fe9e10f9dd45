"""The ages that an estimate uses, and what each fish among them says about survival."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from fishbook.arrays import Bools, Floats
from fishbook.errors import require

_RATES = np.geomspace(20, 1e-3, 8000)  # close enough that interpolation errs by under one part in a million


@dataclass(frozen=True)
class AgeSpan:
    """The ages from ``first`` up. Those from ``plus_group`` are pooled, or those past ``last`` left out."""

    first: int
    plus_group: int | None = None
    last: int | None = None

    @property
    def is_open(self) -> bool:
        """Whether every old fish counts with its own age."""
        return self.plus_group is None and self.last is None

    def holds(self, ages: Floats) -> Bools:
        """Say which of ``ages`` are used. NaN is not."""
        return (ages >= self.first) & (ages <= (np.inf if self.last is None else self.last))

    def terms(self, ages: Floats) -> Floats:
        """Return two rows: the years that each fish lived past ``first``, and 1 if its count of years ends.

        A fish in the plus group is known to have survived to that age, and nothing is known of how much
        longer. So it adds its years and no ending.
        """
        top = np.inf if self.plus_group is None else self.plus_group
        return np.where(self.holds(ages), [np.minimum(ages, top) - self.first, ages < top], 0.0)

    def mortality(self, years: ArrayLike, endings: ArrayLike) -> Floats:
        """Return the likeliest mortality, given sums of the two :meth:`terms`; NaN where there is none."""
        years, endings = (np.where(np.greater(sums, 0), sums, np.nan) for sums in (years, endings))
        if self.last is None:
            return np.asarray(np.log1p(endings / years))
        ages = self.last - self.first + 1
        means = 1 / np.expm1(_RATES) - ages * np.exp(-ages * _RATES) / -np.expm1(-ages * _RATES)
        return np.asarray(np.interp(years / endings, means, _RATES, left=np.nan, right=np.nan))

    def estimate(self, ages: Floats, weights: Floats) -> float:
        """Return the mortality of fish with these ``ages`` and ``weights``."""
        return float(self.mortality(*self.terms(ages) @ weights))

    def cv_of_one_fish(self, mortality: float) -> float:
        """Return root n times the estimator's c.v., for a large simple random sample of n fish."""
        information = 1 / (2 * np.sinh(mortality / 2)) ** 2
        if self.plus_group is not None:
            information *= -np.expm1(-mortality * (self.plus_group - self.first))
        elif self.last is not None:
            ages = self.last - self.first + 1
            information -= ages**2 * np.exp(-ages * mortality) / np.expm1(-ages * mortality) ** 2
        return float(information**-0.5 / mortality)


def checked_age(age: object, name: str) -> int:
    """Return a setting that must be a whole number of years."""
    require(
        isinstance(age, Real) and float(age) >= 0 and float(age).is_integer(),
        f"{name} must be a whole number of years from 0 up, not {age!r}.",
    )
    return int(np.asarray(age))


def age_span(
    full_recruitment_age: int, plus_group: int | None = None, last_age: int | None = None
) -> AgeSpan:
    """Return the span that these settings give, if they leave at least two ages."""
    first = checked_age(full_recruitment_age, "full_recruitment_age")
    require(plus_group is None or last_age is None, "Give plus_group or last_age, not both.")
    for name, age in (("plus_group", plus_group), ("last_age", last_age)):
        require(
            age is None or checked_age(age, name) > first,
            f"{name}, {age}, must be above full_recruitment_age, {first}.",
        )
    return AgeSpan(first, *(None if age is None else int(age) for age in (plus_group, last_age)))
