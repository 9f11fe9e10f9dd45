"""The ``catches`` table, which every method that runs the population model reads."""

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.studies.method import Problems
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import listed, quoted

MOST_YEARS = 1000
MOST_ASSUMED_YEARS = 3
_FULL_SWING = 0.75  # of the catch that one year in ten exceeds

CATCHES = TableSpec(
    "catches",
    "The catch in every year since fishing began.",
    (
        Column("year", "year", "The year, or the fishing year as 1993-94.", aliases=("yr", "fishing_year")),
        Column(
            "catch",
            "number",
            "The reported catch; 0 if there was none.",
            unit="t",
            minimum=0,
            adds=True,
            aliases=("landings",),
        ),
        Column(
            "overrun",
            "number",
            "How much more was really killed than reported. Blank means 0.",
            required=False,
            blank="keep",
            unit="%",
            minimum=0,
            maximum=1000,
        ),
        Column(
            "fleet",
            "text",
            "Who took it. A fleet with no row in a year caught nothing.",
            required=False,
            blank="keep",
        ),
    ),
    unique=("fleet", "year"),
    across=(("year", "catch"), ("fleet", "catch")),
)


def check_history(
    history: pd.DataFrame, problems: Problems, table: str = "catches", column: str = "catch"
) -> None:
    """Look for skipped years, too many years, a total among the fleets, and no fishing in ``column``."""
    if history.empty:
        return
    years = history["year"].drop_duplicates().sort_values()
    if years.iloc[-1] - years.iloc[0] >= MOST_YEARS:
        cause = (
            f"The years run from {years.iloc[0]} to {years.iloc[-1]}, and the limit is {MOST_YEARS} years."
        )
        problems.in_table(table, cause, "Look for a mistyped year.", column="year")
    elif not (gaps := _gaps(years, problems.refused_labels(table, "year"))).empty:
        ends = zip(years[gaps.index] - gaps + 1, years[gaps.index] - 1, strict=True)
        spans = [f"{first:.0f}" if first == last else f"{first:.0f} to {last:.0f}" for first, last in ends]
        remedy = f"Add a row for each year, with {column} 0 if there was no fishing."
        problems.in_table(
            table, f"The history skips {listed(spans)}.", remedy, rows=gaps.index, column="year"
        )
    if not history[column].any():
        cause = f"Every {column} is 0, so nothing would change."
        problems.in_table(table, cause, f"Give each year's {column}.", column=column)
    elif "fleet" in history:
        _check_fleets(history, problems, table)


def _gaps(years: pd.Series, refused: list[object]) -> pd.Series:
    """Return the steps over a year that has no row. A row that was refused has its own message."""
    steps, typed = years.diff().loc[lambda steps: steps > 1], set(refused)
    skipped = (range(int(years[row] - step) + 1, int(years[row])) for row, step in steps.items())
    return steps.loc[[not typed.issuperset(between) for between in skipped]]


def _check_fleets(catches: pd.DataFrame, problems: Problems, table: str) -> None:
    reported = _by_fleet(catches, catches["catch"])
    everything = reported.sum(axis=1)
    for fleet in reported.columns if reported.shape[1] > 2 and reported[everything > 0].shape[0] > 2 else ():
        if np.allclose(2 * reported[fleet], everything, rtol=0.005):
            others = ", ".join(quoted(other) for other in reported.columns.drop(fleet))
            problems.in_table(
                table,
                f"Each year, {quoted(fleet)} is the sum of the other fleets, and so counts them twice.",
                f"Above the first [section], add keep = {{ fleet = [{others}] }}.",
                column="fleet",
            )


def _by_fleet(catches: pd.DataFrame, tonnes: pd.Series) -> pd.DataFrame:
    unnamed = pd.Series("fishery", index=catches.index, name="fleet")
    fleet = catches["fleet"].fillna(unnamed) if "fleet" in catches else unnamed
    return tonnes.groupby([catches["year"], fleet]).sum().unstack(fill_value=0.0)


def removals_by_fleet(catches: pd.DataFrame) -> pd.DataFrame:
    """Return the tonnes really removed, a row a year and a column a fleet. A nameless one is ``fishery``."""
    overrun = catches["overrun"].fillna(0) if "overrun" in catches else 0
    return _by_fleet(catches, catches["catch"] * (1 + overrun / 100))


def removals(catches: pd.DataFrame) -> pd.Series:
    """Return the tonnes really removed by all fleets, in year order."""
    return removals_by_fleet(catches).sum(axis=1).rename("removals")


def reported(catches: pd.DataFrame) -> pd.Series:
    """Return the tonnes reported by all fleets, in year order."""
    return catches.groupby("year")["catch"].sum()


def latest_overrun(catches: pd.DataFrame) -> float:
    """Return the last year's overrun in percent, each fleet's counting in proportion to its catch."""
    last = catches[catches["year"] == catches["year"].max()]
    if "overrun" not in last:
        return 0.0
    weights = last["catch"] if last["catch"].any() and len(last) > 1 else None
    return float(np.average(last["overrun"].fillna(0), weights=weights))


def extended(catches: pd.DataFrame, year: int) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Repeat the last year's catches up to ``year``, that of a later survey, and say so."""
    last = int(catches["year"].max())
    if year <= last:
        return catches, ()
    latest = catches[catches["year"] == last]
    added = [latest.assign(year=later) for later in range(last + 1, year + 1)]
    span = str(year) if len(added) == 1 else f"each of {last + 1} to {year}"
    note = (
        f"The catches end in {last} and the observations in {year}, so the catch in {span} was taken to be "
        f"that of {last}, {number(latest['catch'].sum())} t. The current year is {year}. To assume another "
        "catch, add its row."
    )
    return pd.concat([catches, *added], ignore_index=True), (note,)


def fished_before(catches: pd.DataFrame, remedy: str = "") -> tuple[str, ...]:
    """Warn of records that open with the fishery in full swing, as fisheries seldom start so."""
    taken = removals(catches)
    year, first = int(taken.index[0]), taken.iloc[0]
    if first <= 0 or first < _FULL_SWING * taken[taken > 0].quantile(0.9):
        return ()
    size = "the largest" if first == taken.max() else f"already {first / taken.max():.0%} of the largest"
    return (
        f"The stock is taken to be unfished before {year}, but the first catch is {size}. If fishing began "
        "earlier, B0 is wrong and the stock is more depleted than shown: add the earlier catches, even "
        f"rough ones{remedy}. If it did begin then, add a row for {year - 1} with a catch of 0.",
    )


def overrun_notes(catches: pd.DataFrame) -> tuple[str, ...]:
    """Say what was assumed of the overruns."""
    if "overrun" not in catches:
        return ()
    notes = []
    if blanks := int(catches["overrun"].isna().sum()):
        unit = "rows" if "fleet" in catches else "years"
        notes.append(f"The overrun is blank in {blanks} of {len(catches)} {unit}, and was taken as 0 there.")
    if 0 < np.nan_to_num(catches["overrun"]).max() < 1:
        notes.append("Every overrun is below 1. They were read as percentages: write 30% as 30, not 0.3.")
    return tuple(notes)


def summed_fleets_notes(catches: pd.DataFrame) -> tuple[str, ...]:
    """Say that the fleets were added up, for a model that has only one."""
    fleets = removals_by_fleet(catches).columns
    if len(fleets) < 2:
        return ()
    names = listed([quoted(fleet) for fleet in fleets])
    return (f"The catches of {names} were added up, as if every fleet took fish of the same ages.",)
