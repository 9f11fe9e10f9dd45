"""Noticing that a table of tows holds several surveys, told apart by a column that was not read."""

import numpy as np
import pandas as pd
from scipy import special

from fishbook.formatting import number
from fishbook.tables.findings import Findings
from fishbook.tables.wording import PIECE, as_toml, listed, quoted, shortened

_MOST_SURVEYS, _SURVEYS_SHOWN = 100, 4
_COVERED = 0.6  # of the strata, by a group of tows that is a survey of its own
CHANCE, _RATIO = 0.004, 1.3
_YEAR = (  # the last in a name or a date, and never part of a measurement
    r".*(?:(?<![\d.])|(?<=\d\.\d\d\.))((?:19|20)\d\d)"
    r"(?:$|[-/ _)]|\.0$|\.[a-z]|\.\d\d\.|[01]\d[0-3]\d(?:\.0)?$)"
)


def own_names(tows: pd.DataFrame, findings: Findings) -> dict[str, pd.Series]:
    """Return the names that may hold a year although they were read: a row's trip, and its file or sheet."""
    pieces = pd.Series(tows.index // PIECE, tows.index)
    sources = pieces.map(
        {n: place.source for (table, n), place in findings.places.items() if table == "tows"}
    )
    names = {"sheet" if sources.astype(str).str.contains("sheet").all() else "file": sources}
    return names | ({findings.header("tows", "trip"): tows["trip"]} if "trip" in tows else {})


def warn_of_years(tows: pd.DataFrame, unread: pd.DataFrame, findings: Findings) -> list[pd.Series]:
    """Warn of the first unread column that shows the tows to be of several years, and return those."""
    for header, values in unread.items():
        years = _years_in(values)
        if years is not None and (doubt := pooled_surveys(tows, years, are_years=True)):
            name, under = as_toml(str(header)), "under [tables.tows]"
            is_plain = values.astype(str).str.fullmatch(r"\d{4}(\.0)?").all()
            mend = f"put columns.year = {name} {under}" if is_plain else "give the tows a column year"
            findings.warn(
                "tows",
                f"the column {quoted(header)} {doubt}. For an index in each year, {mend}. If they are one "
                f"survey, put ignore = [{name}] {under}",
            )
            return [years]
    return []


def _years_in(values: pd.Series) -> pd.Series | None:
    """Return the year that each row holds, alone or in a date or a cruise's name, if all do."""
    codes, distinct = pd.factorize(values)
    years = pd.Series(distinct).astype(str).str.extract(_YEAR)[0]
    if years.hasnans or (codes < 0).any() or not 1 < years.nunique() <= _MOST_SURVEYS:
        return None
    return years.take(codes).reset_index(drop=True)


def pooled_surveys(tows: pd.DataFrame, labels: pd.Series, *, are_years: bool) -> str:
    """Say how groups of tows that each cover the strata differ in density. Years need not differ."""
    rows = pd.DataFrame({"label": labels.to_numpy(), "stratum": tows["stratum"].to_numpy()})
    rows = rows.assign(density=tows["density"].to_numpy()).dropna()
    strata = rows.groupby(["label", "stratum"])["density"].mean().unstack()
    if len(strata) < 2 or strata.notna().mean(axis=1).median() < _COVERED:
        return ""
    means = rows.groupby("label")["density"].mean()
    is_survey = len(rows) >= 2 * strata.count().sum()
    differ = means.max() > _RATIO * means.min() and (are_years or chance_of_difference(rows) < CHANCE)
    if not (differ or (are_years and is_survey)):
        return ""
    each = [f"{number(mean)} for {shortened(label)}" for label, mean in means.items()]
    return (
        f"names {len(means)} {'years' if are_years else 'groups'}, whose tows were pooled as one survey. "
        f"Taken apart, the mean catch in kg/km² is {listed(each, _SURVEYS_SHOWN)}"
    )


def chance_of_difference(rows: pd.DataFrame) -> float:
    """Compare the groups by their tows' ranks within strata, which one huge catch cannot sway."""
    by_stratum = rows.groupby("stratum")["density"]
    ranks = by_stratum.rank() / (by_stratum.transform("size") + 1) - 0.5
    groups = ranks.groupby(rows["label"]).agg(["mean", "size"])
    noise = np.sum(ranks**2) / max(len(rows) - by_stratum.ngroups, 1)
    between = np.sum(groups["size"] * groups["mean"] ** 2)
    return float(special.chdtrc(len(groups) - 1, between / noise)) if noise else 1.0
