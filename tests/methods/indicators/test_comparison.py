from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

from fishbook import InputError
from fishbook.methods.indicators import (
    AgeCurve,
    CohortModel,
    detection_probability,
    fit_curve,
    sensitivity,
    simulate_fish,
)


def test_two_ages_by_hand():
    # The older age has 1/3 of the fish before fishing, and 1/5 after two years of it.
    half = np.log(2)
    stock = CohortModel([1, 2], [half, half], natural_mortality=half, recruitment_age=1, max_age=2)
    length = AgeCurve(ages=[1, 2], mean=[30, 45], sd=2)
    row = sensitivity(stock, {"length": length}, (0, 2)).table.loc["length"]
    assert row[["first_mean", "last_mean", "decline"]].tolist() == pytest.approx([35, 33, 2])
    assert (row[["first_sd", "last_sd"]] ** 2).tolist() == pytest.approx([50 + 4, 36 + 4])
    assert row["s_rel"] == pytest.approx(2 / np.sqrt(94))


def test_the_first_year_of_fishing_moves_no_indicator(stock, curves):
    assert sensitivity(stock, curves, (0, 1)).s_rel.tolist() == pytest.approx([0, 0, 0], abs=1e-12)


def test_a_recovery_has_a_negative_index():
    stock = CohortModel(
        range(20), [0.5] * 10 + [0] * 10, natural_mortality=0.2, recruitment_age=2, max_age=30
    )
    assert sensitivity(stock, {}, (9, 19)).s_rel["age"] < 0


def test_the_index_ignores_unit_and_origin(stock):
    s_rel = sensitivity(stock, {"line": AgeCurve(ages=[0, 100], mean=[7, 300], sd=0)}, (0, 6)).s_rel
    assert s_rel["line"] == pytest.approx(s_rel["age"])


def test_the_chance_of_detection_matches_tests_on_simulated_samples(stock, curves):
    rng, size, tests = np.random.default_rng(1), 100, 4000
    first, last = (
        simulate_fish(stock, *curves.values(), size=size * tests, year=year, seed=rng)["length"]
        .to_numpy()
        .reshape(tests, size)
        for year in (0, 6)
    )
    statistic = (first.mean(1) - last.mean(1)) / np.sqrt((first.var(1, ddof=1) + last.var(1, ddof=1)) / size)
    predicted = detection_probability(sensitivity(stock, curves, (0, 6)).s_rel["length"], size)
    assert np.mean(abs(statistic) > 1.96) == pytest.approx(predicted, abs=0.03)


def fitted_length(stock, curves, seed):
    fish = simulate_fish(stock, *curves.values(), size=200, seed=seed)
    return {"length": fit_curve(fish["age"], fish["length"])}


def test_the_bootstrap_gives_the_spread_between_samples(stock, curves):
    samples = [fitted_length(stock, curves, seed) for seed in range(150)]
    spread = np.std([sensitivity(stock, sample, (0, 6)).s_rel["length"] for sample in samples])
    errors = [sensitivity(stock, sample, (0, 6), replicates=100).table["se"] for sample in samples[:5]]
    assert np.mean([error["length"] for error in errors]) == pytest.approx(spread, rel=0.25)
    assert np.isnan(errors[0]["age"])


def interval(stock, fish, **options):
    curve = fit_curve(fish["age"], fish["length"], **options)
    return sensitivity(stock, {"length": curve}, (0, 6), replicates=100).table.loc["length"]


def test_the_interval_is_free_of_the_smoothers_bias(stock, curves):
    fish = simulate_fish(stock, *curves.values(), size=20_000, seed=1)
    fish.loc[0, "length"] *= 10
    truth, found = sensitivity(stock, curves, (0, 6)).s_rel["length"], interval(stock, fish, span=1)
    assert found["s_rel"] != pytest.approx(truth, abs=3 * found["se"])
    assert found["lower"] <= min(truth, found["s_rel"]) and max(truth, found["s_rel"]) <= found["upper"]
    assert min(truth - found["lower"], found["upper"] - truth) < 4 * found["se"] < 0.01


def test_six_tows_hold_the_truth_where_independent_fish_would_not(stock, curves):
    rng, truth = np.random.default_rng(1), sensitivity(stock, curves, (0, 6)).s_rel["length"]
    held = []
    for _ in range(50):
        fish = simulate_fish(stock, *curves.values(), size=300, tows=6, within_tow_correlation=0.4, seed=rng)
        found = [interval(stock, fish, tow=tow, procedure="corrected") for tow in (fish["tow"], None)]
        held.append([row["lower"] <= truth <= row["upper"] for row in found])
    by_tow, by_fish = np.mean(held, axis=0)
    assert by_tow >= 0.86 > by_fish


@pytest.mark.parametrize("tows", [1, 5])
def test_too_few_tows_cannot_support_an_interval(stock, curves, tows):
    fish = simulate_fish(stock, *curves.values(), size=400, tows=tows, seed=1)
    curve = fit_curve(fish["age"], fish["length"], tow=fish["tow"])
    change = sensitivity(stock, {"length": curve}, (0, 6), replicates=20)
    assert f"from {tows} tow" in change.warnings[-1]
    assert np.isnan(change.table.loc["length", "lower"]) == (tows == 1)


def test_workers_do_not_change_the_bootstrap(stock, curves):
    fitted = fitted_length(stock, curves, 1)
    alone = sensitivity(stock, fitted, (0, 6), replicates=60, seed=3)
    with parallel_config(backend="threading", n_jobs=2):
        together = sensitivity(stock, fitted, (0, 6), replicates=60, seed=3)
    pd.testing.assert_frame_equal(alone.table, together.table, check_exact=True)


def test_it_warns_of_ages_that_the_model_or_a_curve_misses(stock, curves):
    assert not sensitivity(stock, curves, (0, 6)).warnings
    assert (
        "35% of an unfished stock would be older"
        in sensitivity(replace(stock, max_age=10), {}, (0, 6)).warnings[0]
    )
    narrow = {"length": AgeCurve(ages=[6, 40], mean=[30, 50], sd=3)}
    assert "covers ages 6 to 40, but 26%" in sensitivity(stock, narrow, (0, 6)).warnings[0]


def test_a_measurement_that_never_varies_is_refused(stock):
    with pytest.raises(InputError, match="same fins"):
        sensitivity(stock, {"fins": AgeCurve(ages=[1], mean=[7], sd=0)}, (0, 6))
