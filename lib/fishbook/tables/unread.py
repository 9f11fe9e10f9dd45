"""Judging each column of numbers that was not read, by what it would do to the amounts."""

from itertools import combinations

import numpy as np
import pandas as pd

from fishbook.tables.headers import header_unit
from fishbook.tables.numbers import holds_numbers, rough_numbers
from fishbook.tables.spec import Column
from fishbook.tables.tallies import are_serial
from fishbook.tables.totals import adds_up
from fishbook.tables.units import conversion, find_unit, suits
from fishbook.tables.values import PartReader
from fishbook.tables.vocabulary import FLEETS, NOT_AMOUNTS, OF_ONE_FISH, RAISING, REMOVALS, TOTALS, bare_words
from fishbook.tables.wording import as_toml, listed, quoted

Numbers = dict[str, pd.Series]

_SMALLEST_EFFECT = 0.01
_LARGEST_PART = 20  # times the amount that was read
_MOST_COLUMNS_SUMMED = 10
_MOST_COLUMNS_JUDGED = 100


def check_unread(frame: pd.DataFrame, reader: PartReader) -> None:
    """Name the unread columns that look like more of the catch, raising factors or the strata's areas."""
    spec, grid = reader.spec, reader.grid
    positions = [n for n in reader.unread[:_MOST_COLUMNS_JUDGED] if holds_numbers(grid.columns[n])]
    amount = next((c for c in spec.columns if c.adds and c.name in frame), None)
    is_yearly = amount and "year" in spec.unique and not spec.clusters
    has_fish = any(c.name in frame and (c.kind == "age" or c.name == "length") for c in spec.columns)
    lacks_areas = "stratum" in frame and spec.column("stratum_area") and "stratum_area" not in frame
    if not positions or frame.empty or not (is_yearly or lacks_areas or (has_fish and spec.column("count"))):
        return
    columns = {grid.headers[n]: pd.Series(rough_numbers(grid.columns[n]), grid.rows) for n in positions}
    numbers = {
        h: own
        for h, values in columns.items()
        if (own := values.loc[frame.index]).min() >= 0 and own.max() > 0
    }
    if amount and is_yearly:
        _check_removals(frame[amount.name], amount, numbers, reader)
    if lacks_areas:
        _check_areas(frame, numbers, reader)
    if has_fish and spec.column("count"):
        _check_weights(frame, numbers, reader)


def _check_removals(catch: pd.Series, amount: Column, numbers: Numbers, reader: PartReader) -> None:
    table, own = reader.spec.name, [reader.grid.headers[m.position] for m in reader.part.matches[amount]]
    size = (
        conversion(reader.part.matches[amount][0].unit, amount)
        if suits(reader.part.matches[amount][0].unit, amount)
        else None
    )
    sized = {
        h: values.fillna(0) * _size(h, amount, float(size.size) if size else 1.0)
        for h, values in numbers.items()
    }
    parts = {h: values for h, values in sized.items() if _may_be_removals(h, values, catch, amount)}
    parts = _without_sums(parts, catch)
    sure = [h for h in parts if REMOVALS.are_in(h) or FLEETS.are_in(h) or not h]
    total = max(catch.sum(), np.finfo(float).tiny)
    for headers in (sure, [h for h in parts if h not in sure and parts[h].sum() < _LARGEST_PART * total]):
        share = sum(parts[header].sum() for header in headers) / total
        if share < _SMALLEST_EFFECT:
            continue
        shown = listed(
            [
                quoted(header) if header else "a column with no header, as under a merged one,"
                for header in headers
            ]
        )
        cause = (
            f"{shown} {'was' if len(headers) == 1 else 'were'} not read, and would add {share:.0%} to the "
            f"{amount.name}"
        )
        add = f"add it with columns.{amount.name} = {as_toml([*own, *headers])} under [tables.{table}]"
        if "" in headers or reader.grid.pieces:
            add = f"give each column a header that starts with {amount.name}_"
        remedy = (
            f"If it is fish that were killed, {add}. If not, put ignore = {as_toml(headers)} under "
            f"[tables.{table}]"
        )
        is_stated = len(reader.options.columns.get(amount.name, ())) > 1 or reader.options.across
        if headers is sure and not is_stated:
            reader.findings.in_table(table, cause, remedy)
        else:
            reader.findings.warn(table, f"{cause}. {remedy}")


def _size(header: str, amount: Column, usual: float) -> float:
    """Return what a column's unit multiplies it by. Without one, it is taken to share the amount's."""
    unit = conversion(header_unit(header), amount) if suits(header_unit(header), amount) else None
    return float(unit.size) if unit else usual


def _may_be_removals(header: str, values: pd.Series, catch: pd.Series, amount: Column) -> bool:
    """Rule out effort, prices and years, the catch in other terms, and a quota that it stays under."""
    unit = header_unit(header)
    words = [word for word in bare_words(header) if word not in {"m", "t"}]
    if any(word in NOT_AMOUNTS for word in words) or (find_unit(unit) and not suits(unit, amount)):
        return False
    ratios = (values / catch)[catch > 0]
    is_multiple = len(ratios) > 2 and np.ptp(ratios) <= 0.01 * ratios.mean()
    if is_multiple and (ratios.mean() > 0.99 or not REMOVALS.are_in(header)):
        return False
    if REMOVALS.are_in(header) or FLEETS.are_in(header):
        return True
    is_quota = (values >= 0.9 * catch).all() and values.nunique() <= len(values) / 2
    is_label = (values.nunique() <= max(1, len(values) / 4) and values.min() > 0) or (
        values.between(1800, 2200).all() and are_serial(values.to_numpy())
    )
    return not (is_quota or is_label or are_serial(values.to_numpy()) or np.allclose(values, catch.cumsum()))


def _without_sums(parts: Numbers, catch: pd.Series) -> Numbers:
    """Drop the columns that the catch is the sum of, and a total of the catch and the rest."""
    tried = list(parts)[:_MOST_COLUMNS_SUMMED]
    arrays = {header: values.to_numpy() for header, values in parts.items()}
    for chosen in [list(parts), *(c for size in range(2, len(tried)) for c in combinations(tried, size))]:
        if len(chosen) > 1 and adds_up(sum(arrays[header] for header in chosen), catch, len(chosen)).all():
            return _without_sums({h: values for h, values in parts.items() if h not in chosen}, catch)
    return {h: values for h, values in parts.items() if len(parts) == 1 or not TOTALS.are_in(h)}


def _check_areas(frame: pd.DataFrame, numbers: Numbers, reader: PartReader) -> None:
    table = reader.spec.name
    for header, values in numbers.items():
        by_stratum = values.groupby(frame["stratum"])
        areas = by_stratum.first()
        is_code = areas.max() <= 2 * len(areas) or (np.ptp(areas) < 2 * len(areas) and areas.min() >= 1)
        is_other = OF_ONE_FISH.are_in(header) or {"code", "tows", "stations", "n", "no"} & set(
            bare_words(header)
        )
        if by_stratum.nunique().max() > 1 or len(areas) in {1, len(frame)} or is_other or areas.min() <= 0:
            continue
        if (
            (is_code and not (areas % 1).any())
            or areas.max() < 1.1 * areas.min()
            or areas.equals(by_stratum.size().astype(float))
        ):
            continue
        reader.findings.warn(
            table,
            f"{quoted(header)} was not read, but has one value in each stratum, as an area has. The strata "
            "were "
            f"taken as equal, and it would give {quoted(areas.idxmax())} {areas.max() / areas.min():.3g} "
            "times the "
            f"weight of {quoted(areas.idxmin())}. Under [tables.{table}], put columns.stratum_area = "
            f"{as_toml(header)} if it is their size, or else ignore = {as_toml([header])}",
        )
        return


def _check_weights(frame: pd.DataFrame, numbers: Numbers, reader: PartReader) -> None:
    """Warn of raising factors, and of more fish beside the counts."""
    spec = reader.spec
    scale = next(c.name for c in spec.columns if c.name in frame and (c.kind == "age" or c.name == "length"))
    sizes, counts = (
        frame[scale],
        frame.get("count", pd.Series(1.0, frame.index)).where(frame[scale].notna(), 0),
    )
    for header, values in numbers.items():
        if "count" in frame and _are_more_fish(header, values, counts):
            weights, what = counts + values.fillna(0), "more fish"
            own = [reader.findings.header(spec.name, "count"), header]
            mend = f"put columns.count = {as_toml(own)} under [tables.{spec.name}]"
        elif (factors := _raising_factors(header, values, frame, reader)) is not None:
            weights, what = counts * factors.fillna(1), "raising factors"
            mend = "multiply the counts by them" if values.max() > 1 else "divide the counts by them"
            if spec.column("raising_factor") and values.max() > 1:
                mend = f"put columns.raising_factor = {as_toml(header)} under [tables.{spec.name}]"
        else:
            continue
        new, old = (
            (each * sizes).sum() / max(each[sizes.notna()].sum(), 1e-300) for each in (weights, counts)
        )
        if abs(new - old) > _SMALLEST_EFFECT * old:
            reader.findings.warn(
                spec.name,
                f"{quoted(header)} was not read. If it holds {what}, the mean {scale} is {new:.3g} and not "
                f"{old:.3g}, "
                f"so {mend}. If it does not, put ignore = {as_toml([header])} under [tables.{spec.name}]",
            )


def _are_more_fish(header: str, values: pd.Series, counts: pd.Series) -> bool:
    is_named = any(
        word in REMOVALS and not word.startswith(("catch", "caught")) for word in bare_words(header)
    )
    return (is_named or not header) and not OF_ONE_FISH.are_in(header) and not values.equals(counts)


def _raising_factors(
    header: str, values: pd.Series, frame: pd.DataFrame, reader: PartReader
) -> pd.Series | None:
    """Return what the column raises each row by, if its words or its numbers say that it does."""
    distinct = values.dropna().unique()
    if len(distinct) < 2 or distinct.min() <= 0 or {"condition", "fulton", "k"} & set(bare_words(header)):
        return None
    tows = [c for c in reader.spec.columns if c.name in reader.spec.clusters and c.name in frame]
    if any(c.required for c in tows) and values.groupby([frame[c.name] for c in tows]).nunique().max() == 1:
        return None  # each tow's fish are raised to its catch anyway
    # Unless all of a catch was measured, which gives exactly 1, a factor is seldom a small whole number.
    is_bounded = 1 in {distinct.min(), distinct.max()} and (values == 1).mean() > 0.05
    is_uneven = (distinct % 1).any() or distinct.max() > 3 * len(distinct)
    is_shared = len(distinct) <= len(values) / 4
    if not (
        RAISING.are_in(header) or (is_bounded and is_uneven and is_shared and not OF_ONE_FISH.are_in(header))
    ):
        return None
    return values if distinct.max() > 1 else 1 / values
