"""The observations, and how well the model follows them."""

import numpy as np
from matplotlib.axes import Axes

from fishbook.methods.assessment import Assessment
from fishbook.plots.assessment.status import band
from fishbook.plots.style import BLUE, GREY, INK, ORANGE, axes, plain, styled, whole_axis

_UNITS = {"biomass": "Biomass index", "numbers": "Index of numbers", "mean-length": "Mean length (cm)"}
_LARGEST_BUBBLE = 4  # standard deviations


@styled
def index_fit(fit: Assessment, series: str, ax: Axes | None = None) -> Axes:
    """Draw one series, each observation with its 95% limits, and the model's fit to it."""
    ax, rows = axes(ax), fit.index_fits().set_index("series").loc[[series]]
    band(ax, rows, middle="fitted")
    reach = np.exp(1.96 * np.sqrt(np.log1p(rows["cv"] ** 2)))
    ax.vlines(rows["year"], rows["observed"] / reach, rows["observed"] * reach, color=INK, lw=0.8)
    ax.plot(rows["year"], rows["observed"], "o", ms=4, color=INK, label="Observed")
    kind = rows["kind"].iloc[0]
    ax.set(title=plain(series), ylabel=_UNITS[kind], ylim=(None if kind == "mean-length" else 0, None))
    return ax


@styled
def residuals(fit: Assessment, series: str, ax: Axes | None = None) -> Axes:
    """Draw one series' standardised residuals by year, with the p-value of their runs test."""
    ax, rows = axes(ax), fit.index_fits().set_index("series").loc[[series]]
    ax.axhspan(-2, 2, color=GREY, alpha=0.12, lw=0)
    ax.axhline(0, color=GREY, lw=0.8)
    ax.vlines(rows["year"], 0, rows["residual"], color=BLUE, lw=0.8)
    ax.plot(rows["year"], rows["residual"], "o", ms=4, color=BLUE)
    chance = fit.residual_tests().set_index(["source", "data"]).loc[(series, "index"), "runs_p"]
    ax.set(
        ylabel="Residual (s.d.)",
        title="No runs test: all of one sign" if np.isnan(chance) else f"Runs test, p = {chance:.2f}",
    )
    whole_axis(ax, "Year")
    return ax


@styled
def compositions(fit: Assessment, source: str, ax: Axes | None = None, *, year: int | None = None) -> Axes:
    """Draw a source's observed and fitted ages, in one ``year`` or averaged over all by effective size."""
    ax, rows = axes(ax), fit.composition_fits().set_index("source").loc[[source]]
    rows = rows if year is None else rows[rows["year"] == year]
    fish = rows[["observed", "fitted"]].mul(rows["effective_n"], axis=0).groupby(rows["age"].to_numpy()).sum()
    shares = fish / fish.sum()
    edges = np.append(shares.index, shares.index[-1] + 1) - 0.5
    ax.stairs(shares["observed"], edges, fill=True, color=GREY, alpha=0.45, label="Observed")
    ax.plot(shares.index, shares["fitted"], color=BLUE, label="Fitted")
    ax.set(title=plain(source) + ("" if year is None else f", {year}"), ylabel="Share of fish")
    whole_axis(ax, "Age")
    return ax


@styled
def mean_ages(fit: Assessment, source: str, ax: Axes | None = None) -> Axes:
    """Draw a source's mean age by year, with two standard errors either side, and the model's."""
    ax, rows = axes(ax), fit.mean_age_fits().set_index("source").loc[[source]]
    ax.errorbar(rows["year"], rows["observed"], 2 * rows["se"], fmt="o", ms=4, color=INK, elinewidth=0.8)
    ax.plot(rows["year"], rows["fitted"], ".-", color=BLUE, label="Fitted")
    ax.set_ylabel("Mean age")
    whole_axis(ax, "Year")
    return ax


@styled
def age_residuals(fit: Assessment, source: str, ax: Axes | None = None) -> Axes:
    """Draw a bubble for each Pearson residual: blue for more fish than fitted, and orange for fewer.

    Males are drawn just left of their year, and females just right.
    """
    ax, rows = axes(ax), fit.composition_fits().set_index("source").loc[[source]]
    years = rows["year"] + rows["sex"].map({"male": -0.22, "female": 0.22, "unsexed": 0})
    scale = min(30, 9000 / (np.ptp(rows["age"]) + 8) ** 2)
    sizes = scale * rows["residual"].abs().clip(upper=_LARGEST_BUBBLE)
    ax.scatter(years, rows["age"], sizes, np.where(rows["residual"] > 0, BLUE, ORANGE), alpha=0.75, lw=0)
    ax.set_ylabel("Age")
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    whole_axis(ax, "Year")
    return ax
