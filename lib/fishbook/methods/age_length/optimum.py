"""Finding the mixture's best parameters, and judging what the curvature there can be trusted for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from fishbook.arrays import Bools, Floats
from fishbook.methods.age_length.growth import Components, Shape
from fishbook.methods.age_length.likelihood import Surface, log_likelihood, normalise

MOST_STEPS = 300
_LONGEST_STEP = 2.0  # the parameters are logs, or lengths in standard deviations
_FIRST_DAMPING = 0.05  # for each otolith, as the curvature grows with the data
_GAIN_TO_STOP = 1e-9
_GAIN_IF_CONVERGED = 1e-3  # leaves each estimate within a twentieth of a standard error of the peak
_FLAT = 1e-7
_LARGEST_LOG_SE = 5.0
_STEPS_BACK = 2  # the penalty's own curvature cuts the step short; doubling it was set by simulation


@dataclass(frozen=True)
class Problem:
    """The counts, as the likelihood takes them, and the layout of the parameters."""

    edges: Floats
    aged: Floats
    unaged: Floats
    shape: Shape

    def at(self, parameters: Floats) -> "Point":
        """Evaluate the objective."""
        with np.errstate(all="ignore"):  # a step that overflows is rejected
            likelihood = log_likelihood(self.edges, self.aged, self.unaged, self.shape.components(parameters))
            return Point(self, parameters, likelihood, self.shape.objective(parameters, likelihood))

    def solve(self, guesses: list[Components]) -> "Point":
        """Return the best of the minima reached from ``guesses``."""
        reached = [_descend(self.at(self.shape.parameters_near(guess))) for guess in guesses]
        return min(reached, key=lambda point: point.objective.value)


@dataclass(frozen=True)
class Point:
    """One set of parameters, with the likelihood and the objective there."""

    problem: Problem
    parameters: Floats
    likelihood: Surface
    objective: Surface

    @property
    def components(self) -> Components:
        """Each age's share, mean and standard deviation."""
        abundance, means, log_sds = self.problem.shape.components(self.parameters)
        return Components(normalise(abundance)[0], means, np.exp(log_sds))

    @cached_property
    def _inverse(self) -> Floats:
        """The inverse Hessian, with a huge variance in any direction that is flat or curves the wrong way."""
        curvatures, directions = np.linalg.eigh(self.objective.hessian)
        return np.asarray((directions / np.maximum(curvatures, _FLAT)) @ directions.T)

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of the log proportions, the means and the log standard deviations, in that order."""
        proportions = self.components.proportions
        jacobian = self.problem.shape.jacobian(self.parameters)
        jacobian[: len(proportions)] -= proportions @ jacobian[: len(proportions)]
        return jacobian @ self._inverse @ jacobian.T

    @property
    def pull(self) -> Floats:
        """Roughly how far the penalty moved each proportion, from one Newton step that ignores its slope."""
        shape, proportions = self.problem.shape, self.components.proportions
        step = _STEPS_BACK * self._inverse @ (shape.roughness @ self.parameters @ shape.roughness)
        logs = (shape.jacobian(self.parameters) @ step)[: len(proportions)]
        return np.asarray(proportions * (proportions @ logs - logs))

    @property
    def errors(self) -> Floats:
        """The square roots of the diagonal of ``covariance``, as three rows."""
        return np.reshape(np.sqrt(np.diag(self.covariance).clip(min=0)), (3, -1))

    @property
    def converged(self) -> bool:
        """Whether another Newton step would gain next to nothing."""
        return bool(
            self.objective.gradient @ self._inverse @ self.objective.gradient < 2 * _GAIN_IF_CONVERGED
        )

    def undetermined(self) -> Bools:
        """Mark the ages whose parameters the curvature leaves all but free, or that are still moving."""
        span = np.ptp(self.problem.edges)
        loose = np.asarray((self.errors > [[_LARGEST_LOG_SE], [span], [_LARGEST_LOG_SE]]).any(axis=0))
        if not self.converged and not loose.any():
            step = self.problem.shape.jacobian(self.parameters) @ self._inverse @ self.objective.gradient
            loose[np.abs(step * self.likelihood.gradient).reshape(3, -1).sum(axis=0).argmax()] = True
        return loose


def _descend(point: Point) -> Point:
    """Take Newton steps, damped as Levenberg and Marquardt do while the surface is far from quadratic.

    SciPy's ``trust-exact`` reaches the same peaks, but its overhead dominates problems as small as these.
    """
    identity, damping = np.eye(len(point.parameters)), _FIRST_DAMPING * float(point.problem.aged.sum())
    for _ in range(MOST_STEPS if identity.size else 0):
        value, gradient, hessian = point.objective
        _, step, is_indefinite = lapack.dposv(hessian + damping * identity, -gradient)
        if is_indefinite or np.abs(step).max() > _LONGEST_STEP:
            damping = max(4 * damping, 0.01)
            continue
        promised = -step @ (gradient + hessian @ step / 2)
        trial = point.problem.at(point.parameters + step)
        gained = value - trial.objective.value if np.isfinite(trial.objective.hessian).all() else -np.inf
        if gained > 0:
            point = trial
        if promised < _GAIN_TO_STOP + 1e-15 * abs(value):
            break
        damping = max(damping / 8, _FLAT) if gained > promised / 4 else max(4 * damping, 0.01)
    return point
