"""Figures of growth, weight and maturity."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishbook.errors import require
from fishbook.methods.growth import Curve, GrowthEstimate
from fishbook.plots.style import BLUE, GREY, INK, RED, axes, styled, whole_axis

__all__ = ["fitted_curves", "residuals"]

_AGE, _LENGTH = "Age (years)", "Length (cm)"
_AXES = {
    "length_at_age": (_AGE, _LENGTH),
    "weight_at_length": (_LENGTH, "Weight (kg)"),
    "maturity_at_age": (_AGE, "Share mature"),
    "maturity_at_length": (_LENGTH, "Share mature"),
}
_LOOKS = {"female": ("Females", RED, "o", "-"), "male": ("Males", BLUE, "^", "--")}
_MOST_POINTS = 3000
_MATURITY_GROUPS = 30


@styled
def fitted_curves(growth: GrowthEstimate, curve: str = "length_at_age", *, ax: Axes | None = None) -> Axes:
    """Draw the fish and one of ``growth.curves``, by sex if both were fitted. Maturity is drawn as shares.

    Examples
    --------
    >>> from fishbook.methods.growth import estimate_growth, simulate_fish
    >>> fitted_curves(estimate_growth(simulate_fish(seed=1)), "maturity_at_age").get_ylabel()
    'Share mature'
    """
    ax = _labelled(growth, curve, ax)
    for fit, nudge, (label, colour, marker, line) in _shown(growth.curves[curve], curve):
        if curve.startswith("maturity"):
            step = max(1, np.ceil(np.ptp(fit.x) / _MATURITY_GROUPS))
            groups = pd.DataFrame({"x": fit.x, "y": fit.y}).groupby(fit.x // step)
            area = 10 + 70 * groups.size() / groups.size().max()
            ax.scatter(
                groups["x"].mean(), groups["y"].mean(), area, colour, marker=marker, alpha=0.5, linewidths=0
            )
        else:
            _scatter(ax, fit.x + nudge, fit.y, colour, marker)
        along = np.linspace(fit.x.min(), fit.x.max(), 200)
        ax.plot(along, fit.at(along), line, color=INK if colour == GREY else colour, label=label)
    ax.set_ylim(-0.04 if curve.startswith("maturity") else 0, None)
    ax.legend(loc="upper left" if curve == "weight_at_length" else "lower right")
    return ax


@styled
def residuals(growth: GrowthEstimate, curve: str = "length_at_age", *, ax: Axes | None = None) -> Axes:
    """Draw how far each fish lies from its curve of length, in cm, or of weight, in percent.

    Examples
    --------
    >>> from fishbook.methods.growth import estimate_growth, simulate_fish
    >>> residuals(estimate_growth(simulate_fish(seed=1))).get_ylabel()
    'Length less the curve (cm)'
    """
    require(not curve.startswith("maturity"), "Residuals are drawn for length and weight, not for maturity.")
    ax, is_length = _labelled(growth, curve, ax), curve == "length_at_age"
    for fit, nudge, (_, colour, marker, _) in _shown(growth.curves[curve], curve):
        gaps = fit.y - fit.at(fit.x) if is_length else 100 * (fit.y / fit.at(fit.x) - 1)
        _scatter(ax, fit.x + nudge, gaps, colour, marker)
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set_ylabel("Length less the curve (cm)" if is_length else "Weight above the curve (%)")
    return ax


def _labelled(growth: GrowthEstimate, curve: str, ax: Axes | None) -> Axes:
    require(curve in growth.curves, f"There is no curve {curve}. There are {', '.join(growth.curves)}.")
    ax = axes(ax)
    whole_axis(ax, _AXES[curve][0])
    ax.set_ylabel(_AXES[curve][1])
    return ax


def _shown(fits: Mapping[str, Curve], curve: str) -> Iterator[tuple[Curve, float, tuple[str, str, str, str]]]:
    """Yield each fit to draw, with a nudge that parts the sexes at a whole age, and its look."""
    if "all" in fits and not fits.keys() >= _LOOKS.keys():
        yield fits["all"], 0, ("All fish", GREY, "o", "-")
        return
    for (sex, look), nudge in zip(_LOOKS.items(), (-0.12, 0.12), strict=True):
        if sex in fits:
            yield fits[sex], nudge * curve.endswith("age"), look


def _scatter(ax: Axes, x: np.ndarray, y: np.ndarray, colour: str, marker: str) -> None:
    points = np.unique([x, y], axis=1)  # fish of one age and length would only hide each other
    alpha = 0.4 if points.shape[1] < _MOST_POINTS else 0.1
    ax.scatter(points[0], points[1], 10, colour, marker=marker, alpha=alpha, linewidths=0)
