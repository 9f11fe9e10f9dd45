"""The two ways from otoliths to the ages of a catch: directly, and through an age-length key."""

from typing import Literal

import numpy as np

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.age_length.classes import LengthClasses, classify, default_width
from fishbook.methods.age_length.filling import filled_key
from fishbook.methods.catch_at_age.columns import SEXES, UNSEXED
from fishbook.methods.catch_at_age.equations import (
    Otoliths,
    Placed,
    Raised,
    raise_to_catch,
    sex_ratio,
    to_landed,
)
from fishbook.methods.catch_at_age.fish import Fish
from fishbook.methods.catch_at_age.samples import Samples

Estimator = Literal["direct", "key"]


def _by_age(fish: Fish, age: Floats) -> tuple[Ints, Otoliths]:
    ages = np.arange(int(age.min()), int(age.max()) + 1)
    return ages, Otoliths(fish.tow, fish.sex, age.astype(np.int64) - ages[0], fish.fish)


class Direct:
    """Each otolith speaks for an equal part of its tow's fish of its sex."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.ages, self.otoliths = _by_age(samples._aged, samples._aged.value)

    def apply(self, placed: Placed) -> Raised:
        """Estimate the fish caught."""
        fish, kg = self.samples.numbers * placed.repeats[:, None], self.samples._catch * placed.repeats
        return raise_to_catch(fish, kg, placed.strata, placed.landed, self.otoliths, len(self.ages))


class Key:
    """Each otolith speaks for an equal part of its stratum's fish of its sex and length class."""

    def __init__(self, samples: Samples, classes: LengthClasses | None) -> None:
        measured, read = samples._measured, samples._otolith_lengths
        require(len(read.tow), "A key needs the length of each aged fish, in a column length.")
        self.samples = samples
        self.ages, self.otoliths = _by_age(read, samples._otolith_ages)
        self.classes = classes or LengthClasses(default_width(measured.value, read.fish.sum()))
        edges, place = classify(self.classes, np.concatenate([measured.value, read.value]))
        self.size, (self.measured_class, self.aged_class) = (
            len(edges) - 1,
            np.split(place, [len(measured.tow)]),
        )
        counts = measured.by_sex(len(samples.tows))[measured.tow, measured.sex]
        in_tow = measured.fish * samples.numbers[measured.tow, measured.sex] / counts
        self.caught = Fish(measured.tow, measured.sex, self.measured_class.astype(float), in_tow).merged()
        self.cells = self.caught.sex * self.size + self.caught.value.astype(np.int64)
        self.sampled_kg = samples._catch * samples.numbers.any(axis=1)

    def lengths(self, placed: Placed) -> Floats:
        """Raise the length samples to the catch: fish by stratum, sex and length class."""
        repeats, strata, landed = placed
        count, cells, tow = len(landed), len(SEXES) * self.size, self.caught.tow
        observed = np.bincount(
            strata[tow] * cells + self.cells, self.caught.fish * repeats[tow], count * cells
        )
        sampled_kg = np.bincount(strata, self.sampled_kg * repeats, count).astype(float)
        fish = to_landed(observed.astype(float).reshape(count, cells), sampled_kg, landed)
        return fish.reshape(count, len(SEXES), self.size)

    def apply(self, placed: Placed) -> Raised:
        """Estimate the fish caught. Those of a length class with no otolith anywhere count as borrowed."""
        fish, (tow, sex, age, read), ages = self.lengths(placed), self.otoliths, len(self.ages)
        read, group = read * placed.repeats[tow], placed.strata[tow] * len(SEXES) + sex
        cell = group * self.size + self.aged_class
        in_cell = np.bincount(cell, read, fish.size)
        each = read * fish.ravel()[cell] / np.where(in_cell[cell] > 0, in_cell[cell], 1)
        own = np.bincount(group * ages + age, each, len(fish) * len(SEXES) * ages)

        shape = len(SEXES), self.size, ages
        flat = (sex * self.size + self.aged_class) * ages + age
        by_sex = np.bincount(flat, read, np.prod(shape)).reshape(shape)
        together = by_sex.sum(axis=0)
        spare = filled_key(np.where(by_sex.any(axis=2, keepdims=True), by_sex, together))
        left = fish * (in_cell.reshape(fish.shape) == 0)
        numbers = own.reshape(-1, len(SEXES), ages) + (left.swapaxes(0, 1) @ spare).swapaxes(0, 1)

        ratio, unaged = sex_ratio(fish.sum(axis=2)), fish @ ~together.any(axis=1)
        return Raised(
            numbers[:, :UNSEXED] + numbers[:, UNSEXED:] * ratio[:, :, None],
            unaged[:, :UNSEXED] + unaged[:, UNSEXED:] * ratio,
        )
