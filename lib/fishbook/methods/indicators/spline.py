"""A second, more supple curve through the fish, which checks the smoother and gives S_rel its interval.

Lowess over two thirds of the fish cuts the corner of a growth curve, and resampling cannot see that bias. A
natural cubic spline has almost none. It is also a linear fit, so a resample needs only sums for each tow.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from fishbook.arrays import Bools, Floats

_WILD = 5.0  # robust standard deviations; normal scatter goes so far once in a million fish
_MAD_OF_NORMAL = 0.6745


@dataclass(frozen=True, eq=False)
class Spline:
    """A least-squares spline of a measurement on age, with each fish's s.d. in proportion to ``scale``."""

    knots: Floats
    age: Floats
    values: Floats
    scale: Floats
    tame: Bools
    """Which fish are not so far from the rest as to be slips."""

    @cached_property
    def _curves(self) -> CubicSpline:
        return CubicSpline(self.knots, np.eye(len(self.knots)), bc_type="natural")

    @cached_property
    def _rows(self) -> Floats:
        return np.column_stack([self.basis(self.age), self.values])

    def basis(self, ages: ArrayLike) -> Floats:
        """Return a row for each age and a column a knot. The curve is straight beyond the end knots."""
        wanted = np.asarray(ages, dtype=float)
        inside = np.clip(wanted, self.knots[0], self.knots[-1])
        return np.asarray(self._curves(inside) + self._curves(inside, 1) * (wanted - inside)[:, None])

    def sums(self) -> Floats:
        """Return each fish's part in the normal equations, with its value in the last row and column."""
        rows = self._rows * (self.tame / self.scale)[:, None]
        return rows[:, :, None] * rows[:, None, :]

    def solve(self, sums: Floats, fish: ArrayLike) -> tuple[Floats, Floats]:
        """Return the heights at the knots and the s.d. at a scale of 1, for each set of summed parts."""
        heights = np.linalg.solve(sums[..., :-1, :-1], sums[..., :-1, -1:])[..., 0].astype(float)
        squares = sums[..., -1, -1] - (heights * sums[..., -1, :-1]).sum(axis=-1)
        return heights, np.sqrt(np.maximum(squares, 0) / np.maximum(np.subtract(fish, len(self.knots)), 1))

    def fitted(self) -> tuple[Floats, float]:
        """Return the mean at each fish's age, and the s.d. at a scale of 1."""
        heights, sd = self.solve((self._rows.T * (self.tame / self.scale**2)) @ self._rows, self.tame.sum())
        return self._rows[:, :-1] @ heights, float(sd)


def fit_spline(age: Floats, values: Floats, scale: Floats) -> Spline:
    """Place the knots, closest among the young fish that grow fastest, and set wild values aside."""
    spline = Spline(_knots(age), age, values, scale, np.ones(len(age), dtype=bool))
    for _ in range(3):
        distance = np.abs(values - spline.fitted()[0]) / scale
        # Where most fish lie on the curve, as coarsely rounded ones can, the median says nothing.
        usual = max(np.median(distance) / _MAD_OF_NORMAL, np.quantile(distance, 0.9) / 1.645)
        kept = distance <= _WILD * usual + 1e-9 * values.max()
        if (kept == spline.tame).all() or len(np.unique(age[kept])) < 2:
            break
        spline = Spline(_knots(age[kept]), age, values, scale, kept)
    return spline


def _knots(age: Floats) -> Floats:
    count = int(np.clip(np.log2(len(age) / 2), 3, 10))
    seen = np.unique(age)
    last = max(np.quantile(age, 0.98, method="lower"), seen[1])
    wanted = seen[0] + (last - seen[0]) * np.linspace(0, 1, count) ** 2
    return np.unique(seen[np.abs(seen[:, None] - wanted).argmin(axis=0)])
