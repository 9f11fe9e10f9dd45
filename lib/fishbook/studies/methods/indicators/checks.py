"""The mistakes that an ``indicators`` study can hold."""

import pandas as pd

from fishbook.biology import by_sex
from fishbook.methods.indicators.curves import FEWEST_AGES, FEWEST_FISH
from fishbook.studies.catch_history import check_history
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.indicators.inputs import MEASUREMENTS, IndicatorSettings, recruited


def check(settings: IndicatorSettings, tables: Tables, problems: Problems) -> None:
    """Look for every mistake that the tables and settings show without computing."""
    if ("fishing" in tables) == ("catches" in tables):
        cause = "Both fishing and catches are given." if "fishing" in tables else "This table is missing."
        problems.in_table("fishing", cause, "Give either fishing (year, f) or catches (year, catch).")
    if "fishing" in tables:
        check_history(tables["fishing"], problems, "fishing", "f")
    if "catches" in tables:
        check_history(tables["catches"], problems)
    _check_needed_settings(settings, tables, problems)
    _check_fish(settings, tables["fish"], problems)
    for name, column in (("fishing", "f"), ("catches", "catch")):
        if name in tables and len(tables[name]) and settings.period:
            _check_period(settings.period, tables[name].groupby("year")[column].sum(), problems)
    _check_budget(settings, tables["fish"], problems)


def _check_needed_settings(settings: IndicatorSettings, tables: Tables, problems: Problems) -> None:
    for name, meaning in (("natural_mortality", "M, per year"), ("recruitment_age", "in whole years")):
        if settings.given_or_from_biology(name) is None:
            problems.in_setting(name, "This setting is missing.", f"Add it ({meaning}).")
    if "catches" in tables and "fishing" not in tables:
        for name, typed in (
            ("b0", "b0 in tonnes"),
            ("biology", "[biology]"),
            ("length_weight", "[length_weight]"),
        ):
            if getattr(settings, name) is None:
                cause = "This is needed to turn catches into fishing mortalities."
                problems.in_setting(name, cause, f"Add {typed}, or give a fishing table in place of catches.")


def _check_fish(settings: IndicatorSettings, fish: pd.DataFrame, problems: Problems) -> None:
    youngest = settings.youngest_age()
    if youngest is None or fish.empty:
        return
    used = recruited(fish, youngest)
    if used.empty:
        cause = f"No fish has an exact age at or above the recruitment age of {youngest}."
        remedy = f"Lower recruitment_age: the oldest fish is {fish['age'].max():g}."
        problems.in_table("fish", cause, remedy, column="age")
    elif (used["age"] == youngest).all():
        cause = f"Every recruited fish is at the recruitment age of {youngest}, so there is no curve to fit."
        problems.in_table("fish", cause, "Add older fish, or lower recruitment_age.", column="age")
    else:
        _check_measurements(used, problems)
    if settings.max_age is not None and settings.max_age <= youngest:
        cause = f"{settings.max_age} is not above the recruitment age of {youngest}."
        problems.in_setting("max_age", cause, "Raise it, or leave it out to use the oldest fish's age.")
    if settings.biology and used["length"].median() > 3 * (top := by_sex(settings.biology.l_infinity).max()):
        cause = f"The median length is {used['length'].median():g}, but l_infinity is {top:g} cm."
        problems.in_table("fish", cause, "Give the lengths in cm, not mm.", column="length")


def _check_measurements(fish: pd.DataFrame, problems: Problems) -> None:
    for name in fish.columns.intersection(MEASUREMENTS):
        measured = fish.dropna(subset=name)
        if measured.empty and name != "length":
            continue
        if len(measured) < FEWEST_FISH or measured["age"].nunique() < FEWEST_AGES:
            cause = (
                f"There are too few fish to smooth: {len(measured)} recruited fish of "
                f"{measured['age'].nunique()} different ages have a value."
            )
            other = "lower recruitment_age" if name == "length" else "remove the column"
            remedy = f"Give at least {FEWEST_FISH} fish of {FEWEST_AGES} ages, or {other}."
            problems.in_table("fish", cause, remedy, column=name)
        elif measured[name].nunique() == 1:
            problems.in_table("fish", "Every value is the same.", "Give each fish's own.", column=name)


def _check_period(period: tuple[int, int], fishing: pd.Series, problems: Problems) -> None:
    first, last = period
    earliest, latest = fishing.index.min() - 1, fishing.index.max()
    if not earliest <= first < last <= latest:
        remedy = f"Give two years from {earliest} (before fishing) to {latest}, the earlier first."
        problems.in_setting("period", f"[{first}, {last}] cannot be used.", remedy)
    elif fishing.any() and not fishing[fishing.index <= last].any():
        problems.in_setting("period", f"There is no fishing up to {last}.", "Choose a later second year.")


def _check_budget(settings: IndicatorSettings, fish: pd.DataFrame, problems: Problems) -> None:
    costs = settings.costs
    dearest = max(getattr(costs, name) for name in fish.columns.intersection([*MEASUREMENTS, "age"]))
    if costs.budget is not None and costs.budget < dearest:
        cause = f"{costs.budget:g} does not buy one fish at a cost of {dearest:g}."
        problems.in_setting("costs.budget", cause, "Give the budget in the same unit as the costs.")
