"""Naming a column that was not read, where it parts the data into groups with different answers.

Headers come in any language, so a column is judged by what it holds. It must name a few groups; their fish
must differ by more than chance, and not just because it grades them by size; and their answers must differ.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.formatting import number
from fishbook.studies.association import Association, Fish
from fishbook.studies.linking import followed
from fishbook.studies.method import Method
from fishbook.studies.selection import folded
from fishbook.studies.unnamed_series import check_unnamed_series
from fishbook.studies.unnamed_surveys import own_names, pooled_surveys, warn_of_years
from fishbook.tables.findings import Findings
from fishbook.tables.headers import squashed
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import as_toml, listed, quoted, shortened

Frames = Mapping[str, pd.DataFrame]

_FEW_GROUPS = 12
_MOST_GROUPS = 300
_SHARE_AMONG_MANY = 0.3  # of the variance. Many groups that explain less are tows, days or nets
_GROUPS_SHOWN = 4
_RATIO = 1.15
_RATIO_OF_SEXES = 1.5  # the sexes of one stock always differ a little, and are usually meant to be pooled


def check_pooling(
    method: Method[Any],
    settings: Any,
    frames: Frames,
    unread: Frames,
    ignored: Sequence[str],
    findings: Findings,
) -> None:
    """Warn of each column in ``unread``, and each further column, that hides groups which differ."""
    specs = [spec for spec in method.tables if spec.name in frames]
    audit = _Audit(method, settings, specs, frames)
    passed_over = {*map(squashed, [*ignored, *settings.keep])}
    seen: list[dict[str, pd.Series]] = []
    tows = method.densities(settings, frames) if method.densities else None
    if tows is not None and "year" not in frames["tows"]:
        named = unread["tows"].assign(**own_names(frames["tows"], findings))
        columns = named.loc[:, [squashed(header) not in passed_over for header in named]]
        seen += [{"tows": years} for years in warn_of_years(tows, columns, findings)]
    if tows is not None and not seen and "trip" in frames["tows"]:  # two cruises may each be a whole survey
        header, trips = findings.header("tows", "trip"), frames["tows"]["trip"]
        if squashed(header) not in passed_over and (doubt := pooled_surveys(tows, trips, are_years=False)):
            findings.warn("tows", f"the column {quoted(header)} {doubt}. {_remedy(header, 'tows', trips)}")
    for header, own in _label_columns(specs, frames, unread, settings).items():
        if squashed(header) in passed_over or any(_same_parts(own, other) for other in seen):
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


def _label_columns(
    specs: Sequence[TableSpec], frames: Frames, unread: Frames, settings: Any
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
    if _are_numbers(labels) and len(spelt) > _FEW_GROUPS and not _are_years(labels):
        return None
    return labels


def _are_numbers(labels: pd.Series) -> bool:
    return all(label.removeprefix("-").isdecimal() for label in labels.cat.categories)


def _are_years(labels: pd.Series) -> bool:
    starts = [
        label[:4] for label in labels.cat.categories if len(label) in {4, 7, 9} and not label[4:5].isdigit()
    ]
    return len(starts) == len(labels.cat.categories) and all(
        "1900" <= s <= "2100" and s.isdecimal() for s in starts
    )


def _same_parts(own: Mapping[str, pd.Series], other: Mapping[str, pd.Series]) -> bool:
    shared = own.keys() & other.keys()
    return bool(shared) and all(
        np.array_equal(own[t].factorize()[0], other[t].factorize()[0]) for t in shared
    )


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


@dataclass
class _Audit:
    method: Method[Any]
    settings: Any
    specs: Sequence[TableSpec]
    frames: Frames

    def spec(self, table: str) -> TableSpec:
        return next(spec for spec in self.specs if spec.name == table)

    def lacks_sex(self, table: str) -> bool:
        return bool(self.spec(table).column("sex")) and "sex" not in self.frames[table]

    @cached_property
    def fish(self) -> dict[str, Fish]:
        """The tables that hold fish."""
        found = {}
        for spec in self.specs:
            frame = self.frames[spec.name]
            ages = [column.name for column in spec.columns if column.kind == "age" and column.name in frame]
            sizes = [name for name in ("length", "weight", "otolith_weight") if name in frame]
            if ages or sizes:
                measured = frame[[*ages[:1], *sizes]]
                if "age_1" in frame and "age_2" in frame:  # readers may agree on one species and not another
                    measured = measured.assign(gap=(frame["age_1"] - frame["age_2"]).abs())
                counts = frame["count"].fillna(0).to_numpy(float) if "count" in frame else np.ones(len(frame))
                found[spec.name] = Fish(measured, counts, frame.filter(spec.clusters))
        return found

    def difference(self, own: Mapping[str, pd.Series]) -> str:
        """Say how the groups that a column names differ, or nothing if they do not."""
        first = max(own.values(), key=lambda labels: labels.nunique())
        if first.nunique() < 2 or not self.fish:
            return ""
        is_year = _are_years(first)
        names = {folded(label): label for labels in own.values() for label in labels.cat.categories}
        same = {
            table: labels.map(lambda label: names[folded(label)], na_action="ignore")
            for table, labels in own.items()
        }
        labels = followed(self.specs, lambda table, column: self.frames[table].get(column), same)
        tests = self._associations(labels, is_year)
        if not tests or (not is_year and self._follows_the_strata(labels)):
            return ""
        if (
            first.nunique() > _FEW_GROUPS
            and not is_year
            and max(t.growth_share for t in tests) < _SHARE_AMONG_MANY
        ):
            is_words = not any(character.isdigit() for label in names for character in label)
            if not (is_words and max(test.share for test in tests) >= _SHARE_AMONG_MANY):
                return ""
        shown = self._commonest(labels)
        answers = {label: self._answer(labels, label) for label in shown}
        if not (pooled := self._answer({}, "")) or not any(answers.values()):
            answers, pooled = {label: self._means(labels, label) for label in shown}, self._means({}, "")
        # A method that would fit each sex, had it known the column, is not meant to pool them.
        are_pooled_sexes = {"male", "female"} <= names.keys() and not self.lacks_sex(next(iter(own)))
        ratio = _RATIO_OF_SEXES if are_pooled_sexes else 1.05 if is_year else _RATIO
        if max(test.growth_share for test in tests) >= _SHARE_AMONG_MANY and ratio != _RATIO_OF_SEXES:
            ratio = 1.0  # they grow so differently that one answer for both means little
        return _worded(answers, pooled, first.nunique(), ratio)

    def _associations(self, labels: Mapping[str, pd.Series], is_year: bool) -> list[Association]:
        real: list[Association] = []
        # A table with both ages and lengths shows best whether the labels only grade the fish.
        for table in sorted(labels.keys() & self.fish.keys(), key=lambda t: (-len(self.fish[t].measured), t)):
            fish, (codes, names) = self.fish[table], pd.factorize(labels[table])
            test = fish.association(codes, across_trips=not is_year)
            if test.is_real and not real and fish.grades(codes, list(names)):
                return []
            real += [test] if test.is_real else []
        return real

    def _follows_the_strata(self, labels: Mapping[str, pd.Series]) -> bool:
        """Strata are meant to differ and to be added up, and so are the regions or depths that they make."""
        frames = self.method.completed(self.settings, self.frames) if self.method.completed else self.frames
        return any(
            "stratum" in frames[table]
            and len(frames[table]) == len(values)
            and values.groupby(frames[table]["stratum"].to_numpy()).nunique().max() == 1
            for table, values in labels.items()
        )

    def _commonest(self, labels: Mapping[str, pd.Series]) -> list[str]:
        tables = [table for table in self.fish if table in labels]
        fish = [pd.Series(self.fish[t].counts).groupby(labels[t].astype(object)).sum() for t in tables]
        totals = pd.concat(fish).groupby(level=0).sum()
        return sorted(totals.nlargest(_GROUPS_SHOWN).index)

    def _part(self, labels: Mapping[str, pd.Series], label: str) -> dict[str, pd.DataFrame]:
        return {
            table: frame[((labels[table] == label) | labels[table].isna()).to_numpy()]
            if table in labels
            else frame
            for table, frame in self.frames.items()
        }

    def _answer(self, labels: Mapping[str, pd.Series], label: str) -> dict[str, float]:
        part = self._part(labels, label)
        if self.method.glance and not any(frame.empty for frame in part.values()):
            # A part has not been through the method's checks, and may be too small in any way.
            with suppress(InputError, LookupError, ValueError, ArithmeticError), np.errstate(all="ignore"):
                answer = self.method.glance(self.settings, part)
                return {name: value for name, value in answer.items() if np.isfinite(value)}
        return {}

    def _means(self, labels: Mapping[str, pd.Series], label: str) -> dict[str, float]:
        means = {}
        for table, fish in self.fish.items():
            chosen = (labels[table] == label).to_numpy() if table in labels else fish.counts > 0
            for name, values in list(fish.measured.items())[:2]:
                if (used := chosen & ~np.isnan(values) & (fish.counts > 0)).any() and name != "gap":
                    means[f"mean {name}"] = float(np.average(values[used], weights=fish.counts[used]))
        return means


def _worded(
    answers: Mapping[str, Mapping[str, float]], pooled: Mapping[str, float], groups: int, ratio: float
) -> str:
    def spread(name: str) -> float:
        values = np.abs([each[name] for each in (pooled, *answers.values()) if name in each])
        return float(values.max() / max(values.min(), 1e-12))

    name = max(pooled, key=spread, default=None)
    if name is None or spread(name) < ratio:
        return ""
    each = [
        f"{number(answer[name]) if name in answer else 'unknown'} for {shortened(label)}"
        for label, answer in answers.items()
    ]
    return (
        f"names {groups} groups, which were pooled although they differ. Taken apart, the {name} is "
        f"{listed(each)}, against {number(pooled[name])} together"
    )
