"""What an ``indicators`` study left out, assumed or has reason to doubt."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fishbook.biology import by_sex
from fishbook.methods.indicators import CohortModel, FittedCurve, Sensitivity
from fishbook.studies.catch_history import overrun_notes, summed_fleets_notes
from fishbook.studies.method import Tables
from fishbook.studies.methods.indicators.inputs import (
    MEASUREMENTS,
    IndicatorSettings,
    exactly_aged,
    recruited,
    sampling_unit,
)
from fishbook.tables.wording import listed

DEFAULT_SIGMA_R = 0.6
_FEW_FISH = 100
_LONGEST_LIKELY_MEDIAN = 300


def notes(
    settings: IndicatorSettings, tables: Tables, stock: CohortModel, curves: Mapping[str, FittedCurve]
) -> Iterator[str]:
    """Count the fish that were not used, and name each stand-in for a setting."""
    yield from _unused_fish(tables["fish"], stock.recruitment_age)
    yield _resampled(settings, recruited(tables["fish"], stock.recruitment_age))
    for name, curve in curves.items() if settings.smoothing.span is None else ():
        if curve.span < 2 / 3:
            yield f"To follow the {name.replace('_', ' ')} at age, the span was narrowed to {curve.span:g}."
    if "catches" in tables:
        yield from summed_fleets_notes(tables["catches"])
        yield from overrun_notes(tables["catches"])
    elif settings.b0 is not None:
        yield "b0 was not used, as the fishing table gives F itself."
    yield f"The stock is taken to be unfished up to the end of {stock.unfished_year}."
    for name in ("natural_mortality", "recruitment_age"):
        if getattr(settings, name) is None:
            yield f"The cohort model's {name} is {getattr(stock, name):g}, from [biology]."
    if settings.length_weight is None:
        yield "With no [length_weight], weight is taken to rise as the cube of length."
    if defaults := _defaults_used(settings):
        yield f"These are defaults, not facts about this fishery: {listed(defaults, most=20)}."


def _resampled(settings: IndicatorSettings, fish: pd.DataFrame) -> str:
    if settings.procedure == "report":
        return "The intervals are those of a plain bootstrap of the fish, and hold the truth too seldom."
    if (unit := sampling_unit(fish)) is None:
        return "The intervals take the fish to be independent. If they came in tows, add a column tow."
    blanks = int(fish[unit].isna().sum())
    unlabelled = f" The {blanks} fish with no {unit} count as one more." if blanks else ""
    return f"The intervals come from resampling the {fish[unit].nunique()} {unit}s.{unlabelled}"


def _unused_fish(fish: pd.DataFrame, recruitment_age: int) -> Iterator[str]:
    aged, used = exactly_aged(fish), recruited(fish, recruitment_age)
    if open_ended := len(fish) - len(aged):
        yield f"Fish left out for an age with a plus sign: {open_ended} of {len(fish)}."
    if young := len(aged) - len(used):
        yield f"Fish left out for being younger than {recruitment_age}: {young} of {len(fish)}."
    for name in used.columns.intersection(MEASUREMENTS):
        if blanks := int(used[name].isna().sum()):
            label = name.replace("_", " ")
            yield f"Recruited fish with no {label}, and so not on its curve: {blanks} of {len(used)}."


def _defaults_used(settings: IndicatorSettings) -> list[str]:
    guesses = {
        name: getattr(settings, name)
        for name in ("effective_sample_size", "size_preference")
        if name not in settings.model_fields_set
    }
    if settings.given_or_from_biology("sigma_r") is None:
        guesses["sigma_r"] = DEFAULT_SIGMA_R
    for name, value in settings.costs:
        if name not in settings.costs.model_fields_set and value is not None:
            guesses[f"costs.{name}"] = value
    return [f"{name} = {value:g}" for name, value in guesses.items()]


def doubts(
    settings: IndicatorSettings, fish: pd.DataFrame, stock: CohortModel, change: Sensitivity
) -> Iterator[str]:
    """Give each reason to doubt the result that the inputs show."""
    for name in change.table.index.intersection(MEASUREMENTS):
        if (count := fish[name].count()) < _FEW_FISH:
            label = name.replace("_", " ")
            yield f"The curve for {label} rests on only {count} fish. See the interval of its S_rel."
    if (median := fish["length"].median()) > _LONGEST_LIKELY_MEDIAN:
        yield f"The median length is {median:g} cm. If that is mm, so is the decline. S_rel has no unit."
    next_oldest, oldest = np.unique(fish["age"])[-2:]
    if oldest > 2 * next_oldest:
        yield (
            f"The ages jump from {next_oldest:g} to {oldest:g}, which stretches the curves. If {oldest:g} "
            "is a slip, or a code for an unreadable otolith, leave the age blank."
        )
    if settings.biology:
        mortalities = by_sex(settings.biology.natural_mortality)
        if not mortalities.min() <= stock.natural_mortality <= mortalities.max():
            yield (
                f"natural_mortality is {stock.natural_mortality:g}, but [biology] has {mortalities.mean():g}"
                ". The cohort model uses the first; the second serves only to turn catches into F."
            )
    if (np.abs(change.s_rel) < 1e-3).all():
        yield (
            f"The age structure barely changes from {change.period[0]} to {change.period[1]}, so no "
            "indicator can show anything. They follow changes in fishing, not its level: try other years."
        )
