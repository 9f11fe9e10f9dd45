"""Where a mixture parts from the key. Its own residuals seldom show that lengths at age are not normal."""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Bools, Floats
from fishbook.methods.age_length.composition import AgeComposition
from fishbook.methods.age_length.key import estimate_by_key

DISAGREE = "The mixture and the key disagree"

# The two estimates share their fish, so chance parts them by far less than the error of either.
_KEY_ERRORS = 1.5
_LEAST_GAP = 0.02


class Disagreement(NamedTuple):
    """The mixture's proportions less the key's, and the ages at which that gap is suspect.

    Examples
    --------
    >>> Disagreement(gaps=np.array([0.1, -0.1]), disputed=np.array([True, True])).moved
    0.1
    """

    gaps: Floats
    disputed: Bools

    @property
    def moved(self) -> float:
        """The least share of the catch that must change age to turn one estimate into the other."""
        return float(np.abs(self.gaps).sum() / 2)


def disagreement(mixture: AgeComposition) -> Disagreement:
    """Compare ``mixture`` with the key on the same fish.

    The yardstick is the key's error for the catch, whatever the target: differences between cages move both
    estimates together, and would hide a gap.
    """
    key = estimate_by_key(mixture.tally)
    gaps = mixture.proportions - key.proportions
    return Disagreement(gaps, np.abs(gaps) > np.maximum(_KEY_ERRORS * key.se, _LEAST_GAP))
