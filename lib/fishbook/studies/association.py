"""Whether a label parts fish into kinds that differ by more than chance, judged from the fish alone."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from fishbook.arrays import Floats

Codes = NDArray[np.integer]

_BINS = 25
_FISH_BEHIND_RATES = 300  # catch rates hide the number of fish, so take a usual sample
_CHANCE = 0.002
_PLAIN_TO_SEE = 0.3  # of the variance: more than tows of one stock differ by, in length at age
_FEWEST_FOR_A_PLAIN_VIEW = 30
_FEWEST_STAGES, _MOST_STAGES = 4, 8
_STAGES = {"immature", "mature", "maturing", "juvenile", "adult", "ripe", "spent"}


class Association(NamedTuple):
    """What a label tells of the fish.

    ``share`` is the most that it explains of any measurement's variance, and ``growth_share`` of one
    measurement given another, as length given age.
    """

    is_real: bool
    share: float
    growth_share: float


class Fish:
    """A table's measurements, such as age and length, made ready to be set against one label after another.

    ``clusters`` holds each row's trip and tow, the largest unit first.
    """

    def __init__(self, measured: pd.DataFrame, counts: Floats, clusters: pd.DataFrame) -> None:
        is_rate = bool((counts % 1 > 0).any()) and 0 < counts.sum() < _FISH_BEHIND_RATES
        self.counts = counts * _FISH_BEHIND_RATES / counts.sum() if is_rate else counts
        self.measured = {
            str(name): values.to_numpy(float, na_value=np.nan) for name, values in measured.items()
        }
        self._clusters = [pd.factorize(values, use_na_sentinel=False)[0] for _, values in clusters.items()]
        self._given = {
            (name, other): self._residuals(self.measured[name], _binned(self.measured[other]))
            for name, other in permutations(list(self.measured)[:2], 2)
        }

    def association(self, labels: Codes, *, across_trips: bool = True) -> Association:
        """Test ``labels``, which are -1 where missing. With ``across_trips``, trips must bear it out."""
        tests = [self._test(values, labels, across_trips) for values in self.measured.values()]
        given = [self._test(values, labels, across_trips) for values in self._given.values()]
        chance = min(p for p, _ in [*tests, *given]) * len([*tests, *given])
        growth = max((share for _, share in given), default=0.0)
        # Two species from two tows each are too few clusters for any test, and yet plainly two.
        is_plain = growth > _PLAIN_TO_SEE and self.counts[labels >= 0].sum() >= _FEWEST_FOR_A_PLAIN_VIEW
        return Association(chance < _CHANCE or is_plain, max(share for _, share in [*tests, *given]), growth)

    def grades(self, labels: Codes, names: Sequence[str]) -> bool:
        """Say whether ``labels`` only class the fish by size or age, as a size grade or maturity does."""
        if _STAGES & {word for name in names for word in name.casefold().split()}:
            return True
        if self._clusters and pd.Series(labels).groupby(self._clusters[-1]).nunique().max() == 1:
            return False  # they belong to tows, not to fish
        return self._ripens(labels) or any(
            self._is_cut_from(values, labels) or self._rises_with(values, labels, names)
            for values in self.measured.values()
        )

    def _rises_with(self, values: Floats, labels: Codes, names: Sequence[str]) -> bool:
        """Numbered stages and year classes follow size in their own order, which species' codes do not."""
        used = self._used(values, labels)
        numbers = pd.to_numeric(pd.Series(names), errors="coerce").to_numpy(float)
        if len(names) < _FEWEST_STAGES or np.isnan(numbers).any() or np.median(np.diff(np.sort(numbers))) > 1:
            return False
        ranks = pd.DataFrame({"label": numbers[labels[used]], "value": values[used]}).rank()
        return bool(abs(ranks["label"].corr(ranks["value"])) > 0.7)

    def _is_cut_from(self, values: Floats, labels: Codes) -> bool:
        """Classes of a measurement do not overlap, and neither is there a gap between them."""
        used = self._used(values, labels)
        spans = pd.Series(values[used]).groupby(labels[used]).agg(["min", "max"]).sort_values(["min", "max"])
        gaps = spans["min"].to_numpy()[1:] - spans["max"].to_numpy()[:-1]
        steps = np.diff(np.unique(values[used]))
        if not len(gaps) or not len(steps):
            return False
        return bool(gaps.min() >= 0 and np.median(gaps) <= max(2 * np.median(steps), steps.sum() / 15))

    def _ripens(self, labels: Codes) -> bool:
        """No small fish is mature, and few large ones are not. A mix of species has young of each."""
        sizes = pd.DataFrame(self.measured).iloc[:, :2]
        used = self._used(sizes.sum(axis=1, skipna=False).to_numpy(), labels)
        # By length alone, a larger species would look the same.
        if not self._given or not 2 <= len(np.unique(labels[used])) <= _MOST_STAGES:
            return False
        size, weights = sizes[used].rank(pct=True).sum(axis=1).to_numpy(), self.counts[used]
        is_late = labels[used] != pd.Series(size).groupby(labels[used]).mean().idxmin()
        early_share = 1 - np.average(is_late, weights=weights)
        small, large = np.quantile(
            size, [min(0.2, early_share / 2), 0.9], weights=weights, method="inverted_cdf"
        )
        late_when_small = np.average(size[is_late] <= small, weights=weights[is_late])
        early_when_large = np.average(~is_late[size >= large], weights=weights[size >= large])
        if late_when_small > 0.05 or early_when_large > 0.15 + 0.7 * max(early_share - 0.8, 0) / 0.2:
            return False
        # Maturity comes with both size and age. A faster-growing kind is longer at age but younger at length.
        pulls = [(is_late - 1 + early_share) * given[used] for given in self._given.values()]
        return all(np.sum(weights * pull) > -2.5 * np.sqrt(np.sum(weights * pull**2)) for pull in pulls)

    def _used(self, values: Floats, labels: Codes) -> NDArray[np.bool_]:
        used: NDArray[np.bool_] = ~np.isnan(values) & (labels >= 0) & (self.counts > 0)
        return used

    def _residuals(self, values: Floats, bins: Codes) -> Floats:
        used = self._used(values, bins)
        residuals = np.full(len(values), np.nan)
        residuals[used] = values[used] - _means(values[used], self.counts[used], bins[used])[0][bins[used]]
        return residuals

    def _test(self, values: Floats, labels: Codes, across_trips: bool) -> tuple[float, float]:
        """Return the chance of so large a difference, and the share of the variance that it explains."""
        used = self._used(values, labels)
        clusters = [codes[used] for codes in (self._clusters if across_trips else self._clusters[-1:])]
        values, counts, labels = values[used], self.counts[used], labels[used]
        chance, share = _one_way(values, counts, labels, counts.sum())
        if clusters and chance < _CHANCE:
            chance = 2 * min(_clustered(values, counts, labels, clusters[0], clusters[-1]))
        return chance, share


def _clustered(values: Floats, counts: Floats, labels: Codes, trips: Codes, tows: Codes) -> Iterator[float]:
    """Fish of one tow are alike, so compare the kinds within tows, and then whole trips."""
    within = values - _means(values, counts, tows)[0][tows]
    yield _one_way(within, counts, labels, counts.sum() - len(np.unique(tows)) + 1)[0]
    cells, which = np.unique(trips * (labels.max() + 1) + labels, return_inverse=True)
    means, sizes = _means(values, counts, which)
    yield _one_way(means, np.minimum(sizes, 10), cells % (labels.max() + 1), len(cells))[0]


def _means(values: Floats, weights: Floats, codes: Codes) -> tuple[Floats, Floats]:
    sizes = np.bincount(codes, weights)
    return np.bincount(codes, weights * values) / np.maximum(sizes, 1e-300), sizes.astype(float)


def _one_way(values: Floats, weights: Floats, labels: Codes, units: float) -> tuple[float, float]:
    """An analysis of variance: its p-value, and the share explained beyond chance (omega squared)."""
    means, sizes = _means(values, weights, labels)
    between, within = np.count_nonzero(sizes) - 1, units - np.count_nonzero(sizes)
    if between < 1 or within < 1 or np.ptp(values) < 1e-9:
        return 1.0, 0.0
    explained = np.sum(sizes * (means - np.average(values, weights=weights)) ** 2)
    noise = max(np.sum(weights * (values - means[labels]) ** 2) / within, 1e-12 * explained, 1e-300)
    share = (explained - between * noise) / (explained + (within + 1) * noise)
    return float(special.fdtrc(between, within, explained / between / noise)), float(share)


def _binned(values: Floats) -> Codes:
    known = values[~np.isnan(values)]
    edges = np.unique(np.quantile(known, np.linspace(0, 1, _BINS + 1))) if len(known) else known
    return np.where(np.isnan(values), -1, np.searchsorted(edges, values, side="right"))
