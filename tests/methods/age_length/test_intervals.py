from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from fishbook.methods.age_length import (
    LengthAtAge,
    LengthClasses,
    bootstrap,
    estimate_by_key,
    estimate_by_slicing,
    fit_mixture,
    simulate_season,
    tabulate,
)
from tests.methods.age_length.fish import aged, measured, tally

OVERLAPPING = LengthAtAge([2, 3, 4], [90, 98, 104], sds=5)
SHARES = np.array([0.3, 0.4, 0.3])


def population(estimate, replicates=2000):
    return bootstrap(estimate, seed=1, target="population", replicates=replicates)


def cages(young):
    lengths = measured(*((85, n) for n in young), *((95, 40 - n) for n in young))
    return lengths.assign(sample=list(range(len(young))) * 2)


def test_the_variance_that_lengths_hide_is_restored():
    season = simulate_season(
        SHARES,
        OVERLAPPING,
        seed=1,
        cages=600,
        cage_correlation=0.3,
        otoliths_collected=20_000,
        otoliths_per_class=9999,
    )
    key = estimate_by_key(season.tabulate(LengthClasses(5)))
    truth = 0.3 * SHARES * (1 - SHARES) * (key.tally.weights**2).sum()
    assert population(key).se ** 2 - key.se**2 == pytest.approx(truth, rel=0.15)


def test_the_limits_for_the_population_are_students_on_the_logit_scale():
    young = np.array([2, 5, 12, 20, 33, 3])
    key = estimate_by_key(tabulate(aged((85, 2, 900), (95, 3, 900)), cages(young), LengthClasses(10)))
    wider, share = population(key), young.mean() / 40
    reach = stats.t.ppf(0.975, 5) * wider.se[0]
    limits = special.expit(special.logit(share) + np.array([-1, 1]) * reach / (share * (1 - share)))
    assert [limit[0] for limit in wider.interval()] == pytest.approx(limits, rel=1e-3)
    assert wider.mean_age.upper - wider.mean_age.estimate == pytest.approx(reach, rel=1e-3)
    assert not wider.warnings


def test_samples_that_agree_by_chance_add_nothing():
    counted = tabulate(aged((85, 2, 9), (95, 3, 9)), cages([20] * 6), LengthClasses(10))
    for estimate in (estimate_by_key(counted), estimate_by_slicing(counted, LengthAtAge([2, 3], [85, 95]))):
        assert population(estimate).se == pytest.approx(estimate.se)


def test_slices_take_their_error_from_the_lengths_alone():
    young = np.array([2, 5, 12, 20, 33, 3])
    counted = tabulate(aged((85, 2, 5), (85, 3, 4), (95, 3, 9)), cages(young), LengthClasses(10))
    sliced = population(estimate_by_slicing(counted, LengthAtAge([2, 3], [85, 95])))
    assert sliced.se[0] == pytest.approx(stats.sem(young / 40), rel=0.05)
    assert not sliced.supported.any()


def test_otoliths_that_name_their_samples_show_what_no_length_does():
    ages = pd.DataFrame({"sample": range(8), "length": 95, "age": [3, 4] * 4, "count": 20})
    lengths = pd.DataFrame({"sample": range(8), "length": 95, "count": 40})
    named, unnamed = (
        population(estimate_by_key(tabulate(rows, lengths, LengthClasses(10))))
        for rows in (ages, ages.drop(columns="sample"))
    )
    assert named.se[0] == pytest.approx(stats.sem([0, 1] * 4), rel=0.05)
    assert unnamed.se[0] == pytest.approx(0.5 / np.sqrt(159))


def test_errors_for_the_population_are_not_added_twice():
    once = population(estimate_by_key(tally(cages=12, cage_correlation=0.3)), 500)
    assert population(once, 500).se == pytest.approx(once.se, rel=0.15)


def test_few_otoliths_widen_the_limits_and_an_unseen_one_raises_the_upper():
    ages = aged((85, 2, 10), (95, 3, 8), (95, 4, 2))
    key = estimate_by_key(tabulate(ages, measured((85, 8000), (95, 2000)), LengthClasses(10)))
    freedom = 1 / (0.8**2 / 10 + 0.2**2 / 10)
    size = (
        0.04 * 0.96 / (key.se[2] ** 2 + np.array([0, 0.08]) ** 2) * (1.96 / stats.t.ppf(0.975, freedom)) ** 2
    )
    limits = np.array(key.interval())[:, 2]
    assert abs(limits - 0.04) == pytest.approx(1.96 * np.sqrt(limits * (1 - limits) / size))
    assert key.supported.tolist() == [True, True, False]
    assert key.mean_age.upper - key.mean_age.estimate > stats.t.ppf(0.975, freedom) * key.mean_age.se * 1.2


def test_the_mixtures_limits_allow_for_its_smoothing():
    jerky = LengthAtAge([2, 3, 4, 5], [80, 98, 102, 118], sds=4)
    counted = simulate_season([0.2, 0.4, 0.2, 0.2], jerky, seed=1).tabulate(LengthClasses(2))
    smooth, free = fit_mixture(counted), fit_mixture(counted, growth="free")
    moved = smooth.proportions - free.proportions
    assert np.all((smooth._pull[1:3] / moved[1:3] > 0.5) & (smooth._pull[1:3] / moved[1:3] < 2.5))
    assert np.ptp(smooth.interval(), axis=0)[1] > np.ptp(replace(smooth, _pull=0).interval(), axis=0)[1]
    assert not np.any(free._pull)
