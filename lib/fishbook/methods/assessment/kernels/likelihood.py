"""How well a run of the stock explains the indices and the age compositions."""

import math

from fishbook.arrays import Floats
from fishbook.compiled import inner_kernel
from fishbook.methods.assessment.kernels.layout import (
    LENGTH,
    PROPORTION_FLOOR,
    RECRUITS,
    Life,
    Observations,
    Run,
    Sight,
    Slopes,
)

_TINY = 1e-300


@inner_kernel
def _present(data: Observations, life: Life, run: Run, ages: int, present: Floats) -> None:
    """Fill in the numbers alive at the time of each view."""
    size, rates = len(life.half), run.rates
    for view in range(len(present)):
        year, natural, fishing = data.views[view, 0], data.timings[view, 0], data.timings[view, 1]
        if fishing == 0.5:  # the usual timing, at a tenth of the cost of a power
            for cell in range(size):
                present[view, cell] = run.numbers[year, cell] * math.sqrt(1 - rates[year, cell])
        elif fishing == 0:
            for cell in range(size):
                present[view, cell] = run.numbers[year, cell]
        else:
            for cell in range(size):
                present[view, cell] = run.numbers[year, cell] * (1 - rates[year, cell]) ** fishing
        for first in range(0, size, ages):
            survival = life.half[first] ** (2 * natural)
            for cell in range(first, first + ages):
                present[view, cell] *= survival


@inner_kernel
def _indices(data: Observations, cells: Floats, recruits: float, sight: Sight, d_scalars: Floats) -> float:
    """Lognormal indices. A catchability's prior is one more residual, which integrates it out."""
    seen, d_seen, expected, spare = sight.views[1], sight.views[2], sight.indices, sight.spare
    count, size, priors = len(data.indices), seen.shape[1], data.catchabilities
    totals, fish, residuals, log_q, precisions = spare[0], spare[1], spare[2], spare[3], spare[4]
    for series in range(len(priors)):
        log_q[series] = precisions[series] = 0.0
    for row in range(count):
        view, series, measure = data.indices[row, 0], data.indices[row, 1], data.indices[row, 2]
        total = number = 0.0
        for cell in range(size):
            total += seen[view, cell] * cells[measure, cell]
            number += seen[view, cell]
        totals[row], fish[row] = total, number
        expected[row] = total / number if measure == LENGTH else total * recruits
        residuals[row] = data.index_values[row, 0] - math.log(expected[row]) - priors[series, 0]
        log_q[series] += data.index_values[row, 1] * residuals[row]
        precisions[series] += data.index_values[row, 1]
    misfit = 0.0
    for series in range(len(priors)):
        log_q[series] /= precisions[series] + priors[series, 1]  # from the prior's median; 0 if q is fixed
        if priors[series, 1] < math.inf:
            misfit += priors[series, 1] * log_q[series] ** 2
    for row in range(count):
        view, series, measure = data.indices[row, 0], data.indices[row, 1], data.indices[row, 2]
        pull = data.index_values[row, 1] * (residuals[row] - log_q[series])
        misfit += pull * (residuals[row] - log_q[series])
        d_total, d_number = pull / totals[row], 0.0
        if measure == LENGTH:
            d_number = -pull / fish[row]
        else:
            d_scalars[RECRUITS] += pull
        for cell in range(size):
            d_seen[view, cell] += d_total * cells[measure, cell] + d_number
    return -0.5 * misfit


@inner_kernel
def _compositions(data: Observations, ages: int, sight: Sight) -> float:
    """Multinomial compositions, after reading error."""
    seen, d_seen, expected, pulls = sight.views[1], sight.views[2], sight.proportions, sight.spare[0]
    reading, reach, counts = data.reading, data.reach, data.counts
    sexes, total = seen.shape[1] // ages, 0.0
    for sample in range(len(data.samples)):
        view, first_class, classes = data.samples[sample, 0], data.samples[sample, 1], data.samples[sample, 2]
        parts, first = data.samples[sample, 3], data.samples[sample, 4]
        last, fish = first + parts * classes, _TINY
        for row in range(first, last):
            expected[row] = 0.0
        for sex in range(sexes):
            start = first + sex * classes * (parts - 1)
            for step in range(classes):
                group, read = first_class + step, 0.0
                chances = reading[sex, group, reach[group, 0] : reach[group, 1]]
                true = seen[view, sex * ages + reach[group, 0] :]
                for age in range(len(chances)):
                    read += chances[age] * true[age]
                expected[start + step] += read
                fish += read
        scale, mean_pull = 1 / (1 + PROPORTION_FLOOR * parts * classes), 0.0
        for row in range(first, last):
            share = expected[row] / fish
            pulls[row] = counts[row] / (share + PROPORTION_FLOOR)
            mean_pull += pulls[row] * share
            expected[row] = (share + PROPORTION_FLOOR) * scale
            if counts[row] > 0:
                total += counts[row] * math.log(expected[row])
        for sex in range(sexes):
            start = first + sex * classes * (parts - 1)
            for step in range(classes):
                group, d_read = first_class + step, (pulls[start + step] - mean_pull) / fish
                chances = reading[sex, group, reach[group, 0] : reach[group, 1]]
                d_true = d_seen[view, sex * ages + reach[group, 0] :]
                for age in range(len(chances)):
                    d_true[age] += chances[age] * d_read
    return total


@inner_kernel
def log_likelihood(
    data: Observations, cells: Floats, ages: int, life: Life, run: Run, sight: Sight, slopes: Slopes
) -> float:
    """Return the log likelihood, fill ``sight``, and add to ``slopes``."""
    present, seen, d_seen = sight.views[0], sight.views[1], sight.views[2]
    views, size = present.shape
    _present(data, life, run, ages, present)
    for view in range(views):
        curve = data.views[view, 1]
        for cell in range(size):
            seen[view, cell], d_seen[view, cell] = present[view, cell] * life.selectivity[curve, cell], 0.0
    total = _indices(data, cells, life.scalars[RECRUITS], sight, slopes.scalars) + _compositions(
        data, ages, sight
    )
    for view in range(views):
        year, curve = data.views[view, 0], data.views[view, 1]
        natural, fishing = data.timings[view, 0], data.timings[view, 1]
        for cell in range(size):
            slopes.selectivity[curve, cell] += d_seen[view, cell] * present[view, cell]
            slopes.log_half[cell] += 2 * natural * d_seen[view, cell] * seen[view, cell]
        for cell in range(size):
            d_log_seen = d_seen[view, cell] * seen[view, cell]
            slopes.numbers[year, cell] += d_log_seen / (run.numbers[year, cell] + _TINY)
            slopes.rates[year, cell] -= fishing * d_log_seen / (1 - run.rates[year, cell])
    return total
