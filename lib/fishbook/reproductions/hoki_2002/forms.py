"""Results laid out as the tables of Francis (2002)."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fishbook.methods.catch_at_age import CatchAtAge, Precision
from fishbook.methods.catch_at_age.seasons import calendar_days
from fishbook.methods.catch_at_age.variables import Variable
from fishbook.reproductions.hoki_2002.arithmetic import REPORT, by_year
from fishbook.reproductions.printed import printed_results

SIMULATIONS: dict[str, dict[str, Any]] = {
    "tows": {"resample": "tows"},
    "trips, then tows": {"resample": "trips-then-tows"},
    "tows, same strata": {"resample": "tows", "restratify": False},
    "otoliths alone": {"resample": "otoliths"},
}
"""The columns of Table 5, as options of ``expected_precision``."""


def strata(catches: Mapping[str, CatchAtAge]) -> pd.DataFrame:
    """Return the form of Table 3."""
    rows = pd.concat(
        {year: catch.strata.set_index("stratum") for year, catch in catches.items()}, names=["year"]
    )
    return rows[["rule"]].assign(
        **{
            "commercial, %": 100 * rows["catch_share"],
            "observed, %": 100 * rows["observed_share"],
            "mean length, cm": rows["mean_length"],
        }
    )


def published_strata() -> pd.DataFrame:
    """Return Table 3 with its strata in words."""
    limits, rules = by_year("table-3-strata").set_index("stratum", append=True), []
    for _, row in limits.iterrows():
        spans = {
            Variable("longitude", "longitude"): row[["longitude_above", "longitude_to"]],
            Variable("depth", "number"): row[["depth_above", "depth_to"]],
            Variable("date", "date"): calendar_days(pd.to_datetime(row[["date_after", "date_to"]])),
        }
        rules.append(
            ", ".join(variable.between(*span) for variable, span in spans.items() if pd.notna(span).any())
        )
    values = printed_results(REPORT, "table-3").set_axis(limits.index)
    return pd.DataFrame({"rule": rules}, limits.index).join(values)


def precision(simulations: Mapping[str, Precision]) -> pd.DataFrame:
    """Return the form of Table 5 for one year, from a simulation for each of ``SIMULATIONS``."""
    cvs = {name: found.curve.set_index("otoliths")["weighted_mean_cv"] for name, found in simulations.items()}
    return pd.DataFrame(cvs)


def moved(first: CatchAtAge, second: CatchAtAge) -> float:
    """Return the share of the catch that must change class to turn one estimate into the other."""
    one, other = (catch.frequencies.set_index(["sex", "age"])["proportion"] for catch in (first, second))
    return float(one.sub(other, fill_value=0).abs().sum() / 2)
