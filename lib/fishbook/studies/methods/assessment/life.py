"""The life history of an assessment study, from its curves and its tables by age."""

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.biology import by_sex, von_bertalanffy
from fishbook.methods.assessment import LifeHistory
from fishbook.methods.assessment.life_history import ogive_by_sex
from fishbook.methods.assessment.model import SEXES
from fishbook.studies.checks import check_whole
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.assessment.settings import AssessmentSettings
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import listed

_AGE = Column("age", "age", "In whole years.")
_SEX = Column("sex", "sex", "A row with no sex serves both.", required=False, blank="keep")
_READING = "The standard deviation of the age read from a fish of this true age, in years."

AT_AGE = TableSpec(
    "at_age",
    "Values by age. Each column replaces the curve or the setting for it.",
    (
        _AGE,
        _SEX,
        Column(
            "weight_kg", "number", "Mean weight.", False, "keep", unit="kg", aliases=("weight",), minimum=0
        ),
        Column(
            "maturity",
            "number",
            "The share that are mature.",
            required=False,
            blank="keep",
            minimum=0,
            maximum=1,
            remedy="Give a fraction: 50% is 0.5.",
        ),
        Column("reading_sd", "number", _READING, required=False, blank="keep", minimum=0),
    ),
    required=False,
    lists_fish=False,
)
AGEING_ERROR = TableSpec(
    "ageing_error",
    "Reading error by age, as a `readers` study writes it. It may stand in `at_age` instead.",
    (_AGE, Column("reading_sd", "number", _READING, blank="leave-out", minimum=0)),
    required=False,
    lists_fish=False,
)


def _by_age(tables: Tables, table: str, column: str, max_age: int, problems: Problems) -> Floats | None:
    """Return a column by sex and by age from 1, or None if it is not given."""
    if column not in tables.get(table, ()) or not tables[table][column][tables[table]["age"] > 0].count():
        return None
    rows = tables[table].dropna(subset=column).query("age > 0")
    check_whole(problems, rows, table, "age", "Give ages in whole years")
    sex = (
        rows["sex"].where(rows["sex"].isin(SEXES), "both") if "sex" in rows else pd.Series("both", rows.index)
    )
    groups = rows[column].groupby([rows["age"], sex])
    if (twice := groups.transform("nunique") > 1).any():
        cause = "There is more than one value for this age and sex."
        problems.in_table(table, cause, "Keep one.", rows=rows.index[twice], column=column)
    given = groups.first().unstack().reindex(columns=[*SEXES, "both"])
    values = given[list(SEXES)].apply(lambda one: one.fillna(given["both"]))
    for missing, other in (SEXES, SEXES[::-1]):
        if values[missing].isna().all():
            values[missing] = values[other]
            problems.note(table, f"{column} is given for {other}s only, and was used for {missing}s too")
    if values.index.max() > max_age:
        problems.note(table, f"{column} beyond max_age, {max_age}, was not used")
    return np.array([_filled(values[one].dropna(), table, column, max_age, problems) for one in SEXES])


def _filled(known: pd.Series, table: str, column: str, max_age: int, problems: Problems) -> Floats:
    ages, last = np.arange(1, max_age + 1), known.index.max()
    gaps = [str(age) for age in ages if age < last and age not in known.index]
    if column == "reading_sd":  # it grows with age, so the c.v. is what carries on
        if gaps or last < max_age:
            problems.note(
                table, "ages with no reading_sd were given the c.v. of the nearest ages that have one"
            )
        return np.asarray(ages * np.interp(ages, known.index, known / known.index))
    if gaps:
        problems.in_table(
            table, f"There is no {column} at age {listed(gaps)}.", "Give it for every age from 1."
        )
    elif last < max_age:
        problems.note(table, f"{column} ends at age {last:g}, and its last value was carried on to {max_age}")
    return np.asarray(np.interp(ages, known.index, known))


def _lacks(settings: AssessmentSettings, names: tuple[str, ...], remedy: str, problems: Problems) -> bool:
    missing = [name for name in names if getattr(settings.biology, name) is None]
    for name in missing:
        problems.in_setting(f"biology.{name}", "This setting is missing.", f"Add it{remedy}.")
    return bool(missing)


def _lengths(settings: AssessmentSettings, is_needed: bool, remedy: str, problems: Problems) -> Floats | None:
    biology, names = settings.biology, ("l_infinity", "k", "t0")
    if not is_needed or _lacks(settings, names, remedy, problems):
        return None
    growth = (by_sex(getattr(biology, name))[:, None] for name in names)
    return np.maximum(von_bertalanffy(np.arange(1, biology.max_age + 1), *growth), 0)


def _maturity(settings: AssessmentSettings, problems: Problems) -> Floats | None:
    biology = settings.biology
    age = biology.recruitment_age if biology.maturity_age is None else biology.maturity_age
    width = biology.recruitment_width if biology.maturity_width is None else biology.maturity_width
    if age is None or width is None:
        missing = ("maturity_age",) * (age is None) + ("maturity_width",) * (width is None)
        _lacks(settings, missing, ", or give maturity in an at_age table", problems)
        return None
    if by_sex(age).max() >= biology.max_age:
        cause = f"It is {biology.max_age}, but half of the fish mature only at {by_sex(age).max():g}."
        problems.in_setting("biology.max_age", cause, "Raise it well above that age.")
    return ogive_by_sex(biology.max_age, age, width)


def _fixed_or_median(settings: AssessmentSettings, name: str, problems: Problems) -> float | None:
    if prior := getattr(settings.priors, name):
        return float(prior.median)
    _lacks(
        settings,
        (name,),
        f", or give it a prior: {name} = {{ median = ..., cv = ... }} under [priors]",
        problems,
    )
    return None


def life_history(settings: AssessmentSettings, tables: Tables, problems: Problems) -> LifeHistory | None:
    """Return the life history, or None if something that it needs is missing."""
    biology, max_age = settings.biology, settings.biology.max_age
    weight, maturity, reading = (
        _by_age(tables, "at_age", column, max_age, problems)
        for column in ("weight_kg", "maturity", "reading_sd")
    )
    if (from_readers := _by_age(tables, "ageing_error", "reading_sd", max_age, problems)) is not None:
        if reading is not None:
            problems.in_table("ageing_error", "The at_age table has a reading_sd too.", "Keep one of them.")
        reading = from_readers
    has_lengths = "kind" in tables["indices"] and (tables["indices"]["kind"] == "mean-length").any()
    remedy = ": an index of mean length needs it" if has_lengths else ", or give weight_kg in an at_age table"
    length = _lengths(settings, has_lengths or weight is None, remedy, problems)
    if weight is None and settings.length_weight is None:
        remedy = "Add [length_weight] with a and b, or give weight_kg in an at_age table."
        problems.in_setting("length_weight", "This section is missing.", remedy)
    elif weight is None and settings.length_weight and length is not None:
        pairs = zip(settings.length_weight.build(), length, strict=True)
        weight = np.array([relationship.grams(lengths) / 1000 for relationship, lengths in pairs])
    maturity = _maturity(settings, problems) if maturity is None else maturity
    mortality = biology.natural_mortality or _fixed_or_median(settings, "natural_mortality", problems)
    steepness = biology.steepness or _fixed_or_median(settings, "steepness", problems)
    if (
        weight is None
        or maturity is None
        or not mortality
        or not steepness
        or (has_lengths and length is None)
    ):
        return None
    return LifeHistory(
        weight_kg=weight,
        maturity=maturity,
        length=length,
        reading_sd=biology.reading_cv * np.arange(1, max_age + 1) if reading is None else reading,
        natural_mortality=mortality,
        sigma_r=biology.sigma_r,
        steepness=steepness,
        max_exploitation=biology.max_exploitation,
        initial_depletion=biology.initial_depletion,
    )
