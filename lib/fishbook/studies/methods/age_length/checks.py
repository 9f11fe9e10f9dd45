"""Mistakes in an ``age-length`` study that no single cell shows."""

from contextlib import suppress

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.methods.age_length.classes import classify
from fishbook.studies.checks import check_filled, check_known, check_whole
from fishbook.studies.length_checks import check_kinds_of_length, check_like_lengths
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.age_length.fish import NO_GROUP, Fish, gather, length_classes, lengths_table
from fishbook.studies.methods.age_length.inputs import AgeLengthSettings, sample_keys, typed_plus_group
from fishbook.tables.wording import listed, quoted


def check(settings: AgeLengthSettings, tables: Tables, problems: Problems) -> None:
    """Record every mistake that spans rows, tables or settings."""
    home = lengths_table(tables)
    if home == "ages" and not _one_file(tables["ages"], problems):
        return
    try:
        fish = gather(settings, tables)
    except (AttributeError, InputError):  # a setting is wrong, and is reported by itself
        fish = gather(AgeLengthSettings(bin_width=1, add_aged_to_lengths=False), tables)
    ages, lengths = fish.ages, fish.lengths
    for name, rows in {"ages": ages, home: lengths if home != "ages" else ages}.items():
        if rows.empty:
            problems.in_table(name, "there are no fish in it", "Give at least one row with a count above 0")
    if ages.empty or lengths.empty:
        return
    check_whole(problems, ages, "ages", "age", "Give each age in whole years")
    check_whole(problems, ages, "ages", "count", "Give the otoliths read, not raised numbers")
    if home == "lengths":
        check_like_lengths(problems, ages, lengths)
        if getattr(settings, "aged_length_factor", None) is None:
            check_kinds_of_length(problems, "set aged_length_factor to the measured kind over the aged kind")
    _groups(tables, ages, lengths, problems)
    if "samples" in tables:
        _samples(tables, fish.every_length, problems)
    for rule in (_classes, _adding, _plus_group, _likelihood, _target, _given_growth):
        with suppress(AttributeError):
            rule(settings, fish, problems)


def _one_file(fish: pd.DataFrame, problems: Problems) -> bool:
    """Check an ages table that stands for the lengths table too."""
    if fish["age"].notna().all():
        problems.in_table(
            "lengths",
            "there is no such table, and no fish of the ages table lacks an age",
            "Add lengths.csv with the measured fish. If every measured fish was aged, name the ages table's "
            'file under [tables.lengths], as in file = "ages.csv"',
        )
        return False
    filled = [
        check_filled(problems, fish, "ages", name, "this is blank, and the fish is among those measured")
        for name in fish.filter(["sample", "raising_factor"])
    ]
    return all(filled)


def _groups(tables: Tables, ages: pd.DataFrame, lengths: pd.DataFrame, problems: Problems) -> None:
    grouped = [name for name in ("ages", "lengths") if "group" in tables.get(name, ())]
    if len(grouped) == 1 and "lengths" in tables:
        problems.in_table(
            "lengths" if grouped == ["ages"] else "ages",
            f"it has no group column, but the {grouped[0]} table has one",
            "Give both tables a group, or neither: a key holds only for the fish that it was drawn from",
        )
        return
    known = sorted(set(ages["group"]))
    for group, rows in lengths[~lengths["group"].isin(known)].groupby("group"):
        problems.in_table(
            lengths_table(tables),
            f"group {quoted(group)} has no aged fish",
            f"Spell it as in the ages table ({listed([quoted(name) for name in known])}), or analyse only "
            f"those, as in keep = {{ group = [{', '.join(map(quoted, known))}] }}",
            rows=rows.index,
            column="group",
        )


def _samples(tables: Tables, lengths: pd.DataFrame, problems: Problems) -> None:
    samples, keys, home = tables["samples"], sample_keys(tables), lengths_table(tables)
    if "sample" not in lengths:
        remedy = "Add that column, or remove the samples table"
        problems.in_table(home, "there is a samples table, but no sample column to match it", remedy)
        return
    if "group" not in keys and samples["sample"].duplicated().any() and "group" in samples:
        remedy = "Give the lengths and ages their groups too"
        problems.in_table(home, "it has no group column, but the samples table relies on one", remedy)
        return
    for group, rows in lengths.groupby("group") if "group" in keys else [(None, lengths)]:
        if group != NO_GROUP:
            listing = samples[samples["group"] == group] if group else samples
            check_known(problems, {home: rows, "samples": listing}, home, "sample", "samples")
    measured = samples.join(lengths.groupby(keys)["count"].sum(), on=keys)["count"]
    if len(rows := samples.index[samples["fish"] < 0.99 * measured]):  # raised counts are rounded
        cause = "there are fewer fish here than were measured from the sample"
        problems.in_table("samples", cause, "Give the number caught, not a weight", rows=rows, column="fish")


def _classes(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    ages, lengths = fish.ages, fish.lengths
    try:
        classes = length_classes(settings, fish)
    except InputError as error:
        problems.in_setting("max_length", str(error), "")
        return
    try:
        edges, _ = classify(classes, np.concatenate([ages["length"], lengths["length"]]))
    except InputError as error:
        problems.in_setting("bin_width", str(error), "")
        return
    if len(edges) == 2:
        remedy = "Use narrower classes, and give bin_width, min_length and max_length in cm"
        problems.in_setting("bin_width", "every fish falls in one length class", remedy)
    if settings.aged_in_lengths:
        aged, measured = (
            rows.groupby(["group", classes.lower_edge(rows["length"])])["count"] for rows in (ages, lengths)
        )
        excess = aged.sum().sub(measured.sum(), fill_value=0).loc[lambda over: over > 1e-6]
        if len(excess := excess[excess.index.get_level_values(0).isin(set(lengths["group"]))]):
            problems.in_setting(
                "aged_in_lengths",
                f"it is true, but the class from {excess.index[0][1]:g} cm has more aged than measured fish",
                "Set it to false, and if they were taken out of this catch, set add_aged_to_lengths = true",
            )


def _adding(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    if settings.add_aged_to_lengths and settings.aged_in_lengths:
        cause = "aged_in_lengths says that they are there already"
        problems.in_setting("add_aged_to_lengths", cause, "Remove one of the two")
    elif settings.add_aged_to_lengths and not fish.aged_in_lengths:
        cause = "the measured fish are in samples, and some aged fish do not say which is theirs"
        problems.in_setting("add_aged_to_lengths", cause, "Give the ages table a full sample column")


def _plus_group(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    ages = fish.ages
    typed = typed_plus_group(ages)
    if typed == 0:
        cause, remedy = "0+ would pool every age", "If it means a fish in its first year, type 0"
        problems.in_table("ages", cause, remedy, rows=ages.index[ages["age_plus"]], column="age")
    elif typed is not None and (settings.plus_group or 0) > typed:
        cause = f"it is {settings.plus_group}, but some ages are known only as {typed}+"
        problems.in_setting("plus_group", cause, f"Use {typed} or less")


def _likelihood(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    if settings.likelihood == "printed" and fish.aged_in_lengths is None:
        cause = "the printed likelihood must know whether the lengths table includes the aged fish"
        problems.in_setting("aged_in_lengths", cause, "Set it to true or false")


def _target(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    lengths = fish.lengths
    if settings.target == "population" and (
        "sample" not in lengths or lengths.groupby("group")["sample"].nunique().min() < 2
    ):
        cause = "errors for the population need two or more samples in every group"
        problems.in_setting(
            "target", cause, 'Name them in a sample column of the lengths table, or use "catch"'
        )


def _given_growth(settings: AgeLengthSettings, fish: Fish, problems: Problems) -> None:
    ages, lengths = fish.ages, fish.lengths
    shortest, longest = lengths["length"].min(), max(lengths["length"].max(), ages["length"].max())
    for name in ("known_growth", "starting_growth", "slicing"):
        if (section := getattr(settings, name)) is None:
            continue
        given = section.build()
        if given.means.min() > 1.5 * longest or given.means.max() < shortest / 1.5:
            cause = f"these are far from the fish, which run from {shortest:g} to {longest:g}"
            problems.in_setting(f"{name}.means", cause, "Give them in cm")
        if name == "slicing" and (len(given.ages) < 2 or (np.diff(given.means) <= 0).any()):
            remedy = "Give two or more ages, each longer than the one before"
            problems.in_setting("slicing.means", "no cuts can be made between these", remedy)
        classes = ages["age"].clip(upper=settings.plus_group or typed_plus_group(ages))
        if name != "slicing" and not classes.isin(given.ages).any():
            problems.in_setting(
                f"{name}.ages", "no aged fish is of any of these ages", "Correct or remove them"
            )
