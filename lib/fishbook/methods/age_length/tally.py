"""Counting aged and measured fish into length classes. No later step looks at single fish."""

from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats, Ints
from fishbook.errors import InputError, require
from fishbook.methods import frames
from fishbook.methods.age_length.classes import LengthClasses, classify
from fishbook.results import Result

OLDEST_AGE = 250
MOST_CELLS = 20_000_000


class Tally(Result):
    """One season's aged and measured fish, counted into length classes. Get one from :func:`tabulate`.

    Attributes
    ----------
    edges
        The edges of the length classes, one more than there are classes.
    ages
        The ages found. The last stands for all older fish too when ``has_plus_group``.
    class_ages
        The mean age of the aged fish in each age class: ``ages``, but for a plus group.
    aged
        Aged fish, with a row for each length class and a column for each age.
    aged_lengths
        The mean length of the aged fish in each cell of ``aged``.
    measured
        Measured fish, with a row for each sample and a column for each length class.
    measured_lengths
        The mean length of the measured fish in each class.
    weights
        Each sample's share of the catch in numbers.
    effective_size
        The number of fish in a simple random sample that would give as precise a length frequency.
    otoliths
        If the aged fish name their samples, a sparse array with ``aged`` flattened in a row for each sample.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, simulate_season
    >>> growth = LengthAtAge([2, 3], [85, 98], sds=4)
    >>> tally = simulate_season([0.4, 0.6], growth, seed=1).tabulate(LengthClasses(5))
    >>> tally.ages, int(tally.measured.sum())
    (array([2, 3]), 1400)
    """

    edges: Floats
    ages: Ints
    has_plus_group: bool
    class_ages: Floats
    aged: Floats
    aged_lengths: Floats
    measured: Floats
    measured_lengths: Floats
    weights: Floats
    effective_size: float
    otoliths: csr_array | None = None

    @cached_property
    def frequency(self) -> Floats:
        """The share of the catch in each length class: the samples' shares, weighted."""
        return np.asarray((self.weights / self.measured.sum(axis=1)) @ self.measured)

    @property
    def midpoints(self) -> Floats:
        """The middle of each length class."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def labels(self) -> list[str]:
        """A name for each length class, such as ``95–100``."""
        return [f"{lower:g}–{upper:g}" for lower, upper in zip(self.edges, self.edges[1:], strict=False)]

    def summary(self) -> pd.DataFrame:
        """Return each class's edges, its ``measured`` and ``aged`` fish and its ``share`` of the catch."""
        counts = {"measured": self.measured.sum(axis=0), "aged": self.aged.sum(axis=1)}
        return pd.DataFrame(
            {"length_from": self.edges[:-1], "length_to": self.edges[1:], **counts, "share": self.frequency}
        )


@checked
def tabulate(
    ages: pd.DataFrame,
    lengths: pd.DataFrame,
    classes: LengthClasses,
    *,
    samples: pd.DataFrame | None = None,
    plus_group: Annotated[
        int | None, Setting("Fish of this age and older form one class.", ge=1, cap=OLDEST_AGE)
    ] = None,
    max_effective_size: Annotated[
        float | None, Setting("A ceiling on the effective length sample. Set it if counts are raised.", ge=1)
    ] = None,
) -> Tally:
    """Count one season's fish into length classes, and weight its length samples.

    A sample of n_i fish from a share c_i of the catch has the weight c_i, and the effective sample size is
    1 / sum(c_i² / n_i). The aged fish are never added to the length frequency, so ``lengths`` may or may not
    include them. The weights are those of Basson et al. (2005). Taught in ``tuna-2005/method``.

    Parameters
    ----------
    ages
        The aged fish: ``length``, ``age`` and, unless each row is one fish, ``count``. Give their
        ``sample`` too, if it is known for all.
    lengths
        The measured fish: ``length`` and, optionally, ``count``, ``sample`` and a ``raising_factor``: the
        number of fish in the sample that each stands for, where some sizes were measured more thinly.
    classes
        The rule for length classes.
    samples
        The number of ``fish`` in the cage, tow or landing behind each ``sample``. Without it, every
        measured fish has the same weight.
    plus_group
        Fish of this age and older form one class.
    max_effective_size
        A ceiling on the effective sample size, for counts that have been raised to the catch.

    Examples
    --------
    >>> ages = pd.DataFrame({"length": [82, 97], "age": [2, 3]})
    >>> lengths = pd.DataFrame({"sample": ["A", "B"], "length": [85, 95], "count": [40, 40]})
    >>> cages = pd.DataFrame({"sample": ["A", "B"], "fish": [15_000, 5_000]})
    >>> tally = tabulate(ages, lengths, LengthClasses(10), samples=cages)
    >>> tally.frequency, round(tally.effective_size)
    (array([0.75, 0.25]), 64)
    """
    ages, aged_counts = _with_fish(ages, "ages")
    lengths, counts = _with_fish(lengths, "lengths")
    require((aged_counts % 1 == 0).all(), "The counts in ages must be whole numbers of otoliths.")
    aged_length, length = frames.numbers(ages, "length", low=0), frames.numbers(lengths, "length", low=0)
    edges, places = classify(classes, np.concatenate([aged_length, length]))
    aged_place, place, size = places[: len(ages)], places[len(ages) :], len(edges) - 1

    age = frames.counts(ages, "age")
    found, column = _age_classes(age, plus_group)
    cell, cells = aged_place * len(found) + column, size * len(found)

    sample, names = _samples(lengths)
    require(len(names) * size <= MOST_CELLS, f"Samples times length classes may not exceed {MOST_CELLS:,}.")
    factors = frames.positive(lengths, "raising_factor") if "raising_factor" in lengths else 1.0
    raised = counts * factors
    sizes, totals = np.bincount(sample, counts), np.bincount(sample, raised)
    measured = _sums(raised * (sizes / totals)[sample], sample * size + place, len(names) * size).reshape(
        -1, size
    )
    fish = totals if samples is None else _fish_behind(names, samples, "sample" in lengths)
    weights, worth = fish / fish.sum(), totals**2 / np.bincount(sample, raised * factors)
    source = names.get_indexer(ages["sample"]) if "sample" in ages and "sample" in lengths else np.array([-1])
    return Tally(
        edges=edges,
        ages=found,
        has_plus_group=bool(found[-1] == plus_group),
        class_ages=_means(age, aged_counts, column, len(found)),
        aged=_sums(aged_counts, cell, cells).reshape(size, -1),
        aged_lengths=_means(aged_length, aged_counts, cell, cells).reshape(size, -1),
        measured=measured,
        measured_lengths=_means(length, raised * (weights / totals)[sample], place, size),
        weights=weights,
        effective_size=min(float(1 / (weights**2 / worth).sum()), max_effective_size or np.inf),
        otoliths=csr_array((aged_counts, (source, cell)), (len(names), cells)) if source.min() >= 0 else None,
    )


def _with_fish(frame: pd.DataFrame, table: str) -> tuple[pd.DataFrame, Floats]:
    """Return the rows that hold fish, and how many each holds."""
    require(isinstance(frame, pd.DataFrame), f"{table} must be a data frame.")
    require(
        "group" not in frame or frame["group"].nunique() <= 1,
        f"{table} holds several groups. Tabulate one at a time, or drop the group column to pool them.",
    )
    counts = frames.numbers(frame, "count", low=0) if "count" in frame else np.ones(len(frame))
    require(counts.any(), f"There are no fish in {table}.")
    return (frame, counts) if counts.all() else (frame[counts > 0], counts[counts > 0])


def _age_classes(age: Floats, plus_group: int | None) -> tuple[Ints, Ints]:
    require(age.max() <= OLDEST_AGE, f"An age of {age.max():g} is above the limit of {OLDEST_AGE} years.")
    require(not (plus_group or 0) % 1, f"plus_group must be a whole age, not {plus_group}.")
    return np.unique(np.clip(age, None, plus_group).astype(np.int64), return_inverse=True)


def _samples(lengths: pd.DataFrame) -> tuple[Ints, pd.Index]:
    if "sample" not in lengths:
        return np.zeros(len(lengths), dtype=np.int64), pd.Index([""])
    numbers, names = pd.factorize(frames.labels(lengths, "sample"), sort=True)
    return numbers, names


def _fish_behind(names: pd.Index, samples: pd.DataFrame, are_named: bool) -> Floats:
    require(are_named and "sample" in samples, "lengths and samples each need a column called sample.")
    listed = pd.Index(samples["sample"])
    require(listed.is_unique, "A sample appears more than once in samples.")
    rows = listed.get_indexer(names)
    if (rows < 0).any():
        raise InputError(f"Sample {names[rows < 0][0]} is in lengths but not in samples.")
    return frames.positive(samples.iloc[rows], "fish")


def _sums(values: Floats, bins: Ints, size: int) -> Floats:
    return np.asarray(np.bincount(bins, values, size), dtype=float)


def _means(values: Floats, counts: Floats, bins: Ints, size: int) -> Floats:
    """Return the mean of ``values`` in each bin, and 0 for an empty one."""
    totals = _sums(counts, bins, size)
    return _sums(values * counts, bins, size) / np.where(totals > 0, totals, 1)
