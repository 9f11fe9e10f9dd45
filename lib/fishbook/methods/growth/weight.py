"""Weight at length: a straight line between their logarithms."""

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.growth.curve import Curve, NoCurveError, bounded
from fishbook.methods.growth.design import Design
from fishbook.resampling import cluster_interval

GRAMS_IN_A_KG = 1000

_FEWEST_FISH, _FEWEST_LENGTHS = 5, 3
_POSSIBLE_POWERS = (1, 5)
_USUAL_POWERS = (2.3, 3.8)


def fit_length_weight(length: Floats, weight: Floats, design: Design) -> Curve:
    """Fit grams = a cm^b to weights in kg. A fish whose ``weight`` is NaN is passed over."""
    used = np.isfinite(weight)
    length, weight = length[used], weight[used]
    if len(length) < _FEWEST_FISH or len(np.unique(length)) < _FEWEST_LENGTHS:
        raise NoCurveError(f"it needs {_FEWEST_FISH} weighed fish of {_FEWEST_LENGTHS} different lengths")
    slopes, log_grams = (
        np.column_stack([np.ones(len(length)), np.log(length)]),
        np.log(weight * GRAMS_IN_A_KG),
    )
    line = np.linalg.lstsq(slopes, log_grams)[0]
    a, b = np.exp(line[0]), line[1]
    if not _POSSIBLE_POWERS[0] <= b <= _POSSIBLE_POWERS[1]:
        raise NoCurveError(f"weight goes with length to the power {b:.2f}, where a fish's is near 3")
    residuals = log_grams - slopes @ line
    found, variance = design.errors(used, slopes, residuals), residuals @ residuals / (len(length) - 2)
    robust = np.sqrt(np.diag(found.covariance))
    se = np.sqrt(variance * np.diag(found.unit_covariance)) if design.is_simple else robust
    lower, upper = cluster_interval(line, robust, found.degrees_of_freedom)
    is_odd = upper[1] < _USUAL_POWERS[0] or lower[1] > _USUAL_POWERS[1]
    return Curve(
        estimates={
            "a": bounded(a, a * se[0], np.exp(lower[0]), np.exp(upper[0])),
            "b": bounded(b, se[1], lower[1], upper[1]),
        },
        x=length,
        y=weight,
        residual_sd=float(np.sqrt(variance)),
        warnings=(f"b is {b:.2f}, where most fish are near 3. Look for mixed units or species",)
        * bool(is_odd),
        _function=_kilograms,
        _used=used,
        _deviance=float(residuals @ residuals),
        _errors=found,
    )


def _kilograms(length: Floats, a: float, b: float) -> Floats:
    return np.asarray(a * length**b / GRAMS_IN_A_KG)
