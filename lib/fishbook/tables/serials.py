"""Telling the numbers that fish are given from numbers of fish."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fishbook.tables.findings import Findings
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.placing import Placing
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import bare_words
from fishbook.tables.wording import as_toml, quoted

Values = NDArray[np.float64]


def are_serial(values: Values) -> bool:
    """Say whether ``values`` number the rows, in any order, with gaps, or afresh in each tow."""
    values = values[~np.isnan(values)]
    if len(values) < 6 or (values % 1).any():
        return False
    steps, distinct = np.diff(values), np.unique(values)
    if len(distinct) == len(values):
        is_dense = len(values) >= 15 and np.ptp(values) < (1.25 if len(values) < 50 else 10) * len(values)
        return bool((steps == 1).mean() >= 0.8 or is_dense or (len(values) >= 20 and (steps > 0).all()))
    is_flat = len(values) >= 30 and len(distinct) >= 10 and _counts_down(values)
    return bool(len(values) >= 12 and (steps == 1).mean() >= 0.7) or is_flat


def _counts_down(values: Values) -> bool:
    """Numbers that restart in each tow, once shuffled: every one up to the last, none commoner than 1."""
    numbers, times = np.unique(values, return_counts=True)
    is_run = numbers[0] == 1 and numbers[-1] == len(numbers)
    return bool(is_run and (np.diff(times) <= 0).all() and times[4] == times[0])


def without_serial_count(placing: Placing, count: Column, spec: TableSpec, findings: Findings) -> Placing:
    """Drop a column N that only numbers the rows, and doubt any other count that seems to."""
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
