"""Starting values for the mixture, found from the data."""

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.age_length.filling import filled_key
from fishbook.methods.age_length.growth import Components
from fishbook.methods.age_length.tally import Tally

_GROWTH_RATES = np.geomspace(0.01, 2, 24)
_OTOLITH_WEIGHT = 0.02  # gives a start to an age whose otoliths all lie outside the measured lengths


def starting_values(tally: Tally, *, smooth: bool) -> list[Components]:
    """Return two guesses: the lengths at age that the key implies, and those of the aged fish as they stand.

    ``smooth`` moves the means onto a growth curve, so that they increase.
    """
    of_otoliths = tally.aged / tally.aged.sum()
    of_catch = tally.frequency[:, None] * filled_key(tally.aged)
    of_catch = (1 - _OTOLITH_WEIGHT) * of_catch + _OTOLITH_WEIGHT * of_otoliths
    guesses = []
    for joint in (of_catch, of_otoliths):
        shares = joint.sum(axis=0)
        means = tally.midpoints @ joint / shares
        if smooth and len(means) > 2:
            means = _on_growth_curve(tally.class_ages, means, tally.aged.sum(axis=0))
        variance = (joint * (tally.midpoints[:, None] - means) ** 2).sum()
        spread = max(np.sqrt(variance), (tally.edges[1] - tally.edges[0]) / 2)
        guesses.append(Components(of_catch.sum(axis=0), means, np.full(len(means), spread)))
    return guesses


def _on_growth_curve(ages: Floats, means: Floats, otoliths: Floats) -> Floats:
    """Return the best of a grid of von Bertalanffy curves. At a given rate the curve is a regression line."""
    weights = otoliths / otoliths.sum()
    curves = -np.exp(-_GROWTH_RATES[:, None] * (ages - ages[0]))
    curves -= (curves @ weights)[:, None]
    slopes = curves @ (weights * means) / (curves**2 @ weights)
    fitted = weights @ means + slopes[:, None] * curves
    return np.asarray(fitted[((fitted - means) ** 2 @ weights).argmin()])
