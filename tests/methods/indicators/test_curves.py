import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import truncnorm

from fishbook import InputError
from fishbook.methods.indicators import AgeCurve, fit_curve
from tests.validation import data_set, expected

AGE = np.repeat(np.arange(1.0, 11), 4)
LENGTH = np.round(50 * (1 - np.exp(-0.3 * AGE)) + 2 * np.sin(np.arange(40)))


@pytest.mark.parametrize("name", ["otolith_red_snapper", "otolith_sablefish"])
@pytest.mark.parametrize("column", ["length_cm", "otolith_weight"])
def test_means_agree_with_r(name, column):
    fish, peer = pd.read_csv(data_set(name) / "fish.csv"), pd.DataFrame(expected(name)["lowess"])
    curve = fit_curve(fish["age"], fish[column])
    np.testing.assert_array_equal(curve.ages, peer["age"])
    np.testing.assert_allclose(curve.mean, peer[column], rtol=0, atol=1e-9)


def test_trimming_drops_the_wild_fish():
    age = np.repeat([1, 2, 3, 4], 10)
    values = 10.0 * age + np.tile([-1, 1], 20)
    values[[10, 21]] = 200, 0
    curve = fit_curve(age, values, span=1)
    assert sorted(curve.values[~curve.kept]) == [0, 200]
    assert curve.sd == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("trim", "shrinkage"), [(0, 1), (0.05, truncnorm(-1.96, 1.96).std())])
def test_a_proportional_spread_is_recovered_but_for_the_trimming(trim, shrinkage):
    rng = np.random.default_rng(1)
    age = rng.integers(5, 30, 20_000)
    curve = fit_curve(age, age * rng.normal(1, 0.1, age.size), spread="proportional", trim=trim)
    np.testing.assert_allclose(curve.sd, 0.1 * shrinkage * curve.ages, rtol=0.02)


def test_fish_of_age_zero_have_a_proportional_spread():
    curve = fit_curve(AGE - 1, LENGTH, spread="proportional")
    assert curve.sd[0] == curve.sd[1] == pytest.approx(curve.sd[2] / 2)


@pytest.mark.parametrize("crowd", [39, 40, 41, 200])
def test_an_age_that_fills_the_window_gets_the_mean_of_its_fish(crowd):
    age = np.concatenate([np.ones(crowd), np.repeat([2, 3], 10)])
    values = 10 * age + np.concatenate([np.linspace(-3, 3, crowd), np.tile([-1, 1], 10)])
    curve = fit_curve(age, values)
    np.testing.assert_allclose(curve.mean, [10, 20, 30], atol=0.01)
    assert "span was widened" in curve.warnings[0]


def test_many_fractional_ages_give_the_true_line():
    rng = np.random.default_rng(1)
    age = rng.uniform(1, 20, 5000)
    curve = fit_curve(age, 20 + age + rng.normal(size=age.size))
    np.testing.assert_allclose(curve.mean, 20 + curve.ages, atol=0.15)


def fast_growing():
    age = np.repeat(np.arange(1.0, 21), 25)
    true = 55 * -np.expm1(-0.5 * age)
    return age, true + np.random.default_rng(1).normal(0, 2, age.size), true


def test_the_corrected_curve_follows_fast_early_growth_with_the_true_scatter():
    age, length, true = fast_growing()
    curve = fit_curve(age, length, procedure="corrected")
    np.testing.assert_allclose(curve.at(age)[0], true, atol=1.5)
    assert curve.sd[0] == pytest.approx(np.std(length - true), rel=0.06)
    assert not curve.warnings


@pytest.mark.parametrize("options", [{}, {"span": 0.6, "procedure": "corrected"}])
def test_a_span_that_cuts_the_corner_is_named(options):
    assert "at age 1 it gives" in fit_curve(*fast_growing()[:2], **options).warnings[0]


def test_resamples_of_a_poor_sample_stay_finite():
    curve, rng = fit_curve([1] * 18 + [2, 3], np.arange(20.0) + 5), np.random.default_rng(1)
    for _ in range(50):
        assert 5 <= curve.resampled(rng).at(1)[0] <= 24


@given(order=st.permutations(range(40)), unit=st.sampled_from([0.001, 1, 1000]))
def test_row_order_and_unit_do_not_matter(order, unit):
    plain, changed = fit_curve(AGE, LENGTH), fit_curve(AGE[order], unit * LENGTH[order])
    np.testing.assert_allclose([changed.mean, changed.sd], [unit * plain.mean, unit * plain.sd], rtol=1e-9)


@pytest.mark.parametrize(
    ("age", "values", "options", "message"),
    [
        (AGE[:19], LENGTH[:19], {}, "too few fish to smooth: 19 fish"),
        (AGE % 2, LENGTH, {}, "of 2 different ages"),
        (AGE, LENGTH[1:], {}, "one age and one value"),
        (AGE, np.where(AGE == 3, np.nan, LENGTH), {}, "missing"),
        (AGE, -LENGTH, {}, "negative"),
        (AGE, LENGTH, {"trim": 5}, "write 5% as 0.05"),
        (AGE, LENGTH, {"span": 0}, "span"),
        (AGE, LENGTH, {"spread": "wide"}, "constant or proportional"),
    ],
)
def test_bad_fish_are_refused(age, values, options, message):
    with pytest.raises(InputError, match=message):
        fit_curve(age, values, **options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ages": [2, 1]}, "rise"),
        ({"mean": [1]}, "one mean"),
        ({"sd": -1}, "negative"),
        ({"sd": np.nan}, "numbers"),
    ],
)
def test_a_bad_curve_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        AgeCurve(**{"ages": [1, 2], "mean": [5, 6], "sd": 1} | change)
