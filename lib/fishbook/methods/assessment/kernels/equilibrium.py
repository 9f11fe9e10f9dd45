"""The steady state that the stock starts from, unfished or at a given depletion."""

import math

from fishbook.arrays import Floats
from fishbook.compiled import inner_kernel
from fishbook.methods.assessment.kernels.layout import (
    MATURE,
    SHAPE,
    SPAWNING,
    START,
    UNFISHED_MATURE,
    UNFISHED_SPAWNERS,
    WEIGHT,
    Dynamics,
    Life,
    Slopes,
)

_BISECTIONS = 50


@inner_kernel
def per_recruit(
    cells: Floats, ages: int, half: Floats, rates: Floats, numbers: Floats
) -> tuple[float, float]:
    """Fill the steady ``numbers`` for each recruit, and return their mature and spawning biomass."""
    mature = spawners = 0.0
    for first in range(0, len(half), ages):
        alive = ages / len(half)
        for cell in range(first, first + ages):
            survival = half[cell] * half[cell] * (1 - rates[cell])
            numbers[cell] = alive / (1 - survival) if cell == first + ages - 1 else alive
            alive *= survival
            mid_year = numbers[cell] * half[cell] * (1 - 0.5 * rates[cell])
            mature += mid_year * cells[MATURE, cell]
            spawners += mid_year * cells[SPAWNING, cell]
    return mature, spawners


@inner_kernel
def per_recruit_back(
    cells: Floats,
    ages: int,
    half: Floats,
    rates: Floats,
    numbers: Floats,
    d_numbers: Floats,
    d_mature: float,
    d_spawners: float,
    d_log_half: Floats,
    d_rates: Floats,
) -> None:
    """Add to ``d_log_half``, and fill ``d_rates``."""
    for first in range(0, len(half), ages):
        older = 0.0
        for cell in range(first + ages - 1, first - 1, -1):
            worth = half[cell] * (d_mature * cells[MATURE, cell] + d_spawners * cells[SPAWNING, cell])
            mid_year = numbers[cell] * worth * (1 - 0.5 * rates[cell])
            d_log_numbers = numbers[cell] * d_numbers[cell] + mid_year
            survival = half[cell] * half[cell] * (1 - rates[cell])
            d_log_survival = d_log_numbers * survival / (1 - survival) if cell == first + ages - 1 else older
            older += d_log_numbers
            d_log_half[cell] += mid_year + 2 * d_log_survival
            d_rates[cell] = -0.5 * numbers[cell] * worth - d_log_survival / (1 - rates[cell])


@inner_kernel
def _first_mix(dynamics: Dynamics, life: Life, mix: Floats, selected: Floats) -> None:
    """Fill in rates at age that give each fleet its share of the first catch, in an unfished stock."""
    half, selectivity, unfished = life.half, life.selectivity, life.unfished
    for cell in range(len(half)):
        mix[cell] = 0.0
    for fleet in range(len(dynamics.first_shares)):
        curve, selected[fleet] = dynamics.fleet_curves[fleet], 0.0
        for cell in range(len(half)):
            selected[fleet] += (
                unfished[cell] * half[cell] * dynamics.cells[WEIGHT, cell] * selectivity[curve, cell]
            )
        for cell in range(len(half)):
            mix[cell] += dynamics.first_shares[fleet] * selectivity[curve, cell] / selected[fleet]


@inner_kernel
def settle(dynamics: Dynamics, life: Life, depletion: float, spare: Floats) -> None:
    """Fill the numbers and rates of the equilibrium at ``depletion``, or NaN if no fishing gets there."""
    numbers, rates, mix, shape = life.settled, life.settled_rates, spare[0], life.scalars[SHAPE]
    _first_mix(dynamics, life, mix, spare[1])
    peak = 0.0
    for cell in range(len(rates)):
        peak = max(peak, mix[cell])
    low, high, recruits = 0.0, 1.0, 1.0
    for _step in range(_BISECTIONS):
        middle = 0.5 * (low + high)
        for cell in range(len(rates)):
            rates[cell] = middle * mix[cell] / peak
        mature, spawners = per_recruit(dynamics.cells, dynamics.ages, life.half, rates, numbers)
        recruits = (1 - (1 - shape) * life.scalars[UNFISHED_SPAWNERS] / spawners) / shape
        if recruits * mature > depletion * life.scalars[UNFISHED_MATURE]:
            low = middle
        else:
            high = middle
    for cell in range(len(rates)):
        numbers[cell] *= recruits if high < 1 else math.nan


@inner_kernel
def settle_back(dynamics: Dynamics, life: Life, slopes: Slopes) -> None:
    """Turn ``slopes.settled`` into slopes for the unfished numbers. Fishing moves to keep the depletion."""
    cells, ages, half, rates, shape = (
        dynamics.cells,
        dynamics.ages,
        life.half,
        life.settled_rates,
        life.scalars[SHAPE],
    )
    size, spare, d_unfished = len(half), slopes.spare, slopes.settled
    mix, selected, numbers, d_numbers = spare[0], spare[1], spare[2], spare[3]
    d_rates, d_gap_rates, d_gap_half = spare[4], spare[5], spare[6]
    mature, spawners = per_recruit(cells, ages, half, rates, numbers)
    recruits, relative = life.settled[0] / numbers[0], spawners / life.scalars[UNFISHED_SPAWNERS]
    d_log_recruits = 0.0
    for cell in range(size):
        d_numbers[cell] = slopes.settled[cell] * recruits
        d_log_recruits += slopes.settled[cell] * life.settled[cell]
        d_unfished[cell] = d_gap_half[cell] = 0.0
    per_recruit_back(
        cells, ages, half, rates, numbers, d_numbers, -d_log_recruits / mature, 0.0, slopes.log_half, d_rates
    )
    # The gap is the recruitment that the spawners give, less the recruitment that the depletion needs.
    feedback = (1 - shape) / (shape * relative)
    per_recruit_back(
        cells,
        ages,
        half,
        rates,
        numbers,
        d_unfished,
        recruits / mature,
        feedback / spawners,
        d_gap_half,
        d_gap_rates,
    )
    along = gap_along = 0.0
    _first_mix(dynamics, life, mix, selected)
    level = total = 0.0
    for cell in range(size):
        along += d_rates[cell] * mix[cell]
        gap_along += d_gap_rates[cell] * mix[cell]
        level += rates[cell]
        total += mix[cell]
    d_gap = -along / gap_along
    slopes.scalars[START] += d_log_recruits - d_gap * recruits
    slopes.scalars[UNFISHED_MATURE] += d_log_recruits - d_gap * recruits
    slopes.scalars[UNFISHED_SPAWNERS] -= d_gap * feedback
    slopes.scalars[SHAPE] += d_gap * (1 / relative - 1) / (shape * shape)
    for cell in range(size):
        slopes.log_half[cell] += d_gap * d_gap_half[cell]
        d_rates[cell] += d_gap * d_gap_rates[cell]

    for fleet in range(len(dynamics.first_shares)):
        curve, rate = (
            dynamics.fleet_curves[fleet],
            level / total * dynamics.first_shares[fleet] / selected[fleet],
        )
        d_selected = 0.0
        for cell in range(size):
            d_selected -= d_rates[cell] * life.selectivity[curve, cell] * rate / selected[fleet]
        for cell in range(size):
            worth, chosen = d_selected * half[cell] * cells[WEIGHT, cell], life.selectivity[curve, cell]
            slopes.selectivity[curve, cell] += d_rates[cell] * rate + worth * life.unfished[cell]
            slopes.log_half[cell] += worth * chosen * life.unfished[cell]
            d_unfished[cell] += worth * chosen
