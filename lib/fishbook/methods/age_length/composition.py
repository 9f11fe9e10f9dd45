"""What every estimator of proportions at age gives back."""

from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishbook.arrays import Bools, Floats, Ints
from fishbook.methods.age_length.tally import Tally
from fishbook.resampling import cluster_interval
from fishbook.results import Estimate, Result

_FEWEST_OTOLITHS, _LEAST_SHARE = 3, 0.01
_RARE = 0.05


class Replicate(NamedTuple):
    """An estimator's answer on resampled fish."""

    proportions: Floats
    converged: bool = True


def covariance_from_lengths(tally: Tally, key: Floats) -> Floats:
    """Return the covariance that sampling the lengths gives to proportions read from a fixed ``key``."""
    departures = key - tally.frequency @ key
    return np.asarray((departures.T * tally.frequency) @ departures / tally.effective_size)


def _wilson(shares: Floats, reach: Floats) -> Floats:
    """Return Wilson's lower and upper limits, for the sample size that this ``reach`` implies."""
    spread = shares * (1 - shares)
    pull = np.where(spread > 1e-9, reach**2 / spread.clip(min=1e-9), 2 * reach)  # 0 and 1 imply no size
    half = np.hypot(reach * (spread > 1e-9), pull / 2)
    return np.asarray((shares + pull / 2 + np.array([-half, half])) / (1 + pull))


class AgeComposition(Result):
    """Proportions at age, which sum to 1, and their uncertainty.

    Attributes
    ----------
    estimator
        ``"key"``, ``"mixture"`` or ``"slicing"``.
    tally
        The data.
    ages
        The age classes. The key and the mixture have none for an age that no otolith showed.
    has_plus_group
        Whether the last class stands for older fish too.
    proportions, covariance
        The estimates and their covariance matrix.
    error_source
        Where the covariance came from: ``"formula"``, ``"Hessian"``, ``"bootstrap over fish"``,
        ``"bootstrap over samples"`` or ``"none"``.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, estimate_by_key, simulate_season
    >>> growth = LengthAtAge([2, 3], [85, 98], sds=4)
    >>> tally = simulate_season([0.4, 0.6], growth, seed=1).tabulate(LengthClasses(5))
    >>> estimate_by_key(tally).summary().columns.tolist()
    ['age', 'proportion', 'se', 'lower', 'upper']
    """

    estimator: ClassVar[str]
    tally: Tally
    ages: Ints
    has_plus_group: bool
    proportions: Floats
    covariance: Floats
    error_source: str
    _from_samples: Floats | None = None
    """For the population, the part of ``covariance`` that was estimated from differences between samples."""
    _sample_freedom: float = np.inf
    _otolith_freedom: float = np.inf
    _unseen: Floats | float = 0.0
    """The share that one more otolith could give an age, in a class beside those where it was found."""
    _pull: Floats | float = 0.0
    """How far a penalty may have moved each share."""

    @property
    def se(self) -> Floats:
        """The standard error of each proportion."""
        return np.asarray(np.sqrt(np.diag(self.covariance).clip(min=0)))

    @property
    def age_labels(self) -> list[str]:
        """The ages as text, with ``+`` after a plus group."""
        return [*map(str, self.ages[:-1]), f"{self.ages[-1]}{'+' if self.has_plus_group else ''}"]

    @property
    def mean_age(self) -> Estimate:
        """The mean age of the catch. A plus group counts as its youngest age."""
        mean = float(self.ages @ self.proportions)
        se = float(np.sqrt(np.clip(self.ages @ self.covariance @ self.ages, 0, None)))
        unseen = (self.ages - mean) * self._unseen / 2
        reach = np.sqrt(se**2 + (self.ages * self._pull).sum() ** 2 + unseen @ unseen)
        freedom = self._freedom(self.ages[None].astype(float))[0]
        return Estimate(mean, se, *map(float, cluster_interval(mean, reach, freedom)))

    @property
    def supported(self) -> Bools:
        """Whether the data can support each age's interval: it has three otoliths and 1% of the catch."""
        otoliths: Floats = self.tally.aged.sum(axis=0)
        return (otoliths >= _FEWEST_OTOLITHS) & (self.proportions >= _LEAST_SHARE)

    def interval(self) -> tuple[Floats, Floats]:
        """Return 95% limits for each proportion, from Student's t.

        For the catch they are Wilson's, and for the population they are made on the logit scale. An age may
        be present where no otolith showed it, so the key's upper limit allows for half an otolith more, or
        a whole one if the age is under 5% of the catch.
        """
        shares, freedom = self.proportions, self._freedom(np.eye(len(self.ages)))
        errors = np.hypot(self.se, self._pull)
        errors = np.array([errors, np.hypot(errors, self._unseen * np.where(shares < _RARE, 1, 0.5))])
        limits = _wilson(shares, stdtrit(freedom, 0.975) * errors)
        if self._from_samples is not None:
            is_inside = (shares > 1e-9) & (shares < 1 - 1e-9)
            limits = np.where(is_inside, cluster_interval(shares, errors, freedom, "logit"), limits)
        return limits[0, 0].clip(0, shares), limits[1, 1].clip(shares, 1)

    def _freedom(self, contrasts: Floats) -> Floats:
        """Combine the samples' and the otoliths' degrees of freedom by Satterthwaite's rule."""
        part = np.zeros(len(contrasts))
        if self._from_samples is not None:
            seen, total = (
                ((contrasts @ one) * contrasts).sum(axis=1) for one in (self._from_samples, self.covariance)
            )
            part = (seen / np.where(total > 0, total, 1)).clip(0, 1)
        return np.asarray(
            1 / np.maximum(part**2 / self._sample_freedom + (1 - part) ** 2 / self._otolith_freedom, 1e-9)
        )

    def summary(self) -> pd.DataFrame:
        """Return ``age, proportion, se, lower, upper``."""
        lower, upper = self.interval()
        return pd.DataFrame(
            {"age": self.ages, "proportion": self.proportions, "se": self.se, "lower": lower, "upper": upper}
        )

    @property
    def _otoliths_are_random(self) -> bool:
        """Whether the estimator takes the aged fish for a random sample, and not one chosen by length."""
        return False

    def _reestimate(self, tally: Tally) -> Replicate:
        """Apply the same estimator to resampled fish in the same classes."""
        raise NotImplementedError
