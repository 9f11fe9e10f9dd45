"""Proportions and mean ages from the key, the mixture and slicing, for the catch and for the population.

The fish of a cage are alike in age. Slicing is scored against the share of the catch between its cuts, as a
study says that its intervals do not hold for ages. An age that no otolith showed has no interval to score.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods import age_length
from fishbook.methods.age_length import AgeComposition, LengthAtAge, LengthClasses
from fishbook.reproductions.tuna_2005.seasons import printed_mixture

SMOOTH = (
    np.array([0.04, 0.16, 0.48, 0.22, 0.07, 0.03]),
    LengthAtAge(range(1, 7), [62, 82, 97, 109, 119, 128], [4, 4.5, 5, 5.5, 6, 6.5]),
)
SLICES = LengthAtAge([2, 3, 4], [80, 100, 110])  # cuts on the edges of classes
DESIGNS = {
    "6 cages": (SMOOTH, 6, 0.2),
    "12 cages that do not differ": (SMOOTH, 12, 0),
    "35 cages, the report's growth": (printed_mixture("2002-03"), 35, 0.2),
}
LEAST, RARE = 0.01, 0.1


def held(
    estimate: AgeComposition, ages: np.ndarray, truth: np.ndarray, usual: np.ndarray
) -> dict[str, list[bool]]:
    lower, upper = estimate.interval()
    place, mean = np.searchsorted(ages, estimate.ages), estimate.mean_age
    inside, share = (lower <= truth[place]) & (truth[place] <= upper), usual[place]
    return {
        "main ages": list(inside[share >= RARE]),
        "rare ages": list(inside[(share >= LEAST) & (share < RARE)]),
        "mean age": [mean.lower <= ages @ truth <= mean.upper],
    }


def hits(design: str, seeds: range) -> dict[tuple[str, str, str], list[bool]]:
    (shares, growth), cages, correlation = DESIGNS[design]
    shares, found = np.asarray(shares), defaultdict(list)
    in_slice = growth.class_shares([-np.inf, 90, 105, np.inf]).T
    for seed in seeds:
        rng = np.random.default_rng(seed)
        season = age_length.simulate_season(
            shares, growth, seed=rng, cages=cages, cage_correlation=correlation
        )
        tally = season.tabulate(LengthClasses(5))
        for estimate in (
            age_length.estimate_by_key(tally),
            age_length.fit_mixture(tally, replicates=20, seed=rng),
            age_length.estimate_by_slicing(tally, SLICES),
        ):
            wider = age_length.bootstrap(estimate, target="population", seed=rng)
            for target, one in (("catch", estimate), ("population", wider)):
                truth = (growth.ages, season.truth[target].to_numpy(), shares)
                if one.estimator == "slicing":
                    truth = (SLICES.ages, truth[1] @ in_slice, shares @ in_slice)
                for what, inside in held(one, *truth).items():
                    found[one.estimator, target, what] += inside
    return found


def measure() -> Iterator[Measurement]:
    for design in DESIGNS:
        for (estimator, target, what), inside in hits(design, range(SAMPLES)).items():
            if inside and (estimator != "slicing" or what == "main ages"):
                line = covered(f"{estimator}, {target}, {what}; {design}", inside, rare=what == "rare ages")
                yield line._replace(baseline=f"{SAMPLES} samples")
