"""Figures of age samples and of the mortality estimated from them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter
from scipy.ndimage import gaussian_filter1d

from fishbook.methods.mortality import AgeSample, TotalError, catch_curve
from fishbook.methods.mortality.catch_curves import counts_for_curves
from fishbook.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, axes, plain, styled, whole_axis
from fishbook.results import Estimate

__all__ = ["age_frequency", "log_counts", "sensitivity", "simulated_estimates", "starting_age"]

_MORTALITY = "Mortality (per year)"
_MOST_CASES = 30


@styled
def age_frequency(
    sample: AgeSample, full_recruitment_age: int, *, weighted: bool = True, ax: Axes | None = None
) -> Axes:
    """Draw the share of fish at each age, a smooth curve through it, and an arrow at full recruitment.

    Examples
    --------
    >>> from fishbook.methods.mortality import age_sample
    >>> age_frequency(age_sample([2, 3, 3, 4, 6]), 3).get_ylabel()
    'Share of fish (%)'
    """
    ax, frequency = axes(ax), sample.frequency()
    share = frequency["proportion" if weighted else "count"].to_numpy()
    ages, percent = frequency["age"].to_numpy(), 100 * share / share.sum()
    ax.vlines(ages, 0, percent, color=SKY, linewidth=np.clip(150 / len(ages), 1, 12))
    single = ages != sample.plus_group
    ax.plot(
        ages[single], gaussian_filter1d(percent[single], max(0.6, len(ages) / 35), mode="nearest"), color=BLUE
    )
    if not single.all():
        ax.annotate(f"{ages[-1]}+", (ages[-1], percent[-1]), ha="center", va="bottom")
    top = percent.max()
    ax.annotate(
        "Full recruitment",
        (full_recruitment_age, 1.02 * top),
        (full_recruitment_age, 1.22 * top),
        ha="center",
        color=RED,
        arrowprops={"arrowstyle": "->", "color": RED},
    )
    room_for_label = full_recruitment_age - 0.12 * len(ages)
    ax.set(ylabel="Share of fish (%)", ylim=(0, 1.35 * top))
    ax.set_xlim(left=min(ax.get_xlim()[0], room_for_label))
    whole_axis(ax, "Age (years)")
    return ax


@styled
def log_counts(sample: AgeSample, full_recruitment_age: int, *, ax: Axes | None = None) -> Axes:
    """Draw the catch curve: counts at age on a log scale, with both regressions.

    Examples
    --------
    >>> from fishbook.methods.mortality import age_sample
    >>> log_counts(age_sample([1] * 8 + [2] * 4 + [3] * 2), 1).get_yscale()
    'log'
    """
    plain_fit, weighted_fit = (catch_curve(sample, full_recruitment_age, weighted=on) for on in (False, True))
    ax, points = axes(ax), plain_fit.points
    counts = pd.DataFrame({"age": sample.ages.astype(int), "count": counts_for_curves(sample)})
    young = counts.groupby("age", as_index=False).sum().query(f"count > 0 and age < {full_recruitment_age}")
    if len(young):
        ax.plot(young["age"], young["count"], "o", color=GREY, fillstyle="none", label="Not fully recruited")
    ax.plot(points["age"], points["count"], "o", color=INK, label="Fully recruited")
    ax.plot(points["age"], points["fitted"], "--", color=ORANGE, label="Regression")
    ax.plot(points["age"], weighted_fit.points["fitted"], color=GREEN, label="Weighted regression")
    ax.set(yscale="log", ylabel=f"Fish {'aged' if sample.key is None else 'measured'} (log scale)")
    ax.yaxis.set_major_formatter("{x:g}")
    low, high = ax.get_ylim()
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    ax.yaxis.set_minor_formatter(NullFormatter())
    whole_axis(ax, "Age (years)")
    ax.legend()
    return ax


@styled
def starting_age(estimates: pd.DataFrame, full_recruitment_age: int, *, ax: Axes | None = None) -> Axes:
    """Draw the table of :func:`fishbook.methods.mortality.by_starting_age`, and mark the age chosen.

    Examples
    --------
    >>> from fishbook.methods.mortality import by_starting_age
    >>> starting_age(by_starting_age([3, 3, 3, 4, 4, 5, 6] * 4), 3).get_xlabel()
    'Starting age (years)'
    """
    ax, marker = axes(ax), "o" if len(estimates) < 25 else ""
    lines = {
        "mean_age": ("Mean age", BLUE, "-"),
        "chapman_robson": ("Chapman-Robson", ORANGE, "--"),
        "weighted_regression": ("Weighted regression", GREEN, ":"),
    }
    for column, (label, colour, dashes) in lines.items():
        if estimates[column].notna().any():
            ax.plot(estimates["age"], estimates[column], marker + dashes, color=colour, label=label)
    ax.axvline(full_recruitment_age, color=GREY, linewidth=1, label="Age chosen")
    ax.set_ylabel(_MORTALITY)
    ax.set_ylim(bottom=0)
    whole_axis(ax, "Starting age (years)")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4)
    return ax


@styled
def sensitivity(cases: pd.DataFrame, estimate: Estimate, *, ax: Axes | None = None) -> Axes:
    """Draw the table of :func:`fishbook.methods.mortality.sensitivities` against an estimate's interval.

    Of more than 30 cases, the 30 that move the estimate most are drawn.

    Examples
    --------
    >>> from fishbook.methods.mortality import sensitivities
    >>> cases = sensitivities([3, 3, 3, 4, 4, 5, 6], 3, other_ages=[4])
    >>> sensitivity(cases, Estimate(0.69, 0.1, 0.5, 0.9)).get_yticklabels()[0].get_text()
    'Full recruitment age 4'
    """
    cases = cases[cases["case"] != "base"].dropna()
    cases = cases.loc[cases["change"].abs().nlargest(_MOST_CASES).index].sort_index()
    ax, rows = axes(ax, height=1.3 + 0.22 * len(cases)), np.arange(len(cases))
    ax.axvspan(estimate.lower, estimate.upper, color=SKY, alpha=0.25, linewidth=0, label="95% interval")
    ax.axvline(estimate.estimate, color=BLUE, label="Estimate")
    ax.hlines(rows, estimate.estimate, cases["mortality"], color=INK, linewidth=0.8)
    ax.plot(cases["mortality"], rows, "o", color=INK)
    ax.set_yticks(rows, [plain(f"{row.case.capitalize()} {row.level[:30]}") for row in cases.itertuples()])
    ax.set(xlabel=_MORTALITY, ylim=(len(cases) - 0.4, -0.6))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return ax


@styled
def simulated_estimates(error: TotalError, *, ax: Axes | None = None) -> Axes:
    """Draw step two's estimates under both readings of n_eq, with a bar over each central 95%.

    Examples
    --------
    >>> from fishbook.methods.mortality import total_error
    >>> error = total_error(0.1, 100, full_recruitment_age=5, sigma_r=0.6, simulations=200)
    >>> simulated_estimates(error).get_xlabel()
    'Estimate of mortality (per year)'
    """
    ax = axes(ax)
    low, high = np.nanquantile(np.concatenate(list(error.simulated.values())), [0.0005, 0.997])
    edges = np.linspace(low, high, 60)
    looks = ((BLUE, "-", "fully recruited fish", 0.97), (ORANGE, "--", "all fish", 0.92))
    for (counted, values), (colour, dashes, fish, level) in zip(error.simulated.items(), looks, strict=True):
        percent = 100 * np.histogram(values, edges)[0] / len(values)
        label = rf"$n_\mathrm{{eq}}$ counts {fish}"
        ax.stairs(percent, edges, color=colour, linestyle=dashes, linewidth=1.5, label=label)
        ends = error.estimate(counted)[2:]
        ax.plot(ends, [level] * 2, "|" + dashes, color=colour, transform=ax.get_xaxis_transform())
    ax.axvline(error.mortality, color=GREY, linewidth=1, label="Value simulated")
    ax.set(xlabel="Estimate of mortality (per year)", ylabel="Simulated samples (%)")
    ax.set_ylim(0, 1.15 * ax.get_ylim()[1])
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
    return ax
