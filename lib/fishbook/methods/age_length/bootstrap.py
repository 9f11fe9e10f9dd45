"""Standard errors by resampling, for the catch or for the population it was taken from."""

from dataclasses import replace
from typing import Annotated, Literal, TypeVar

import numpy as np

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.age_length.between_samples import straying_of_ages, straying_of_slices
from fishbook.methods.age_length.composition import AgeComposition, Replicate, covariance_from_lengths
from fishbook.methods.age_length.key import estimate_by_key
from fishbook.methods.age_length.slicing import SlicedEstimate, slice_shares
from fishbook.methods.age_length.tally import Tally
from fishbook.resampling import Seed, cluster_degrees_of_freedom, effective_size, replicate

Target = Literal["catch", "population"]
Composition = TypeVar("Composition", bound=AgeComposition)

FEWEST_SAMPLES, _FEWEST_EQUAL_SAMPLES = 6, 3


@checked
def bootstrap(
    estimate: Composition,
    *,
    seed: Seed,
    target: Annotated[
        Target,
        Setting(
            "Whether the errors describe the catch itself, or the catchable population. The second resamples "
            "whole samples, and needs the sample column."
        ),
    ] = "catch",
    replicates: Annotated[int, Setting("The size of any bootstrap.", ge=2, cap=20_000)] = 200,
) -> Composition:
    """Return ``estimate`` with its errors replaced by those of a bootstrap.

    Basson et al. (2005) distinguish the two targets, and give errors for the catch alone. Wherever n otoliths
    or samples are resampled, n - 1 are drawn, which keeps the variance right when n is small. Taught in
    ``tuna-2005/method``.

    Parameters
    ----------
    estimate
        From :func:`estimate_by_key`, :func:`fit_mixture` or :func:`estimate_by_slicing`.
    seed
        For the resampling.
    target
        ``"catch"`` holds the cages or tows fixed, and resamples the fish measured from each and the otoliths
        of each length class. ``"population"`` adds to the errors for the catch the variance between cages or
        tows: the part that resampling them shows, and the part that ages of like length hide.
    replicates
        The number of resamples.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, simulate_season
    >>> growth = LengthAtAge([2, 3, 4], [85, 98, 108], sds=4)
    >>> season = simulate_season([0.3, 0.5, 0.2], growth, seed=1, cage_correlation=0.3)
    >>> key = estimate_by_key(season.tabulate(LengthClasses(5)))
    >>> bool((bootstrap(key, seed=1, target="population").se > key.se).all())
    True
    """
    require(target in {"catch", "population"}, f'target is "catch" or "population", not {target!r}.')
    if target == "catch":
        return _over_fish(estimate, replicates, seed)
    require(
        len(estimate.tally.weights) > 1,
        "Errors for the population need lengths from two or more samples, named in a column called sample.",
    )
    if estimate.error_source in {"none", "bootstrap over samples"}:
        estimate = _over_fish(estimate, replicates, seed)
    return _over_samples(estimate, replicates, seed)


def _over_samples(estimate: Composition, replicates: int, seed: Seed) -> Composition:
    tally = estimate.tally
    if isinstance(estimate, SlicedEstimate):
        straying = straying_of_slices(tally, slice_shares(tally.edges, estimate.cuts), replicates, seed)
    else:
        key = estimate_by_key(tally)
        from_otoliths = key.covariance - covariance_from_lengths(tally, key.key)
        straying = straying_of_ages(tally, key.key, from_otoliths, replicates, seed)
    count, equal = len(tally.weights), effective_size(tally.weights)
    too_few = (
        f"The catch rests on {count} samples, worth {equal:.1f} equal samples. They are too few to show how "
        "samples differ, so the data cannot support an interval for the population: take it as a rough guide."
    )
    return replace(
        estimate,
        covariance=estimate.covariance + straying.covariance,
        error_source="bootstrap over samples",
        warnings=(
            *estimate.warnings,
            *[too_few] * (count < FEWEST_SAMPLES or equal < _FEWEST_EQUAL_SAMPLES),
        ),
        _from_samples=straying.seen,
        _sample_freedom=min(cluster_degrees_of_freedom(tally.weights), replicates - 1),
    )


def _over_fish(estimate: Composition, replicates: int, seed: Seed) -> Composition:
    def draw(rng: np.random.Generator, size: int) -> list[Replicate]:
        are_random = estimate._otoliths_are_random
        return [estimate._reestimate(_resample(estimate.tally, are_random, rng)) for _ in range(size)]

    blocks = replicate(draw, replicates, seed, label=f"Bootstrap of the {estimate.estimator}", block=25)
    answers = [answer for block in blocks for answer in block]
    warnings = list(estimate.warnings)
    if stopped := sum(not answer.converged for answer in answers):
        warnings.append(
            f"{stopped} of {replicates} bootstrap fits did not converge. They are counted where they stopped."
        )
    return replace(
        estimate,
        covariance=np.atleast_2d(np.cov([answer.proportions for answer in answers], rowvar=False)),
        error_source="bootstrap over fish",
        warnings=tuple(warnings),
        _from_samples=None,
    )


def _resample(tally: Tally, otoliths_are_random: bool, rng: np.random.Generator) -> Tally:
    strata = tally.aged.reshape(1, -1) if otoliths_are_random else tally.aged
    aged = _redraw(strata, strata.sum(axis=1) - 1, rng).reshape(tally.aged.shape)
    sizes = tally.measured.sum(axis=1)
    sizes *= tally.effective_size * (tally.weights**2 / sizes).sum()  # below 1 if the size was capped
    if sizes.min() < 0.5:  # no whole fish can be drawn from so small a sample, so draw from the pool
        pooled = _redraw(tally.frequency[None], np.array([tally.effective_size]), rng)
        return replace(tally, aged=aged, measured=pooled, weights=np.ones(1))
    return replace(tally, aged=aged, measured=_redraw(tally.measured, sizes, rng))


def _redraw(counts: Floats, sizes: Floats, rng: np.random.Generator) -> Floats:
    """Draw ``sizes`` fish, and at least one, from each row, and scale the row back to its own total."""
    totals = counts.sum(axis=1, keepdims=True)
    draws = np.maximum(np.rint(sizes), 1).astype(np.int64)
    return np.asarray(
        rng.multinomial(draws, counts / np.where(totals > 0, totals, 1)) * totals / draws[:, None]
    )
