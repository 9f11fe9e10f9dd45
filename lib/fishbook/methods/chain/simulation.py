"""Sampling one stock with a known truth in the ways that feed an assessment."""

from typing import Any

import numpy as np
import pandas as pd

from fishbook.biology import LengthWeight, logistic_ogive, von_bertalanffy
from fishbook.methods.ageing import simulate_readings
from fishbook.methods.assessment import Fleet, LifeHistory, Series, StockModel, simulate_stock
from fishbook.methods.assessment.model import Kind
from fishbook.methods.assessment.packing import reading_matrix
from fishbook.methods.growth import simulate_fish
from fishbook.methods.mortality import simulate_ages
from fishbook.methods.surveys import simulate_survey_tables
from fishbook.resampling import Seed, generator
from fishbook.results import Result

Tables = dict[str, pd.DataFrame]

_YEARS, _AGES = np.arange(2005, 2025), np.arange(1, 15)
_SURVEYED, _OBSERVED = _YEARS[3::2], _YEARS[7::4]
_GROWTH, _WEIGHT = (70.0, 0.25, -0.4), LengthWeight(0.009, 3.0)
_MORTALITY, _SIGMA_R, _STEEPNESS, _READING_CV = 0.25, 0.5, 0.75, 0.1
_MATURITY = (4.0, 1.5)
_B0 = 40_000.0
_ALMOST_EXACT = 1e-6


class SimulatedChain(Result):
    """Simulated tables for each link of the chain, and the truth behind them.

    Attributes
    ----------
    tables
        The tables of each study, by its method and then by their names. The assessment's are its catches.
    exact
        The survey's ``indices``, and both sources' ``compositions``, with no sampling error. The ages are
        still as the readers would read them.
    history
        The true ``year, biomass, recruitment, exploitation_rate``.
    truth
        The true value of what each link estimates.
    """

    tables: dict[str, Tables]
    exact: Tables
    history: pd.DataFrame
    truth: dict[str, float]

    def summary(self) -> pd.DataFrame:
        """Return the true values."""
        return pd.DataFrame({"quantity": list(self.truth), "truth": list(self.truth.values())})


def simulate_chain(*, seed: Seed) -> SimulatedChain:
    """Fish an invented stock for twenty years, and sample it. Every otolith is read with error.

    Examples
    --------
    >>> list(simulate_chain(seed=1).tables)
    ['readers', 'growth', 'mortality', 'survey', 'catch-at-age', 'assessment']
    """
    rng = generator(seed)
    stock = simulate_stock(_design(), seed=rng, values={"b0": _B0})
    model, (l_infinity, k, t0) = stock.model, _GROWTH
    shares = model.compositions.set_index(["source", "year", "age"])["proportion"].sort_index()
    counted = dict(zip(_SURVEYED, np.asarray(model.series[1].values), strict=True))
    sampling: dict[str, Any] = {"growth": _GROWTH, "length_weight": _WEIGHT, "seed": rng}
    survey = simulate_survey_tables(
        {int(year): np.append(0, counted[year] * shares["survey", year]) for year in _SURVEYED}, **sampling
    )
    fishery = simulate_survey_tables(
        {int(year): np.append(0, 1e7 * shares["trawl", year]) for year in _OBSERVED},
        areas=[300],
        shares=[1],
        tows=25,
        empty=0,
        measured=50,
        aged=8,
        **sampling,
    )
    growth: dict[str, Any] = {"l_infinity": l_infinity, "k": k, "t0": t0}
    growth |= {"maturity_age": _MATURITY[0], "maturity_width": _MATURITY[1]}
    fish = simulate_fish(400, seed=rng, length_weight=_WEIGHT, **growth)
    stations = pd.DataFrame({"station": range(1, 16), "otoliths": 25})
    unfished = simulate_ages(
        stations,
        mortality=_MORTALITY,
        full_recruitment_age=4,
        sigma_r=_SIGMA_R,
        reading_cv=_READING_CV,
        seed=rng,
    )
    tables = {
        "readers": {"ages": simulate_readings(150, seed=rng, reading_cv=_READING_CV, mean_age=6)},
        "growth": {"fish": _misread(fish.drop(columns="sex"), rng)},
        "mortality": {"ages": unfished[["station", "age_1"]].rename(columns={"age_1": "age"})},
        "survey": survey | {"ages": _misread(survey["ages"], rng)},
        "catch-at-age": {
            "tows": fishery["tows"][["year", "tow", "catch_kg"]],
            "lengths": fishery["lengths"].filter(["tow", "length", "count"]),
            "ages": _misread(fishery["ages"], rng).drop(columns="sex"),
        },
        "assessment": {"catches": model.catches["trawl"].rename_axis("year").reset_index(name="catch")},
    }
    tables["assessment"]["catches"].insert(1, "fleet", "trawl")
    truth = {"reading_cv": _READING_CV, **growth, "a": _WEIGHT.a, "b": _WEIGHT.b}
    truth |= {"natural_mortality": _MORTALITY, "sigma_r": _SIGMA_R, "steepness": _STEEPNESS, **stock.truth}
    return SimulatedChain(tables=tables, exact=_exact(model), history=stock.history, truth=truth)


def _exact(model: StockModel) -> Tables:
    ages = model.compositions[["year", "source", "age", "proportion"]]
    chances = reading_matrix(_READING_CV * _AGES, _AGES[0], _AGES[-1])
    read = ages["proportion"].to_numpy().reshape(-1, len(_AGES)) @ chances.T
    return {
        "indices": pd.DataFrame({"year": _SURVEYED, "series": "survey", "value": model.series[0].values}),
        "compositions": ages.assign(proportion=(read / read.sum(axis=1, keepdims=True)).ravel()),
    }


def _design() -> StockModel:
    """Observe the stock with no error, so that the samples can be drawn from its true numbers at age."""
    life = LifeHistory(
        weight_kg=_WEIGHT.grams(von_bertalanffy(_AGES, *_GROWTH)) / 1000,
        maturity=logistic_ogive(_AGES, *_MATURITY),
        natural_mortality=_MORTALITY,
        sigma_r=_SIGMA_R,
        steepness=_STEEPNESS,
    )
    catches = np.interp(_YEARS, [2005, 2010, 2015, 2019, 2024], [1000, 5000, 5000, 3000, 2500]).round(-1)
    seen = logistic_ogive(_AGES, 2.5, 1.5)
    kinds: dict[str, Kind] = {"survey": "biomass", "count": "numbers"}
    series = [
        Series(name, _SURVEYED, np.ones(len(_SURVEYED)), _ALMOST_EXACT, kind, seen, catchability=0.6)
        for name, kind in kinds.items()
    ]
    rows = [
        (year, source, age, 1.0, 1 / _ALMOST_EXACT)
        for source, years in (("survey", _SURVEYED), ("trawl", _OBSERVED))
        for year in years
        for age in _AGES
    ]
    ages = pd.DataFrame(rows, columns=["year", "source", "age", "proportion", "effective_n"])
    return StockModel(
        life, [Fleet("trawl", pd.Series(catches, _YEARS), logistic_ogive(_AGES, 4.5, 1.5))], series, ages
    )


def _misread(fish: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    read = fish["age"] * (1 + _READING_CV * rng.standard_normal(len(fish)))
    return fish.assign(age=np.rint(read).clip(lower=1).astype(int))
