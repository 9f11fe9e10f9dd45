"""What an assessment found."""

from functools import cached_property

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.assessment import fits
from fishbook.methods.assessment.draws import Draws, by_sex_and_age, population
from fishbook.methods.assessment.fits import limits
from fishbook.methods.assessment.learning import prior_quantiles, prior_table
from fishbook.methods.assessment.model import SEXES, StockModel
from fishbook.methods.assessment.packing import Packed
from fishbook.population import History, SampledStock
from fishbook.results import Estimate, Result, estimates_table


class Assessment(Result):
    """A posterior. Estimates are medians, and limits hold 95%. Biomass is of mature fish at mid-year.

    Attributes
    ----------
    converged
        Whether the sampler passed its checks. If not, :meth:`summary` is blank and there is no advice, but
        the other tables are there to show what went wrong.
    model
        What was fitted.
    draws
        Each quantity of the summary, a row a draw, one chain after another.
    convergence
        ``quantity, ess, r_hat``: the effective number of draws, and how far the chains disagree.
    sampler
        The ``chains``, their ``draws`` and ``divergences``, the ``steps_per_draw`` and the ``attempts``.
    """

    converged: bool
    model: StockModel
    draws: pd.DataFrame
    convergence: pd.DataFrame
    sampler: dict[str, float]
    _sample: Draws
    _packed: Packed

    @property
    def years(self) -> Ints:
        """The years of the model."""
        return np.asarray(self.model.catches.index, dtype=np.int64)

    def estimate(self, quantity: str) -> Estimate:
        """Return one quantity of the summary, such as ``"b0"`` or ``"depletion"``."""
        require(quantity in self.draws, f"There is no {quantity!r}. There are {', '.join(self.draws)}.")
        if not self.converged:
            return Estimate(np.nan)
        median, lower, upper = map(float, limits(self.draws[quantity].to_numpy()).values())
        return Estimate(median, float(self.draws[quantity].std()), lower, upper)

    def summary(self) -> pd.DataFrame:
        """Return B0, the status in the last catch year, the reference points and the parameters."""
        return estimates_table({quantity: self.estimate(quantity) for quantity in self.draws})

    def _by_year(self, sample: Floats, per: str = "") -> pd.DataFrame:
        scaled = sample / self.draws[[per]].to_numpy() if per else sample
        return pd.DataFrame({"year": self.years, **limits(scaled)})

    def biomass(self) -> pd.DataFrame:
        """Return ``year, median, lower, upper``, in tonnes. The next four have the same columns."""
        return self._by_year(self._sample.biomass)

    def depletion(self) -> pd.DataFrame:
        """Return biomass as a share of B0."""
        return self._by_year(self._sample.biomass, per="b0")

    def recruitment(self) -> pd.DataFrame:
        """Return the number of fish of age 1."""
        return self._by_year(self._sample.recruits)

    def exploitation(self) -> pd.DataFrame:
        """Return the share caught, by all fleets, of the age that is fished hardest."""
        return self._by_year(self._sample.exploitation)

    def shortfall(self) -> pd.DataFrame:
        """Return the share of each year's catch that the cap on exploitation left untaken."""
        return self._by_year(1 - self._sample.caught)

    def kobe(self) -> pd.DataFrame:
        """Return each year's median ``b_over_b_msy`` and ``u_over_u_msy``, and their risks."""
        biomass = self._sample.biomass / self.draws[["b_msy"]].to_numpy()
        rate = self._sample.exploitation / self.draws[["u_msy"]].to_numpy()
        columns = {
            "b_over_b_msy": np.median(biomass, axis=0),
            "u_over_u_msy": np.median(rate, axis=0),
            "p_below_b_msy": (biomass < 1).mean(axis=0),
            "p_above_u_msy": (rate > 1).mean(axis=0),
        }
        return pd.DataFrame({"year": self.years, **columns})

    def selectivities(self) -> pd.DataFrame:
        """Return ``source, sex, age, median, lower, upper``. The sex is ``both`` where they are alike."""
        tables, ages = [], np.arange(1, self.model.life.max_age + 1)
        for source, curve in self._packed.curves.items():
            shares = by_sex_and_age(self._packed, self._sample.selectivity[:, curve])
            for row, sex in enumerate(["both"] if (shares[0, 0] == shares[0, 1]).all() else SEXES):
                tables.append(
                    pd.DataFrame({"source": source, "sex": sex, "age": ages, **limits(shares[:, row])})
                )
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def _index_fits(self) -> pd.DataFrame:
        return fits.index_fits(self.model, self._sample, self.draws)

    @cached_property
    def _composition_fits(self) -> pd.DataFrame:
        return fits.composition_fits(self.model, self._sample)

    def index_fits(self) -> pd.DataFrame:
        """Return each observation with its ``fitted`` value, limits and standardised ``residual``."""
        return self._index_fits.copy(deep=False)

    def composition_fits(self) -> pd.DataFrame:
        """Return each ``observed`` proportion with its ``fitted`` value and Pearson ``residual``."""
        return self._composition_fits.copy(deep=False)

    def mean_age_fits(self) -> pd.DataFrame:
        """Return each composition's ``observed`` and ``fitted`` mean age, its ``se`` and the ``residual``."""
        return fits.mean_age_fits(self.composition_fits())

    def residual_tests(self) -> pd.DataFrame:
        """Return each source's root mean square residual, which should be near 1, and its runs test."""
        return fits.residual_tests(self.index_fits(), self.mean_age_fits())

    def prior_draws(self) -> pd.DataFrame:
        """Return evenly spaced quantiles of each prior, to set beside the same columns of ``draws``."""
        return prior_quantiles(self.model, self._packed)

    def priors(self) -> pd.DataFrame:
        """Return each prior's limits beside the posterior's, and how much the data narrowed it."""
        return prior_table(self.prior_draws(), self.draws)

    def stock(self, most: int = 2000) -> SampledStock:
        """Return up to ``most`` evenly spaced draws, for the functions of ``yields`` and ``decisions``."""
        require(self.converged, f"There is nothing to project. {' '.join(self.warnings)}")
        sample = Draws(*(values[:: -(-len(self.draws) // most)] for values in self._sample))
        asked = self.model.catches.sum(axis=1).to_numpy()
        catch, rate = asked * sample.caught, sample.exploitation
        available = np.divide(catch, rate, out=np.full(rate.shape, np.nan), where=rate > 0)
        biomasses = sample.start_biomass, available, sample.biomass, sample.end_biomass
        return SampledStock(
            population=population(self.model, self._packed, sample),
            years=self.years,
            history=History(*biomasses, catch, rate, asked - catch),
            sampled_virgin_biomass=sample.values[:, 0],
            numbers=by_sex_and_age(self._packed, sample.numbers) * self._packed.sexes / 2,
            spawners=sample.spawners,
            warnings=self.warnings,
        )
