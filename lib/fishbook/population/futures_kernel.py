"""The year-by-year loop of a :class:`~fishbook.population.Population`, compiled.

Runs are the innermost loop, so the processor advances several in one instruction.
"""

import numpy as np

from fishbook.arrays import Floats
from fishbook.compiled import kernel

START, BEFORE_FISHING, MID_YEAR, END, CATCH, EXPLOITATION, SHORTFALL = range(7)
OUTPUTS = 7


@kernel
def advance(
    max_exploitation: float,
    weight: Floats,
    maturity: Floats,
    numbers: Floats,
    selectivity: Floats,
    survival: Floats,
    shape: Floats,
    virgin_recruits: Floats,
    virgin_spawners: Floats,
    spawners: Floats,
    strengths: Floats,
    removals: Floats,
    rates: Floats,
    out: Floats,
) -> None:
    """Fill ``out[quantity, year, run]``, and leave ``numbers`` and ``spawners`` at the end of the last year.

    Arrays are by sex, age and run, or by year and run, as far as each varies.
    """
    _, ages, runs = numbers.shape
    half_survival = np.sqrt(survival)
    mature, mature_selected, selected = np.empty((2, runs)), np.empty((2, runs)), np.empty((2, runs))
    rate = np.empty(runs)
    for year in range(len(strengths)):
        for run in range(runs):
            relative = spawners[run] / virgin_spawners[run]
            expected = virgin_recruits[run] * relative / (1 - shape[run] + shape[run] * relative)
            numbers[0, 0, run] = numbers[1, 0, run] = 0.5 * expected * strengths[year, run]

        mature[:], mature_selected[:], selected[:] = 0.0, 0.0, 0.0
        for sex in range(2):
            for age in range(ages):
                tonnes, share = weight[sex, age], maturity[sex, age]
                for run in range(runs):
                    mass = numbers[sex, age, run] * tonnes
                    vulnerable = mass * selectivity[sex, age, run]
                    mature[sex, run] += mass * share
                    selected[sex, run] += vulnerable
                    mature_selected[sex, run] += vulnerable * share

        for run in range(runs):
            males, females = half_survival[0, run], half_survival[1, run]
            before = max(selected[0, run] * males + selected[1, run] * females, 1e-100)
            wanted = removals[year, run] / before + rates[year, run]
            rate[run] = min(wanted, max_exploitation)
            male_loss, female_loss = rate[run] * mature_selected[0, run], rate[run] * mature_selected[1, run]
            spawners[run] = (mature[1, run] - 0.5 * female_loss) * females
            out[START, year, run] = mature[0, run] + mature[1, run]
            out[BEFORE_FISHING, year, run] = before
            out[MID_YEAR, year, run] = (mature[0, run] - 0.5 * male_loss) * males + spawners[run]
            males_left = (mature[0, run] - male_loss) * survival[0, run]
            out[END, year, run] = males_left + (mature[1, run] - female_loss) * survival[1, run]
            out[CATCH, year, run] = rate[run] * before
            out[EXPLOITATION, year, run] = rate[run]
            out[SHORTFALL, year, run] = (wanted - rate[run]) * before

        for sex in range(2):
            oldest = ages - 1
            for run in range(runs):
                numbers[sex, oldest, run] *= survival[sex, run] * (
                    1 - rate[run] * selectivity[sex, oldest, run]
                )
            for age in range(oldest - 1, -1, -1):
                staying = 1.0 if age + 1 == oldest else 0.0
                for run in range(runs):
                    kept = survival[sex, run] * (1 - rate[run] * selectivity[sex, age, run])
                    older = staying * numbers[sex, age + 1, run]
                    numbers[sex, age + 1, run] = older + numbers[sex, age, run] * kept
