"""What one replicate holds, and the degrees of freedom that go with it."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

from fishbook.methods.catch_at_age import (
    bootstrap,
    choose_estimator,
    estimate_catch_at_age,
    expected_precision,
    observer_samples,
    own_strata,
    stratify,
)
from fishbook.methods.catch_at_age.clusters import TowSampler
from tests.methods.catch_at_age.cases import WEIGHT


def one_kind_a_tow(length, aged=slice(None), sex="F", **columns):
    """Return tows of 100 kg, each with ten fish of one length. One is aged, at a year for each 25 cm."""
    tows = pd.DataFrame({"tow": range(len(length)), "catch_kg": 100} | columns)
    fish = tows[["tow"]].assign(length=length, sex=sex, age=np.floor_divide(length, 25)).dropna()
    return observer_samples(tows, fish.assign(count=10), fish[aged], WEIGHT)


@pytest.mark.parametrize("estimator", ["direct", "key"])
def test_a_replicate_is_the_estimate_from_the_tows_drawn(estimator):
    # Two of three tows are drawn, for 1.5 times each. They hold 200 young fish, 300 old ones, and no sample.
    samples = one_kind_a_tow([25, 50, np.nan], catch_kg=[100, 300, 400])
    catch = bootstrap(estimate_catch_at_age(samples, estimator=estimator), seed=1, replicates=100)
    females = {tuple(row) for row in catch.replicates[:, 2:].round(6)}
    assert females == {(600, 0), (0, 900), (300, 450), (1500, 0), (0, 1050)}


def test_the_key_shares_unsexed_fish_in_the_sex_ratio():
    samples = one_kind_a_tow([50] * 5, sex=list("MFFFU"))
    assert estimate_catch_at_age(samples, estimator="key").frequencies["fish"].tolist() == [125, 375]


def test_strata_are_grown_again_unless_told_not_to_be():
    samples = one_kind_a_tow([25] * 4 + [50] * 4, depth=range(8))
    catches = pd.DataFrame({"depth": range(8), "catch_kg": 1000})
    catch = estimate_catch_at_age(samples, stratify(samples, ["depth"], min_tows=1), catches)
    kinds = [
        len(np.unique(bootstrap(catch, seed=1, replicates=40, restratify=again).replicates.round(6), axis=0))
        for again in (False, True)
    ]
    assert kinds[0] <= 3 < kinds[1]


def test_tows_vary_within_a_trip_only_if_they_are_resampled_too():
    tows, rng = pd.DataFrame({"trip": list("aabb")}), np.random.default_rng(1)
    whole, both = (TowSampler(tows, how).weights(rng, 30) for how in ("trips", "trips-then-tows"))
    assert (whole[:, 0] == whole[:, 1]).all() and (both[:, 0] != both[:, 1]).any()


def test_trips_that_cross_fixed_strata_leave_each_its_share():
    samples = one_kind_a_tow([25] * 3 + [50] * 3, trip=list("pqrrst"), zone=list("aaabbb"))
    catch = bootstrap(estimate_catch_at_age(samples), seed=1, replicates=30, resample="trips", within="zone")
    np.testing.assert_allclose(catch.replicates[:, 2:], [[600, 300]] * 30)


def test_degrees_of_freedom_follow_the_raised_catch_and_the_scarcer_sample():
    samples = one_kind_a_tow([50] * 8, stratum=list("aaaabbbb"))
    catches = pd.DataFrame({"stratum": ["a", "b"], "catch_kg": [9000, 3000]})
    raised = bootstrap(estimate_catch_at_age(samples, own_strata(samples), catches), seed=1, replicates=2)
    assert raised.degrees_of_freedom == pytest.approx(16**2 / 40 - 1)
    keyed = estimate_catch_at_age(one_kind_a_tow([50] * 8, aged=slice(3)), estimator="key")
    assert bootstrap(keyed, seed=1, replicates=2).degrees_of_freedom == 2


def test_the_limits_of_a_share_stay_between_0_and_1():
    mixed = bootstrap(
        estimate_catch_at_age(one_kind_a_tow([50] * 6, sex=list("MFFFFF"))), seed=1, replicates=30
    )
    share = mixed.summary().iloc[2]
    assert logit(share["lower"]) + logit(share["upper"]) == pytest.approx(2 * np.log(5))
    alike = bootstrap(estimate_catch_at_age(one_kind_a_tow([50] * 6)), seed=1, replicates=2).frequencies
    assert alike[["lower", "upper"]].iloc[1].tolist() == pytest.approx([0.025 ** (1 / 6), 1])


@pytest.mark.parametrize(
    ("length", "unaged_kg", "expected"),
    [
        ([50, 60, 70, 40], 150, "key"),  # a third of the catch, on weak evidence
        ([50, 60, 70, 40], 30, "direct"),
        ([*range(50, 69), 25], 50, "key"),  # a twentieth, on strong evidence
    ],
)
def test_an_unaged_tow_calls_for_a_key_by_its_size_and_its_oddness(length, unaged_kg, expected):
    samples = one_kind_a_tow(length, aged=slice(-1), catch_kg=[100] * (len(length) - 1) + [unaged_kg])
    assert choose_estimator(samples).estimator == expected


def test_otoliths_from_fewer_tows_are_forecast_to_be_less_precise():
    samples = one_kind_a_tow([25, 50] * 20)
    guess = pd.DataFrame({"sex": "F", "age": [1, 2], "proportion": [2, 1]})
    plan = {"otoliths": [400], "seed": 1, "replicates": 30, "resample": "otoliths"}
    every, some = (
        expected_precision(samples, None, None, guess, otolith_tow_share=s, **plan) for s in (1, 0.25)
    )
    assert every.curve["weighted_mean_cv"][0] == pytest.approx(0)
    assert some.curve["weighted_mean_cv"][0] > 0.1
