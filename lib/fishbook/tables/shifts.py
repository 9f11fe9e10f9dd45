"""Noticing numbers that stand under the wrong header: two columns swapped, or one split at its thousands."""

import re
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from fishbook.tables.cells import as_typed
from fishbook.tables.findings import Findings
from fishbook.tables.kinds import range_fault
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.placing import Placing
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import NOTES
from fishbook.tables.wording import as_toml, quoted

Values = NDArray[np.float64]

_ROWS_JUDGED = 2000
_FEWEST_ROWS = 5
_FEWEST_FISH = 15
_MOST_CLASSES = 200
_WIDER = 1.3
_GROW_WITH_LENGTH = ("weight", "otolith_weight")
_THOUSANDS, _HUNDREDS = re.compile(r"[1-9]\d{0,2}"), re.compile(r"\d{3}(\.\d+)?")


def check_shifts(placing: Placing, spec: TableSpec, options: TableOptions, findings: Findings) -> bool:
    """Report what is out of place, and say whether the table can be read nonetheless."""
    step = slice(None, None, len(placing.grid.rows) // _ROWS_JUDGED + 1)
    numeric = [c for c, found in placing.matches.items() if c.is_numeric and len(found) == 1]
    values = {c: rough_numbers(placing.grid.columns[placing.positions[c]].take(step)) for c in numeric}
    for one, other in combinations(numeric, 2):
        both = ~np.isnan(values[one] + values[other])
        if both.sum() < _FEWEST_ROWS or {one.name, other.name} <= options.columns.keys():
            continue
        sign, is_certain = _sign_of_swap(one, values[one][both], other, values[other][both])
        if not sign:
            continue
        first, second = as_toml(placing.header(one)), as_toml(placing.header(other))
        cause = f"the columns {first} and {second} seem to be swapped, as {sign}"
        remedy = (
            f"If so, put columns = {{ {one.name} = {second}, {other.name} = {first} }} under "
            f"[tables.{spec.name}]. If not, put columns = {{ {one.name} = {first}, {other.name} = {second} }}"
        )
        if is_certain:
            findings.in_table(spec.name, cause, remedy)
            return False
        findings.warn(spec.name, f"{cause}. {remedy}")
        findings.explain(spec.name, f"{cause}. {remedy}")
    return not any(_is_split(placing, column, spec, findings) for column in numeric)


def _sign_of_swap(one: Column, first: Values, other: Column, second: Values) -> tuple[str, bool]:
    """Return what shows that two columns hold each other's values, and whether it leaves no doubt."""
    if min(_fit(first, one), _fit(second, other)) < 0.5 and min(_fit(first, other), _fit(second, one)) > 0.95:
        return "each holds what only the other could", True
    sign, is_certain = _holds_the_other(one, first, other, second)
    return (sign, is_certain) if sign else _holds_the_other(other, second, one, first)


def _holds_the_other(column: Column, own: Values, rival: Column, its: Values) -> tuple[str, bool]:
    """Say what shows that ``column`` holds the years, ages or lengths of its ``rival``."""
    if column.adds and _is_even_run(own) and not (np.diff(its) > 0).all():
        is_tally = (rival.kind == "age" or rival.name == "length") and len(own) <= _MOST_CLASSES
        is_yearly = rival.kind == "year" and _fit(own, rival) == 1 and not _is_even_run(its[::-1])
        if is_yearly or (is_tally and not _is_even_run(its[::-1])):
            return f"the {column.name} goes up in even steps and the {rival.name} does not", is_yearly
    grows = column.name == "length" and (rival.kind == "age" or rival.name in _GROW_WITH_LENGTH)
    if not (grows and _varies_more(own, its)):
        return "", False
    sign = f"the length varies more than the {rival.name.replace('_', ' ')}, which growth rules out"
    is_certain = bool(rival.kind == "age" and not (own % 1).any() and (its % 1 > 0).mean() > 0.5)
    return sign + ", and only the ages have decimals" * is_certain, is_certain


def _is_even_run(values: Values) -> bool:
    """Say whether ``values`` rise from row to row, nearly always by the same step."""
    steps = np.diff(values)
    return len(steps) >= _FEWEST_ROWS and bool((steps > 0).all() and (steps == steps.min()).mean() >= 0.8)


def _fit(values: Values, column: Column) -> float:
    """Return the share of ``values`` that the column could hold."""
    if column.kind == "year":
        return float(((values > 1700) & (values < 2200) & (values % 1 == 0)).mean())
    if column.kind in {"latitude", "longitude"}:
        return float((np.abs(values) <= (90 if column.kind == "latitude" else 360)).mean())
    return float(np.mean([not range_fault(value, column) for value in values[:100].tolist()]))


def _varies_more(lengths: Values, other: Values) -> bool:
    """Growth slows with age, so the logarithm of length has a narrower spread than that of age or weight."""
    grown = (lengths > 0) & (other > 0)
    logs = np.log([lengths[grown], other[grown]])
    if (
        grown.sum() < _FEWEST_FISH
        or min(len(np.unique(row)) for row in logs) < 4
        or len(np.unique(other)) < 8
    ):
        return False
    low, high = np.quantile(logs, [0.1, 0.9], axis=1)
    return bool((high - low)[0] > _WIDER * (high - low)[1] and np.corrcoef(logs)[0, 1] > 0.5)


def _is_split(placing: Placing, column: Column, spec: TableSpec, findings: Findings) -> bool:
    """Find 3,007 read as the two cells 3 and 007, where a spare column let the row pass."""
    grid, left = placing.grid, placing.positions[column]
    if (
        grid.delimiter not in {",", " "}
        or left + 1 >= len(grid.columns)
        or column.kind not in {"number", "count"}
    ):
        return False
    header, right = grid.headers[left + 1], grid.columns[left + 1].take(slice(_ROWS_JUDGED))
    has_figures = right.where(lambda cell: as_typed(cell)[:1].isdigit())
    is_hundreds = right.where(lambda cell: _HUNDREDS.fullmatch(as_typed(cell)))
    is_thousands = (
        grid.columns[left].take(slice(_ROWS_JUDGED)).where(lambda c: _THOUSANDS.fullmatch(as_typed(c)))
    )
    is_padded = right.where(lambda cell: as_typed(cell)[:1] == "0") & is_hundreds
    split = is_hundreds & is_thousands
    if not split.any() or not (left + 1 in placing.others or left + 1 in placing.positions.values()):
        return False
    is_for_words = not header or NOTES.are_in(header)
    is_amount = column.required and (column.adds or column.name == "value")
    is_whole_column = (split == has_figures).all() and len(right.filled) > split.sum() / 2
    is_text = any(c.kind == "text" and n == left + 1 for c, n in placing.positions.items())
    looks_split = is_amount and not is_text and is_whole_column and 0 < is_padded.sum() < split.sum() / 2
    if not (looks_split or (is_for_words and (is_amount or column.adds) and (split == has_figures).all())):
        return False
    first = int(np.argmax(is_padded & split if (is_padded & split).any() else split))
    example = f"{as_typed(grid.columns[left][first])}{grid.delimiter}{as_typed(right[first])}"
    ignore = (
        f". If the next column is something else, put ignore = {as_toml([header])} under [tables.{spec.name}]"
    )
    findings.in_table(
        spec.name,
        f"numbers such as {quoted(example)} seem to be split at their thousands, into this column and the "
        "next",
        f"Type them without the separator{ignore * (left + 1 in placing.others)}",
        rows=grid.rows[: len(split)][split],
        column=placing.header(column),
    )
    return True
