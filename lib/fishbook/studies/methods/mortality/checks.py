"""The mistakes that a mortality study can hold across rows, tables and settings."""

import pandas as pd

from fishbook.methods.mortality.fish import READERS, ages_of, count_of_one_fish
from fishbook.methods.mortality.stations import CATCHES
from fishbook.methods.mortality.total_variance import FEWEST_FISH
from fishbook.studies.checks import check_filled, check_known, check_one_value
from fishbook.studies.length_checks import check_kinds_of_length, check_like_lengths
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.mortality.inputs import MortalitySettings
from fishbook.studies.methods.mortality.sample import stations_of, typed_plus_group
from fishbook.tables.wording import quoted


def check(settings: MortalitySettings, tables: Tables, problems: Problems) -> None:
    """Record every mistake that would stop the estimate or make it wrong."""
    ages = tables["ages"]
    if "stations" in tables:
        _check_stations(tables["stations"], problems)
    else:
        _check_design_in_ages(tables, problems)
    if "strata" in tables:
        _check_strata(tables, problems)
    readers = [name for name in READERS if name in ages]
    if len(readers) == 1:
        remedy = "Give both age_1 and age_2, or only a column age"
        problems.in_table("ages", "there is a column for one reader alone", remedy, column=readers[0])
    elif not readers and "age" not in ages:
        problems.in_table("ages", "there is no column age", "Add it, or age_1 and age_2 for two readers")
    else:
        fish = ages.assign(age=ages_of(ages), count=ages.get("count", 1.0))
        aged = fish[fish["age"].notna() & (fish["count"] > 0)]
        _check_key(settings, aged, tables, problems)
        _check_links({**tables, "ages": aged}, problems)
        _check_recruits(aged, settings, problems)
        _check_ends(settings, typed_plus_group(ages)[0], problems)
    if settings.youngest_age is not None and settings.youngest_age > settings.full_recruitment_age:
        problems.in_setting("youngest_age", "it is above full_recruitment_age", "Lower it, or leave it out")
    if settings.other_estimate_se and settings.other_estimate is None:
        problems.in_setting("other_estimate_se", "there is no other_estimate", "Add it, or leave both out")


def _check_recruits(aged: pd.DataFrame, settings: MortalitySettings, problems: Problems) -> None:
    if aged.empty:
        problems.in_table("ages", "no fish has an age", "Fill in the ages, and counts above 0")
        return
    age, oldest = settings.full_recruitment_age, aged["age"].max()
    recruits = aged.loc[aged["age"] >= age, "count"].sum() / count_of_one_fish(aged["count"])
    if oldest < age:
        cause = f"no fish is as old as the full recruitment age of {age}; the oldest is {oldest:g}"
    elif oldest == age:
        cause = f"every fully recruited fish is exactly {age} years old, so mortality would be infinite"
    elif recruits < FEWEST_FISH and not settings.fish_aged:
        cause = f"an interval needs {FEWEST_FISH} fish aged {age} or more, and there are {recruits:.3g}"
    else:
        return
    problems.in_setting("full_recruitment_age", cause, "Choose a younger age")


def _check_ends(settings: MortalitySettings, typed: int | None, problems: Problems) -> None:
    first, plus_group, last_age = settings.full_recruitment_age, settings.plus_group, settings.last_age
    if plus_group and last_age:
        problems.in_setting("last_age", "plus_group is set too", "Keep one of them")
    for name, end, oldest in (("plus_group", plus_group, typed), ("last_age", last_age, typed and typed - 1)):
        if end and end <= first:
            problems.in_setting(name, "it is not above full_recruitment_age", "Raise it, or leave it out")
        elif end and oldest and end > oldest:
            problems.in_setting(name, f"the ages are pooled from {typed}+", f"Write {name} = {oldest}")
    if typed and typed <= first:
        cause = f"every fully recruited fish is in the plus group, {typed}+"
        problems.in_setting("full_recruitment_age", cause, "Choose a younger age")


def _check_key(settings: MortalitySettings, aged: pd.DataFrame, tables: Tables, problems: Problems) -> None:
    if settings.otoliths == "random" or not (settings.otoliths or "lengths" in tables):
        return
    if "length" not in aged or aged["length"].isna().all():
        remedy = 'Add them, or set otoliths = "random" if the fish were not chosen by length'
        problems.in_table("ages", "the aged fish have no lengths, which an age-length key needs", remedy)
    elif "lengths" in tables:
        check_like_lengths(problems, aged, tables["lengths"])
        check_kinds_of_length(problems)
    elif len(aged) == len(tables["ages"]):
        remedy = "Add the fish that were only measured, as rows with a blank age or as a table lengths"
        problems.in_setting("otoliths", "every fish has an age, so there is nothing to raise them to", remedy)


def _check_stations(stations: pd.DataFrame, problems: Problems) -> None:
    if stations.filter(CATCHES).columns.empty:
        remedy = "Add it, or catch_number, or the sample's raising_factor (1 if every fish was aged)"
        problems.in_table("stations", "there is no column catch_kg", remedy)
    remedy = "List each once. If numbers restart on each trip, give both tables a column trip"
    for station, rows in _rows_by(stations[stations["station"].duplicated(keep=False)], "station"):
        problems.in_table("stations", f"station {station} is repeated", remedy, rows=rows, column="station")
    if "stratum_area" in stations:
        check_one_value(problems, stations, "stations", "stratum_area", "stratum")


def _check_design_in_ages(tables: Tables, problems: Problems) -> None:
    """Say what became of the catches and strata that stand beside the fish."""
    ages, stations = tables["ages"], stations_of(tables)
    if stations is not None:
        whole = "" if "catch_kg" in stations else ", and every fish caught was taken to be listed"
        problems.note("ages", f"the stations were read from here, so none is empty{whole}")
    for name in ages.filter(["catch_kg", "stratum", "stratum_area"]):
        if ages[name].nunique() > 1 and (stations is None or name not in stations):
            header = quoted(problems.header("ages", name))
            problems.warn(
                "ages",
                f"{header} was not used to weight the fish. That needs a column station, with one catch_kg, "
                "or one stratum and stratum_area, for each. If they should count alike, set ignore = "
                f"[{header}] under [tables.ages]",
            )


def _check_strata(tables: Tables, problems: Problems) -> None:
    home, stations = "stations" if "stations" in tables else "ages", stations_of(tables)
    if stations is None or "stratum" not in stations:
        remedy = "Give a table stations, with each station's stratum and catch"
        problems.in_table("strata", "no station is placed in a stratum, so the areas cannot be used", remedy)
        return
    if "stratum_area" in stations:
        problems.note(home, "stratum_area was not used, as the strata table gives the areas")
    if check_known(problems, tables, home, "stratum", "strata"):
        for stratum in sorted(set(tables["strata"]["stratum"]) - set(stations["stratum"])):
            problems.warn("strata", f"stratum {quoted(stratum)} has no station, so its fish are left out")


def _check_links(tables: Tables, problems: Problems) -> None:
    stations, sampled = tables.get("stations"), "lengths" if "lengths" in tables else "ages"
    if stations is not None and "station" not in tables[sampled]:
        remedy = "Add it, or remove the stations table to let every fish count alike"
        problems.in_table(sampled, "there is no column station to match the stations by", remedy)
        return
    for name, fish in (("ages", "an aged"), ("lengths", "a measured")):
        if "station" in tables.get(name, ()):
            check_filled(problems, tables[name], name, "station", f"{fish} fish has no station")
            if stations is not None:
                check_known(problems, tables, name, "station", "stations")
    if stations is None:
        return
    fish = tables[sampled]
    has_fish = stations["station"].isin(
        fish["station"][fish["count"] > 0] if "count" in fish else fish["station"]
    )
    for column in stations.filter(CATCHES):
        if len(empty := stations.index[has_fish & (stations[column] == 0)]):
            cause = "the catch is 0, but fish from this station were sampled"
            problems.in_table("stations", cause, "Give the catch", rows=empty, column=column)
    if "stratum" in stations:
        alone = stations[has_fish & ~stations["stratum"].duplicated(keep=False)]
        for stratum, rows in _rows_by(alone, "stratum"):
            cause = f"stratum {stratum} has only one station, so its variance cannot be measured"
            problems.in_table("stations", cause, "Merge it with a neighbour", rows=rows, column="stratum")
    elif len(stations) == 1:
        cause = "there is only one station, so the variance between stations cannot be measured"
        problems.in_table("stations", cause, "Remove this table to treat the fish as a simple random sample")


def _rows_by(frame: pd.DataFrame, column: str) -> list[tuple[str, pd.Index]]:
    return [(quoted(label), rows) for label, rows in frame.groupby(column).groups.items()]
