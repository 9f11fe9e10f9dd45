"""Noticing a value whose decimal point has slipped, or that was typed in another unit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishbook.tables.findings import Findings
from fishbook.tables.headers import header_unit
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import listed, named_rows

_FEWEST_FISH = 10
_MOST_STRAYS = 0.1
_LENGTH_GAP, _AGE_GAP, _OTHER_GAP = 2.5, 3.0, 5.0
_OFF_THE_CURVE = 4.0  # a fish so many times heavier or longer than its like
_OFF_THE_SERIES = 6.0


def check_strays(frame: pd.DataFrame, spec: TableSpec, options: TableOptions, findings: Findings) -> None:
    """Warn of values that lie about ten times beyond their like."""
    named: set[int] = set()
    for column in (c for c in spec.columns if c.name in frame and c.name not in options.units):
        for strays, beside in _strays(frame, column, spec):
            strays = strays[~strays.index.isin(named)]
            if strays.empty:
                continue
            named |= set(strays.index)
            shown = listed([f"{value:.6g}" for value in strays.unique()], most=3)
            unit = column.unit or ("years" if column.kind == "age" else "fraction")
            findings.warn(
                spec.name,
                f"{findings.header(spec.name, column.name)} is {shown} in "
                f"{named_rows(strays.index.tolist())}, "
                f"{beside}. A decimal point may have slipped, or the unit may differ. It was used as typed, "
                f"so correct it. If it is right, put units.{column.name} = "
                f'"{_typed_unit(column, spec, findings) or unit}" '
                f"under [tables.{spec.name}]",
            )
            break


def _typed_unit(column: Column, spec: TableSpec, findings: Findings) -> str:
    return header_unit(findings.header(spec.name, column.name))


def _strays(frame: pd.DataFrame, column: Column, spec: TableSpec) -> Iterator[tuple[pd.Series, str]]:
    values = frame[column.name]
    if "year" in spec.unique and not spec.clusters and column.name in {"catch", "value"}:
        yield _off_the_series(frame, column, spec), "far from the years on both sides"
    is_measure = column.kind == "age" or (column.kind == "number" and column.unit and column.above == 0)
    if not is_measure or column.adds or "stratum" in spec.unique or "age" in spec.unique:
        return
    values = values[values > 0]
    if len(values) < _FEWEST_FISH:
        return
    gap = _AGE_GAP if column.kind == "age" else _LENGTH_GAP if column.name == "length" else _OTHER_GAP
    weights = frame.loc[values.index, "count"] if "count" in frame else None
    apart = _beyond_a_gap(values, weights, gap, below=column.name == "length")
    if column.name == "length" and "age" in frame and apart.any():
        apart &= ~_fit_their_age(values, frame.loc[values.index, "age"], apart)
    if apart.any():
        rest = values[~apart]
        yield values[apart], f"while all others lie between {rest.min():.4g} and {rest.max():.4g}"
    if column.name == "length" and "age" in frame:
        grown = frame.loc[values.index, "age"].where(lambda ages: ages >= 1).round()
        like = values.groupby(grown)
        ratios = (values / like.transform("median")).where(like.transform("size") >= 5)
        yield values[np.abs(np.log(ratios)) > np.log(_OFF_THE_CURVE)], "far from other fish of its age"
    if column.name == "weight" and "length" in frame:
        plumpness = np.log(values / frame.loc[values.index, "length"] ** 3)
        is_weighable = values > 5 * values.min() if len(values) > 1000 else values > 0
        off = np.abs(plumpness - plumpness.median()) > np.log(_OFF_THE_CURVE + 1)
        yield values[off & is_weighable], "far from other fish of its length"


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
    ordered = frame.sort_values("year")
    keys = [ordered[name] for name in spec.unique if name != "year" and name in frame] or np.zeros(len(frame))
    values = ordered[column.name].where(ordered[column.name] > 0)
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
    return values[(is_peak | is_dip) & matters]
