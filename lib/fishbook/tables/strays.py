"""Noticing a value whose decimal point has slipped, or that was typed in another unit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishbook.tables.findings import Findings
from fishbook.tables.headers import header_unit
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.units import size_in
from fishbook.tables.wording import as_toml, listed, named_rows

_FEWEST_FISH = 10
_MOST_STRAYS = 0.1
_LENGTH_GAP, _AGE_GAP, _OTHER_GAP = 2.5, 3.0, 5.0
_OFF_THE_CURVE = 4.0  # a fish so many times heavier or longer than its like
_OFF_THE_SERIES = 6.0
_ERRATIC, _VAGUE_CV = 2.0, 0.6  # an index of recruits may really leap tenfold
_ANOTHER_UNIT = 300
_MOST_CONFIRMED = 10


def check_strays(frame: pd.DataFrame, spec: TableSpec, options: TableOptions, findings: Findings) -> None:
    """Warn of values that lie about ten times beyond their like, unless the study's codes confirm them."""
    named = pd.Index([], dtype="int64")
    for column in (c for c in spec.columns if c.name in frame and c.is_numeric):
        header = findings.header(spec.name, column.name)
        for strays, beside in _strays(frame, column, spec):
            size = size_in(options.units.get(column.name, header_unit(header)), column)
            typed = pd.Series([f"{value / size:.10g}" for value in strays], strays.index, dtype="str")
            typed = typed[~typed.index.isin(named) & ~typed.isin(options.codes.get(column.name, {}).values())]
            if typed.empty:
                continue
            named, distinct = named.union(typed.index), typed.unique().tolist()
            codes = ", ".join(f"{as_toml(text)} = {text}" for text in distinct)
            confirm = f" If it is right, put codes.{column.name} = {{ {codes} }} under [tables.{spec.name}]"
            findings.warn(
                spec.name,
                f"{header} is {listed(distinct, most=3)} in {named_rows(typed.index.tolist())}, {beside}. A "
                "decimal point may have slipped, or the unit may differ. It was used as typed, so correct it."
                + confirm
                * (len(distinct) <= _MOST_CONFIRMED),
            )


def _strays(frame: pd.DataFrame, column: Column, spec: TableSpec) -> Iterator[tuple[pd.Series, str]]:
    values = frame[column.name]
    if spec.is_yearly and column.name in {"catch", "value"}:
        yield _off_the_series(frame, column, spec), "far from the years on both sides"
        yield _after_a_leap(frame, column, spec), "where a steady series changes about a thousandfold"
    is_measure = column.kind == "age" or (column.kind == "number" and column.unit and column.above == 0)
    if not is_measure or column.adds or "stratum" in spec.unique or "age" in spec.unique:
        return
    values = values[values > 0]
    if len(values) < _FEWEST_FISH:
        return
    has_ages = "age" in frame and frame["age"].dtype.kind == "f"
    gap = _AGE_GAP if column.kind == "age" else _LENGTH_GAP if column.name == "length" else _OTHER_GAP
    weights = frame.loc[values.index, "count"] if "count" in frame else None
    apart = _beyond_a_gap(values, weights, gap, below=column.name == "length")
    if column.name == "length" and has_ages and apart.any():
        apart &= ~_fit_their_age(values, frame.loc[values.index, "age"], apart)
    if apart.any():
        rest = values[~apart]
        yield values[apart], f"while all others lie between {rest.min():.4g} and {rest.max():.4g}"
    if column.name == "length" and has_ages:
        grown = frame.loc[values.index, "age"].where(lambda ages: ages >= 1).round()
        like = values.groupby(grown)
        ratios = (values / like.transform("median")).where(like.transform("size") >= 5)
        yield values[np.abs(np.log(ratios)) > np.log(_OFF_THE_CURVE)], "far from other fish of its age"
    if column.name == "weight" and "length" in frame:
        plumpness = np.log(values / frame.loc[values.index, "length"] ** 3)
        off = np.abs(plumpness - plumpness.median()) > np.log(_OFF_THE_CURVE + 1)
        is_rounded = (values == values.min()) & ((values == values.min()).sum() > 1)  # the scale's least
        yield values[off & ~is_rounded], "far from other fish of its length"


def _beyond_a_gap(values: pd.Series, counts: pd.Series | None, gap: float, *, below: bool) -> pd.Series:
    """Return which values are a few, cut off from the rest by a gap that a power of ten would close."""
    fish = (values * 0 + 1 if counts is None else counts).groupby(values).sum()
    sizes, shares = fish.index.to_numpy(), (fish.cumsum() / max(fish.sum(), 1e-300)).to_numpy()
    jumps = np.flatnonzero(sizes[1:] > gap * sizes[:-1])
    high = [n for n in jumps if shares[n] >= 1 - _MOST_STRAYS and n >= 2]
    low = [n for n in jumps if below and shares[n] <= _MOST_STRAYS / 2]
    top, foot = sizes[high[0]] if high else np.inf, sizes[low[-1] + 1] if low else 0
    return (values > top) | (values < foot)


def _fit_their_age(lengths: pd.Series, ages: pd.Series, apart: pd.Series) -> pd.Series:
    """Excuse a tiny fish that is younger than the rest, and a large one that is far older."""
    is_small = lengths < lengths[~apart].min()
    is_young = (ages < ages[~apart].min()) | (ages == 0)
    return (is_small & is_young) | (~is_small & (ages >= 2 * ages[~apart].max()))


def _off_the_series(frame: pd.DataFrame, column: Column, spec: TableSpec) -> pd.Series:
    """Return the values that a power of ten would put back between steady neighbours."""
    values, keys = _in_order(frame, column, spec)
    series = values.groupby(keys, dropna=False)
    before, after = series.shift(1), series.shift(-1)
    # At either end of a series, the two nearest years stand in for the neighbours.
    is_first, is_last = series.cumcount() == 0, series.cumcount(ascending=False) == 0
    before, after = before.mask(is_first, series.shift(-2)), after.mask(is_last, series.shift(2))
    low, high = np.minimum(before, after), np.maximum(before, after)
    is_peak = (values > _OFF_THE_SERIES * high) & (values == series.transform("max"))
    is_peak &= values > 2.5 * values.mask(is_peak).groupby(keys, dropna=False).transform("max")
    has_decimals = (values % 1 > 0) & ((values % 1 > 0).groupby(keys, dropna=False).transform("mean") < 0.2)
    is_dip = (values < low / _OFF_THE_SERIES) & (high < 2 * low) & has_decimals
    matters = np.maximum(values, high) > (0.02 * values.sum() if column.adds else 0)
    steps = np.abs(np.log(values.mask(is_peak | is_dip)).groupby(keys, dropna=False).diff())
    is_erratic = steps.groupby(keys, dropna=False).transform("mean") > np.log(_ERRATIC)
    if "cv" in frame:
        is_erratic |= frame["cv"].reindex(values.index) > _VAGUE_CV
    return values[(is_peak | is_dip) & matters & ~is_erratic]


def _after_a_leap(frame: pd.DataFrame, column: Column, spec: TableSpec) -> pd.Series:
    """Return the value at which a series seems to go from tonnes to kg, or back."""
    values, keys = _in_order(frame, column, spec)
    series = np.log(values).groupby(keys, dropna=False)
    steps = np.abs([series.shift(lag) - series.shift(lag + 1) for lag in (-1, 0, 1, 2, 3)])
    is_leap = np.abs(steps[1] - np.log(1000)) < np.log(1000 / _ANOTHER_UNIT)
    return values[is_leap & (steps[[0, 2, 3, 4]] < np.log(2)).all(axis=0)]


def _in_order(frame: pd.DataFrame, column: Column, spec: TableSpec) -> tuple[pd.Series, list[pd.Series]]:
    """Return the positive values by year, and what parts them into series."""
    ordered = frame.sort_values("year")
    keys = [ordered[name] for name in spec.unique if name != "year" and name in frame]
    return ordered[column.name].where(ordered[column.name] > 0), keys or [ordered["year"] * 0]
