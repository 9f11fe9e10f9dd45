"""The arrays that the kernels pass around.

A *cell* is a sex and an age: the males from age 1 to the plus group, and then the females. Where nothing
tells the sexes apart there is one run of ages. Numbers of fish are for each unfished recruit.
"""

from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats, Ints

B0, MORTALITY, STEEPNESS, INITIAL_DEPLETION, FIRST_SELECTIVITY = range(5)
"""Positions among the parameters that are not recruitment deviates."""

FIXED, LOGISTIC, DOME = range(3)
WEIGHT, MATURE, SPAWNING, MORTALITY_SHARE, ONE, LENGTH = range(6)
"""Rows of ``cells``. ``MATURE`` and ``SPAWNING`` are the tonnes of mature fish, and of mature females."""

CAP_POWER = 20
SHRINKAGE_SD = 0.05
PROPORTION_FLOOR = 1e-4


class Dynamics(NamedTuple):
    """The stock, its fleets and the priors."""

    ages: int
    sigma_r: float
    max_exploitation: float
    cells: Floats  # quantity, cell
    catches: Floats  # year, fleet
    first_shares: Floats  # each fleet's share of the first catch
    fleet_curves: Ints
    curves: Ints  # curve: its kind, and the position of its first parameter
    fixed_curves: Floats  # curve, cell
    priors: Floats  # parameter: the logarithms' mean, s.d. (0 if fixed), lower and upper limit
    free: Ints  # the parameters that are estimated


class Observations(NamedTuple):
    """The data. A *view* is what one source sees of the stock in one year."""

    views: Ints  # view: year, curve
    timings: Floats  # view: the shares of the year's natural and fishing mortality that have passed
    indices: Ints  # observation: view, series, row of cells
    index_values: Floats  # observation: the log of its value plus half its variance, and its precision
    catchabilities: Floats  # series: the prior's log median and precision, which is infinite if q is fixed
    samples: Ints  # composition: view, first class, classes, sexes, first count
    counts: Floats  # effective numbers of fish, by composition, sex and class
    reading: Floats  # sex, class, true age: the chance of being read into the class
    reach: Ints  # class: the first true age that can be read into it, and one past the last


RECRUITS, UNFISHED_MATURE, UNFISHED_SPAWNERS, SHAPE, START = range(5)
"""Positions in ``scalars``: R0, biomass for each recruit, the Beverton-Holt shape and the first depletion."""


class Life(NamedTuple):
    """What the parameters make of the stock before any catch is taken."""

    values: Floats  # the parameters
    scalars: Floats
    half: Floats  # survival from half a year's natural mortality
    selectivity: Floats  # curve, cell
    unfished: Floats  # numbers
    settled: Floats  # numbers in the starting equilibrium
    settled_rates: Floats  # the exploitation rates that hold it there
    strengths: Floats  # of the year classes, oldest first


class Run(NamedTuple):
    """The stock through the years."""

    numbers: Floats  # year, cell: at the start, with a last row for the year after
    rates: Floats  # year, cell
    selected: Floats  # year, fleet: biomass before fishing
    mature: Floats  # year: at mid-year
    spawners: Floats
    log_shrinkage: Floats


class Sight(NamedTuple):
    """What the observations should have been."""

    views: Floats  # the numbers present, the numbers seen and the derivative for those; view, cell
    indices: Floats  # before catchability
    proportions: Floats
    spare: Floats  # five rows, each as long as the indices, the series or the proportions


class Slopes(NamedTuple):
    """Derivatives, added up by the reverse pass. Those of ``scalars`` are for logarithms, but SHAPE's."""

    numbers: Floats
    rates: Floats
    log_mature: Floats
    log_shrinkage: Floats
    log_half: Floats
    selectivity: Floats
    settled: Floats
    log_strengths: Floats
    scalars: Floats
    spare: Floats  # eight rows, each as long as the cells, the parameters or the fleets


class Solver(NamedTuple):
    """A point in the sampler's coordinates and the model's, and what the last solution between them left."""

    anchored: Floats
    point: Floats
    gradient: Floats
    d_anchor: Floats
    last: Floats  # the last anchored point that was solved
    memory: Floats  # its B0's number, and the slope there


class Room(NamedTuple):
    """All that the kernels write. They make no arrays of their own, so each thread needs one of these."""

    life: Life
    run: Run
    sight: Sight
    slopes: Slopes
    solver: Solver


def make_room(dynamics: Dynamics, data: Observations, centre: Floats) -> Room:
    """Make room for evaluating points near ``centre``."""
    (years, fleets), cells, curves = dynamics.catches.shape, dynamics.cells.shape[1], len(dynamics.curves)
    parameters, classes = len(dynamics.priors), len(centre) - len(dynamics.free)
    indices, proportions = len(data.indices), len(data.counts)
    longest = max(indices, proportions, len(data.catchabilities))

    def zeros(*shapes: int | tuple[int, ...]) -> list[Floats]:
        return [np.zeros(shape) for shape in shapes]

    by_cell = (years + 1, cells), (years, cells)
    return Room(
        Life(*zeros(parameters, 5, cells, (curves, cells), cells, cells, cells, classes)),
        Run(*zeros(*by_cell, (years, fleets), years, years, years)),
        Sight(*zeros((3, len(data.views), cells), indices, proportions, (5, longest))),
        Slopes(
            *zeros(
                *by_cell,
                years,
                years,
                cells,
                (curves, cells),
                cells,
                classes,
                5,
                (8, max(cells, parameters, fleets)),
            )
        ),
        Solver._make([*zeros(*[len(centre)] * 4), np.array(centre), np.array([0.0, 1.0])]),
    )
