"""Judging each column of numbers that was not read, by what it would do to the amounts."""

import numpy as np
import pandas as pd

from fishbook.tables.numbers import holds_numbers, rough_numbers
from fishbook.tables.removals import SMALLEST_EFFECT, Numbers, check_removals
from fishbook.tables.values import PartReader
from fishbook.tables.vocabulary import OF_ONE_FISH, PUT_BACK, RAISING, REMOVALS, bare_words
from fishbook.tables.wording import as_toml, column_called, quoted

_MOST_COLUMNS_JUDGED = 100
_MOST_PARTS_OF_A_CATCH = 2
_FEWEST_COMPARED, _GROWS_WITH_AGE, _STANDARD_ERRORS = 10, 0.5, 3


def check_unread(frame: pd.DataFrame, reader: PartReader) -> None:
    """Name the unread columns that look like more of the catch, raising factors or the strata's areas."""
    spec, grid, amount = reader.spec, reader.grid, reader.spec.amount(frame.columns)
    is_catch = amount and amount.unit and (amount.required or spec.clusters)
    scales = [c.name for c in spec.columns if c.name in frame and (c.kind == "age" or c.name == "length")]
    has_fish = scales and spec.column("count")
    lacks_areas = "stratum" in frame and spec.column("stratum_area") and "stratum_area" not in frame
    lacks_areas = lacks_areas and not spec.other_columns  # the method judges those for itself
    if frame.empty or not (is_catch or lacks_areas or has_fish):
        return
    numbers: Numbers = {}
    for n in (n for n in reader.others[:_MOST_COLUMNS_JUDGED] if holds_numbers(grid.columns[n])):
        values = pd.Series(rough_numbers(grid.columns[n]), grid.rows).reindex(frame.index)
        numbers |= {grid.headers[n]: values} if values.min() >= 0 < values.max() else {}
    if amount and is_catch:
        check_removals(frame[amount.name], amount, numbers, reader)
    if has_fish and spec.column("length") and "length" not in frame and "age" in frame:
        _check_lengths(frame["age"], numbers, reader)
    if lacks_areas:
        _check_areas(frame, numbers, reader)
    for header, values in numbers.items() if has_fish and not spec.other_columns else ():
        _check_weights(header, values, frame, scales[0], reader)


def _check_areas(frame: pd.DataFrame, numbers: Numbers, reader: PartReader) -> None:
    table = reader.spec.name
    for header, values in numbers.items():
        by_stratum = values.groupby(frame["stratum"])
        areas = by_stratum.first()
        is_other = OF_ONE_FISH.are_in(header) or {"code", "tows", "stations", "n"} & set(bare_words(header))
        if by_stratum.nunique().max() > 1 or len(areas) in {1, len(frame)} or is_other or areas.min() <= 0:
            continue
        is_code = np.ptp(areas) < 2 * len(areas) and not (areas % 1).any()
        if is_code or (areas == by_stratum.size()).all() or areas.max() < 1.1 * areas.min():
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


def _check_lengths(ages: pd.Series, numbers: Numbers, reader: PartReader) -> None:
    """Warn of a column that grows with age as a length does, and by which the otoliths were chosen."""
    table = reader.spec.name
    for header, values in numbers.items() if ages.hasnans else ():
        aged, unaged = values[ages.notna()].dropna(), values[ages.isna()].dropna()
        if min(len(aged), len(unaged)) < _FEWEST_COMPARED or min(aged.nunique(), ages.nunique()) < 3:
            continue
        error = values.std() * np.sqrt(1 / len(aged) + 1 / len(unaged))
        grows = aged.rank().corr(ages[aged.index].rank()) > _GROWS_WITH_AGE
        if grows and abs(aged.mean() - unaged.mean()) > _STANDARD_ERRORS * error:
            reader.findings.warn(
                table,
                f"{column_called(header)} was not read, but rises with age, and averages {aged.mean():.3g} "
                f"in the aged fish and {unaged.mean():.3g} in the rest. So the aged fish are not a random "
                f"sample. Under [tables.{table}], put columns.length = {as_toml(header)} if it is their "
                f"length, or else ignore = {as_toml([header])}",
            )
            return


def _check_weights(
    header: str, values: pd.Series, frame: pd.DataFrame, scale: str, reader: PartReader
) -> None:
    """Warn of raising factors, and of more fish beside the counts."""
    spec, counts = reader.spec, frame.get("count", pd.Series(1.0, frame.index))
    if "count" in frame and _are_more_fish(header, values, counts):
        weights, what = counts + values.fillna(0), "more fish"
        mend = f"put columns.count = {as_toml([reader.findings.header(spec.name, 'count'), header])}"
    elif (
        "raising_factor" not in frame
        and (factors := _raising_factors(header, values, frame, reader)) is not None
    ):
        weights, what = (
            counts * factors.fillna(1),
            "raising factors" if values.max() > 1 else "the shares measured",
        )
        name = "raising_factor" if values.max() > 1 else "sampled_fraction"
        mend = f"put columns.{name} = {as_toml(header)}" if spec.column(name) else "raise the counts by them"
    else:
        return
    means = {f"mean {scale}": frame[scale]}
    if "sex" in frame:
        means["share of females"] = frame["sex"].map({"female": 1.0, "male": 0.0})
    for name, sizes in means.items():
        new, old = ((each * sizes).sum() / (each[sizes.notna()].sum() or 1) for each in (weights, counts))
        if abs(new - old) > SMALLEST_EFFECT * old:
            reader.findings.warn(
                spec.name,
                f"{column_called(header)} was not read. If it holds {what}, the {name} is {new:.3g} and not "
                f"{old:.3g}, so {mend}. If it does not, put ignore = {as_toml([header])} under "
                f"[tables.{spec.name}]",
            )
            return


def _are_more_fish(header: str, values: pd.Series, counts: pd.Series) -> bool:
    is_named = PUT_BACK.are_in(header) or any(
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
    is_uneven = (distinct % 1).any() or distinct.max() >= 2 * len(distinct)
    if tows and len(distinct) > _MOST_PARTS_OF_A_CATCH:
        # Stages and scores vary from fish to fish, but a factor is the same for a whole part of a catch.
        by_tow = values.groupby([frame[c.name] for c in tows])
        is_uneven |= (
            by_tow.nunique().max() <= _MOST_PARTS_OF_A_CATCH and by_tow.size().median() >= _FEWEST_COMPARED
        )
    is_shared = len(distinct) <= len(values) / 4
    if not (
        RAISING.are_in(header) or (is_bounded and is_uneven and is_shared and not OF_ONE_FISH.are_in(header))
    ):
        return None
    return values if distinct.max() > 1 else 1 / values
