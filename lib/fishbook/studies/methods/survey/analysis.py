"""Running a survey study."""

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.methods.surveys import Survey, allot_tows, estimate_survey
from fishbook.methods.surveys.records import NO_YEAR
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.survey.inputs import SurveySettings, completed_tows, strata_of

OUTPUTS = {
    "estimates": "biomass, in tonnes, with its 95% interval; as biomass[2021] if there are several years.",
    "indices": "Each year's biomass in tonnes and its c.v., as an assessment reads them.",
    "strata": "Each stratum's area, tows, density in t/km², biomass and share of the total, year by year.",
    "influence": "Each tow's density in t/km², and the index without it.",
    "allocation": "The tows that each stratum had in the last survey, and should have in the next.",
    "length_frequencies": "The fish in the area by sex and by the lower edge of their class. Needs lengths.",
    "sampling": "The fish measured and aged each year, and their effective sample sizes. Needs lengths.",
    "compositions": "Proportions at age and their effective sample size, for an assessment. Needs ages.",
    "age_frequencies": "The fish in the area at each age, with their c.v. Needs ages.",
}


def analyse(settings: SurveySettings, tables: Tables) -> StudyResults:
    """Estimate each year's biomass, lengths and ages, and plan the next survey."""
    tows = completed_tows(settings, tables)
    plus_group, notes = _plus_group(settings, tables.get("ages"))
    survey = estimate_survey(
        **{**tables, "tows": tows, "strata": strata_of(tables)},
        length_weight=settings.length_weight.build() if settings.length_weight else None,
        plus_group=plus_group,
        **settings.model_dump(include={"bin_width", "by_sex", "aged_in_lengths", "replicates", "seed"}),
    )
    details: dict[str, object] = {"survey": survey}
    results, warnings = _tables(survey, settings.series), list(survey.warnings)
    try:
        details["plan"] = plan = allot_tows(
            list(survey.years.values()), settings.planned_tows, fewest=settings.fewest_tows
        )
        results["allocation"] = plan.strata.rename(columns={"area": "area_km2"})
    except InputError as error:
        notes.append(f"The next survey was not planned. {error}")
    if results["indices"]["value"].isna().any():
        warnings.append("An index with no c.v. is blank in indices.csv, as an assessment cannot fit it.")
    if "year" not in tows:
        notes.append("The years in the results are blank. Set year before an assessment reads them.")
    if settings.bin_width is None and len(survey.length_frequencies):
        notes.append(f"bin_width was not set, so the length classes are {survey.bin_width:g} cm wide.")
    return StudyResults(
        estimates=survey.summary(),
        tables=results,
        details=details,
        notes=(*survey.notes, *notes),
        warnings=tuple(warnings),
    )


def glance(settings: SurveySettings, tables: Tables) -> dict[str, float]:
    """Return the mean length, which tells species apart. Any two sets of tows differ in biomass."""
    fish = tables.get("lengths", tables.get("ages"))
    if fish is None or not (count := pd.Series(fish.get("count", 1.0), index=fish.index)).sum():
        raise InputError("No fish was measured.")
    return {"mean length": float(np.average(fish["length"], weights=count))}


def densities(settings: SurveySettings, tables: Tables) -> pd.DataFrame:
    """Return each tow's stratum, which is another in each year, and its catch in kg/km²."""
    tows = completed_tows(settings, tables)
    stratum = tows.groupby([*tows.filter(["year", "stratum"])]).ngroup()
    return pd.DataFrame({"stratum": stratum, "density": tows["catch_kg"] / tows["area_swept_km2"]})


def _plus_group(settings: SurveySettings, ages: pd.DataFrame | None) -> tuple[int | None, list[str]]:
    """Return the plus group that is set, or a younger one that is typed, as in 15+."""
    if ages is None or "age_plus" not in ages or not ages["age_plus"].any():
        return settings.plus_group, []
    typed = max(int(ages.loc[ages["age_plus"], "age"].min()), 1)
    if settings.plus_group and settings.plus_group <= typed:
        return settings.plus_group, []
    return typed, [f"Some ages are typed as {typed}+, so all fish of {typed} or more were pooled."]


def _tables(survey: Survey, series: str) -> dict[str, pd.DataFrame]:
    index, ages = survey.indices, survey.age_frequencies
    usable = index["cv"].notna()
    strata, influence = (
        pd.concat(
            {year: getattr(own, part) for year, own in survey.years.items()}, names=["year"]
        ).reset_index()
        for part in ("strata", "stations")
    )
    tables = {
        "indices": index[["year"]].assign(
            value=index["biomass"].where(usable), cv=index["cv"], series=series, kind="biomass"
        ),
        "strata": strata.rename(columns={"area": "area_km2", "stations": "tows"}),
        "influence": influence,
        "length_frequencies": survey.length_frequencies,
        "sampling": survey.sampling,
        "compositions": ages.assign(source=series)[
            ["year", "source", "sex", "age", "proportion", "effective_n"]
        ],
        "age_frequencies": ages[["year", "sex", "age", "number", "cv"]],
    }
    return {
        name: table.assign(year=table["year"].astype("Int64").replace(NO_YEAR, pd.NA))
        for name, table in tables.items()
        if len(table)
    }
