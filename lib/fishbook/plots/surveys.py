"""Figures for trawl surveys."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishbook.methods.frames import numbers
from fishbook.methods.surveys import Survey, SurveyBiomass, TowPlan
from fishbook.plots.style import BLUE, GREY, INK, RED, SKY, axes, plain, styled, whole_axis

__all__ = [
    "age_bubbles",
    "biomass_intervals",
    "index_series",
    "length_ridges",
    "station_densities",
    "tow_plan",
]

_CHARACTERS_ACROSS = 85


@styled
def index_series(surveys: pd.DataFrame, *, unit: str = "t", ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a biomass index by year, with bars of one standard error each way.

    ``surveys`` has ``year``, ``biomass`` and ``cv`` (a fraction). ``style`` goes to ``Axes.errorbar``.

    Examples
    --------
    >>> index_series(pd.DataFrame({"year": [1990, 1992], "biomass": [40, 30], "cv": 0.2})).get_ylabel()
    'Biomass index (t)'
    """
    year, biomass, cv = (numbers(surveys, name, low=0) for name in ("year", "biomass", "cv"))
    ax = axes(ax)
    ax.errorbar(year, biomass, biomass * cv, **{"fmt": "o", "capsize": 3, **style})
    ax.update_datalim([(year[0], 0)])
    ax.set(xlabel="Year", ylabel=f"Biomass index ({plain(unit)})")
    ax.set_ylim(bottom=0, auto=None)
    ax.locator_params(axis="x", integer=True)
    return ax


@styled
def station_densities(survey: SurveyBiomass, *, unit: str = "t/km²", ax: Axes | None = None) -> Axes:
    """Draw each station's density by stratum, and ring the one that adds most to the index.

    Examples
    --------
    >>> from fishbook.methods.surveys import simulate_survey, stratified_biomass
    >>> stations, areas, _ = simulate_survey(1000, strata=3, seed=1)
    >>> station_densities(stratified_biomass(stations, areas)).get_xlabel()
    'Stratum'
    """
    ax, strata, stations = axes(ax), survey.strata, survey.stations
    place, density = strata.index.get_indexer(stations["stratum"]), stations["density"].to_numpy()
    ax.plot(place, density, "o", color=BLUE, alpha=0.6, markersize=4, label="Station")
    ax.plot(np.arange(len(strata)), strata["density"], "_", color=INK, markersize=11, label="Stratum mean")
    if stations["change"].notna().any():
        top = stations["change"].argmin()
        label = f"Without this one: {stations['change'].iloc[top]:+.0%}"
        ax.plot(place[top], density[top], "o", color=RED, fillstyle="none", markersize=11, label=label)
    _name_strata(ax, strata.index)
    ax.set_ylabel(f"Density ({plain(unit)})")
    ax.legend()
    return ax


def _name_strata(ax: Axes, names: pd.Index) -> None:
    labels = [plain(name)[:20] for name in names]
    is_crowded = sum(len(label) + 1 for label in labels) > _CHARACTERS_ACROSS
    ax.set_xticks(np.arange(len(labels)), labels, fontsize="small", rotation=90 * is_crowded)
    ax.set_xlabel("Stratum")


@styled
def biomass_intervals(survey: Survey, *, ax: Axes | None = None) -> Axes:
    """Draw each year's biomass with its 95% interval. The axis stops at four times the largest index.

    Examples
    --------
    >>> from fishbook.methods.surveys import estimate_survey, simulate_survey_tables
    >>> tables = simulate_survey_tables({2023: [0, 5e6], 2024: [0, 4e6]}, seed=1)
    >>> biomass_intervals(estimate_survey(tables["tows"], tables["strata"])).get_ylabel()
    'Biomass index (t)'
    """
    ax, index = axes(ax), survey.indices
    ax.vlines(index["year"], index["lower"], index["upper"], color=SKY, linewidth=3)
    ax.plot(index["year"], index["biomass"], "o-", color=BLUE, linewidth=1)
    top = min(1.05 * index[["biomass", "upper"]].max().max(), 4 * index["biomass"].max())
    ax.set(ylabel="Biomass index (t)", ylim=(0, top or 1))
    whole_axis(ax, "Year")
    return ax


@styled
def length_ridges(survey: Survey, *, ax: Axes | None = None) -> Axes:
    """Draw each year's share of fish by length, one year below another, all on the same scale.

    Examples
    --------
    >>> from fishbook.methods.surveys import estimate_survey, simulate_survey_tables
    >>> survey = estimate_survey(**simulate_survey_tables({2024: [0, 5e6, 2e6]}, seed=1), replicates=20)
    >>> length_ridges(survey).get_xlabel()
    'Length (cm)'
    """
    fish, width = survey.length_frequencies, survey.bin_width
    place = ((fish["length"] - fish["length"].min()) / width).round().astype(int)
    numbers = fish.groupby(["year", place])["number"].sum().unstack(fill_value=0)
    numbers = numbers.reindex(columns=range(place.max() + 1), fill_value=0)
    shares = numbers.div(numbers.sum(axis=1), axis=0).to_numpy()
    edges = fish["length"].min() + width * np.arange(shares.shape[1] + 1)
    ax = axes(ax, height=min(2 + 0.4 * len(shares), 9))
    for row, heights in enumerate(0.95 * shares / shares.max()):
        ax.stairs(heights - row, edges, baseline=-row, fill=True, color=BLUE, alpha=0.75)
        ax.axhline(-row, color=GREY, linewidth=0.5)
    ax.set_yticks(-np.arange(len(shares)), [str(year or "") for year in numbers.index])
    ax.set(xlabel="Length (cm)", ylabel=f"Share of fish (tallest bar {shares.max():.0%})")
    return ax


@styled
def age_bubbles(survey: Survey, *, ax: Axes | None = None) -> Axes:
    """Draw each year's proportions at age as circles of that area, or one year's as bars.

    Examples
    --------
    >>> from fishbook.methods.surveys import estimate_survey, simulate_survey_tables
    >>> survey = estimate_survey(**simulate_survey_tables({2024: [0, 5e6, 2e6]}, seed=1), replicates=20)
    >>> age_bubbles(survey).get_ylabel()
    'Share of fish (%)'
    """
    shares = survey.age_frequencies.groupby(["year", "age"], as_index=False)["proportion"].sum()
    year, age, share = (shares[name].to_numpy() for name in ("year", "age", "proportion"))
    years, ages = np.ptp(year) + 1, np.ptp(age) + 1
    height = min(1.8 + 0.4 * years, 7) if years > 1 else 3.6
    ax = axes(ax, height=height)
    whole_axis(ax, "Age (years)")
    if years == 1:
        ax.bar(age, 100 * share, color=BLUE)
        ax.set_ylabel("Share of fish (%)")
        return ax
    widest = min(500 / ages, 60 * height / years, 40)  # points
    ax.scatter(age, year, widest**2 * share / share.max(), color=BLUE, alpha=0.6, linewidths=0)
    ax.set(ylabel="Year", ylim=(year.max() + 0.6, year.min() - 0.6))
    ax.locator_params(axis="y", integer=True)
    return ax


@styled
def tow_plan(plan: TowPlan, *, ax: Axes | None = None) -> Axes:
    """Draw each stratum's tows in the last survey beside those planned for the next.

    Examples
    --------
    >>> from fishbook.methods.surveys import allot_tows, simulate_survey, stratified_biomass
    >>> stations, areas, _ = simulate_survey(1000, strata=3, seed=1)
    >>> tow_plan(allot_tows([stratified_biomass(stations, areas)])).get_ylabel()
    'Tows'
    """
    ax, place = axes(ax, height=3), np.arange(len(plan.strata))
    ax.bar(place - 0.2, plan.strata["tows"], 0.4, color=GREY, label="Last survey")
    ax.bar(place + 0.2, plan.strata["planned_tows"], 0.4, color=BLUE, label="Planned")
    _name_strata(ax, pd.Index(plan.strata["stratum"]))
    ax.set_ylabel("Tows")
    ax.locator_params(axis="y", integer=True)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return ax
