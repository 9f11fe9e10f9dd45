"""The notes and warnings that a ``catch-at-age`` study adds to those of its methods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.methods.catch_at_age import CatchAtAge, EstimatorChoice, Precision, SelectionTest, Strata
from fishbook.methods.catch_at_age.fish import Log
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.estimating import mean_age
from fishbook.studies.methods.catch_at_age.inputs import (
    USUAL_VARIABLES,
    CatchAtAgeSettings,
    splitting_variables,
    uses_own_strata,
)
from fishbook.studies.methods.catch_at_age.resampled import is_allotted
from fishbook.studies.methods.catch_at_age.survey import listed_areas
from fishbook.tables.wording import counted, listed

_SUSPECT = 0.01


def remarks(
    settings: CatchAtAgeSettings,
    tables: Tables,
    strata: Strata,
    catch: CatchAtAge,
    precision: Precision,
    alternatives: pd.DataFrame,
) -> Log:
    """Gather what was assumed, and every reason to doubt the estimate."""
    log = Log(list(catch.notes), list(catch.warnings))
    _on_strata(settings, tables, strata, log)
    _on_resampling(settings, tables, log)
    if catch.frequencies["year_class"].isna().all():
        log.notes.append("There are no dates, so year classes are blank. Set year to fill them in.")
    elif settings.birthdate is None:
        began = catch.frequencies.loc[0, ["year_class", "age"]].sum()
        log.notes.append(
            f"There is no birthdate, so a year class is {began}, when the fishing year began, less the age."
        )
    if precision.borrowing:
        log.notes.append(
            f"In {precision.borrowing:.1%} of the precision curve's simulated samples a stratum had no "
            "otolith of one sex, and borrowed ages."
        )
    if np.isinf(precision.otoliths_for(settings.precision.target_cv)):
        log.notes.append(
            "If the precision curve goes on as it ends, no number of otoliths from these tows would reach a "
            f"weighted mean c.v. of {settings.precision.target_cv:g}."
        )
    _on_alternatives(catch, alternatives, log)
    return log


def on_estimator(
    given: CatchAtAgeSettings,
    choice: EstimatorChoice,
    selection: SelectionTest | None,
    both: Mapping[str, CatchAtAge],
    log: Log,
) -> None:
    """Say why a key was used, or why one should be."""
    reasons = f"{choice.by_length} {choice.unaged}".strip()
    ages = " and ".join(f"{number(mean_age(catch))} by the {name} estimator" for name, catch in both.items())
    if reasons and "key" not in both:
        log.doubts.append(
            f"{reasons} That biases the ages. Give the aged fish's lengths, so that a key can be used."
        )
    elif reasons and given.estimator == "direct":
        log.doubts.append(f'{reasons} That biases the ages: their mean is {ages}. Set estimator = "key".')
    elif reasons and given.estimator is None:
        used = f"{reasons} So the answer is from an age-length key: the mean age is {ages}."
        if choice.by_length:
            log.notes.append(used)
        else:
            assumed = "The key takes the unaged fish to be as old at each length as the aged ones."
            log.doubts.append(f'{used} {assumed} If that is sound, set estimator = "key".')
    if selection is None:
        log.notes.append("The aged fish have no lengths, so their random selection was not tested.")
        return
    if selection.warnings and not reasons and given.estimator != "key":
        moved = abs(mean_age(both["direct"]) - mean_age(both.get("key", both["direct"])))
        matters = moved > both["direct"].summary().set_index("quantity").loc["mean_age", "se"] / 2
        is_suspect = matters and selection.overall["adjusted_p_value"] < _SUSPECT
        (log.doubts if is_suspect else log.notes).append(
            f'{selection.warnings[0]} The mean age is {ages}, which estimator = "key" would choose.'
        )
    log.tally(
        selection.unmatched,
        "Aged fish whose length is not in their tow's sample",
        "The test of selection left them out. If they were filed apart from the other measured fish, "
        'add them under [tables.lengths], as in file = ["lengths.csv", "ages.csv"].',
        among=selection.unmatched + selection.overall["otoliths"],
    )


def _on_resampling(settings: CatchAtAgeSettings, tables: Tables, log: Log) -> None:
    tows = tables["tows"]
    if settings.fixed_tows:
        is_known = "catches" in tables or "stratum_area" in tows
        (log.notes if is_known or is_allotted(tables) else log.doubts).append(
            "The bootstrap resampled within each stratum, as in a design that fixes their numbers of tows."
            + (
                ""
                if is_known
                else " If those were left to chance the errors are larger: set fixed_tows = false."
            )
        )
    if settings.resample == "tows":
        trips = tows["trip"].nunique() if "trip" in tows else 0
        if trips and not is_allotted(tables) and trips < len(tows):
            log.doubts.append(
                f"The tows are from {counted(trips, 'trip')}, but were resampled one by one. The intervals "
                "leave out any differences among trips, so they describe those observed and not the fishery."
            )
        elif not is_allotted(tables):
            log.notes.append(
                "The bootstrap resampled tows. If tows of one trip are alike, the true errors are larger."
            )
    areas = listed_areas(tables)
    if areas is not None and "stratum" in tows and len(unfished := areas.index.difference(tows["stratum"])):
        log.doubts.append(
            f"There is no tow in stratum {listed(list(unfished))}, so the results leave out "
            f"{areas[unfished].sum() / areas.sum():.0%} of the area."
        )


def _on_strata(settings: CatchAtAgeSettings, tables: Tables, strata: Strata, log: Log) -> None:
    variables = splitting_variables(settings, tables)
    if uses_own_strata(settings, tables):
        log.notes.append("The strata are those of the stratum column. Set split_on to grow them instead.")
        return
    if "stratum" in tables["tows"] and "stratum" not in variables:
        log.notes.append("The stratum column was not used, as split_on is set.")
    if settings.split_on is None:
        log.notes.append(
            f"split_on is not set, so the variables tried were {listed(variables)}."
            if variables
            else "There is nothing to split on, so there is one stratum."
        )
        if lacking := [name for name in USUAL_VARIABLES if name in tables["tows"] and name not in variables]:
            log.doubts.append(
                f"The tows have {listed(lacking)} but the catches do not, so the strata cannot correct for "
                "uneven coverage in that respect. Add it to catches, or set split_on to do without."
            )
    measured = strata.summary()["tows"].sum()
    if variables and "stratum_area" not in tables["tows"] and measured < 2 * settings.min_tows:
        log.doubts.append(
            f"There is one stratum, because {measured} measured tows cannot make two of min_tows = "
            f"{settings.min_tows}. "
            "Nothing corrects for uneven coverage. Lower min_tows to allow a split."
        )


def _on_alternatives(catch: CatchAtAge, alternatives: pd.DataFrame, log: Log) -> None:
    shares = alternatives.pivot(index=["sex", "age"], columns="version", values="proportion").fillna(0)
    for name in shares.columns.difference(["this study", "no strata"]):
        if (change := (shares[name] - shares["this study"]).abs().sum()) > max(catch.weighted_mean_cv, 0.01):
            log.doubts.append(
                f"With {name}, {change / 2:.0%} of the catch moves to another class, which is more than "
                "sampling error would typically move. The estimate depends on that choice."
            )
