"""What can be recomputed of Doonan and Tracey (1997), whose ages were not published."""

import numpy as np
import pandas as pd

from fishbook.methods import mortality
from fishbook.reproductions import chatham_rise
from fishbook.reproductions.printed import printed_constants, printed_results, printed_table
from fishbook.reproductions.store import stored

REPORT = "mortality-1997"
_SIMULATIONS = 120_000  # the report gives no number; with fewer, the seed would decide a third verdict


@stored
def step_two(seed: int) -> mortality.TotalError:
    """Run step two of the variance on Table 2's parameters."""
    table_2 = printed_constants(REPORT)["table_2"]
    names = ("mortality", "equivalent_size", "full_recruitment_age", "youngest_age", "sigma_r", "reading_cv")
    return mortality.total_error(
        **{name: table_2[name] for name in names}, replicates=_SIMULATIONS, procedure="report", seed=seed
    )


def _column(values: dict[str, float]) -> pd.DataFrame:
    return pd.Series(values, name="value").to_frame()


def _sample_size(seed: int) -> pd.DataFrame:
    stations = printed_table(REPORT, "table-1-stations")
    return _column(
        {
            "Trips": stations["trip"].nunique(),
            "Tows": len(stations),
            "Otoliths": stations["otoliths"].sum(),
            "Most otoliths from one tow": stations["otoliths"].max(),
            "Largest catch (t)": stations["catch_kg"].max() / 1000,
            "Catches under 2 t (%)": 100 * (stations["catch_kg"] < 2000).mean(),
        }
    )


def _step_one(seed: int) -> pd.DataFrame:
    constants = printed_constants(REPORT)
    size = mortality.equivalent_sample_size(
        constants["table_2"]["mortality"], constants["table_2"]["sampling_cv"]
    )
    reading = 100 * constants["otoliths"]["between_reader_cv"] / np.sqrt(2)
    return _column({"Equivalent sample size": size, "Reading error c.v. (%)": reading})


def _total_variance(seed: int) -> pd.DataFrame:
    spread = step_two(seed).summary()
    columns = {
        "Total c.v. (%)": 100 * spread["cv"],
        "Lower limit": spread["lower"],
        "Upper limit": spread["upper"],
    }
    return pd.DataFrame(columns).set_axis(["35 fully recruited fish", "35 fish of all ages"])


def _reading_bias(seed: int) -> pd.DataFrame:
    """If counts are a tenth too low, the deaths are spread over more years, and M is a tenth lower."""
    estimate = printed_constants(REPORT)["table_2"]["mortality"]
    return pd.DataFrame({"M": {f"Reading bias {bias:+.0%}": estimate * (1 + bias) for bias in (-0.1, 0.1)}})


def _within_limits(seed: int) -> pd.DataFrame:
    lower, upper = printed_constants(REPORT)["table_2"]["interval"]
    cases = pd.concat([printed_results(REPORT, key)["M"] for key in ("table-3", "reading-bias", "spawning")])
    return _column({"Cases outside the 95% limits": (~cases.between(lower, upper)).sum()})


def against_chatham_rise() -> mortality.Difference:
    """Test the estimate against the Chatham Rise one, taken as exact: any error in it would raise p."""
    table_2 = printed_constants(REPORT)["table_2"]
    ours = (table_2["mortality"], table_2["mortality"] * table_2["total_cv"])
    return mortality.difference_test(ours, (float(np.mean(chatham_rise.biology().natural_mortality)), 0))


def _t_test(seed: int) -> pd.DataFrame:
    return _column({"Significant at 5% (1 yes, 0 no)": float(against_chatham_rise().p < 0.05)})


COMPUTATIONS = {
    "sample-size": _sample_size,
    "table-2-equivalent-size": _step_one,
    "table-2-total-variance": _total_variance,
    "table-2-lower-limit": _total_variance,
    "reading-bias": _reading_bias,
    "within-limits": _within_limits,
    "t-test": _t_test,
}
