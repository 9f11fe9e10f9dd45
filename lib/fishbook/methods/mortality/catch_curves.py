"""Mortality from counts at age, as if the fish were a simple random sample."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.mortality.mean_age import bias_corrected, usable_span
from fishbook.methods.mortality.sample import AgeSample, as_sample, span_of
from fishbook.resampling import cluster_interval
from fishbook.results import Estimate, Result, estimates_table

_FEWEST_AGES = 3


class ChapmanRobson(Result):
    """Chapman and Robson's estimates. Get them from :func:`chapman_robson`.

    Attributes
    ----------
    survival
        The share that survives a year.
    uncorrected
        Minus its logarithm, which is too high in small samples.
    bias_corrected
        That less Hoenig's correction, with a standard error for independent fish.
    mortality
        The same estimate, with its standard error scaled by the root of ``dispersion``.
    dispersion
        Chi-square over its degrees of freedom, for the counts about the fitted decline.

    Examples
    --------
    >>> chapman_robson([0, 0, 0, 1, 1, 2], 0).summary()["quantity"].tolist()
    ['mortality', 'bias_corrected', 'uncorrected', 'survival']
    """

    survival: Estimate
    uncorrected: Estimate
    bias_corrected: Estimate
    mortality: Estimate
    dispersion: float

    def summary(self) -> pd.DataFrame:
        """Return the three estimates of mortality, and survival."""
        names = ("mortality", "bias_corrected", "uncorrected", "survival")
        return estimates_table({name: getattr(self, name) for name in names})


class CatchCurve(Result):
    """A straight line through log counts at age. Get one from :func:`catch_curve`.

    Attributes
    ----------
    mortality
        Minus the slope, with a t interval.
    points
        Each ``age`` that has fish, with its ``count``, ``fitted`` count and ``weight`` in the regression.

    Examples
    --------
    >>> catch_curve([1, 1, 1, 1, 2, 2, 3], 1).points["fitted"].round(6).tolist()
    [4.0, 2.0, 1.0]
    """

    mortality: Estimate
    points: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the estimate."""
        return estimates_table({"mortality": self.mortality})


def chapman_robson(sample: AgeSample | pd.DataFrame | ArrayLike, full_recruitment_age: int) -> ChapmanRobson:
    """Estimate total mortality by Chapman and Robson's method, corrected for bias and overdispersion.

    Every fish counts alike, whatever its station. The dispersion has one degree of freedom fewer than there
    are ages from ``full_recruitment_age`` to the oldest fish. That matches ``chapmanRobson`` of the R package
    FSA 0.10.0 given those ages alone. Given ``ages2use``, FSA counts the unused ages as well. The limits are
    on the log scale, so they stay above 0. Taught, with its equations, in ``mortality-1997/checks``.

    Examples
    --------
    >>> counts = pd.DataFrame({"age": [2, 3, 4, 5, 6], "count": [80, 40, 20, 10, 5]})
    >>> round(chapman_robson(counts, 2).mortality.estimate, 3)
    0.777
    """
    sample = as_sample(sample)
    counts, span = _descending_limb(sample, full_recruitment_age), span_of(sample, full_recruitment_age)
    require(span.is_open, "Chapman and Robson's method needs every old fish: no plus group and no last age.")
    size, years = float(counts.sum()), float(span.terms(sample.ages)[0] @ counts_for_curves(sample))
    require(
        size >= 2 and years >= 1 and len(counts) >= 2,
        "Chapman and Robson's method needs two fully recruited fish, one of them a year or more past the "
        "full recruitment age. Give numbers of fish, or choose a younger age.",
    )
    survival = years / (size + years - 1)
    survival_se = np.sqrt(survival * (survival - (years - 1) / (size + years - 2)))
    corrected = bias_corrected(years / size, size)
    se = corrected * span.cv_of_one_fish(corrected) / size**0.5
    dispersion, doubts = _dispersion(counts, survival)
    return ChapmanRobson(
        survival=_with_interval(survival, survival_se, "logit"),
        uncorrected=_with_interval(-np.log(survival), survival_se / survival, "log"),
        bias_corrected=_with_interval(corrected, se, "log"),
        mortality=_with_interval(corrected, se * dispersion**0.5, "log"),
        dispersion=dispersion,
        warnings=(*_ignored_design(sample), *doubts),
    )


def catch_curve(
    sample: AgeSample | pd.DataFrame | ArrayLike, full_recruitment_age: int, *, weighted: bool = False
) -> CatchCurve:
    """Estimate total mortality by regressing log count on age. Ages with no fish are passed over.

    Every fish counts alike, whatever its station. ``weighted`` refits with the first fit's log counts as
    weights, negative ones set to 0, so that the sparse old ages flatten the line less. Both match
    ``catchCurve`` of the R package FSA 0.10.0. A plus group is left out. Taught in ``mortality-1997/checks``.

    Examples
    --------
    >>> counts = pd.DataFrame({"age": [2, 3, 4, 5, 6], "count": [80, 40, 20, 10, 5]})
    >>> round(catch_curve(counts, 2, weighted=True).mortality.estimate, 3)
    0.693
    """
    sample = as_sample(sample)
    limb = _descending_limb(sample, full_recruitment_age)
    ages, counts = full_recruitment_age + np.flatnonzero(limb), limb[limb > 0]
    weights: Floats = np.ones(len(ages))
    line, se = _regression(ages, np.log(counts), weights)
    if weighted:
        weights = line[0] * ages + line[1]
        weights[weights < 1e-9] = 0  # a fitted count of exactly 1 is no weight, whichever way it rounds
        line, se = _regression(ages, np.log(counts), weights)
    points = {"age": ages, "count": counts, "fitted": np.exp(np.polyval(line, ages)), "weight": weights}
    rising = ["The counts do not fall with age, so the slope is no mortality."] if line[0] > -1e-9 else []
    return CatchCurve(
        mortality=_with_interval(-line[0], se, "plain", int(np.count_nonzero(weights)) - 2),
        points=pd.DataFrame(points),
        warnings=(*_ignored_design(sample), *rising),
    )


def counts_for_curves(sample: AgeSample) -> Floats:
    """Return the fish that each row counts for, if stations are ignored but a key or raising is not."""
    counts = sample.fish["count"].to_numpy() / min(sample.one_fish, 1)
    if sample.key is not None:
        return np.asarray(sample.weights * sample.key.measured["count"].sum())
    factors = sample.fish["raising_factor"].to_numpy()
    return np.asarray(counts * factors / np.average(factors, weights=counts))


def _descending_limb(sample: AgeSample, full_recruitment_age: int) -> Floats:
    """Return the counts at every whole age from full recruitment to the oldest that stands alone."""
    span = usable_span(sample, full_recruitment_age)
    used = span.terms(sample.ages)[1] > 0
    years = (sample.ages[used] - span.first).astype(int)
    return np.bincount(years, counts_for_curves(sample)[used]).astype(float)


def _dispersion(counts: Floats, survival: float) -> tuple[float, list[str]]:
    """Measure scatter about a decline from the first count, as FSA does, or else from the fitted one."""
    expected = (counts[0] or counts.sum() * (1 - survival)) * survival ** np.arange(len(counts))
    dispersion = float(((counts - expected) ** 2 / np.maximum(expected, 1e-300)).sum() / (len(counts) - 1))
    doubts = []
    if not counts[0]:
        doubts.append(
            "No fish is of exactly the full recruitment age, so the Chapman-Robson dispersion is measured "
            "about the fitted counts and not about a decline from the first."
        )
    if dispersion < 1:
        doubts.append(
            f"The Chapman-Robson dispersion is {dispersion:.2f}. Being below 1, it makes that standard error "
            "smaller than it would be for independent fish."
        )
    return dispersion, doubts


def _regression(ages: ArrayLike, log_counts: Floats, weights: Floats) -> tuple[Floats, float]:
    """Return a line's slope and intercept, and the slope's standard error."""
    used = weights > 0
    require(
        used.sum() >= _FEWEST_AGES,
        f"A catch-curve regression needs {_FEWEST_AGES} fully recruited ages with fish, and with a fitted "
        f"count above 1 if it is weighted. There are {used.sum()}.",
    )
    line, covariance = np.polyfit(
        np.asarray(ages)[used], log_counts[used], 1, w=weights[used] ** 0.5, cov=True
    )
    return line, float(covariance[0, 0] ** 0.5)


def _with_interval(
    estimate: float, se: float, scale: Literal["plain", "log", "logit"], freedom: float = np.inf
) -> Estimate:
    lower, upper = cluster_interval(estimate, se, freedom, scale)
    return Estimate(float(estimate), float(se), float(lower), float(upper))


def _ignored_design(sample: AgeSample) -> tuple[str, ...]:
    if sample.key is not None:
        return (
            "This method takes the numbers that the key gives for aged fish: it ignores the key's error.",
        )
    if sample.has_stations:
        return (
            "This method counts every fish alike: it ignores the stations, their catches and the strata.",
        )
    return sample.warnings
