"""The catch at age as the table that an assessment reads."""

import re

import numpy as np
import pandas as pd

from fishbook.methods.catch_at_age import CatchAtAge, Samples
from fishbook.methods.catch_at_age.fish import Log
from fishbook.methods.catch_at_age.result import effective_sample_size
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings

UNNAMED_FLEET = "fishery"
_YEAR = re.compile(r"((?:1[89]|2[01])\d\d)(?:\.0|(\s*[-/–]\s*\d{2,4}))?")
_YEAR_HEADER = re.compile(r"year|^f?yr$|^season$")


def years_in(frame: pd.DataFrame) -> tuple[str, pd.Series] | None:
    """Return a table's column of years and its values, with a year such as 2021-22 named by its end."""
    for name in sorted(filter(_YEAR_HEADER.search, frame), key=lambda name: "fish" not in name):
        found = {label: _YEAR.fullmatch(str(label)) for label in frame[name].dropna().unique()}
        if found and all(found.values()):
            years = {label: int(match[1]) + bool(match[2]) for label, match in found.items() if match}
            return name, frame[name].map(years)
    return None


def stated_year(settings: CatchAtAgeSettings, tables: Tables) -> int | None:
    """Return the year that is set, or else the one that the tows' own column holds."""
    column = years_in(tables["tows"])
    return settings.year or (int(column[1].max()) if column and column[1].nunique() == 1 else None)


def _year(settings: CatchAtAgeSettings, tables: Tables, samples: Samples) -> int | None:
    from_dates = samples._year.first_year + (samples._year.start > 0)
    return stated_year(settings, tables) or (None if np.isnan(from_dates) else int(from_dates))


def _source(settings: CatchAtAgeSettings, tows: pd.DataFrame) -> str:
    names = [tows[name].dropna().unique() for name in ("fleet", "source", "series") if name in tows]
    own = [str(labels[0]).removesuffix(".0") for labels in names if len(labels) == 1]
    return settings.source or next(iter(own), UNNAMED_FLEET)


def compositions(
    settings: CatchAtAgeSettings, tables: Tables, samples: Samples, catch: CatchAtAge, log: Log
) -> pd.DataFrame:
    """Return every age from 1, or 0, up to a plus group that the sexes share."""
    classes, year = catch.frequencies, _year(settings, tables, samples)
    oldest = min(np.min(settings.plus_group or np.inf), samples._open_age)
    ages = np.arange(
        int(classes["age"].min() > 0), max(classes["age"].max() if np.isinf(oldest) else oldest, 0) + 1
    )
    rows = pd.MultiIndex.from_product([samples.sexes, ages.astype(int)], names=["sex", "age"])
    place = rows.get_indexer(
        pd.MultiIndex.from_arrays([classes["sex"], classes["age"].clip(0, int(ages[-1]))])
    )
    folded = np.vstack([classes["fish"], catch._replicated()]) @ np.eye(len(rows))[place]

    worth = effective_sample_size(folded[0], folded[1:])
    if not worth > 0:
        worth = len(np.unique(samples._aged.tow))
        log.notes.append(
            "With no effective sample size, effective_n in compositions.csv counts the aged tows."
        )
    if year is None:
        log.notes.append("The year in compositions.csv is blank. Set year before an assessment reads it.")
    table = rows.to_frame(index=False).assign(
        year=pd.array([year] * len(rows), dtype="Int64"),
        source=_source(settings, tables["tows"]),
        proportion=folded[0] / folded[0].sum(),
        # With few clusters the bootstrap can claim, by luck, more fish than were ever seen.
        effective_n=min(worth, samples._counted.fish.sum()),
    )
    table["sex"] = table["sex"].mask(table["sex"] == "unsexed")
    return table[["year", "source", "sex", "age", "proportion", "effective_n"]]
