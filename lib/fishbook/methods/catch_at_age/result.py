"""An estimated catch at age."""

from typing import Literal

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.methods.catch_at_age.estimators import Direct, Key
from fishbook.methods.catch_at_age.raising import Raising
from fishbook.resampling import cluster_interval, percentile_interval
from fishbook.results import Estimate, Result, estimates_table

_Scale = Literal["plain", "log", "logit"]


def weighted_mean_cv(replicates: Floats) -> float:
    """Average the classes' c.v.s, weighted by their proportions. That is the sum of their s.d.s.

    Examples
    --------
    >>> round(weighted_mean_cv(np.array([[0.4, 0.6], [0.5, 0.5], [0.6, 0.4]])), 3)
    0.2
    """
    return float(replicates.std(axis=0, ddof=1).sum())


def effective_sample_size(numbers: Floats, replicates: Floats) -> float:
    """Return the size of a random sample whose shares would vary as much as those of ``replicates`` do."""
    proportion = numbers / numbers.sum()
    variance = (replicates / replicates.sum(axis=1, keepdims=True)).var(axis=0, ddof=1).sum()
    return float((proportion * (1 - proportion)).sum() / variance) if variance > 1e-20 else np.nan


def fold(numbers: Floats, rows: Ints) -> Floats:
    """Add numbers by sex and class into the ``rows`` of a table, which is how plus groups are made."""
    return np.bincount(rows.ravel(), numbers[: len(rows)].ravel()).astype(float)


class CatchAtAge(Result):
    """The make-up of the commercial catch. Errors are NaN until :func:`bootstrap` adds them.

    Attributes
    ----------
    strata
        A row a stratum: ``stratum, rule``, measured ``tows``, ``mean_length``, ``otoliths``, its commercial
        ``catch_kg``, its ``catch_share`` and ``observed_share`` by weight, and the ``fish`` in its catch.
    by_stratum
        ``stratum, sex, age, year_class, proportion``, adding up to 1 in each stratum that has a catch.
    replicates
        Bootstrap numbers of fish, with a row a replicate and a column for each row of ``frequencies``.
    degrees_of_freedom
        Those of Student's t for shares and means. NaN where the limits are percentiles, or there are none.
    notes
        What was left out, filled in or assumed, with counts.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, estimate_catch_at_age, simulate_fishery
    >>> samples = simulate_fishery(FisheryDesign(), seed=1).observe(seed=2).samples()
    >>> estimate_catch_at_age(samples, plus_group=3).frequencies["year_class"].tolist()
    [2019, 2018, 2017, 2019, 2018, 2017]
    """

    strata: pd.DataFrame
    by_stratum: pd.DataFrame
    replicates: Floats
    degrees_of_freedom: float = np.nan
    notes: tuple[str, ...]
    _classes: pd.DataFrame
    _numbers: Floats
    _raising: Raising
    _estimator: Direct | Key
    _rows: Ints
    _freedom_of_total: float = np.nan

    @property
    def frequencies(self) -> pd.DataFrame:
        """P_sy: ``sex, age, year_class, proportion, cv, se, lower, upper, fish, plus_group``.

        ``age`` is that on the fishing year's first day. ``lower`` and ``upper`` bound a 95% interval. A
        class in which no fish was found has the upper limit that the effective sample size allows.
        """
        proportion, shares = self._numbers / self._numbers.sum(), self._shares()
        se, (lower, upper) = shares.std(axis=0, ddof=1), self._limits(proportion, shares, "logit")
        cv = se / np.where(proportion > 0, proportion, np.nan)
        return self._classes.drop(columns="plus_group").assign(
            proportion=proportion,
            cv=cv,
            se=se,
            lower=lower,
            upper=upper,
            fish=self._numbers,
            plus_group=self._classes["plus_group"],
        )

    @property
    def weighted_mean_cv(self) -> float:
        """The classes' c.v.s, averaged with their proportions as weights."""
        return weighted_mean_cv(self._shares())

    @property
    def effective_sample_size(self) -> float:
        """How many fish, drawn at random from the whole catch, would give the same total variance."""
        return effective_sample_size(self._numbers, self._replicated())

    def summary(self) -> pd.DataFrame:
        """Return the number of fish, their mean age, the share of females, and the overall precision."""
        estimates = {
            "fish": self._estimate(None, "log"),
            "mean_age": self._estimate(self._classes["age"], "plain"),
        }
        if (is_female := self._classes["sex"] == "female").any():
            estimates["proportion_female"] = self._estimate(is_female, "logit")
        estimates["weighted_mean_cv"] = Estimate(self.weighted_mean_cv)
        estimates["effective_sample_size"] = Estimate(self.effective_sample_size)
        return estimates_table(estimates)

    def _replicated(self) -> Floats:
        can_vary = len(self.replicates) and self.degrees_of_freedom != 0
        return self.replicates if can_vary else np.full((2, len(self._numbers)), np.nan)

    def _shares(self) -> Floats:
        return np.asarray(self._replicated() / self._replicated().sum(axis=1, keepdims=True))

    def _limits(self, value: Floats, replicates: Floats, scale: _Scale) -> tuple[Floats, Floats]:
        if np.isnan(self.degrees_of_freedom):
            return percentile_interval(replicates)
        freedom = self._freedom_of_total if scale == "log" else self.degrees_of_freedom
        lower, upper = cluster_interval(value, replicates.std(axis=0, ddof=1), freedom, scale)
        if scale != "logit" or not self.degrees_of_freedom:
            return lower, upper
        # A share this large is missed altogether by one random sample in forty.
        unseen = 1 - 0.025 ** (
            1 / max(np.fmin(self.effective_sample_size, self._estimator.otoliths.fish.sum()), 1)
        )
        edges = [value <= 0, value >= 1 - 1e-12]
        return np.select(edges, [0, 1 - unseen], lower), np.select(edges, [unseen, 1], upper)

    def _estimate(self, of_class: pd.Series | None, scale: _Scale) -> Estimate:
        """Estimate the mean over fish of a value that each class has, or with None the total of fish."""
        numbers = np.vstack([self._numbers, self._replicated()])
        values = numbers.sum(axis=1)
        if of_class is not None:
            values = numbers @ of_class.to_numpy(dtype=float) / values
        lower, upper = self._limits(values[0], values[1:], scale)
        return Estimate(float(values[0]), float(values[1:].std(ddof=1)), float(lower), float(upper))
