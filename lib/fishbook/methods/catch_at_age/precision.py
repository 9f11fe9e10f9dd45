"""The precision to expect from a given number of otoliths, simulated from the length samples."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age.clusters import Resample, TowSampler
from fishbook.methods.catch_at_age.equations import Otoliths, raise_to_catch
from fishbook.methods.catch_at_age.proxy import group_lengths
from fishbook.methods.catch_at_age.raising import prepare
from fishbook.methods.catch_at_age.result import fold, weighted_mean_cv
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.strata import Strata
from fishbook.resampling import Seed, replicate
from fishbook.results import Result

MOST_OTOLITHS = 1_000_000


class Precision(Result):
    """The outcome of :func:`expected_precision`.

    Attributes
    ----------
    curve
        The ``weighted_mean_cv`` for each number of ``otoliths``.
    groups
        The stand-ins for ages: ``sex, age``, the ``expected`` and the ``grouped`` share of the catch, and the
        ``shortest`` and ``longest`` length in the group.
    borrowing
        The share of simulated estimates in which a stratum had no otolith of one sex, and borrowed ages.

    Examples
    --------
    >>> curve = pd.DataFrame({"otoliths": [600, 1200], "weighted_mean_cv": [0.24, 0.21]})
    >>> precision = Precision(curve=curve, groups=pd.DataFrame(), borrowing=0)
    >>> precision.otoliths_for(0.2), precision.otoliths_for(0.15)
    (1724.0, inf)
    """

    curve: pd.DataFrame
    groups: pd.DataFrame
    borrowing: float

    @checked
    def otoliths_for(
        self,
        target_cv: Annotated[float, Setting("The weighted mean c.v. to plan for: 20% is 0.2.", gt=0, lt=1)],
    ) -> float:
        """Return the otoliths needed for a weighted mean c.v., or infinity if more tows are needed instead.

        The squared c.v. is taken to be linear in 1 / otoliths between the simulated sizes and beyond the
        largest. Below the smallest, that size is returned.
        """
        require(len(self.curve) > 1, "Simulate at least two numbers of otoliths to find the number needed.")
        inverse = 1 / self.curve["otoliths"].to_numpy(dtype=float)
        variance = np.minimum.accumulate(self.curve["weighted_mean_cv"].to_numpy() ** 2)
        slope = (variance[-2] - variance[-1]) / (inverse[-2] - inverse[-1])
        inverse, variance = np.append(inverse, 0), np.append(variance, variance[-1] - slope * inverse[-1])
        needed = np.interp(target_cv**2, variance[::-1], inverse[::-1])
        return float(np.ceil(1 / needed - 1e-9)) if needed > 0 else np.inf

    def summary(self) -> pd.DataFrame:
        """Return the curve."""
        return self.curve


@checked
def expected_precision(
    samples: Samples,
    strata: Strata | None,
    catches: pd.DataFrame | None,
    age_frequencies: pd.DataFrame,
    *,
    otoliths: Sequence[int],
    seed: Seed,
    replicates: Annotated[int, Setting("The number of simulated samples.", ge=2)] = 400,
    resample: Resample = "tows",
    restratify: bool = True,
    otolith_tow_share: Annotated[
        float, Setting("The share of measured tows that give otoliths.", gt=0, le=1)
    ] = 0.8,
    within: str | None = None,
    clusters: Annotated[int | None, Setting("The number of trips or tows to plan for.", ge=1)] = None,
) -> Precision:
    """Simulate the weighted mean c.v. that each number of otoliths would give. No ages are needed.

    Each replicate draws a new set of tows, stratifies it, draws "otoliths" from its length samples and
    applies the estimator. Groups of lengths, cut to mimic ``age_frequencies``, play the part of ages. This is
    Section 3.3 of Francis (2002), taught in ``hoki-2002/method``. With few trips it comes out a little low.

    Parameters
    ----------
    samples, strata, catches
        As for :func:`estimate_catch_at_age`.
    age_frequencies
        A guess at the catch: ``sex, age, proportion``.
    otoliths
        The sample sizes to try. All are tried on the same sets of tows.
    seed, replicates
        For the simulation.
    resample
        ``"tows"``, ``"trips-then-tows"``, whole ``"trips"``, or ``"otoliths"`` to keep the observed tows.
    restratify
        Grow new strata for each new set of tows.
    otolith_tow_share
        The share of measured tows that give otoliths. These are spread evenly over them.
    within
        As for :func:`bootstrap`.
    clusters
        How many trips, or tows if those are resampled, to plan for. By default as many as were observed.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> samples = fishery.observe(seed=2).samples()
    >>> precision = expected_precision(samples, None, None, fishery.truth, otoliths=[200, 800], seed=3)
    >>> 200 < precision.otoliths_for(0.25) < 800
    True
    """
    sizes = np.unique(np.asarray(otoliths, dtype=float))
    require(
        len(sizes) and ((sizes >= 1) & (sizes <= MOST_OTOLITHS) & (sizes % 1 == 0)).all(),
        f"otoliths must be whole numbers from 1 to {MOST_OTOLITHS}.",
    )
    raising, sampler, measured = (
        prepare(samples, strata, catches),
        TowSampler(samples.tows, resample, within),
        samples._measured,
    )
    lengths, length_class = np.unique(measured.value.round(1), return_inverse=True)
    used, stratum, landed = raising.whole_sample
    every_fish = Otoliths(measured.tow, measured.sex, length_class, measured.fish)
    everything = raise_to_catch(
        samples.numbers * used[:, None], samples._catch * used, stratum, landed, every_fish, len(lengths)
    )
    groups, rows = group_lengths(lengths, everything.numbers.sum(axis=0), samples.sexes, age_frequencies)
    reader = _Reader(samples, length_class, otolith_tow_share)
    has_lengths = np.isfinite(samples.mean_length)

    def block(rng: np.random.Generator, size: int) -> tuple[Floats, int]:
        shares: list[Floats] = []
        borrowing = 0
        while len(shares) < size * len(sizes):
            drawn = sampler.draw(rng, clusters)
            if not has_lengths[drawn].any():
                continue
            repeats = np.bincount(drawn, minlength=sampler.tows).astype(float)
            repeats, stratum, landed = raising.place(repeats, restratify and resample != "otoliths")
            tows = np.sort(drawn[has_lengths[drawn] & (repeats[drawn] > 0)])
            sample = (samples.numbers[tows], samples._catch[tows], stratum[tows], landed)
            for count in sizes:
                raised = raise_to_catch(*sample, reader.draw(tows, int(count), rng), len(lengths))
                shares.append(fold(raised.numbers.sum(axis=0), rows) / raised.numbers.sum())
                borrowing += bool(raised.borrowed.any())
        return np.reshape(shares, (size, len(sizes), -1)), borrowing

    shares, borrowing = zip(*replicate(block, replicates, seed, label="precision"), strict=True)
    cvs = [weighted_mean_cv(of_size) for of_size in np.concatenate(shares).swapaxes(0, 1)]
    return Precision(
        curve=pd.DataFrame({"otoliths": sizes.astype(int), "weighted_mean_cv": cvs}),
        groups=groups,
        borrowing=sum(borrowing) / (replicates * len(sizes)),
    )


class _Reader:
    """Draws fish from length samples, with replacement, without listing them one by one."""

    def __init__(self, samples: Samples, length_class: Ints, tow_share: float) -> None:
        self.measured, self.length_class, self.tow_share = samples._measured, length_class, tow_share
        tow, fish = self.measured.tow, self.measured.fish
        # Tow i's groups of fish share out the stretch from i to i + 1.
        self.edges = tow + pd.Series(fish / np.bincount(tow, fish)[tow]).groupby(tow).cumsum().to_numpy()
        last = np.diff(tow, append=-1) != 0
        self.edges[last] = tow[last] + 1

    def draw(self, tows: Ints, count: int, rng: np.random.Generator) -> Otoliths:
        """Return ``count`` fish, each labelled by its tow's place in ``tows``."""
        chosen = rng.permutation(len(tows))[: max(1, round(self.tow_share * len(tows)))]
        place = np.sort(np.resize(chosen, count))
        group = np.searchsorted(self.edges, tows[place] + rng.random(count), side="right")
        return Otoliths(place, self.measured.sex[group], self.length_class[group], np.ones(count))
