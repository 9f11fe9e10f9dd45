"""Simulated allele counts from stocks whose boundaries are known."""

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.resampling import Seed, generator

_ANCESTRAL = np.array([0.01, 0.6, 0.38, 0.01])  # two common alleles between two rare ones


def simulate_alleles(
    stocks: Mapping[Hashable, Hashable],
    *,
    fish: int = 90,
    loci: int = 7,
    visits: int = 1,
    divergence: float = 0.03,
    turnover: float = 0.0,
    seed: Seed,
) -> pd.DataFrame:
    """Count the genes of fish sampled at several locations.

    Taught in ``roughy-1995/reproduction-stocks``.

    Parameters
    ----------
    stocks
        The stock that lives at each location.
    fish, loci, visits
        The fish in a sample, the loci scored, and the samples taken at each location.
    divergence
        How far each stock has drifted from their common ancestor: the variance of an allele's frequency
        over p(1 - p), which geneticists call F_ST.
    turnover
        The same measure for the school that one visit happens to catch, about its stock.
    seed
        For the drift and the sampling.

    Returns
    -------
    pandas.DataFrame
        ``location, sample, locus, allele, count``.

    Examples
    --------
    >>> alleles = simulate_alleles({"A": "north", "B": "south"}, fish=50, loci=1, seed=1)
    >>> alleles.groupby("sample")["count"].sum().to_dict()
    {'A-1': 100, 'B-1': 100}
    """
    require(min(len(stocks), fish, loci, visits) >= 1, "Give at least one location, fish, locus and visit.")
    require(0 <= divergence < 1 and 0 <= turnover < 1, "divergence and turnover run from 0 to below 1.")
    rng, ancestor = generator(seed), np.tile(_ANCESTRAL, (loci, 1))
    pools = {stock: _drift(rng, ancestor, divergence) for stock in dict.fromkeys(stocks.values())}
    rows = [
        (location, f"{location}-{visit}", f"locus {locus + 1}", allele + 1, count)
        for location, stock in stocks.items()
        for visit in range(1, visits + 1)
        for (locus, allele), count in np.ndenumerate(
            rng.multinomial(2 * fish, _drift(rng, pools[stock], turnover))
        )
    ]
    return pd.DataFrame(rows, columns=["location", "sample", "locus", "allele", "count"])


def _drift(rng: np.random.Generator, frequencies: Floats, spread: float) -> Floats:
    """Draw each locus's new frequencies from the Dirichlet with these means and this F_ST."""
    if spread == 0:
        return frequencies
    return np.array([rng.dirichlet(locus * (1 - spread) / spread) for locus in frequencies])
