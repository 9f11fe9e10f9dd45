"""The real stocks that the assessment is tried on, as studies."""

import numpy as np
import pandas as pd

from fishbook.reproductions import chatham_rise
from fishbook.studies import example_study, load_study, make_study
from tests import validation

FOLDERS = ("chatham_hake", "ss3_simple", "petrale_sole", "bsai_flathead_sole", "goa_ocean_perch")
STOCKS = (*FOLDERS, "roughy_1995", "orange_roughy_andes", "yelloweye_us_west")


def study(name):
    if name in FOLDERS:
        return load_study(validation.data_set(f"assessment_{name}"))
    if name == "roughy_1995":
        old = example_study("stock-reduction")
        return make_study(
            "assessment",
            dict(old.tables),
            biology=old.settings.biology,
            length_weight=old.settings.length_weight,
        )
    folder = validation.data_set(f"sra_{name}")
    tables = {"catches": pd.read_csv(folder / "catch.csv"), "indices": pd.read_csv(folder / "index.csv")}
    return make_study(
        "assessment", tables, **(_andes() if name == "orange_roughy_andes" else _yelloweye(folder))
    )


def _andes():
    casal2 = validation.expected("sra_orange_roughy_andes")["casal2"]
    ogive = {"recruitment_age": casal2["selectivity_a50"], "recruitment_width": casal2["selectivity_ato95"]}
    return {"biology": chatham_rise.biology(steepness=1, max_age=80, **ogive), "process_error": 0.2}


def _yelloweye(folder):
    given = pd.read_csv(folder / "parameters.csv", index_col="parameter")["value"]
    lengths = given["maturity_L50_cm"] - np.array([0, np.log(19)]) / given["maturity_slope"]
    half, most = given["t0"] - np.log(1 - lengths / given["Linf_cm"]) / given["k"]
    biology = {
        "natural_mortality": given["M"],
        "maturity_age": half,
        "maturity_width": most - half,
        "l_infinity": given["Linf_cm"],
        "max_age": 100,
        **given[["k", "t0", "sigma_r", "steepness"]],
    }
    return {
        "biology": biology,
        "length_weight": {"a": 1000 * given["length_weight_a_kg"], "b": given["length_weight_b"]},
    }
