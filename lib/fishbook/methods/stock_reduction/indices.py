"""Series of observations, and their likelihood with the catchability solved for (A25 to A33)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.population import Trajectory

Kind = Literal["biomass", "mean-length"]
Errors = Literal["lognormal", "normal"]

LARGEST_CV = 3.0
"""Anything larger is taken to be a percentage."""


@dataclass(frozen=True, eq=False, init=False)
class Index:
    """A series that is proportional, but for sampling error, to mid-year biomass or to mean length.

    Parameters
    ----------
    years
        The year of each observation.
    values
        The observations, in any unit.
    cv
        Their coefficients of variation, as fractions: one for all, or one each.
    kind
        ``"biomass"`` or ``"mean-length"``.
    name
        What to call the series; by default its kind.
    errors
        ``"lognormal"`` or ``"normal"``. By default biomass is lognormal and mean length normal.

    Examples
    --------
    >>> survey = Index([1990, 1992], [200, 100], cv=0.2)
    >>> survey.catchability([1000, 500]).round(3)
    np.float64(0.204)
    """

    years: Ints
    values: Floats
    cv: Floats
    kind: Kind
    name: str
    errors: Errors

    def __init__(
        self,
        years: ArrayLike,
        values: ArrayLike,
        cv: ArrayLike,
        *,
        kind: Kind = "biomass",
        name: str = "",
        errors: Errors | None = None,
    ) -> None:
        name, errors = name or kind, errors or ("lognormal" if kind == "biomass" else "normal")
        when, seen, spread = (np.array(array, dtype=float, ndmin=1) for array in (years, values, cv))
        require(kind in {"biomass", "mean-length"}, f"{name}: kind is biomass or mean-length, not {kind!r}.")
        require(errors in {"lognormal", "normal"}, f"{name}: errors are lognormal or normal, not {errors!r}.")
        require(when.ndim == 1 and when.size > 0, f"{name}: the series has no observations.")
        require(
            seen.shape == when.shape and spread.shape in {(1,), when.shape},
            f"{name}: give one value for each year, and one c.v. for all or for each.",
        )
        require((np.isfinite(when) & (when == np.floor(when))).all(), f"{name}: years must be whole numbers.")
        require((np.isfinite(seen) & (seen > 0)).all(), f"{name}: every value must be a number above 0.")
        require(
            ((spread > 0) & (spread <= LARGEST_CV)).all(),
            f"{name}: a c.v. is a fraction above 0 and at most {LARGEST_CV:g}; write 17% as 0.17.",
        )
        order = np.argsort(when, kind="stable")
        columns = {"years": when.astype(np.int64), "values": seen, "cv": np.broadcast_to(spread, when.shape)}
        fields = {field: column[order] for field, column in columns.items()}
        vars(self).update(fields, kind=kind, name=name, errors=errors)

    def expected(self, trajectory: Trajectory, first_year: int) -> Floats:
        """Return the model's biomass or mean length in the observed years, a row a run."""
        columns = self.years - first_year + 1
        if self.kind == "mean-length":
            return trajectory.mean_length.T[columns].T
        before, rate = trajectory.pre_fishing_biomass.T[columns], trajectory.exploitation_rate.T[columns]
        return (before * (1 - 0.5 * rate)).T  # a fit needs mid-year biomass in these years alone

    @property
    def log_sd(self) -> Floats:
        """The standard deviation of a lognormal observation's logarithm (A33)."""
        return np.sqrt(np.log1p(self.cv**2))

    def catchability(self, expected: ArrayLike) -> Floats:
        """Return the multiplier q that makes the observations most likely, for each row of ``expected``."""
        modelled = np.asarray(expected, dtype=float)
        if self.errors == "lognormal":
            precision = self.log_sd**-2
            best: Floats = np.exp(self._log_ratios(modelled) @ precision / precision.sum())  # A31
            return best
        return self._normal_sums(modelled)[0]

    def _log_ratios(self, expected: Floats) -> Floats:
        return np.asarray(np.log(self.values) + 0.5 * self.log_sd**2 - np.log(expected))

    def _normal_sums(self, expected: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the best q, and the two sums that give it (A27 to A29)."""
        ratio = self.values / expected
        # Maximising A26 needs the c.v. squared in both sums, though A28 shows it unsquared.
        linear, square = ratio @ self.cv**-2, ratio**2 @ self.cv**-2
        return 2 * square / (np.sqrt(linear**2 + 4 * len(self.cv) * square) + linear), linear, square

    def fitted(self, expected: ArrayLike) -> Floats:
        """Return ``expected`` scaled to the observations by its best catchability."""
        return np.asarray(self.catchability(expected)[..., None] * np.asarray(expected, dtype=float))

    def residuals(self, fitted: Floats) -> Floats:
        """Return each observation's distance from ``fitted`` in standard deviations."""
        if self.errors == "lognormal":
            return np.asarray(np.log(self.values / fitted) / self.log_sd + 0.5 * self.log_sd)
        return np.asarray((self.values / fitted - 1) / self.cv)

    def log_likelihood(self, expected: ArrayLike) -> Floats:
        """Return the log density of the series at the best catchability (A26, A30), for each row."""
        modelled, count = np.asarray(expected, dtype=float), len(self.cv)
        if self.errors == "lognormal":
            ratios, precision = self._log_ratios(modelled), self.log_sd**-2
            misfit = ratios**2 @ precision - (ratios @ precision) ** 2 / precision.sum()
            log_scale = np.log(self.values * self.log_sd).sum()
        else:
            best, linear, square = self._normal_sums(modelled)
            misfit = square / best**2 - 2 * linear / best + (self.cv**-2).sum()
            log_scale = count * np.log(best) + np.log(modelled).sum(axis=-1) + np.log(self.cv).sum()
        return np.asarray(-0.5 * misfit - log_scale - 0.5 * count * np.log(2 * np.pi))
