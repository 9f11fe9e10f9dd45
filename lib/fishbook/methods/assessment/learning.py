"""Each prior beside its posterior."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from fishbook.arrays import Floats
from fishbook.methods.assessment.fits import limits
from fishbook.methods.assessment.model import StockModel
from fishbook.methods.assessment.packing import Packed
from fishbook.methods.assessment.priors import Prior

_SHARES = (np.arange(2000) + 0.5) / 2000


def prior_quantiles(model: StockModel, packed: Packed) -> pd.DataFrame:
    """Return evenly spaced quantiles of each prior, a column a quantity. They serve as draws from it."""
    logs: dict[str, Floats] = {}
    for free in packed.dynamics.free:
        mean, sd, lower, upper = packed.dynamics.priors[free]
        if np.isinf(sd):
            logs[packed.names[free]] = lower + (upper - lower) * _SHARES
        else:
            first, last = ndtr((np.array([lower, upper]) - mean) / sd)
            logs[packed.names[free]] = mean + sd * ndtri(first + (last - first) * _SHARES)
    for series in model.series:
        if isinstance(prior := series.catchability, Prior) and len(series.observed_years):
            logs[f"catchability[{series.name}]"] = np.log(prior.median) + prior.log_sd * ndtri(_SHARES)
    return pd.DataFrame({name: np.exp(values) for name, values in logs.items()})


def prior_table(priors: pd.DataFrame, draws: pd.DataFrame) -> pd.DataFrame:
    """Return the limits of each prior and posterior, and how far the data narrowed and moved it.

    ``narrowing`` is 1 less the ratio of the two standard deviations of the logarithm. ``prior_below`` is the
    share of the prior that lies below the posterior median.
    """
    before, after = priors.to_numpy(), draws[priors.columns].to_numpy()
    return pd.DataFrame(
        {
            "quantity": priors.columns,
            **{f"prior_{name}": values for name, values in limits(before).items()},
            **limits(after),
            "narrowing": 1 - np.log(after).std(axis=0) / np.log(before).std(axis=0),
            "prior_below": (before < np.median(after, axis=0)).mean(axis=0),
        }
    )
