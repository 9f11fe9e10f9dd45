"""The arithmetic of an age-length key, on counts alone and for many replicates at once.

Counts of aged fish have the shape (..., length classes, ages). The classes are in order and evenly spaced.
"""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats, Ints


class Keyed(NamedTuple):
    """Numbers at age, and the share of the fish whose ages were borrowed from another length class."""

    numbers: Floats
    borrowed_share: Floats


def filled_key(aged: Floats) -> Floats:
    """Return the share of each age in each length class.

    A class with no aged fish takes the ages of the nearest class that has some, or the mean of the two if
    they are equally near. A replicate with no aged fish at all is NaN.

    Examples
    --------
    >>> filled_key(np.array([[3.0, 1.0], [0.0, 0.0], [1.0, 3.0], [0.0, 0.0]]))[:, 0]
    array([0.75, 0.5 , 0.25, 0.25])
    """
    otoliths = aged.sum(axis=-1)
    shares = aged / np.where(otoliths > 0, otoliths, np.nan)[..., None]
    below, above = (np.take_along_axis(shares, donor[..., None], axis=-2) for donor in donors(otoliths))
    return np.asarray((below + above) / 2)


def through_key(aged: Floats, at_length: Floats) -> Keyed:
    """Share numbers ``at_length``, of shape (..., length classes), among ages. The leading axes broadcast.

    Examples
    --------
    >>> keyed = through_key(np.array([[3.0, 1.0], [0.0, 0.0]]), np.array([80.0, 20.0]))
    >>> keyed.numbers, float(keyed.borrowed_share)
    (array([75., 25.]), 0.2)
    """
    total = at_length.sum(axis=-1)
    borrowed = (at_length * (aged.sum(axis=-1) == 0)).sum(axis=-1)
    numbers = (at_length[..., None, :] @ filled_key(aged))[..., 0, :]
    return Keyed(numbers, np.asarray(borrowed / np.where(total > 0, total, 1)))


def donors(otoliths: Floats) -> tuple[Ints, Ints]:
    """Return the two classes that each give half of a class's ages. Unless they tie, both are the nearest."""
    size = otoliths.shape[-1]
    place, has_aged = np.arange(size), otoliths > 0
    below = np.maximum.accumulate(np.where(has_aged, place, -2 * size), axis=-1)
    above = np.minimum.accumulate(np.where(has_aged, place, 3 * size)[..., ::-1], axis=-1)[..., ::-1]
    lead = (above - place) - (place - below)
    first, second = np.where(lead >= 0, below, above), np.where(lead > 0, below, above)
    return first.clip(0, size - 1), second.clip(0, size - 1)
