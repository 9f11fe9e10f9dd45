"""Running every trial B0 against every recruitment history, in memory that does not grow with their product.

The histories come in blocks that can be drawn again from their seeds. Only sums of the likelihood are kept:
one for each B0 and one for each history. The importance sample picks histories by their sums, and then
re-runs those few to pick a B0 for each, which gives every run a chance in proportion to its likelihood.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from fishbook.arrays import Floats, Ints
from fishbook.biology import Biology
from fishbook.methods.stock_reduction.indices import Index
from fishbook.population import Trajectory, draw_strengths
from fishbook.population.dynamics import simulate_each
from fishbook.resampling import effective_size, spread

BLOCK = 2000


class Block(NamedTuple):
    """Recruitment histories that can be drawn again."""

    seed: int
    size: int


class Sums(NamedTuple):
    """Logarithms of summed likelihoods, and the count of runs that could not take the catch."""

    by_biomass: Floats
    by_history: Floats
    failures: Ints

    @property
    def relative(self) -> Floats:
        """Each trial B0's summed likelihood as a share of the largest; all 0 if no run was possible."""
        peak = self.by_biomass.max()
        return np.exp(self.by_biomass - peak) if np.isfinite(peak) else np.zeros(len(self.by_biomass))

    @property
    def effective_size(self) -> float:
        """Counted in histories: trial values of B0 share them, so a finer grid adds no information."""
        return effective_size(softmax(self.by_history)) if np.isfinite(self.by_history).any() else 0.0

    def with_histories(self, more: "Sums") -> "Sums":
        """Add further histories, run at the same trial values."""
        return Sums(
            np.logaddexp(self.by_biomass, more.by_biomass),
            np.concatenate([self.by_history, more.by_history]),
            self.failures + more.failures,
        )

    def with_biomasses(self, higher: "Sums") -> "Sums":
        """Add higher trial values, run on the same histories."""
        return Sums(
            np.concatenate([self.by_biomass, higher.by_biomass]),
            np.logaddexp(self.by_history, higher.by_history),
            np.concatenate([self.failures, higher.failures]),
        )


def _log_sum(logs: Floats, axis: int) -> Floats:
    peak = np.maximum(logs.max(axis=axis, keepdims=True), np.finfo(float).min)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.exp(logs - peak).sum(axis=axis)) + peak.squeeze(axis))


@dataclass(frozen=True, eq=False)
class Runs:
    """A stock's biology, catches and indices, ready to be run many times."""

    biology: Biology
    first_year: int
    removals: Floats
    indices: tuple[Index, ...]

    def strengths(self, block: Block) -> Floats:
        """Draw a block's year-class strengths."""
        return draw_strengths(self.biology, years=len(self.removals), runs=block.size, seed=block.seed)

    def log_likelihood(self, trajectory: Trajectory) -> Floats:
        """Return A25's logarithm for each run."""
        with np.errstate(all="ignore"):  # a run that failed may have no fish left
            total = sum(
                index.log_likelihood(index.expected(trajectory, self.first_year)) for index in self.indices
            )
        return np.where(trajectory.shortfall.any(axis=1), -np.inf, total)

    def log_likelihoods(self, trials: Floats, strengths: Floats) -> Floats:
        """Return it with a row a trial B0 and a column a history."""
        runs = simulate_each(self.biology, trials, self.removals, strengths)
        return np.array([self.log_likelihood(trajectory) for trajectory in runs])

    def sums(self, trials: Floats, blocks: list[Block]) -> Sums:
        """Run each trial B0 on each history of ``blocks``."""

        def summed(block: Block) -> Sums:
            logs = self.log_likelihoods(trials, self.strengths(block))
            return Sums(_log_sum(logs, axis=1), _log_sum(logs, axis=0), np.isneginf(logs).sum(axis=1))

        total, *rest = spread(summed, blocks, label="Running the model", compiled=True)
        for sums in rest:
            total = total.with_histories(sums)
        return total

    def sample(
        self, trials: Floats, blocks: list[Block], sums: Sums, size: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats, int]:
        """Return the B0 and strengths of ``size`` runs drawn by likelihood, and how many are distinct."""
        picks = rng.choice(len(sums.by_history), size, p=softmax(sums.by_history))
        histories, repeats = np.unique(picks, return_inverse=True)
        starts = np.cumsum([0, *(block.size for block in blocks)])
        wanted = np.split(histories, np.searchsorted(histories, starts[1:-1]))

        def rerun(position: int) -> tuple[Floats, Floats]:
            strengths = np.asfortranarray(
                self.strengths(blocks[position])[wanted[position] - starts[position]]
            )
            return strengths, self.log_likelihoods(trials, strengths).T

        used = [position for position, rows in enumerate(wanted) if len(rows)]
        parts = spread(rerun, used, label="Drawing the sample", compiled=True)
        strengths, logs = (np.concatenate(part) for part in zip(*parts, strict=True))
        cumulative = softmax(logs, axis=1).cumsum(axis=1)[repeats]
        chosen = (cumulative <= rng.random((size, 1)) * cumulative[:, -1:]).sum(axis=1)
        in_kernel_order = np.asfortranarray(strengths[repeats])  # every projection runs them again
        return trials[chosen], in_kernel_order, len(np.unique(repeats * len(trials) + chosen))
