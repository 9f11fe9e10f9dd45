"""What every fitted curve gives back."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Bools, Floats
from fishbook.methods.growth.design import Errors
from fishbook.results import Estimate, Result, estimates_table


class NoCurveError(Exception):
    """These fish cannot give a curve. The message says why, as the end of a sentence."""


class Curve(Result):
    """One curve, fitted to one set of fish. Get one from :func:`estimate_growth`.

    Attributes
    ----------
    estimates
        Each parameter, by name. A limit that the data do not give is NaN.
    x, y
        The fish behind it: their age or length, and their length, weight in kg, or maturity.
    residual_sd
        The scatter about the curve: in cm, or of logarithms if the errors are multiplicative. NaN for
        maturity.
    is_bounded
        Whether the data pin the curve down well enough to use it beyond them.

    Examples
    --------
    >>> from fishbook.methods.growth import estimate_growth, simulate_fish
    >>> curve = estimate_growth(simulate_fish(seed=1)).curves["length_at_age"]["female"]
    >>> list(curve.estimates), curve.at([2, 8]).shape
    (['l_infinity', 'k', 't0'], (2,))
    """

    estimates: Mapping[str, Estimate]
    x: Floats
    y: Floats
    residual_sd: float
    is_bounded: bool = True
    _function: Callable[..., Floats]
    _used: Bools
    _deviance: float
    _errors: Errors

    def at(self, x: ArrayLike) -> Floats:
        """Return the curve's height at each age or length."""
        return self._function(np.asarray(x, dtype=float), *(one.estimate for one in self.estimates.values()))

    def summary(self) -> pd.DataFrame:
        """Return ``quantity, estimate, se, lower, upper``."""
        return estimates_table(dict(self.estimates))


def bounded(estimate: float, se: float, lower: float, upper: float) -> Estimate:
    """Return an estimate with NaN in place of a limit that is infinite."""
    return Estimate(
        *(float(value) if np.isfinite(value) else np.nan for value in (estimate, se, lower, upper))
    )
