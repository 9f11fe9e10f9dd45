import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishbook import InputError
from fishbook.methods.ageing import estimate_ageing_error, simulate_readings
from tests.validation import data_set, expected


def headline(found):
    return [found.estimates[name].estimate for name in ("otoliths", "percent_agreement", "ape", "acv")]


def test_agrees_with_fsa_on_shad():
    ages, fsa = pd.read_csv(data_set("readers_shad") / "ages.csv"), expected("readers_shad")
    for answer in (answer for name, answer in fsa["precision"].items() if name != "peer"):
        wanted = [answer[name] for name in ("n", "percent_agreement", "APE", "ACV")]
        assert headline(estimate_ageing_error(ages[answer["columns"]])) == pytest.approx(wanted, 1e-8)
    found = estimate_ageing_error(ages.filter(like="age_"), known_age=ages["known_age"])
    ours = found.pair_table().set_index(["first", "second"])
    for answer in fsa["pairs"]["between_readings"] + fsa["pairs"]["against_known_age"]:
        wanted = [answer[name] for name in ("n", "percent_agreement", "APE", "ACV", "mean_difference")]
        wanted += [answer[test]["p"] for test in ("mcnemar", "evans_hoenig", "bowker")]
        assert ours.loc[tuple(answer["columns"])].tolist() == pytest.approx(wanted, 1e-8)


def test_agrees_with_fsa_on_rougheye():
    found = estimate_ageing_error(pd.read_csv(data_set("readers_rougheye_goa") / "readings.csv"))
    fsa = expected("readers_rougheye_goa")["agePrecision"]
    assert headline(found) == pytest.approx([fsa[name] for name in ("n", "PercAgree", "APE", "ACV")], 1e-9)


def test_precision_worked_by_hand():
    readings = pd.DataFrame({"a": [0, 9, 4, 7], "b": [0, 10, 6, np.nan], "c": [0, 11, np.nan, np.nan]})
    found = estimate_ageing_error(readings, counts=[3, 1, 2, 5])
    assert headline(found) == pytest.approx([4, 75, 20 / 3 / 4, 10 / 4])
    assert found.estimates["all_otoliths"].estimate == 6
    assert found.estimates["ape_all_otoliths"].estimate == pytest.approx((20 / 3 + 2 * 20) / 6)
    wilson = stats.binomtest(3, 4).proportion_ci(method="wilson")
    assert found.estimates["percent_agreement"][2:] == pytest.approx(100 * np.array(wilson))
    assert found.estimates["acv"].se == pytest.approx(stats.sem([0, 0, 0, 10]))
    assert found.estimates["acv"].lower > 0
    assert "Only 6 otoliths" in found.warnings[0]


def test_a_third_reading_that_settles_disputes_does_not_pick_the_otoliths():
    readings = simulate_readings(seed=1, bias=[0, 0, 0]).reset_index(drop=True)
    is_agreed = readings["age_1"] == readings["age_2"]
    found = estimate_ageing_error(readings.assign(age_3=readings["age_3"].mask(is_agreed)))
    assert headline(found)[:2] == pytest.approx([200, 100 * is_agreed.mean()])
    assert not found.uses_complete


def test_a_reader_of_a_few_otoliths_does_not_pick_them():
    readings = simulate_readings(seed=1, bias=[0, 0, 0]).reset_index(drop=True)
    assert headline(estimate_ageing_error(readings.assign(age_3=readings["age_3"][:20])))[0] == 200


@pytest.mark.parametrize(("scale", "power"), [(0.05, 1), (0.3, 0), (0.4, 0.6)])
def test_the_error_before_rounding_is_recovered(scale, power):
    rng = np.random.default_rng(1)
    ages = rng.integers(3, 25, 4000)
    readings = pd.DataFrame(np.rint(ages + scale * ages**power * rng.normal(size=(2, 4000))).T.clip(0))
    for known in (None, ages):
        found = estimate_ageing_error(readings, known_age=known)
        assert found.error_curve.at([6, 20]) == pytest.approx(scale * np.array([6, 20]) ** power, rel=0.06)
        assert found.estimates["reading_cv"].estimate == pytest.approx(scale * 13.5 ** (power - 1), rel=0.06)
    assert found.error_curve.summary()["age"].tolist() == list(range(1, int(readings.max(axis=None)) + 1))


def test_a_bias_that_all_readers_share_shows_only_against_known_ages():
    readings = simulate_readings(400, seed=1, bias=[-0.2, -0.2])
    alone, checked = (
        estimate_ageing_error(readings),
        estimate_ageing_error(readings, known_age=readings.index),
    )
    assert not alone.warnings
    assert "years less than the known age" in checked.warnings[0]
    gaps = readings["age_1"] - readings.index
    assert checked.estimates["bias[age_1]"][2:] == pytest.approx(
        stats.ttest_1samp(gaps, 0).confidence_interval()
    )
    assert checked.error_curve.at(10) > 1.8 * alone.error_curve.at(10)


def test_many_fair_readers_seldom_raise_an_alarm():
    studies = [estimate_ageing_error(simulate_readings(80, seed=seed, bias=[0] * 5)) for seed in range(12)]
    assert sum(bool(found.warnings) for found in studies) <= 1


def test_perfect_agreement_gives_no_error_and_says_so():
    found = estimate_ageing_error(simulate_readings(seed=1, reading_cv=0))
    assert not found.error_curve.summary()["reading_sd"].any()
    assert "too few disagreements" in found.warnings[0]


@pytest.mark.parametrize(
    ("readings", "options", "message"),
    [
        ({"a": [1, np.nan], "b": [np.nan, 2]}, {}, "No otolith has two"),
        ({"a": [np.nan]}, {}, "No otolith has two"),
        ({"a": [1], "known_age": [1]}, {}, "as an argument"),
        ({"a": [1], "b": [1]}, {"known_age": [1, 2]}, "1 otoliths but 2 known"),
        ({"a": [1], "b": [-9]}, {}, "b has a negative"),
    ],
)
def test_bad_input_is_named(readings, options, message):
    with pytest.raises(InputError, match=message):
        estimate_ageing_error(pd.DataFrame(readings), **options)


@pytest.mark.parametrize(("shift", "variance"), [(0, 2 - 1 / 12), (0.5, 2)])
def test_one_age_gives_a_constant_cv_less_what_rounding_added(shift, variance):
    readings = pd.DataFrame({"a": [9, 10], "b": [11, 10]}) + shift
    curve = estimate_ageing_error(readings, counts=[30, 0]).error_curve
    assert curve.at([10 + shift, 20 + 2 * shift]) == pytest.approx(
        np.sqrt(variance) * np.array([1, 2]), rel=1e-4
    )


def test_a_few_disagreements_do_not_shape_the_error():
    readings = pd.DataFrame({"a": [2, 2, 30], "b": [2, 3, 30]})
    assert estimate_ageing_error(readings, counts=[20, 5, 20]).error_curve.power == 1


def test_a_few_known_ages_are_scored_but_do_not_set_the_error():
    readings = simulate_readings(seed=1).reset_index()
    known = readings.pop("known_age").where(readings.index < 40)
    found = estimate_ageing_error(readings, known_age=known)
    assert not found.uses_known_ages
    correct = 100 * (readings["age_1"] == known)[:40].mean()
    assert found.estimates["percent_correct[age_1]"].estimate == pytest.approx(correct)
