"""How the rows of a study's tables belong together: fish to their tows, and tows to their strata."""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from fishbook.studies.checks import check_filled
from fishbook.studies.method import Problems
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import quoted

Labels = Callable[[str, str], pd.Series | None]
"""Gives a table's column, by their names, or None if the table lacks it."""


def link(one: TableSpec, other: TableSpec, labels: Labels) -> list[str]:
    """Return the columns by which the rows of two tables are matched. There may be none."""

    def shared(names: Sequence[str]) -> list[str]:
        known = [name for name in dict.fromkeys(names) if all(_has(spec, name) for spec in (one, other))]
        return [name for name in known if all(labels(spec.name, name) is not None for spec in (one, other))]

    if one.clusters and one.clusters[-1:] == other.clusters[-1:] and shared(one.clusters[-1:]):
        return shared([*one.clusters, *one.unique, *other.unique, "year"])
    keys = shared([*one.unique, *other.unique])
    return keys if any(column.kind == "text" and column.name in keys for column in one.columns) else []


def _has(spec: TableSpec, name: str) -> bool:
    return any(column.name == name for column in spec.columns)


def row_keys(table: str, key: Sequence[str], labels: Labels) -> pd.Index:
    """Return what each row of ``table`` holds in the columns of a link."""
    columns = [labels(table, name) for name in key]
    return pd.MultiIndex.from_arrays(columns) if len(key) > 1 else pd.Index(columns[0])


def followed(specs: Sequence[TableSpec], labels: Labels, own: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Give the tables that lack a column the labels of their tows or strata. ``own`` has it by table.

    That needs each tow to have a single label: a year can be followed, but not the species of a mixed catch.
    A row whose tow has no label is left missing.
    """
    found = dict(own)
    for _ in specs:  # a label may pass from strata to tows, and on to fish
        for source, target in permutations(specs, 2):
            if source.name in found and target.name not in found and (key := link(source, target, labels)):
                by_key = found[source.name].set_axis(row_keys(source.name, key, labels)).dropna()
                first = by_key[~by_key.index.duplicated()]
                if first.reindex(by_key.index).equals(by_key):
                    found[target.name] = first.reindex(row_keys(target.name, key, labels))
    return {name: values.reset_index(drop=True) for name, values in found.items()}


def with_clusters_joined(
    specs: Sequence[TableSpec], frames: dict[str, pd.DataFrame], problems: Problems
) -> dict[str, pd.DataFrame]:
    """Name each tow by its trip as well, as ``101-3``, where the tows' numbers start again on each trip."""
    linked = [s for s in specs if len(s.clusters) > 1 and s.clusters[-1] in frames.get(s.name, ())]
    if not linked:
        return frames
    *_, trip, tow = linked[0].clusters
    # The table that lists the tows decides, so that a trip mistyped beside one fish renames nothing.
    home = min(linked, key=lambda spec: _rows_for_each(frames[spec.name], [trip, tow, "year"]))
    named = frames[home.name].filter([trip, tow, "year"]).dropna().drop_duplicates()
    repeated = named[named.duplicated([name for name in named if name != trip])]
    if repeated.empty:
        return frames
    joined = dict(frames)
    cause = f"{tow} {quoted(repeated[tow].iloc[0])} is on more than one {trip}"
    for spec in linked:
        frame = frames[spec.name]
        if trip not in frame:
            remedy = f"Add a column {trip}, or name yours with columns.{trip} under [tables.{spec.name}]"
            problems.in_table(spec.name, f"{cause}, and this table does not say which", remedy, column=tow)
            continue
        check_filled(
            problems, frame[frame[tow].notna()], spec.name, trip, f"the {trip} is blank, and {cause}"
        )
        joined[spec.name] = frame.assign(**{tow: _joined(frame[trip], frame[tow])})
    return joined


def _rows_for_each(frame: pd.DataFrame, key: list[str]) -> float:
    return len(frame) / len(frame.filter(key).drop_duplicates()) + (key[0] not in frame) * np.finfo(float).max


def _joined(trips: pd.Series, tows: pd.Series) -> pd.Series:
    # Trip 1-2's tow 3 is not trip 1's tow 2-3.
    is_ambiguous = all(pd.Series(part.dropna().unique()).str.contains("-").any() for part in (trips, tows))
    return trips + (" / " if is_ambiguous else "-") + tows
