"""Whether the groups that a column names differ, and what answer each would give alone."""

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
from fishbook.studies.label_columns import FEW_GROUPS, are_years
from fishbook.studies.linking import followed
from fishbook.studies.method import Method, Tables
from fishbook.studies.selection import folded
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import listed, shortened

_SHARE_AMONG_MANY = 0.3  # of the variance. Many groups that explain less are tows, days or nets
_GROUPS_SHOWN = 4
_RATIO = 1.15
_RATIO_OF_SEXES = 1.5  # the sexes of one stock always differ a little, and are usually meant to be pooled


@dataclass
class GroupAudit:
    """A study's tables, ready to be parted by one column after another."""

    method: Method[Any]
    settings: Any
    specs: Sequence[TableSpec]
    frames: Tables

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
        is_year = are_years(first)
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
            first.nunique() > FEW_GROUPS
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
