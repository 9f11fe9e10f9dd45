"""Step one of the variance: the stratified bootstrap, and the simple random sample that is as precise."""

from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.mortality.fish import count_of_one_fish
from fishbook.methods.mortality.key import LengthKey, class_means
from fishbook.methods.mortality.mean_age import station_sums
from fishbook.methods.mortality.sample import AgeSample
from fishbook.methods.mortality.span import AgeSpan
from fishbook.methods.mortality.stations import area_per_tow
from fishbook.methods.mortality.total_variance import FEWEST_FISH
from fishbook.resampling import Seed, cluster_degrees_of_freedom, cluster_weights, effective_size, replicate


class SamplingError(NamedTuple):
    """What step one found. If the fish are independent, the last two are infinite."""

    fish: float
    cv: float
    equivalent_size: float
    replicates: Floats
    effective_stations: float = np.inf
    degrees_of_freedom: float = np.inf


@checked
def equivalent_sample_size(
    mortality: Annotated[float, Setting("It is a rate per year.", gt=0)],
    cv: Annotated[float, Setting("It is a share, such as 0.18 for 18%.", gt=0, le=5)],
) -> float:
    """Return n_eq: how many fully recruited fish, drawn at random, estimate ``mortality`` with this ``cv``.

    Doonan and Tracey (1997, section 4) search for it. The c.v. from n fish is close to
    2 sinh(M/2) / (M sqrt(n - 2)), and exactly so as M tends to 0. Taught in ``mortality-1997/method``.

    Examples
    --------
    >>> round(equivalent_sample_size(0.05, cv=0.1))
    102
    """
    return 2 + (AgeSpan(0).cv_of_one_fish(mortality) / cv) ** 2


def sampling_error(
    sample: AgeSample, span: AgeSpan, mortality: float, replicates: int, rng: np.random.Generator
) -> SamplingError:
    """Return the c.v. of ``mortality`` from sampling alone, and the equivalent sample size."""
    used = span.holds(sample.ages)
    counts, weights = sample.fish["count"].to_numpy()[used] / sample.one_fish, sample.weights[used]
    fish, one = float(counts.sum()), span.cv_of_one_fish(mortality)
    require(
        fish >= FEWEST_FISH,
        f"An interval needs at least {FEWEST_FISH} fully recruited fish, and there are {fish:.3g}. "
        "Choose a younger full recruitment age.",
    )
    # What the sample would be worth if its fish, with these weights, had been caught one at a time.
    if sample.key is None:
        independent, key_cv = _worth(weights, counts), 0.0
    else:
        key_cv = _cv(_resampled_otoliths(sample, sample.key, span, replicates, rng), mortality)
        weight, count = sample.key.measured["weight"], sample.key.measured["count"]
        measured = _worth(weight.to_numpy(), count.to_numpy() / count_of_one_fish(count)) * weights.sum()
        independent = 1 / (1 / measured + 1 / (2 + (one / max(key_cv, 1e-9)) ** 2))
    independent = max(FEWEST_FISH, independent)
    if not sample.has_stations:
        return SamplingError(fish, one / (independent - 2) ** 0.5, independent, np.empty(0))

    resampled = _resampled_stations(sample, span, replicates, rng)
    cv = float(np.hypot(_cv(resampled, mortality), key_cv if (sample.fish["station"] < 0).any() else 0))
    # With few stations the bootstrap can come out smaller than chance among the fish alone allows.
    size = max(FEWEST_FISH, min(2 + (one / max(cv, 1e-9)) ** 2, independent))
    parts = station_sums(sample, AgeSpan(span.first, last=span.last))[1] * area_per_tow(sample.stations)
    freedom = max(1.0, cluster_degrees_of_freedom(parts, pd.factorize(sample.stations["stratum"])[0]))
    return SamplingError(fish, cv, size, resampled, effective_size(parts), freedom)


def _worth(weights: Floats, counts: Floats) -> float:
    """Return Kish's effective number of fish, where each row's weight is shared by its count."""
    return round(float(weights.sum() ** 2 / (weights**2 / counts).sum()), 9)


def _cv(replicates: Floats, mortality: float) -> float:
    return float(np.nanstd(replicates, ddof=1)) / mortality


def _by_class(rows: pd.Series, classes: pd.Series, values: Floats, shape: tuple[int, int]) -> csr_array:
    return csr_array((values, (rows, classes)), shape)


def _resampled_otoliths(
    sample: AgeSample, key: LengthKey, span: AgeSpan, replicates: int, seed: Seed
) -> Floats:
    """Return the estimate from each resampling of the key's otoliths, with the lengths held as they are."""
    cells = sample.fish.groupby(["length_class", "age"], as_index=False)["count"].sum()
    shape, total, at_length = (len(cells), key.classes), cells["count"].sum(), key.at_length
    terms = (*span.terms(cells["age"].to_numpy()), np.ones(len(cells)))
    sums = [_by_class(cells.index.to_series(), cells["length_class"], row, shape) for row in terms]

    def draw(rng: np.random.Generator, size: int) -> Floats:
        drawn = rng.multinomial(round(total / sample.one_fish), cells["count"] / total, size)
        return span.mortality(*class_means(np.array([drawn @ row for row in sums])) @ at_length)

    return np.concatenate(replicate(draw, replicates, seed, label="Resampling otoliths"))


def _resampled_stations(sample: AgeSample, span: AgeSpan, replicates: int, seed: Seed) -> Floats:
    """Return the estimate from each resampling of the stations within their strata; NaN where there is none.

    A station keeps its own fish, whose sampling error is already part of the scatter between stations. If
    its otoliths are in a key, each replicate makes the key anew.
    """
    stations, fish, key = sample.stations, sample.fish, sample.key
    stratum, names = pd.factorize(stations["stratum"])
    alone = names[(np.bincount(stratum) == 1) & (np.bincount(stratum, stations["share"]) > 0)]
    require(
        not len(alone),
        f"A stratum has only one station, so its variance cannot be measured: {', '.join(alone[:6])}. "
        "Merge it with a neighbour.",
    )
    if key is None or (fish["station"] < 0).any():
        sums = station_sums(sample, span) * area_per_tow(stations)

        def totals(weights: Floats) -> Floats:
            return sums @ weights.T
    else:
        shape, measured = (len(stations), key.classes), key.measured
        lengths = _by_class(
            measured["station"], measured["length_class"], measured["weight"].to_numpy(), shape
        )
        terms = np.vstack([span.terms(sample.ages), np.ones(len(fish))]) * fish["count"].to_numpy()
        otoliths = [_by_class(fish["station"], fish["length_class"], row, shape) for row in terms]

        def totals(weights: Floats) -> Floats:
            means = class_means(np.array([weights @ row for row in otoliths]))
            return np.asarray((means * (weights @ lengths)).sum(axis=-1))

    def draw(rng: np.random.Generator, size: int) -> Floats:
        return span.mortality(*totals(cluster_weights(rng, size, stratum)))

    return np.concatenate(replicate(draw, replicates, seed, label="Bootstrap"))
