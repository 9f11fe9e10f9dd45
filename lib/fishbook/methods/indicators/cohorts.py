"""Numbers at age under a history of fishing, and the indicators' means and spreads (section 3.3)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishbook.arrays import Floats, Ints
from fishbook.biology import Biology
from fishbook.errors import require
from fishbook.methods.indicators.curves import AgeCurve
from fishbook.population import simulate

Period = tuple[int, int]
"""The years of the first and the second sample."""

LARGEST_MORTALITY = 5.0
"""A yearly rate that leaves under 1% alive. Anything larger is taken to be a percentage."""
OLDEST_AGE = 500


class Moments(NamedTuple):
    """The mean and standard deviation of a measurement over all recruited fish."""

    mean: Floats
    sd: Floats


def moments(numbers: Floats, mean: Floats, sd: Floats) -> Moments:
    """Pool groups of fish along the last axis, adding the variances within and between them."""
    shares = numbers / numbers.sum(axis=-1, keepdims=True)
    pooled = (shares * mean).sum(axis=-1)
    between = (shares * np.square(mean - pooled[..., None])).sum(axis=-1)
    return Moments(pooled, np.sqrt((shares * np.square(sd)).sum(axis=-1) + between))


def relative_sensitivity(first: Moments, last: Moments) -> Floats:
    """Return S_rel, positive when the mean falls."""
    return np.asarray((first.mean - last.mean) / np.hypot(first.sd, last.sd))


@dataclass(frozen=True, eq=False, init=False)
class CohortModel:
    """A stock that gains the same number of recruits each year and is fished alike at every age.

    Parameters
    ----------
    years
        Every year of fishing. The stock is unfished before the first.
    fishing_mortality
        F in each, per year.
    natural_mortality
        M, per year.
    recruitment_age
        The age at which all fish join the fishery.
    max_age
        The oldest age counted. There is no plus group.
    weight_power
        Body weight is proportional to length to this power.

    Examples
    --------
    >>> half = np.log(2)
    >>> stock = CohortModel([2001], [half], natural_mortality=half, recruitment_age=1, max_age=3)
    >>> stock.numbers(2000), stock.numbers(2001)
    (array([0.5  , 0.25 , 0.125]), array([0.25  , 0.125 , 0.0625]))
    """

    years: Ints
    fishing_mortality: Floats
    natural_mortality: float
    recruitment_age: int
    max_age: int
    weight_power: float

    def __init__(
        self,
        years: ArrayLike,
        fishing_mortality: ArrayLike,
        *,
        natural_mortality: float,
        recruitment_age: int,
        max_age: int,
        weight_power: float = 3.0,
    ) -> None:
        when, rates = (np.array(given, dtype=float, ndmin=1) for given in (years, fishing_mortality))
        require(when.ndim == 1 and when.size and when.shape == rates.shape, "Give one F for each year.")
        order = np.argsort(when)
        require(
            np.isfinite(when).all() and (when[order] == np.floor(when.min()) + np.arange(len(when))).all(),
            "The years of fishing must be whole, with none repeated or skipped. Give 0 for a closed year.",
        )
        require(
            ((rates >= 0) & (rates <= LARGEST_MORTALITY)).all(),
            f"Every fishing mortality must be a yearly rate from 0 to {LARGEST_MORTALITY:g}.",
        )
        require(
            0 < natural_mortality <= LARGEST_MORTALITY,
            f"natural_mortality must be above 0 and at most {LARGEST_MORTALITY:g}, not {natural_mortality}.",
        )
        require(
            0 <= recruitment_age < max_age <= OLDEST_AGE and recruitment_age % 1 == max_age % 1 == 0,
            f"recruitment_age ({recruitment_age}) and max_age ({max_age}) must be whole numbers from 0 to "
            f"{OLDEST_AGE}, with max_age the greater.",
        )
        require(0 < weight_power <= 5, f"weight_power must be above 0 and at most 5, not {weight_power}.")
        vars(self).update(
            years=when[order].astype(np.int64),
            fishing_mortality=rates[order],
            natural_mortality=float(natural_mortality),
            recruitment_age=int(recruitment_age),
            max_age=int(max_age),
            weight_power=float(weight_power),
        )

    @property
    def ages(self) -> Ints:
        """The ages of the recruited fish."""
        return np.arange(self.recruitment_age, self.max_age + 1)

    @property
    def unfished_year(self) -> int:
        """The year before fishing began."""
        return int(self.years[0]) - 1

    def numbers(self, year: int) -> Floats:
        """Return the fish of each age at the end of ``year``, for each recruit."""
        require(
            self.unfished_year <= year <= self.years[-1] and year % 1 == 0,
            f"The model runs from {self.unfished_year}, before fishing, to {self.years[-1]}: not to {year}.",
        )
        # A fish of the youngest age has lived through this year's fishing, the next through two years'...
        recent_first = self.fishing_mortality[: int(year) - self.unfished_year][::-1]
        fishing = np.pad(recent_first, (0, len(self.ages)))[: len(self.ages)]
        return np.asarray(np.exp(-np.cumsum(fishing + self.natural_mortality)))

    def numbers_over(self, period: Period) -> tuple[Floats, Floats]:
        """Return :meth:`numbers` in the first and the last year of ``period``."""
        require(
            len(period) == 2 and period[0] < period[1],
            f"A period is two years, the earlier first, not {period}.",
        )
        return self.numbers(period[0]), self.numbers(period[1])

    def weights(self, length: AgeCurve) -> Floats:
        """Return numbers proportional to body weight at each age."""
        mean = length.at(self.ages)[0]
        require((mean > 0).all(), "Mean length must be above 0 at every recruited age.")
        return mean**self.weight_power

    def biomass_decline(self, length: AgeCurve, period: Period) -> float:
        """Return the share of the end-of-year recruited biomass that is lost over ``period``."""
        first, last = (numbers @ self.weights(length) for numbers in self.numbers_over(period))
        return float(1 - last / first)

    def indicators(self, curves: Mapping[str, AgeCurve]) -> dict[str, tuple[Floats, Floats]]:
        """Return each curve's mean and s.d. at the model's ages, and then age's own unless it is given."""
        at_age = {name: curve.at(self.ages) for name, curve in curves.items()}
        at_age.setdefault("age", (self.ages.astype(float), np.zeros(len(self.ages))))
        for name, (mean, sd) in at_age.items():
            require(
                np.ptp(mean) + sd.max() > 1e-9 * np.abs(mean).max(),
                f"Every recruited fish has the same {name}, so it can indicate nothing.",
            )
        return at_age


def fishing_mortality(biology: Biology, virgin_biomass: float, removals: ArrayLike) -> Floats:
    """Return the yearly F that takes ``removals`` from the population model, with constant recruitment.

    It follows section 3.3 of Francis & Smith (1995). Taught in ``indicators-1995/method``.

    Parameters
    ----------
    biology
        The stock's life history.
    virgin_biomass
        B0, in tonnes.
    removals
        The tonnes taken in each year from the start of fishing.

    Examples
    --------
    >>> from fishbook.biology import LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.2, recruitment_age=3, recruitment_width=1, l_infinity=80, k=0.2, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.6, steepness=0.75, max_age=20,
    ... )
    >>> fishing_mortality(biology, 1000, [0, 500]).round(3)
    array([0.   , 0.693])
    """
    require(np.ndim(virgin_biomass) == 0 and np.ndim(removals) == 1, "Give one B0 and one series of catches.")
    stock = simulate(biology, virgin_biomass, removals)
    short = stock.shortfall[0, 1:] > 0
    require(
        not short.any(),
        f"A stock with a B0 of {virgin_biomass:,.0f} t cannot supply the catch in year {short.argmax() + 1} "
        f"of the fishery, at an exploitation rate of at most {biology.max_exploitation:g}. Raise B0, and "
        "check that it and the catches are both in tonnes.",
    )
    return np.asarray(-np.log1p(-stock.exploitation_rate[0, 1:]))
