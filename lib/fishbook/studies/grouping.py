"""Putting the results of a study's groups together."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

import pandas as pd

from fishbook.studies.method import StudyResults
from fishbook.studies.records import flattened
from fishbook.studies.selection import Group, folded
from fishbook.tables.wording import listed, shortened


def group_name(by: Sequence[str], group: Group) -> str:
    """Name a group in a sentence.

    Examples
    --------
    >>> group_name(["lake", "year"], ("Erie", "2021"))
    'lake Erie, year 2021'
    """
    return ", ".join(
        f"{column} {shortened(label) or '(blank)'}" for column, label in zip(by, group, strict=True)
    )


def file_stems(groups: Iterable[Group]) -> dict[Group, str]:
    """Return a part of a file's name for each group, safe on any system and its own."""
    stems: dict[Group, str] = {}
    for group in groups:
        stem = "-".join(re.findall(r"[a-z0-9]+", " ".join(group).lower()))[:60] or "group"
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        stems[group] = next(name for name in names if name not in stems.values())
    return stems


def left_out(by: Sequence[str], group: Group, cause: object) -> str:
    """Word the warning about a group that has no results."""
    return f"There are no results for {group_name(by, group)}. {' '.join(str(cause).split())}"


def combined(by: Sequence[str], results: Mapping[Group, StudyResults]) -> StudyResults:
    """Stack the groups' tables under their labels, and say which group each warning is about."""
    stems = file_stems(results)
    tables = dict.fromkeys(stem for each in results.values() for stem in each.tables)
    return StudyResults(
        estimates=stacked(by, {group: each.estimates for group, each in results.items()}),
        tables={
            stem: stacked(by, {g: each.tables[stem] for g, each in results.items() if stem in each.tables})
            for stem in tables
        },
        warnings=_attributed(by, {group: each.warnings for group, each in results.items()}),
        notes=_attributed(by, {group: each.notes for group, each in results.items()}),
        settings_files={
            f"{stem}-{stems[group]}": settings
            for group, each in results.items()
            for stem, settings in each.settings_files.items()
        },
        groups=dict(results),
    )


def stacked(by: Sequence[str], frames: Mapping[Group, pd.DataFrame]) -> pd.DataFrame:
    """Return one table that starts with the grouping columns."""
    whole = pd.concat(map(flattened, frames.values()), ignore_index=True)
    labels = pd.DataFrame(list(frames), columns=list(by)).astype(str)
    labels = labels.loc[labels.index.repeat([len(frame) for frame in frames.values()])].reset_index(drop=True)
    for column, values in labels.items():
        if values.str.fullmatch(r"-?[1-9]\d{0,14}|0").all():
            labels[column] = values.astype(int)
        # The method's own column of that name gives way, unless it says something else.
        for own in [name for name in whole if str(name).casefold() == str(column).casefold()]:
            pairs = set(zip(whole[own], values, strict=True))
            same = all(folded(ours) == folded(theirs) for ours, theirs in pairs)
            whole = whole.drop(columns=own) if same else whole.rename(columns={own: f"{own}_within_group"})
    return pd.concat([labels, whole], axis="columns")


def _attributed(by: Sequence[str], remarks: Mapping[Group, Sequence[str]]) -> tuple[str, ...]:
    groups: dict[str, list[str]] = {}
    for group, texts in remarks.items():
        for text in dict.fromkeys(texts):
            groups.setdefault(text, []).append(group_name(by, group).replace(", ", " "))
    return tuple(
        text if len(names) == len(remarks) else f"For {listed(names, most=20)}: {text}"
        for text, names in groups.items()
    )
