"""The fleets and series of an assessment study, from its tables and their sections."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from fishbook.methods.assessment import Fleet, Series
from fishbook.methods.assessment.life_history import ogive_by_sex
from fishbook.methods.assessment.model import MOST_FLEETS, MOST_SERIES, SHAPES, Selectivity
from fishbook.studies.catch_history import removals_by_fleet
from fishbook.studies.checks import check_one_spelling
from fishbook.studies.index_table import index_table, labelled
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.assessment.settings import (
    AssessmentSettings,
    FleetSection,
    OgiveSection,
    PriorSection,
    SeriesSection,
)
from fishbook.tables.wording import quoted, suggestion

KINDS = ("biomass", "numbers", "mean-length")
INDICES = index_table(KINDS)
_ESTIMATED = ("logistic", "dome")


def fleet_catches(settings: AssessmentSettings, tables: Tables) -> pd.DataFrame:
    """Return the removals by year and fleet. A lone section names the fleet of a table that names none."""
    taken = removals_by_fleet(tables["catches"])
    is_nameless = "fleet" not in tables["catches"] and len(settings.fleets) == 1
    return taken.set_axis(list(settings.fleets), axis=1) if is_nameless else taken


def named_indices(settings: AssessmentSettings, tables: Tables) -> pd.DataFrame:
    """Return the observations with a kind, a c.v., and the ``series`` whose section they follow."""
    given = tables["indices"]
    indices = labelled(given)
    if "series" in given:
        return indices.assign(series=given["series"])
    is_nameless = len(settings.series) == 1 and indices["series"].nunique() == 1
    return indices.assign(series=next(iter(settings.series))) if is_nameless else indices


def check_sources(
    settings: AssessmentSettings, fleets: list[str], series: list[str], tables: Tables, problems: Problems
) -> None:
    """Look for too many sources, sections that name none, and selectivities that cannot be had."""
    for table, names, most in (("catches", fleets, MOST_FLEETS), ("indices", series, MOST_SERIES)):
        if len(names) > most:
            kind = "fleets" if table == "catches" else "series"
            problems.in_table(table, f"There are {len(names)} {kind}, and the limit is {most}.", "Join some.")
    aged = set(tables["compositions"]["source"]) if "compositions" in tables else set()
    check_one_spelling(problems, tables["catches"], "catches", "fleet")
    for home, table, column, strays, known in (
        ("fleets", "catches", "fleet", settings.fleets.keys() - set(fleets), fleets),
        ("series", "indices", "series", settings.series.keys() - set(series) - aged, series),
    ):
        name_it = f'If a column names them, put columns.{column} = "Its header" under [tables.{table}].'
        for name in sorted(strays):
            remedy = suggestion(name, known) if column in tables[table] else name_it
            problems.in_setting(f"{home}.{name}", f"The {table} have no such {column}.", remedy)
    for name in aged & set(fleets) & set(series):
        problems.note(
            "compositions", f"{name} is a fleet and a series, and its ages were taken as the fleet's"
        )

    lent = {section.selectivity for name, section in settings.series.items() if name in aged - set(fleets)}
    for name, fleet in settings.fleets.items():
        _check_selectivity(f"fleets.{name}", fleet, [], name in aged | lent, settings, problems)
    for name, one in settings.series.items():
        _check_selectivity(f"series.{name}", one, fleets, name in aged - set(fleets), settings, problems)
    for name in sorted(aged & {*fleets, *series, *settings.series}):
        home = "fleets" if name in fleets else "series"
        section = getattr(settings, home).get(name)
        if section is None or "selectivity" not in section.model_fields_set:
            problems.note(
                "compositions",
                f"{name} is taken to select fish as they mature. To let its ages decide, write "
                f'selectivity = "logistic" under [{home}.{quoted(name)}]',
            )


def _check_selectivity(
    place: str,
    section: FleetSection | SeriesSection,
    fleets: list[str],
    has_ages: bool,
    settings: AssessmentSettings,
    problems: Problems,
) -> None:
    given, place, max_age = section.selectivity, f"{place}.selectivity", settings.biology.max_age
    if given in _ESTIMATED and not has_ages:
        problems.in_setting(
            place,
            f"A {given} selectivity is estimated from age compositions, and this source has none.",
            'Add them, or fix it: selectivity = { age = 4, width = 1.5 } with your own ages, or "maturity".',
        )
    elif isinstance(given, str) and given not in {*SHAPES, *fleets}:
        problems.in_setting(place, f"{quoted(given)} is unknown.", suggestion(given, [*SHAPES, *fleets]))
    elif isinstance(given, OgiveSection) and ogive_by_sex(max_age, given.age, given.width).max() < 0.01:
        problems.in_setting(place, f"It selects no fish up to max_age, {max_age}.", "Give ages, not lengths.")
    elif isinstance(given, tuple):
        lists: list[Any] = list(given) if isinstance(given[0], tuple) else [given]
        if len(set(map(len, lists))) > 1 or len(lists[0]) > max_age or not any(map(any, lists)):
            cause = f"A list runs from age 1 to at most max_age, {max_age}, and has a share above 0."
            problems.in_setting(place, cause, "Correct it. Lists for the two sexes must be equally long.")


def _selectivity(section: FleetSection | SeriesSection, max_age: int) -> Selectivity:
    given = section.selectivity
    return ogive_by_sex(max_age, given.age, given.width) if isinstance(given, OgiveSection) else given


def make_fleets(settings: AssessmentSettings, catches: pd.DataFrame) -> list[Fleet]:
    """Return a fleet for each column of ``catches``."""
    return [
        Fleet(name, taken, _selectivity(settings.fleets.get(name, FleetSection()), settings.biology.max_age))
        for name, taken in catches.items()
    ]


def make_series(settings: AssessmentSettings, indices: pd.DataFrame, fleets: list[str]) -> Iterator[Series]:
    """Yield each series. Its first kind takes its name and catchability; others share its selectivity."""
    observed: Mapping[str, pd.DataFrame] = dict(list(indices.groupby("series")))
    for name in sorted({*observed, *settings.series}):
        section, rows = settings.series.get(name, SeriesSection()), observed.get(name, indices[:0])
        label = f"{name} index" if name in fleets else name
        kinds = [kind for kind in KINDS if (rows["kind"] == kind).any()] or ["biomass"]
        q = (
            section.catchability.build()
            if isinstance(section.catchability, PriorSection)
            else section.catchability
        )
        for kind in kinds:
            of_kind, is_first = rows[rows["kind"] == kind], kind == kinds[0]
            extra = section.process_error if is_first or kind != "mean-length" else None
            yield Series(
                label if is_first else f"{label} {kind}",
                of_kind["year"],
                of_kind["value"],
                of_kind["cv"],
                kind=kind,  # type: ignore[arg-type]
                selectivity=_selectivity(section, settings.biology.max_age) if is_first else label,
                timing=section.timing,
                process_error=settings.process_error * (kind != "mean-length") if extra is None else extra,
                catchability=q if is_first else None,
            )
