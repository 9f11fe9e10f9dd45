"""Naming a column that was not read, where it parts the data into groups with different answers.

Headers come in any language, so a column is judged by what it holds. It must name a few groups; their fish
must differ by more than chance, and not just because it grades them by size; and their answers must differ.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from fishbook.studies.group_answers import GroupAudit
from fishbook.studies.label_columns import label_columns, same_parts
from fishbook.studies.method import Method, Tables
from fishbook.studies.repeated_fish import check_repeated_fish
from fishbook.studies.selection import folded
from fishbook.studies.unnamed_series import check_unnamed_series
from fishbook.studies.unnamed_surveys import own_names, pooled_surveys, warn_of_years
from fishbook.studies.unread_tows import check_effort, check_raising, check_remarks
from fishbook.tables.findings import Findings
from fishbook.tables.headers import squashed
from fishbook.tables.wording import as_toml, listed, quoted


def check_pooling(
    method: Method[Any],
    settings: Any,
    frames: Tables,
    unread: Tables,
    ignored: Sequence[str],
    findings: Findings,
) -> None:
    """Warn of each column in ``unread``, and each further column, that hides groups which differ."""
    specs = [spec for spec in method.tables if spec.name in frames]
    audit = GroupAudit(method, settings, specs, frames)
    passed_over = {*map(squashed, [*ignored, *settings.keep])}
    seen: list[dict[str, pd.Series]] = []
    tows = method.densities(settings, frames) if method.densities else None
    for spec in specs:
        check_repeated_fish(spec, frames[spec.name], unread[spec.name], findings)
    check_effort(method, settings, frames, unread, findings)
    if tows is not None:
        check_raising(tows, unread["tows"], findings)
        check_remarks(tows, unread["tows"], findings)
    if tows is not None and "year" not in frames["tows"]:
        named = unread["tows"].assign(**own_names(frames["tows"], findings))
        columns = named.loc[:, [squashed(header) not in passed_over for header in named]]
        seen += [{"tows": years} for years in warn_of_years(tows, columns, findings)]
    if tows is not None and not seen and "trip" in frames["tows"]:  # two cruises may each be a whole survey
        header, trips = findings.header("tows", "trip"), frames["tows"]["trip"]
        if squashed(header) not in passed_over and (doubt := pooled_surveys(tows, trips, are_years=False)):
            findings.warn("tows", f"the column {quoted(header)} {doubt}. {_remedy(header, 'tows', trips)}")
    for header, own in label_columns(specs, frames, unread, settings).items():
        if squashed(header) in passed_over or any(same_parts(own, other) for other in seen):
            continue
        table = next(iter(own))
        if check_unnamed_series(audit.spec(table), frames[table], header, own[table], findings):
            seen.append(own)
            continue
        doubt = _unshared(own, findings) or audit.difference(own)
        if not doubt and tows is not None and table == "tows":
            doubt = pooled_surveys(tows, own[table], are_years=False)
        if doubt:
            seen.append(own)  # a species' code beside its name needs no second warning
            remedy = _remedy(header, table, own[table])
            if audit.lacks_sex(table) and {"male", "female"} <= {*map(folded, own[table].cat.categories)}:
                remedy = f"If it is the sex, put columns.sex = {as_toml(header)} under [tables.{table}]"
            findings.warn(table, f"the column {quoted(header)} {doubt}. {remedy}")


def _unshared(own: Mapping[str, pd.Series], findings: Findings) -> str:
    """Find tables that are each of one species or year, and not of the same."""
    single = {table: labels.cat.categories[0] for table, labels in own.items() if labels.nunique() == 1}
    if len(single) < len(own) or len({*map(folded, single.values())}) < 2:
        return ""
    held = [f"{quoted(label)} in {findings.sources.get(table, table)}" for table, label in single.items()]
    return f"holds {listed(held)}, yet the tables were taken to be of the same fish"


def _remedy(header: str, table: str, labels: pd.Series) -> str:
    name, label = (json.dumps(text, ensure_ascii=False) for text in (header, labels.mode().iloc[0]))
    key = header if header.isascii() and header.isidentifier() else name
    choices = (
        f"For an answer for each, put by = [{name}] at the top of study.toml, or for one of them keep = "
        f"{{ {key} = {label} }}. "
    )
    ignore = f"If they belong together, put ignore = [{name}] under [tables.{table}]"
    return choices + ignore if labels.nunique() > 1 else ignore
