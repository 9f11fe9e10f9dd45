"""Francis & Smith (1995): the Chatham Rise stock in the cohort model, and a stand-in for their sample."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishbook.biology import by_sex, von_bertalanffy
from fishbook.methods.indicators import (
    AgeCurve,
    CohortModel,
    detection_probability,
    estimate_sensitivity,
    fishing_mortality,
    simulate_fish,
)
from fishbook.methods.indicators.cohorts import Period
from fishbook.methods.stock_reduction import Index, estimate_biomass
from fishbook.population import simulate
from fishbook.reproductions import chatham_rise
from fishbook.reproductions.printed import printed_constants, printed_results
from fishbook.reproductions.store import stored

REPORT = "indicators-1995"
SURVEY_PERIOD = (1984, 1990)

# The stand-in's shape is the report's: an s.d. that is constant for length and proportional to age for
# otolith weight. Its sizes are round numbers on the report's scale, so it is no evidence for Table 1.
_LENGTH_SD = 2.0
_OTOLITH_GRAMS_A_YEAR = 0.004
_OTOLITH_CV = 0.15
STAND_IN_CORRELATION = 0.4


def removals() -> pd.Series:
    """Return the tonnes removed in each year that the report covers."""
    return chatham_rise.removals().loc[: printed_constants(REPORT)["last_year"]]


def stock(virgin_biomass: float) -> CohortModel:
    """Return the cohort model with the fishing mortalities that ``virgin_biomass`` implies (Figure 2)."""
    constants, biology, taken = printed_constants(REPORT), chatham_rise.biology(1993), removals()
    return CohortModel(
        taken.index,
        fishing_mortality(biology, virgin_biomass, taken),
        natural_mortality=by_sex(biology.natural_mortality).mean(),
        recruitment_age=constants["recruitment_age"],
        max_age=constants["max_age"],
        weight_power=biology.length_weight.b,
    )


def stand_in_curves() -> dict[str, AgeCurve]:
    """Return the true curves of the simulated fish. Mean length is that of the 1993 assessment."""
    constants, biology = printed_constants(REPORT), chatham_rise.biology(1993)
    ages = np.arange(constants["recruitment_age"], constants["max_age"] + 1.0)
    length = von_bertalanffy(ages, biology.l_infinity, biology.k, biology.t0)
    otolith = _OTOLITH_GRAMS_A_YEAR * ages
    return {
        "length": AgeCurve(ages=ages, mean=length, sd=np.full_like(ages, _LENGTH_SD)),
        "otolith_weight": AgeCurve(ages=ages, mean=otolith, sd=_OTOLITH_CV * otolith),
    }


def stand_in_fish(*, size: int = 600, seed: int = 1) -> pd.DataFrame:
    """Simulate a sample of unfished roughy, measured to the millimetre and the milligram."""
    curves = stand_in_curves()
    fish = simulate_fish(
        stock(printed_constants(REPORT)["virgin_biomass"][0]),
        curves["length"],
        curves["otolith_weight"],
        size=size,
        correlation=STAND_IN_CORRELATION,
        seed=seed,
    )
    return fish.round({"length": 1, "otolith_weight": 3})


def cases() -> dict[str, tuple[CohortModel, Period]]:
    """Return the stock and the period of each column of Table 1."""
    constants = printed_constants(REPORT)
    return {
        f"{tonnes // 1000} kt, {first}-{last % 100}": (stock(tonnes), (first, last))
        for tonnes in constants["virgin_biomass"]
        for first, last in constants["periods"]
    }


def table_1(curves: Mapping[str, AgeCurve]) -> pd.DataFrame:
    """Return a row for each case and indicator: its changes, and ``biomass_decline`` in percent."""
    tables = {
        case: estimate_sensitivity(model, curves, period).table.assign(
            biomass_decline=100 * model.biomass_decline(curves["length"], period)
        )
        for case, (model, period) in cases().items()
    }
    return pd.concat(tables, names=["case"]).reset_index()


def published_table_1() -> pd.DataFrame:
    """Return the published Table 1, laid out as by :func:`table_1`."""
    biomass = printed_results(REPORT, "table-1-biomass").iloc[0]
    keys = {"length": "table-1-length", "otolith_weight": "table-1-otolith", "age": "table-1-age"}
    tables = {
        name: printed_results(REPORT, key)
        .T.set_axis(["decline", "decline_percent", "s_rel"], axis="columns")
        .assign(biomass_decline=biomass)
        for name, key in keys.items()
    }
    return pd.concat(tables, names=["indicator", "case"]).reset_index()


@stored  # five entries start from it
def _age_changes() -> pd.DataFrame:
    return table_1(stand_in_curves()).query("indicator == 'age'").set_index("case")


def _age_rows(_seed: int) -> pd.DataFrame:
    labels = {"decline": "Decline (years)", "decline_percent": "Decline (%)", "s_rel": "S_rel"}
    return _age_changes()[list(labels)].rename(columns=labels).T


def _biomass_row(_seed: int) -> pd.DataFrame:
    return _age_changes()["biomass_decline"].to_frame("Decline (%)").T


def _standard_error(_seed: int) -> pd.DataFrame:
    constants = printed_constants(REPORT)
    error = constants["mean_length_cv"] * constants["typical_length"]
    return pd.DataFrame({"cm": [error]}, index=["0.66% of 35 cm"])


def survey_detection(decline: pd.Series) -> pd.Series:
    """Return the chance that two Chatham Rise surveys detect each ``decline`` in mean length, in cm."""
    error = printed_constants(REPORT)["mean_length_se"]
    # A survey's mean is one observation, whose s.d. is its standard error.
    return pd.Series(detection_probability(decline / np.hypot(error, error), 1), index=decline.index)


def figure_5() -> pd.DataFrame:
    """Return each case's computed ``biomass_decline``, and ``p_sig`` for its published decline in length."""
    chance = survey_detection(printed_results(REPORT, "table-1-length").loc["Decline (cm)"])
    return pd.DataFrame({"biomass_decline": _age_changes()["biomass_decline"], "p_sig": chance})


def _detection_row(_seed: int) -> pd.DataFrame:
    return figure_5()["p_sig"].to_frame("P_sig").T


def _quoted_points(_seed: int) -> pd.DataFrame:
    points = figure_5().sort_values("biomass_decline")
    quoted = {
        "At the smallest decline, about 40%": points["p_sig"].iloc[0],
        "The lowest for declines above 70%": points.query("biomass_decline > 70")["p_sig"].min(),
    }
    return pd.Series(quoted).to_frame("P_sig")


def assessed_stocks() -> dict[str, float]:
    """Return section 4's B0 and the ends of its interval, in tonnes, by label."""
    values = printed_constants(REPORT)["assessed_virgin_biomass"].values()
    return {f"{tonnes // 1000} kt": tonnes for tonnes in values}


def _stock_reduction(seed: int) -> pd.DataFrame:
    taken = removals()
    survey = chatham_rise.until(chatham_rise.indices(assumption=3)[0], taken.index[-1])
    as_in_1993 = Index(survey.years, survey.values, np.median(survey.cv), errors="normal")
    found = estimate_biomass(
        chatham_rise.biology(1993, sigma_r=0), taken.index, taken, [as_in_1993], seed=seed
    )
    peak = found.profile.set_index("b0")["likelihood"].idxmax()
    tonnes = {"Estimate": peak, "Lower": found.virgin_biomass.lower, "Upper": found.virgin_biomass.upper}
    return pd.DataFrame(tonnes, index=["B₀ (kt)"]) / 1000


def _depletion(_seed: int) -> pd.DataFrame:
    stocks, taken = assessed_stocks(), removals()
    biomass = simulate(chatham_rise.biology(1993), list(stocks.values()), taken).mid_year_biomass
    first, last = biomass[:, np.array(SURVEY_PERIOD) - taken.index[0] + 1].T
    return pd.DataFrame([100 * (1 - last / first)], index=["Decline (%)"], columns=list(stocks))


def _detection_range(seed: int) -> pd.DataFrame:
    points, depletion = figure_5().sort_values("biomass_decline"), _depletion(seed)
    chances = np.interp(depletion.iloc[0], points["biomass_decline"], points["p_sig"])
    return pd.DataFrame([chances], index=["P_sig"], columns=depletion.columns)


COMPUTATIONS = {
    "text-standard-error": _standard_error,
    "table-1-age": _age_rows,
    "table-1-biomass": _biomass_row,
    "table-1-detection": _detection_row,
    "figure-5": _quoted_points,
    "text-virgin-biomass": _stock_reduction,
    "text-depletion": _depletion,
    "text-detection": _detection_range,
}
