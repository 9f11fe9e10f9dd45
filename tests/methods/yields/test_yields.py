from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.yields import deterministic_yield, long_run_yields
from fishbook.population import draw_strengths, equilibrium, simulate
from tests.stocks import YOUNG


def test_msy_is_the_peak_of_the_curve():
    steady = deterministic_yield(YOUNG)
    fine = equilibrium(YOUNG, np.linspace(0, 0.67, 20_001))
    assert steady.msy == pytest.approx(fine["catch"].max(), rel=1e-8)
    assert not steady.warnings


def test_a_curve_that_never_peaks_says_so():
    assert "still rising" in deterministic_yield(replace(YOUNG, max_exploitation=0.05)).warnings[0]


def test_the_limits_carry_the_stated_risk_on_fresh_futures():
    yields = long_run_yields(YOUNG, seed=1, threshold=0.25, risk=0.05, assessment_cv=0, runs=8192)
    strengths = draw_strengths(YOUNG, years=150, runs=16_000, seed=2)
    by_catch = simulate(YOUNG, 1, [yields.mcy.estimate] * 150, strengths=strengths).mid_year_biomass[:, -50:]
    rates = [yields.cay_rate.estimate] * 150
    by_rate = simulate(YOUNG, 1, exploitation_rates=rates, strengths=strengths).mid_year_biomass[:, -50:]
    assert (by_catch < 0.25).mean() == pytest.approx(0.05, abs=0.015)
    assert (by_rate < 0.25).mean() == pytest.approx(0.05, abs=0.005)
    assert by_rate.mean() == pytest.approx(yields.cay_biomass.estimate, rel=0.01)


def test_with_nothing_random_the_best_rate_is_that_of_msy():
    steady = replace(YOUNG, sigma_r=0)
    yields, peak = long_run_yields(steady, seed=1, assessment_cv=0, runs=16), deterministic_yield(steady)
    assert yields.cay_rate.estimate == pytest.approx(peak.exploitation_rate, rel=0.005)
    assert yields.may.estimate == pytest.approx(peak.msy, rel=1e-4)


def test_the_monte_carlo_errors_match_the_spread_between_seeds():
    summaries = pd.concat(long_run_yields(YOUNG, seed=seed, runs=256).summary() for seed in range(20))
    by_quantity = summaries.groupby("quantity")
    assert (by_quantity["se"].mean() / by_quantity["estimate"].std()).between(0.6, 1.7).all()


def test_assessment_error_lowers_the_constant_catch():
    exact, rough = (long_run_yields(YOUNG, seed=1, assessment_cv=cv, runs=256) for cv in (0, 0.3))
    assert rough.mcy.estimate < 0.95 * exact.mcy.estimate


def test_a_rule_that_a_closure_breaks_gives_no_catch():
    yields = long_run_yields(YOUNG, seed=1, threshold=0.95, runs=64)
    assert yields.mcy.estimate == yields.may.estimate == 0
    assert "no catch meets the rule" in yields.warnings[0]


def test_a_catch_that_cannot_be_taken_is_flagged():
    yields = long_run_yields(replace(YOUNG, max_exploitation=0.05), seed=1, runs=64)
    assert "uncaught" in yields.warnings[0]


@pytest.mark.parametrize("steepness", [0.205, 0.22, 0.3])
def test_a_stock_that_barely_replaces_itself_yields_no_more_than_its_msy(steepness):
    slow = replace(YOUNG, natural_mortality=0.1, steepness=steepness, sigma_r=0.1)
    yields, peak = long_run_yields(slow, seed=1, runs=32), deterministic_yield(slow)
    assert 0.5 * peak.msy < yields.mcy.estimate <= peak.msy
    if steepness < 0.21:  # it has not settled even in the longest simulation
        assert "above the MSY" in yields.warnings[0]
    else:
        assert yields.may.estimate < 1.15 * peak.msy


def test_workers_do_not_change_the_yields():
    with joblib.parallel_config(n_jobs=1):
        alone = long_run_yields(YOUNG, seed=1, runs=64).summary()
    pd.testing.assert_frame_equal(long_run_yields(YOUNG, seed=1, runs=64).summary(), alone, check_exact=True)


@pytest.mark.parametrize(
    "option", [{"threshold": 20}, {"risk": 10}, {"assessment_cv": 20}, {"kept_years": 0}]
)
def test_percentages_and_empty_runs_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        long_run_yields(YOUNG, seed=1, **option)
