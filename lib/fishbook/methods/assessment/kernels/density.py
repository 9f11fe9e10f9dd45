"""The log posterior density, in the model's coordinates and in the sampler's.

In a depleted stock B0 and the deviates lie along a thin, curved ridge: a little less of either, and the
stock crashes. To straighten it, the sampler's first number is not B0's own number z but the *anchored* one,
z plus a weighted sum of log depletions, and z is solved for. Where the cap on exploitation props the stock
up, weighted log shrinkages keep the sum falling. An anchor has those two weights for each year that it spans.
With no years, the two numbers are the same.
"""

import math

from fishbook.arrays import Floats
from fishbook.compiled import inner_kernel, linked_kernel
from fishbook.methods.assessment.kernels.layout import (
    B0,
    RECRUITS,
    SHRINKAGE_SD,
    UNFISHED_MATURE,
    Dynamics,
    Life,
    Observations,
    Room,
    Run,
    Slopes,
    Solver,
)
from fishbook.methods.assessment.kernels.life import add_priors, bounded, make_life, make_life_back
from fishbook.methods.assessment.kernels.likelihood import log_likelihood
from fishbook.methods.assessment.kernels.years import advance, advance_back

NUDGE = 1e-7
"""The anchor is measured this far below z. The Jacobian is exact, and its slope is a difference over this."""

_TOLERANCE = 1e-8
_MOST_STEPS = 100


@inner_kernel
def _is_finite(value: float) -> bool:
    """``math.isfinite`` compiles to a subtraction, which the freedom to reorder sums would cancel."""
    return abs(value) < math.inf


@inner_kernel
def _seed(slopes: Slopes, anchor: Floats, weight: float) -> None:
    """Start a reverse pass from ``weight`` times the anchor's sum."""
    for table in (slopes.numbers, slopes.rates, slopes.selectivity):
        for row in range(table.shape[0]):
            for cell in range(table.shape[1]):
                table[row, cell] = 0.0
    by_year = slopes.log_mature, slopes.log_shrinkage
    for values in (*by_year, slopes.log_half, slopes.settled, slopes.log_strengths, slopes.scalars):
        for position in range(len(values)):
            values[position] = 0.0
    for year in range(len(anchor)):
        slopes.log_mature[year], slopes.log_shrinkage[year] = (
            weight * anchor[year, 0],
            weight * anchor[year, 1],
        )
        slopes.scalars[UNFISHED_MATURE] -= weight * anchor[year, 0]


@inner_kernel
def _set_size(priors: Floats, life: Life, z: float) -> None:
    life.values[B0] = bounded(priors, B0, z)[0]
    life.scalars[RECRUITS] = life.values[B0] / life.scalars[UNFISHED_MATURE]


@inner_kernel
def _solve(dynamics: Dynamics, life: Life, anchor: Floats, solver: Solver, run: Run) -> float:
    """Return z, by secants within a bracket, and leave its run. The last solution only speeds this one."""
    given, slope, low, high = solver.anchored, solver.memory[1], -math.inf, math.inf
    shift = given[0] - solver.last[0]
    for position in range(1, len(given)):
        shift -= solver.d_anchor[position] * (given[position] - solver.last[position])
    z: float = solver.memory[0] + (max(min(shift / slope, 0.5), -0.5) if _is_finite(shift) else 0.0)
    previous = previous_gap = 0.0
    for step in range(_MOST_STEPS):
        _set_size(dynamics.priors, life, z)
        advance(dynamics, life, len(anchor), run)
        gap = z - given[0]
        for year in range(len(anchor)):
            gap += anchor[year, 1] * run.log_shrinkage[year]
            if anchor[year, 0] > 0:
                gap += anchor[year, 0] * math.log(run.mature[year] / life.scalars[UNFISHED_MATURE])
        if abs(gap) < _TOLERANCE:
            return z
        if not _is_finite(gap):
            break
        low, high = (z, high) if gap < 0 else (low, z)
        if step:
            slope = max((gap - previous_gap) / (z - previous), 1.0)
        previous, previous_gap = z, gap
        z -= max(min(gap / slope, 2.0), -2.0)
        if _is_finite(high - low) and (not low < z < high or step % 12 == 11):
            z = 0.5 * (low + high)
    return math.nan


@linked_kernel
def log_density(
    dynamics: Dynamics,
    data: Observations,
    anchor: Floats,
    centre: Floats,
    axes: Floats,
    room: Room,
    position: Floats,
    d_position: Floats,
) -> float:
    """Return the density of the anchored point ``centre + position @ axes``, and fill in its gradient."""
    life, run, sight, slopes, solver = room
    given, point, gradient, d_anchor = solver.anchored, solver.point, solver.gradient, solver.d_anchor
    count, years = len(centre), len(dynamics.catches)
    for entry in range(count):
        given[entry] = centre[entry]
    for axis in range(count):
        step = position[axis]
        for entry in range(count):
            given[entry] += step * axes[axis, entry]
    for entry in range(count):
        point[entry] = given[entry]
    make_life(dynamics, point, life, slopes.spare)

    total = lever = 0.0
    if len(anchor):
        point[0] = _solve(dynamics, life, anchor, solver, run)
        _seed(slopes, anchor, 1.0)
        advance_back(dynamics, life, len(anchor), run, slopes)
        make_life_back(dynamics, point, life, slopes, d_anchor)
        stretch = 1 + d_anchor[0]
        total, lever = -math.log(stretch), 1 / (stretch * NUDGE)
        if _is_finite(total):
            solver.memory[0], solver.memory[1] = point[0], stretch
            for entry in range(count):
                solver.last[entry] = given[entry]
        point[0] += NUDGE

    _set_size(dynamics.priors, life, point[0])
    advance(dynamics, life, years, run)
    _seed(slopes, anchor, -lever)
    total += log_likelihood(data, dynamics.cells, dynamics.ages, life, run, sight, slopes)
    for year in range(years):
        total -= 0.5 * (run.log_shrinkage[year] / SHRINKAGE_SD) ** 2
        slopes.log_shrinkage[year] -= run.log_shrinkage[year] / SHRINKAGE_SD**2
    advance_back(dynamics, life, years, run, slopes)
    make_life_back(dynamics, point, life, slopes, gradient)
    total += add_priors(dynamics, point, gradient)

    gradient[0] = (gradient[0] + lever * d_anchor[0]) / (1 + d_anchor[0])
    for entry in range(1, count):
        gradient[entry] += (lever - gradient[0]) * d_anchor[entry]
    for axis in range(count):
        slope = 0.0
        for entry in range(count):
            slope += axes[axis, entry] * gradient[entry]
        d_position[axis] = slope
    return total if _is_finite(total + d_position[0]) else -math.inf
