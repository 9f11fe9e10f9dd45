"""The statements of Francis (2002) that follow from other numbers that it prints."""

import numpy as np
import pandas as pd

from fishbook.methods.catch_at_age.clusters import TowSampler
from fishbook.methods.catch_at_age.selection import CRITICAL_VALUE
from fishbook.reproductions.printed import printed_constants, printed_table
from fishbook.resampling import generator

REPORT = "hoki-2002"
_DRAWS = 20_000  # so that the Monte Carlo error is the report's, and not ours as well


def by_year(name: str) -> pd.DataFrame:
    """Return one of the report's tables, indexed by fishing year."""
    return printed_table(REPORT, name).set_index("year")


def _values(values: dict[str, float]) -> pd.DataFrame:
    return pd.Series(values).to_frame("value")


def _sampling(_: int) -> pd.DataFrame:
    samples = by_year("table-1-samples")
    return _values(
        {
            "otoliths in a tow that gave any": samples["otoliths"].sum() / samples["otolith_tows"].sum(),
            "1998-99 tows that gave otoliths, %": 100
            * (samples["otolith_tows"] / samples["observed_tows"])["1998-99"],
            "1998-99 tows in the list of trips": sum(printed_constants(REPORT)["trip_sizes"]["1998-99"]),
        }
    )


def _variance_explained(_: int) -> pd.DataFrame:
    return pd.Series(printed_constants(REPORT)["percent_explained"]).map(sum).to_frame("percent")


def _shares(strata: pd.DataFrame) -> pd.DataFrame:
    return strata[["percent_commercial", "percent_observed"]].set_axis(["commercial", "observed"], axis=1)


def _stratum_totals(_: int) -> pd.DataFrame:
    return _shares(by_year("table-3-strata")).groupby("year").sum()


def _unusual_strata(_: int) -> pd.DataFrame:
    strata = by_year("table-3-strata").loc["1999-2000"].query("stratum in (2, 4)")
    return _shares(strata).sum().to_frame("strata 2 and 4").T


def _tow_count_cv(seed: int) -> pd.DataFrame:
    rng, cvs = generator(seed), {}
    for year, sizes in printed_constants(REPORT)["trip_sizes"].items():
        sampler = TowSampler(pd.DataFrame({"trip": np.arange(len(sizes)).repeat(sizes)}), "trips")
        tows = np.array([len(sampler.draw(rng)) for _ in range(_DRAWS)])
        cvs[year] = 100 * tows.std(ddof=1) / tows.mean()
    return pd.Series(cvs).to_frame("c.v., %")


def _plus_groups(_: int) -> pd.DataFrame:
    frequencies = by_year("table-4-age-frequencies").loc["1998-99"].sort_values("age", ascending=False)
    older = frequencies.groupby("sex")["estimated"].cumsum().to_numpy()
    return frequencies[older <= 0.05].groupby("sex")["age"].min().to_frame()


def _plus_group_gain(seed: int) -> pd.DataFrame:
    """A random sample's weighted mean c.v. is proportional to the sum of sqrt(p (1 - p)) over its classes."""
    fine = by_year("table-4-age-frequencies").loc["1998-99"]
    ages = fine["age"].clip(upper=fine["sex"].map(_plus_groups(seed)["age"]))
    coarse = fine.assign(age=ages).groupby(["sex", "age"])["simulated"].sum()
    after, before = (np.sqrt(shares * (1 - shares)).sum() for shares in (coarse, fine["simulated"]))
    cvs = by_year("table-5-precision").loc["1998-99"].drop(columns="otoliths")
    return _values({"fall in the weighted mean c.v.": cvs.to_numpy().mean() * (1 - after / before)})


def _precision_ranges(_: int) -> pd.DataFrame:
    cvs = by_year("table-5-precision")
    full = cvs.loc[cvs["otoliths"] == 1200, ["tows", "trips_then_tows"]]
    parts = {"all of Table 5": cvs.drop(columns="otoliths"), "1200 otoliths, all four steps": full}
    return pd.concat(
        values.stack().groupby("year").agg(lowest="min", highest="max").add_suffix(f", {name}", axis=0)
        for name, values in parts.items()
    )


def _doubling(_: int) -> pd.DataFrame:
    cvs = by_year("table-5-precision").set_index("otoliths", append=True).swaplevel()
    ratios = ((cvs.loc[600] / cvs.loc[1200]) ** 2).stack()
    return _values({"typical": ratios.median(), "smallest": ratios.min(), "largest": ratios.max()})


def _otolith_totals(_: int) -> pd.DataFrame:
    readings = by_year("table-6-readings")
    aged = readings["one_reading"] + readings["two_readings"]
    return pd.DataFrame({"aged": aged, "collected": aged + readings["unreadable"]})


def _ambiguous(_: int) -> pd.DataFrame:
    counts = by_year("table-6-readings")[["unreadable", "one_reading", "two_readings"]].sum()
    return _values({"otoliths with two readings, %": 100 * counts["two_readings"] / counts.sum()})


def _selection(_: int) -> pd.DataFrame:
    failed, tested = np.sum(list(printed_constants(REPORT)["trips_tested"].values()), axis=0)
    return _values(
        {"critical value of S": CRITICAL_VALUE, "trips tested": tested, "trips not random": failed}
    )


COMPUTATIONS = {
    "sampling": _sampling,
    "variance-explained": _variance_explained,
    "table-3-totals": _stratum_totals,
    "unusual-strata": _unusual_strata,
    "tow-count-cv": _tow_count_cv,
    "plus-groups": _plus_groups,
    "plus-group-gain": _plus_group_gain,
    "precision-ranges": _precision_ranges,
    "doubling": _doubling,
    "table-6-totals": _otolith_totals,
    "ambiguous": _ambiguous,
    "selection-arithmetic": _selection,
}
