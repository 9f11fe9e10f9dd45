"""Finding the unread columns that could name groups, such as species, lakes or years."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishbook.studies.method import Tables
from fishbook.studies.selection import folded
from fishbook.tables.headers import squashed
from fishbook.tables.spec import TableSpec

FEW_GROUPS = 12
_MOST_GROUPS = 300


def label_columns(
    specs: Sequence[TableSpec], frames: Tables, unread: Tables, settings: Any
) -> dict[str, dict[str, pd.Series]]:
    """Return the columns that could name groups, by header and then by table. Words go before codes."""
    named = {
        squashed(text)
        for value in vars(settings).values()
        if isinstance(value, tuple)
        for text in map(str, value)
    }
    columns: dict[str, dict[str, pd.Series]] = {}
    headers: dict[str, str] = {}
    for spec in specs:
        frame, described = frames[spec.name], {column.name for column in spec.columns}
        further = [n for n in frame if spec.other_columns and n not in described and squashed(n) not in named]
        for header, values in (*unread[spec.name].items(), *frame[further].items()):
            if (labels := _as_labels(values)) is not None:
                columns.setdefault(headers.setdefault(squashed(header), header), {})[spec.name] = labels
    return dict(sorted(columns.items(), key=lambda item: _are_numbers(next(iter(item[1].values())))))


def _as_labels(values: pd.Series) -> pd.Series | None:
    """Pass over record numbers, measurements, dates, and comments that most rows lack."""
    codes, distinct = pd.factorize(values)
    is_measured = values.dtype.kind == "M" or (
        values.dtype.kind == "f" and (np.asarray(distinct) % 1 > 0).any()
    )
    if is_measured or (codes >= 0).mean() < 0.5 or len(distinct) > min(_MOST_GROUPS, max(len(values) / 2, 1)):
        return None
    spelt: dict[str, str] = {}
    texts = [spelt.setdefault(folded(label), str(label).removesuffix(".0")) for label in distinct]
    labels = pd.Series([*texts, None], dtype="category").take(codes).reset_index(drop=True)
    if _are_numbers(labels) and len(spelt) > FEW_GROUPS and not are_years(labels):
        return None
    return labels


def _are_numbers(labels: pd.Series) -> bool:
    return all(label.removeprefix("-").isdecimal() for label in labels.cat.categories)


def are_years(labels: pd.Series) -> bool:
    """Say whether every label is a year or a fishing year."""
    starts = [
        label[:4] for label in labels.cat.categories if len(label) in {4, 7, 9} and not label[4:5].isdigit()
    ]
    return len(starts) == len(labels.cat.categories) and all(
        "1900" <= s <= "2100" and s.isdecimal() for s in starts
    )


def same_parts(own: Mapping[str, pd.Series], other: Mapping[str, pd.Series]) -> bool:
    """Say whether two columns part the rows alike."""
    shared = own.keys() & other.keys()
    return bool(shared) and all(
        np.array_equal(own[t].factorize()[0], other[t].factorize()[0]) for t in shared
    )
