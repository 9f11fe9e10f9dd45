"""The aged and the measured fish of an ``age-length`` study, from however they were filed."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.methods.age_length import LengthClasses
from fishbook.studies.method import Tables
from fishbook.studies.methods.age_length.filed_apart import on_filing
from fishbook.studies.methods.age_length.inputs import AgeLengthSettings

UNGROUPED = "all"
NO_GROUP = ""

_SEXES = {"m", "f", "male", "female", "males", "females"}
_UNSEXED = {"u", "unsexed", "unknown", "unk", "i", "indeterminate", "undetermined", "j", "juvenile", "?"}
_FEW_UNGROUPED = 0.05


@dataclass
class Fish:
    """The rows that hold fish, each with a ``count`` and a ``group``, and what had to be done to get them.

    ``every_length`` still has the measured fish of no group, which are part of their samples' catch.
    """

    ages: pd.DataFrame
    lengths: pd.DataFrame
    every_length: pd.DataFrame
    aged_in_lengths: bool | None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def lengths_table(tables: Tables) -> str:
    """Return the name of the table that holds the measured fish."""
    return "lengths" if "lengths" in tables else "ages"


def gather(settings: AgeLengthSettings, tables: Tables) -> Fish:
    """Return the study's fish."""
    listed, lengths = (
        _rows(tables["ages"]),
        _rows(tables[lengths_table(tables)]).drop(columns="age", errors="ignore"),
    )
    ages, is_one_file = listed.dropna(subset="age"), "lengths" not in tables
    ages = ages.assign(length=ages["length"] * (1 if is_one_file else settings.aged_length_factor or 1))
    fish = Fish(ages, lengths, lengths, True if is_one_file else settings.aged_in_lengths)
    if is_one_file:
        fish.notes.append("There is no lengths table, so the measured fish are all those of the ages table.")
    elif unaged := listed["count"].sum() - ages["count"].sum():
        fish.notes.append(f"{number(unaged)} fish of the ages table have no age, and are not in the key.")
    _drop_ungrouped(fish)
    if not (fish.aged_in_lengths or fish.ages.empty or fish.lengths.empty):
        _add_aged(settings, fish)
    return fish


def length_classes(settings: AgeLengthSettings, fish: Fish) -> LengthClasses:
    """Return the classes asked for, or if lengths were typed as ranges, the nearest that split no range."""
    classes = settings.classes()
    ranges = [usual for rows in (fish.ages, fish.lengths) if (usual := _usual_range(rows))]
    if not ranges:
        return classes
    width, start = max(ranges)
    is_aligned = np.isclose(steps := (start - classes.origin) / width, round(steps))
    classes = replace(
        classes,
        width=width * np.ceil(classes.width / width - 1e-6),
        origin=classes.origin if is_aligned else start % width,
    )
    shortest, longest = fish.lengths["length"].agg(["min", "max"])
    if _usual_range(fish.lengths) and shortest < longest:
        # The end ranges may be open, as 35+ is, so they take every aged fish beyond them.
        return replace(
            classes, min_length=classes.min_length or shortest, max_length=classes.max_length or longest
        )
    return classes


def _usual_range(rows: pd.DataFrame) -> tuple[float, float] | None:
    """Return the width and the start of a range of the commonest width, if any length is a range."""
    if "length_width" not in rows or rows["length_width"].isna().all():
        return None
    width = rows["length_width"].mode().iloc[0]
    return width, rows["length"][rows["length_width"] == width].iloc[0] - width / 2


def _rows(frame: pd.DataFrame) -> pd.DataFrame:
    group = frame["group"].fillna(NO_GROUP) if "group" in frame else UNGROUPED
    frame = frame.assign(count=frame.get("count", 1.0), group=group)
    return frame[frame["count"] > 0]


def _drop_ungrouped(fish: Fish) -> None:
    """Leave out the fish with a blank group, and unsexed ones when there is no key for them."""
    keyed = set(fish.ages["group"]) - {NO_GROUP}
    labels = {NO_GROUP}
    if {name.casefold() for name in keyed} <= _SEXES:
        labels |= {name for name in set(fish.lengths["group"]) - keyed if name.casefold() in _UNSEXED}
    lost_ages, lost = (rows[rows["group"].isin(labels)] for rows in (fish.ages, fish.lengths))
    if lost.empty and lost_ages.empty:
        return
    total = fish.lengths["count"].sum()
    fish.ages, fish.lengths = fish.ages.drop(lost_ages.index), fish.lengths.drop(lost.index)
    text = (
        f"{number(lost['count'].sum())} measured and {number(lost_ages['count'].sum())} aged fish are "
        "unsexed or have no group, and were left out."
    )
    if lost["count"].sum() <= _FEW_UNGROUPED * total or fish.lengths.empty:
        fish.notes.append(text)
        return
    theirs, others = (np.average(rows["length"], weights=rows["count"]) for rows in (lost, fish.lengths))
    fish.warnings.append(
        f"{text} They are {lost['count'].sum() / total:.0%} of those measured, and average {number(theirs)} "
        f"cm where the rest average {number(others)}. The results describe only the rest. For the whole "
        "catch, run the study without the group column."
    )


def _add_aged(settings: AgeLengthSettings, fish: Fish) -> None:
    """Put the aged fish back among the measured ones, if they were taken out."""
    can_add = "sample" not in fish.lengths or fish.ages.get("sample", pd.Series([None])).notna().all()
    should_add, warning = on_filing(settings, fish.ages, fish.lengths, can_add=bool(can_add))
    fish.warnings += [warning] * bool(warning)
    if should_add:
        aged = fish.ages[fish.ages["group"].isin(set(fish.lengths["group"]))].filter(list(fish.lengths))
        aged = (
            aged.assign(raising_factor=1.0)
            if "raising_factor" in fish.lengths and "raising_factor" not in aged
            else aged
        )
        fish.lengths, fish.every_length = (
            pd.concat([fish.lengths, aged]),
            pd.concat([fish.every_length, aged]),
        )
        fish.aged_in_lengths = True
