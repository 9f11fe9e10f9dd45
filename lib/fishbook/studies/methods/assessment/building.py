"""From a study's settings and tables to a model. The checks are made on the way, so the two cannot differ."""

import numpy as np
import pandas as pd

from fishbook.biology import by_sex
from fishbook.formatting import number
from fishbook.methods.assessment import StockModel
from fishbook.methods.assessment.model import MOST_YEARS
from fishbook.studies.advice_settings import check_advice, check_yield_runs
from fishbook.studies.catch_history import check_history
from fishbook.studies.index_table import check_indices
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.assessment.compositions import compositions
from fishbook.studies.methods.assessment.life import life_history
from fishbook.studies.methods.assessment.settings import AssessmentSettings
from fishbook.studies.methods.assessment.sources import (
    check_sources,
    fleet_catches,
    make_fleets,
    make_series,
    named_indices,
)
from fishbook.tables.findings import Findings


def _b0_range(settings: AssessmentSettings, catches: pd.DataFrame, problems: Problems) -> tuple[float, float]:
    given, yearly = settings.priors.b0, catches.sum(axis=1)
    lower, upper = settings.b0_range or ((given.lower, given.upper) if given else (None, None))
    lower, upper = lower or float(yearly.max()), upper or 100 * float(yearly.sum())
    place = "b0_range" if settings.b0_range else "priors.b0"
    if given and settings.b0_range:
        problems.in_setting(place, "priors.b0 gives the limits of B0 too.", "Keep one of them.")
    elif lower >= upper > 0:
        cause = f"The lower limit, {number(lower)} t, is not below the upper, {number(upper)} t."
        problems.in_setting(place, cause, "Give both in tonnes, the smaller first.")
    elif upper < yearly.max() / 10:
        cause = f"B0 is at most {number(upper)} t, but one year's catch is {number(yearly.max())} t."
        problems.in_setting(place, cause, "Give B0 and the catches in tonnes.")
    return lower, upper


def check(settings: AssessmentSettings, tables: Tables, problems: Problems) -> None:
    """Look for mistakes that span the tables and settings."""
    catches, growth = tables["catches"], settings.biology.l_infinity
    check_history(catches, problems)
    if np.ptp(catches["year"]) + 1 >= MOST_YEARS:
        cause = f"The catches span {np.ptp(catches['year']) + 1} years, and the limit is {MOST_YEARS - 1}."
        problems.in_table("catches", cause, "Start later, and set initial_depletion.", column="year")
    check_indices(tables["indices"], catches["year"], growth and by_sex(growth).max(), problems)
    life = life_history(settings, tables, problems)
    taken, series = (
        fleet_catches(settings, tables),
        named_indices(settings, tables)["series"].unique().tolist(),
    )
    check_sources(settings, list(taken), series, tables, problems)
    compositions(settings, tables, list(dict.fromkeys([*taken, *series, *settings.series])), problems)
    _b0_range(settings, taken, problems)
    check_advice(settings.decisions, catches, problems)
    if life:
        check_yield_runs(settings.yields, life.max_age, by_sex(life.natural_mortality).min(), problems)


def stock_model(settings: AssessmentSettings, tables: Tables) -> StockModel:
    """Return the model of a study that passed its checks."""
    repeated = Findings()
    taken = fleet_catches(settings, tables)
    series = list(make_series(settings, named_indices(settings, tables), list(taken)))
    ages = compositions(settings, tables, [*taken, *(one.name for one in series)], repeated)
    life, b0 = life_history(settings, tables, repeated), _b0_range(settings, taken, repeated)
    repeated.raise_mistakes()
    assert life is not None
    return StockModel(life, make_fleets(settings, taken), series, ages, settings.priors.build(b0))
