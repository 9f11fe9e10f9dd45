"""The ``compositions`` table of an assessment study."""

import pandas as pd

from fishbook.methods.assessment.model import SEXES, no_compositions
from fishbook.studies.catch_history import MOST_ASSUMED_YEARS
from fishbook.studies.checks import check_one_value, check_whole
from fishbook.studies.method import Problems, Tables
from fishbook.studies.methods.assessment.age_classes import check_age_classes
from fishbook.studies.methods.assessment.settings import AssessmentSettings
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import counted, quoted, suggestion

_TABLE = "compositions"
_SAMPLE = ["source", "year"]
_ROUNDING = 0.03

COMPOSITIONS = TableSpec(
    _TABLE,
    "The ages in each fleet's catch and each survey's, as `survey` and `catch-at-age` write them.",
    (
        Column("year", "year", "The fishing year of the sample.", aliases=("yr", "fishing_year")),
        Column("source", "text", "A fleet or a series.", aliases=("fleet", "series")),
        Column("sex", "sex", "Given on every row of a sample, or on none.", required=False, blank="keep"),
        Column("age", "age", "A source's oldest is a plus group, and fish below its youngest are left out."),
        Column(
            "proportion", "number", "A sample's add up to 1, over both sexes.", aliases=("prop",), minimum=0
        ),
        Column(
            "effective_n",
            "number",
            "How many fish, sampled one by one at random, would tell as much as this sample does.",
            aliases=("n_eff", "neff", "eff_n", "effective_sample_size", "nsamp"),
            minimum=0,
            maximum=1e6,
        ),
    ),
    required=False,
    unique=("source", "year", "sex", "age"),
    across=(("age", "proportion"),),
)


def compositions(
    settings: AssessmentSettings, tables: Tables, sources: list[str], problems: Problems
) -> pd.DataFrame:
    """Return the compositions as the model takes them, without any that have a mistake."""
    if _TABLE not in tables or tables[_TABLE].empty:
        return no_compositions()
    rows = tables[_TABLE]
    rows = rows.assign(
        sex=rows["sex"].where(rows["sex"].isin(SEXES), "unsexed") if "sex" in rows else "unsexed"
    )
    is_sound = [
        check_whole(problems, rows, _TABLE, "age", "Give ages in whole years"),
        check_one_value(problems, rows, _TABLE, "effective_n", _SAMPLE),
        _check_labels(rows, sources, tables["catches"]["year"], problems),
        _check_sums(rows, problems),
    ]
    rows = _without_empty(_without_age_0(_pooled(rows, settings, problems), problems), problems)
    if all(is_sound):
        check_age_classes(rows, problems)
    max_age = settings.biology.max_age
    if (old := (rows["age"] > max_age) & (rows["proportion"] > 0)).any():
        oldest = rows.loc[old, "age"].max()
        problems.in_table(
            _TABLE,
            f"There are fish aged up to {oldest:g}, beyond max_age, {max_age}.",
            f"To pool them, add plus_group = {max_age} above the first [section]; or raise max_age under "
            "[biology].",
            rows=rows.index[old],
            column="age",
        )
    return rows.assign(age=rows["age"].clip(upper=max_age)) if all(is_sound) else no_compositions()


def _check_labels(rows: pd.DataFrame, sources: list[str], years: pd.Series, problems: Problems) -> bool:
    unknown = ~rows["source"].isin(sources)
    for source, named in rows[unknown].groupby("source"):
        problems.in_table(
            _TABLE,
            f"The source {quoted(source)} is unknown: it is neither a fleet nor a series.",
            f"{suggestion(source, sources)} A survey that has no index needs a section "
            f"[series.{quoted(source)}].",
            rows=named.index,
            column="source",
        )
    outside = ~rows["year"].between(years.min(), years.max() + MOST_ASSUMED_YEARS)
    mixed = (rows["sex"] == "unsexed").groupby([rows[key] for key in _SAMPLE]).transform("nunique") > 1
    for wrong, column, cause, remedy in (
        (
            outside,
            "year",
            f"The year is outside the catch history, {years.min()} to {years.max()}.",
            "Correct it, or extend the catches to that year.",
        ),
        (
            mixed & (rows["sex"] == "unsexed"),
            "sex",
            "These rows have no sex, but others of the same source and year do.",
            "Share the unsexed fish between the sexes, or add the sexes together.",
        ),
    ):
        if wrong.any():
            problems.in_table(_TABLE, cause, remedy, rows=rows.index[wrong], column=column)
    return not (unknown | outside | mixed).any()


def _check_sums(rows: pd.DataFrame, problems: Problems) -> bool:
    is_sound = True
    for source, of_source in rows.groupby("source"):
        sums = of_source.groupby("year")["proportion"].sum()
        if ((sums / 100 - 1).abs() <= _ROUNDING).all():
            problems.note(_TABLE, f"the proportions of {source} add up to 100, and were read as percentages")
            continue
        if len(sums) > 1 and (sums > 2 + 2 * _ROUNDING).all():
            cause = f"The proportions of {source} add up to {sums.min():.3g} or more in every year, not to 1."
            remedy = "If they are numbers of fish, divide each by its year's total."
            problems.in_table(_TABLE, cause, remedy, column="proportion")
            is_sound = False
            continue
        for year, total in sums[(sums - 1).abs() > _ROUNDING].items():
            sample, is_sound = of_source[of_source["year"] == year], False
            by_sex = abs(total - 2) <= 2 * _ROUNDING and sample["sex"].nunique() == 2
            problems.in_table(
                _TABLE,
                f"The proportions of {source} in {year} add up to {total:.3g}, not 1.",
                "Make them add up to 1 over both sexes together."
                if by_sex
                else "Look for a missing or mistyped age, or divide each by their sum.",
                rows=sample.index,
                column="proportion",
            )
    return is_sound


def _pooled(rows: pd.DataFrame, settings: AssessmentSettings, problems: Problems) -> pd.DataFrame:
    """Cut each source at ``plus_group``, or at the youngest age that any of its samples marks with a plus."""
    marked = (
        rows["age"].where(rows["age_plus"]) if "age_plus" in rows else pd.Series(float("nan"), rows.index)
    )
    oldest = (
        marked.fillna(float("inf")).groupby(rows["source"]).transform("min").clip(upper=settings.plus_group)
    )
    for source, ages in oldest[rows["age"] > oldest].groupby(rows["source"]):
        problems.note(_TABLE, f"the ages of {source} were pooled from {ages.iloc[0]:g} up")
    return rows.assign(age=rows["age"].clip(upper=oldest))


def _without_age_0(rows: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    if (rows["age"] == 0).any():
        problems.note(_TABLE, "age 0 was left out, as the model starts at age 1, and the other ages rescaled")
    return rows[rows["age"] > 0]


def _without_empty(rows: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    empty = (rows["effective_n"] == 0) | (rows.groupby(_SAMPLE)["proportion"].transform("sum") == 0)
    if count := len(rows[empty].drop_duplicates(_SAMPLE)):
        problems.note(_TABLE, f"{counted(count, 'sample')} had no fish of age 1 or more, and so went unused")
    return rows[~empty]
