"""Figures of the sampled fish, and of the key made from them."""

import numpy as np
from matplotlib.axes import Axes

from fishbook.methods.age_length import KeyEstimate, MixtureFit, Tally
from fishbook.plots.age_length.by_age import LENGTH, age_axis, side_legend, stack_ages
from fishbook.plots.style import GREY, INK, RED, SKY, axes, styled

__all__ = ["key", "length_at_age", "length_frequencies"]

_MOST_UPRIGHT_NUMBERS = 12
_MOST_NUMBERED_CLASSES = 26


@styled
def length_frequencies(tally: Tally, *, ax: Axes | None = None) -> Axes:
    """Draw the length frequency of the catch, and over it that of the aged fish.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> length_frequencies(season.tabulate(LengthClasses(5))).get_xlabel()
    'Length (cm)'
    """
    ax = axes(ax)
    otoliths = tally.aged.sum(axis=1)
    ax.stairs(100 * tally.frequency, tally.edges, fill=True, color=SKY, label="Catch")
    ax.stairs(100 * otoliths / otoliths.sum(), tally.edges, color=INK, linewidth=1.4, label="Aged fish")
    ax.set(xlabel=LENGTH, ylabel="Share of fish (%)")
    ax.legend()
    return ax


@styled
def key(estimate: KeyEstimate, *, ax: Axes | None = None) -> Axes:
    """Draw each length class's ages under its number of aged fish. Filled classes are hatched.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, estimate_by_key, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> key(estimate_by_key(season.tabulate(LengthClasses(5)))).get_ylabel()
    'Share of the length class (%)'
    """
    ax, tally = axes(ax), estimate.tally
    otoliths = tally.aged.sum(axis=1)
    stack_ages(ax, estimate, 100 * estimate.key * ((otoliths > 0) | estimate.filled)[:, None])
    if estimate.filled.any():
        hatched = ax.stairs(100 * estimate.filled, tally.edges, fill=True, label="Filled")
        hatched.set(facecolor=(1, 1, 1, 0.45), edgecolor=INK, hatch="///", linewidth=0)
    if len(otoliths) <= _MOST_NUMBERED_CLASSES:
        turn = 90 if len(otoliths) > _MOST_UPRIGHT_NUMBERS else 0
        for middle, count in zip(tally.midpoints, otoliths, strict=True):
            ax.text(middle, 101, f"{count:.0f}", ha="center", va="bottom", fontsize=7, rotation=turn)
    ax.set(ylabel="Share of the length class (%)", ylim=(0, 114), yticks=range(0, 101, 25))
    side_legend(ax)
    return ax


@styled
def length_at_age(estimate: KeyEstimate | MixtureFit, *, ax: Axes | None = None) -> Axes:
    """Draw the aged fish by age and length class, and the estimated mean length of each age in the catch.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, fit_mixture, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> length_at_age(fit_mixture(season.tabulate(LengthClasses(5)))).get_xlabel()
    'Age (years)'
    """
    ax, tally = axes(ax), estimate.tally
    rows, columns = np.nonzero(tally.aged)
    area = tally.aged[rows, columns] * min(7, 130 / tally.aged.max())
    ax.scatter(tally.ages[columns], tally.midpoints[rows], area, GREY, alpha=0.55, lw=0, label="Aged fish")
    means = estimate.length_at_age()["mean_length"]
    ax.plot(estimate.ages, means, "D-", color=RED, markersize=3.5, label=estimate.estimator.capitalize())
    age_axis(ax, estimate)
    ax.set_ylabel(LENGTH)
    ax.legend()
    return ax
