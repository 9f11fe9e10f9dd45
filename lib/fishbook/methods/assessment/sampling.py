"""Running several chains side by side, and carrying them on."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.assessment.coordinates import NO_ANCHOR, anchor_for, fitted_to
from fishbook.methods.assessment.draws import Draws, describe, joined
from fishbook.methods.assessment.nuts import Chain, Plan, run_chain
from fishbook.methods.assessment.packing import Packed
from fishbook.methods.assessment.posterior import Posterior
from fishbook.resampling import spread

_PILOT = Plan(warmup=50, draws=20, thinning=1, acceptance=0.85)
_STUCK = 0.5  # the share of a chain's draws that diverge


@dataclass(frozen=True, eq=False)
class Chains:
    """The draws that each chain kept, one in every ``thinning``, and counts over all that it drew."""

    samples: list[Draws]
    thinning: int
    divergences: list[int]
    steps: int

    @property
    def length(self) -> int:
        """How many draws each chain made."""
        return len(self.samples[0].points) * self.thinning

    def followed_by(self, more: "Chains", most_kept: int) -> "Chains":
        """Add further draws to each chain, and drop every other one if they are then too many."""
        step = 2 if self.length + more.length > most_kept * self.thinning else 1
        longer = (joined(pair) for pair in zip(self.samples, more.samples, strict=True))
        return Chains(
            [Draws(*(np.array(values[::step]) for values in sample)) for sample in longer],
            self.thinning * step,
            np.add(self.divergences, more.divergences).tolist(),
            self.steps + more.steps,
        )

    def moving(self) -> list[Floats]:
        """Return the points of the chains that were not stuck, or of all if all were."""
        pairs = zip(self.samples, self.divergences, strict=True)
        points = [sample.points for sample, count in pairs if count < _STUCK * self.length]
        return points or [sample.points for sample in self.samples]


def _chain(posterior: Posterior, plan: Plan, piece: tuple[Floats, int]) -> tuple[Chain, Draws]:
    chain = run_chain(posterior, plan, *piece)
    return chain, describe(posterior, chain.positions)


def _run(posterior: Posterior, plan: Plan, starts: Floats, rng: np.random.Generator, label: str) -> Chains:
    pieces = list(zip(starts, rng.integers(2**63, size=len(starts)).tolist(), strict=True))
    runs = spread(partial(_chain, posterior, plan), pieces, label=label, compiled=True)
    return Chains(
        samples=[sample for _, sample in runs],
        thinning=plan.thinning,
        divergences=[chain.divergences for chain, _ in runs],
        steps=sum(chain.steps for chain, _ in runs),
    )


def _coordinates(packed: Packed, points: Floats, is_anchored: bool) -> tuple[Posterior, Floats]:
    """Fit coordinates to ``points``. The anchor is given up unless it leads back to each of them."""
    if is_anchored:
        posterior, positions = fitted_to(packed, points, anchor_for(packed, points))
        room = posterior.room()
        density = posterior.density(room)
        if all(
            np.isfinite(density(position)[0]) and abs(room.solver.point[0] - point[0]) < 1e-4
            for position, point in zip(positions, points, strict=True)
        ):
            return posterior, positions
    return fitted_to(packed, points, NO_ANCHOR)


def pilot(peak: Posterior, chains: int, rng: np.random.Generator) -> Chains:
    """Run short chains from points scattered around the peak, to find where the posterior's bulk lies."""
    posterior, _ = _coordinates(peak.packed, peak.centre[None], is_anchored=True)
    density, size = posterior.density(), len(peak.centre)
    floor, starts = posterior.height - 2 * size - 10, rng.standard_normal((chains, size))
    for start in starts:
        while density(start)[0] < floor and np.abs(start).max() > 1e-6:
            start *= 0.7
    return _run(posterior, _PILOT, starts, rng, "Exploring the posterior")


def carried_on(
    packed: Packed, earlier: Chains, plan: Plan, is_anchored: bool, rng: np.random.Generator
) -> Chains:
    """Run each chain on from where it ended, in coordinates fitted to the ``earlier`` draws."""
    moving = [points[:: -max(len(points) // 50, 1)] for points in earlier.moving()]  # the last first
    posterior, positions = _coordinates(packed, np.concatenate(moving), is_anchored)
    ends = positions[:: len(moving[0])]
    starts = ends[np.arange(len(earlier.samples)) % len(ends)]
    return _run(posterior, plan, starts, rng, f"Drawing {plan.draws * plan.thinning} a chain")
