"""Figures of the fitted mixture, and of estimates side by side."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from fishbook.errors import require
from fishbook.methods.age_length import AgeComposition, MixtureFit
from fishbook.plots.age_length.by_age import LENGTH, age_axis, side_legend, stack_ages
from fishbook.plots.style import BLUE, COLOURS, GREY, INK, MARKERS, ORANGE, axes, plain, styled

__all__ = ["age_residuals", "length_residuals", "mixture", "proportions"]

_MOST_AGES_WITH_LARGE_MARKS = 20


@styled
def mixture(fit: MixtureFit, *, ax: Axes | None = None) -> Axes:
    """Draw the fitted length frequency, age stacked on age, under the observed one.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, fit_mixture, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> mixture(fit_mixture(season.tabulate(LengthClasses(5)))).get_ylabel()
    'Share of the catch (%)'
    """
    ax, tally = axes(ax), fit.tally
    stack_ages(ax, fit, 100 * fit.fitted_shares())
    ax.plot(tally.midpoints, 100 * tally.frequency, "o", color=INK, markersize=4, label="Observed")
    ax.set(ylabel="Share of the catch (%)", ylim=(0, None))
    side_legend(ax)
    return ax


@styled
def length_residuals(fit: MixtureFit, *, ax: Axes | None = None) -> Axes:
    """Draw each length class's residual, with dashed lines where one in twenty should lie beyond.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, fit_mixture, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> length_residuals(fit_mixture(season.tabulate(LengthClasses(5)))).get_ylabel()
    'Residual (standard deviations)'
    """
    ax, tally = axes(ax), fit.tally
    ax.bar(tally.midpoints, fit.length_residuals(), 0.8 * np.diff(tally.edges), color=BLUE)
    ax.axhline(0, color=INK, linewidth=0.8)
    for limit in (-2, 2):
        ax.axhline(limit, color=GREY, linewidth=0.8, linestyle="--")
    ax.set(xlabel=LENGTH, ylabel="Residual (standard deviations)")
    return ax


@styled
def age_residuals(fit: MixtureFit, *, ax: Axes | None = None) -> Axes:
    """Draw where there are more, and fewer, aged fish than the fit expects. Area shows the residual's size.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, fit_mixture, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> age_residuals(fit_mixture(season.tabulate(LengthClasses(5)))).get_xlabel()
    'Age (years)'
    """
    ax, residuals = axes(ax), fit.age_residuals()
    unit = 40 if len(fit.ages) <= _MOST_AGES_WITH_LARGE_MARKS else 10
    for sign, face, edge, label in ((1, BLUE, BLUE, "2 s.d. more"), (-1, "none", ORANGE, "2 s.d. fewer")):
        rows, columns = np.nonzero(sign * residuals > 0.05)
        places, area = (fit.ages[columns], fit.tally.midpoints[rows]), unit * np.abs(residuals[rows, columns])
        ax.scatter(*places, area, facecolors=face, edgecolors=edge)
        ax.scatter([], [], 2 * unit, facecolors=face, edgecolors=edge, label=label)
    age_axis(ax, fit)
    ax.set_ylabel(LENGTH)
    ax.legend(loc="lower right")
    return ax


@styled
def proportions(estimates: Mapping[str, AgeComposition], *, ax: Axes | None = None) -> Axes:
    """Draw named estimates of the proportions at age side by side, with their 95% intervals.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthAtAge, LengthClasses, estimate_by_key, simulate_season
    >>> season = simulate_season([0.4, 0.6], LengthAtAge([2, 3], [85, 98], sds=4), seed=1)
    >>> proportions({"Key": estimate_by_key(season.tabulate(LengthClasses(5)))}).get_ylabel()
    'Share of the catch (%)'
    """
    require(estimates, "Give at least one estimate to draw.")
    ax, first = axes(ax), next(iter(estimates.values()))
    offsets = np.linspace(-0.35, 0.35, len(estimates) + 2)[1:-1]
    size = 5 if len(first.ages) <= _MOST_AGES_WITH_LARGE_MARKS else 2.5
    looks = zip(offsets, cycle(COLOURS), cycle(MARKERS))
    for (name, estimate), (offset, colour, marker) in zip(estimates.items(), looks, strict=True):
        ages, (lower, upper) = estimate.ages + offset, estimate.interval()
        ax.vlines(ages, 100 * lower, 100 * upper, color=colour, linewidth=size / 4)
        shares, oldest = 100 * estimate.proportions, estimate.age_labels[-1]
        label = plain(name if oldest == first.age_labels[-1] else f"{name}, to age {oldest}")
        ax.plot(ages, shares, marker, color=colour, markersize=size, label=label, clip_on=False)
    age_axis(ax, first)
    ax.set(ylabel="Share of the catch (%)", ylim=(0, None))
    ax.legend()
    return ax
