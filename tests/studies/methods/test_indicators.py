import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from fishbook.reproductions import chatham_rise
from fishbook.reproductions import indicators_1995 as report
from fishbook.reproductions.printed import printed_table
from fishbook.studies import example_study
from tests.validation import data_set, expected

FISH = report.stand_in_fish(size=200)
FISHING = pd.DataFrame({"year": range(2001, 2009), "f": 0.2})
CATCHES = printed_table("roughy-1995", "table-19-catches").query("year <= 1992")
QUICK = {"replicates": 20, "runs": 100}
ROUGHY = {"natural_mortality": 0.04, "recruitment_age": 25}
BIOLOGY = {name: value for name, value in vars(chatham_rise.biology(1993)).items() if name != "length_weight"}
FROM_CATCHES = {
    "fishing": None,
    "catches": CATCHES,
    "biology": BIOLOGY,
    "length_weight": {"a": 0.0921, "b": 2.71},
}


def study(fish=FISH, fishing=FISHING, catches=None, **settings):
    tables = {"fish": fish, "fishing": fishing, "catches": catches}
    settings = {name: value for name, value in (ROUGHY | QUICK | settings).items() if value is not None}
    return make_study("indicators", {name: t for name, t in tables.items() if t is not None}, **settings)


def by_indicator(results):
    return results.tables["sensitivity"].set_index("indicator")


def test_the_example_is_what_the_library_generates():
    example = example_study("indicators")
    assert example.settings.simulated
    np.testing.assert_allclose(example.tables["fish"][FISH.columns], report.stand_in_fish())
    np.testing.assert_allclose(
        example.tables["fishing"]["f"], report.stock(408_000).fishing_mortality, atol=5e-5
    )


def test_catches_give_the_reports_age_row():
    results = study(**FROM_CATCHES, b0=500_000, max_age=156, period=[1984, 1990]).run()
    assert by_indicator(results).loc["age", "decline"] == pytest.approx(4.2, abs=0.1)
    assert results.estimates.set_index("quantity").loc["biomass_decline", "estimate"] == pytest.approx(
        0.54, abs=0.01
    )
    assert not results.warnings


def test_biology_stands_in_for_missing_settings_and_says_so():
    results = study(**FROM_CATCHES, b0=500_000, natural_mortality=None, recruitment_age=None).run()
    assert (results.details["stock"].recruitment_age, results.details["sigma_r"]) == (22, 1.2)
    assert "The cohort model's natural_mortality is 0.04, from [biology]." in results.notes


@pytest.mark.parametrize(("name", "mortality"), [("otolith_red_snapper", 0.3), ("otolith_sablefish", 0.08)])
def test_it_runs_on_real_fish(name, mortality):
    fish = pd.read_csv(data_set(name) / "fish.csv").rename(columns={"length_cm": "length"})
    results = study(fish, natural_mortality=mortality, recruitment_age=int(fish["age"].min())).run()
    peer = pd.DataFrame(expected(name)["lowess"]).set_index("age")
    curves = results.tables["curves"].set_index("age").loc[peer.index]
    np.testing.assert_allclose(curves[["length_mean", "otolith_weight_mean"]], peer, atol=1e-9)
    assert by_indicator(results)["s_rel"].between(0.05, 1).all()


def test_the_reports_procedure_leaves_the_trimmed_scatter_too_small():
    corrected, published = (study(procedure=p).run().tables["curves"] for p in ("corrected", "report"))
    np.testing.assert_allclose(published["length_sd"] / corrected["length_sd"], 0.871, atol=0.001)


@pytest.mark.parametrize(("trips", "resampled"), [(8, "8 trips"), (2, "40 tows")])
def test_the_largest_unit_that_is_plentiful_is_resampled(trips, resampled):
    tow = np.arange(200) % 40
    results = study(FISH.assign(tow=tow, trip=tow % trips)).run()
    assert f"resampling the {resampled}" in " ".join(results.notes)
    assert results.details["curves"]["length"].tow.max() + 1 == int(resampled.split()[0])


def test_fleets_are_added_up():
    halves = pd.concat([CATCHES.assign(catch=CATCHES["catch"] / 2, fleet=f) for f in "ab"], ignore_index=True)
    whole, split = (study(**FROM_CATCHES | {"catches": c}, b0=5e5).run() for c in (CATCHES, halves))
    pd.testing.assert_frame_equal(split.estimates, whole.estimates)


def test_otolith_weights_are_optional():
    for fish in (FISH.drop(columns="otolith_weight"), FISH.assign(otolith_weight=np.nan)):
        assert by_indicator(study(fish).run()).index.tolist() == ["length", "age"]


def test_row_order_and_the_otoliths_unit_change_nothing():
    changed = FISH.sample(frac=1, random_state=1).assign(
        otolith_weight=lambda fish: 8 * fish["otolith_weight"]
    )
    plain, other = study().run(), study(changed, FISHING[::-1]).run()
    pd.testing.assert_frame_equal(plain.estimates, other.estimates)
    pd.testing.assert_series_equal(*(results.tables["size_selection"]["s_rel"] for results in (plain, other)))


def test_unused_fish_and_defaults_are_counted():
    fish = FISH.astype({"age": object})
    fish.loc[:2, "age"], fish.loc[3, "age"], fish.loc[4:5, "otolith_weight"] = 10, "80+", np.nan
    notes = " ".join(study(fish, effective_sample_size=50).run().notes)
    for words in ("plus sign: 1 of 200", "younger than 25: 3 of 200", "its curve: 2 of 196", "sigma_r = 0.6"):
        assert words in notes
    assert "effective_sample_size" not in notes


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"fish": FISH[:40]}, "rests on only 40 fish"),
        ({"fish": FISH.assign(length=10 * FISH["length"])}, "If that is mm"),
        ({"period": [2000, 2001]}, "barely changes"),
        (FROM_CATCHES | {"b0": 5e5, "natural_mortality": 0.05}, "but [biology] has 0.04"),
    ],
)
def test_doubts_are_raised(given, warning):
    assert warning in " ".join(study(**given).run().warnings)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"recruitment_age": 200}, "No fish has an exact age at or above"),
        ({"fish": FISH.assign(age=25)}, "Every recruited fish is at the recruitment age"),
        ({"fish": FISH[:12]}, "too few fish to smooth: 12"),
        (
            {"fish": FISH.assign(otolith_weight=FISH["otolith_weight"][:5])},
            "otolith_weight: There are too few",
        ),
        ({"fish": FISH.assign(length=30)}, "Every value is the same"),
        ({"fishing": None}, "Give either fishing"),
        ({"catches": CATCHES}, "Both fishing and catches"),
        ({"fishing": FISHING.drop([2, 3])}, "skips 2003 to 2004"),
        ({"fishing": FISHING.replace(2008, 208)}, "year"),
        ({"fishing": FISHING.assign(f=0)}, "Every f is 0"),
        ({"fishing": FISHING.assign(f=20)}, "not a percentage"),
        ({"fishing": FISHING.assign(f=[0] * 7 + [1]), "period": [2001, 2005]}, "no fishing up to 2005"),
        ({"period": [1990, 2005]}, "from 2000 .before fishing. to 2008"),
        ({"natural_mortality": None}, "natural_mortality: This setting is missing"),
        ({"max_age": 20}, "not above the recruitment age"),
        ({"costs": {"budget": 20}}, "does not buy one fish"),
        (FROM_CATCHES, "b0: This is needed"),
        (FROM_CATCHES | {"b0": 5e5, "fish": FISH.assign(length=10 * FISH["length"])}, "not mm"),
    ],
)
def test_mistakes_are_named_before_computing(given, message):
    with pytest.raises(InputError, match=message):
        study(**given)


def test_mistakes_come_all_at_once():
    with pytest.raises(InputError, match="There are 3 things"):
        study(FISH[["age", "length"]][:5], FISHING.drop(2), period=[2005, 2001])


def test_too_small_a_stock_is_refused():
    with pytest.raises(InputError, match="Raise B0"):
        study(**FROM_CATCHES, b0=400).run()


def test_an_age_far_beyond_the_rest_is_pointed_out():
    coded = FISH.assign(age=[400, *FISH["age"][1:]])
    assert f"jump from {FISH['age'][1:].max():g} to 400" in " ".join(study(coded).run().warnings)
