"""Small models that several tests share."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fishbook.methods.assessment import (
    EXAMPLE_VALUES,
    Fleet,
    LifeHistory,
    Prior,
    Priors,
    Series,
    StockModel,
    estimate_status,
    example_model,
    simulate_stock,
)
from tests.stocks import YOUNG


def everything():
    """Return a model with every feature, whose sexes differ and whose catch of 2006 meets the cap."""
    life = replace(LifeHistory.from_biology(YOUNG), reading_sd=np.outer([0.1, 0.15], np.arange(1, 13)))
    fleets = [
        Fleet("net", dict(zip(range(2001, 2009), [60, 150, 0, 220, 90, 700, 40, 30], strict=True)), "dome"),
        Fleet("line", {2001: 20, 2004: 80, 2005: 40, 2008: 15}, "logistic"),
        Fleet("trap", {2002: 10, 2006: 30}, [0, 0.3, 0.8]),
    ]
    series = [
        Series(
            "survey",
            [2002, 2005, 2009],
            [500, 300, 260],
            [0.2, 0.3, 0.25],
            "biomass",
            "logistic",
            0.3,
            0.1,
            Prior(0.4, 0.3),
        ),
        Series("rate", [2001, 2004, 2007], [3, 2.5, 1], 0.2, "numbers", "net"),
        Series("length", [2003, 2008], [52, 44], 0.05, "mean-length", timing=1),
        Series("acoustic", [2006], [700], 0.3, timing=0, catchability=0.9),
    ]
    samples = [
        (2002, "survey", ["male", "female"], 2, 9),
        (2005, "survey", ["unsexed"], 2, 9),
        (2004, "net", ["unsexed"], 1, 12),
        (2008, "line", ["male", "female"], 3, 6),
    ]
    rows = [
        (year, source, sex, age, (1 + position) * np.exp(-abs(age - 4) / 2), 40)
        for year, source, sexes, youngest, oldest in samples
        for position, sex in enumerate(sexes)
        for age in range(youngest, oldest + 1)
    ]
    ages = pd.DataFrame(rows, columns=["year", "source", "sex", "age", "proportion", "effective_n"])
    priors = Priors(
        b0=(300, 6000),
        natural_mortality=Prior(0.3, 0.2),
        steepness=Prior(0.7, 0.2),
        initial_depletion=Prior(0.7, 0.3),
    )
    return StockModel(life, fleets, series, ages, priors)


@cache
def small_stock():
    return simulate_stock(example_model(years=15, max_age=8), seed=1, values=EXAMPLE_VALUES | {"b0": 30_000})


@cache
def small_fit():
    return estimate_status(small_stock().model, seed=1)


def index_only(values, cv=0.15, sigma_r=0.3, **series):
    """Return ten years of a steady catch, seen by one index."""
    life = LifeHistory(
        weight_kg=[0.2, 0.5, 0.9, 1.2, 1.4],
        maturity=[0, 0.3, 0.9, 1, 1],
        natural_mortality=0.25,
        sigma_r=sigma_r,
        steepness=0.8,
    )
    years = np.arange(2011, 2021)
    survey = Series("survey", years[-len(values) :], values, cv, **series)
    return StockModel(life, [Fleet("fishery", pd.Series(100.0, years))], [survey])
