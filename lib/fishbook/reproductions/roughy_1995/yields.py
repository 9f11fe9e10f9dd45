"""Sections 4.5 and 5.2: yields."""

from functools import partial

import pandas as pd

from fishbook.biology import Biology
from fishbook.methods.stock_reduction import StockReduction
from fishbook.methods.yields import LongRunYields, estimate_yields, yield_tonnages
from fishbook.reproductions.chatham_rise import REPORT, biology
from fishbook.reproductions.printed import printed_constants
from fishbook.reproductions.roughy_1995.cases import base_fits, sensitivity_fits
from fishbook.reproductions.store import stored

_SENSITIVITIES = ((0.03, 0.75), (0.045, 0.5), (0.045, 0.75), (0.045, 0.95), (0.06, 0.75))


@stored
def yields(parameters: Biology, seed: int) -> LongRunYields:
    """Return the long-run yields of one life history."""
    return estimate_yields(parameters, seed=seed)


def tonnage_table(fits: dict[str, StockReduction], seed: int) -> pd.DataFrame:
    """Lay fits out as Tables 24 and 26 do, each with the simulated rates of its own life history."""
    overrun = printed_constants(REPORT)["decisions"]["overrun"]
    rows = {
        label: yield_tonnages(stock, yields(stock.biology, seed), overrun=overrun, seed=seed)["estimate"]
        for label, stock in fits.items()
    }
    columns = ["Biomass 1994-95", "MCY 1994-95", "MCY long-term", "CAY 1994-95", "MAY"]
    return pd.DataFrame(rows).T.set_axis(columns, axis=1)


def _by_mortality_and_steepness(quantity: str, seed: int) -> pd.DataFrame:
    cells = {
        (f"M {mortality}", f"Steepness {steepness}"): getattr(
            yields(biology(natural_mortality=mortality, steepness=steepness), seed), quantity
        ).estimate
        for mortality, steepness in _SENSITIVITIES
    }
    return pd.Series(cells).unstack()


def _rate_table(results: dict[str, LongRunYields]) -> pd.DataFrame:
    rows = {
        label: {
            "MCY (% of B₀)": 100 * result.mcy.estimate,
            "Biomass under MCY (%)": 100 * result.mcy_biomass.estimate,
            "CAY rate": result.cay_rate.estimate,
            "MAY (% of B₀)": 100 * result.may.estimate,
            "Biomass under CAY (%)": 100 * result.cay_biomass.estimate,
        }
        for label, result in results.items()
    }
    return pd.DataFrame(rows).T


def headline_rates(seed: int) -> pd.DataFrame:
    """The rates that section 4.5 states for this assessment and for the one before."""
    return _rate_table({f"{year} life history": yields(biology(year), seed) for year in (1994, 1993)})


def simulation_settings(seed: int) -> pd.DataFrame:
    """The same rates under other values of the settings that the report does not print."""
    simulate = partial(estimate_yields, biology(), seed=seed, replicates=512)
    return _rate_table(
        {
            "As used": yields(biology(), seed),
            "No assessment error": simulate(assessment_cv=0),
            "30% assessment error": simulate(assessment_cv=0.3),
            "100 years discarded": simulate(discarded_years=100),
            "100 years discarded, no error": simulate(discarded_years=100, assessment_cv=0),
        }
    )


@stored
def base_tonnages(seed: int) -> pd.DataFrame:
    """Table 24."""
    return tonnage_table(base_fits(seed), seed)


def summary_yields(seed: int) -> pd.DataFrame:
    """Section 1.1's long-term yields: the middle of Table 24."""
    return base_tonnages(seed).mean().to_frame("Mean of the four assumptions").T


def puysegur(seed: int) -> pd.DataFrame:
    """Section 5.2: the virgin biomass whose MCY would equal the Puysegur catch."""
    needed = printed_constants(REPORT)["puysegur"]["catch"] / yields(biology(), seed).mcy.estimate
    chatham_rise = pd.Series([stock.virgin_biomass.estimate for stock in base_fits(seed).values()]).mean()
    values = {"B₀ (t)": needed, "% of the Chatham Rise": 100 * needed / chatham_rise}
    return pd.DataFrame(values, index=["Needed for 5000 t a year"])


COMPUTATIONS = {
    "text-yield-rates": headline_rates,
    "table-23": lambda seed: 100 * _by_mortality_and_steepness("mcy", seed),
    "table-24": base_tonnages,
    "table-25": lambda seed: _by_mortality_and_steepness("cay_rate", seed),
    "table-26": lambda seed: tonnage_table(sensitivity_fits(seed), seed),
    "text-summary-yields": summary_yields,
    "text-puysegur-b0": puysegur,
}
