"""Cohort slicing: ages from lengths alone."""

import numpy as np

from fishbook.arrays import Bools, Floats
from fishbook.errors import require
from fishbook.methods.age_length.composition import AgeComposition, Replicate, covariance_from_lengths
from fishbook.methods.age_length.length_at_age import LengthAtAge
from fishbook.methods.age_length.tally import Tally


class SlicedEstimate(AgeComposition):
    """Proportions at age from cohort slicing. It has every attribute of :class:`AgeComposition`.

    Attributes
    ----------
    cuts
        The lengths that divide one age from the next.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthClasses, simulate_season
    >>> growth = LengthAtAge([2, 3], [85, 98], sds=4)
    >>> tally = simulate_season([0.4, 0.6], growth, seed=1).tabulate(LengthClasses(5))
    >>> estimate_by_slicing(tally, growth).cuts
    array([91.5])
    """

    estimator = "slicing"
    cuts: Floats

    @property
    def supported(self) -> Bools:
        """No age's interval is: each is for the share of the catch between two cuts, whatever its age."""
        return np.zeros(len(self.ages), dtype=bool)

    def _reestimate(self, tally: Tally) -> Replicate:
        return Replicate(tally.frequency @ slice_shares(tally.edges, self.cuts))


def estimate_by_slicing(tally: Tally, growth: LengthAtAge) -> SlicedEstimate:
    """Cut the length frequency midway between successive mean lengths, and call each slice an age.

    A length class that a cut runs through is divided in proportion to its width on either side. The first and
    last ages take every shorter and every longer fish. The otoliths are not used, and the standard errors
    leave out the bias that comes from ages overlapping in length, which is usually far larger.
    Basson et al. (2005) show it for comparison. Taught in ``tuna-2005/method``.

    Examples
    --------
    >>> import pandas as pd
    >>> from fishbook.methods.age_length import LengthClasses, tabulate
    >>> ages = pd.DataFrame({"length": [85], "age": [2]})
    >>> lengths = pd.DataFrame({"length": [85, 95], "count": [30, 70]})
    >>> tally = tabulate(ages, lengths, LengthClasses(10))
    >>> estimate_by_slicing(tally, LengthAtAge([2, 3], [84, 98])).proportions
    array([0.37, 0.63])
    """
    require(
        len(growth.ages) > 1 and (np.diff(growth.means) > 0).all(),
        "Slicing needs the mean lengths of two or more ages, each longer than the one before.",
    )
    cuts = (growth.means[:-1] + growth.means[1:]) / 2
    slices = slice_shares(tally.edges, cuts)
    return SlicedEstimate(
        tally=tally,
        ages=growth.ages,
        has_plus_group=True,
        proportions=tally.frequency @ slices,
        covariance=covariance_from_lengths(tally, slices),
        error_source="formula",
        cuts=cuts,
    )


def slice_shares(edges: Floats, cuts: Floats) -> Floats:
    """Return the share of each length class (row) that falls in each slice (column)."""
    below = ((cuts - edges[:-1, None]) / np.diff(edges)[:, None]).clip(0, 1)
    return np.diff(below, axis=1, prepend=0, append=1)
