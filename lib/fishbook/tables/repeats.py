"""Rows that would count something twice: subtotals, and a key that comes more than once."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fishbook.tables.findings import Findings
from fishbook.tables.headers import is_ignored
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.totals import subtotals
from fishbook.tables.vocabulary import FLEETS, NOT_AMOUNTS, NOTES, PARTS_OF_A_YEAR, STOCKS
from fishbook.tables.wording import as_toml, listed, named_rows, quoted, shortened

_STACKED = ("file", "sheet")


def without_subtotals(
    frame: pd.DataFrame, unread: Callable[[], pd.DataFrame], spec: TableSpec, findings: Findings
) -> pd.DataFrame:
    """Drop the rows of a fleet or port that is really all of them."""
    amount = _amount(frame, spec)
    if not amount:
        return frame
    labels = unread()
    described = [c for c in spec.columns if c.name in frame and not c.adds]
    classes = [c.name for c in described if c.kind != "number" or c.name == "length"]
    texts = {findings.header(spec.name, c.name): c.name for c in described if c.kind == "text"}
    for header in [*texts, *(h for h in labels if labels[h].dtype == "str" and h not in texts)]:
        own = frame[texts[header]] if header in texts else labels[header].loc[frame.index]
        doubled, wrong = subtotals(
            frame[amount.name], own, [frame[n] for n in classes if n != texts.get(header)]
        )
        if doubled.any():
            label = f"{quoted(own[doubled].iloc[0])} in {shortened(header)}"
            if wrong.any():
                cause = f"{label} seems to be a total, but is not the sum of the other rows"
                remedy = "Correct them, or keep either the total or its parts. If it is no total, rename it"
                findings.in_table(spec.name, cause, remedy, rows=frame.index[wrong])
            findings.note(
                spec.name,
                f"{label} sums up other rows, and was left out ({named_rows(frame.index[doubled].tolist())})",
            )
            frame = frame[~doubled]
    return frame


def key_of(frame: pd.DataFrame, spec: TableSpec) -> list[str]:
    """Return the columns that tell the rows apart. A tow's number may come again in another trip or year."""
    is_cluster = bool(spec.clusters) and spec.clusters[-1] in spec.unique
    names = ("year", *spec.clusters, *spec.unique) if is_cluster else spec.unique
    return [name for name in reversed(dict.fromkeys(reversed(names))) if name in frame]


def without_repeats(
    frame: pd.DataFrame, labels: pd.DataFrame, spec: TableSpec, options: TableOptions, findings: Findings
) -> pd.DataFrame:
    """Add up the parts of a year's amount, and report any other repeat. ``labels`` are the other columns."""
    key = key_of(frame, spec)
    repeated = frame.duplicated(key, keep=False)
    splitters = _splitters(frame[key], labels.loc[frame.index], repeated)
    amount = _amount(frame, spec)
    is_yearly = amount and "year" in spec.unique and not spec.clusters
    parts = [h for h in splitters if is_ignored(h, options) or _names_parts(h, labels[h])]
    if (
        amount
        and is_yearly
        and splitters
        and parts == splitters
        and (added := _added(frame, key, amount, spec)) is not None
    ):
        _say_what_was_added(
            frame[amount.name], frame[key], labels.loc[frame.index, splitters], spec, options, findings
        )
        return added
    apart = (
        f", in rows that {listed([*map(quoted, splitters)])} tell{'s' * (len(splitters) == 1)} apart"
        if splitters
        else ""
    )
    remedy = _remedy(splitters, labels.loc[frame.index[repeated]], key, spec, findings)
    for row, *values in frame.loc[repeated, key].itertuples():
        what = " with ".join(f"{name} {shortened(value)}" for name, value in zip(key, values, strict=True))
        findings.in_table(
            spec.name, f"{what} appears more than once{apart}", remedy, rows=[row], column=key[-1]
        )
    return frame[~frame.duplicated(key)]


def _amount(frame: pd.DataFrame, spec: TableSpec) -> Column | None:
    return next((column for column in spec.columns if column.adds and column.name in frame), None)


def _splitters(keys: pd.DataFrame, labels: pd.DataFrame, repeated: pd.Series) -> list[str]:
    """Return the fewest columns, of the fewest labels, that tell all the repeated rows apart."""
    rows, chosen = keys[repeated].set_axis(range(keys.shape[1]), axis=1), list[str]()
    usable = [
        h
        for h in labels
        if labels.loc[repeated, h].notna().all() and not (labels[h].dtype == float and (labels[h] % 1).any())
    ]
    for header in sorted(usable, key=lambda header: (labels[header].nunique(), header in _STACKED)):
        wider = rows.assign(**{header: labels.loc[repeated, header]})
        if wider.duplicated().sum() < rows.duplicated().sum():
            rows, chosen = wider, [*chosen, header]
    if rows.duplicated().any():
        return []
    for header in chosen[:-1]:
        if not rows.drop(columns=header).duplicated().any():
            rows, chosen = rows.drop(columns=header), [other for other in chosen if other != header]
    return chosen


def _names_parts(header: str, labels: pd.Series) -> bool:
    """Tell a column of sectors or seasons from one of species, record numbers or comments."""
    if STOCKS.are_in(header) or (NOTES.are_in(header) and not PARTS_OF_A_YEAR.are_in(header)):
        return False
    is_category = labels.nunique() <= len(labels) / 2 and labels.value_counts().iloc[1:].sum() > 2
    return _is_known_part(header) or (
        is_category and not (NOT_AMOUNTS.are_in(header) and labels.dtype == float)
    )


def _is_known_part(header: str) -> bool:
    return header in (*_STACKED, "part") or FLEETS.are_in(header) or PARTS_OF_A_YEAR.are_in(header)


def _added(frame: pd.DataFrame, key: list[str], amount: Column, spec: TableSpec) -> pd.DataFrame | None:
    """Return a row for each key, or None if the rows differ in something that cannot be combined."""
    keys = [frame[name] for name in key]
    added = frame.copy()
    for name in frame.columns.difference(key):
        column, by_key = spec.column(name), frame[name].groupby(keys, dropna=False)
        if column and column.adds:
            added[name] = by_key.transform("sum")
        elif column and column.unit == "%":  # a share of the amount
            share = (frame[name].fillna(0) * frame[amount.name]).groupby(keys, dropna=False).transform("sum")
            whole = frame[amount.name].groupby(keys, dropna=False).transform("sum")
            added[name] = (share / whole).where(whole > 0, frame[name])
        elif by_key.nunique(dropna=False).max() > 1:
            return None
    return added[~frame.duplicated(key)]


def _say_what_was_added(
    amounts: pd.Series,
    keys: pd.DataFrame,
    labels: pd.DataFrame,
    spec: TableSpec,
    options: TableOptions,
    findings: Findings,
) -> None:
    for header in labels:
        shares = (
            amounts.groupby(labels[header]).sum() / max(amounts.sum(), np.finfo(float).tiny)
        ).sort_values(ascending=False)
        each = [f"{share:.0%} from {shortened(label).removesuffix('.0')}" for label, share in shares.items()]
        text = f"the {amounts.name} was added up over {quoted(header)}, with {listed(each, most=4)}"
        under = f"under [tables.{spec.name}]"
        copied = keys.assign(amount=amounts)[amounts > 0].duplicated()
        if is_ignored(header, options):
            findings.note(spec.name, text)
        elif header in _STACKED and copied.sum() > keys.duplicated().sum() / 2:
            findings.warn(
                spec.name,
                f"{text}, although both give the same {amounts.name} for {keys.columns[0]} "
                f"{listed(keys.loc[copied[copied].index].iloc[:, 0].tolist())}. "
                f"If that is one {amounts.name} typed twice, keep it in one {header}. If not, put ignore = "
                f"{as_toml([header])} {under}",
            )
        elif _is_known_part(header):
            findings.note(spec.name, text)
        else:
            findings.warn(
                spec.name,
                f"{text}. If these are parts of one stock's {amounts.name}, put ignore = {as_toml([header])} "
                f"{under}. If not, {_choosing(header, shares.index[0])}",
            )


def _choosing(header: str, label: object) -> str:
    chosen = as_toml(str(label).removesuffix(".0"))
    return (
        f"put by = {as_toml([header])} or keep = {{ {as_toml(header)} = {chosen} }} at the top of study.toml"
    )


def _remedy(
    splitters: list[str], labels: pd.DataFrame, key: list[str], spec: TableSpec, findings: Findings
) -> str:
    if not splitters:
        can_add = any(column.adds for column in spec.columns) and "year" in spec.unique
        merge = (
            "If they are parts of a whole, add them up"
            if can_add
            else "If they are different, give each its own name"
        )
        return f"If one row was typed twice, delete the copy. {merge}"
    texts = [
        c.name for name in spec.unique if (c := spec.column(name)) and c.kind == "text" and not c.choices
    ]
    under = f"under [tables.{spec.name}]"
    apart = f"To take them one at a time, {_choosing(splitters[0], labels[splitters[0]].iloc[0])}"
    if any(column.adds for column in spec.columns) and "year" in spec.unique and not spec.clusters:
        return f"{apart}. To add them up, put ignore = {as_toml(splitters)} {under}"
    if not texts or any(map(STOCKS.are_in, splitters)):
        return apart
    headers = [*splitters, *([findings.header(spec.name, texts[0])] if texts[0] in key else [])]
    joined = as_toml(headers if len(headers) > 1 else headers[0])
    return f"If each is a {texts[0]} of its own, put columns.{texts[0]} = {joined} {under}. {apart}"
