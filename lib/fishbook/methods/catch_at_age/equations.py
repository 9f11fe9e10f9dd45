"""Equations 1 to 4 of Francis (2002), with a rule for each place where they would divide by zero."""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats, Ints
from fishbook.methods.catch_at_age.columns import SEXES, UNSEXED


class Placed(NamedTuple):
    """Observed tows: how many times each counts, and its stratum. ``landed`` is each stratum's catch."""

    repeats: Floats
    strata: Ints
    landed: Floats


class Otoliths(NamedTuple):
    """Aged fish: the row of their tow, their sex, their class from 0, and how many they are."""

    tow: Ints
    sex: Ints
    age_class: Ints
    fish: Floats


class Raised(NamedTuple):
    """Fish caught, by stratum, sex and class; and those with borrowed ages, by stratum and sex."""

    numbers: Floats
    borrowed: Floats


def to_landed(observed: Floats, sampled_kg: Floats, landed: Floats) -> Floats:
    """Scale the fish of the measured tows, a row for each stratum, up to its catch (equations 2 and 4)."""
    sampled = sampled_kg > 0
    # Strata with no measured tow take the make-up of the rest of the catch; failing that, of the sample.
    stands_for = np.where(sampled, landed, 0) if landed[sampled].any() else sampled_kg
    per_kg = observed / np.where(sampled, sampled_kg, 1)[:, None]
    typical = stands_for @ per_kg / stands_for.sum()
    return np.asarray(landed[:, None] * np.where(sampled[:, None], per_kg, typical))


def sex_ratio(fish: Floats) -> Floats:
    """Return the shares of males and females in each stratum, among which its unsexed fish are divided."""
    return _shares(_first_filled(fish[:, :UNSEXED], fish[:, :UNSEXED].sum(axis=0), np.ones(UNSEXED)))


def raise_to_catch(
    numbers: Floats, catch: Floats, strata: Ints, landed: Floats, otoliths: Otoliths, classes: int
) -> Raised:
    """Estimate the commercial catch in numbers.

    ``numbers``, ``catch`` and ``strata`` have a row for each observed tow, ``landed`` for each stratum.
    """
    count, sexes = len(landed), len(SEXES)
    observed = np.column_stack([np.bincount(strata, of_sex, count) for of_sex in numbers.T])
    sampled_kg = np.bincount(strata, catch * numbers.any(axis=1), count).astype(float)
    fish = to_landed(observed.astype(float), sampled_kg, landed)

    sample = otoliths.tow * sexes + otoliths.sex
    each = numbers.ravel()[sample] * otoliths.fish / np.bincount(sample, otoliths.fish)[sample]
    cell = (strata[otoliths.tow] * sexes + otoliths.sex) * classes + otoliths.age_class
    aged = np.bincount(cell, each, count * sexes * classes).astype(float).reshape(count, sexes, classes)
    ages, is_aged = _shares(aged), aged.sum(axis=2) > 0  # equation 1

    sexed = ages[:, :UNSEXED]
    if not is_aged[:, :UNSEXED].all():
        known = fish[:, :, None] * ages
        loans = (known.sum(axis=1, keepdims=True), known.sum(axis=0)[:UNSEXED], known.sum(axis=(0, 1)))
        sexed = _shares(_first_filled(sexed, *loans, aged.sum(axis=(0, 1))))
    unsexed = fish[:, UNSEXED:] * sex_ratio(fish)
    raised = fish[:, :UNSEXED, None] * sexed + unsexed[:, :, None] * _first_filled(ages[:, UNSEXED:], sexed)
    borrowed = (fish[:, :UNSEXED] + unsexed * ~is_aged[:, UNSEXED:]) * ~is_aged[:, :UNSEXED]
    return Raised(raised, borrowed)


def _shares(amounts: Floats) -> Floats:
    totals = amounts.sum(axis=-1, keepdims=True)
    return np.asarray(amounts / np.where(totals > 0, totals, 1))


def _first_filled(first: Floats, *others: Floats) -> Floats:
    """Replace each empty row of ``first`` by that of the first of ``others`` which has one."""
    for other in others:
        first = np.where(first.any(axis=-1, keepdims=True), first, other)
    return first
