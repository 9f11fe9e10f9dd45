"""Rows that would count something twice: subtotals, and a key that comes more than once."""

import pandas as pd

from fishbook.tables.findings import Findings
from fishbook.tables.headers import is_ignored
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import FLEETS, NOT_AMOUNTS, NOTES, PARTS_OF_A_YEAR, STOCKS, bare_words
from fishbook.tables.wording import as_toml, listed, quoted, shortened

_STACKED = ("file", "sheet")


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
    amount, labels = spec.amount(frame.columns), labels.loc[frame.index]
    if spec.clusters and (once := _once_each(frame, key, labels, spec)) is not None:
        findings.note(spec.name, f"each {key[-1]} is repeated on the rows of its fish, and was read once")
        return once
    if spec.clusters and "stratum" in frame and "stratum" not in key:  # tows may be numbered within strata
        labels = labels.assign(**{findings.header(spec.name, "stratum"): frame["stratum"]})
    splitters = _splitters(frame[key], labels, repeated)
    are_parts = all(
        is_ignored(header, options) or _names_parts(header, labels[header]) for header in splitters
    )
    if amount and spec.is_yearly and splitters and are_parts:
        added = _added(frame, key, amount, spec)
        if added is not None:
            for header in splitters:
                _say_what_was_added(frame[amount.name], frame[key], labels[header], spec, options, findings)
            return added
    verb = "tells" if len(splitters) == 1 else "tell"
    apart = f", in rows that {listed([*map(quoted, splitters)])} {verb} apart" if splitters else ""
    remedy = _remedy(splitters, labels[repeated], key, spec, findings)
    for row, *values in frame.loc[repeated, key].itertuples():
        what = " with ".join(f"{name} {shortened(value)}" for name, value in zip(key, values, strict=True))
        findings.in_table(
            spec.name, f"{what} appears more than once{apart}", remedy, rows=[row], column=key[-1]
        )
    return frame[~frame.duplicated(key)]


def _once_each(
    frame: pd.DataFrame, key: list[str], labels: pd.DataFrame, spec: TableSpec
) -> pd.DataFrame | None:
    """Return a row for each tow, if the table has one for each fish and they agree about the tow."""
    described = [column.name for column in spec.columns if column.name in frame]
    first = ~frame.duplicated(key)
    has_fish = any({"age", "length"} & set(bare_words(header)) for header in labels)
    if not (has_fish or 2 * first.sum() < len(frame)) or (~frame.duplicated(described)).sum() > first.sum():
        return None
    if not (labels.groupby([frame[name] for name in key], dropna=False).nunique() > 1).any(axis=None):
        return None
    varies = frame.groupby(key, dropna=False).nunique(dropna=False).max() > 1
    return frame[first].drop(columns=varies.index[varies])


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
    if STOCKS.are_in(header) or NOTES.are_in(header):
        return False
    if (
        labels.dtype == "str"
        and not _is_known_part(header)
        and any(map(NOT_AMOUNTS.are_in, labels.dropna().unique()[:100]))
    ):
        return False  # a row for the quota or the effort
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
    labels: pd.Series,
    spec: TableSpec,
    options: TableOptions,
    findings: Findings,
) -> None:
    header, name = str(labels.name), amounts.name
    shares = (amounts.groupby(labels).sum() / (amounts.sum() or 1)).sort_values(ascending=False)
    each = [f"{share:.0%} from {shortened(label).removesuffix('.0')}" for label, share in shares.items()]
    text = f"the {name} was added up over {quoted(header)}, with {listed(each, most=4)}"
    ignore = f"put ignore = {as_toml([header])} under [tables.{spec.name}]"
    copied = keys["year"][keys.assign(amount=amounts).duplicated() & (amounts > 0)].tolist()
    doubt = ""
    if header in _STACKED and len(copied) > keys.duplicated().sum() / 2:
        doubt = (
            f", although both give the same {name} for year {listed(copied)}. If that is one {name} typed "
            "twice, "
            f"keep it in one {header}. If not, {ignore}"
        )
    elif not _is_known_part(header):
        doubt = (
            f". If these are parts of one stock's {name}, {ignore}. If not, "
            f"{_choosing(header, shares.index[0])}"
        )
    if doubt and not is_ignored(header, options):
        findings.warn(spec.name, text + doubt)
    else:
        findings.note(spec.name, text)


def _choosing(header: str, label: object) -> str:
    chosen = as_toml(str(label).removesuffix(".0"))
    return (
        f"put by = {as_toml([header])} or keep = {{ {as_toml(header)} = {chosen} }} at the top of study.toml"
    )


def _remedy(
    splitters: list[str], labels: pd.DataFrame, key: list[str], spec: TableSpec, findings: Findings
) -> str:
    can_add = spec.is_yearly and any(column.adds for column in spec.columns)
    if not splitters:
        merge = "they are parts of a whole, add them up" if can_add else "they differ, give each its own name"
        return f"If one row was typed twice, delete the copy. If {merge}"
    texts = [
        c.name for name in spec.unique if (c := spec.column(name)) and c.kind == "text" and not c.choices
    ]
    under = f"under [tables.{spec.name}]"
    apart = f"To take them one at a time, {_choosing(splitters[0], labels[splitters[0]].iloc[0])}"
    if can_add:
        return f"{apart}. To add them up, put ignore = {as_toml(splitters)} {under}"
    if not texts or any(map(STOCKS.are_in, splitters)):
        return apart
    headers = [*splitters, *([findings.header(spec.name, texts[0])] if texts[0] in key else [])]
    joined = as_toml(headers if len(headers) > 1 else headers[0])
    return f"If each is a {texts[0]} of its own, put columns.{texts[0]} = {joined} {under}. {apart}"
