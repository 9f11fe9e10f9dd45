"""Settling which column, if any, holds the numbers of fish. Without one, each row is one fish.

A header can be in any language, so the rows are judged too. Among single fish, two rows that differ by one
step of length or age are about twice as common as two that are the same. A tally has only the first.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishbook.tables.findings import Findings
from fishbook.tables.headers import Match, header_unit
from fishbook.tables.numbers import holds_numbers, rough_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.placing import Placing
from fishbook.tables.ranges import rough_sizes
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import COUNTED, COUNTS, OF_ONE_FISH, RATES, bare_words
from fishbook.tables.wording import as_toml, listed, quoted

Values = NDArray[np.float64]

_FEWEST_ROWS = 4
_ROWS_JUDGED = 5000
_TELLING_STEPS = 20  # single fish give so many steps and no repeat about 3 times in 10 000
_STEPS_FOR_A_REPEAT = 50
_MOST_COLUMNS_TRIED = 12
_EVEN = "every age has the same number of rows"


def with_counts_settled(
    placing: Placing, labels: set[int], spec: TableSpec, options: TableOptions, findings: Findings
) -> Placing:
    """Drop a count that only numbers the rows, and read, refuse or doubt one under another header."""
    count = spec.column("count")
    if count in placing.matches and count and "count" not in options.columns and not placing.grid.pieces:
        placing = _without_serial_count(placing, count, spec, findings)
    scales = [column for column in placing.matches if column.kind == "age" or column.name == "length"]
    if count in placing.matches or not placing.others or not placing.in_order or not scales or spec.unique:
        return placing
    rows = _Rows(placing, spec, scales)
    suspects = [n for n in placing.others if n not in labels and rows.may_be_counts(n)]
    named = [n for n in suspects if may_be_count(placing.grid.headers[n])]
    sign = rows.sign_of_tally(suspects) if suspects else ""
    if sign == _EVEN and not named:
        named = [
            n for n in suspects if RATES.are_in(placing.grid.headers[n]) and (rows.numbers(n) % 1 > 0).any()
        ]
    if count and named and sign and len(named) == 1:
        header = placing.grid.headers[named[0]]
        findings.note(spec.name, f"{quoted(header)} was read as the number of fish, because {sign}")
        matches = placing.matches | {count: [Match(0, named[0], header_unit(header))]}
        return replace(placing, matches=matches, others=[n for n in placing.others if n != named[0]])
    headers = [placing.grid.headers[n] for n in named or suspects]
    under = f"under [tables.{spec.name}]"
    mapping = f"columns.count = {as_toml(headers if len(headers) > 1 else ''.join(headers))} {under}"
    ignore = f"If each row is one fish, set ignore = {as_toml(headers)} {'there' if count else under}"
    shown = listed(
        [quoted(header) if header else "a column with no header" for header in headers], 4, last="or"
    )
    if count and named:
        cause = f"there is no column count, but {shown} may hold numbers of fish"
        findings.in_table(spec.name, cause, f"If so, rename it count or set {mapping}. {ignore}")
        return replace(placing, in_order=False)
    if sign:
        mend = f"name their column count, or set {mapping}" if count else "give each fish its own row"
        findings.warn(
            spec.name,
            f"each row was taken as one fish, yet {sign}, as in a table of counts. If {shown} holds numbers "
            f"of fish, the results are wrong ({rows.effect(suspects[0])}): {mend}. {ignore}",
        )
    return placing


def may_be_count(header: str) -> bool:
    """Say whether ``header`` could name a number of fish.

    Examples
    --------
    >>> [may_be_count(header) for header in ("No. of fish", "NumAtLen", "Tow number", "Catch (kg)")]
    [True, True, False, False]
    """
    return COUNTS.are_in(header) and all(word in COUNTS or word in COUNTED for word in bare_words(header))


def are_serial(values: Values) -> bool:
    """Say whether ``values`` number the rows, in any order, with gaps, or afresh in each tow."""
    values = values[~np.isnan(values)]
    if len(values) < 6 or (values % 1).any():
        return False
    steps, distinct = np.diff(values), np.unique(values)
    if len(distinct) == len(values):
        is_dense = len(values) >= 15 and np.ptp(values) < 1.25 * len(values)
        return bool((steps == 1).mean() >= 0.8 or is_dense or (len(values) >= 20 and (steps > 0).all()))
    is_flat = len(values) >= 30 and len(distinct) >= 10 and _counts_down(values)
    return bool(len(values) >= 12 and (steps == 1).mean() >= 0.7) or is_flat


def _counts_down(values: Values) -> bool:
    """Numbers that restart in each tow, once shuffled: every one up to the last, none commoner than 1."""
    numbers, times = np.unique(values, return_counts=True)
    is_run = numbers[0] == 1 and numbers[-1] == len(numbers)
    return bool(is_run and (np.diff(times) <= 0).all() and times[4] == times[0])


def _without_serial_count(placing: Placing, count: Column, spec: TableSpec, findings: Findings) -> Placing:
    header = placing.header(count)
    if not are_serial(rough_numbers(placing.grid.columns[placing.positions[count]])):
        return placing
    mapping = f"columns.count = {as_toml(header)} under [tables.{spec.name}]"
    if bare_words(header) == ("n",):
        findings.note(
            spec.name,
            f"{quoted(header)} holds serial numbers, so each row is one fish. If not, set {mapping}",
        )
        return replace(placing, matches={c: found for c, found in placing.matches.items() if c != count})
    findings.warn(
        spec.name,
        f"{quoted(header)} was read as numbers of fish, but looks like serial numbers. If each row is one "
        f"fish, set ignore = {as_toml([header])} under [tables.{spec.name}]. If not, set columns.count = "
        f"{as_toml(header)}",
    )
    return placing


@dataclass(frozen=True)
class _Rows:
    """The first rows of a table of fish, whose ``scales`` are its ages and lengths."""

    placing: Placing
    spec: TableSpec
    scales: list[Column]

    @cached_property
    def codes(self) -> pd.DataFrame:
        """Each column's cells as codes, by position."""
        return pd.DataFrame(
            {n: cells.codes[:_ROWS_JUDGED] for n, cells in enumerate(self.placing.grid.columns)}
        )

    @cached_property
    def sizes(self) -> dict[int, Values]:
        """The ages and lengths, by position."""
        positions = [self.placing.positions[column] for column in self.scales]
        return {n: rough_sizes(self.placing.grid.columns[n].take(slice(_ROWS_JUDGED))) for n in positions}

    def numbers(self, position: int) -> Values:
        return rough_numbers(self.placing.grid.columns[position].take(slice(_ROWS_JUDGED)))

    def may_be_counts(self, position: int) -> bool:
        """Rule out record numbers, years, a tow's own values, and whatever grows with the fish."""
        header, cells = self.placing.grid.headers[position], self.placing.grid.columns[position]
        if not holds_numbers(cells) or OF_ONE_FISH.are_in(header):
            return False
        values = pd.Series(self.numbers(position))
        is_unique_label = values.count() > 90 and values.dropna().is_unique and not (values % 1).any()
        if (
            values.min() < 0
            or values.dropna().between(1900, 2100).all()
            or is_unique_label
            or are_serial(values.to_numpy())
        ):
            return False
        if values.nunique() == 1:
            return False if values.max() == 1 else may_be_count(header)
        tows = [n for column, n in self.placing.positions.items() if column.name in self.spec.clusters]
        by_tow = values.groupby([self.codes[n] for n in tows]) if tows else None
        if by_tow is not None and by_tow.ngroups <= len(values) / 2 and by_tow.nunique().max() == 1:
            return False
        ranks = [pd.Series(sizes).rank() for sizes in self.sizes.values()]
        return may_be_count(header) or not any(
            rank.nunique() > 1 and values.rank().corr(rank) > 0.7 for rank in ranks
        )

    def sign_of_tally(self, suspects: list[int]) -> str:
        """Say what shows that the rows list classes of fish, and leave in ``suspects`` the likely counts."""
        if len(self.codes) < _FEWEST_ROWS:
            return ""
        described, others = sorted(set(self.placing.positions.values())), self.placing.others
        labels = [n for n in others if n not in suspects or self._is_balanced(n)]
        repeating = [n for n in labels if self.codes[n].nunique() <= len(self.codes) / 3]
        # The classes may also be split by columns that were not read, such as the port and the gear.
        for splitters in ([], *([n] for n in others[:_MOST_COLUMNS_TRIED]), repeating):
            left = [n for n in suspects if n not in splitters]
            if left and self._lists_classes([*described, *splitters]):
                suspects[:] = left
                return _EVEN if self._has_even_ages() else "no class of fish has two rows"
        return _EVEN if self._has_even_ages() else ""

    def effect(self, position: int) -> str:
        """Say what the column would do as a count."""
        counts, sizes = np.nan_to_num(self.numbers(position)), next(iter(self.sizes.values()))
        known = ~np.isnan(sizes)
        with np.errstate(invalid="ignore", divide="ignore"):
            means = [(weights * sizes)[known].sum() / weights[known].sum() for weights in (counts, counts**0)]
        return f"the mean {self.scales[0].name} would be {means[0]:.3g}, not {means[1]:.3g}"

    def _is_balanced(self, position: int) -> bool:
        """A code for a port or gear comes in long runs, or has few values."""
        codes = self.codes[position]
        return bool(codes.nunique() <= 4 or (codes.diff() == 0).mean() > 0.75)

    def _lists_classes(self, positions: list[int]) -> bool:
        repeats = int(self.codes.duplicated(positions).sum())
        if repeats * _STEPS_FOR_A_REPEAT > len(self.codes):
            return False
        steps = max(self._steps(scale, [n for n in positions if n != scale]) for scale in self.sizes)
        return steps >= max(min(_TELLING_STEPS, 0.7 * len(self.codes)), repeats * _STEPS_FOR_A_REPEAT)

    def _steps(self, scale: int, alike: list[int]) -> int:
        """Count the rows that are one step of ``scale`` above another, and like it in all else."""
        sizes = pd.Series(self.sizes[scale]).dropna().sort_values()
        steps = np.diff(sizes.unique())
        if not len(steps):
            return 0
        gaps = sizes.groupby([self.codes[n] for n in alike]).diff() if alike else sizes.diff()
        return int(((gaps > 0) & (gaps < 1.5 * np.quantile(steps, 0.25))).sum())

    def _has_even_ages(self) -> bool:
        """Counts at age list each age equally often, however they are split."""
        ages = [self.placing.positions[column] for column in self.scales if column.kind == "age"]
        length = self.spec.column("length")
        if not ages or (length and length.required):  # fish for a curve or a key may be chosen evenly by age
            return False
        rows = pd.Series(rough_sizes(self.placing.grid.columns[ages[0]])).value_counts()
        return len(rows) >= _FEWEST_ROWS and bool(rows.nunique() == 1)
