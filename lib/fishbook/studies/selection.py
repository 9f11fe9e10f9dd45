"""Choosing rows with ``keep``, and parting them into groups with ``by``."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd

from fishbook.studies.linking import followed, link, row_keys
from fishbook.tables.cells import Mask, as_typed, tidy
from fishbook.tables.findings import Findings
from fishbook.tables.reader import OpenTable
from fishbook.tables.wording import closest, counted, listed, quoted, suggestion

MOST_GROUPS = 1000

Group = tuple[str, ...]
Rows = dict[str, Mask]

_SEXES = {"m": "male", "males": "male", "f": "female", "females": "female"}


def folded(label: object) -> str:
    """Drop the differences between labels that mean the same.

    Examples
    --------
    >>> folded("Atlantic  Cod"), folded(2021.0), folded("F")
    ('atlantic cod', '2021', 'female')
    """
    text = " ".join(as_typed(tidy(label)).casefold().split()).removesuffix(".0")
    return _SEXES.get(text, text)


class Selector:
    """Finds the rows of the open tables that hold given labels."""

    def __init__(self, tables: Mapping[str, OpenTable], findings: Findings) -> None:
        self._tables, self._findings = tables, findings
        self._specs = [table.spec for table in tables.values()]
        self._typed = cache(lambda table, column: tables[table].labels(column))
        self._labels = cache(self._followed)
        self.rows: Rows = {name: np.ones(len(table.grid.rows), dtype=bool) for name, table in tables.items()}

    def keep(self, wanted: Mapping[str, Sequence[object]]) -> None:
        """Narrow :attr:`rows` to those that hold one of each column's values."""
        # A column that every table has goes first: within one year, a tow's number may be its own.
        for column in sorted(wanted, key=lambda column: -len(self._own(column))):
            if self._is_known(f"keep.{column}", column) and self._has_values(column, wanted[column]):
                self.rows = self.narrowed({column: wanted[column]})
                self._warn_of_unmatched_rows(column, self.rows)
                self._warn_of_shared_catches(column)
                self._labels.cache_clear()
        for name, rows in self.rows.items():
            if rows.any() and not rows.all():
                self._findings.note(name, f"keep left {rows.sum()} of the {len(rows)} rows")

    def narrowed(self, wanted: Mapping[str, Sequence[object]]) -> Rows:
        """Return those of :attr:`rows` that hold the values. A row with no such column serves them all."""
        rows = dict(self.rows)
        for column, values in wanted.items():
            for name, labels in self._labels(column).items():
                rows[name] = rows[name] & (labels.isin([*map(folded, values)]) | labels.isna()).to_numpy()
        return rows

    def groups(self, columns: Sequence[str]) -> list[Group]:
        """Return each set of labels that the kept rows hold in ``columns``, as most often typed."""
        if not all([self._is_known("by", column) for column in columns]):  # noqa: C419 (report each)
            return []
        parts = [self._combinations(name, columns) for name in self._tables]
        parts.sort(key=lambda part: -part.shape[1])
        found = pd.concat([part for part in parts if list(part) == list(parts[0])]).drop_duplicates()
        for part in parts:
            if set(part) - set(found):
                found = found.merge(part, how="inner" if set(part) & set(found) else "cross")
        if len(found) > MOST_GROUPS:
            cause = f"it makes {len(found)} groups, and the limit is {MOST_GROUPS}"
            self._findings.in_setting("by", cause, "Group by fewer columns, or choose some rows with keep")
            return []
        for column in columns:
            self._warn_of_unmatched_rows(column, None)
            self._warn_of_shared_catches(column)
        spellings = [self._spellings(column) for column in columns]
        rows = found[list(columns)].itertuples(index=False)
        groups = [tuple(spelt[label] for spelt, label in zip(spellings, row, strict=True)) for row in rows]
        return sorted(groups, key=lambda group: [_natural_order(label) for label in group])

    def _own(self, column: str) -> dict[str, pd.Series]:
        typed = {name: self._typed(name, column) for name in self._tables}
        return {name: labels for name, labels in typed.items() if labels is not None}

    def _followed(self, column: str) -> dict[str, pd.Series]:
        own = {
            name: labels.map({label: folded(label) for label in labels.unique()}).where(self.rows[name])
            for name, labels in self._own(column).items()
        }
        found = followed(self._specs, self._typed, own)
        return {name: labels.astype("category") for name, labels in found.items()}

    def _combinations(self, table: str, columns: Sequence[str]) -> pd.DataFrame:
        held = {column: self._labels(column)[table] for column in columns if table in self._labels(column)}
        rows = pd.DataFrame(held, index=range(len(self.rows[table])))[self.rows[table]]
        return rows.dropna().drop_duplicates().astype(str)

    def _spellings(self, column: str) -> dict[str, str]:
        typed = pd.concat(self._own(column).values()).value_counts()
        return {folded(label): label for label in reversed(typed.index)}

    def _is_known(self, setting: str, column: str) -> bool:
        if not self._own(column):
            headers = {
                header: None for table in self._tables.values() for header in table.grid.headers if header
            }
            cause = f"no table has a column {quoted(column)}"
            self._findings.in_setting(setting, cause, suggestion(column, list(headers)))
        return bool(self._own(column))

    def _has_values(self, column: str, values: Sequence[object]) -> bool:
        spellings = self._spellings(column)
        absent = [str(value) for value in values if folded(value) not in spellings]
        if not absent:
            return True
        typed = sorted(spellings.values(), key=_natural_order)
        meant = None if absent[0].isdigit() else closest(absent[0], typed)
        cause = f"no row has {listed([*map(quoted, absent)], last='or')} in the column {column}"
        remedy = (
            f"Did you mean {quoted(meant)}?" if meant else f"It holds {listed([*map(quoted, typed)], 12)}."
        )
        if len(absent) < len(values):
            self._findings.warnings.append(f"Of the values in keep, {cause}. {remedy}")
            return True
        self._findings.in_setting(f"keep.{column}", cause, remedy)
        return False

    def _warn_of_unmatched_rows(self, column: str, kept: Rows | None) -> None:
        """Name fish that cannot follow their tow, because its number comes again under another label."""
        for home, table, key in self._unfollowed(column):
            listing = row_keys(home, key, self._typed)
            if pd.Series(self._own(column)[home].to_numpy(), listing).reset_index().duplicated().any():
                continue  # not a list of tows, but fish of several kinds from each
            fish = row_keys(table, key, self._typed)
            if kept is None or (fish.isin(listing) & ~fish.isin(listing[kept[home]])).any():
                self._findings.warn(
                    table,
                    f"there is no column {column}, and the {home} table has the same {key[0]} under more "
                    f"than one {column}. So {counted(len(fish), 'row')} were taken to belong to every "
                    f"{column}. If they do not, add the column {column} here too",
                )

    def _warn_of_shared_catches(self, column: str) -> None:
        """Name a catch that cannot be parted, because its fish are of several kinds and it has one row."""
        for spec, fish in permutations(self._specs, 2):
            has_catch = spec.required and spec.clusters and spec.clusters[-1] in spec.unique
            is_raised = fish.name == "lengths" or "lengths" not in self._tables  # otoliths may be any part
            lacks = fish.name in self._own(column) and spec.name not in self._labels(column)
            if has_catch and is_raised and lacks and link(spec, fish, self._typed):
                self._findings.warn(
                    spec.name,
                    f"there is no column {column}, so each {spec.clusters[-1]}'s whole catch was taken to be "
                    f"of the {column} that is being analysed, although its fish are of several. If it is "
                    f"not, totals are too high: add the column {column}, with a row for each one's catch",
                )
                return

    def _unfollowed(self, column: str) -> Iterator[tuple[str, str, list[str]]]:
        for home, spec in permutations(self._specs, 2):
            lacks = home.name in self._own(column) and spec.name not in self._labels(column)
            if lacks and home.clusters and spec.clusters and (key := link(home, spec, self._typed)):
                is_listing = not row_keys(spec.name, key, self._typed).has_duplicates
                yield from () if is_listing else [(home.name, spec.name, key)]


def _natural_order(label: str) -> tuple[bool, float, str]:
    """Put 9 before 10, and numbers before words."""
    is_number = label.replace(".", "", 1).removeprefix("-").isdecimal()
    return not is_number, float(label) if is_number else 0.0, label.casefold()
