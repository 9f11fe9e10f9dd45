"""How far a catch strays from the population behind it, when the fish of one cage or tow are alike."""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.age_length.composition import covariance_from_lengths
from fishbook.methods.age_length.filling import through_key
from fishbook.methods.age_length.tally import Tally
from fishbook.resampling import Seed, cluster_weights, replicate


class Straying(NamedTuple):
    """The ``covariance`` that differences between samples add, and all that was ``seen`` in them."""

    covariance: Floats
    seen: Floats


def straying_of_slices(tally: Tally, slices: Floats, replicates: int, seed: Seed) -> Straying:
    """Resample the samples. A slice is a matter of length alone, so the lengths show everything."""
    seen = _resampled(tally, slices, replicates, seed)
    return Straying(_positive_part(seen - covariance_from_lengths(tally, slices)), seen)


def straying_of_ages(
    tally: Tally, key: Floats, from_otoliths: Floats, replicates: int, seed: Seed
) -> Straying:
    """Resample the samples, and add the differences in age that their lengths cannot show.

    If two fish of one sample have a correlation rho in being of an age, the catch's share of it has the
    variance rho p (1 - p) sum(u²), where u is each sample's share of the catch. Lengths show a part of that,
    which the key's overlap between ages fixes. The part that they do show gives rho, and so the rest.

    Otoliths that name their samples are resampled with them too, and that variance is used if it is larger.
    """
    shares, from_lengths = tally.frequency @ key, covariance_from_lengths(tally, key)
    seen = _resampled(tally, key, replicates, seed)
    explained = from_lengths * tally.effective_size
    shown = (explained / np.where(shares > 0, shares, 1)) @ explained
    hidden = np.diag(shares) - np.outer(shares, shares) - shown
    scale = np.clip(np.trace(seen - from_lengths) / max(np.trace(shown), 1e-12), 0, (tally.weights**2).sum())
    seen = seen + scale * hidden
    if tally.otoliths is not None:
        joint = _resampled(tally, None, replicates, seed) - from_otoliths
        seen = max(seen, _positive_part(joint), key=np.trace)
    return Straying(_positive_part(seen - from_lengths), seen)


def _resampled(tally: Tally, key: Floats | None, replicates: int, seed: Seed) -> Floats:
    """Return the covariance over resampled samples, through a fixed ``key`` or else through their own."""
    parts = tally.measured * (tally.weights / tally.measured.sum(axis=1))[:, None]

    def draw(rng: np.random.Generator, size: int) -> Floats:
        weights = cluster_weights(rng, size, np.zeros(len(parts)))
        frequency = weights @ parts / (weights @ tally.weights)[:, None]
        if key is not None:
            return np.asarray(frequency @ key)
        assert tally.otoliths is not None
        aged = (weights @ tally.otoliths).reshape(size, *tally.aged.shape)
        # A class that a replicate happens to empty keeps its ages: a real season would have refilled it.
        aged = np.where(aged.any(axis=2, keepdims=True), aged, tally.aged)
        return through_key(aged, frequency).numbers

    shares = np.concatenate(replicate(draw, replicates, seed, label="Resampling samples"))
    return np.atleast_2d(np.cov(shares, rowvar=False))


def _positive_part(covariance: Floats) -> Floats:
    """Samples that agree by chance do not make the population better known than the catch."""
    variances, directions = np.linalg.eigh(covariance)
    return np.asarray((directions * variances.clip(min=0)) @ directions.T)
