"""The age-length key."""

import numpy as np
import pandas as pd

from fishbook.arrays import Bools, Floats
from fishbook.formatting import number
from fishbook.methods.age_length.composition import AgeComposition, Replicate, covariance_from_lengths
from fishbook.methods.age_length.filling import donors, filled_key
from fishbook.methods.age_length.tally import Tally

_LONE_SHARE_TO_WARN = 0.05
_MOST_NAMED = 6


class KeyEstimate(AgeComposition):
    """Proportions at age from an age-length key. It has every attribute of :class:`AgeComposition`.

    Attributes
    ----------
    key
        The share of each age (column) in each length class (row), with the empty rows filled.
    filled
        Which length classes hold measured fish but no aged fish.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, simulate_season
    >>> growth = LengthAtAge([2, 3], [85, 98], sds=4)
    >>> tally = simulate_season([0.4, 0.6], growth, seed=1).tabulate(LengthClasses(5))
    >>> estimate_by_key(tally).length_at_age().columns.tolist()
    ['age', 'mean_length']
    """

    estimator = "key"
    key: Floats
    filled: Bools

    @property
    def filled_share(self) -> float:
        """The share of the catch whose ages were borrowed from another length class."""
        return float(self.tally.frequency[self.filled].sum())

    def length_at_age(self) -> pd.DataFrame:
        """Return the ``mean_length`` of each ``age`` in the catch.

        The aged fish of each class are weighted by the catch in it. Their plain mean is biased when they were
        chosen by length. An age that the key finds no fish of has no mean.
        """
        tally = self.tally
        lengths = np.where(self.filled[:, None], tally.measured_lengths[:, None], tally.aged_lengths)
        present = np.where(self.proportions > 0, self.proportions, np.nan)
        return pd.DataFrame(
            {"age": self.ages, "mean_length": tally.frequency @ (self.key * lengths) / present}
        )

    def _reestimate(self, tally: Tally) -> Replicate:
        return Replicate(tally.frequency @ filled_key(tally.aged))


def estimate_by_key(tally: Tally) -> KeyEstimate:
    """Share each length class of the catch among ages as its aged fish are shared.

    A class with no aged fish takes the ages of the nearest class that has some, or the mean of the two if
    they are equally near. The result warns of it and gives its share of the catch.

    The variance is that of two-phase sampling, with the effective size of the length sample. A class with one
    aged fish cannot show how its ages vary, and adds nothing to the otoliths' part of the variance.
    This is the standard key of Basson et al. (2005, Table 2). Taught in ``tuna-2005/method``.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthClasses, tabulate
    >>> ages = pd.DataFrame({"length": [85, 85, 95, 95], "age": [2, 3, 2, 3], "count": [8, 2, 1, 9]})
    >>> lengths = pd.DataFrame({"length": [85, 95], "count": [30, 70]})
    >>> estimate_by_key(tabulate(ages, lengths, LengthClasses(10))).proportions
    array([0.31, 0.69])
    """
    key, otoliths = filled_key(tally.aged), tally.aged.sum(axis=1)
    proportions = tally.frequency @ key
    filled = (otoliths == 0) & (tally.frequency > 0)

    carried = carried_shares(tally)
    scale = np.where(otoliths > 1, carried**2 / np.maximum(otoliths - 1, 1), 0)
    from_otoliths = np.diag(scale @ key) - (key.T * scale) @ key
    return KeyEstimate(
        tally=tally,
        ages=tally.ages,
        has_plus_group=tally.has_plus_group,
        proportions=proportions,
        covariance=from_otoliths + covariance_from_lengths(tally, key),
        error_source="formula",
        key=key,
        filled=filled,
        _otolith_freedom=otolith_freedom(tally),
        _unseen=_unseen(tally.aged, carried / np.maximum(otoliths, 1)),
        warnings=_warnings(tally, filled, float(carried[otoliths == 1].sum())),
    )


def carried_shares(tally: Tally) -> Floats:
    """Return the share of the catch that each class's otoliths speak for: its own, and its borrowers'."""
    otoliths = tally.aged.sum(axis=1)
    return np.asarray(
        np.bincount(np.concatenate(donors(otoliths)), np.tile(tally.frequency / 2, 2), len(otoliths)),
        dtype=float,
    )


def otolith_freedom(tally: Tally) -> float:
    """Return the number of equally weighted otoliths that would tell as much."""
    return float(1 / (carried_shares(tally) ** 2 / np.maximum(tally.aged.sum(axis=1), 1)).sum())


def _unseen(aged: Floats, otolith_shares: Floats) -> Floats:
    has_aged = aged.any(axis=1)
    seen = np.pad(aged[has_aged] > 0, ((1, 1), (0, 0)))
    is_beside = (seen[:-2] | seen[2:]) & ~seen[1:-1]
    return np.asarray((is_beside * otolith_shares[has_aged, None]).max(axis=0))


def _warnings(tally: Tally, filled: Bools, lone_share: float) -> tuple[str, ...]:
    warnings = []
    if filled.any():
        names = np.array(tally.labels)[filled]
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        warnings.append(
            f"No fish was aged at {', '.join(names[:_MOST_NAMED])} cm{more}, where "
            f"{number(100 * tally.frequency[filled].sum(), 2)}% of the catch lies. The key takes those ages "
            "from the nearest length class with aged fish."
        )
    if lone_share > _LONE_SHARE_TO_WARN:
        warnings.append(
            f"{lone_share:.0%} of the catch takes its age from length classes with one aged fish each, so "
            "the key's standard errors are too small. Use wider classes."
        )
    return tuple(warnings)
