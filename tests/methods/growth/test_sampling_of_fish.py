"""What the way that fish were sampled does to their curves and errors."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from fishbook.methods.growth import estimate_growth, simulate_fish
from fishbook.methods.growth.design import Design
from fishbook.methods.growth.sampling import raised_by_length

FISH = simulate_fish(150, seed=1)


def test_single_fish_give_the_hc2_sandwich():
    x = sm.add_constant(np.arange(8.0) ** 2)
    line = sm.OLS([1, 3, 2, 5, 4, 9, 6, 20], x).fit()
    found = Design(np.ones(8)).errors(np.full(8, True), x, line.resid)
    np.testing.assert_allclose(found.covariance, line.cov_HC2)


def test_a_raised_mean_has_the_variance_of_two_phase_sampling():
    classes, is_aged = np.repeat([0, 1], [800, 200]), np.arange(1000) % 800 < 50
    values = 10 * classes + np.random.default_rng(1).normal(size=1000)
    design = Design(np.where(classes, 4.0, 16.0) * is_aged, classes=classes)
    parts = pd.Series(values[is_aged]).groupby(classes[is_aged])
    mean, shares = np.average(values, weights=design.raising), np.array([0.8, 0.2])
    found = design.errors(is_aged, np.ones((100, 1)), values[is_aged] - mean)
    wanted = shares**2 @ parts.var() / 50 + shares @ (parts.mean() - mean) ** 2 / 1000
    assert found.covariance[0, 0] == pytest.approx(wanted, rel=0.03)


def test_fish_are_raised_within_their_sex_and_none_is_lost():
    length, sex = np.array([20.0, 20, 20, 20, 20, 20, 40, 41]), np.array([1, 1, 1, 1, 2, 2, 2, 2])
    is_aged = np.array([1, 0, 0, 0, 1, 0, 1, 0], dtype=bool)
    assert raised_by_length(length, is_aged, sex, None).raising[is_aged].tolist() == [4, 2, 2]
    assert raised_by_length(length, is_aged, sex * is_aged, None).raising[is_aged].tolist() == [3, 3, 2]


def test_maturity_at_age_is_raised_too():
    fish = simulate_fish(4000, seed=1, length_cv=0.15, mortality=0.4)[["age", "length"]]
    fish["mature"] = fish["length"] > 45
    some = fish.assign(age=fish["age"].where((fish["length"] > 45) | (fish.index % 8 == 0)))
    every, raised, plain = (
        growth.estimates["maturity_age"].estimate
        for growth in (estimate_growth(fish), estimate_growth(some), estimate_growth(some, reweight=False))
    )
    assert abs(raised - every) < 0.4 < 1 < every - plain


def test_copies_of_a_fish_in_its_tow_add_nothing():
    copies = pd.concat([FISH] * 4).assign(tow=lambda fish: fish.index).drop(columns="sex")
    once, naive, clustered = (
        estimate_growth(fish).summary()["se"] for fish in (copies[:150], copies.drop(columns="tow"), copies)
    )
    np.testing.assert_allclose(clustered, once, rtol=1e-4)
    assert (clustered > 1.3 * naive).all()


def test_trips_come_before_tows():
    fish = FISH.assign(trip=FISH.index // 25, tow=FISH.index // 5)
    pd.testing.assert_frame_equal(
        estimate_growth(fish).summary(), estimate_growth(fish.drop(columns="tow")).summary()
    )


def test_what_a_tow_does_to_both_sexes_does_not_hide_their_difference():
    fish = simulate_fish(400, seed=1, tows=8, tow_share=0.95)[["tow", "sex", "length", "weight"]]
    fish["weight"] *= np.where(fish["sex"] == "male", 1.08, 1)
    assert estimate_growth(fish).sex_tests["p"][0] < 0.02


def test_the_sexes_ogives_are_compared_by_their_deviance():
    def deviance(fish):
        return sm.GLM(fish["mature"], sm.add_constant(fish["age"]), sm.families.Binomial()).fit().deviance

    gain = deviance(FISH) - sum(deviance(fish) for _, fish in FISH.groupby("sex"))
    test = estimate_growth(FISH).sex_tests.set_index("curve").loc["maturity_at_age"]
    assert [test["statistic"], test["p"]] == pytest.approx([gain, stats.chi2.sf(gain, 2)])


def test_limits_of_positive_parameters_are_even_in_their_logarithm():
    found = estimate_growth(FISH).estimates
    for name in ("a", "maturity_width"):
        estimate, se, lower, upper = found[name]
        assert lower * upper == pytest.approx(estimate**2)
        assert np.log(upper / estimate) == pytest.approx(2 * se / estimate, rel=0.2)


def test_weights_that_ignore_length_give_no_curve():
    growth = estimate_growth(FISH[["length"]].assign(weight=1.0))
    assert not growth.curves and "to the power" in growth.warnings[0]


def test_one_age_with_both_kinds_is_still_a_knife_edge():
    fish = pd.DataFrame({"age": [2, 3, 3, 4], "length": [20, 31, 30, 40], "mature": [0, 0, 1, 1], "count": 9})
    growth = estimate_growth(fish)
    assert growth.estimates["maturity_age"].estimate == pytest.approx(3)
    assert "knife edge" in " ".join(growth.warnings)


def test_an_ogive_beyond_the_oldest_fish_is_not_handed_on():
    growth = estimate_growth(simulate_fish(3000, seed=1, maturity_age=8, maturity_width=4).query("age <= 6"))
    assert growth.parameters("maturity_at_age") == {}
    assert "lies outside the ages" in " ".join(growth.warnings)


def test_wide_limits_on_the_final_length_are_doubted():
    fish = pd.DataFrame({"age": np.repeat([1, 2, 3, 4], 5)})
    fish["length"] = np.add.outer([10, 20, 26, 29.6], 2 * np.arange(5)).ravel()
    assert "barely bound" in estimate_growth(fish).warnings[0]


def test_the_sexes_weights_are_compared_as_in_an_analysis_of_variance():
    terms, male = sm.add_constant(np.log(FISH[["length"]])), FISH["sex"] == "male"
    one, two = (
        sm.OLS(np.log(FISH["weight"]), x).fit() for x in (terms, np.hstack([terms, terms.mul(male, axis=0)]))
    )
    test = estimate_growth(FISH).sex_tests.query("curve == 'weight_at_length'").iloc[0]
    assert [test["statistic"], test["p"]] == pytest.approx(two.compare_f_test(one)[:2])
