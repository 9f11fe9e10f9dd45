"""The measured and the aged fish, tied to their tows, with a count of each that cannot be used."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fishbook.arrays import Bools, Floats, Ints
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.formatting import number
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.columns import SEXES, UNSEXED
from fishbook.methods.catch_at_age.readings import Treatment, read

_TOO_HEAVY = 5  # a length-weight curve is never this far out; a wrong unit always is
_TOO_BIG = 100  # times the usual tow's mean weight; lengths in mm make it about 1000
_TOO_LIGHT_KG = 0.001  # nothing so small is aged by the otolith, but a length in metres makes it so
_MANY = 0.1


class Fish(NamedTuple):
    """Groups of like fish: their tow's row, their place in ``SEXES``, a length or an age, and a count."""

    tow: Ints
    sex: Ints
    value: Floats
    fish: Floats

    def where(self, chosen: Bools) -> "Fish":
        """Return the chosen groups."""
        return Fish(self.tow[chosen], self.sex[chosen], self.value[chosen], self.fish[chosen])

    def merged(self) -> "Fish":
        """Add up like groups and sort them, so that the order and splitting of rows cannot matter."""
        values, value = np.unique(self.value, return_inverse=True)
        cells, cell = np.unique((self.tow * len(SEXES) + self.sex) * len(values) + value, return_inverse=True)
        group, value = np.divmod(cells, max(len(values), 1))
        total = np.bincount(cell, self.fish).astype(float)
        return Fish(group // len(SEXES), group % len(SEXES), values[value], total).where(total > 0)

    def pooled(self) -> "Fish":
        """Put every fish in the first sex's place, which leaves the estimators one case to handle."""
        return self._replace(sex=np.zeros_like(self.sex))

    def by_sex(self, tows: int) -> Floats:
        """Count the fish, with a row a tow and a column a sex."""
        counts = np.bincount(self.tow * len(SEXES) + self.sex, self.fish, tows * len(SEXES))
        return counts.reshape(tows, len(SEXES)).astype(float)


class Log(NamedTuple):
    """What was left out or assumed, and the reasons for doubt."""

    notes: list[str]
    doubts: list[str]

    def tally(self, amount: float, what: str, rule: str, *, among: float = np.inf) -> None:
        """Note a count and the rule applied to it. A large share of ``among`` is a reason for doubt too."""
        if amount > 0:
            self.notes.append(f"{what}: {number(round(float(amount), 6))}. {rule}")
        if amount > _MANY * among:
            self.doubts.append(f"{what} are {amount / among:.0%} of the sample. {rule}")


def sample_weights(measured: Fish, length_weight: LengthWeight, tows: int) -> Floats:
    """Return the weight in kg of each tow's length sample."""
    kg = measured.fish * length_weight.grams(measured.value) / 1000
    return np.bincount(measured.tow, kg, tows).astype(float)


def wrong_units(sample_kg: Floats, catch_kg: Floats) -> str:
    """Say so if the measured fish typically weigh several times the catch they came from."""
    both = (sample_kg > 0) & (catch_kg > 0)
    excess = float(np.median(sample_kg[both] / catch_kg[both])) if both.any() else 0
    cause = (
        f"By their lengths, the measured fish typically weigh {number(round(excess))} times their tow's catch"
    )
    return cause if excess > _TOO_HEAVY else ""


def doubt_units(sample_kg: Floats, catch_kg: Floats, fish: Floats, names: list[str], log: Log) -> None:
    """Record any sign of a wrong unit, whether in every tow or in only a few."""
    heavy = np.flatnonzero(sample_kg > _TOO_HEAVY * catch_kg)
    cause = wrong_units(sample_kg, catch_kg)
    if not cause and len(heavy):
        cause = (
            f"Tows whose measured fish weigh over {_TOO_HEAVY} times their catch: {len(heavy)}, such as "
            f"{names[heavy[0]]}"
        )
    mean_kg = sample_kg / np.where(fish, fish, np.nan)
    if len(giant := np.flatnonzero(mean_kg > _TOO_BIG * np.nanmedian(mean_kg))):
        cause = (
            f"Tows whose fish are over {_TOO_BIG} times the usual weight: {len(giant)}, such as "
            f"{names[giant[0]]}"
        )
    if np.nanmedian(mean_kg) < _TOO_LIGHT_KG:
        cause = "By their lengths, the measured fish weigh less than a gram each"
    if cause:
        log.doubts.append(f"{cause}. Lengths must be in cm and catches in kg.")


def measured_fish(lengths: pd.DataFrame, names: list[str], catch: Floats, log: Log) -> tuple[Fish, Fish]:
    """Return the length samples of the tows called ``names``: as counted, and times their raising factors."""
    tow = columns.positions(columns.column(lengths, "lengths", "tow"), names)
    length, counts = columns.amounts(lengths, "lengths", "length"), columns.fish_counts(lengths, "lengths")
    require((length[counts > 0] > 0).all(), "In lengths, every length must be above 0.")
    log.tally(
        counts[tow < 0].sum(), "Measured fish whose tow is unknown", "They were left out.", among=counts.sum()
    )
    rows = Fish(tow, columns.sexes(lengths, "lengths"), length, counts)
    measured = raised = rows.where(tow >= 0).merged()
    if "raising_factor" in lengths:
        factor = columns.amounts(lengths, "lengths", "raising_factor", blanks=True)
        require(not (factor[counts > 0] == 0).any(), "In lengths, every raising_factor must be above 0.")
        log.tally(counts[np.isnan(factor)].sum(), "Measured fish with no raising factor", "Each counts once.")
        raised = rows._replace(fish=counts * np.nan_to_num(factor, nan=1)).where(tow >= 0).merged()
    require(
        len(measured.tow), "No measured fish comes from a tow in tows. Name the tows alike in both tables."
    )
    empty = measured.tow[catch[measured.tow] == 0]
    require(
        not len(empty), f"Tow {names[empty[0]] if len(empty) else ''} has measured fish, but a catch of 0 kg."
    )
    return measured, raised


class Aged(NamedTuple):
    """The readings that are used, by age, with each one's length or NaN; and the lowest open-ended age."""

    readings: Fish
    lengths: Floats
    statistics: pd.Series
    open_age: float


def aged_fish(
    ages: pd.DataFrame, names: list[str], birthdays: Floats, treatment: Treatment, min_score: float, log: Log
) -> Aged:
    """Read the otoliths. ``birthdays`` is the number that each tow's fish have had since the year began."""
    tow = columns.positions(columns.column(ages, "ages", "tow"), names)
    sex, counts = columns.sexes(ages, "ages"), columns.fish_counts(ages, "ages")
    readings, unscored = read(ages, treatment, min_score)
    statistics, shares, known = readings.statistics(counts), readings.shares(treatment), tow >= 0
    is_read, is_used = ~np.isnan(readings.ages).all(axis=1), known & shares.any(axis=1)

    left_out, total = "They were left out.", counts.sum()
    log.tally(counts[~known].sum(), "Aged fish whose tow is unknown", left_out, among=total)
    # Fish with a length and no age may never have been picked, and the test of selection judges them.
    among = np.inf if "length" in ages and ages["length"][~is_read].notna().all() else total
    log.tally(
        counts[known & ~is_read].sum(),
        "Otoliths with no reading" if 2 * is_read.sum() > len(ages) else "Fish with no age",
        left_out,
        among=among,
    )
    log.tally(
        counts[known & is_read & ~is_used].sum(), f"Otoliths with no score above {min_score:g}", left_out
    )
    if treatment == "scores":
        log.tally(unscored, "Readings with no score", "They were accepted.")
    rule = "Acceptable readings share the fish equally." if treatment == "scores" else "The first was used."
    log.tally(statistics["2 readings"], "Otoliths with two readings", rule)

    passed = birthdays[tow]
    log.tally(
        counts[is_used & np.isnan(passed)].sum(), "Aged fish with no date", "Their ages were not changed."
    )
    passed = np.nan_to_num(passed)
    log.tally(
        counts[is_used & (passed != 0)].sum(),
        "Aged fish with a birthday between the year's first day and their capture",
        "Each was given its age on that first day, which is -1 for a fish spawned since.",
    )
    at_start = readings.ages - passed[:, None]
    rows, choice = np.nonzero(shares * known[:, None])
    aged = Fish(tow[rows], sex[rows], at_start[rows, choice], counts[rows] * shares[rows, choice])
    signs = ages.reindex(columns=["age_plus", "age_2_plus"]).eq(True).to_numpy()
    open_age = float(aged.value[signs[rows, choice]].min(initial=np.inf))
    length = (
        columns.amounts(ages, "ages", "length", blanks=True)
        if "length" in ages
        else np.full(len(ages), np.nan)
    )
    return Aged(aged, length[rows], statistics, open_age)


def sexes_to_use(measured: Fish, aged: Fish, tows: int, by_sex: bool, log: Log) -> tuple[str, ...]:
    """Return male and female, or unsexed alone where the sexes have to be pooled."""
    counts = measured.by_sex(tows)
    sex = aged.sex[counts[aged.tow, aged.sex] > 0] if counts[aged.tow].any() else measured.sex
    if by_sex and (sex != UNSEXED).any():
        return SEXES[:UNSEXED]
    if by_sex:
        log.notes.append("No tow has both measured and aged fish of a known sex, so the sexes were pooled.")
    return SEXES[UNSEXED:]


def matched(measured: Fish, aged: Fish, tows: int, log: Log) -> Fish:
    """Drop the otoliths that stand for no measured fish, which the direct estimator cannot weight."""
    counts, total = measured.by_sex(tows), aged.fish.sum()
    has_lengths, has_own_sex = counts[aged.tow].any(axis=1), counts[aged.tow, aged.sex] > 0
    log.tally(
        aged.fish[~has_lengths].sum(),
        "Otoliths from tows with no length sample",
        "They were left out.",
        among=total,
    )
    log.tally(
        aged.fish[has_lengths & ~has_own_sex].sum(),
        "Otoliths whose sex is absent from their tow's length sample",
        "They were left out; by_sex = false would use them.",
        among=total,
    )
    log.tally(
        counts[:, UNSEXED].sum(),
        "Unsexed measured fish",
        "They were shared between the sexes in their stratum's ratio, with the ages of its unsexed otoliths "
        "or, failing those, of its sexed ones.",
        among=counts.sum(),
    )
    return aged.where(has_own_sex).merged()
