"""Whether the fish to be aged were chosen by their length."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from fishbook.arrays import Floats
from fishbook.methods.age_length.classes import LengthClasses, default_width

_SIGNIFICANT = 0.001


class LengthChoice(NamedTuple):
    """The chance of aged fish so unlike the rest in length, had they been taken at random.

    ``chosen`` is whether that chance is under one in a thousand.

    Examples
    --------
    >>> chosen_by_length_test([20, 30], [True, True])
    LengthChoice(chosen=False, p_value=1.0)
    """

    chosen: bool
    p_value: float


def chosen_by_length_test(
    lengths: ArrayLike,
    is_aged: ArrayLike,
    *,
    counts: ArrayLike | None = None,
    clusters: ArrayLike | None = None,
) -> LengthChoice:
    """Test whether the aged fish are a random choice from the measured ones.

    Choosing by length favours the long or the short, both ends, or whichever classes are rare. Each fish is
    scored in those three ways, and the aged fish's totals are set against their distribution over all
    random choices: the generalised Mantel-Haenszel test. Taught in ``tuna-2005/method``.

    Parameters
    ----------
    lengths, is_aged
        A row for each fish, aged or not. If the aged fish are listed again among the others, the test is
        only more cautious.
    counts
        The number of fish that each row stands for, as measured and not raised.
    clusters
        The tow or sample of each row. Fish are then compared only within it, so taking as many otoliths
        from a small catch as from a large one is no choice by length.

    Examples
    --------
    >>> lengths, counts = [10, 20, 30, 10, 20, 30], [10, 10, 10, 2, 200, 1]
    >>> chosen_by_length_test(lengths, [True] * 3 + [False] * 3, counts=counts).chosen
    True
    """
    length, aged = np.asarray(lengths, dtype=float), np.asarray(is_aged, dtype=bool)
    fish = np.ones(len(length)) if counts is None else np.asarray(counts, dtype=float)
    cluster = np.zeros(len(length)) if clusters is None else np.asarray(clusters)
    length, aged, fish, cluster = (values[fish > 0] for values in (length, aged, fish, cluster))
    if aged.all() or not aged.any():
        return LengthChoice(False, 1.0)
    cluster = pd.factorize(cluster, use_na_sentinel=False)[0]
    size, taken = np.bincount(cluster, fish), np.bincount(cluster, fish * aged)
    scores = _scores(length, fish)
    scores -= (np.array([np.bincount(cluster, fish * score) for score in scores]) / size)[:, cluster]
    spread = (taken * (size - taken) / (size * np.maximum(size - 1, 1)))[cluster] * fish
    variances, directions = np.linalg.eigh((scores * spread) @ scores.T)
    varies = variances > 1e-9 * max(variances.max(), 1)
    if not varies.any():
        return LengthChoice(False, 1.0)
    totals = (scores @ (fish * aged)) @ directions[:, varies]
    p_value = float(chdtrc(varies.sum(), (totals**2 / variances[varies]).sum()))
    return LengthChoice(p_value < _SIGNIFICANT, p_value)


def _scores(length: Floats, fish: Floats) -> Floats:
    """Return ranks, which no stray fish can dominate: of length, of distance from the middle, of rarity."""
    edges = LengthClasses(default_width(length)).lower_edge(length)
    place = np.unique(edges, return_inverse=True)[1]
    rank = _centred_rank(length, fish)
    return np.array([rank, rank**2, _centred_rank(np.bincount(place, fish).astype(float)[place], fish)])


def _centred_rank(values: Floats, fish: Floats) -> Floats:
    place = np.unique(values, return_inverse=True)[1]
    shares = np.bincount(place, fish) / fish.sum()
    return np.asarray((np.cumsum(shares) - shares / 2 - 0.5)[place])
