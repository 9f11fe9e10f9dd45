"""Fishing a stock for centuries under one policy, on the same random numbers at every level."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fishbook.arrays import Floats
from fishbook.biology import Biology
from fishbook.population import History, Population, Trajectory, draw_strengths, simulate
from fishbook.resampling import Seed, replicate, spread

Policy = Literal["constant catch", "constant rate"]
RISK, CATCH, BIOMASS = range(3)

_BLOCK = 128
_FEWEST_BLOCKS = 16  # the Monte Carlo error is measured between blocks
_FEWEST_YEARS = 50  # a short-lived stock still needs many generations to settle


def lifespan(natural_mortality: ArrayLike) -> int:
    """Return the years in which the lowest natural mortality kills 99% of a year class, but at least 50."""
    return max(_FEWEST_YEARS, round(math.log(100) / np.min(natural_mortality)))


def fished(
    biology: Biology | Population, first: int, catches: ArrayLike, rates: ArrayLike, strengths: Floats
) -> Trajectory | History:
    """Fish a stock with a B0 of 1 from the unfished state. A population's draws start at ``first``."""
    if isinstance(biology, Population):
        return biology.draws(first + np.arange(len(strengths))).run(1, catches, rates, strengths)
    return simulate(biology, 1, catches, exploitation_rates=rates, strengths=strengths)


class Future(NamedTuple):
    """The random numbers of a block of runs, a row a run."""

    strengths: Floats
    catch_error: Floats
    rate_error: Floats


def draw_futures(
    biology: Biology | Population, years: int, runs: int, assessment_cv: float, seed: Seed
) -> list[Future]:
    """Draw recruitment, one error in B0 for each run, and one error in the biomass for each year."""

    def draw(rng: np.random.Generator, size: int) -> Future:
        strengths = draw_strengths(biology, years=years, runs=size, seed=rng)
        deviates = rng.standard_normal((years + 1, size))
        # The error in B0 decides a run's fate, so each block takes one from every slice of its distribution.
        deviates[0] = ndtri((np.arange(size) + rng.random(size)) / size)
        errors = np.maximum(1 + assessment_cv * deviates, 0)
        return Future(strengths, errors[:1].T, errors[1:].T)

    blocks = max(_FEWEST_BLOCKS, math.ceil(runs / _BLOCK))
    size = math.ceil(runs / blocks)  # equal blocks, so that their means weigh the same
    return replicate(draw, blocks * size, seed, label="Drawing futures", block=size, compiled=True)


@dataclass(frozen=True, eq=False)
class LongRun:
    """A stock with B0 of 1, its futures, and the years over which it is judged."""

    biology: Biology | Population
    futures: list[Future]
    kept_years: int
    threshold: float

    def outcomes(self, policy: Policy, level: float) -> Floats:
        """Return the share of years below the threshold, mean catch and mean biomass, a column a block."""

        def run(block: int) -> Floats:
            future = self.futures[block]
            first = block * len(future.strengths)
            if policy == "constant catch":
                catches = np.broadcast_to(level * future.catch_error, future.rate_error.shape)
                stock = fished(self.biology, first, catches, 0, future.strengths)
            else:
                stock = fished(self.biology, first, 0, level * future.rate_error, future.strengths)
            biomass, catch = stock.mid_year_biomass[:, -self.kept_years :], stock.catch[:, -self.kept_years :]
            return np.array([(biomass < self.threshold).mean(), catch.mean(), biomass.mean()])

        return np.column_stack(spread(run, range(len(self.futures)), label="Simulating", compiled=True))
