import joblib
import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.mortality import (
    age_sample,
    equivalent_sample_size,
    estimate_mortality,
    mean_age_mortality,
    simulate_ages,
    total_error,
)

STOCK = {"mortality": 0.15, "full_recruitment_age": 10, "youngest_age": 4}
QUICK = {"sigma_r": 0.5, "bootstraps": 300, "simulations": 300}


def survey(tows=40, otoliths=20, seed=1, **world):
    stations = pd.DataFrame({"station": range(tows), "otoliths": otoliths, "catch_kg": 100.0})
    return simulate_ages(stations, **(STOCK | world), seed=seed), stations


@pytest.mark.parametrize(("mortality", "fish"), [(0.037, 35), (0.3, 20), (0.7, 100)])
def test_equivalent_size_is_the_size_that_gives_the_cv(mortality, fish):
    years = np.random.default_rng(1).negative_binomial(fish, -np.expm1(-mortality), 200_000)
    estimates = np.log1p(fish / years)
    assert equivalent_sample_size(mortality, estimates.std() / estimates.mean()) == pytest.approx(fish, 0.04)


def test_step_two_matches_a_simulation_done_fish_by_fish():
    rng, ages = np.random.default_rng(2), np.arange(4, 120)
    numbers = np.minimum((ages - 4) / 6, 1) * np.exp(-0.15 * ages)
    slow = {"recruited": [], "all": []}
    for _ in range(4000):
        stock = numbers * rng.lognormal(0, 0.8, len(ages))
        excess = np.round(rng.choice(ages, 600, p=stock / stock.sum()) * rng.normal(1, 0.1, 600)) - 10
        slow["recruited"].append(np.log1p(1 / excess[excess >= 0][:60].mean()))
        slow["all"].append(np.log1p(1 / excess[:60][excess[:60] >= 0].mean()))
    error = total_error(**STOCK, equivalent_size=60, sigma_r=0.8, reading_cv=0.1)
    for counted, estimates in slow.items():
        reach = np.exp(1.96 * np.sqrt(np.mean(np.log(np.divide(estimates, 0.15)) ** 2)))
        spread = [np.std(estimates), 0.15 / reach, 0.15 * reach]
        assert error.estimate(counted)[1:] == pytest.approx(spread, rel=0.05)


def test_shares_match_the_variance_lost_by_removing_a_source():
    both, alone = (total_error(**STOCK, equivalent_size=200, sigma_r=sigma) for sigma in (0.4, 0))
    sampling = (alone.estimate().se / both.estimate().se) ** 2
    assert both.shares["recruited"].tolist() == pytest.approx([sampling, 1 - sampling, 0], abs=0.03)
    misread = total_error(**STOCK, equivalent_size=200, sigma_r=0, reading_cv=0.3)
    assert misread.shares.loc["reading", "recruited"] > 0.05


def test_the_bootstrap_is_unbiased_in_a_stratum_of_two():
    fish = pd.DataFrame({"station": ["a", "b"], "age": [100, 102], "count": 50})
    result = estimate_mortality(fish, 0, sigma_r=0, simulations=100)
    assert result.sampling_cv == pytest.approx(1 / 101, rel=0.02)  # the mean's standard error is 1
    assert result.equivalent_size == pytest.approx(100)  # never more than the fish themselves


def test_differences_between_strata_are_not_sampling_error():
    fish = pd.DataFrame({"station": list("abcd"), "age": [5, 5, 20, 20], "count": 10})
    stations = pd.DataFrame({"station": list("abcd"), "catch_kg": 1, "stratum": list("NNSS")})
    assert estimate_mortality(age_sample(fish, stations), 0, **QUICK).sampling_cv == pytest.approx(0)
    assert estimate_mortality(fish, 0, **QUICK).sampling_cv > 0.2
    with pytest.raises(InputError, match=r"only one station.*: N"):
        estimate_mortality(age_sample(fish, stations.assign(stratum=list("NSSS"))), 0, **QUICK)


def test_the_bootstrap_cv_is_the_cv_between_surveys():
    samples = [age_sample(*survey(seed=seed, station_correlation=0.3)) for seed in range(150)]
    estimates = np.array([mean_age_mortality(sample, 10) for sample in samples])
    fits = [estimate_mortality(sample, 10, **QUICK) for sample in samples[:40]]
    assert estimates.mean() == pytest.approx(0.15, rel=0.03)
    assert np.mean([fit.sampling_cv for fit in fits]) == pytest.approx(estimates.std() / 0.15, rel=0.2)
    assert all(fit.equivalent_size < fit.recruited_fish for fit in fits)


def test_reading_error_comes_from_the_readers():
    fish, _ = survey(mortality=0.04, full_recruitment_age=40, youngest_age=30, reading_cv=0.1)
    assert estimate_mortality(fish, 40, **QUICK).reading_cv == pytest.approx(0.1 / np.sqrt(2), rel=0.08)
    one_reader = fish.assign(age=fish["age_1"])
    assert estimate_mortality(one_reader, 40, **QUICK).reading_cv == pytest.approx(0.1, rel=0.08)


def test_workers_change_nothing():
    sample = age_sample(*survey())
    alone = estimate_mortality(sample, 10, **QUICK)
    with joblib.parallel_config(backend="threading", n_jobs=2):
        assert estimate_mortality(sample, 10, **QUICK).mortality == alone.mortality
    assert estimate_mortality(sample, 10, **QUICK, seed=2).mortality != alone.mortality


def test_counts_of_millions_are_not_expanded():
    ages = np.arange(200)
    counts = pd.DataFrame({"age": ages, "count": np.round(1e11 * np.exp(-0.2 * ages))})
    estimate = estimate_mortality(counts, 3, sigma_r=0, simulations=200).mortality
    assert estimate.estimate == pytest.approx(0.2)
    assert estimate[2:] == pytest.approx((0.2, 0.2), rel=1e-3)


@pytest.mark.parametrize(
    ("fish", "options", "warning"),
    [
        ([3, 3, 3, 3, 4], {}, "worth only about 5"),
        ([3, 3, 3, 3, 4], {}, "simulated samples had no fish past"),
        ([3.5, 3.5, 4.5, 5.5] * 10, {}, "completed years give 0.847"),
        (pd.DataFrame({"age": [3, 4, 5], "count": [40.5, 20, 9]}), {}, "not whole numbers"),
        (pd.DataFrame({"age": [3, 4, 5], "count": 20, "station": list("abb")}), {}, "1.8 equally weighted"),
        ([3, 3, 3, 4, 4, 5, 6] * 900, {"sigma_r": 0, "reading_cv": 0.3}, "shift the estimate by -"),
    ],
)
def test_doubts_are_warned_of(fish, options, warning):
    assert warning in " ".join(estimate_mortality(fish, 3, **(QUICK | options)).warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma_r": -1}, "sigma_r must be"),
        ({"reading_cv": 7.2}, "0.07 for 7%"),
        ({"youngest_age": 9}, "above full_recruitment_age"),
        ({"n_eq_counts": "some"}, "'recruited' or 'all'"),
        ({"simulations": 5}, "simulations must be"),
        ({"bootstraps": 5}, "replicates must be"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        estimate_mortality([3, 3, 4, 6], 3, **(QUICK | options))


def test_rates_give_the_estimate_and_interval_of_the_counts_behind_them():
    counts = pd.DataFrame({"age": [3, 4, 5, 6, 7], "count": [60, 25, 10, 4, 1]})
    rates = counts.assign(count=counts["count"] / 260)
    known, guessed = (estimate_mortality(fish, 3, **QUICK) for fish in (counts, rates))
    assert guessed.mortality == pytest.approx(known.mortality)
    assert "makes 100 in all. Set fish_aged" in guessed.warnings[0]
    told = estimate_mortality(age_sample(rates, fish_aged=400), 3, **QUICK)
    assert (told.equivalent_size, told.warnings) == (pytest.approx(400), ())


def test_the_reports_step_two_draws_by_true_age_and_then_misreads():
    rng, ages = np.random.default_rng(3), np.arange(10, 120)
    stocks = np.exp(-0.15 * ages) * rng.lognormal(0, 0.8, (4000, len(ages)))
    true = np.array([rng.choice(ages, 60, p=stock / stock.sum()) for stock in stocks])
    estimates = np.log1p(1 / (np.round(true * rng.normal(1, 0.15, true.shape)).mean(axis=1) - 10))
    error = total_error(**STOCK, equivalent_size=60, sigma_r=0.8, reading_cv=0.15, procedure="report")
    spread = [estimates.std(), *np.quantile(estimates, [0.025, 0.975])]
    assert error.estimate()[1:] == pytest.approx(spread, rel=0.04)
    assert error.shares.loc["reading", "recruited"] > 0


def test_reading_error_that_lowers_the_variance_has_a_negative_share():
    roughy = {"full_recruitment_age": 42, "youngest_age": 16, "sigma_r": 1.1, "replicates": 3000}
    exact, misread = (total_error(0.037, 35, **roughy, reading_cv=cv) for cv in (0, 0.072))
    assert misread.estimate().se < exact.estimate().se
    assert misread.shares.loc["reading", "recruited"] < -0.02
    assert misread.shares.sum().tolist() == pytest.approx([1, 1])


def test_few_degrees_of_freedom_widen_only_the_sampling_part():
    def reach(**options):
        estimate = total_error(**STOCK, equivalent_size=200, replicates=2000, **options).estimate()
        assert estimate.lower * estimate.upper == pytest.approx(0.15**2)
        return np.log(estimate.upper / 0.15)

    assert reach(sigma_r=0) == pytest.approx(1.96 / 200**0.5, rel=0.05)
    assert reach(sigma_r=0, degrees_of_freedom=5) / reach(sigma_r=0) == pytest.approx(2.571 / 1.96, rel=1e-3)
    assert reach(sigma_r=1, degrees_of_freedom=5) / reach(sigma_r=1) == pytest.approx(1, abs=0.02)


def test_six_equal_tows_have_five_degrees_of_freedom():
    fish = pd.DataFrame({"station": np.repeat(range(6), 2), "age": [0, 1, 0, 2, 0, 3] * 2, "count": 10})
    assert estimate_mortality(fish, 0, **QUICK).error.degrees_of_freedom == pytest.approx(5)
