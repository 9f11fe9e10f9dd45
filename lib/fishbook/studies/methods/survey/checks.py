"""The mistakes that a survey study can hold across rows, tables and settings."""

import pandas as pd

from fishbook.biology import LengthWeight
from fishbook.studies.checks import check_filled, check_known, check_one_value, check_whole
from fishbook.studies.length_checks import check_kinds_of_length, check_like_lengths
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.survey.inputs import SurveySettings, completed_tows, strata_of
from fishbook.tables.vocabulary import PARTS_OF_A_YEAR, PLACES, SAMPLES
from fishbook.tables.wording import quoted

_LARGEST_TOW_KM2 = 1.0  # a wide net towed for an hour covers about half of this
_SMALLEST_TOW_KM2 = 1e-4
_ODD_TOW = 8  # times the usual area swept
_USUAL_FISH = LengthWeight(0.01, 3)
_OTHER_UNIT = {True: 2.0, False: 30.0}  # with the user's own curve of weight, and without


def check(settings: SurveySettings, tables: Tables, problems: Problems) -> None:
    """Record every mistake that would stop the estimates or make them wrong."""
    tows = completed_tows(settings, tables)
    if not _check_strata(tables, problems):
        return
    tables = {**tables, "tows": tows, "strata": strata_of(tables)}
    _check_years(settings, tables, problems)
    if check_known(problems, tables, "tows", "stratum", "strata") & _check_swept(tables, problems):
        _check_areas(tables, problems)
    if (tows["catch_kg"] > 0).all() and len(tows):
        # Choosing a time or a place drops no empty tow, as choosing a species may.
        names = sorted(set(settings.keep) - {"year", "stratum"})
        chosen = [
            n for n in names if not any(words.are_in(n) for words in (PARTS_OF_A_YEAR, PLACES, SAMPLES))
        ]
        say = problems.warn if chosen else problems.note
        say(
            "tows",
            f"no tow is empty{f' once rows are chosen by {chosen[0]}' if chosen else ''}. If some tows "
            "caught none of this fish, list them with a catch of 0, or the index is too high",
        )
    linked = [_check_link(tables, name, problems) for name in ("lengths", "ages") if name in tables]
    if "ages" in tables:
        check_whole(problems, tables["ages"], "ages", "age", "Give each age in whole years")
        if "lengths" in tables:
            check_like_lengths(problems, tables["ages"], tables["lengths"])
            check_kinds_of_length(problems)
    if linked and all(linked):
        _check_samples(settings, tables, problems)
    strata = tables["strata"]["stratum"].nunique() if "year" not in tables["strata"] else 0
    if settings.planned_tows and settings.planned_tows < settings.fewest_tows * strata:
        cause = f"{strata} strata with {settings.fewest_tows} tows each need more"
        problems.in_setting("planned_tows", cause, "Raise it, or lower fewest_tows")


def _check_strata(tables: Tables, problems: Problems) -> bool:
    tows, column = tables["tows"], "stratum_area_km2"
    if "strata" in tables:
        if column in tows:
            problems.note(
                "tows", f"{problems.header('tows', column)} was not used, as there is a strata table"
            )
        return True
    if column not in tows:
        remedy = (
            "Add strata.csv, with the columns stratum and area_km2. If the areas stand beside the tows, put "
            f'columns.{column} = "Your header" under [tables.tows]'
        )
        problems.in_table("strata", "the area of each stratum is missing", remedy)
        return False
    problems.note("tows", "the strata were read from here, so any that never had a tow is left out")
    key = [*tows.filter(["stratum", "year"])]
    has_area = tows.groupby(key)[column].transform("count") > 0
    is_given = check_filled(problems, tows[~has_area], "tows", column, "the stratum has no area")
    return check_one_value(problems, tows, "tows", column, key) and is_given


def _check_years(settings: SurveySettings, tables: Tables, problems: Problems) -> None:
    tows = tables["tows"]
    if "year" not in tows:
        for name, frame in tables.items():
            if "year" in frame and frame["year"].nunique() > 1:
                problems.in_table("tows", f"there is no column year, but the {name} have several", "Add it")
    elif settings.year and (tows["year"] != settings.year).any():
        remedy = f"Leave it out, or to use that year alone write keep = {{ year = {settings.year} }}"
        problems.in_setting("year", "the tows have years of their own", remedy)


def _check_swept(tables: Tables, problems: Problems) -> bool:
    tows = tables["tows"]
    if tows["area_swept_km2"].isna().all():
        remedy = "Add it, or distance and width. If the catches are already per km², give every tow 1"
        problems.in_table("tows", "there is no column area_swept_km2", remedy)
        return False
    for column, unit in (("distance", "km"), ("width", "m")):
        if column in tows and (header := problems.header("tows", column)).strip().lower() == column:
            problems.note("tows", f"{quoted(header)} was read in {unit}, unless units says otherwise")
    return check_filled(problems, tows, "tows", "area_swept_km2", "the tow has no area swept")


def _check_areas(tables: Tables, problems: Problems) -> None:
    """Look for areas in the wrong unit, which scale the index with no other sign."""
    tows, strata = tables["tows"], tables["strata"]
    swept, usual = tows["area_swept_km2"], tows["area_swept_km2"].median()
    remedy = 'name the unit in the header, or under [tables.tows] with units = { area_swept_km2 = "ha" }'
    if (swept == 1).all():
        problems.note("tows", "every tow swept 1 km², so the catches were taken as densities")
    elif len(rows := tows.index[swept > tows["stratum"].map(strata.groupby("stratum")["area_km2"].max())]):
        cause = "the tow swept more than its whole stratum"
        problems.in_table("tows", cause, f"Give both areas in km², or {remedy}", rows=rows)
    elif not _SMALLEST_TOW_KM2 <= usual <= _LARGEST_TOW_KM2:
        problems.warn("tows", f"a usual tow swept {usual:.3g} km², which is unlike a trawl. If so, {remedy}")
    elif len(odd := tows[~swept.between(usual / _ODD_TOW, usual * _ODD_TOW) & (tows["catch_kg"] > 0)]):
        problems.warn(
            "tows",
            f"tow {quoted(odd['tow'].iloc[0])} swept {odd['area_swept_km2'].iloc[0]:.3g} km², where "
            f"{usual:.3g} is usual (tows so unlike the rest: {len(odd)}). A slip there scales the tow's "
            "density",
        )


def _check_link(tables: Tables, name: str, problems: Problems) -> bool:
    fish, tows = tables[name], tables["tows"]
    if "tow" not in fish:
        if "lengths" not in tables:
            remedy = "Add it, or give the measured fish of each tow in a table lengths"
            problems.in_table(name, "there is no column tow, so the fish cannot be raised to a catch", remedy)
        elif "year" in fish and "year" in tows and (extra := sorted(set(fish["year"]) - set(tows["year"]))):
            problems.warn(name, f"there are no tows in {extra[0]}, so the ages of such years were not used")
        return "lengths" in tables
    if "year" not in fish and len(again := tows[tows["tow"].duplicated() & tows["tow"].isin(fish["tow"])]):
        cause = (
            f"tow {quoted(again['tow'].iloc[0])} is in more than one year, and this table does not say which"
        )
        problems.in_table(name, cause, "Add a column year", column="tow")
        return False
    return check_known(problems, tables, name, "tow", "tows")


def _check_samples(settings: SurveySettings, tables: Tables, problems: Problems) -> None:
    """Set each tow's measured fish against its catch."""
    name = "lengths" if "lengths" in tables else "ages"
    fish, tows = tables[name], tables["tows"]
    key = ["tow", *(["year"] if "year" in fish and "year" in tows else [])]
    curve = settings.length_weight.build() if settings.length_weight else _USUAL_FISH
    count = pd.Series(fish.get("count", 1.0), index=fish.index)
    sums = fish[key].assign(fish=count, kg=count * curve.grams(fish["length"]) / 1000).groupby(key).sum()
    tows = tows.join(sums, on=key).assign(counted=tows.get("catch_number", float("nan"))).query("fish > 0")
    if tows.empty:
        problems.in_table(name, "no fish has a length", "Fill in the lengths, or remove the table")
        return
    if settings.by_sex and not ("sex" in fish and fish["sex"].isin(["female", "male"]).any()):
        problems.in_setting("by_sex", "no measured fish has a sex", "Give the sexes, or leave it out")
    if not (settings.length_weight or "raising_factor" in fish or (tows["counted"] > 0).any()):
        remedy = "Add it with a and b, or give the tows a column catch_number"
        problems.in_setting("length_weight", "the lengths cannot be raised to the catch without it", remedy)
    # A fish or two can weigh less than the scales show.
    if len(rows := tows.index[(tows["catch_kg"] == 0) & ~(tows["counted"] > 0) & (tows["kg"] > 1)]):
        cause = "the catch is 0, but fish from this tow were measured"
        problems.in_table("tows", cause, "Give the catch", rows=rows, column="catch_kg")
    if len(over := tows[tows["fish"] > 1.5 * tows["counted"] + 2]):
        problems.warn(
            name,
            f"tow {quoted(over['tow'].iloc[0])} has {over['fish'].iloc[0]:g} measured fish, and a "
            f"catch_number of {over['counted'].iloc[0]:g} (tows with so many more: {len(over)}). The "
            "catch_number was used",
        )
    weighed = tows[tows["catch_kg"] > 0]
    ratio = (weighed["catch_kg"] / (weighed["kg"] * weighed["counted"] / weighed["fish"])).dropna()
    limit = _OTHER_UNIT[settings.length_weight is not None]
    at_least = weighed["catch_kg"] / weighed["kg"]
    typical = ratio.median() if len(ratio) else min(at_least.median(), 1)
    if typical > limit or typical < 1 / limit:
        problems.warn(
            "tows",
            f"the catches weigh {typical:.3g} times what fish of these lengths should. Check that catches "
            "are in "
            'kg and lengths in cm, or name their units, as in units = { catch_kg = "t" } under [tables.tows]',
        )
