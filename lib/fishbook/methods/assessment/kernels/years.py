"""The stock from year to year: half of M, the catch, the other half, and new recruits."""

import math

from fishbook.compiled import inner_kernel
from fishbook.methods.assessment.kernels.layout import (
    CAP_POWER,
    MATURE,
    RECRUITS,
    SHAPE,
    SPAWNING,
    UNFISHED_SPAWNERS,
    WEIGHT,
    Dynamics,
    Life,
    Run,
    Slopes,
)

_FAR_BELOW_CAP = 0.15  # to the power 20, this share of the cap is lost in rounding


@inner_kernel
def advance(dynamics: Dynamics, life: Life, years: int, run: Run) -> None:
    """Fill the first ``years`` of ``run``."""
    recruits, shape = life.scalars[RECRUITS], life.scalars[SHAPE]
    ages, cells, catches, cap = dynamics.ages, dynamics.cells, dynamics.catches, dynamics.max_exploitation
    half, selectivity, strengths = life.half, life.selectivity, life.strengths
    numbers, rates, size = run.numbers, run.rates, len(life.half)
    for first in range(0, size, ages):
        for age in range(ages):
            strength = strengths[ages - 2 - age] if age < ages - 1 else 1.0
            numbers[0, first + age] = life.settled[first + age] * strength

    for year in range(years):
        for cell in range(size):
            rates[year, cell] = 0.0
        summed = 0.0
        for fleet in range(catches.shape[1]):
            if catches[year, fleet] > 0:
                curve, selected = dynamics.fleet_curves[fleet], 0.0
                for cell in range(size):
                    selected += (
                        numbers[year, cell] * half[cell] * cells[WEIGHT, cell] * selectivity[curve, cell]
                    )
                run.selected[year, fleet] = selected
                rate = catches[year, fleet] / (recruits * selected)
                summed += rate
                for cell in range(size):
                    rates[year, cell] += rate * selectivity[curve, cell]
        run.log_shrinkage[year] = 0.0
        if summed > _FAR_BELOW_CAP * cap:
            peak = 0.0
            for cell in range(size):
                peak = max(peak, rates[year, cell])
            run.log_shrinkage[year] = -math.log1p((peak / cap) ** CAP_POWER) / CAP_POWER
            shrinkage = math.exp(run.log_shrinkage[year])
            for cell in range(size):
                rates[year, cell] *= shrinkage

        mature = spawners = 0.0
        for cell in range(size):
            mid_year = numbers[year, cell] * half[cell] * (1 - 0.5 * rates[year, cell])
            mature += mid_year * cells[MATURE, cell]
            spawners += mid_year * cells[SPAWNING, cell]
        run.mature[year], run.spawners[year] = mature, spawners
        now, after = numbers[year], numbers[year + 1, 1:]
        for cell in range(size - 1):
            after[cell] = now[cell] * half[cell] * half[cell] * (1 - rates[year, cell])
        relative = spawners / life.scalars[UNFISHED_SPAWNERS]
        born = relative / (1 - shape + shape * relative) * ages / size
        if ages - 1 + year < len(strengths):
            born *= strengths[ages - 1 + year]
        for first in range(0, size, ages):
            plus = first + ages - 1
            numbers[year + 1, plus] += now[plus] * half[plus] * half[plus] * (1 - rates[year, plus])
            numbers[year + 1, first] = born


@inner_kernel
def advance_back(dynamics: Dynamics, life: Life, years: int, run: Run, slopes: Slopes) -> None:
    """Carry back what depends directly on each year."""
    d_numbers, d_rates, d_log_mature, recruits = (
        slopes.numbers,
        slopes.rates,
        slopes.log_mature,
        life.scalars[RECRUITS],
    )
    ages, cells, catches = dynamics.ages, dynamics.cells, dynamics.catches
    half, selectivity, shape = life.half, life.selectivity, life.scalars[SHAPE]
    numbers, rates, size = run.numbers, run.rates, len(life.half)
    d_log_half, d_selectivity, d_survivors = slopes.log_half, slopes.selectivity, slopes.spare[0]
    for year in range(years - 1, -1, -1):
        ahead = d_numbers[year + 1, 1:]
        for cell in range(size - 1):
            d_survivors[cell] = ahead[cell]
        d_log_born = 0.0
        for first in range(0, size, ages):
            d_survivors[first + ages - 1] = d_numbers[year + 1, first + ages - 1]
            d_log_born += d_numbers[year + 1, first] * numbers[year + 1, first]
        if ages - 1 + year < len(life.strengths):
            slopes.log_strengths[ages - 1 + year] += d_log_born
        relative = run.spawners[year] / life.scalars[UNFISHED_SPAWNERS]
        crowding = 1 - shape + shape * relative
        d_log_relative = d_log_born * (1 - shape) / crowding
        slopes.scalars[SHAPE] += d_log_born * (1 - relative) / crowding
        slopes.scalars[UNFISHED_SPAWNERS] -= d_log_relative
        d_spawners, d_mature = d_log_relative / run.spawners[year], d_log_mature[year] / run.mature[year]

        for cell in range(size):
            mid_year = half[cell] * (d_spawners * cells[SPAWNING, cell] + d_mature * cells[MATURE, cell])
            end = half[cell] * half[cell] * d_survivors[cell]
            d_rates[year, cell] -= numbers[year, cell] * (0.5 * mid_year + end)
            mid_year *= 1 - 0.5 * rates[year, cell]
            end *= 1 - rates[year, cell]
            d_numbers[year, cell] += mid_year + end
            d_log_half[cell] += numbers[year, cell] * (mid_year + 2 * end)

        shrinkage = 1.0
        if run.log_shrinkage[year] < 0:
            log_shrinkage = run.log_shrinkage[year]
            d_log_shrinkage, peak = slopes.log_shrinkage[year], 0
            for cell in range(size):
                d_log_shrinkage += d_rates[year, cell] * rates[year, cell]
            for cell in range(size):
                if rates[year, cell] > rates[year, peak]:
                    peak = cell
            d_rates[year, peak] += d_log_shrinkage * math.expm1(CAP_POWER * log_shrinkage) / rates[year, peak]
            shrinkage = math.exp(log_shrinkage)

        for fleet in range(catches.shape[1]):
            if catches[year, fleet] > 0:
                curve, selected = dynamics.fleet_curves[fleet], run.selected[year, fleet]
                rate, d_log_rate = shrinkage * catches[year, fleet] / (recruits * selected), 0.0
                for cell in range(size):
                    d_log_rate += d_rates[year, cell] * selectivity[curve, cell] * rate
                slopes.scalars[RECRUITS] -= d_log_rate
                d_selected = -d_log_rate / selected
                for cell in range(size):
                    worth = d_selected * half[cell] * cells[WEIGHT, cell]
                    d_numbers[year, cell] += worth * selectivity[curve, cell]
                    d_log_half[cell] += worth * selectivity[curve, cell] * numbers[year, cell]
                for cell in range(size):
                    worth = d_selected * half[cell] * cells[WEIGHT, cell]
                    d_selectivity[curve, cell] += d_rates[year, cell] * rate + worth * numbers[year, cell]

    for first in range(0, size, ages):
        slopes.settled[first + ages - 1] += d_numbers[0, first + ages - 1]
        for age in range(ages - 1):
            slopes.settled[first + age] += d_numbers[0, first + age] * life.strengths[ages - 2 - age]
            slopes.log_strengths[ages - 2 - age] += d_numbers[0, first + age] * numbers[0, first + age]
