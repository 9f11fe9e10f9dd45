"""The stock through time."""

from typing import Literal

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from fishbook.methods.assessment import Assessment, Retrospective, StockModel
from fishbook.plots.style import BLUE, GREEN, INK, ORANGE, RED, axes, plain, styled, whole_axis

Quantity = Literal["biomass", "depletion", "recruitment", "exploitation"]

_LABELS = {
    "biomass": "Mature biomass (t)",
    "depletion": "Mature biomass (% of B₀)",
    "recruitment": "Fish of age 1 (millions)",
    "exploitation": "Exploitation rate",
}
_MOST_POINTS = 1000


def band(ax: Axes, table: pd.DataFrame, x: str = "year", middle: str = "median", colour: str = BLUE) -> None:
    """Draw a median within its 95% limits."""
    ax.fill_between(
        table[x], table["lower"], table["upper"], color=colour, alpha=0.2, lw=0, label="95% limits"
    )
    ax.plot(table[x], table[middle], color=colour, label="Median")
    whole_axis(ax, x.capitalize())


@styled
def catches(model: StockModel, ax: Axes | None = None) -> Axes:
    """Draw each fleet's removals, stacked by year."""
    ax, taken = axes(ax, height=2.8), model.catches
    edges = np.append(taken.index, taken.index[-1] + 1) - 0.5
    for fleet, top in taken.cumsum(axis=1).items():
        ax.stairs(top, edges, baseline=(top - taken[fleet]).to_numpy(), fill=True, label=plain(fleet))
    ax.set(ylabel="Catch (t)", ylim=(0, None))
    whole_axis(ax, "Year")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + taken.shape[1] // 12)
    return ax


@styled
def history(fit: Assessment, quantity: Quantity = "biomass", ax: Axes | None = None) -> Axes:
    """Draw one quantity by year with its limits, and its level at MSY if it has one and the fit converged."""
    ax, table = axes(ax), getattr(fit, quantity)()
    if quantity == "recruitment":
        table[["median", "lower", "upper"]] /= 1e6
    band(ax, table)
    draws = fit.draws
    levels = {
        "biomass": draws["b_msy"],
        "depletion": draws["b_msy"] / draws["b0"],
        "exploitation": draws["u_msy"],
    }
    if fit.converged and quantity in levels:
        ax.axhline(levels[quantity].median(), color=INK, ls=":", lw=1, label="At MSY")
    if quantity == "depletion":
        ax.yaxis.set_major_formatter(PercentFormatter(1, symbol="", decimals=0))
    ax.set(ylabel=_LABELS[quantity], ylim=(0, None))
    return ax


@styled
def kobe(fit: Assessment, ax: Axes | None = None) -> Axes:
    """Draw the path of biomass and exploitation against their MSY levels, with the draws of the last year."""
    ax, year = axes(ax, height=4.2), fit.model.last_catch_year
    path = fit.kobe().set_index("year").loc[:year, ["b_over_b_msy", "u_over_u_msy"]]
    cloud = fit.draws[path.columns].iloc[:: -(-len(fit.draws) // _MOST_POINTS)]
    right, top = np.maximum(1.08 * np.maximum(path.max(), cloud.quantile(0.99)), 2)
    for x, y, colour in (
        ((0, 1), (1, top), RED),
        ((1, right), (0, 1), GREEN),
        ((0, 1), (0, 1), ORANGE),
        ((1, right), (1, top), ORANGE),
    ):
        ax.fill_between(x, *y, color=colour, alpha=0.2 if colour != ORANGE else 0.1, lw=0)
    ax.plot(*cloud.to_numpy().T, ".", ms=2.5, color=BLUE, alpha=0.35, label=f"Draws for {year}")
    ax.plot(*path.to_numpy().T, ".-", lw=0.9, color=INK, label="Median, year by year")
    for end, marker in ((path.index[0], "s"), (year, "o")):
        ax.plot(*path.loc[end], marker, ms=8, mfc="white", color=INK, label=str(end), clip_on=False)
    ax.set(xlabel="Biomass over its level at MSY", ylabel="Exploitation over its level at MSY")
    ax.set(xlim=(0, right), ylim=(0, top))
    ax.legend(loc="upper right")
    return ax


@styled
def retrospective(
    result: Retrospective, quantity: Literal["biomass", "depletion"] = "biomass", ax: Axes | None = None
) -> Axes:
    """Draw the last 20 years of the full fit and of each peel, which ends in a dot."""
    ax, last = axes(ax), result.peels["last_year"].max()
    peels = result.peels[result.peels["year"] > last - 20].groupby("last_year")
    for shade, (year, peel) in zip(np.linspace(0.85, 0.25, len(peels)), peels, strict=True):
        colour = INK if year == last else colormaps["viridis"](shade)
        ax.plot(peel["year"], peel[quantity], "o-", markevery=[-1], lw=1.2, color=colour, label=f"To {year}")
    if quantity == "depletion":
        ax.yaxis.set_major_formatter(PercentFormatter(1, symbol="", decimals=0))
    ax.set(ylabel=_LABELS[quantity], ylim=(0, None))
    whole_axis(ax, "Year")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax
