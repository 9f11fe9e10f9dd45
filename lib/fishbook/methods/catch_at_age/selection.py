"""Were the otoliths picked at random from the measured fish? Appendix 3 of Francis (2002)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, chdtri

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.results import Result

BARS = 10
LEVEL = 0.05
CRITICAL_VALUE = float(chdtri(BARS - 1, LEVEL))
_ENOUGH = 5 * BARS  # five to a bar, the usual floor for a chi-squared test


class SelectionTest(Result):
    """The outcome of :func:`selection_test`.

    Attributes
    ----------
    histogram
        For each tenth of the scores, from ``lower`` to ``upper``: the ``otoliths`` in it, and the number
        ``expected`` from random picks among these very length samples.
    overall
        ``otoliths``, their ``mean_score``, the report's ``statistic`` S and its ``p_value``, and
        ``adjusted_p_value``, which also holds for small length samples and tied lengths.
    by_trip
        The same for each ``trip`` with enough otoliths.
    unmatched
        Otoliths left out because their length is not in their tow's length sample.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> samples = simulate_fishery(FisheryDesign(), seed=1).observe(seed=2).samples()
    >>> int(selection_test(samples).histogram["otoliths"].sum())
    800
    """

    histogram: pd.DataFrame
    overall: pd.Series
    by_trip: pd.DataFrame
    unmatched: float

    def summary(self) -> pd.DataFrame:
        """Return the test of all the otoliths together."""
        return self.overall.to_frame().T


class _Bars(NamedTuple):
    """The fish measured and picked, by tow and bar, and the sum of each tow's scores."""

    measured: Floats
    picked: Floats
    scores: Floats

    def chances(self) -> Floats:
        return np.asarray(self.measured / self.measured.sum(axis=1, keepdims=True))

    def test(self) -> pd.Series:
        heights, picks, fish = self.picked.sum(axis=0), self.picked.sum(axis=1), self.measured.sum(axis=1)
        total = picks.sum() or np.nan
        statistic = ((heights - total / BARS) ** 2).sum() / (total / BARS)
        # The exact mean and covariance of the bars when each tow's picks are random, without replacement.
        chances, spread = self.chances(), picks * np.clip((fish - picks) / np.maximum(fish - 1, 1), 0, 1)
        variances, directions = np.linalg.eigh(np.diag(spread @ chances) - (chances.T * spread) @ chances)
        free = variances > 1e-9 * max(picks.sum(), 1)
        distance = (((heights - picks @ chances) @ directions[:, free]) ** 2 / variances[free]).sum()
        return pd.Series(
            {
                "otoliths": picks.sum(),
                "mean_score": self.scores.sum() / total,
                "statistic": statistic,
                "p_value": chdtrc(BARS - 1, statistic),
                "adjusted_p_value": chdtrc(free.sum(), distance) if free.any() else np.nan,
            }
        )

    def of(self, tows: Ints) -> "_Bars":
        return _Bars(self.measured[tows], self.picked[tows], self.scores[tows])


def selection_test(samples: Samples, *, min_otoliths: int = _ENOUGH) -> SelectionTest:
    """Test whether the aged fish are a random pick from their tows' length samples.

    A fish scores from 0, the shortest in its tow, to 1, the longest; tied fish share their mean score. Random
    picks give a flat histogram of scores, and S above 16.9 rejects that at the 5% level. Only otoliths with a
    reading count. This is Appendix 3 of Francis (2002), taught in ``hoki-2002/method``.

    Parameters
    ----------
    samples
        Observer data whose aged fish have lengths.
    min_otoliths
        A trip is tested by itself if it has more otoliths than this.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> choosy = simulate_fishery(FisheryDesign(), seed=1).observe(seed=2, size_preference=0.5)
    >>> bool(selection_test(choosy.samples()).overall["p_value"] < 0.001)
    True
    """
    otoliths = samples._otolith_lengths
    require(
        len(otoliths.tow), "The test of selection needs the length of each aged fish, in a column length."
    )
    measured = samples._counted.pooled()._replace(value=samples._counted.value.round(9)).merged()
    fish = pd.Series(measured.fish).groupby(measured.tow)
    score = ((fish.cumsum() - measured.fish / 2) / fish.transform("sum")).to_numpy()
    tows, tow = np.unique(measured.tow, return_inverse=True)
    cell = tow * BARS + np.minimum(score * BARS + 1e-9, BARS - 1).astype(int)

    groups = pd.MultiIndex.from_arrays([measured.tow, measured.value])
    group = groups.get_indexer(pd.MultiIndex.from_arrays([otoliths.tow, otoliths.value.round(9)]))
    picked = np.bincount(group[group >= 0], otoliths.fish[group >= 0], len(cell))
    in_bars, picks = (
        np.bincount(cell, counts, len(tows) * BARS).astype(float) for counts in (measured.fish, picked)
    )
    bars = _Bars(
        in_bars.reshape(-1, BARS), picks.reshape(-1, BARS), np.bincount(tow, picked * score).astype(float)
    )

    overall, by_trip = bars.test(), {}
    if "trip" in samples.tows:
        trips = samples.tows["trip"].iloc[tows]
        names = columns.labels(trips)
        for trip, rows in pd.Series(tows).groupby(columns.positions(trips, names)).indices.items():
            if trip >= 0 and bars.picked[rows].sum() > min_otoliths:
                by_trip[names[trip]] = bars.of(rows).test()
    edges = np.arange(BARS + 1) / BARS
    heights = {"otoliths": bars.picked.sum(axis=0), "expected": bars.picked.sum(axis=1) @ bars.chances()}
    return SelectionTest(
        histogram=pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], **heights}),
        overall=overall,
        by_trip=pd.DataFrame(
            list(by_trip.values()), pd.Index(list(by_trip), name="trip"), overall.index
        ).reset_index(),
        unmatched=float(otoliths.fish[group < 0].sum()),
        warnings=_warnings(overall),
    )


def _warnings(overall: pd.Series) -> tuple[str, ...]:
    if not (overall["otoliths"] >= _ENOUGH and overall["adjusted_p_value"] < LEVEL):
        return ()
    chance = "below 0.001" if overall["adjusted_p_value"] < 0.001 else f"= {overall['adjusted_p_value']:.3f}"
    return (
        f"The aged fish do not look like a random pick from their length samples (p {chance}; mean score "
        f"{overall['mean_score']:.2f}, where random picks give 0.50). The direct estimate assumes that they "
        "are. If fish were picked by length, use an age-length key.",
    )
