from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from fishbook import InputError
from fishbook.methods.stock_reduction import Index, fit, simulate_indices
from fishbook.methods.stock_reduction.runs import Block, Runs
from fishbook.population import draw_strengths, simulate
from tests.stocks import YOUNG

YEARS, REMOVALS = np.arange(2001, 2011), np.array([100.0, 150, 200, 200, 150, 150, 120, 100, 100, 80])
SURVEY = Index([2001, 2003, 2005, 2008, 2010], [100, 75, 42, 25, 22], cv=0.15)
FLAT = Index(SURVEY.years, [50] * 5, cv=0.2)


def quick(indices=(SURVEY,), biology=YOUNG, years=YEARS, removals=REMOVALS, **options):
    options = {"seed": 1, "draws": 2000, "min_effective_size": 0, "sample_size": 2000} | options
    return fit(biology, years, removals, indices, **options)


def test_the_range_meets_the_one_percent_rule():
    stock = quick()
    assert stock.status == "estimated" and not stock.warnings
    assert len(stock.profile) >= 19
    assert stock.profile["likelihood"].iloc[[0, -1]].max() < 0.01
    np.testing.assert_allclose(np.diff(stock.profile["b0"], 2), 0, atol=1e-8)
    assert 0 < stock.failed_share < 1
    assert not stock.trajectories.shortfall.any()


def test_sums_are_the_same_however_the_runs_are_divided():
    runs = Runs(YOUNG, 2001, REMOVALS, (SURVEY,))
    trials, blocks = np.linspace(600, 1500, 4), [Block(1, 30), Block(2, 20)]
    logs = runs.log_likelihoods(trials, np.vstack([runs.strengths(block) for block in blocks]))
    sums = runs.sums(trials[:2], blocks).with_biomasses(runs.sums(trials[2:], blocks))
    np.testing.assert_allclose(np.exp(sums.by_history), np.exp(logs).sum(axis=0))
    np.testing.assert_allclose(np.exp(sums.by_biomass), np.exp(logs).sum(axis=1))
    assert sums.failures.tolist() == np.isneginf(logs).sum(axis=1).tolist()


def test_the_sample_matches_weighting_every_run_directly():
    stock = quick(draws=20_000, sample_size=20_000)
    strengths = draw_strengths(YOUNG, years=10, runs=20_000, seed=99)
    weights, depletions = [], []
    for b0 in stock.profile["b0"]:
        runs = simulate(YOUNG, b0, REMOVALS, strengths=strengths)
        weights.append(
            np.exp(SURVEY.log_likelihood(SURVEY.expected(runs, 2001))) * ~runs.shortfall.any(axis=1)
        )
        depletions.append(runs.mid_year_biomass[:, -1] / b0)
    direct_b0 = np.average(stock.profile["b0"], weights=np.sum(weights, axis=1))
    assert stock.depletion.estimate == pytest.approx(np.average(depletions, weights=weights), rel=0.02)
    assert stock.virgin_biomass.estimate == pytest.approx(direct_b0, rel=0.01)
    assert stock.sampled_virgin_biomass.mean() == pytest.approx(direct_b0, rel=0.01)
    evidence = np.trapezoid(np.mean(weights, axis=1), stock.profile["b0"])
    assert stock.log_evidence == pytest.approx(np.log(evidence), abs=0.05)
    mass = np.sum(weights, axis=1) / np.sum(weights)
    below = np.interp(stock.virgin_biomass[2:], stock.profile["b0"], mass.cumsum() - mass / 2)
    assert below == pytest.approx([0.025, 0.975], abs=0.015)
    by_history = np.sum(weights, axis=0)
    assert stock.effective_size == pytest.approx(by_history.sum() ** 2 / (by_history**2).sum(), rel=0.1)
    assert stock.distinct_runs == len(np.unique(stock.trajectories.mid_year_biomass[:, -1]))


def test_intervals_cover_a_simulated_truth_about_as_often_as_they_claim():
    rng, limits, trials = np.random.default_rng(1), (700.0, 1600.0), 150
    covered = []
    while len(covered) < trials:
        b0 = rng.uniform(*limits)
        truth = simulate(YOUNG, b0, REMOVALS, strengths=draw_strengths(YOUNG, years=10, runs=1, seed=rng))
        if not truth.shortfall.any():
            surveys = simulate_indices(truth, 2001, [SURVEY], seed=rng)
            stock = quick(surveys, seed=rng, sample_size=1000, virgin_biomass_range=limits)
            pairs = (stock.virgin_biomass, b0), (stock.depletion, truth.mid_year_biomass[0, -1] / b0)
            covered.append([estimate.lower <= true <= estimate.upper for estimate, true in pairs])
    fewest, most = stats.binom.interval(0.995, trials, 0.95)
    for count in np.sum(covered, axis=0):
        assert fewest <= count <= most


def test_with_constant_recruitment_precise_data_find_the_truth():
    steady = replace(YOUNG, sigma_r=0)
    exact = simulate(steady, 1111, REMOVALS).mid_year_biomass[0, 1:]
    stock = quick([Index(YEARS, exact, cv=0.002)], steady, min_effective_size=1000)
    assert stock.virgin_biomass.estimate == pytest.approx(1111, rel=1e-3)
    assert stock.virgin_biomass.lower < 1111 < stock.virgin_biomass.upper
    assert not stock.warnings


def test_a_low_effective_size_draws_more_and_warns_at_the_limit():
    wanted = 2 * quick().effective_size
    more = quick(min_effective_size=wanted)
    assert more.draws > 2000 and more.effective_size >= wanted and not more.warnings
    limited = quick(min_effective_size=1e6, max_draws=5000)
    assert limited.draws == 5000
    assert "effective sample size is only" in limited.warnings[0]


def test_a_flat_index_gives_no_estimate():
    stock = quick([FLAT])
    assert stock.status == "unbounded"
    assert "do not bound B0 from above" in stock.warnings[0]
    assert stock.summary()["estimate"].isna().all()
    assert stock.biomass()["mean"].isna().all()
    with pytest.raises(InputError, match="do not bound"):
        _ = stock.trajectories


def test_an_estimate_that_rests_on_a_given_limit_says_so():
    stock = quick([FLAT], virgin_biomass_range=(500, 20_000))
    assert stock.status == "limited by range"
    assert "depends on that limit" in stock.warnings[0]


@pytest.mark.parametrize("limits", [(1, 1e5), (100, 1e8), (800, 1e6)])
def test_a_vast_range_does_not_step_over_the_peak(limits):
    precise = [replace(SURVEY, cv=0.1)]
    stock, free = quick(precise, virgin_biomass_range=limits), quick(precise)
    assert stock.profile["b0"].min() >= limits[0]
    assert stock.virgin_biomass.estimate == pytest.approx(free.virgin_biomass.estimate, rel=0.05)


@pytest.mark.parametrize(("highest", "used"), [(20_000, "whole range."), (1e7, "first.")])
def test_a_range_whose_many_poor_stocks_pull_the_mean_says_so(highest, used):
    weak = [replace(SURVEY, cv=0.37)]
    (warning,) = quick(weak, virgin_biomass_range=(300, highest)).warnings
    assert "sways the answer" in warning and f"results are for the {used}" in warning
    assert not quick(virgin_biomass_range=(300, 5000)).warnings


def test_a_range_too_small_for_the_catch_gives_no_estimate():
    stock = quick(virgin_biomass_range=(10, 50))
    assert (stock.status, stock.failed_share) == ("impossible", 1)
    assert "No run can take the catch" in stock.warnings[0]
    assert np.isnan(stock.virgin_biomass.estimate)


def test_any_number_of_series_each_with_its_own_catchability():
    lengths = Index([2001, 2010], [52, 44], cv=0.03, kind="mean-length")
    stock = quick([SURVEY, replace(SURVEY, values=SURVEY.values * 1e-4, name="catch rate"), lengths])
    fitted = stock.index_fits().set_index("series")["fitted"]
    np.testing.assert_allclose(fitted["catch rate"], 1e-4 * fitted["biomass"])
    assert stock.virgin_biomass.se < quick().virgin_biomass.se


def test_workers_do_not_change_the_fit():
    with joblib.parallel_config(n_jobs=1):
        alone = quick(draws=5000)
    pd.testing.assert_frame_equal(quick(draws=5000).summary(), alone.summary(), check_exact=True)


@settings(max_examples=6)
@given(st.permutations(range(10)), st.permutations(range(5)), st.sampled_from([1e-3, 1, 1e3]))
def test_row_order_and_units_do_not_matter(catch_order, index_order, unit):
    survey = Index(SURVEY.years[index_order], SURVEY.values[index_order] / unit, cv=0.15)
    changed = quick([survey], years=YEARS[catch_order], removals=unit * REMOVALS[catch_order], draws=300)
    original = quick(draws=300)
    assert changed.virgin_biomass.estimate == pytest.approx(unit * original.virgin_biomass.estimate)
    assert changed.depletion == pytest.approx(original.depletion)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": [*YEARS[:-1], 2012]}, "repeats or skips"),
        ({"years": [*YEARS[:-1], 2009]}, "repeats or skips"),
        ({"years": YEARS + 1}, "outside the catch history"),
        ({"removals": 0 * REMOVALS}, "Nothing was ever caught"),
        ({"removals": -REMOVALS}, "from 0 up"),
        ({"indices": []}, "At least one index"),
        ({"indices": [SURVEY, SURVEY]}, "name of its own"),
        ({"virgin_biomass_range": (9, 1)}, "smaller first"),
        ({"max_draws": 10}, "max_draws"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        quick(**options)
