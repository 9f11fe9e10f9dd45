"""Sections 4.6 to 4.8: the decision analysis."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from fishbook.methods.decisions import Projection, largest_catch, project
from fishbook.methods.stock_reduction import StockReduction
from fishbook.reproductions.chatham_rise import REPORT
from fishbook.reproductions.printed import printed_constants
from fishbook.reproductions.roughy_1995.cases import base_fits, sensitivity_fits

_SETTINGS = printed_constants(REPORT)["decisions"]
CATCHES, YEARS, OVERRUN = _SETTINGS["catches"], _SETTINGS["years"], _SETTINGS["overrun"]
CRITERIA: dict[str, dict[str, float]] = _SETTINGS["criteria"]
_LONG_ENOUGH = 20  # years of closure in which to look for each criterion

MEASURES: dict[str, Callable[[Projection], float]] = {
    "Improves on 1994": lambda future: future.probability_improved(since=1994),
    "Improves on 1993": lambda future: future.probability_improved(since=1993),
    "Above 20% of B₀": lambda future: future.probability_above(0.2),
    "Above 30% of B₀": lambda future: future.probability_above(0.3),
}


def future(stock: StockReduction, catch: float, seed: int, years: int = YEARS) -> Projection:
    """Project a constant reported catch with the report's overrun."""
    return project(stock, catches=[catch] * years, overrun=OVERRUN, seed=seed)


def _measures(projection: Projection) -> dict[str, float]:
    return {name: measure(projection) for name, measure in MEASURES.items()}


def performance(seed: int) -> pd.DataFrame:
    """Table 28."""
    tables = [
        pd.DataFrame({f"{catch} t": _measures(future(stock, catch, seed)) for catch in CATCHES}).rename(
            index=lambda measure, label=label: f"{label.split()[-1]}: {measure}"
        )
        for label, stock in base_fits(seed).items()
    ]
    return pd.concat(tables)


def _total_catch(
    stock: StockReduction, measure: Callable[[Projection], float], chance: float, seed: int
) -> float:
    return float(YEARS * largest_catch(stock, measure, chance, years=YEARS, overrun=OVERRUN, seed=seed))


def largest_totals(seed: int) -> pd.DataFrame:
    """Table 29."""
    rows = {
        label: {
            name: _total_catch(
                stock, partial(Projection.probability_above, level=rule["level"]), rule["probability"], seed
            )
            for name, rule in CRITERIA.items()
        }
        for label, stock in base_fits(seed).items()
    }
    table = pd.DataFrame(rows).T
    return table.assign(both=table.min(axis=1))


def first_years(seed: int) -> pd.DataFrame:
    """Table 30, with each fishing year named by the year in which it ends."""
    closures = {label: future(stock, 0, seed, _LONG_ENOUGH) for label, stock in base_fits(seed).items()}
    rows = {
        label: {
            name: closed.first_year_above(rule["level"], rule["probability"])
            for name, rule in CRITERIA.items()
        }
        for label, closed in closures.items()
    }
    table = pd.DataFrame(rows, dtype=float).T
    return table.assign(both=table.max(axis=1, skipna=False))


def even_odds_totals(seed: int) -> pd.DataFrame:
    """Table 31."""
    improves = MEASURES["Improves on 1993"]
    totals = {label: _total_catch(stock, improves, 0.5, seed) for label, stock in base_fits(seed).items()}
    return pd.Series(totals).to_frame("Total catch (t)")


def rebuild_catch(stock: StockReduction, seed: int, or_above: float | None = 0.2) -> float:
    """Return the 1994-95 catch that leaves an even chance of rebuilding."""
    rebuilt = partial(Projection.probability_rebuilt, or_above=or_above)
    return largest_catch(stock, rebuilt, 0.5, years=1, overrun=OVERRUN, seed=seed)


def rebuilding(seed: int) -> pd.DataFrame:
    """Table 32."""
    rows = {
        label: {
            f"{catch} t": future(stock, catch, seed, years=1).probability_rebuilt()
            for catch in _SETTINGS["rebuild_catches"]
        }
        | {"50% catch (t)": rebuild_catch(stock, seed)}
        for label, stock in base_fits(seed).items()
    }
    return pd.DataFrame(rows).T


def readings_of_rebuilding(stock: StockReduction, catches: list[int], seed: int) -> pd.DataFrame:
    """Return the chance of rebuilding under each catch, for three readings of the report's second clause."""
    readings = {"Or above 20% of B₀, as printed": 0.2, "Or above 30% of B₀": 0.3, "No second clause": None}
    futures = {f"{catch} t": future(stock, catch, seed, years=1) for catch in catches}
    return pd.DataFrame(
        {
            catch: {name: runs.probability_rebuilt(or_above=level) for name, level in readings.items()}
            for catch, runs in futures.items()
        }
    )


def performance_sensitivity(seed: int) -> pd.DataFrame:
    """Table 33, which is for the second catch option."""
    fits = sensitivity_fits(seed)
    return pd.DataFrame(
        {label: _measures(future(stock, CATCHES[1], seed)) for label, stock in fits.items()}
    ).T


def rebuilding_sensitivity(seed: int) -> pd.DataFrame:
    """Table 34."""
    catches = {label: rebuild_catch(stock, seed) for label, stock in sensitivity_fits(seed).items()}
    return pd.Series(catches).to_frame("50% catch (t)")


COMPUTATIONS = {
    "table-28": performance,
    "table-29": largest_totals,
    "table-30": first_years,
    "table-31": even_odds_totals,
    "table-32": rebuilding,
    "table-33": performance_sensitivity,
    "table-34": rebuilding_sensitivity,
}
