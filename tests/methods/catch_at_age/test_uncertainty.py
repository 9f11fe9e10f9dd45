import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from scipy.special import logit

from fishbook import InputError
from fishbook.methods.catch_at_age import (
    FisheryDesign,
    Ground,
    Precision,
    bootstrap,
    estimate,
    expected_precision,
    observer_samples,
    own_strata,
    simulate_fishery,
    stratify,
)
from fishbook.methods.catch_at_age.clusters import TowSampler
from tests.methods.catch_at_age import reference
from tests.methods.catch_at_age.cases import WEIGHT, fishery, observed, tows_of, toy


def one_fish_a_tow(ages, **columns):
    tows = pd.DataFrame({"tow": range(len(ages)), "catch_kg": 1} | columns)
    fish = tows[["tow"]].assign(length=50, age=ages)
    return estimate(observer_samples(tows, fish, fish, WEIGHT))


def test_a_random_sample_has_its_own_effective_size():
    catch = bootstrap(one_fish_a_tow([1] * 50 + [2] * 150), seed=1, replicates=2000)
    sd = np.sqrt(0.25 * 0.75 / 200)
    assert catch.effective_sample_size == pytest.approx(200, rel=0.1)
    assert catch.weighted_mean_cv == pytest.approx(2 * sd, rel=0.05)
    assert catch.frequencies["cv"].tolist() == pytest.approx([sd / 0.25, sd / 0.75], rel=0.05)
    assert catch.frequencies["upper"][0] == pytest.approx(0.25 + 1.96 * sd, abs=0.01)


def test_identical_tows_within_trips_count_once():
    catch = one_fish_a_tow(np.repeat([1, 2], 100), trip=np.arange(200) // 10)
    assert bootstrap(catch, seed=1, replicates=1000, resample="trips").effective_sample_size == pytest.approx(
        20, rel=0.15
    )


def test_trips_are_drawn_whole_or_resampled_within():
    tows, rng = pd.DataFrame({"trip": ["a", "b", "a", "a", None]}), np.random.default_rng(1)
    whole, within = (
        np.array([np.bincount(TowSampler(tows, how).draw(rng), minlength=5) for _ in range(50)])
        for how in ("trips", "trips-then-tows")
    )
    assert not np.ptp(whole[:, [0, 2, 3]], axis=1).any()
    assert np.ptp(within[:, [0, 2, 3]], axis=1).any()
    for repeats in (whole, within):
        np.testing.assert_allclose(repeats @ [1 / 3, 1, 1 / 3, 1 / 3, 1], 3)


def test_six_tows_give_the_textbook_error_and_students_limits():
    catch = one_fish_a_tow([1, 1, 3, 3, 3, 3])
    corrected, plain = (
        bootstrap(catch, seed=1, replicates=3000, procedure=p) for p in ("corrected", "report")
    )
    se, t = np.sqrt(1 / 3 * 2 / 3 / 5), 2.570582
    young, none, _ = corrected.frequencies.itertuples()
    assert (young.se, plain.frequencies["se"][0]) == pytest.approx((se, se * np.sqrt(5 / 6)), rel=0.03)
    assert logit([young.lower, young.upper]) == pytest.approx(
        np.log(0.5) + np.array([-t, t]) * young.se * 4.5
    )
    assert (none.lower, none.upper) == pytest.approx((0, 1 - 0.025 ** (1 / corrected.effective_sample_size)))
    age = corrected.summary().iloc[1]
    assert age["upper"] == pytest.approx(7 / 3 + t * age["se"])
    assert plain.frequencies["upper"][0] == pytest.approx(2 / 3)
    assert not any("support" in text for text in corrected.warnings)
    assert any("too narrow" in text for text in plain.warnings)


@pytest.mark.parametrize(
    ("ages", "catches", "freedom", "message"),
    [
        ([1], [1], 0, "cannot support an interval"),
        ([1, 2, 1, 2, 1], [1] * 5, 4, "rest on 5 tows"),
        ([1, 2, 1, 2, 1, 2, 1], [8] + [1] * 6, 1.8, "count for 2.8"),
        ([1, 2, np.nan, np.nan, np.nan, np.nan], [1] * 6, 1, "rest on 2 tows"),
    ],
)
def test_too_few_clusters_are_a_warning(ages, catches, freedom, message):
    catch = bootstrap(one_fish_a_tow(ages, catch_kg=catches), seed=1, replicates=20)
    assert catch.degrees_of_freedom == pytest.approx(freedom)
    assert any(message in text for text in catch.warnings)
    assert catch.frequencies[["se", "upper"]].isna().all(axis=None) == (freedom == 0)


def test_each_stratum_costs_a_degree_of_freedom_and_a_large_one_costs_the_total_more():
    def fitted(catches):
        catch = one_fish_a_tow([1, 2] * 3, catch_kg=catches, zone=list("aaabbb"))
        return bootstrap(catch, seed=1, replicates=50, within="zone")

    assert fitted([1] * 6).degrees_of_freedom == 4
    uneven = fitted([9, 10, 11, 1, 1, 1])
    assert uneven.degrees_of_freedom == pytest.approx(33**2 / 305 - 1)
    total = uneven.summary().iloc[0]
    assert np.log(total["upper"] / 33) == pytest.approx(4.26 * total["se"] / 33, rel=0.01)


def test_strata_of_one_tow_are_pooled_and_the_others_keep_their_numbers():
    rng = np.random.default_rng(1)
    for zones, pools in (("aaabbcd", "aaabbcc"), ("aaabbc", "aaabbb")):
        sampler = TowSampler(pd.DataFrame({"zone": list(zones)}), "tows", "zone")
        drawn = [np.bincount(sampler.draw(rng), minlength=len(zones)) for _ in range(20)]
        for repeats in (sampler.weights(rng, 20), np.array(drawn)):
            totals = pd.DataFrame(repeats.T).groupby(list(pools)).sum()
            assert np.allclose(totals.T, pd.Series(list(pools)).value_counts().sort_index())
            assert np.ptp(repeats, axis=0).all()


def test_four_times_the_trips_and_otoliths_halve_the_forecast():
    inputs = observed().samples(), None, None, fishery().truth
    few, many = (
        expected_precision(*inputs, otoliths=[40 * n], clusters=n, resample="trips", seed=1, replicates=150)
        for n in (16, 64)
    )
    assert many.curve["weighted_mean_cv"][0] / few.curve["weighted_mean_cv"][0] == pytest.approx(
        0.5, abs=0.05
    )


def test_replicates_that_borrow_ages_are_counted():
    tables = toy()
    samples = observer_samples(tables["tows"], tables["lengths"], tables["ages"], WEIGHT)
    catch = bootstrap(
        estimate(samples, own_strata(samples), tables["catches"]), seed=1, replicates=900, procedure="report"
    )
    note = next(note for note in catch.notes if note.startswith("Bootstrap replicates, of 900"))
    assert int(note.split(": ")[1].split(".")[0]) == pytest.approx(900 * (8 + 1) / 27, abs=50)


def test_workers_change_nothing():
    samples = observed().samples()
    strata = stratify(samples, ["depth", "longitude"], min_tows=30)

    def simulate():
        catch = bootstrap(estimate(samples, strata, fishery().catches), seed=4, replicates=110)
        precision = expected_precision(
            samples, strata, fishery().catches, fishery().truth, otoliths=[99], seed=4, replicates=110
        )
        return catch.replicates.tolist(), precision.curve.to_dict()

    alone = simulate()
    with parallel_config(backend="loky", n_jobs=2):
        assert simulate() == alone


def test_strata_remove_the_bias_of_patchy_coverage_and_the_bootstrap_predicts_the_error():
    truth, rng = fishery().truth, np.random.default_rng(1)
    errors, predicted = [], []
    for _ in range(40):
        samples = fishery().observe(seed=rng).samples()
        catches = [
            estimate(samples, strata, fishery().catches) for strata in (None, own_strata(samples, "ground"))
        ]
        errors.append(
            [catch.summary()["estimate"][1] - truth["age"] @ truth["proportion"] for catch in catches]
        )
        predicted.append(bootstrap(catches[1], seed=rng, replicates=40, resample="trips").summary()["se"][1])
    unstratified, stratified = np.transpose(errors)
    assert unstratified.mean() > 0.25
    assert abs(stratified.mean()) < 3 * stratified.std() / np.sqrt(40)
    assert 0.7 < np.mean(predicted) / stratified.std() < 1.4


def test_otoliths_alone_from_like_tows_have_multinomial_error():
    tows = pd.DataFrame({"tow": range(50), "catch_kg": 1e9})
    lengths = tows[["tow"]].merge(
        pd.DataFrame({"length": [40, 50, 60], "count": [1e6, 1e6, 6e6]}), how="cross"
    )
    guess = pd.DataFrame({"age": [1, 2], "proportion": [0.3, 0.7]})
    precision = expected_precision(
        observer_samples(tows, lengths, None, WEIGHT),
        None,
        None,
        guess,
        otoliths=[120, 480],
        seed=1,
        replicates=1000,
        resample="otoliths",
    )
    assert precision.groups[["grouped", "shortest", "longest"]].to_numpy() == pytest.approx(
        np.array([[0.25, 40, 50], [0.75, 60, 60]])
    )
    assert precision.curve["weighted_mean_cv"].tolist() == pytest.approx(
        2 * np.sqrt(0.25 * 0.75 / np.array([120, 480])), rel=0.07
    )


def test_precision_matches_plain_pandas():
    data, catches = observed(), fishery().catches
    strata = stratify(data.samples(), ["depth"], min_tows=60)
    ours = expected_precision(data.samples(), strata, catches, fishery().truth, otoliths=[600], seed=1)
    tows = reference.with_numbers(data.tows, data.lengths, data.design.length_weight)
    theirs = reference.simulated_cv(
        tows,
        reference.grouped(data.lengths, ours.groups),
        catches,
        ["depth"],
        min_tows=60,
        otoliths=600,
        replicates=60,
        rng=np.random.default_rng(1),
    )
    assert ours.curve["weighted_mean_cv"][0] == pytest.approx(theirs, rel=0.1)


def test_the_sample_needed_follows_the_curve():
    sizes = np.array([100, 400, 1600])
    curve = pd.DataFrame({"otoliths": sizes, "weighted_mean_cv": np.sqrt(0.01 + 15 / sizes)})
    precision = Precision(curve=curve, groups=pd.DataFrame(), borrowing=0)
    assert [precision.otoliths_for(cv) for cv in (0.9, 0.2, 0.11, 0.09)] == [100, 500, 7143, np.inf]
    with pytest.raises(InputError, match="20% is"):
        precision.otoliths_for(20)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"otoliths": [0]}, "whole numbers"),
        ({"replicates": 1}, "at least 2"),
        ({"resample": "vessels"}, "must be one of"),
        ({"resample": "trips"}, "only one trip"),
        ({"otolith_tow_share": 80}, "at most 1"),
    ],
)
def test_bad_simulations_are_refused(options, message):
    guess = pd.DataFrame({"age": [1], "proportion": [1]})
    with pytest.raises(InputError, match=message):
        expected_precision(
            tows_of([50, 60], trip=1), None, None, guess, **{"otoliths": [9], "seed": 1} | options
        )


def test_the_simulated_fishery_follows_its_design():
    design = FisheryDesign(commercial_tows=20_000)
    made = simulate_fishery(design, seed=3)
    np.testing.assert_allclose(made.truth["proportion"], np.concatenate(design.age_frequencies), atol=0.005)
    weights = made.catches.groupby("ground")["catch_kg"].sum()
    np.testing.assert_allclose(weights / weights.sum(), [0.5, 0.25, 0.25], atol=1e-3)
    assert made.observe(seed=1).summary().loc[0].tolist() == [16, 240, 240, 12_000, 200, 800]
    apart = tuple(Ground(catch_share=1, observed_share=1, mean_length=length) for length in (10, 200))
    with pytest.raises(InputError, match="further apart"):
        simulate_fishery(FisheryDesign(grounds=apart), seed=1)
