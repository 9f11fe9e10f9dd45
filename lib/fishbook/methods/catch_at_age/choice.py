"""Whether the otoliths can stand for the catch by themselves, as the direct estimator needs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from fishbook.arrays import Bools, Floats, Ints
from fishbook.methods.age_length.choice import chosen_by_length_test
from fishbook.methods.age_length.classes import LengthClasses
from fishbook.methods.catch_at_age.columns import SEXES, UNSEXED
from fishbook.methods.catch_at_age.equations import Otoliths, raise_to_catch
from fishbook.methods.catch_at_age.estimators import Estimator, Key
from fishbook.methods.catch_at_age.fish import Fish
from fishbook.methods.catch_at_age.raising import Raising, prepare
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.strata import Strata

# The wider the gap between two length frequencies, the weaker the evidence needed that it is no accident.
_GAPS_AND_LEVELS = ((0.02, 0.0005), (0.1, 0.02), (0.25, 1.0))


class EstimatorChoice(NamedTuple):
    """The outcome of :func:`choose_estimator`.

    Attributes
    ----------
    estimator
        ``"key"`` if there is a reason against the direct estimator and the aged fish have lengths.
    by_length
        Why the aged fish are no random pick from their tows, as a sentence, or else empty.
    unaged
        How the fish with no otolith from their tow and sex differ from the rest, or else empty.
    """

    estimator: Estimator
    by_length: str
    unaged: str


def choose_estimator(
    samples: Samples,
    strata: Strata | None = None,
    catches: pd.DataFrame | None = None,
    *,
    length_classes: LengthClasses | None = None,
) -> EstimatorChoice:
    """Look in the lengths for what would bias the direct estimator, and choose a key if it is there.

    One cause is otoliths chosen by length, for which Section 6 of Francis (2002) suggests a key. The other
    is tows, or a sex within tows, that gave no otolith and hold fish of other sizes than the rest. Taught in
    ``hoki-2002/method``. The arguments are those of :func:`estimate_catch_at_age`.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> [choose_estimator(fishery.observe(seed=2, size_preference=s).samples()).estimator for s in (0, 0.5)]
    ['direct', 'key']
    """
    key = Key(samples, length_classes) if len(samples._otolith_lengths.tow) else None
    by_length = _uneven_factors(samples) or (_chosen_by_length(key) if key else "")
    unaged = _unaged_differ(prepare(samples, strata, catches)) if len(samples._aged.tow) else ""
    return EstimatorChoice("key" if key and (by_length or unaged) else "direct", by_length, unaged)


def _sample_of(fish: Fish) -> Ints:
    return np.asarray(fish.tow * len(SEXES) + fish.sex)


def _uneven_factors(samples: Samples) -> str:
    factors = pd.Series(samples._measured.fish / samples._counted.fish).groupby(_sample_of(samples._counted))
    if (factors.max() <= factors.min() * (1 + 1e-6)).all():
        return ""
    return "The raising factors differ among fish of one tow, so its measured fish are no random sample."


def _chosen_by_length(key: Key) -> str:
    counted, read = key.samples._counted, key.samples._otolith_lengths
    if not _differ(key, counted, read):
        return ""
    if UNSEXED in {*np.unique(counted.sex), *np.unique(read.sex)} and not _differ(
        key, counted.pooled(), read.pooled()
    ):
        return "Fish of some sizes were sexed when measured but not when aged, or the other way round."
    return "The aged fish were chosen by length: they are no random pick from their tows (p below 0.001)."


def _differ(key: Key, counted: Fish, read: Fish) -> bool:
    cells, cell = np.unique(
        np.concatenate(
            [
                _sample_of(counted) * key.size + key.measured_class,
                _sample_of(read) * key.size + key.aged_class,
            ]
        ),
        return_inverse=True,
    )
    measured = np.bincount(cell[: len(counted.tow)], counted.fish, len(cells))
    aged = np.bincount(cell[len(counted.tow) :], read.fish, len(cells))
    sample, length = np.divmod(np.tile(cells, 2), key.size)
    test = chosen_by_length_test(
        length,
        np.repeat([True, False], len(cells)),
        counts=np.concatenate([aged, np.maximum(measured - aged, 0)]),
        clusters=sample,
    )
    return test.chosen


def _unaged_differ(raising: Raising) -> str:
    """Set the lengths of the catch against those that the direct estimator takes it to have."""
    samples, (used, strata, landed) = raising.samples, raising.whole_sample
    measured = samples._measured
    is_aged = np.isin(_sample_of(measured), _sample_of(samples._aged))
    if is_aged.all():
        return ""
    lengths, place = np.unique(measured.value.round(1), return_inverse=True)

    def shares(chosen: Bools) -> Floats:
        fish = Otoliths(measured.tow[chosen], measured.sex[chosen], place[chosen], measured.fish[chosen])
        raised = raise_to_catch(
            samples.numbers * used[:, None], samples._catch * used, strata, landed, fish, len(lengths)
        )
        return np.asarray(raised.numbers.sum(axis=(0, 1)) / raised.numbers.sum())

    real, assumed = shares(np.ones_like(is_aged)), shares(is_aged)
    gap = np.abs(np.cumsum(real - assumed)).max()
    chance = _chance(measured, is_aged)
    if not any(gap >= least and chance <= level for least, level in _GAPS_AND_LEVELS):
        return ""
    return (
        "The fish with no otolith from their own tow and sex differ in size from the rest. The aged ones "
        f"stand for a catch with a mean length of {assumed @ lengths:.1f} cm, where the length samples give "
        f"{real @ lengths:.1f} cm, and put {gap:.0%} of it at the wrong sizes."
    )


def _chance(measured: Fish, is_aged: Bools) -> float:
    """Return the p-value of a t-test between the mean lengths of the tows' aged and unaged parts."""
    parts, part = np.unique(measured.tow * 2 + is_aged, return_inverse=True)
    means = np.bincount(part, measured.fish * measured.value) / np.bincount(part, measured.fish)
    groups = [means[parts % 2 == side] for side in (0, 1)]
    freedom = len(means) - 2
    spread = sum(group.var() * len(group) for group in groups) / max(freedom, 1)
    error = np.sqrt(spread * sum(1 / len(group) for group in groups))
    gap = abs(groups[0].mean() - groups[1].mean())
    return float(2 * stdtr(freedom, -gap / max(error, 1e-9))) if freedom else 1.0
