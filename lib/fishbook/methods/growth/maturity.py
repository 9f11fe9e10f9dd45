"""The share of fish that are mature at each age or length: a logistic regression."""

import numpy as np
from scipy.special import expit, log_expit

from fishbook.arrays import Floats
from fishbook.biology import logistic_ogive
from fishbook.formatting import number
from fishbook.methods.growth.curve import Curve, NoCurveError, bounded
from fishbook.methods.growth.design import Design
from fishbook.resampling import cluster_interval

_NAMES = {"age": ("maturity_age", "maturity_width"), "length": ("maturity_length", "maturity_length_width")}
_FEWEST_OF_EACH = 2
_LOG_ODDS_AT_95 = np.log(19)
_MOST_STEPS = 200


def fit_maturity(x: Floats, mature: Floats, design: Design, by: str) -> Curve:
    """Fit an ogive to ``x``, which ``by`` says is age or length. A fish with a NaN is passed over."""
    used = np.isfinite(x) & np.isfinite(mature)
    x, mature, weights = x[used], mature[used], design.raising[used]
    adults, young = x[mature == 1], x[mature == 0]
    if min(len(adults), len(young)) < _FEWEST_OF_EACH:
        raise NoCurveError(
            f"it needs both kinds of fish, and has {len(adults)} mature and {len(young)} immature"
        )
    if np.average(adults, weights=weights[mature == 1]) <= np.average(young, weights=weights[mature == 0]):
        raise NoCurveError(f"maturity does not rise with {by}. Check which code stands for mature")
    is_separated = young.max() <= adults.min()
    terms = np.column_stack([np.ones(len(x)), (x - x.mean()) / x.std()])
    line = _logistic_line(terms, mature, weights / weights.mean(), penalised=is_separated)
    midpoint, width = x.mean() - x.std() * line[0] / line[1], x.std() * _LOG_ODDS_AT_95 / line[1]
    if midpoint <= 0 or width <= 0:
        raise NoCurveError(f"most fish are mature at every {by}. Sample younger fish")

    log_odds = terms @ line
    sd = np.sqrt(expit(log_odds) * expit(-log_odds)).clip(min=1e-12)
    slopes = -sd[:, None] * np.column_stack([np.full(len(x), _LOG_ODDS_AT_95), log_odds]) / width
    found = design.errors(used, slopes, (mature - expit(log_odds)) / sd)
    se = np.sqrt(np.diag(found.unit_covariance if design.is_simple else found.covariance))
    freedom = np.full(2, np.inf) if design.is_simple else found.degrees_of_freedom
    limits = np.array(
        [cluster_interval(midpoint, se[0], freedom[0]), cluster_interval(width, se[1], freedom[1], "log")]
    )
    warnings = []
    if is_separated:
        se, limits = se * np.nan, limits * np.nan
        warnings.append(
            f"no fish is mature below {by} {number(adults.min())} and none immature above "
            f"{number(young.max())}, so a knife edge would fit too. The curve is a penalised fit (Firth's), "
            "and the data cannot support an interval"
        )
    is_bounded = bool(x.min() - width <= midpoint <= x.max())
    if not x.min() <= midpoint <= x.max():
        warnings.append(
            f"the {by} at 50% maturity, {number(midpoint)}, lies outside the {by}s that were seen"
        )
    return Curve(
        estimates={
            name: bounded(value, se[i], *limits[i])
            for i, (name, value) in enumerate(zip(_NAMES[by], (midpoint, width), strict=True))
        },
        x=x,
        y=mature,
        residual_sd=np.nan,
        is_bounded=is_bounded,
        warnings=tuple(warnings),
        _function=logistic_ogive,
        _used=used,
        _deviance=-2 * _log_likelihood(log_odds, mature, weights),
        _errors=found,
    )


def _log_likelihood(log_odds: Floats, mature: Floats, weights: Floats) -> float:
    return float(weights @ log_expit(np.where(mature == 1, log_odds, -log_odds)))


def _logistic_line(terms: Floats, mature: Floats, weights: Floats, *, penalised: bool) -> Floats:
    """Climb the likelihood by Newton's method. Jeffreys' prior as a penalty keeps a knife edge finite."""

    def information(line: Floats) -> tuple[Floats, Floats]:
        variances = weights * expit(terms @ line) * expit(-terms @ line)
        return variances, (terms.T * variances) @ terms

    def height(line: Floats) -> float:
        penalty = np.linalg.slogdet(information(line)[1])[1] / 2 if penalised else 0
        return float(_log_likelihood(terms @ line, mature, weights) + penalty)

    line = np.zeros(2)
    for _ in range(_MOST_STEPS):
        shares, (variances, matrix) = expit(terms @ line), information(line)
        inverse = np.linalg.pinv(matrix)
        leverage = variances * ((terms @ inverse) * terms).sum(axis=1) if penalised else 0
        step = inverse @ (terms.T @ (weights * (mature - shares) + leverage * (0.5 - shares)))
        floor = height(line) - 1e-9
        while height(line + step) < floor:
            step /= 2
        line += step
        if np.abs(step).max() < 1e-8:
            break
    return line
