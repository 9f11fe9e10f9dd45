"""Section 4.4: life history and biomass."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fishbook.methods.decisions import project
from fishbook.methods.stock_reduction import Index, StockReduction, estimate_biomass
from fishbook.methods.stock_reduction.indices import Errors
from fishbook.population import unfished_turnover
from fishbook.reproductions.chatham_rise import (
    REPORT,
    assessment,
    biology,
    fit_closely,
    indices,
    removals,
    until,
)
from fishbook.reproductions.printed import printed_constants
from fishbook.reproductions.roughy_1995.cases import base_fits
from fishbook.reproductions.store import stored

_LAST_YEAR_IN_1993 = 1992


def turnover(seed: int) -> pd.DataFrame:
    """Table 18."""
    new = biology(1994)
    changes = {
        "M": ["natural_mortality"],
        "age at recruitment": ["recruitment_age"],
        "ogive width": ["recruitment_width"],
        "recruitment variability": ["sigma_r"],
        "growth": ["l_infinity", "k", "t0"],
    }
    cases = {"1993": biology(1993), "1994": new} | {
        f"1993 with the 1994 {label}": biology(1993, **{name: getattr(new, name) for name in names})
        for label, names in changes.items()
    }
    table = pd.DataFrame({label: 100 * unfished_turnover(case) for label, case in cases.items()}).T
    return table.set_axis(["Growth", "Recruitment", "Natural mortality"], axis=1)


def _inputs_of_1993(
    errors: Errors, cv: float | None, last_survey: int = _LAST_YEAR_IN_1993
) -> tuple[pd.Series, list[Index]]:
    """Rebuild them from the 1995 report. With no ``cv``, each survey keeps its own."""
    survey, lengths = (until(index, last_survey) for index in indices(1))
    survey = Index(survey.years, survey.values, survey.cv if cv is None else cv, errors=errors)
    return removals().loc[:_LAST_YEAR_IN_1993], [survey, lengths]


def _common_cv() -> float:
    return float(printed_constants(REPORT)["not_printed"]["survey_cv_1993"])


@stored
def _row_of_table_21(errors: Errors, cv: float | None, seed: int) -> StockReduction:
    return fit_closely(biology(1993), *_inputs_of_1993(errors, cv), seed)


def _as_in_1993(seed: int) -> StockReduction:
    return _row_of_table_21("normal", _common_cv(), seed)


def _at_the_reports_size(taken: pd.Series, series: list[Index], seed: int) -> StockReduction:
    return estimate_biomass(biology(1993), taken.index, taken, series, seed=seed)


def biomass_table(fits: dict[str, StockReduction]) -> pd.DataFrame:
    """Lay fits out as Tables 21 and 22 do."""
    rows = {}
    for label, stock in fits.items():
        last = stock.years[-1]
        rows[label] = {
            "B₀ (kt)": stock.virgin_biomass.estimate / 1000,
            "1978 (kt)": stock.trajectories.mid_year_biomass[:, 0].mean() / 1000,
            f"{last} (kt)": stock.current_biomass.estimate / 1000,
            f"{last} (% of B₀)": 100 * stock.depletion.estimate,
        }
    return pd.DataFrame(rows).T


def revised_likelihood(seed: int) -> pd.DataFrame:
    """Table 21."""
    revised = _row_of_table_21("lognormal", None, seed)
    return biomass_table({"As in 1993": _as_in_1993(seed), "Revised": revised})


def other_likelihoods(seed: int) -> pd.DataFrame:
    """Refit the 1993 assessment in two ways that Table 21 does not describe, at the report's own size."""
    median = float(np.median(until(indices(1)[0], _LAST_YEAR_IN_1993).cv))
    cases: dict[str, tuple[Errors, float]] = {
        f"Normal errors, c.v. {median:.1%}": ("normal", median),
        f"Lognormal errors, c.v. {_common_cv():.0%}": ("lognormal", _common_cv()),
    }
    fits = {label: _at_the_reports_size(*_inputs_of_1993(*case), seed) for label, case in cases.items()}
    return biomass_table(fits)


def range_of_1993(seed: int) -> pd.DataFrame:
    """Section 4.4.3's range for 1992."""
    without = _at_the_reports_size(*_inputs_of_1993("normal", _common_cv(), last_survey=1990), seed)
    return biomass_table({"Without the 1992 survey": without, "With the 1992 survey": _as_in_1993(seed)})


def forecast_of_1993(seed: int) -> pd.DataFrame:
    """Section 4.4.3's forecast for 1994."""
    future = project(_as_in_1993(seed), catches=removals().loc[_LAST_YEAR_IN_1993 + 1 :], seed=seed)
    forecast = {
        "1994 (kt)": future.trajectories.mid_year_biomass[:, -1].mean() / 1000,
        "1994 (% of B₀)": 100 * future.relative_biomass()[:, -1].mean(),
    }
    return pd.DataFrame(forecast, index=["With the 1992 survey"])


def biomass(seed: int) -> pd.DataFrame:
    """Table 22."""
    return biomass_table(base_fits(seed))


def unprinted_constants(seed: int) -> pd.DataFrame:
    """Refit the assumption that leaves the least stock, with each constant that is not printed changed."""
    taken, (survey, lengths) = removals(), indices(4)
    cases = {
        "Plus group at 100": (biology(max_age=100), lengths),
        "Exploitation cap 0.9": (biology(max_exploitation=0.9), lengths),
        "Mean-length c.v. doubled": (biology(), replace(lengths, cv=2 * lengths.cv)),
    }
    fits = {
        label: estimate_biomass(parameters, taken.index, taken, [survey, mean_lengths], seed=seed)
        for label, (parameters, mean_lengths) in cases.items()
    }
    return biomass_table({"As used": assessment(4, biology(), seed)} | fits)


COMPUTATIONS = {
    "table-18": turnover,
    "table-21": revised_likelihood,
    "table-22": biomass,
    "text-1993-biomass": range_of_1993,
    "text-1993-forecast": forecast_of_1993,
}
