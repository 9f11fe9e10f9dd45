"""Aged fish are often measured more finely than the length samples that they came from."""

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.methods.age_length.classes import recording_step
from fishbook.methods.catch_at_age.fish import Fish

_ENOUGH_LENGTHS = 5  # fewer cannot show the step in which they were written down


def as_measured(read: Fish, measured: Fish) -> Fish:
    """Round the aged fish's lengths as the samples' were: down or to the nearest step, whichever fits."""
    lengths = np.unique(measured.value)
    step = recording_step(lengths)
    if len(lengths) < _ENOUGH_LENGTHS or not len(read.tow) or not step:
        return read
    steps = ((read.value - lengths[0]) / step).round(6)
    if (steps % 1 == 0).all():
        return read
    down, nearest = (read._replace(value=lengths[0] + np.floor(steps + half) * step) for half in (0, 0.5))
    are_middles = round(lengths[0] / step, 6) % 1 > 0
    return nearest if are_middles or _found(nearest, measured) > _found(down, measured) else down


def _found(read: Fish, measured: Fish) -> float:
    def counts(fish: Fish) -> pd.Series:
        length: Floats = fish.value.round(6)
        return pd.Series(fish.fish).groupby([fish.tow, length]).sum()

    return float(np.minimum(*counts(read).align(counts(measured), join="inner")).sum())
