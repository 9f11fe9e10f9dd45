"""Checking and running a ``readers`` study."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.formatting import number
from fishbook.methods.ageing import AgeingError, ReaderAgreement, estimate_ageing_error
from fishbook.methods.ageing.precision import precision
from fishbook.studies.checks import check_one_value, check_whole
from fishbook.studies.method import Problems, StudyResults, Tables
from fishbook.studies.methods.readers import columns
from fishbook.studies.methods.readers.inputs import NUMBERED, OLDEST_AGE, ReadersSettings
from fishbook.tables.wording import counted, listed, named_rows, quoted, suggestion

_MOST_READINGS = 40
_WILD_RATIO, _WILD_YEARS = 4, 8


def check(settings: ReadersSettings, tables: Tables, problems: Problems) -> None:
    """Record what keeps the readings from being compared, and say which columns were taken for them."""
    table = tables["ages"]
    if "count" in table:
        check_whole(problems, table, "ages", "count", "Give the number of otoliths")
    readings, about = columns.otoliths(settings, table)
    if not columns.is_long(table):
        _on_columns(settings, table, list(readings), problems)
    elif "known_age" in table:
        check_one_value(problems, table, "ages", "known_age", "fish")
    for name, ages in readings.items():
        if len(rows := ages.index[(ages < 0) | (ages > OLDEST_AGE)]):
            remedy = f"If it stands for no reading, set missing = [{ages[rows[0]]:g}] under [tables.ages]"
            problems.in_table("ages", "this cannot be an age", remedy, rows=rows, column=str(name))
    times = readings.count(axis=1)
    if not (times + (times > 0) * about.filter(["known_age"]).count(axis=1) > 1).any():
        remedy = 'Head them age_1, age_2 and so on, or list their headers, as in readings = ["Ana", "Ben"]'
        problems.in_table("ages", "no otolith has two readings, or one and a known age", remedy)
    elif readings.shape[1] > _MOST_READINGS:
        cause = f"there are {readings.shape[1]} readings of an otolith, and the limit is {_MOST_READINGS}"
        problems.in_setting("readings", cause, "List those to compare")
    elif rows := list(
        readings.index[readings.max(axis=1) > _WILD_RATIO * readings.min(axis=1) + _WILD_YEARS]
    ):
        problems.warn(
            "ages",
            f"in {named_rows(rows)}, one reading is over {_WILD_RATIO} times another. A typing slip, or a "
            "code for an unreadable otolith, would inflate the reading error. Correct it, or list "
            "the code under [tables.ages], as in missing = [99]",
        )


def _on_columns(settings: ReadersSettings, table: pd.DataFrame, names: list[str], problems: Problems) -> None:
    for header in settings.readings or ():
        if not columns.named(table, header):
            problems.in_setting(
                "readings", f"there is no column {quoted(header)}", suggestion(header, list(table))
            )
    for name in names:
        if lost := int(table[name].count() - columns.as_ages(table, name).count()):
            problems.note("ages", f"{name} has {counted(lost, 'cell')} with no exact age, taken as not read")
    if settings.readings or not names:
        return
    if set(names) - set(NUMBERED):
        problems.note("ages", f"the readings were taken to be {listed(names, _MOST_READINGS)}")
    for name in columns.lookalikes(table, names):
        if columns.is_consensus(table, name, names):
            problems.note("ages", f"{name} looks like an age agreed from the readings, and was not used")
        else:
            line = f"readings = [{', '.join(map(quoted, [*names, name]))}]"
            problems.warn(
                "ages",
                f"{name} looks like another reading, but was not used. To use it, set {line}. To leave it "
                "out, list the others alone",
            )


def analyse(settings: ReadersSettings, tables: Tables) -> StudyResults:
    """Compare the readings all together, and two by two."""
    readings, about = columns.otoliths(settings, tables["ages"])
    found = estimate_ageing_error(readings, known_age=about.get("known_age"), counts=about.get("count"))
    return StudyResults(
        estimates=found.summary(),
        tables={
            "ageing_error": found.error_curve.summary(),
            "pairs": found.pair_table(),
            "symmetry": _stacked(found, lambda pair: pair.symmetry),
            "age_bias": _stacked(found, lambda pair: pair.age_bias),
        },
        warnings=found.warnings,
        notes=_notes(found, readings.count(axis=1), about.get("count", pd.Series(1.0, about.index))),
        details={"readers": found, "readings": readings, "otoliths": about},
    )


def glance(settings: ReadersSettings, tables: Tables) -> dict[str, float]:
    """Return the average c.v. of the otoliths that were read twice or more."""
    readings, about = columns.otoliths(settings, tables["ages"])
    counts = np.asarray(about.get("count", np.ones(len(about))))
    repeated = (readings.count(axis=1) > 1).to_numpy()
    require(repeated.any(), "No otolith has two readings.")
    return {"ACV (%)": precision(readings.to_numpy()[repeated], counts[repeated])["acv"].estimate}


def _stacked(found: AgeingError, layout: Callable[[ReaderAgreement], pd.DataFrame]) -> pd.DataFrame:
    parts = pd.concat({names: layout(pair) for names, pair in found.pairs.items()}, names=["first", "second"])
    return parts.reset_index(["first", "second"]).reset_index(drop=True)


def _notes(found: AgeingError, times_read: pd.Series, counts: pd.Series) -> tuple[str, ...]:
    notes = []
    if lone := counts[times_read < 2].sum():
        notes.append(
            f"Otoliths with fewer than two readings, which say nothing of agreement: {number(lone)}."
        )
    if "all_otoliths" in found.estimates:
        complete, every = (number(found.estimates[name].estimate) for name in ("otoliths", "all_otoliths"))
        notes.append(
            f"Agreement, APE and ACV use the {complete} otoliths that have every reading. The quantities "
            f"that end in all_otoliths use the {every} that have two or more."
        )
    elif "ape" in found.estimates and not found.uses_complete:
        notes.append(
            "The otoliths with every reading are few, or are those whose first readings differed. So "
            "agreement, APE and ACV use every otolith with two readings or more."
        )
    source = "the known ages, and includes any bias" if found.uses_known_ages else "the readings' differences"
    return (*notes, f"The reading error is measured from {source}.")
