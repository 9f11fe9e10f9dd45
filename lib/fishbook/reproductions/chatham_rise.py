"""The Chatham Rise orange roughy stock as Francis et al. (1995) describe it. Three reports build on it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishbook.biology import Biology, LengthWeight
from fishbook.methods.stock_reduction import Index, StockReduction, estimate_biomass
from fishbook.reproductions.printed import printed_constants, printed_table
from fishbook.reproductions.store import stored

REPORT = "roughy-1995"


def biology(assessment: int = 1994, **changes: Any) -> Biology:
    """Return Table 17's parameters for the 1994 or the 1993 assessment, with any ``changes``."""
    constants = printed_constants(REPORT)
    limits = {name: constants["not_printed"][name] for name in ("max_age", "max_exploitation")}
    parameters = constants["biology"][str(assessment)] | limits | changes
    return Biology(**parameters, length_weight=LengthWeight(**constants["length_weight"]))


def removals() -> pd.Series:
    """Return Table 19's catches with their overruns, in tonnes, by the year in which the season ends."""
    catches = printed_table(REPORT, "table-19-catches").set_index("year")
    return (catches["catch"] * (1 + catches["overrun"] / 100)).rename("removals")


def indices(assumption: int) -> list[Index]:
    """Return Table 11's biomass and mean-length series as one of Table 20's data assumptions takes them."""
    constants = printed_constants(REPORT)
    rule = constants["assumptions"][str(assumption)]
    surveys = printed_table(REPORT, "table-11-surveys").query(f"year <= {rule['last_survey']}")
    used = surveys[surveys["stations"] == np.where(surveys["year"] == 1994, rule["stations_1994"], "all")]
    series = [Index(used["year"], used["biomass"], used["cv_percent"] / 100, name="survey biomass")]
    if rule["mean_lengths"]:
        measured, cv = surveys.dropna(subset="mean_length"), constants["not_printed"]["mean_length_cv"]
        series.append(
            Index(measured["year"], measured["mean_length"], cv, kind="mean-length", name="mean length")
        )
    return series


def until(index: Index, year: int) -> Index:
    """Return ``index`` as it stood in ``year``."""
    known = index.years <= year
    return replace(index, years=index.years[known], values=index.values[known], cv=index.cv[known])


def fit_closely(parameters: Biology, taken: pd.Series, series: list[Index], seed: int) -> StockReduction:
    """Fit a stock reduction that is to be judged against a published one.

    It starts from the report's 20 000 histories, but draws more and resamples more than the report did, so
    that the book's own Monte Carlo error is the smaller part of any difference.
    """
    return estimate_biomass(
        parameters, taken.index, taken, series, seed=seed, min_effective_size=10_000, sample_size=20_000
    )


@stored
def assessment(assumption: int, parameters: Biology, seed: int) -> StockReduction:
    """Fit the stock reduction under one of Table 20's data assumptions."""
    return fit_closely(parameters, removals(), indices(assumption), seed)
