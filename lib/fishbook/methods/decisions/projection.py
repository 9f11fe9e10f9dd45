"""Carrying a fitted stock into the future, and the chances that it shows."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Bools, Floats, Ints
from fishbook.errors import require
from fishbook.methods.stock_reduction.result import by_year
from fishbook.population import AssessedStock, History, Trajectory
from fishbook.resampling import Seed, generator
from fishbook.results import Result


class Projection(Result):
    """The sampled runs through the history and on into the future. Levels are shares of each run's own B0.

    Attributes
    ----------
    years
        The years of the history and then of the future.
    last_observed_year
        The last year of the catch history.
    virgin_biomass
        Each run's B0.
    trajectories
        The runs. Column 0 is the year before the first catch.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> stock = chatham_rise.assessment(3, chatham_rise.biology(), seed=1)
    >>> closure = project(stock, catches=[0] * 8, seed=1)
    >>> closure.first_year_above(0.2, probability=0.9)
    2001
    """

    years: Ints
    last_observed_year: int
    virgin_biomass: Floats
    trajectories: Trajectory | History

    def _column(self, year: int | None) -> int:
        year = int(self.years[-1]) if year is None else year
        require(year in self.years, f"{year} is outside the projection, {self.years[0]} to {self.years[-1]}.")
        return int(year - self.years[0] + 1)

    def _mid_year(self, year: int | None) -> Floats:
        return self.trajectories.mid_year_biomass[:, self._column(year)]

    def _above(self, level: float | None, year: int | None) -> Bools:
        if level is None:
            return np.zeros(len(self.virgin_biomass), dtype=bool)
        require(0 <= level <= 1, f"A level is a share of B0 from 0 to 1, not {level}.")
        return self._mid_year(year) > level * self.virgin_biomass

    def probability_above(self, level: float, *, year: int | None = None) -> float:
        """Return the chance that mid-year biomass exceeds ``level`` in ``year``, by default the last."""
        return float(self._above(level, year).mean())

    def probability_improved(self, *, since: int | None = None, or_above: float | None = 0.3) -> float:
        """Return the chance that the final mid-year biomass exceeds that of ``since``, or ``or_above``.

        ``since`` is by default the last year of the catch history.
        """
        earlier = self._mid_year(self.last_observed_year if since is None else since)
        return float(((self._mid_year(None) > earlier) | self._above(or_above, None)).mean())

    def probability_rebuilt(self, *, or_above: float | None = 0.2) -> float:
        """Return the chance that the first future year ends with more biomass than the year before it.

        A run also counts if that year's mid-year biomass exceeds ``or_above``, unless that is None.
        """
        end, column = self.trajectories.end_biomass, self._column(self.last_observed_year + 1)
        return float(
            (
                (end[:, column] > end[:, column - 1]) | self._above(or_above, self.last_observed_year + 1)
            ).mean()
        )

    def probability_short(self) -> float:
        """Return the chance that in some future year the catch cannot be taken."""
        return float(
            self.trajectories.shortfall[:, self._column(self.last_observed_year) + 1 :].any(axis=1).mean()
        )

    def first_year_above(self, level: float, probability: float) -> int | None:
        """Return the first future year with over ``probability`` of exceeding ``level``, if there is one."""
        require(0 <= probability < 1, f"A probability is a fraction below 1, not {probability}.")
        future = range(self.last_observed_year + 1, int(self.years[-1]) + 1)
        return next((year for year in future if self.probability_above(level, year=year) > probability), None)

    def relative_biomass(self) -> Floats:
        """Return mid-year biomass over B0, a row a run and a column for each of ``years``."""
        return self.trajectories.mid_year_biomass[:, 1:] / self.virgin_biomass[:, None]

    def fan(self) -> pd.DataFrame:
        """Return mid-year biomass over B0 in every year: its mean, 95% interval and quartiles."""
        relative = self.relative_biomass()
        lower, upper = np.quantile(relative, [0.25, 0.75], axis=0)
        return by_year(self.years, relative).assign(lower_quartile=lower, upper_quartile=upper)

    def summary(self) -> pd.DataFrame:
        """Return the future years of :meth:`fan`."""
        return self.fan()[self.years > self.last_observed_year]


def overrun_multiplier(overrun: float) -> float:
    """Return true catch over reported catch, for an overrun in percent."""
    require(0 <= overrun < np.inf, f"The overrun is a percentage from 0 up, not {overrun}.")
    return 1 + overrun / 100


def project(
    stock: AssessedStock,
    *,
    seed: Seed,
    catches: ArrayLike | None = None,
    exploitation_rates: ArrayLike | None = None,
    overrun: float = 0,
) -> Projection:
    """Run a fit's sample on under a schedule of catches or of exploitation rates.

    It follows section 4.6 of Francis et al. (1995). Taught in ``roughy-1995/method-advice``.

    Parameters
    ----------
    stock
        The fit.
    seed
        For future recruitment. One whole number gives every schedule the same futures.
    catches
        The reported catch in each future year, in tonnes.
    exploitation_rates
        Instead, the share of the biomass to catch and report in each future year.
    overrun
        The percentage by which true catches exceed reported ones.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> stock = chatham_rise.assessment(3, chatham_rise.biology(), seed=1)
    >>> project(stock, catches=[0] * 8, seed=1).probability_improved() > 0.99
    True
    """
    require(stock.has_estimate, f"There is nothing to project. {' '.join(stock.warnings)}")
    require((catches is None) != (exploitation_rates is None), "Give either catches or exploitation_rates.")
    schedule = np.asarray(exploitation_rates if catches is None else catches, dtype=float)
    require(schedule.ndim == 1 and schedule.size, "Give one catch or rate for each future year, as a list.")
    require((np.isfinite(schedule) & (schedule >= 0)).all(), "Future catches and rates must be 0 or more.")
    require(catches is not None or schedule.max() <= 1, "An exploitation rate is a share; write 5% as 0.05.")

    future, none = schedule * overrun_multiplier(overrun), np.zeros(len(schedule))
    removals, rates = (none, future) if catches is None else (future, none)
    # Drawn year by year, so that a longer projection starts with the same futures as a shorter one.
    deviates = generator(seed).standard_normal((len(schedule), len(stock.sampled_virgin_biomass)))
    return Projection(
        years=stock.years[0] + np.arange(len(stock.years) + len(schedule)),
        last_observed_year=int(stock.years[-1]),
        virgin_biomass=stock.sampled_virgin_biomass,
        trajectories=stock.continued(removals, rates, deviates),
        warnings=stock.warnings,
    )
