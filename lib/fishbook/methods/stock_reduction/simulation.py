"""Simulated surveys of a stock whose truth is known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishbook.errors import require
from fishbook.methods.stock_reduction.indices import Index
from fishbook.population import Trajectory
from fishbook.resampling import Seed, generator


def simulate_indices(
    truth: Trajectory, first_year: int, design: Sequence[Index], *, seed: Seed
) -> list[Index]:
    """Observe the first run of ``truth`` with a catchability of 1.

    The errors are those of A26 and A30 in Francis et al. (1995). Taught in ``roughy-1995/method``.

    Parameters
    ----------
    truth
        From :func:`fishbook.population.simulate`.
    first_year
        The year of its first catch.
    design
        Indices that give the years, kinds, c.v.s and error distributions. Their values are ignored.
    seed
        For the sampling errors.

    Examples
    --------
    >>> from fishbook.population import simulate
    >>> from fishbook.reproductions import chatham_rise
    >>> truth = simulate(chatham_rise.biology(), 1000, [0, 200])
    >>> design = Index([2001, 2002], [1, 1], cv=0.001)
    >>> simulate_indices(truth, 2001, [design], seed=1)[0].values.round(-1)
    array([1000.,  900.])
    """
    rng = generator(seed)
    last_year = first_year + truth.numbers.shape[1] - 2
    simulated = []
    for index in design:
        require(
            first_year <= index.years[0] and index.years[-1] <= last_year,
            f"{index.name} has a year outside {first_year} to {last_year}.",
        )
        deviates = rng.standard_normal(len(index.years))
        lognormal = np.exp(index.log_sd * (deviates - 0.5 * index.log_sd))
        errors = lognormal if index.errors == "lognormal" else 1 + index.cv * deviates
        simulated.append(replace(index, values=index.expected(truth, first_year)[0] * errors))
    return simulated
