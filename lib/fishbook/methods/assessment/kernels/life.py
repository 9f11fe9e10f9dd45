"""From the sampler's unbounded numbers to the parameters, their priors, and the stock before fishing.

A point lists the free parameters and then the recruitment deviates, oldest year class first. A parameter's
logarithm runs between its limits as the logistic function of its number.
"""

import math

from fishbook.arrays import Floats
from fishbook.compiled import inner_kernel
from fishbook.methods.assessment.kernels.equilibrium import per_recruit, per_recruit_back, settle, settle_back
from fishbook.methods.assessment.kernels.layout import (
    B0,
    DOME,
    FIXED,
    INITIAL_DEPLETION,
    MORTALITY,
    MORTALITY_SHARE,
    RECRUITS,
    SHAPE,
    START,
    STEEPNESS,
    UNFISHED_MATURE,
    UNFISHED_SPAWNERS,
    Dynamics,
    Life,
    Slopes,
)

_LOG_19, _LOG_2 = math.log(19), math.log(2)


@inner_kernel
def bounded(priors: Floats, parameter: int, number: float) -> tuple[float, float, float, float]:
    """Return a parameter, the slope of its logarithm, and the log prior of ``number`` with its slope."""
    mean, sd = priors[parameter, 0], priors[parameter, 1]
    lower, width = priors[parameter, 2], priors[parameter, 3] - priors[parameter, 2]
    share = 1 / (1 + math.exp(-number))
    log_value, slope = lower + width * share, width * share * (1 - share)
    residual = (log_value - mean) / sd
    log_prior = -0.5 * residual * residual - abs(number) - 2 * math.log1p(math.exp(-abs(number)))
    return math.exp(log_value), slope, log_prior, 1 - 2 * share - slope * residual / sd


@inner_kernel
def _curve(kind: int, values: Floats, first: int, age: int) -> tuple[float, int, float, float]:
    """Return a selectivity, which width applies, and its slopes in the log middle and that log width."""
    gap = age - values[first]
    if kind == DOME:
        side = first + 1 if gap < 0 else first + 2
        scaled = gap / values[side]
        share = math.exp(-_LOG_2 * scaled * scaled)
        slope = 2 * _LOG_2 * scaled * share
    else:
        side = first + 1
        scaled = gap / values[side]
        share = 1 / (1 + math.exp(-_LOG_19 * scaled))
        slope = -_LOG_19 * share * (1 - share)
    return share, side, slope * values[first] / values[side], slope * scaled


@inner_kernel
def make_life(dynamics: Dynamics, point: Floats, life: Life, spare: Floats) -> None:
    """Fill in all that does not depend on the catches, but for the number of recruits."""
    priors, free, ages, size = dynamics.priors, dynamics.free, dynamics.ages, dynamics.cells.shape[1]
    values, strengths, half, selectivity = life.values, life.strengths, life.half, life.selectivity
    for parameter in range(len(priors)):
        values[parameter] = math.exp(priors[parameter, 0])
    for position in range(len(free)):
        values[free[position]] = bounded(priors, free[position], point[position])[0]
    for cohort in range(len(strengths)):
        strengths[cohort] = math.exp(dynamics.sigma_r * (point[len(free) + cohort] - 0.5 * dynamics.sigma_r))

    for first in range(0, size, ages):
        survival = math.exp(-0.5 * values[MORTALITY] * dynamics.cells[MORTALITY_SHARE, first])
        for cell in range(first, first + ages):
            half[cell] = survival
    for curve in range(len(selectivity)):
        kind = dynamics.curves[curve, 0]
        for cell in range(size):
            if kind == FIXED:
                selectivity[curve, cell] = dynamics.fixed_curves[curve, cell]
            elif cell < ages:
                selectivity[curve, cell] = _curve(kind, values, dynamics.curves[curve, 1], cell + 1)[0]
            else:
                selectivity[curve, cell] = selectivity[curve, cell - ages]

    for cell in range(size):
        life.settled_rates[cell] = 0.0
    mature, spawners = per_recruit(dynamics.cells, ages, half, life.settled_rates, life.unfished)
    life.scalars[UNFISHED_MATURE], life.scalars[UNFISHED_SPAWNERS] = mature, spawners
    life.scalars[SHAPE] = (values[STEEPNESS] - 0.2) / (0.8 * values[STEEPNESS])
    for cell in range(size):
        life.settled[cell] = life.unfished[cell]
    if values[INITIAL_DEPLETION] < 1:
        settle(dynamics, life, values[INITIAL_DEPLETION], spare)


@inner_kernel
def make_life_back(dynamics: Dynamics, point: Floats, life: Life, slopes: Slopes, gradient: Floats) -> None:
    """Fill in the gradient at ``point`` that ``slopes`` add up to, without the priors."""
    values, free, ages, size = life.values, dynamics.free, dynamics.ages, len(life.half)
    if values[INITIAL_DEPLETION] < 1:
        settle_back(dynamics, life, slopes)
    no_rates, d_logs = slopes.spare[0], slopes.spare[1]
    for position in range(len(no_rates)):
        no_rates[position] = d_logs[position] = 0.0
    d_mature = (slopes.scalars[UNFISHED_MATURE] - slopes.scalars[RECRUITS]) / life.scalars[UNFISHED_MATURE]
    d_spawners = slopes.scalars[UNFISHED_SPAWNERS] / life.scalars[UNFISHED_SPAWNERS]
    per_recruit_back(
        dynamics.cells,
        ages,
        life.half,
        no_rates,
        life.unfished,
        slopes.settled,
        d_mature,
        d_spawners,
        slopes.log_half,
        slopes.spare[2],
    )

    d_logs[B0] = slopes.scalars[RECRUITS]
    d_logs[STEEPNESS] = slopes.scalars[SHAPE] * 0.25 / values[STEEPNESS]
    d_logs[INITIAL_DEPLETION] = slopes.scalars[START]
    for cell in range(size):
        d_logs[MORTALITY] -= (
            0.5 * values[MORTALITY] * dynamics.cells[MORTALITY_SHARE, cell] * slopes.log_half[cell]
        )
    for curve in range(len(dynamics.curves)):
        kind, first = dynamics.curves[curve, 0], dynamics.curves[curve, 1]
        for age in range(0 if kind == FIXED else ages):
            _, side, by_middle, by_width = _curve(kind, values, first, age + 1)
            for cell in range(age, size, ages):
                d_logs[first] += slopes.selectivity[curve, cell] * by_middle
                d_logs[side] += slopes.selectivity[curve, cell] * by_width

    for position in range(len(free)):
        gradient[position] = (
            d_logs[free[position]] * bounded(dynamics.priors, free[position], point[position])[1]
        )
    for cohort in range(len(life.strengths)):
        gradient[len(free) + cohort] = dynamics.sigma_r * slopes.log_strengths[cohort]


@inner_kernel
def add_priors(dynamics: Dynamics, point: Floats, gradient: Floats) -> float:
    """Return the log prior density of ``point``, and add its slopes to ``gradient``."""
    total = 0.0
    for position in range(len(point)):
        log_prior, slope = -0.5 * point[position] * point[position], -point[position]
        if position < len(dynamics.free):
            _, _, log_prior, slope = bounded(dynamics.priors, dynamics.free[position], point[position])
        total += log_prior
        gradient[position] += slope
    return total
