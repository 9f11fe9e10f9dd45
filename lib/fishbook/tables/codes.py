"""Numbers such as -9 and 99 that stand for no value."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishbook.tables.cells import Cell, Cells
from fishbook.tables.findings import Findings
from fishbook.tables.numbers import rough_number, rough_numbers
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import counted, named_rows

_NEGATIVE = {-1.0, -9.0, -9.9, -9.99, -88.0, -99.0, -99.9, -99.99, -888.0, -999.0, -999.9, -9999.0, -99999.0}
_POSITIVE = {
    88.0,
    98.0,
    99.0,
    99.9,
    99.99,
    888.0,
    998.0,
    999.0,
    999.9,
    999.99,
    9999.0,
    9999.9,
    99999.0,
    999999.0,
}
_CODES = _NEGATIVE | _POSITIVE
_LIKE_A_CODE = re.compile(r"[-−]1|[-−]?[89]")
_FEWEST_OTHERS = 4
_TAIL = 10
_FEWEST_OF_AN_AGE, _LONGER = 4, 1.1


class Code(NamedTuple):
    """A likely code, its cells, and the nearest other value. One that is not ``apart`` may well be real."""

    value: float
    cells: list[Cell]
    nearest: float
    apart: bool


def find_codes(cells: Cells, column: Column) -> Iterator[Code]:
    """Yield each code that stands apart from the column's other values, or is far commoner than they are."""
    typed: dict[float, list[Cell]] = {}
    for cell in cells.distinct:
        may_be = _LIKE_A_CODE.match(cell) if isinstance(cell, str) else cell in _CODES
        if may_be and (value := rough_number(cell)) in _CODES:
            typed.setdefault(value, []).append(cell)
    if not typed:
        return
    values = rough_numbers(cells)
    for code in sorted(typed, key=abs, reverse=True):
        others = values[~np.isnan(values) & (values != code)]
        others = others[(others * code < 0) | ~np.isin(others, [c for c in typed if abs(c) > abs(code) - 2])]
        if len(others) < _FEWEST_OTHERS:
            continue
        times = int((values == code).sum())
        nearest = float(others.min() if code < 0 else others.max())
        if _is_apart(code, times, others, column):
            yield Code(code, typed[code], nearest, apart=True)
        elif code >= 99 and not column.adds and _is_heaped(code, times, others):
            yield Code(code, typed[code], nearest, apart=False)


def report_code(code: Code, rows: list[int], column: Column, spec: TableSpec, findings: Findings) -> None:
    """Say what was made of a code, and how to settle the matter."""
    table, text, header = spec.name, f"{code.value:g}", findings.header(spec.name, column.name)
    key = text if text.isdigit() else f'"{text}"'
    blank, real = (f"codes.{column.name} = {{ {key} = {meant} }}" for meant in ('""', text))
    remedy = f"Under [tables.{table}], put {blank} if it stands for no value, or {real} if it is real"
    found = f"{header} is {text} in {counted(len(rows), 'row')} ({named_rows(rows)})"
    if not code.apart:
        findings.warn(table, f"{found}, far more often than any value near it, and was used. {remedy}")
        return
    cause = (
        f"{found}. That was taken for a code and read as a blank, as the nearest other value is "
        f"{code.nearest:g}"
    )
    findings.explain(table, f"{cause}. If it is real, put {real} under [tables.{table}]")
    is_harmless = code.value < 0 and not spec.column(column.name)
    (findings.note if is_harmless else findings.warn)(table, f"{cause}. {remedy}")


def check_ages_of_zero(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> None:
    """Warn if the fish of age 0 are longer than older ones, as when 0 stands for an otolith not read."""
    if not {"age", "length"} <= set(frame) or not (frame["age"] == 0).any():
        return
    fish = frame.assign(count=frame.get("count", 1.0)).dropna(subset=["age", "length", "count"])
    sums = (
        fish.assign(length=fish["length"] * fish["count"])
        .groupby(np.ceil(fish["age"]))[["length", "count"]]
        .sum()
    )
    means = (sums["length"] / sums["count"])[sums["count"] >= _FEWEST_OF_AN_AGE]
    if len(means) > 1 and means.index[0] == 0 and means.iloc[0] > _LONGER * means.iloc[1]:
        findings.warn(
            spec.name,
            f"the fish of age 0 average {means.iloc[0]:.3g} cm, and those of age {means.index[1]:g} only "
            f"{means.iloc[1]:.3g}. They were used as typed. If 0 stands for no age, put "
            f'codes.age = {{ 0 = "" }} under [tables.{spec.name}]',
        )


def _is_apart(code: float, times: int, others: NDArray[np.float64], column: Column) -> bool:
    tail = np.sort(others * np.sign(code))[-_TAIL:]
    gap, scale = abs(code) - tail[-1], float(np.mean(tail - tail[0]))
    if code < 0:
        is_signed = column.kind in {"latitude", "longitude"} or tail[-1] > 0
        if code == -1:
            return not is_signed and (
                column.kind in {"age", "count"} or others.min() > 1 + np.ptp(others) / 20
            )
        return bool(gap > max(np.ptp(others), 5)) if is_signed else True
    if column.adds or (not (column.description and column.blank != "refuse") and code < 999):
        # Catches and counts have long tails, in which a lone 99 or 999 is nothing odd.
        is_large = code >= 999 or not column.adds
        return is_large and bool(code > (2 if times > 1 else 10) * tail[-1])
    if code not in {99.0, 99.9, 99.99} and code < 999 and times < 2:
        return False
    return bool(code > (1.15 if times > 2 else 1.4) * tail[-1] and gap > (1.5 if times > 2 else 4) * scale)


def _is_heaped(code: float, times: int, others: NDArray[np.float64]) -> bool:
    """Say whether far more rows hold the code than any value near it, as 99 among ages that reach 130."""
    values, counts = np.unique(others, return_counts=True)
    nearest = counts[np.argsort(np.abs(values - code))[:_TAIL]]
    return len(values) >= _TAIL and bool(times >= 5 + 3 * nearest.max())
