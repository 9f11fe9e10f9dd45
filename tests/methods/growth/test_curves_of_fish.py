import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from fishbook import InputError
from fishbook.biology import von_bertalanffy
from fishbook.methods.growth import estimate_growth, simulate_fish
from tests.validation import data_set, expected

SEXES = {"pooled": "all", "F": "female", "M": "male"}


def real(name, **options):
    return estimate_growth(pd.read_csv(data_set(name) / "fish.csv"), **options), expected(name)


def assert_like_nls(curve, answer):
    wanted = [[answer[name], answer[f"se_{name}"]] for name in ("Linf", "K", "t0")]
    np.testing.assert_allclose(curve.summary()[["estimate", "se"]], wanted, rtol=1e-5)
    assert curve.residual_sd == pytest.approx(answer["sigma"])


@pytest.mark.parametrize("errors", ["additive", "multiplicative"])
def test_agrees_with_nls_on_croaker_and_rockfish(errors):
    growth, r = real("growth_croaker", errors=errors)
    answers = r["von_bertalanffy"][errors]
    for theirs, ours in SEXES.items():
        assert_like_nls(growth.curves["length_at_age"][ours], answers[theirs])
    tests = [answers["f_test"]["p"], answers["likelihood_ratio"]["p"]]
    np.testing.assert_allclose(growth.sex_tests["p"], tests, rtol=1e-6)
    assert not growth.warnings
    growth, r = real("growth_rockfish", errors=errors)
    assert_like_nls(growth.curves["length_at_age"]["all"], r["von_bertalanffy"][errors])


def test_agrees_with_lm_on_lingcod():
    growth, r = real("growth_lingcod")
    for theirs, ours in SEXES.items():
        (a, b), line = growth.curves["weight_at_length"][ours].estimates.values(), r["length_weight"][theirs]
        wanted = [1000 * line["a"], line["se_log_a"], line["b"], line["se_b"]]
        assert [a.estimate, a.se / a.estimate, b.estimate, b.se] == pytest.approx(wanted)
    test = growth.sex_tests.set_index(["curve", "test"]).loc["weight_at_length", "F"]
    assert test["statistic"] == pytest.approx(r["length_weight"]["f_test"]["F"])
    assert not growth.warnings


def test_agrees_with_glm_on_rockfish():
    growth, r = real("growth_rockfish")
    for by in ("age", "length"):
        wanted = [
            [r["maturity"][f"by_{by}"][f"{se}{name}"] for se in ("", "se_")] for name in ("at_50", "to_95")
        ]
        ours = growth.curves[f"maturity_at_{by}"]["all"].summary()[["estimate", "se"]]
        np.testing.assert_allclose(ours, wanted, rtol=1e-5)
    assert not growth.warnings


@pytest.mark.parametrize(
    ("l_infinity", "k", "mortality"), [(8, 1.2, 0.9), (40, 0.05, 0.03), (300, 0.15, 0.15)]
)
def test_any_fish_is_fitted_with_no_starting_values(l_infinity, k, mortality):
    fish = simulate_fish(seed=1, l_infinity=l_infinity, k=k, mortality=mortality)[["age", "length"]]
    best, covariance = optimize.curve_fit(von_bertalanffy, fish["age"], fish["length"], [l_infinity, k, -0.4])
    ours = estimate_growth(fish).summary()[["estimate", "se"]].T
    np.testing.assert_allclose(ours, [best, np.sqrt(np.diag(covariance))], rtol=1e-3)


@pytest.mark.parametrize("errors", ["additive", "multiplicative"])
def test_each_limit_of_growth_lies_on_the_profile(errors):
    fish = simulate_fish(150, seed=1)[["age", "length"]]
    curve = estimate_growth(fish, errors=errors).curves["length_at_age"]["all"]
    best, found = curve.summary()["estimate"].to_numpy(), curve._errors
    scale = np.log if errors == "multiplicative" else np.asarray
    allowed = stats.t.isf(0.025, found.degrees_of_freedom) ** 2 * np.diag(found.covariance)

    def misfit(others, place, limit):
        return scale(fish["length"]) - scale(von_bertalanffy(fish["age"], *np.insert(others, place, limit)))

    for place, estimate in enumerate(curve.estimates.values()):
        assert estimate.lower < estimate.estimate < estimate.upper
        for limit in estimate[2:]:
            squares = 2 * optimize.least_squares(misfit, np.delete(best, place), args=(place, limit)).cost
            wanted = allowed[place] / found.unit_covariance[place, place]
            assert squares - curve._deviance == pytest.approx(wanted, rel=0.06 if scale is np.log else 0.02)


def test_weight_and_maturity_agree_with_statsmodels():
    fish = simulate_fish(seed=2).drop(columns="sex")
    found = estimate_growth(fish).estimates
    line = sm.OLS(np.log(1000 * fish["weight"]), sm.add_constant(np.log(fish["length"]))).fit()
    assert [np.log(found["a"].estimate), found["b"].estimate] == pytest.approx(line.params.tolist())
    assert found["b"].se == pytest.approx(line.bse["length"])
    assert 1.96 < (found["b"].upper - found["b"].estimate) / line.HC2_se["length"] < 2
    ogive = sm.Logit(fish["mature"], sm.add_constant(fish["age"])).fit(disp=False)
    assert found["maturity_age"].estimate == pytest.approx(-ogive.params["const"] / ogive.params["age"])
    assert found["maturity_width"][:2] == pytest.approx(
        np.log(19) / ogive.params["age"] * np.array([1, ogive.bse["age"] / ogive.params["age"]])
    )


def test_tows_give_the_bias_reduced_sandwich():
    fish = simulate_fish(120, seed=1, tows=6)[["tow", "length", "weight"]]
    x, y = sm.add_constant(np.log(fish["length"].to_numpy())), np.log(fish["weight"].to_numpy())
    residuals, bread, variance = sm.OLS(y, x).fit().resid, np.linalg.inv(x.T @ x), 0
    for rows in fish.groupby("tow").indices.values():
        values, axes = np.linalg.eigh(np.eye(len(rows)) - x[rows] @ bread @ x[rows].T)
        variance += (bread @ x[rows].T @ (axes / np.sqrt(values)) @ axes.T @ residuals[rows])[1] ** 2
    b = estimate_growth(fish).estimates["b"]
    assert b.se == pytest.approx(np.sqrt(variance))
    assert (b.upper - b.estimate) / b.se >= stats.t.isf(0.025, 5)


def test_a_few_tows_support_no_interval_for_the_stock():
    assert "only 3 tows" in estimate_growth(simulate_fish(seed=1, tows=3)).warnings[0]
    fish = simulate_fish(seed=1, tows=8)[["tow", "length", "weight"]]
    growth = estimate_growth(fish.assign(sex=np.where(fish["tow"] == 1, "M", "F")))
    assert "of males: the fish come from too few tows" in growth.warnings[0]
    assert growth.sex_tests.empty


def test_sexes_that_school_apart_are_not_taken_to_differ():
    fish = simulate_fish(1200, seed=3, l_infinity=60, k=0.25, tows=12, tow_share=0.5)[
        ["tow", "age", "length"]
    ]
    fish["sex"] = np.where(fish["tow"] % 2, "M", "F")
    assert estimate_growth(fish.drop(columns="tow")).sex_tests["p"][0] < 0.01
    assert estimate_growth(fish).sex_tests["p"][0] > 0.05
    assert estimate_growth(simulate_fish(seed=1, tows=12)).sex_tests["p"][0] < 0.001


def test_unsexed_fish_are_pooled_but_kept_out_of_the_test():
    fish = simulate_fish(seed=1)
    some = estimate_growth(pd.concat([fish, fish[:50].assign(sex=None, length=fish["length"] * 0.9)]))
    pd.testing.assert_frame_equal(some.sex_tests, estimate_growth(fish).sex_tests)
    assert len(some.curves["length_at_age"]["all"].x) == 550
    male, female = some.parameters("length_at_age")["l_infinity"]
    assert (male, female) == pytest.approx((58, 70), rel=0.05)


def test_counts_are_repeated_rows():
    fish = simulate_fish(seed=1)[["age", "length"]].round()
    tally = fish.value_counts().reset_index()
    pd.testing.assert_frame_equal(
        estimate_growth(tally).summary(), estimate_growth(fish).summary(), rtol=1e-5
    )


def chosen_by_length():
    fish = simulate_fish(6000, seed=1, l_infinity=60, k=0.25, length_cv=0.12, mortality=0.4)[
        ["age", "length"]
    ]
    return fish, fish.assign(age=fish["age"].where(fish.groupby(fish["length"] // 2).cumcount() < 25))


def test_fish_chosen_by_length_are_raised_to_those_measured():
    every, some = chosen_by_length()
    truth, raised, plain = (
        estimate_growth(every),
        estimate_growth(some),
        estimate_growth(some, reweight=False),
    )
    at_ten = [growth.curves["length_at_age"]["all"].at(10) for growth in (truth, raised, plain)]
    assert abs(at_ten[1] - at_ten[0]) < 1 < 3 < at_ten[2] - at_ten[0]
    assert all("chosen by length" in growth.warnings[0] for growth in (raised, plain))
    assert not truth.warnings and not estimate_growth(some, reweight=True).warnings
    assert truth.estimates["k"].se < raised.estimates["k"].se < 4 * truth.estimates["k"].se


def test_a_quota_shows_even_without_the_measured_fish():
    assert "classes of 2 cm" in estimate_growth(chosen_by_length()[1].dropna()).warnings[0]


def test_fish_aged_at_random_are_not_raised():
    every, _ = chosen_by_length()
    growth = estimate_growth(every.assign(age=every["age"][:400]))
    assert not growth.is_reweighted and not growth.warnings


@pytest.mark.parametrize(
    ("means", "message"),
    [
        ([10, 20, 31, 43], "not estimated: growth has not begun to slow"),
        ([10, 20, 29.9, 39.7], ": the ages do not bound L-infinity"),
        ([30, 29, 28, 27], "no longer than the younger"),
        ([10, 31, 30, 30], "do not bound k"),
        ([10, 29.8, 30, 30], "do not bound k"),
    ],
)
def test_ages_that_do_not_bound_the_curve_hand_nothing_on(means, message):
    fish = pd.DataFrame(
        {"age": np.repeat([1, 2, 3, 4], 5), "length": np.add.outer(means, np.arange(5)).ravel()}
    )
    growth = estimate_growth(fish)
    assert message in growth.warnings[0]
    assert growth.parameters("length_at_age") == {}


def test_fish_far_short_of_their_final_length_are_doubted():
    fish = simulate_fish(3000, seed=1, l_infinity=70, k=0.15, length_cv=0.03).query("age <= 6")
    assert "barely bound" in estimate_growth(fish[["age", "length"]]).warnings[0]


def test_a_knife_edge_of_maturity_is_found_and_given_no_interval():
    fish = simulate_fish(seed=1, maturity_age=3.5, maturity_width=0).drop(columns="sex")
    growth = estimate_growth(fish)
    assert growth.estimates["maturity_age"].estimate == pytest.approx(3.5, abs=0.1)
    assert 0.1 < growth.estimates["maturity_width"].estimate < 0.5
    assert np.isnan(growth.estimates["maturity_age"][1:]).all()
    assert "knife edge" in growth.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"), [(lambda m: 1 - m, "does not rise"), (lambda m: 1, "both kinds")]
)
def test_maturity_that_gives_no_ogive_leaves_the_other_curves(change, message):
    fish = simulate_fish(seed=1)
    growth = estimate_growth(fish.assign(mature=change(fish["mature"])))
    assert list(growth.curves) == ["length_at_age", "weight_at_length"]
    assert message in growth.warnings[0]


@pytest.mark.parametrize(("column", "curve"), [("weight", "weight_at_length"), ("length", "length_at_age")])
def test_a_wild_fish_is_named_and_can_be_left_out(column, curve):
    fish = simulate_fish(100, seed=1)[["age", "length", "weight"]]
    row = fish.index[fish["age"] == 6][0]
    slipped = fish.assign(**{column: fish[column].mask(fish.index == row, fish[column] * 10)})
    kept, cleaned = estimate_growth(slipped), estimate_growth(slipped, outliers="leave-out")
    assert kept.outliers[curve] == (row,)
    assert any("1 outlying fish" in text for text in kept.warnings)
    assert cleaned.parameters(curve) == pytest.approx(estimate_growth(fish.drop(row)).parameters(curve))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({}, "nothing to fit"),
        ({"mature": [1, 3]}, "not a stage"),
        ({"weight": [0, 1]}, "weight has a value of 0"),
        ({"age": [1, 2], "sex": ["M", "X"]}, "sex must be"),
    ],
)
def test_bad_input_is_named(columns, message):
    with pytest.raises(InputError, match=message):
        estimate_growth(pd.DataFrame({"length": [20, 30], **columns}))
