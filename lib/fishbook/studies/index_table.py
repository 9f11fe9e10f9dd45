"""The ``indices`` table, which stock reduction and assessment read."""

import re

import numpy as np
import pandas as pd

from fishbook.methods.stock_reduction.indices import LARGEST_CV
from fishbook.studies.catch_history import MOST_ASSUMED_YEARS
from fishbook.studies.checks import check_one_spelling
from fishbook.studies.method import Problems
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import quoted

_LARGEST_LENGTH_CV = 0.25
_LEAST_LIKELY_CV = 0.01  # of an index of abundance
_STANDARD_ERROR = re.compile(r"(^|[^a-z])(s\W?[ed]|se[m]?|st(d|and\w*)?\W*_?(err|dev)\w*|std)($|[^a-z])")


def index_table(kinds: tuple[str, ...]) -> TableSpec:
    """Return the table for a method that fits these ``kinds`` of series."""
    return TableSpec(
        "indices",
        "Relative abundance or mean length, from surveys or catch rates.",
        (
            Column(
                "year", "year", "The fishing year in which it was observed.", aliases=("yr", "fishing_year")
            ),
            Column(
                "value",
                "number",
                "Abundance in any unit, or mean length in cm. A blank means no observation.",
                blank="leave-out",
                aliases=("index",),
                above=0,
            ),
            Column(
                "cv",
                "number",
                "Its coefficient of variation. Give this or se.",
                required=False,
                blank="keep",
                above=0,
                maximum=LARGEST_CV,
                remedy="Give the c.v. as a fraction: 17% is 0.17. Head a column of standard errors se.",
            ),
            Column("series", "text", "The series' name. Each has a catchability of its own.", required=False),
            Column("kind", "text", "By default, biomass.", required=False, choices=kinds),
            Column(
                "se",
                "number",
                "Its standard error, in the unit of the value. It is used where there is no cv.",
                required=False,
                blank="keep",
                aliases=("standard_error", "std_error", "std_err", "stderr"),
                minimum=0,
            ),
        ),
        unique=("series", "kind", "year"),
        across=(("year", "value"), ("series", "value")),
    )


def labelled(indices: pd.DataFrame) -> pd.DataFrame:
    """Give every observation a kind, a series name that only one kind uses, and a c.v."""
    kind = indices["kind"] if "kind" in indices else pd.Series("biomass", index=indices.index)
    series = indices.get("series", kind)
    shared = kind.groupby(series).transform("nunique") > 1
    named = indices.assign(
        kind=kind, series=series.where(~shared, series + " " + kind) if shared.any() else series
    )
    if "se" not in named:
        return named if "cv" in named else named.assign(cv=np.nan)
    of_logs = np.sqrt(np.expm1(named["se"].clip(upper=LARGEST_CV) ** 2))
    from_se = (named["se"] / named["value"]).mask(_are_of_logs(named, named["se"]), of_logs)
    return named.assign(cv=named["cv"].fillna(from_se) if "cv" in named else from_se)


def _are_of_logs(indices: pd.DataFrame, errors: pd.Series) -> pd.Series:
    """Find the series whose standard errors are too small to be in its unit, as Stock Synthesis's are."""
    by_series = pd.DataFrame({"relative": errors / indices["value"], "error": errors}).groupby(
        indices["series"]
    )
    tiny = by_series["relative"].transform("median") < _LEAST_LIKELY_CV
    return tiny & (by_series["error"].transform("max") < 1.5) & (indices["kind"] != "mean-length")


def check_indices(
    indices: pd.DataFrame, catch_years: pd.Series, l_infinity: float | None, problems: Problems
) -> None:
    """Look for years outside the catches, lengths in the wrong unit, and c.v.s that are not c.v.s."""
    if not {"cv", "se"} & set(indices):
        remedy = (
            'Add one, or under [tables.indices] write columns = { cv = "your header" } or { se = "..." }.'
        )
        problems.in_table("indices", "There is no column cv, nor se.", remedy)
        return
    check_one_spelling(problems, indices, "indices", "series")
    given_cv = indices["cv"].notna() if "cv" in indices else pd.Series(False, index=indices.index)
    indices = labelled(indices)
    first, last, cv = catch_years.min(), catch_years.max(), indices["cv"]
    lengths, longest = indices["kind"] == "mean-length", l_infinity or np.inf
    mistakes = [
        (
            ~indices["year"].between(first, last + MOST_ASSUMED_YEARS),
            "year",
            f"The year is outside the catch history, {first} to {last}.",
            "Correct it, or extend the catches to that year, with 0 for the years before fishing began.",
        ),
        (
            lengths & ~indices["value"].between(longest / 10, 2 * longest) & (l_infinity is not None),
            "value",
            f"The mean length does not suit an l_infinity of {longest:g} cm.",
            "Give both in cm: divide millimetres by 10.",
        ),
        (
            lengths & given_cv & (cv > _LARGEST_LENGTH_CV),
            "cv",
            f"A mean length with a c.v. above {_LARGEST_LENGTH_CV} looks like a percentage.",
            "Give the c.v. as a fraction: 0.66% is 0.0066. Head a column of standard errors se.",
        ),
        (
            cv.isna(),
            "cv" if given_cv.any() else "se",
            "There is no value.",
            "Fill it in: a typical one of the series will do.",
        ),
        (
            ~given_cv & ((cv <= 0) | (cv > np.where(lengths, _LARGEST_LENGTH_CV, LARGEST_CV))),
            "se",
            "The standard error is 0, or far too large for its value.",
            "Give it in the unit of the value.",
        ),
    ]
    for wrong, column, cause, remedy in mistakes:
        if wrong.any():
            problems.in_table("indices", cause, remedy, rows=indices.index[wrong], column=column)
    _check_errors(indices[given_cv], problems)
    if not given_cv.all() and "se" in indices:
        _note_standard_errors(indices[~given_cv], problems)


def _note_standard_errors(indices: pd.DataFrame, problems: Problems) -> None:
    of_logs, header = _are_of_logs(indices, indices["se"]), quoted(problems.header("indices", "se"))
    if not of_logs.all():
        problems.note("indices", f"each c.v. is {header} over the value")
    for series in indices.loc[of_logs, "series"].unique():
        problems.note(
            "indices",
            f"{header} is under 1% of the values of {series}, so it was read as the standard error of their "
            "logarithms",
        )


def _check_errors(indices: pd.DataFrame, problems: Problems) -> None:
    """Look for standard errors given as c.v.s, by their header and by how they follow the values."""
    header = problems.header("indices", "cv")
    is_named_so = _STANDARD_ERROR.search(header.lower()) and not re.search("log|ln|rel|cv|%", header.lower())
    remedy = f"Under [tables.indices], write columns = {{ se = {quoted(header)} }} for standard errors"
    for series, rows in indices[~_are_of_logs(indices, indices["cv"])].groupby("series"):
        if is_named_so and not 0.5 < rows["value"].median() < 2:  # near 1, the two readings nearly agree
            cause = f"{quoted(header)} names a standard error, but is being read as a c.v."
            problems.in_table("indices", cause, f"{remedy}, or rename it cv", column="cv")
        elif is_named_so or _follow_the_values(rows):
            problems.warn(
                "indices",
                f"the c.v.s of {series} look like standard errors, as they "
                f"{f'are headed {quoted(header)}' if is_named_so else 'rise and fall with its values'}. If "
                f"they are, the years have the wrong weights. {remedy}",
            )


def _follow_the_values(rows: pd.DataFrame) -> bool:
    """Whether the c.v.s are nearly in proportion to the values, over a range that chance would not give."""
    value, cv = np.log(rows["value"]), np.log(rows["cv"])
    return bool(len(rows) >= 6 and value.std() > 0.2 and (cv - value).std() < 0.55 * cv.std())
