"""Drawing other sets of tows that the observers might have seen."""

from typing import Literal, get_args

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.resampling import cluster_degrees_of_freedom, cluster_weights

Resample = Literal["tows", "trips", "trips-then-tows", "otoliths"]


class TowSampler:
    """Resamples clusters, which are tows or trips, inside the strata that the column ``within`` names.

    Trips that cross those strata are drawn from one pool.
    """

    def __init__(self, tows: pd.DataFrame, resample: Resample, within: str | None = None) -> None:
        require(
            resample in get_args(Resample),
            f"resample must be one of {', '.join(get_args(Resample))}, not {resample!r}.",
        )
        self.resample, self.tows, self.by_trips = resample, len(tows), resample.startswith("trips")
        self.cluster = trip_numbers(tows) if self.by_trips else np.arange(len(tows))
        self.sizes = np.bincount(self.cluster)
        require(
            len(self.sizes) > 1 or not self.by_trips,
            "There is only one trip, so trips cannot be resampled. Resample tows.",
        )
        self.by_cluster, self.starts = (
            np.argsort(self.cluster, kind="stable"),
            self.sizes.cumsum() - self.sizes,
        )
        self.stratum = np.zeros(len(tows), dtype=np.int64)
        if within is not None:
            given = columns.column(tows, "tows", within)
            self.stratum = np.unique(columns.positions(given, columns.labels(given)), return_inverse=True)[1]
        first = self.stratum[self.by_cluster[self.starts]]
        self.crosses = bool((first[self.cluster] != self.stratum).any())
        self.pools = np.zeros_like(first) if self.crosses else _without_singles(first)
        self.pool_sizes = np.bincount(self.pools)
        self.by_pool = np.argsort(self.pools, kind="stable")

    def draw(self, rng: np.random.Generator, clusters: int | None = None) -> Ints:
        """Return the rows of one set of tows, with repeats. By default it has as many clusters as ours."""
        if self.resample == "otoliths":
            return np.arange(self.tows)
        if len(self.pool_sizes) == 1:
            chosen = rng.integers(len(self.sizes), size=clusters or len(self.sizes))
        else:
            pool = self.pools if clusters is None else np.resize(rng.permutation(self.pools), clusters)
            starts = self.pool_sizes.cumsum() - self.pool_sizes
            chosen = self.by_pool[starts[pool] + rng.integers(self.pool_sizes[pool])]
        if not self.by_trips:
            return np.asarray(chosen)
        sizes = self.sizes[chosen]
        trip = chosen.repeat(sizes)
        if self.resample == "trips":
            within = np.arange(len(trip)) - (sizes.cumsum() - sizes).repeat(sizes)
        else:
            within = rng.integers(self.sizes[trip])
        return np.asarray(self.by_cluster[self.starts[trip] + within])

    def weights(self, rng: np.random.Generator, replicates: int) -> Floats:
        """Return how much each tow counts, a row a replicate, in a bootstrap that holds for few clusters."""
        weights = cluster_weights(rng, replicates, self.pools)[:, self.cluster]
        if self.resample == "trips-then-tows":
            weights = weights * cluster_weights(rng, replicates, self.cluster)
        return np.asarray(weights)

    def balanced(self, repeats: Floats) -> Floats:
        """Give each stratum its own number of tows again. One that was not drawn keeps the tows it had."""
        drawn, wanted = (np.bincount(self.stratum, each)[self.stratum] for each in (repeats, None))
        return np.where(drawn > 0, repeats * wanted / np.where(drawn > 0, drawn, 1), 1.0)

    def degrees_of_freedom(self, parts: Floats) -> tuple[float, float]:
        """Return the degrees of freedom of a share and of a total, in which the tows have these ``parts``.

        A total's error comes mostly from the stratum with the largest catches, and a share's from all.
        """
        sizes = np.bincount(self.cluster, parts)
        most = float(np.count_nonzero(sizes) - len(np.unique(self.pools[sizes > 0])))
        return min(cluster_degrees_of_freedom(sizes), most), cluster_degrees_of_freedom(sizes, self.pools)


def _without_singles(strata: Ints) -> Ints:
    """Pool the strata of one cluster, which show no variance. If there is only one, it joins the next."""
    sizes = np.bincount(strata)
    by_size = np.argsort(sizes, kind="stable")
    singles = (sizes == 1).sum()
    pooled = by_size[: max(singles, 2) if singles else 0]
    merged = np.where(np.isin(strata, pooled), -1, strata)
    return np.asarray(np.unique(merged, return_inverse=True)[1])


def trip_numbers(tows: pd.DataFrame) -> Ints:
    """Number the trips from 0. A tow with no trip is a trip of its own."""
    trips = columns.column(tows, "tows", "trip")
    names = columns.labels(trips)
    trip = columns.positions(trips, names)
    return np.where(trip < 0, len(names) + np.cumsum(trip < 0) - 1, trip)
