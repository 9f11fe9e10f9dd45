"""Running an ``indicators`` study."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.indicators import (
    AgeCurve,
    CohortModel,
    FittedCurve,
    detection_probability,
    equal_cost,
    estimate_recruitment_effect,
    estimate_selection_effect,
    estimate_sensitivity,
    fishing_mortality,
    fit_curve,
    required_sample_size,
)
from fishbook.methods.indicators.cohorts import Period
from fishbook.methods.indicators.curves import FEWEST_AGES, FEWEST_FISH, spread_scale
from fishbook.methods.indicators.spline import fit_spline
from fishbook.resampling import generator
from fishbook.results import Estimate, estimates_table
from fishbook.studies.catch_history import fished_before, removals
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.indicators.inputs import (
    MEASUREMENTS,
    IndicatorSettings,
    recruited,
    sampling_unit,
)
from fishbook.studies.methods.indicators.remarks import DEFAULT_SIGMA_R, doubts, notes


def glance(settings: IndicatorSettings, tables: Tables) -> dict[str, float]:
    """Return the S_rel of length, from a spline through the fish."""
    fish, stock, period = _setting_out(settings, tables)
    age, length = fish[["age", "length"]].dropna().to_numpy().T
    require(len(age) >= FEWEST_FISH and len(np.unique(age)) >= FEWEST_AGES, "There are too few fish.")
    scale = spread_scale(age, settings.smoothing.length_spread)
    mean, sd = fit_spline(age, length, scale).fitted()
    ages, first = np.unique(age, return_index=True)
    curve = AgeCurve(ages=ages, mean=mean[first], sd=sd * scale[first])
    change = estimate_sensitivity(stock, {"length": curve}, period).table.loc["length"]
    return {"S_rel of length": change["s_rel"], "first mean length": change["first_mean"]}


def _setting_out(settings: IndicatorSettings, tables: Tables) -> tuple[pd.DataFrame, CohortModel, Period]:
    youngest = settings.youngest_age()
    assert youngest is not None
    fish = recruited(tables["fish"], youngest)
    require(len(fish), "No fish has recruited.")
    stock = _stock(settings, tables, youngest, settings.max_age or int(np.ceil(fish["age"].max())))
    return fish, stock, settings.period or (stock.unfished_year, int(stock.years[-1]))


def analyse(settings: IndicatorSettings, tables: Tables) -> StudyResults:
    """Fit the curves, run the cohort model, and put the indicators to each test."""
    fish, stock, period = _setting_out(settings, tables)
    curves = _curves(settings, fish)
    size, (for_fish, for_recruits) = settings.effective_sample_size, generator(settings.seed).spawn(2)
    sigma_r = settings.given_or_from_biology("sigma_r")
    sigma_r = DEFAULT_SIGMA_R if sigma_r is None else sigma_r

    change = estimate_sensitivity(
        stock, curves, period, replicates=settings.replicates, seed=for_fish, procedure=settings.procedure
    )
    varied = estimate_recruitment_effect(
        stock,
        curves,
        period,
        sigma_r=sigma_r,
        effective_size=size,
        replicates=settings.runs,
        seed=for_recruits,
    )
    selected = estimate_selection_effect(
        stock,
        curves,
        period,
        preference=settings.size_preference,
        effective_size=size,
        correlations=_correlations(fish, curves),
    )
    estimates = {"biomass_decline": Estimate(stock.biomass_decline(curves["length"], period))}
    for name, row in change.table[["s_rel", "se", "lower", "upper"]].iterrows():
        estimates[f"s_rel_{name}"] = Estimate(*row)
    results = {
        "sensitivity": change.table.assign(
            p_sig=detection_probability(change.s_rel, size),
            required_size=required_sample_size(change.s_rel, power=settings.power),
        ),
        "curves": _curve_table(stock, curves),
        "trajectory": _trajectory(stock, curves),
        "equal_cost": _equal_cost(settings, change.s_rel),
        "variable_recruitment": varied.table,
        "size_selection": selected.table,
    }
    earlier = fished_before(tables["catches"]) if "catches" in tables else ()
    return StudyResults(
        estimates=estimates_table(estimates),
        tables={name: table.reset_index() for name, table in results.items()},
        warnings=(*change.warnings, *doubts(settings, fish, stock, change), *earlier),
        notes=tuple(notes(settings, tables, stock, curves)),
        details={
            "stock": stock,
            "curves": curves,
            "sensitivity": change,
            "sigma_r": sigma_r,
            "variable_recruitment": varied,
            "size_selection": selected,
        },
    )


def _curves(settings: IndicatorSettings, fish: pd.DataFrame) -> dict[str, FittedCurve]:
    smoothing, unit, curves = settings.smoothing, sampling_unit(fish), {}
    for name in MEASUREMENTS:
        if name in fish and len(measured := fish.dropna(subset=name)):
            spread = getattr(smoothing, f"{name}_spread")
            curves[name] = fit_curve(
                measured["age"],
                measured[name],
                spread=spread,
                span=smoothing.span,
                trim=smoothing.trim,
                tow=measured[unit].fillna("") if unit else None,
                procedure=settings.procedure,
            )
    return curves


def _stock(settings: IndicatorSettings, tables: Tables, youngest: int, oldest: int) -> CohortModel:
    if "fishing" in tables:
        years, rates = tables["fishing"]["year"], tables["fishing"]["f"]
    else:
        assert settings.biology and settings.length_weight and settings.b0
        taken, biology = removals(tables["catches"]), settings.biology.build(settings.length_weight.build())
        years, rates = taken.index, fishing_mortality(biology, settings.b0, taken)
    mortality = settings.given_or_from_biology("natural_mortality")
    assert mortality is not None
    return CohortModel(
        years,
        rates,
        natural_mortality=mortality,
        recruitment_age=youngest,
        max_age=oldest,
        weight_power=settings.length_weight.b if settings.length_weight else 3,
    )


def _correlations(fish: pd.DataFrame, curves: Mapping[str, AgeCurve]) -> dict[str, float]:
    """Return each measurement's correlation with length at one age, by ranks so that no stray fish rules."""
    scores = {}
    for name, curve in curves.items():
        mean, sd = curve.at(fish["age"])
        scores[name] = (fish[name] - mean) / sd
    by_rank = pd.DataFrame(scores).corr(method="spearman")["length"].fillna(0)
    return dict(2 * np.sin(np.pi * by_rank.drop("length") / 6))  # Pearson's, for normal scatter


def _curve_table(stock: CohortModel, curves: Mapping[str, AgeCurve]) -> pd.DataFrame:
    columns = {
        f"{name}_{statistic}": values
        for name, curve in curves.items()
        for statistic, values in zip(("mean", "sd"), curve.at(stock.ages), strict=True)
    }
    return pd.DataFrame(columns, index=pd.Index(stock.ages, name="age"))


def _trajectory(stock: CohortModel, curves: Mapping[str, AgeCurve]) -> pd.DataFrame:
    years = pd.Index([stock.unfished_year, *stock.years], name="year")
    numbers = np.array([stock.numbers(year) for year in years])
    biomass = numbers @ stock.weights(curves["length"])
    columns = {"f": [0, *stock.fishing_mortality], "relative_biomass": biomass / biomass[0]}
    for name, (mean, _) in stock.indicators(curves).items():
        columns[f"mean_{name}"] = numbers @ mean / numbers.sum(axis=1)
    return pd.DataFrame(columns, index=years)


def _equal_cost(settings: IndicatorSettings, s_rel: pd.Series) -> pd.DataFrame:
    plan = settings.costs
    costs = {name: getattr(plan, name) for name in s_rel.index}
    budget = plan.budget or settings.effective_sample_size * max(costs.values())
    return equal_cost(
        s_rel, costs, budget, tows=plan.tows, within_tow_correlation=plan.within_tow_correlation
    )
