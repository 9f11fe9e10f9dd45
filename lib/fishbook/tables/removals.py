"""Judging whether a column beside the catch is more of it, such as the discards."""

from itertools import combinations

import numpy as np
import pandas as pd

from fishbook.tables.headers import header_unit
from fishbook.tables.serials import are_serial
from fishbook.tables.spec import Column
from fishbook.tables.totals import adds_up
from fishbook.tables.units import is_measure, size_in, suits
from fishbook.tables.values import PartReader
from fishbook.tables.vocabulary import FLEETS, NOT_AMOUNTS, PUT_BACK, REMOVALS, TOTALS
from fishbook.tables.wording import as_toml, column_called, listed, quoted

Numbers = dict[str, pd.Series]

SMALLEST_EFFECT = 0.01
_LARGEST_PART = 20  # times the catch that was read
_MOST_COLUMNS_SUMMED = 10
_OTHER_UNITS = (1, 0.001, 1000, 2.2046, 2204.6, 1.1023, 0.9842)  # with pounds, and short and long tons


def check_removals(catch: pd.Series, amount: Column, numbers: Numbers, reader: PartReader) -> None:
    """Stop for what its header shows to be more of a year's catch, and warn of whatever else could be."""
    spec, usual = reader.spec, size_in(reader.part.matches[amount][0].unit, amount)
    sized = {h: values.fillna(0) * size_in(header_unit(h), amount, usual) for h, values in numbers.items()}
    parts = {h: values for h, values in sized.items() if _may_be_removals(h, values, catch, amount)}
    # A tow's other columns are mostly of other species.
    parts = _without_sums({h: v for h, v in parts.items() if spec.is_yearly or PUT_BACK.are_in(h)}, catch)
    wholes = [h for h, values in parts.items() if TOTALS.are_in(h) and (values >= 0.99 * catch).all()]
    sure = [h for h in parts if h not in wholes and (REMOVALS.are_in(h) or FLEETS.are_in(h) or not h)]
    unsure = [h for h in parts if h not in (*wholes, *sure) and parts[h].sum() < _LARGEST_PART * catch.sum()]
    is_stated = len(reader.options.columns.get(amount.name, ())) > 1 or bool(reader.options.across)
    for headers in (sure, unsure):
        share = sum(parts[header].sum() for header in headers) / (catch.sum() or 1)
        if share >= SMALLEST_EFFECT:
            stops = headers is sure and spec.is_yearly and not is_stated
            _report(headers, share, amount, reader, stops=stops)
    share = max((parts[header].sum() / (catch.sum() or 1) - 1 for header in wholes), default=0)
    if share >= SMALLEST_EFFECT and not sure and not unsure:
        reader.findings.warn(
            spec.name,
            f"{quoted(wholes[0])} was not read, and is {share:.0%} more than the {amount.name}. Under "
            f"[tables.{spec.name}], put columns.{amount.name} = {as_toml(wholes[0])} if it is all that was "
            f"killed, or else ignore = {as_toml(wholes)}",
        )


def _report(headers: list[str], share: float, amount: Column, reader: PartReader, *, stops: bool) -> None:
    table, grid = reader.spec.name, reader.grid
    verb = "was" if len(headers) == 1 else "were"
    cause = (
        f"{listed([*map(column_called, headers)])} {verb} not read, and would add {share:.0%} to the "
        f"{amount.name}"
    )
    positions = [match.position for match in reader.part.matches[amount]]
    own = [piece[positions[0]] for piece in grid.pieces] or [grid.headers[n] for n in positions]
    is_by_fleet = grid.pieces and any(column.name == "fleet" for column in reader.part.matches)
    option = "across.fleet" if is_by_fleet else f"columns.{amount.name}"
    remedy = (
        f"Under [tables.{table}], put {option} = {as_toml([*own, *headers])} if it is fish that were "
        "killed, or "
        f"else ignore = {as_toml(headers)}"
    )
    if "" in headers:
        remedy = "Give it a header: a merged one names only its first column"
    if stops:
        reader.findings.in_table(table, cause, remedy)
    else:
        reader.findings.warn(table, f"{cause}. {remedy}")


def _may_be_removals(header: str, values: pd.Series, catch: pd.Series, amount: Column) -> bool:
    """Rule out effort, prices and codes, the catch in other terms, and a quota that it stays under."""
    unit = header_unit(header)
    if NOT_AMOUNTS.are_in(header) or (is_measure(unit) and not suits(unit, amount)):
        return False
    ratios = (values / catch)[catch > 0]
    is_multiple = len(ratios) > 2 and np.ptp(ratios) <= 0.01 * ratios.mean()
    if is_multiple and np.isclose(ratios.mean(), _OTHER_UNITS, rtol=0.005).any():
        return False
    if REMOVALS.are_in(header) or not header:
        return True
    is_quota = (values >= 0.9 * catch).all() and values.nunique() <= len(values) / 2
    is_code = values.nunique() <= max(1, len(values) / 4) and values.min() > 0
    is_code |= len(values) > 4 and values.is_unique and np.ptp(values) == len(values) - 1
    return not (is_quota or is_code or are_serial(values.to_numpy()) or np.allclose(values, catch.cumsum()))


def _without_sums(parts: Numbers, catch: pd.Series) -> Numbers:
    """Drop the columns that the catch is the sum of."""
    tried = list(parts)[:_MOST_COLUMNS_SUMMED]
    arrays = {header: values.to_numpy() for header, values in parts.items()}
    for chosen in [list(parts), *(c for size in range(2, len(tried)) for c in combinations(tried, size))]:
        if len(chosen) > 1 and adds_up(sum(arrays[header] for header in chosen), catch, len(chosen)).all():
            return _without_sums({h: values for h, values in parts.items() if h not in chosen}, catch)
    return parts
