"""Mistakes in a ``catch-at-age`` study that span rows, tables and settings."""

import pandas as pd

from fishbook.methods.catch_at_age.fish import wrong_units
from fishbook.studies.checks import check_filled, check_known, check_one_value, check_whole
from fishbook.studies.length_checks import check_kinds_of_length, check_like_lengths
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings, column_for, splitting_variables
from fishbook.studies.methods.catch_at_age.survey import effort_column, listed_areas, with_design
from fishbook.tables.wording import quoted, suggestion


def check(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    """Record every mistake that would stop the analysis or falsify it."""
    tables = with_design(settings, tables)[0]
    _check_links(tables, problems)
    for name in tables["ages"].filter(["age", "age_2"]):
        check_whole(problems, tables["ages"], "ages", name, "Give completed years")
    _check_catches(tables, problems)
    _check_variables(settings, tables, problems)
    _check_needs(settings, tables, problems)
    _check_plus_group(settings, tables, problems)
    _check_units(settings, tables, problems)
    if "length" in tables["ages"]:
        check_like_lengths(problems, tables["ages"], tables["lengths"])
        check_kinds_of_length(problems)
    _check_areas(tables, problems)
    _check_survey(settings, tables, problems)


def _fish(table: pd.DataFrame) -> pd.Series:
    return table.get("count", pd.Series(1.0, table.index))


def _measured(tables: Tables) -> pd.Series:
    return tables["lengths"]["tow"][_fish(tables["lengths"]) > 0].drop_duplicates()


def _check_links(tables: Tables, problems: Problems) -> None:
    names, linked = tables["tows"]["tow"], True
    if (
        "year" in tables["tows"]
        and (again := names.duplicated() & ~tables["tows"].filter(["trip", "tow", "year"]).duplicated()).any()
    ):
        remedy = 'Put by = ["year"] at the top of study.toml, for a catch at age in each'
        problems.in_table(
            "tows",
            "this tow's name comes again in another year",
            remedy,
            rows=names.index[again],
            column="tow",
        )
    for table in ("lengths", "ages"):
        tow = tables[table]["tow"]
        if len(names) and (unknown := ~tow.isin(names)).mean() > 0.5:
            linked, typed = False, tow[unknown].fillna("").iloc[0]
            problems.in_table(
                table,
                f"most rows name a tow that is not in tows, such as {quoted(typed)} where tows has "
                f"{quoted(names.iloc[0])}",
                "Name each tow in the same way in every table, and give every observed tow a row in tows",
                rows=tow.index[unknown],
                column="tow",
            )
    ages = tables["ages"]
    is_read = ages.filter(["age", "age_2"]).notna().any(axis=1) & (_fish(ages) > 0)
    if linked and not (is_read & ages["tow"].isin(_measured(tables))).any():
        problems.in_table(
            "ages",
            "no aged fish comes from a tow with measured fish",
            "Give the ages, and the length samples of their tows. If only aged fish were measured, list them "
            "in lengths too",
        )


def _check_catches(tables: Tables, problems: Problems) -> None:
    tows = tables["tows"]
    if (empty := (tows["catch_kg"] == 0) & tows["tow"].isin(_measured(tables))).any():
        problems.in_table(
            "tows",
            "the catch is 0, but fish were measured from it",
            "Give the catch's weight, however small",
            rows=tows.index[empty],
            column="catch_kg",
        )
    if "catches" in tables and not tables["catches"]["catch_kg"].any():
        problems.in_table("catches", "nothing was caught", "Give each tow's catch in kg", column="catch_kg")


def _holds(values: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(values):
        return "dates"
    return "numbers" if pd.api.types.is_numeric_dtype(values) else "text"


def _check_variables(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    tows, catches = tables["tows"], tables.get("catches", tables["tows"])
    variables = splitting_variables(settings, tables)
    categorical = {column_for(typed, tows) for typed in settings.categorical}
    for name in sorted(categorical - set(variables)):
        problems.in_setting(
            "categorical", f"{quoted(name)} is not split on", "Add it to split_on, or take it out"
        )
    for name in variables:
        if name not in tows or tows[name].isna().all():
            choices = [column for column in tows if column not in {"tow", name}]
            problems.in_setting(
                "split_on", f"tows has no values of {quoted(name)}", suggestion(name, choices)
            )
        elif name not in catches:
            problems.in_table(
                "catches",
                f"there is no column {name}, so the commercial tows cannot be put in strata",
                "Add it, or set split_on to columns that both tows and catches have",
            )
        elif name not in categorical and _holds(tows[name]) != _holds(catches[name]):
            problems.in_table(
                "catches",
                f"it holds {_holds(catches[name])} here but {_holds(tows[name])} in tows",
                "Correct any stray text. If the values are names, list the column in categorical",
                column=name,
            )
        elif name == "stratum" and not catches[name].isin(tows[name].dropna().unique()).any():
            problems.in_table(
                "catches", "no stratum here is also in tows", "Name the strata alike in both", column=name
            )


def _check_needs(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    tows, ages = tables["tows"], tables["ages"]
    if settings.birthdate and settings.ages_at == "capture" and "date" not in tows:
        problems.in_setting(
            "birthdate",
            "tows has no dates to tell which fish had passed it",
            'Add a date column, or set ages_at = "year-start"',
        )
    if settings.resample in {"trips", "trips-then-tows"} and (
        "trip" not in tows or tows["trip"].nunique() < 2
    ):
        problems.in_setting(
            "resample", "tows does not name two or more trips", 'Add a trip column, or use "tows"'
        )
    if settings.estimator == "key" and ("length" not in ages or ages["length"].isna().all()):
        problems.in_setting("estimator", "a key needs the aged fish's lengths", "Add a length column to ages")
    if settings.readings == "scores" and "score" not in ages:
        problems.in_setting("readings", "ages has no scores", 'Add a score column, or use "first-preference"')
    elif (
        settings.readings == "scores" and ages.filter(["score", "score_2"]).max().max() <= settings.min_score
    ):
        problems.in_setting(
            "min_score", "no reading scores above it", "Lower it to suit your scale of scores"
        )


def _check_plus_group(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    if settings.plus_group is None:
        return
    ages, limits = tables["ages"], pd.Series(settings.plus_group)
    if "age_plus" in ages and (too_young := ages["age_plus"] & (ages["age"] < limits.max())).any():
        lowest = ages["age"][too_young].min()
        problems.in_table(
            "ages",
            f"an age of {lowest:g}+ may or may not reach plus_group",
            f"Set plus_group to {lowest:g} or less",
            rows=ages.index[too_young],
            column="age",
        )
    is_sexed = all(
        "sex" in tables[name] and (tables[name]["sex"] != "unsexed").any() for name in ("lengths", "ages")
    )
    if limits.nunique() > 1 and not (settings.by_sex and is_sexed):
        problems.in_setting("plus_group", "it differs by sex, but the sexes are pooled", "Give one number")


def _check_areas(tables: Tables, problems: Problems) -> None:
    tows, is_listed = tables["tows"], listed_areas(tables) is not None
    if "stratum_area" not in tows and not is_listed:
        return
    if "stratum" not in tows:
        remedy = (
            'Add a column stratum, or name yours under [tables.tows], as in columns = { stratum = "zone" }'
        )
        problems.in_table(
            "tows", "there is a stratum_area, but no column says which stratum a tow is in", remedy
        )
    elif not check_filled(
        problems, tows, "tows", "stratum", "the stratum is blank, so its stratum_area is unknown"
    ):
        return
    elif not is_listed or check_known(problems, tables, "tows", "stratum", "strata"):
        check_one_value(problems, tows, "tows", "stratum_area", "stratum")
        lacking = tows[tows.groupby("stratum")["stratum_area"].transform("count") == 0]
        check_filled(problems, lacking, "tows", "stratum_area", "the stratum has no area")


def _check_survey(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    tows = tables["tows"]
    if settings.fixed_tows and "stratum" not in tows:
        problems.in_setting("fixed_tows", "tows has no stratum column", "Add one, or take the setting out")
    if not settings.effort or (name := effort_column(settings, tables)) is None:
        return
    if name not in (amounts := list(tows.select_dtypes("number"))):
        problems.in_setting("effort", f"tows has no numbers called {quoted(name)}", suggestion(name, amounts))
    elif len(rows := tows.index[~(tows[name] > 0)]):
        problems.in_table("tows", "the effort is blank, or not above 0", "Correct it", rows=rows, column=name)


def _check_units(settings: CatchAtAgeSettings, tables: Tables, problems: Problems) -> None:
    tows, lengths = tables["tows"], tables["lengths"]
    kg = _fish(lengths) * settings.length_weight.build().grams(lengths["length"]) / 1000
    sample_kg = kg.groupby(lengths["tow"]).sum().reindex(tows["tow"], fill_value=0)
    if cause := wrong_units(sample_kg.to_numpy(dtype=float), tows["catch_kg"].to_numpy(dtype=float)):
        problems.in_table(
            "lengths",
            cause[0].lower() + cause[1:],
            "Give lengths in cm and catches in kg, or put the unit in the header, as in length_mm or catch_t",
            column="length",
        )
