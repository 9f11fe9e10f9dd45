"""Turning long-run yields into tonnes for an assessed stock."""

import pandas as pd

from fishbook.methods.decisions import project
from fishbook.methods.decisions.projection import overrun_multiplier
from fishbook.methods.yields.limits import LongRunYields
from fishbook.population import AssessedStock
from fishbook.resampling import Seed
from fishbook.results import Estimate, estimates_table


def yield_tonnages(
    stock: AssessedStock, yields: LongRunYields, *, seed: Seed, overrun: float = 0
) -> pd.DataFrame:
    """Return next year's biomass and the yields, in tonnes of reported catch.

    It follows section 4.5 of Francis et al. (1995). Taught in ``roughy-1995/method-advice``.

    Parameters
    ----------
    stock, yields
        A fit, and the long-run yields for its biology.
    seed
        For next year's recruitment.
    overrun
        The percentage by which true catches will exceed reported ones.

    Returns
    -------
    pandas.DataFrame
        ``quantity, estimate, se, lower, upper``, where ``se`` is the long-run yield's Monte Carlo error.
        The rows are ``next_start_biomass``; ``next_mcy``, which is ``mcy`` cut in proportion when that
        biomass is below the threshold; ``mcy``; ``next_cay``; and ``may``.

    Examples
    --------
    >>> from fishbook.methods.yields import estimate_yields
    >>> from fishbook.reproductions import chatham_rise
    >>> stock = chatham_rise.assessment(3, chatham_rise.biology(), seed=1)
    >>> yields = estimate_yields(stock.biology, seed=1, replicates=64)
    >>> tonnes = yield_tonnages(stock, yields, seed=1, overrun=10).set_index("quantity")["estimate"]
    >>> round(tonnes["may"] / 1000)
    8
    """
    next_year = project(stock, catches=[0], seed=seed).trajectories
    start = stock.centre(next_year.start_biomass[:, -1])
    available = stock.centre(next_year.pre_fishing_biomass[:, -1])
    virgin = stock.virgin_biomass.estimate

    def reported(share: Estimate, biomass: float) -> Estimate:
        return Estimate(*(value * biomass / overrun_multiplier(overrun) for value in share))

    return estimates_table(
        {
            "next_start_biomass": Estimate(start),
            "next_mcy": reported(yields.mcy, min(virgin, start / yields.threshold)),
            "mcy": reported(yields.mcy, virgin),
            "next_cay": reported(yields.cay_rate, available),
            "may": reported(yields.may, virgin),
        }
    )
