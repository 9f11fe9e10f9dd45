"""The posterior density as a function, in coordinates that suit an optimiser or a sampler."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import minimize

from fishbook.arrays import Floats
from fishbook.compiled import bound
from fishbook.methods.assessment.kernels.density import NUDGE, log_density
from fishbook.methods.assessment.kernels.layout import UNFISHED_MATURE, Room, make_room
from fishbook.methods.assessment.packing import Packed

_STEP = 1e-4  # of a standard deviation, for curvatures from gradients
_FLAT = 0.25  # the least curvature that is believed; every prior has about this much or more
_CLIMBS, _CLIMB_STEPS, _LEVEL = 8, 150, 1e-3


@dataclass(frozen=True, eq=False)
class Posterior:
    """A model's density at ``centre + position @ axes``, where the first number is tied to ``anchor``.

    With good axes a position is close to standard normal, which is what a sampler likes.
    """

    packed: Packed
    centre: Floats
    axes: Floats
    anchor: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    def room(self) -> Room:
        """Make room for one thread's evaluations."""
        return make_room(self.packed.dynamics, self.packed.data, self.centre)

    def density(self, room: Room | None = None) -> Callable[[Floats], tuple[float, Floats]]:
        """Return a function from a position to the log density and its gradient, for one thread to use.

        Each call leaves the stock at that position in ``room``.
        """
        here, gradient = np.zeros((2, len(self.centre)))
        model = self.packed.dynamics, self.packed.data, self.anchor, self.centre, self.axes
        evaluate = bound(log_density, *model, room or self.room(), here, gradient)

        def density(position: Floats) -> tuple[float, Floats]:
            here[:] = position
            return evaluate(), gradient.copy()

        return density

    @property
    def height(self) -> float:
        """The log density at the centre."""
        return self.density()(np.zeros(len(self.centre)))[0]

    def anchored(self, points: Floats) -> Floats:
        """Return points of the model's own coordinates, a row each, as anchored ones."""
        room, moved = self.room(), np.array(points)
        density = plain(self.packed).density(room)
        for point in moved if len(self.anchor) else ():
            point[0] -= NUDGE
            density(point)
            logs = np.column_stack([np.log(run_depletion(room)), room.run.log_shrinkage])
            point[0] += (self.anchor * logs[: len(self.anchor)]).sum()
        return moved

    def curvature(self, position: Floats) -> Floats:
        """Return minus the Hessian at ``position``."""
        density = self.density()
        here = density(position)[1]
        rows = np.array([here - density(position + step)[1] for step in _STEP * np.eye(len(here))]) / _STEP
        return np.asarray(np.nan_to_num(rows + rows.T, posinf=0, neginf=0) / 2)

    def whitened(self, curvature: Floats) -> "Posterior":
        """Return the posterior on axes along which ``curvature``, given on the present axes, is 1."""
        inverse = np.linalg.inv(self.axes)
        values, vectors = np.linalg.eigh(inverse @ curvature @ inverse.T)
        axes = (vectors / np.sqrt(np.maximum(np.abs(values), _FLAT))) @ vectors.T
        return replace(self, axes=np.ascontiguousarray(axes))

    def climbed(self) -> "Posterior":
        """Return the posterior centred on the nearest peak, and whitened there.

        Quasi-Newton steps are slow along a ridge, so the axes are renewed after every so many.
        """
        posterior, origin = self, np.zeros(len(self.centre))
        for _ in range(_CLIMBS):
            position, is_level = posterior.ascent()
            posterior = replace(posterior, centre=posterior.centre + position @ posterior.axes)
            posterior = posterior.whitened(posterior.curvature(origin))
            if is_level:
                break
        return posterior

    def ascent(self, tilt: Floats | None = None) -> tuple[Floats, bool]:
        """Return the position climbed to, and whether it is level. ``tilt`` adds to a point's gradient."""
        density, origin = self.density(), np.zeros(len(self.centre))
        start, lean = density(origin)[0], origin if tilt is None else self.axes @ tilt

        def descent(position: Floats) -> tuple[float, Floats]:
            value, gradient = density(position)
            # A line search backs away from a finite wall, but gives up at an infinite one.
            return (
                (start - value - float(lean @ position), -gradient - lean)
                if np.isfinite(value)
                else (1e3, origin)
            )

        options = {"maxiter": _CLIMB_STEPS, "gtol": _LEVEL, "ftol": 1e-12}
        found = minimize(descent, origin, jac=True, method="L-BFGS-B", options=options)
        return found.x, bool(
            found.nit < _CLIMB_STEPS and (np.abs(found.jac).max() < 10 * _LEVEL or found.fun > -_LEVEL)
        )


def plain(packed: Packed) -> Posterior:
    """Return the posterior whose positions are the model's own points."""
    return Posterior(packed, np.zeros(packed.size), np.eye(packed.size))


def run_depletion(room: Room) -> Floats:
    """Return each year's biomass over B0, at the last position evaluated."""
    return np.asarray(room.run.mature / room.life.scalars[UNFISHED_MATURE])
