"""What an ``age-length`` study says of its own inputs: doubts, and what it assumed."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.methods.age_length import AgeComposition, LengthClasses
from fishbook.methods.age_length.bootstrap import FEWEST_SAMPLES
from fishbook.methods.age_length.classes import recording_step
from fishbook.studies.method import Tables
from fishbook.studies.methods.age_length.fish import UNGROUPED, Fish, length_classes
from fishbook.studies.methods.age_length.inputs import (
    AgeLengthSettings,
    sample_keys,
    typed_plus_group,
)
from fishbook.tables.wording import counted, listed, quoted

_LONGEST_LIKELY_CM = 500
_FINE_STEPS_IN_A_CLASS = 10
_FEWEST_AGES_FOR_A_PILE, _PILED_OTOLITHS, _PILED_RATIO = 5, 10, 2
_FEW_SAMPLED = 0.5
_RAISED_SIZE = 200_000


def on_lengths(settings: AgeLengthSettings, classes: LengthClasses, fish: Fish) -> Iterator[str]:
    """Yield doubts about how the lengths were recorded."""
    ages, lengths = fish.ages, fish.lengths
    distinct = np.unique(np.concatenate([ages["length"], lengths["length"]]))
    if np.median(distinct) > _LONGEST_LIKELY_CM or distinct[-1] > 2 * _LONGEST_LIKELY_CM:
        yield f"Lengths run up to {distinct[-1]:g}. They and bin_width are taken as cm: check that they are."
    if "length_width" in lengths or "length_width" in ages:
        yield from _on_ranges(classes, pd.concat([ages, lengths]).dropna(subset="length_width"))
    elif lengths["length"].nunique() > 3:
        step = recording_step(lengths["length"])
        per_class = classes.width / (step or classes.width)
        if per_class < _FINE_STEPS_IN_A_CLASS and not np.isclose(per_class, round(per_class)):
            yield (
                f"Lengths are recorded in steps of {step:g} cm, which do not fill classes of "
                f"{classes.width:g} cm evenly. That distorts the estimates: use a multiple of {step:g}."
            )
    are_raised = (lengths["count"] % 1 != 0).any() or lengths.groupby("group")[
        "count"
    ].sum().max() > _RAISED_SIZE
    if are_raised and settings.max_effective_size is None:
        yield (
            "The length counts look raised or scaled, but are taken as fish really measured. If they are "
            "not, the errors are wrong: set max_effective_size, or give the counts as measured."
        )


def _on_ranges(classes: LengthClasses, ranged: pd.DataFrame) -> Iterator[str]:
    starts, ends = (ranged["length"] + side * 0.499 * ranged["length_width"] for side in (-1, 1))
    if len(split := ranged[classes.lower_edge(starts) != classes.lower_edge(ends)]):
        middle, width = split[["length", "length_width"]].iloc[0]
        yield (
            f"The range from {middle - width / 2:g} to {middle + width / 2:g} cm spans two classes, and "
            "its fish were all put at its middle. Choose bin_width and bin_origin so that no range is split."
        )


def on_key(settings: AgeLengthSettings, key: AgeComposition) -> Iterator[str]:
    """Yield doubts about one group's otoliths."""
    tally, shares = key.tally, key.proportions
    if (
        len(shares) >= _FEWEST_AGES_FOR_A_PILE
        and not key.has_plus_group
        and tally.aged[:, -1].sum() >= _PILED_OTOLITHS
        and shares[-1] > _PILED_RATIO * shares[-2]
        and shares[-1] > shares[-3]
    ):
        yield (
            f"The last age, {key.ages[-1]}, holds {shares[-1]:.0%} of the catch, and the one before "
            f"{shares[-2]:.0%}. If it stands for older fish too, the mean age is too low: "
            f"set plus_group = {key.ages[-1]}."
        )
    if tally.otoliths is not None and settings.target == "catch":
        sources = tally.otoliths.sum(axis=1) > 0
        if sources.sum() < min(FEWEST_SAMPLES, _FEW_SAMPLED * len(sources)):
            yield (
                f"The otoliths all come from {sources.sum()} of the {len(sources)} samples. If age at length "
                "differs between samples, the data cannot support these intervals."
            )


def notes(
    settings: AgeLengthSettings,
    tables: Tables,
    fish: Fish,
    groups: Mapping[str, Mapping[str, AgeComposition]],
) -> Iterator[str]:
    """Yield what was left out, pooled or assumed."""
    ages, lengths, classes = fish.ages, fish.lengths, length_classes(settings, fish)
    if (classes.width, classes.origin) != (settings.bin_width, settings.bin_origin):
        yield f"To fit the typed ranges, classes are {classes.width:g} cm wide, from {classes.origin:g} cm."
    for group, count in ages[~ages["group"].isin(list(groups))].groupby("group")["count"].sum().items():
        yield f"Group {quoted(group)} has no measured fish, so its {number(count)} aged fish were left out."
    yield from _on_samples(tables, lengths)
    yield _on_overlap(settings, fish.aged_in_lengths)
    if settings.slicing:
        yield "Slicing's intervals are for the share of the catch between its cuts, and do not hold for ages."
    if plus_group := settings.plus_group or typed_plus_group(ages):
        pooled = number(ages["count"][ages["age"] >= plus_group].sum())
        reason = "" if settings.plus_group else f", as some ages were typed as {plus_group}+"
        yield (
            f"{pooled} aged fish form the plus group {plus_group}+{reason}. "
            f"Mean ages count them as {plus_group}."
        )
    for limit, side, is_beyond in (
        (settings.min_length, "under", np.less),
        (settings.max_length, "over", np.greater),
    ):
        if limit is not None:
            aged, measured = (
                number(rows["count"][is_beyond(rows["length"], limit)].sum()) for rows in (ages, lengths)
            )
            yield f"{measured} measured and {aged} aged fish {side} {limit:g} cm were pooled at that length."
    for group, found in groups.items():
        yield from _on_group(settings, f" in {group}" if group != UNGROUPED else "", found["key"])


def _on_samples(tables: Tables, lengths: pd.DataFrame) -> Iterator[str]:
    if "samples" not in tables:
        yield "There is no samples table, so every measured fish has the same weight."
        return
    samples, keys = tables["samples"], sample_keys(tables)
    unused = ~pd.MultiIndex.from_frame(samples[keys]).isin(pd.MultiIndex.from_frame(lengths[keys]))
    if unused.any():
        yield (
            f"No fish was measured from {counted(int(unused.sum()), 'sample')} of the samples table, holding "
            f"{number(samples['fish'][unused].sum())} fish. They are taken to be like the rest."
        )
    if shared := int((lengths.groupby(keys)["group"].nunique() > 1).sum()):
        yield (
            f"The fish of {counted(shared, 'sample')} found in several groups were shared among them as "
            "the measured fish are. If the names are of different samples, give the samples table a group."
        )


def _on_overlap(settings: AgeLengthSettings, aged_in_lengths: bool | None) -> str:
    if settings.likelihood == "conditional" or aged_in_lengths:
        said = {True: "includes", False: "does not include", None: "may or may not include"}
        return (
            f"The lengths table {said[aged_in_lengths]} the aged fish. Otoliths are used only for "
            "age at a given length, so no fish is counted twice."
        )
    return (
        "The aged fish are taken to be a random sample of the catch, and none of them in the lengths table."
    )


def _on_group(settings: AgeLengthSettings, where: str, key: AgeComposition) -> Iterator[str]:
    if key.tally.effective_size == settings.max_effective_size:
        yield f"The effective length sample{where} was held to {number(key.tally.effective_size)} fish."
    if rare := key.ages[~key.supported].tolist():
        yield (
            f"The data cannot support an interval for age {listed(rare, last='or')}{where}, with under three "
            "otoliths or under 1% of the catch."
        )
    if absent := sorted(set(range(key.ages[0], key.ages[-1])) - set(key.ages)):
        yield f"No otolith{where} was of age {listed(absent, last='or')}, so no share is estimated there."
    for name, section in (
        ("known_growth", settings.known_growth),
        ("starting_growth", settings.starting_growth),
    ):
        if section and (unused := sorted(set(section.ages) - set(key.ages))):
            yield f"Age {listed(unused)} of {name} has no class{where}, and was not used."
