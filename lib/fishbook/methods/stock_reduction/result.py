"""What a stock reduction found."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.biology import Biology, lognormal_multipliers
from fishbook.errors import require
from fishbook.methods.stock_reduction.indices import Index
from fishbook.population import Trajectory, simulate
from fishbook.resampling import percentile_interval
from fishbook.results import Estimate, Result, estimates_table

Status = Literal["estimated", "limited by range", "unbounded", "impossible"]

_UNKNOWN = Estimate(np.nan)


def summarise(sample: Floats) -> Estimate:
    """Return a sample's mean, standard deviation and central 95%."""
    lower, upper = percentile_interval(sample)
    return Estimate(float(sample.mean()), float(sample.std(ddof=1)), float(lower), float(upper))


def by_year(years: Ints, sample: Floats) -> pd.DataFrame:
    """Return ``year, mean, lower, upper`` for a sample with a row a run and a column a year."""
    lower, upper = percentile_interval(sample)
    return pd.DataFrame({"year": years, "mean": sample.mean(axis=0), "lower": lower, "upper": upper})


class StockReduction(Result):
    """A fitted stock reduction. Estimates are means over the importance sample, with 95% intervals.

    Attributes
    ----------
    status
        ``"estimated"``; ``"limited by range"``, when the estimates depend on the range of B0 given;
        ``"unbounded"``, when the data set no upper limit on B0; or ``"impossible"``, when no run can take
        the catch. With the last two, every estimate is NaN.
    collapsed
        Whether so few recruitment histories carry the weight that the estimates mean nothing. The summary
        is then blank. The sample is kept, to show what went wrong.
    biology, years, removals, indices
        The inputs.
    profile
        For each trial ``b0``: its summed ``likelihood`` over the largest, and the share of runs that
        ``failed`` to take the catch.
    sampled_virgin_biomass, sampled_strengths
        The importance sample: each run's B0 and year-class strengths.
    draws
        The number of recruitment histories drawn.
    effective_size
        How many equally likely histories would carry as much information.
    distinct_runs
        How many different runs the sample holds.
    log_evidence
        The logarithm of the likelihood, averaged over histories and integrated over B0 in tonnes. Its
        differences weigh one life history against another on the same data. NaN with no estimate.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> stock = chatham_rise.assessment(3, chatham_rise.biology(), seed=1)
    >>> stock.status, round(stock.depletion.estimate, 1), len(stock.biomass())
    ('estimated', 0.1, 16)
    """

    status: Status
    biology: Biology
    years: Ints
    removals: Floats
    indices: tuple[Index, ...]
    profile: pd.DataFrame
    sampled_virgin_biomass: Floats
    sampled_strengths: Floats
    draws: int
    effective_size: float
    distinct_runs: int
    log_evidence: float
    collapsed: bool = False

    @property
    def has_estimate(self) -> bool:
        """Whether there is an importance sample."""
        return len(self.sampled_virgin_biomass) > 0

    @property
    def failed_share(self) -> float:
        """The share of all runs that could not take the catch."""
        return float(self.profile["failed"].mean())

    @cached_property
    def trajectories(self) -> Trajectory:
        """The sampled runs through time. Column 0 is the year before the first catch."""
        require(self.has_estimate, " ".join(self.warnings))
        return simulate(
            self.biology, self.sampled_virgin_biomass, self.removals, strengths=self.sampled_strengths
        )

    @property
    def virgin_biomass(self) -> Estimate:
        """B0 in tonnes. It comes from the whole profile, each trial value standing for the span around it."""
        if not self.has_estimate:
            return _UNKNOWN
        values, weights = self.profile["b0"].to_numpy(), self.profile["likelihood"].to_numpy()
        mean = np.average(values, weights=weights)
        deviation = np.sqrt(np.average((values - mean) ** 2, weights=weights))
        edges = np.concatenate([values[:1], (values[1:] + values[:-1]) / 2, values[-1:]])
        lower, upper = np.interp([0.025, 0.975], np.append(0, weights.cumsum()) / weights.sum(), edges)
        return Estimate(float(mean), float(deviation), float(lower), float(upper))

    @property
    def current_biomass(self) -> Estimate:
        """Mid-year biomass in the last catch year, in tonnes."""
        return summarise(self.trajectories.mid_year_biomass[:, -1]) if self.has_estimate else _UNKNOWN

    @property
    def depletion(self) -> Estimate:
        """Mid-year biomass in the last catch year, as a share of the same run's B0."""
        if not self.has_estimate:
            return _UNKNOWN
        return summarise(self.trajectories.mid_year_biomass[:, -1] / self.sampled_virgin_biomass)

    def centre(self, sample: Floats) -> float:
        """Return the mean of a value for each run."""
        return float(sample.mean())

    def continued(self, removals: Floats, rates: Floats, deviates: Floats) -> Trajectory:
        """Return the history and then a future, given its standard normal deviates by year and run."""
        future = lognormal_multipliers(deviates, self.biology.sigma_r)
        return simulate(
            self.biology,
            self.sampled_virgin_biomass,
            np.append(self.removals, removals),
            exploitation_rates=np.append(np.zeros(len(self.removals)), rates),
            strengths=np.vstack([self.sampled_strengths.T, future]).T,
        )

    def biomass(self) -> pd.DataFrame:
        """Return mid-year biomass in each catch year: ``year, mean, lower, upper``."""
        return self._by_year("mid_year_biomass")

    def exploitation(self) -> pd.DataFrame:
        """Return the exploitation rate in each catch year: ``year, mean, lower, upper``."""
        return self._by_year("exploitation_rate")

    def _by_year(self, quantity: str) -> pd.DataFrame:
        if not self.has_estimate:
            return by_year(self.years, np.full((1, len(self.years)), np.nan))
        return by_year(self.years, getattr(self.trajectories, quantity)[:, 1:])

    def index_fits(self) -> pd.DataFrame:
        """Return each observation with its mean ``fitted`` value, an interval and the ``residual``."""
        tables = []
        for index in self.indices:
            fitted = np.full((1, len(index.years)), np.nan)
            if self.has_estimate:
                fitted = index.fitted(index.expected(self.trajectories, int(self.years[0])))
            table = by_year(index.years, fitted).rename(columns={"mean": "fitted"})
            observed = {"series": index.name, "kind": index.kind, "observed": index.values, "cv": index.cv}
            tables.append(table.assign(**observed, residual=index.residuals(fitted.mean(axis=0))))
        columns = ["series", "kind", "year", "observed", "cv", "fitted", "lower", "upper", "residual"]
        return pd.concat(tables, ignore_index=True)[columns]

    def diagnostics(self) -> pd.DataFrame:
        """Return the sampler's ``quantity`` and ``value`` pairs."""
        values = {
            "trial_b0_values": len(self.profile),
            "recruitment_histories": self.draws,
            "effective_sample_size": self.effective_size,
            "sample_size": len(self.sampled_virgin_biomass),
            "distinct_runs": self.distinct_runs,
            "share_unable_to_take_catch": self.failed_share,
        }
        return pd.DataFrame({"quantity": list(values), "value": list(values.values())})

    def summary(self) -> pd.DataFrame:
        """Return B0, current biomass and depletion, with the ``year`` of the last two."""
        found = {
            "b0": self.virgin_biomass,
            "current_biomass": self.current_biomass,
            "depletion": self.depletion,
        }
        table = estimates_table(dict.fromkeys(found, _UNKNOWN) if self.collapsed else found)
        return table.assign(year=pd.array([None, self.years[-1], self.years[-1]], dtype="Int64"))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "trajectories"}  # quick to redo
