"""Simulated sampling of a catch whose ages are known."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.age_length.classes import LengthClasses
from fishbook.methods.age_length.length_at_age import LengthAtAge
from fishbook.methods.age_length.tally import Tally, tabulate
from fishbook.resampling import Seed, generator
from fishbook.results import Result

_FISH_IN_A_CAGE = 10_000
_CAGE_SIZE_SPREAD = 0.4


class SimulatedSeason(Result):
    """Simulated tables, as :func:`tabulate` takes them, and the truth behind them.

    Attributes
    ----------
    ages, lengths, samples
        The aged fish, the measured fish, and the number of fish in each cage.
    truth
        For each ``age``, its share of the catchable ``population`` and of the ``catch``.

    Examples
    --------
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> season.truth["catch"].round(2).tolist()
    [0.4, 0.6]
    """

    ages: pd.DataFrame
    lengths: pd.DataFrame
    samples: pd.DataFrame
    truth: pd.DataFrame

    def tabulate(self, classes: LengthClasses, *, plus_group: int | None = None) -> Tally:
        """Count the simulated fish into ``classes``."""
        return tabulate(self.ages, self.lengths, classes, samples=self.samples, plus_group=plus_group)

    def summary(self) -> pd.DataFrame:
        """Return the true proportions."""
        return self.truth


def simulate_season(
    proportions: ArrayLike,
    growth: LengthAtAge,
    *,
    seed: Seed,
    cages: int = 35,
    measured_per_cage: int = 40,
    cage_correlation: float = 0.0,
    otoliths_collected: int = 1000,
    otoliths_per_class: int = 10,
    class_width: float = 5.0,
    skewness: float = 0.0,
) -> SimulatedSeason:
    """Simulate a season in which fish are measured cage by cage, and otoliths are chosen by length.

    The aged fish are not among the measured ones. Lengths are rounded down to the centimetre. The design
    is that of Basson et al. (2005). Taught in ``tuna-2005/simulation``.

    Parameters
    ----------
    proportions
        The share of each age of ``growth`` in the catchable population.
    growth
        The mean and the standard deviation of length at each age.
    seed
        For every draw.
    cages, measured_per_cage
        The number of cages, which hold about 10 000 fish each, and the fish measured from each.
    cage_correlation
        The correlation between two fish of one cage in being of a given age. At 0 all cages are alike.
    otoliths_collected, otoliths_per_class, class_width
        Otoliths are collected at random from the catch, and at most so many from each class are read.
    skewness
        Of length at age. At 0 lengths are normal, as the mixture assumes; otherwise a shifted gamma.

    Examples
    --------
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> len(season.samples), int(season.lengths["count"].sum())
    (35, 1400)
    """
    shares = np.array(proportions, dtype=float, ndmin=1)
    require(shares.shape == growth.ages.shape, "Give one proportion for each age of growth.")
    require((shares >= 0).all() and abs(shares.sum() - 1) < 0.01, "The proportions must sum to 1.")
    require(np.isfinite(growth.sds).all(), "growth needs standard deviations.")
    require(0 <= cage_correlation < 1, "cage_correlation must be from 0 up to, but not including, 1.")
    require(abs(skewness) <= 2, "skewness must be between -2 and 2.")
    sizes = (cages, measured_per_cage, otoliths_collected, otoliths_per_class)
    require(min(sizes) >= 1, "The numbers of cages, measured fish and otoliths must each be at least 1.")
    rng, shares = generator(seed), shares / shares.sum()

    fish = np.rint(_FISH_IN_A_CAGE * rng.lognormal(0, _CAGE_SIZE_SPREAD, cages)).astype(np.int64)
    in_cage = np.tile(shares, (cages, 1))
    if cage_correlation:
        in_cage = rng.dirichlet(shares * (1 / cage_correlation - 1), cages)
    in_catch = fish @ in_cage / fish.sum()

    _, lengths = _fish(rng.multinomial(measured_per_cage, in_cage), growth, skewness, rng)
    cage, span = np.repeat(np.arange(1, cages + 1), measured_per_cage), lengths.max() + 1
    cells, counts = np.unique(cage * span + lengths, return_counts=True)

    ages, aged_lengths = _fish(rng.multinomial(otoliths_collected, in_catch), growth, skewness, rng)
    read = _first_of_each(LengthClasses(class_width).lower_edge(aged_lengths), otoliths_per_class, rng)
    return SimulatedSeason(
        ages=pd.DataFrame({"length": aged_lengths[read], "age": ages[read]}),
        lengths=pd.DataFrame({"sample": cells // span, "length": cells % span, "count": counts}),
        samples=pd.DataFrame({"sample": np.arange(1, cages + 1), "fish": fish}),
        truth=pd.DataFrame({"age": growth.ages, "population": shares, "catch": in_catch}),
    )


def _fish(counts: Ints, growth: LengthAtAge, skewness: float, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Return an age and a length for each fish in ``counts``, whose last axis is age."""
    which = np.repeat(np.arange(counts.size) % len(growth.ages), counts.ravel())
    if skewness:
        shape = 4 / skewness**2
        deviates = (rng.standard_gamma(shape, len(which)) - shape) * skewness / 2
    else:
        deviates = rng.standard_normal(len(which))
    lengths = np.floor(growth.means[which] + growth.sds[which] * deviates).clip(min=1)
    return growth.ages[which], lengths.astype(np.int64)


def _first_of_each(classes: Floats, most: int, rng: np.random.Generator) -> Ints:
    """Return the positions of up to ``most`` fish, chosen at random, from each class."""
    order = np.lexsort((rng.random(len(classes)), classes))
    rank = np.arange(len(order)) - np.searchsorted(classes[order], classes[order])
    return np.asarray(order[rank < most])
