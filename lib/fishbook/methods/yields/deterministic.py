"""The maximum sustainable yield of a stock whose recruitment is never random."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from fishbook.biology import Biology
from fishbook.population import Population, equilibrium
from fishbook.results import Estimate, Result, estimates_table


class DeterministicYield(Result):
    """The peak of the equilibrium yield curve.

    Attributes
    ----------
    msy, biomass
        The largest steady catch and the mid-year biomass that gives it, as shares of B0.
    exploitation_rate
        The rate that gives it.
    curve
        ``exploitation_rate, catch, biomass, recruitment`` up to the maximum exploitation rate.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> peak = estimate_msy(chatham_rise.biology())
    >>> round(peak.msy, 3), round(peak.exploitation_rate, 3)
    (0.022, 0.087)
    """

    msy: float
    biomass: float
    exploitation_rate: float
    curve: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the peak's catch, biomass and rate."""
        values = {
            "msy": self.msy,
            "msy_biomass": self.biomass,
            "msy_exploitation_rate": self.exploitation_rate,
        }
        return estimates_table({name: Estimate(value) for name, value in values.items()})


def estimate_msy(biology: Biology | Population) -> DeterministicYield:
    """Find the constant exploitation rate with the largest equilibrium catch.

    The steady states are those of the appendix to Francis et al. (1995), A7 to A23. Taught in
    ``roughy-1995/method-advice``.

    Examples
    --------
    >>> from fishbook import Biology, LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.1, recruitment_age=5, recruitment_width=2, l_infinity=60, k=0.15, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.3, steepness=0.75, max_age=30,
    ... )
    >>> round(estimate_msy(biology).biomass, 1)
    0.3
    """
    rates = biology.max_exploitation * np.linspace(0, 1, 201) ** 2  # closest where a slow stock peaks
    curve = equilibrium(biology, rates)
    best = int(curve["catch"].argmax())
    at_limit = best == len(rates) - 1
    rate = rates[best]
    if not at_limit:
        rate = minimize_scalar(
            lambda trial: -equilibrium(biology, trial)["catch"].iloc[0],
            bounds=(rates[max(best - 1, 0)], rates[best + 1]),
            options={"xatol": 1e-9},
        ).x
    peak = equilibrium(biology, rate).iloc[0]
    rising = "The yield curve is still rising at the maximum exploitation rate, so that rate sets the MSY."
    return DeterministicYield(
        msy=float(peak["catch"]),
        biomass=float(peak["biomass"]),
        exploitation_rate=float(rate),
        curve=curve,
        warnings=(rising,) if at_limit else (),
    )


deterministic_yield = estimate_msy
