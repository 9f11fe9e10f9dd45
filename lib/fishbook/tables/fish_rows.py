"""Judging whether a table's rows are single fish or classes of them.

Among single fish, two rows that differ by one step of length or age are about twice as common as two that are
the same. A tally has only the first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishbook.tables.numbers import holds_numbers, rough_numbers
from fishbook.tables.placing import Placing
from fishbook.tables.ranges import rough_sizes
from fishbook.tables.serials import are_serial
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import COUNTED, COUNTS, OF_ONE_FISH, SAMPLES, bare_words

Values = NDArray[np.float64]

_FEWEST_ROWS = 4
_ROWS_JUDGED = 5000
_TELLING_STEPS = 20  # single fish give so many steps and no repeat about 3 times in 10 000
_STEPS_FOR_A_REPEAT = 50
_MOST_COLUMNS_TRIED = 12
EVEN_AGES = "every age has the same number of rows"


def may_be_count(header: str) -> bool:
    """Say whether ``header`` could name a number of fish.

    Examples
    --------
    >>> [may_be_count(header) for header in ("No. of fish", "NumAtLen", "Tow number", "Catch (kg)")]
    [True, True, False, False]
    """
    words = bare_words(header)
    if len(words) == 2 and words[0] in {"total", "fish"} and words[1] in {"length", "len", "age"}:
        return False
    return COUNTS.are_in(header) and all(word in COUNTS or word in COUNTED for word in words)


def _names_a_sample(header: str) -> bool:
    """Tell "Tow no." from "Tow 3", which may hold that tow's fish."""
    words = [word for word in bare_words(header) if word not in {"no", "nr", "num", "number"}]
    return len(words) == 1 and words[0] in SAMPLES and not any(map(str.isdigit, header))


@dataclass(frozen=True)
class FishRows:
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
        """Return what a column holds."""
        return rough_numbers(self.placing.grid.columns[position].take(slice(_ROWS_JUDGED)))

    def may_be_counts(self, position: int) -> bool:
        """Rule out record numbers, years, a tow's own values, and whatever grows with the fish."""
        header, cells = self.placing.grid.headers[position], self.placing.grid.columns[position]
        if not holds_numbers(cells) or OF_ONE_FISH.are_in(header) or _names_a_sample(header):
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
        is_score = (values % 1 > 0).any() and values.nunique() < min(20, values.count() / 2)
        if is_score and not may_be_count(header):
            return False
        tows = [n for column, n in self.placing.positions.items() if column.name in self.spec.clusters]
        by_tow = values.groupby([self.codes[n] for n in tows]) if tows else None
        if by_tow is not None and by_tow.ngroups <= len(values) / 2 and by_tow.nunique().max() == 1:
            return False
        ranks = [pd.Series(sizes).rank() for sizes in self.sizes.values()]
        return may_be_count(header) or not any(
            rank.nunique() > 1 and values.rank().corr(rank) > 0.7 for rank in ranks
        )

    def sign_of_tally(self, suspects: list[int]) -> tuple[str, list[int]]:
        """Say what shows that the rows list classes of fish, and which ``suspects`` may then be counts."""
        if len(self.codes) < _FEWEST_ROWS:
            return "", []
        described, others = sorted(set(self.placing.positions.values())), self.placing.others
        labels = [n for n in others if n not in suspects or self._is_balanced(n)]
        repeating = [n for n in labels if self.codes[n].nunique() <= len(self.codes) / 3]
        # The classes may also be split by columns that were not read, such as the port and the gear.
        for splitters in ([], *([n] for n in others[:_MOST_COLUMNS_TRIED]), repeating):
            left = [n for n in suspects if n not in splitters]
            if left and self._lists_classes([*described, *splitters]):
                return EVEN_AGES if self._has_even_ages() else "no class of fish has two rows", left
        return (EVEN_AGES, suspects) if self._has_even_ages() else ("", [])

    def are_parts(self, positions: list[int]) -> bool:
        """Say whether several columns look like the counts of as many nets, with no total among them."""
        counts = np.nan_to_num([self.numbers(n) for n in positions])
        if (
            len(positions) < 2
            or len(self.scales) > 1
            or (counts % 1).any()
            or not all(self.placing.grid.headers[n] for n in positions)
        ):
            return False
        peaks = counts.max(axis=1)
        agree = counts.sum(axis=0).var() > 1.2 * counts.var(axis=1).sum()  # nets catch the same sizes
        is_total = (2 * counts == counts.sum(axis=0)).all(axis=1)
        return bool(
            (counts.min(axis=1) <= 1).all()
            and peaks.max() < 30 * peaks.min()
            and not is_total.any()
            and agree
        )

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
        steps = max(steps, self._steps_of_all_readings(positions))
        return steps >= max(min(_TELLING_STEPS, 0.7 * len(self.codes)), repeats * _STEPS_FOR_A_REPEAT)

    def _steps(self, scale: int, alike: list[int]) -> int:
        """Count the rows that are one step of ``scale`` above another, and like it in all else."""
        sizes = pd.Series(self.sizes[scale]).dropna().sort_values()
        steps = np.diff(sizes.unique())
        if not len(steps):
            return 0
        gaps = sizes.groupby([self.codes[n] for n in alike]).diff() if alike else sizes.diff()
        return int(((gaps > 0) & (gaps < 1.5 * np.quantile(steps, 0.25))).sum())

    def _steps_of_all_readings(self, positions: list[int]) -> int:
        """Readers mostly agree, so count the rows in which every reading is a year above another row's."""
        ages = [self.placing.positions[column] for column in self.scales if column.kind == "age"]
        if len(ages) < 2:
            return 0
        first = pd.Series(self.sizes[ages[0]])
        alike = [self.sizes[n] - first if n in ages else self.codes[n] for n in positions if n != ages[0]]
        return int((first.sort_values().groupby(alike).diff() == 1).sum())

    def _has_even_ages(self) -> bool:
        """Counts at age list each age equally often, however they are split."""
        ages = [self.placing.positions[column] for column in self.scales if column.kind == "age"]
        length = self.spec.column("length")
        if not ages or (length and length.required):  # fish for a curve or a key may be chosen evenly by age
            return False
        rows = pd.Series(rough_sizes(self.placing.grid.columns[ages[0]])).value_counts()
        return len(rows) >= _FEWEST_ROWS and bool(rows.nunique() == 1)
