"""The mean and spread of a measurement at each age (section 3.2)."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtri, ndtri
from statsmodels.nonparametric.smoothers_lowess import lowess

from fishbook.arguments import Setting, checked
from fishbook.arrays import Bools, Floats, Ints
from fishbook.errors import require
from fishbook.methods.indicators.spline import fit_spline
from fishbook.results import Result

Spread = Literal["constant", "proportional"]
Procedure = Literal["corrected", "report"]

FEWEST_FISH = 20
"""With fewer, a 5% trim removes no fish and the curve follows single ones."""
FEWEST_AGES = 3
_MOST_LOCAL_FITS = 400
_SPANS = (2 / 3, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1)
_HARMLESS_MISS = 0.15  # of the s.d. among fish of one age


class AgeCurve(Result):
    """The mean and standard deviation of a measurement at each age.

    Attributes
    ----------
    ages
        Rising, in years.
    mean
        The mean at each.
    sd
        The standard deviation among fish of one age: one for all, or one each.

    Examples
    --------
    >>> length = AgeCurve(ages=[1, 3], mean=[20, 30], sd=2)
    >>> length.at([2, 9])
    (array([25., 30.]), array([2., 2.]))
    """

    ages: Floats
    mean: Floats
    sd: Floats

    def __post_init__(self) -> None:
        ages, mean, sd = (np.array(given, dtype=float, ndmin=1) for given in (self.ages, self.mean, self.sd))
        require(
            ages.ndim == 1 and ages.size and mean.shape == ages.shape and sd.shape in {(1,), ages.shape},
            "A curve needs one mean for each age, and one s.d. for all or for each.",
        )
        require(np.isfinite([*ages, *mean, *sd]).all(), "A curve's ages, means and s.d.s must be numbers.")
        require((np.diff(ages) > 0).all(), "A curve's ages must rise, with none repeated.")
        require((sd >= 0).all(), "A standard deviation cannot be negative.")
        vars(self).update(ages=ages, mean=mean, sd=np.broadcast_to(sd, ages.shape))

    def at(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """Return the mean and s.d. at ``ages``: straight between the curve's ages, level beyond its ends."""
        wanted = np.asarray(ages, dtype=float)
        return np.interp(wanted, self.ages, self.mean), np.interp(wanted, self.ages, self.sd)

    def summary(self) -> pd.DataFrame:
        """Return the curve at up to eight of its ages."""
        shown = np.unique(np.linspace(0, len(self.ages) - 1, 8).round().astype(int))
        return pd.DataFrame({"age": self.ages[shown], "mean": self.mean[shown], "sd": self.sd[shown]})


class FittedCurve(AgeCurve):
    """An :class:`AgeCurve` with the fish behind it, youngest first. Get one from :func:`fit_curve`.

    Attributes
    ----------
    fish_age, values
        Each fish's age and measurement.
    residuals
        Its distance from the curve, divided by its age if the spread is proportional.
    kept
        Whether its residual survived the trimming.
    spread, span, trim
        As given to :func:`fit_curve`, or chosen by it.
    tow
        A number for each fish's tow, or None if the fish are independent.

    Examples
    --------
    >>> ages = np.arange(40)
    >>> int(fit_curve(ages, ages + np.sin(ages)).kept.sum())
    38
    """

    fish_age: Floats
    values: Floats
    residuals: Floats
    kept: Bools
    spread: Spread
    span: float
    trim: float
    tow: Ints | None = None

    def resampled(self, rng: np.random.Generator) -> "FittedCurve":
        """Fit the curve again to fish drawn with replacement from its own."""
        drawn = rng.integers(len(self.values), size=len(self.values))
        return _fit(self.fish_age[drawn], self.values[drawn], self.spread, self.span, self.trim)


@checked
def fit_curve(
    age: ArrayLike,
    values: ArrayLike,
    *,
    spread: Spread = "constant",
    span: Annotated[
        float | None,
        Setting(
            "The share of the fish behind each local line. By default 2/3, or less if need be.", ge=0.1, le=1
        ),
    ] = None,
    trim: Annotated[
        float, Setting("The share of residuals left out of the variance; write 5% as 0.05.", ge=0, lt=0.5)
    ] = 0.05,
    tow: ArrayLike | None = None,
    procedure: Procedure = "report",
) -> FittedCurve:
    """Smooth a measurement against age with lowess, and take its spread from the trimmed residuals.

    The means are those of R's ``lowess(age, values, f = span, iter = 3, delta = 0)``. It follows section 3.2
    of Francis & Smith (1995). Taught in ``indicators-1995/method``.

    Parameters
    ----------
    age, values
        One of each for every fish.
    spread
        Whether the s.d. is ``"constant"`` or ``"proportional"`` to age. Ages below 1 are scaled as 1.
    span
        The share of the fish that each local line is fitted to.
    trim
        The share of the residuals, those largest in size, to leave out of the variance. Trimming 5% of
        normal residuals makes the s.d. 13% too small.
    tow
        A label for the tow, trip or other cluster that each fish came in. It is kept for the intervals.
    procedure
        ``"report"`` is the published recipe. ``"corrected"`` scales the s.d. up to undo the trimming and,
        unless ``span`` is given, narrows that until the curve follows the fish.

    Examples
    --------
    >>> age = np.repeat([2, 3, 4, 5, 6], 10)
    >>> curve = fit_curve(age, 10 * age + np.tile([-1, 1], 25))
    >>> curve.mean.round(1), curve.sd[0].round(1)
    (array([20., 30., 40., 50., 60.]), np.float64(1.0))
    """
    ages, measured = np.asarray(age, dtype=float), np.asarray(values, dtype=float)
    require(ages.ndim == 1 and ages.shape == measured.shape, "Give one age and one value for each fish.")
    require(
        np.isfinite([ages, measured]).all(),
        "An age or a value is missing or infinite. Leave those fish out first.",
    )
    require((ages >= 0).all() and (measured >= 0).all(), "An age or a measurement cannot be negative.")
    distinct = len(np.unique(ages))
    require(
        len(ages) >= FEWEST_FISH and distinct >= FEWEST_AGES,
        f"There are too few fish to smooth: {len(ages)} fish of {distinct} different ages, where at least "
        f"{FEWEST_FISH} fish of {FEWEST_AGES} ages are needed.",
    )
    require(spread in {"constant", "proportional"}, f"spread is constant or proportional, not {spread!r}.")
    require(procedure in {"corrected", "report"}, f"procedure is corrected or report, not {procedure!r}.")
    order = np.lexsort((measured, ages))  # as _fit orders them
    ages, measured, tows = ages[order], measured[order], None
    if tow is not None:
        require(np.shape(tow) == ages.shape and not pd.isna(np.asarray(tow)).any(), "Give each fish's tow.")
        tows = np.unique(np.asarray(tow).astype(str), return_inverse=True)[1][order]

    spans = [span or _SPANS[0]]
    if span is None and procedure == "corrected":
        commonest = np.unique(ages, return_counts=True)[1].max()
        spans += [
            narrower for narrower in _SPANS[1:] if narrower * len(ages) >= max(commonest + 1, FEWEST_FISH)
        ]
    curve = _following(ages, measured, spread, spans, trim)
    return replace(
        curve, tow=tows, sd=curve.sd / (_left_by_trimming(curve) if procedure == "corrected" else 1)
    )


def spread_scale(age: ArrayLike, spread: Spread) -> Floats:
    """Return what the s.d. at each age is in proportion to."""
    return np.maximum(age, 1.0) if spread == "proportional" else np.ones(np.shape(age))


def _left_by_trimming(curve: FittedCurve) -> float:
    """Return the s.d. of the normal residuals that are kept, as a share of the s.d. of all."""
    if (kept := curve.kept.mean()) == 1:
        return 1.0
    edge = ndtri(0.5 + kept / 2)
    return float(np.sqrt(1 - edge * np.sqrt(2 / np.pi) * np.exp(-0.5 * edge**2) / kept))


def _following(age: Floats, values: Floats, spread: Spread, spans: list[float], trim: float) -> FittedCurve:
    """Return the curve of the first span that follows the fish, or else the closest with a warning."""
    scale = spread_scale(age, spread)
    spline = fit_spline(age, values, scale)
    supple, sd = spline.fitted()
    chance = chdtri(len(spline.knots), 0.001) / len(age)
    allowed, misses = max(chance, _HARMLESS_MISS**2) * sd**2 + (1e-6 * values.max()) ** 2, {}
    for span in spans:
        curve = _fit(age, values, spread, span, trim)
        misses[curve] = np.mean(np.square((curve.at(age)[0] - supple) / scale))
        if misses[curve] <= allowed:
            return curve
    curve = min(misses, key=misses.__getitem__)
    if misses[curve] <= 4 * allowed:
        return curve
    smoothed = curve.at(age)[0]
    worst = np.abs((smoothed - supple) / scale).argmax()
    warning = (
        f"With a span of {curve.span:.2g} the curve does not follow the fish: at age {age[worst]:g} it gives "
        f"{smoothed[worst]:.3g}, where they have about {supple[worst]:.3g}."
        + (" Use a smaller span." if len(spans) == 1 else "")
    )
    return replace(curve, warnings=(*curve.warnings, warning))


def _fit(age: Floats, values: Floats, spread: Spread, span: float, trim: float) -> FittedCurve:
    order = np.lexsort((values, age))  # so that the order of the rows cannot break a tie
    age, values = age[order], values[order]
    ages, first, counts = np.unique(age, return_index=True, return_counts=True)

    # Where one age fills the whole window, statsmodels returns a single fish's value as the mean.
    crowded = counts.max() + 1 > span * len(age)
    used_span = min(1, (counts.max() + 1.5) / len(age)) if crowded else span
    fitted = _smooth(age, values, used_span, len(ages))
    warning = (
        f"{counts.max() / len(age):.0%} of the fish are aged {ages[counts.argmax()]:g}, so the smoother's "
        f"span was widened from {span:.2f} to {used_span:.2f}."
    )

    scale = spread_scale(age, spread)
    residuals = (values - fitted) / scale
    kept = np.ones(len(age), dtype=bool)
    kept[np.argsort(-np.abs(residuals), kind="stable")[: int(trim * len(age) + 1e-9)]] = False
    return FittedCurve(
        ages=ages,
        mean=fitted[first],
        sd=residuals[kept].std(ddof=1) * scale[first],
        fish_age=age,
        values=values,
        residuals=residuals,
        kept=kept,
        spread=spread,
        span=span,
        trim=trim,
        warnings=(warning,) if crowded else (),
    )


def _smooth(age: Floats, values: Floats, span: float, distinct_ages: int) -> Floats:
    if distinct_ages == 1:  # only a resample can be so poor
        return np.full_like(values, values.mean())
    # A local line at every one of many fractional ages would take time in the square of their number.
    gap = np.ptp(age) / _MOST_LOCAL_FITS if distinct_ages > _MOST_LOCAL_FITS else 0.0
    return np.asarray(lowess(values, age, frac=span, it=3, delta=gap, is_sorted=True, return_sorted=False))
