"""Samples that are not a plain list of random ages: keys, plus groups, last ages and raising."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from fishbook import InputError, LengthWeight
from fishbook.methods.mortality import (
    age_sample,
    by_starting_age,
    catch_curve,
    chapman_robson,
    estimate_mortality,
    mean_age_mortality,
    sensitivities,
    simulate_ages,
    total_error,
)
from tests.validation import data_set, expected

QUICK = {"sigma_r": 0, "replicates": 300, "simulations": 300}
DECLINE = pd.DataFrame({"age": range(200), "count": 1e6 * np.exp(-0.2 * np.arange(200))})
AGED = pd.DataFrame({"station": list("aabb"), "length": [10, 20, 10, 20], "age": [1, 3, 2, 5]})
MEASURED = pd.DataFrame({"station": list("aabb"), "length": [10, 20, 10, 20], "count": [9, 1, 5, 5]})


def catch(seed, tows=1, fish=1500, **world):
    stations = pd.DataFrame({"station": range(tows), "otoliths": fish // tows})
    ages = simulate_ages(
        stations, mortality=0.5, full_recruitment_age=2, growth=(60, 0.25, 0), **world, seed=seed
    )
    return ages.assign(age=ages["true_age"])[["station", "length", "age"]].sample(frac=1, random_state=seed)


def ten_a_class(fish):
    return fish.assign(age=fish["age"].where(fish.groupby(fish["length"] // 2).cumcount() < 10))


def test_rock_bass_through_a_key_agrees_with_fsa():
    sample = age_sample(pd.read_csv(data_set("key_rock_bass") / "fish.csv"))
    fsa = expected("key_rock_bass")
    assert sample.frequency()["proportion"].tolist() == pytest.approx(
        fsa["numbers_at_age"]["table"]["proportion"]
    )
    theirs = fsa["chapman_robson"]["through_key"]
    assert [chapman_robson(sample, age).mortality.estimate for age in theirs["start_age"]] == pytest.approx(
        theirs["Z"]
    )
    fit = estimate_mortality(sample, 7, **QUICK).mortality
    assert fit.estimate == pytest.approx(0.913, abs=0.005)
    assert fit.se > 2 * theirs["se_Z"][3]  # theirs leaves out the key's error


def test_otoliths_chosen_by_length_go_through_a_key_however_they_are_filed():
    fish = ten_a_class(catch(1))
    aged, rest = fish.dropna(), fish[fish["age"].isna()]
    samples = [age_sample(fish), age_sample(aged, lengths=fish), age_sample(aged, lengths=rest)]
    estimates = [mean_age_mortality(sample, 2) for sample in samples]
    assert estimates == pytest.approx([estimates[0]] * 3)
    assert estimates[0] == pytest.approx(mean_age_mortality(catch(1), 2), rel=0.03)
    assert [len(sample.warnings) for sample in samples] == [0, 0, 1]
    assert "aged_in_lengths = false" in samples[2].warnings[0]
    assert mean_age_mortality(age_sample(fish, otoliths="random"), 2) < 0.8 * estimates[0]
    assert "Exactly 10 fish are in each of" in age_sample(aged).warnings[0]


def test_otoliths_that_are_unreadable_at_random_need_no_key():
    for seed in range(20):
        fish = catch(seed, fish=400)
        sample = age_sample(fish.assign(age=fish["age"].mask(np.arange(400) % 3 == 0)))
        assert (sample.key, sample.warnings, sample.unreadable) == (None, (), 134)


def test_a_key_is_applied_to_the_raised_lengths():
    stations = pd.DataFrame({"station": list("ab"), "catch_number": [100, 20]})
    sample = age_sample(AGED, stations, lengths=MEASURED)
    assert sample.weights * 120 == pytest.approx([50, 10, 50, 10])
    cases = sensitivities(
        age_sample(AGED, stations.assign(subset=list("xy")), lengths=MEASURED), 1, other_ages=[2]
    )
    by_case = cases.set_index(["case", "level"])["mortality"]
    assert by_case["full recruitment age", "2"] == pytest.approx(np.log(1 + 70 / 40))
    assert by_case["only subset", "y"] == pytest.approx(np.log(1 + 20 / 35))
    by_weight = pd.DataFrame({"station": list("ab"), "catch_kg": [170, 90]})
    weighed = age_sample(AGED, by_weight, lengths=MEASURED, length_weight=LengthWeight(1, 3))
    assert weighed.weights == pytest.approx(sample.weights)


def test_a_class_with_no_otolith_borrows_and_says_so():
    lengths = pd.DataFrame({"length": [10, 15, 20, 30], "count": [40, 20, 20, 20]})
    sample = age_sample(AGED.drop(columns="station"), lengths=lengths, bin_width=5)
    assert sample.weights == pytest.approx([0.25] * 4)
    assert "no otolith hold 40.0%" in sample.warnings[0]


@pytest.mark.parametrize(("tows", "otoliths_name_tows"), [(1, False), (15, True), (15, False)])
def test_the_sampling_cv_through_a_key_is_the_scatter_between_samples(tows, otoliths_name_tows):
    def sample(seed):
        fish = ten_a_class(catch(seed, tows, 3000, station_correlation=0.02 * (tows > 1)))
        aged = fish.dropna() if otoliths_name_tows else fish.dropna().drop(columns="station")
        return age_sample(aged, lengths=fish, bin_width=2)

    samples = [sample(seed) for seed in range(50)]
    estimates = np.array([mean_age_mortality(sample, 6) for sample in samples])
    cvs = [estimate_mortality(sample, 6, **QUICK).sampling_cv for sample in samples[:10]]
    assert np.mean(cvs) == pytest.approx(estimates.std() / estimates.mean(), rel=0.2)


def test_an_exact_decline_survives_pooling_or_cutting_the_old_ages():
    pooled = DECLINE.assign(age=DECLINE["age"].clip(upper=8))
    for sample in (
        age_sample(pooled, plus_group=8),
        age_sample(DECLINE, plus_group=8),
        age_sample(pooled, last_age=7),
    ):
        assert mean_age_mortality(sample, 3) == pytest.approx(0.2, rel=1e-5)
        assert catch_curve(sample, 3).mortality.estimate == pytest.approx(0.2)
        assert by_starting_age(sample)["mean_age"].tolist() == pytest.approx(
            [0.2] * (sample.plus_group or 7), rel=1e-4
        )
        with pytest.raises(InputError, match="needs every old fish"):
            chapman_robson(sample, 3)


@pytest.mark.parametrize("end", ["plus_group", "last_age"])
def test_the_estimate_is_the_likeliest_and_its_cv_that_of_the_simulation(end):
    counts = np.array([300, 260, 110, 90, 70])

    def misfit(rate):
        chances = np.exp(-rate * np.arange(5))
        chances[-1] /= -np.expm1(-rate) if end == "plus_group" else 1
        return -counts @ np.log(chances / chances.sum())

    fit = estimate_mortality(
        age_sample(pd.DataFrame({"age": range(2, 7), "count": counts}), **{end: 6}), 2, **QUICK
    )
    assert fit.mortality.estimate == pytest.approx(minimize_scalar(misfit, bounds=(0.01, 2)).x, rel=1e-4)
    error = total_error(
        fit.mortality.estimate, 830, full_recruitment_age=2, sigma_r=0, **{end: 6}, replicates=4000
    )
    assert np.mean(error.simulated["recruited"]) == pytest.approx(fit.mortality.estimate, rel=0.005)
    assert error.estimate().se / error.mortality == pytest.approx(fit.sampling_cv, rel=0.04)
    assert fit.mortality.se == pytest.approx(error.estimate().se, rel=0.12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"plus_group": 3}, "must be above full_recruitment_age"),
        ({"plus_group": 5, "last_age": 5}, "not both"),
        ({"last_age": 5}, "do not fall from age 3 to age 5"),
        ({"otoliths": "by-length"}, "needs a column length"),
    ],
)
def test_impossible_designs_are_named(options, message):
    with pytest.raises(InputError, match=message):
        mean_age_mortality(age_sample([3, 4, 5, 5, 6], **options), 3)


@pytest.mark.parametrize(
    ("fish", "stations"),
    [
        ({"raising_factor": [40, 40, 10, 10]}, None),
        ({}, {"raising_factor": [40, 10]}),
        ({}, {"catch_number": [80, 20], "catch_kg": [1, 1]}),
        ({}, {"catch_number": [80, np.nan], "catch_kg": [40, 10]}),
        ({}, {"catch_kg": [80, 80], "effort": [1, 4]}),
    ],
)
def test_each_way_of_raising_gives_the_same_weights(fish, stations):
    stations = stations and pd.DataFrame({"station": list("ab")} | stations)
    assert age_sample(AGED.assign(**fish), stations).weights == pytest.approx([0.4, 0.4, 0.1, 0.1])


def test_unequally_raised_fish_are_worth_fewer():
    fish = pd.DataFrame({"age": [1, 2, 3], "count": [10, 10, 10], "raising_factor": [4, 2, 1]})
    assert estimate_mortality(fish, 1, **QUICK).equivalent_size == pytest.approx(70**2 / 210)
    assert catch_curve(fish, 1).mortality.estimate == pytest.approx(np.log(2))


@pytest.mark.parametrize(("start", "doubted"), [(0, True), (2, True), (3, True), (4, False), (6, False)])
def test_a_start_before_the_peak_is_warned_of(start, doubted):
    counts = pd.DataFrame({"age": range(2, 12), "count": [15, 50, 250, 140, 75, 40, 22, 12, 6, 2]})
    warnings = estimate_mortality(counts, start, **QUICK).warnings
    assert ("set full_recruitment_age = 4" in " ".join(warnings)) == doubted


def test_ages_that_stop_short_are_warned_of_with_both_readings():
    (warning,) = estimate_mortality(DECLINE[:10].eval("count = count // 5000"), 2, **QUICK).warnings
    assert "set last_age = 9, which gives 0.2" in warning


def test_uneven_year_classes_seldom_raise_a_doubt_about_either_end():
    fits = [estimate_mortality(catch(seed, fish=500, sigma_r=0.6), 2, **QUICK) for seed in range(60)]
    assert sum(bool(fit.warnings) for fit in fits) <= 3


def test_the_prior_has_the_estimates_interval():
    fit = estimate_mortality(catch(1), 2, **QUICK | {"sigma_r": 0.6})
    reach = np.exp(1.959964 * np.sqrt(np.log1p(fit.prior["cv"] ** 2)))
    assert [fit.prior["median"] / reach, fit.prior["median"] * reach] == pytest.approx(fit.mortality[2:])


def test_otoliths_from_a_separate_collection_are_not_added_to_the_lengths():
    aged, lengths = ten_a_class(catch(1)).dropna(), catch(2, fish=150)
    sample = age_sample(aged, lengths=lengths)
    assert sample.key.measured["count"].sum() == 150
    assert "used as they are" in sample.warnings[0]


def test_a_fixed_number_of_otoliths_a_tow_is_no_choice_by_length():
    small, large = (catch(1, fish=size).assign(station=size) for size in (2000, 40))
    fish = pd.concat([small, large.assign(length=large["length"] + 30)])
    assert age_sample(fish.assign(age=fish["age"].where(fish.groupby("station").cumcount() < 30))).key is None


def test_a_few_surplus_otoliths_raise_no_doubt():
    fish = ten_a_class(catch(1))
    assert age_sample(fish.dropna(), lengths=fish.drop(fish["length"].idxmax())).warnings == ()


def test_raising_factors_count_in_a_stations_mean_weight_and_mean_age():
    fish, stations = (
        AGED.assign(raising_factor=[6, 1, 1, 1]),
        pd.DataFrame({"station": list("ab"), "catch_kg": [14, 9]}),
    )
    sample = age_sample(fish, stations, length_weight=LengthWeight(1, 3))
    assert sample.stations["numbers"].tolist() == pytest.approx([7, 2])
    assert sensitivities(sample, 1, other_ages=[1])["mortality"][1] == pytest.approx(np.log(1 + 9 / 7))


def test_a_large_stratum_counts_for_more_in_the_bootstrap_and_the_degrees_of_freedom():
    fish = pd.DataFrame({"station": list("abcde"), "age": [100, 102, 10, 50, 90], "count": 50})
    stations = fish[["station"]].assign(catch_kg=1, stratum=list("NNSSS"), stratum_area=[1e6] * 2 + [1] * 3)
    fit = estimate_mortality(age_sample(fish, stations), 0, **QUICK)
    assert (fit.sampling_cv, fit.error.degrees_of_freedom) == pytest.approx((1 / 101, 1), rel=0.03)


def test_the_lengths_limit_what_a_perfect_key_is_worth():
    aged = pd.DataFrame({"length": [10, 20, 30, 40], "age": [1, 2, 3, 4], "count": 500})
    sample = age_sample(aged, lengths=aged.assign(count=[40, 20, 10, 5]), aged_in_lengths=True)
    assert estimate_mortality(sample, 2, **QUICK).equivalent_size == pytest.approx(35)


def test_the_bias_correction_and_the_reports_procedure_reach_the_estimate():
    ages = [3, 3, 3, 4, 4, 5, 6, 8] * 2
    fit = estimate_mortality(ages, 3, **QUICK, procedure="report")
    assert fit.bias_corrected.estimate == pytest.approx(chapman_robson(ages, 3).mortality.estimate)
    assert fit.mortality[2:] == pytest.approx(np.quantile(fit.error.simulated["recruited"], [0.025, 0.975]))


def test_a_bias_from_misreading_widens_the_interval_to_hold_it():
    error = total_error(
        0.5, 1e5, full_recruitment_age=10, youngest_age=10, sigma_r=0, reading_cv=0.2, replicates=100
    )
    assert error.estimate().lower < error.simulated["recruited"].min() < 0.45


def test_a_class_midway_between_two_borrows_from_both_in_every_estimate():
    lengths = pd.DataFrame({"length": [10, 15, 20], "count": [40, 40, 20]})
    cases = sensitivities(
        age_sample(AGED.drop(columns="station"), lengths=lengths, bin_width=5), 1, other_ages=[1]
    )
    assert cases["mortality"][:2].tolist() == pytest.approx([np.log(1 + 100 / (60 * 0.5 + 40 * 3))] * 2)


def test_the_error_of_a_key_that_names_no_tows_is_added_to_theirs():
    aged = AGED.drop(columns="station").assign(count=25)
    fit = estimate_mortality(age_sample(aged, lengths=MEASURED.assign(count=500)), 1, **QUICK)
    assert fit.bootstrapped.std() == pytest.approx(0, abs=1e-12)
    mean_se = np.sqrt(0.25 / 50 + 1 / 50) / 2
    assert fit.sampling_cv == pytest.approx(mean_se / (1.75 * 2.75) / np.log(1 + 1 / 1.75), rel=0.12)


def test_one_rather_weak_year_class_is_no_sign_of_a_wrong_start():
    counts = pd.DataFrame({"age": range(2, 12), "count": [85, 100, 55, 30, 17, 9, 5, 3, 1, 1]})
    assert estimate_mortality(counts, 2, **QUICK).warnings == ()
