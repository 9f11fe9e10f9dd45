"""Figures of reader agreement."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishbook.methods.ageing import ErrorCurve, ReaderAgreement
from fishbook.plots.style import BLUE, COLOURS, GREY, INK, MARKERS, axes, plain, styled, whole_axis

__all__ = ["age_bias", "length_at_read_age", "reading_error"]


@styled
def age_bias(agreement: ReaderAgreement, *, ax: Axes | None = None) -> Axes:
    """Draw the second reading less the first against the first, with the mean and 95% interval at each age.

    Examples
    --------
    >>> from fishbook.methods.ageing import reader_agreement
    >>> age_bias(reader_agreement([3, 3, 3, 5], [3, 4, 5, 5])).get_xlabel()
    'First reading (years)'
    """
    ax = axes(ax)
    pairs, table = agreement.pairs, agreement.age_bias.dropna()
    ax.axhline(0, color=INK, linewidth=0.8)
    area = 8 * np.sqrt(pairs["otoliths"] / max(1, pairs["otoliths"].max() / 200))
    gap = pairs["second"] - pairs["first"]
    ax.scatter(pairs["first"], gap, s=area, color=GREY, alpha=0.5, linewidths=0, label="Otoliths")
    if len(table):
        mean, reach = table["mean"] - table["age"], table["upper"] - table["mean"]
        label = "Mean and 95% interval, from three otoliths up"
        ax.errorbar(table["age"], mean, reach, fmt="o", markersize=3, linewidth=1, color=BLUE, label=label)
    limit = 1.15 * max(1, gap.abs().max())  # an interval from three otoliths would dwarf the rest
    ax.set_ylim(-limit, limit)
    ax.set_ylabel("Second reading less first (years)")
    whole_axis(ax, "First reading (years)")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return ax


@styled
def reading_error(curve: ErrorCurve, *, ax: Axes | None = None) -> Axes:
    """Draw the standard deviation of the readings at each age, as observed and as fitted.

    Examples
    --------
    >>> from fishbook.methods.ageing import estimate_ageing_error, simulate_readings
    >>> reading_error(estimate_ageing_error(simulate_readings(seed=1)).error_curve).get_xlabel()
    'Age (years)'
    """
    ax, seen, ages = axes(ax), curve.observed, np.linspace(1, curve.oldest, 200)
    area = 8 + 90 * seen["otoliths"] / seen["otoliths"].max()
    ax.scatter(seen["age"], seen["sd"], area, GREY, alpha=0.6, linewidths=0, label="Observed")
    ax.plot(ages, curve.as_read(ages), color=BLUE, label="Fitted")
    if curve.is_rounded:
        ax.plot(ages, curve.at(ages), "--", color=INK, linewidth=1, label="Before rounding to whole years")
    ax.set_ylabel("S.d. of one reading (years)")
    whole_axis(ax, "Age (years)")
    ax.legend(loc="upper left")
    return ax


@styled
def length_at_read_age(readings: pd.DataFrame, length: pd.Series, *, ax: Axes | None = None) -> Axes:
    """Draw the mean ``length`` of the fish that each column of ``readings`` puts at each age.

    Examples
    --------
    >>> readings = pd.DataFrame({"Ana": [2, 3, 4], "Ben": [2, 4, 5]})
    >>> len(length_at_read_age(readings, pd.Series([20, 26, 30])).lines)
    2
    """
    ax = axes(ax)
    for order, (name, ages) in enumerate(readings.items()):
        colour, marker = (
            COLOURS[order % len(COLOURS)],
            MARKERS[(order + order // len(COLOURS)) % len(MARKERS)],
        )
        ax.plot(length.groupby(ages).mean().dropna(), color=colour, marker=marker, lw=1, label=plain(name))
    ax.set_ylabel("Mean length (cm)")
    whole_axis(ax, "Age as read (years)")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + readings.shape[1] // 14)
    return ax
