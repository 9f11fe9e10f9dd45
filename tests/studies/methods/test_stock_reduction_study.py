from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import fishbook
from fishbook import InputError
from fishbook.methods.decisions import project
from fishbook.reproductions import chatham_rise
from fishbook.studies.catch_history import removals
from fishbook.studies.loading import example_study
from fishbook.studies.methods.stock_reduction import METHOD
from tests import validation
from tests.stocks import YOUNG

CATCHES = pd.DataFrame(
    {"year": range(2001, 2011), "catch": [100, 150, 200, 200, 150, 150, 120, 100, 100, 80]}
)
INDICES = pd.DataFrame({"year": [2001, 2003, 2005, 2008, 2010], "value": [100, 75, 42, 25, 22], "cv": 0.15})
BIOLOGY = {name: value for name, value in asdict(YOUNG).items() if name != "length_weight"}
QUICK = {"draws": 1000, "min_effective_size": 0, "sample_size": 500, "yields": {"runs": 16}}


def study(catches=CATCHES, indices=INDICES, **settings):
    settings = {"biology": BIOLOGY, "length_weight": {"a": 0.01, "b": 3}} | QUICK | settings
    return fishbook.make_study("stock-reduction", tables={"catches": catches, "indices": indices}, **settings)


def estimates(results):
    return results.estimates.set_index("quantity")


def test_the_example_is_the_reports_second_assumption():
    example = example_study("stock-reduction")
    settings = example.settings
    assert settings.biology.build(settings.length_weight.build()) == chatham_rise.biology()
    np.testing.assert_allclose(removals(example.tables["catches"]), chatham_rise.removals())
    printed = np.concatenate([index.values for index in chatham_rise.indices(2)])
    np.testing.assert_allclose(example.tables["indices"]["value"], printed)


def test_the_readers_own_options_are_projected():
    options = {"years": 4, "catches": [0, 50], "exploitation_rates": [0.1], "schedules": {"taper": [60, 20]}}
    results = study(CATCHES.assign(overrun=10), decisions=options).run()
    decisions = results.tables["decisions"].set_index("option")
    assert decisions.index.tolist() == ["0 t", "50 t", "rate 0.1", "schedule taper"]
    assert decisions.loc["schedule taper", "mean_catch"] == pytest.approx(30)
    assert decisions.loc["0 t", "p_above_target"] > decisions.loc["50 t", "p_above_target"]
    assert decisions["meets_safety"].equals(decisions["p_above_safety"] > 0.9)
    assert "overrun of 10%" in results.notes[-1]
    last = results.tables["biomass"].iloc[-1]
    assert (last["year"], last["mean"]) == (
        2010,
        pytest.approx(estimates(results)["estimate"]["current_biomass"]),
    )


def test_an_overrun_is_a_larger_catch():
    reported, true = study(CATCHES.assign(overrun=25)), study(CATCHES.assign(catch=1.25 * CATCHES["catch"]))
    pd.testing.assert_frame_equal(reported.run().estimates, true.run().estimates)


def test_process_error_adds_to_each_cv_in_quadrature():
    np.testing.assert_allclose(study(process_error=0.2).run().tables["index_fits"]["cv"], 0.25)


def test_row_order_does_not_matter():
    forward, backward = study().run(), study(CATCHES[::-1], INDICES[::-1]).run()
    for name, table in forward.tables.items():
        pd.testing.assert_frame_equal(backward.tables[name], table)


def test_one_survey_can_give_both_kinds_of_series():
    lengths = pd.DataFrame({"year": [2001, 2010], "value": [52, 44], "cv": 0.03, "kind": "mean-length"})
    both = pd.concat([INDICES.assign(kind="biomass"), lengths], ignore_index=True).assign(series="trawl")
    assert set(study(indices=both).run().tables["index_fits"]["series"]) == {
        "trawl biomass",
        "trawl mean-length",
    }


def test_a_flat_index_gives_a_warning_and_no_tonnes():
    results = study(indices=INDICES.assign(value=50)).run()
    assert "do not bound B0 from above" in results.warnings[0]
    assert results.estimates["estimate"].isna().all()
    assert not results.tables["yields"]["quantity"].str.endswith("_t").any()
    assert results.tables["decisions"].empty


def test_a_series_that_the_model_cannot_follow_is_flagged():
    results = study(indices=INDICES.assign(value=[100, 20, 90, 10, 15])).run()
    assert any("does not follow biomass" in warning for warning in results.warnings)


def test_a_collapsed_sample_states_no_status_and_gives_no_advice():
    results = study(indices=INDICES.assign(cv=0.01)).run()
    assert 'method = "assessment"' in results.warnings[0]
    assert results.estimates["estimate"].isna().all()
    assert results.tables["decisions"].empty and results.tables["criteria"].empty
    assert not results.tables["yields"]["quantity"].str.endswith("_t").any()
    assert not results.details["fit"].has_estimate
    assert results.tables["index_fits"]["fitted"].notna().all()


def test_fleets_give_the_answer_of_their_sum():
    parts = [CATCHES.assign(catch=share * CATCHES["catch"], fleet=f"{share}") for share in (0.25, 0.75)]
    whole, split = study().run(), study(pd.concat(parts, ignore_index=True)).run()
    pd.testing.assert_frame_equal(split.estimates, whole.estimates)
    pd.testing.assert_frame_equal(split.tables["decisions"], whole.tables["decisions"])
    assert not split.warnings


def test_a_later_survey_is_fitted_and_dates_the_depletion():
    assumed, typed = study(CATCHES[:-1]).run(), study(CATCHES.replace({"catch": {80: 100}})).run()
    pd.testing.assert_frame_equal(assumed.estimates, typed.estimates)
    assert "current_biomass and depletion are for the middle of 2010." in assumed.notes
    assert "catch in 2010 was taken to be that of 2009" in " ".join(assumed.notes)


@pytest.mark.parametrize(
    ("decisions", "remedy"),
    [({"catches": [0, 60_000]}, "catches = [0, 60]"), ({"schedules": {"a": [0.06]}}, "schedules.a = [60]")],
)
def test_planned_catches_in_another_unit_are_doubted(decisions, remedy):
    assert remedy in " ".join(study(decisions=decisions).run().warnings)


def test_a_healthy_stock_has_a_finite_rebuilding_catch():
    results = study(indices=INDICES.assign(value=[100, 88, 70, 62, 64], cv=0.08), b0_range=[1000, 4000]).run()
    rebuild = results.tables["criteria"].set_index("criterion").loc["rebuild"]
    available = project(results.details["fit"], catches=[0], seed=1).trajectories.pre_fishing_biomass[:, -1]
    assert "rebuild, so its largest catch is only the most" in " ".join(results.notes)
    assert rebuild["largest_catch"] == pytest.approx(0.67 * np.median(available), rel=0.05)


def test_a_glance_is_near_the_answer():
    whole = study()
    quick = METHOD.glance(whole.settings, whole.tables)["depletion"]
    assert quick == pytest.approx(estimates(whole.run()).loc["depletion", "estimate"], rel=0.2)


def test_mistakes_are_reported_together():
    lengths = pd.DataFrame(
        {"year": [2001, 2015], "value": [520, 44], "cv": [0.03, 0.66], "kind": "mean-length"}
    )
    indices = pd.concat([INDICES.assign(kind="biomass", cv=15), lengths], ignore_index=True)
    with pytest.raises(InputError) as refusal:
        study(CATCHES.drop(index=4), indices, decisions={"years": 1, "schedules": {"long": [1, 2]}})
    for cause in (
        "skips 2005",
        "17% is 0.17",
        "millimetres",
        "outside the catch",
        "0.66% is",
        "2 catches",
    ):
        assert cause in str(refusal.value)


def test_a_simulation_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match=r"yields\.runs"):
        study(biology=BIOLOGY | {"natural_mortality": 0.001}, yields={"runs": 10_000})


def real_study(name, **settings):
    folder = validation.data_set(name)
    tables = pd.read_csv(folder / "catch.csv"), pd.read_csv(folder / "index.csv")
    return study(*tables, **settings).run()


def test_andes_orange_roughy_against_casal2():
    casal2 = validation.expected("sra_orange_roughy_andes")["casal2"]
    ogive = {"recruitment_age": casal2["selectivity_a50"], "recruitment_width": casal2["selectivity_ato95"]}
    biology = asdict(chatham_rise.biology(steepness=1, max_age=80, **ogive))
    length_weight = biology.pop("length_weight")
    settings = {"process_error": 0.2, "draws": 10_000, "max_draws": 20_000, "min_effective_size": 1000}
    results = real_study("sra_orange_roughy_andes", biology=biology, length_weight=length_weight, **settings)
    b0, depletion = estimates(results).loc["b0"], estimates(results).loc["depletion"]
    assert b0["estimate"] == pytest.approx(casal2["B0_t"], rel=0.1)
    assert depletion["lower"] < casal2["depletion_2005"] < depletion["upper"]
    assert "effective sample size is only" in results.warnings[0]


def test_128_years_of_yelloweye_against_stock_synthesis():
    name = "sra_yelloweye_us_west"
    given = pd.read_csv(validation.data_set(name) / "parameters.csv", index_col="parameter")["value"]
    lengths = given["maturity_L50_cm"] - np.array([0, np.log(19)]) / given["maturity_slope"]
    half, most = given["t0"] - np.log(1 - lengths / given["Linf_cm"]) / given["k"]
    biology = {
        "natural_mortality": given["M"],
        "recruitment_age": half,
        "recruitment_width": most - half,
        "l_infinity": given["Linf_cm"],
        "max_age": 100,
        **given[["k", "t0", "sigma_r", "steepness"]],
    }
    length_weight = {"a": 1000 * given["length_weight_a_kg"], "b": given["length_weight_b"]}
    results = real_study(name, biology=biology, length_weight=length_weight)
    theirs, ours = validation.expected(name), estimates(results)
    assert len(results.tables["biomass"]) == 128
    assert (
        ours.loc["b0", "lower"] < theirs["unfished_age8plus_biomass_t"]["estimate"] < ours.loc["b0", "upper"]
    )
    assert (
        ours.loc["depletion", "lower"] < theirs["depletion_2017"]["estimate"] < ours.loc["depletion", "upper"]
    )


def test_a_year_with_a_mistake_on_its_row_is_not_also_called_skipped():
    catches = CATCHES.assign(catch=[100, "about 150", 200, 200, 150, 150, 120, 100, 100, 80]).drop(6)
    with pytest.raises(InputError, match="about 150") as raised:
        study(catches)
    assert "The history skips 2007." in str(raised.value)
