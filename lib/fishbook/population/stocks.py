"""What yields and decisions need of a fitted stock, whichever method fitted it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fishbook.arrays import Floats, Ints
from fishbook.biology import lognormal_multipliers
from fishbook.population.dynamics import Trajectory
from fishbook.population.futures import History, Population
from fishbook.results import Estimate


class AssessedStock(Protocol):
    """A sample of runs that fit a stock's data: a ``StockReduction`` or a :class:`SampledStock`."""

    @property
    def years(self) -> Ints:
        """The years of the catch history."""

    @property
    def sampled_virgin_biomass(self) -> Floats:
        """Each run's B0."""

    @property
    def virgin_biomass(self) -> Estimate:
        """B0 in tonnes."""

    @property
    def current_biomass(self) -> Estimate:
        """Mid-year biomass in the last year, in tonnes."""

    @property
    def has_estimate(self) -> bool:
        """Whether there is a sample."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the fit."""

    def centre(self, sample: Floats) -> float:
        """Return the average that the method quotes, of a value for each run."""

    def continued(self, removals: Floats, rates: Floats, deviates: Floats) -> Trajectory | History:
        """Return the history and then a future. Column 0 is the year before the first catch.

        ``deviates`` are standard normal, by future year and run.
        """


@dataclass(frozen=True, eq=False, kw_only=True)
class SampledStock:
    """Draws from a posterior, each with the state that its future starts from. Estimates are medians.

    Attributes
    ----------
    population
        Each draw's life history and fishery.
    years, history
        The years of the catch history, and each draw's course through them.
    sampled_virgin_biomass
        Each draw's B0.
    numbers
        By draw, sex and age, at the start of the year after the last. Age 1 is drawn afresh.
    spawners
        Each draw's mid-year biomass of mature females in the last year.
    warnings
        Reasons to doubt the fit.
    """

    population: Population
    years: Ints
    history: History
    sampled_virgin_biomass: Floats
    numbers: Floats
    spawners: Floats
    warnings: tuple[str, ...] = ()

    @property
    def has_estimate(self) -> bool:
        """Whether there are any draws."""
        return len(self.sampled_virgin_biomass) > 0

    @property
    def virgin_biomass(self) -> Estimate:
        """B0 in tonnes."""
        return Estimate(self.centre(self.sampled_virgin_biomass))

    @property
    def current_biomass(self) -> Estimate:
        """Mid-year biomass in the last year, in tonnes."""
        return Estimate(self.centre(self.history.mid_year_biomass[:, -1]))

    def centre(self, sample: Floats) -> float:
        """Return the median."""
        return float(np.median(sample))

    def continued(self, removals: Floats, rates: Floats, deviates: Floats) -> History:
        """Return the history and then a future, after a blank column for the year before the first catch."""
        virgin = self.sampled_virgin_biomass
        strengths = lognormal_multipliers(deviates, self.population.sigma_r).T
        population = self.population.draws(np.arange(len(virgin)))
        future = population.run(virgin, removals, rates, strengths, (self.numbers, self.spawners))
        blank = np.full((len(virgin), 1), np.nan)
        return History(*(np.hstack([blank, *parts]) for parts in zip(self.history, future, strict=True)))
