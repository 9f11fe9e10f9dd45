from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

from fishbook import InputError
from fishbook.methods.assessment import (
    Fleet,
    Prior,
    Priors,
    Series,
    estimate_status,
    fit_retrospective,
    runs_test,
)
from fishbook.methods.assessment.convergence import convergence_table, effective_size, failures, r_hat
from fishbook.methods.assessment.draws import Draws
from fishbook.methods.assessment.packing import pack
from fishbook.methods.assessment.peaks import highest_peak
from fishbook.methods.assessment.sampling import Chains
from fishbook.methods.decisions import project
from fishbook.resampling import tracking
from tests.methods.assessment import reference
from tests.methods.assessment.models import index_only, small_fit, small_stock

FALLING = [9.5, 9, 7.6, 7.4, 6, 5.7, 5, 4.2, 4, 3.2]


def warned(fit, words):
    return any(words in warning for warning in fit.warnings)


def test_the_posterior_of_b0_and_q_agrees_with_quadrature():
    prior = Prior(0.01, 0.4)
    model = index_only(FALLING[-4:], cv=0.3, sigma_r=0, catchability=prior)
    grid, deviates = np.geomspace(500, 5000, 150), np.zeros(13)
    weights = np.exp([reference.log_likelihood(model, {"b0": b0}, deviates) for b0 in grid])
    expected = np.interp([0.5, 0.025, 0.975], (weights.cumsum() - weights / 2) / weights.sum(), grid)
    fit = estimate_status(model, seed=1, draws=1000)
    median, _, lower, upper = fit.estimate("b0")
    np.testing.assert_allclose([median, lower, upper], expected, rtol=0.04)

    survey, log_q = model.series[0], np.log(prior.median) + np.linspace(-2, 2, 401)
    by_q = np.zeros(len(log_q))
    for b0 in grid[::2]:
        years = reference.run(model, {"b0": b0}, deviates)
        gaps = (
            np.log(survey.values / reference.expected_index(model, {}, years, survey)) + survey.log_sd**2 / 2
        )
        misfit = np.square((gaps - log_q[:, None]) / survey.log_sd).sum(axis=1)
        misfit += sum((np.log(year["shrinkage"]) / 0.05) ** 2 for year in years.values())
        by_q += np.exp(-0.5 * (misfit + ((log_q - np.log(prior.median)) / prior.log_sd) ** 2))
    mean, drawn = np.average(log_q, weights=by_q), np.log(fit.draws["catchability[survey]"])
    assert drawn.mean() == pytest.approx(mean, abs=0.03)
    assert drawn.std() == pytest.approx(np.sqrt(np.average((log_q - mean) ** 2, weights=by_q)), rel=0.07)


def test_a_simulated_stock_is_recovered_without_a_warning():
    fit, truth = small_fit(), small_stock().truth
    assert fit.converged and not fit.warnings
    for quantity, true in truth.items():
        assert abs(fit.estimate(quantity).estimate - true) < 3.5 * fit.estimate(quantity).se, quantity
    assert fit.residual_tests()["residual_size"].between(0.3, 1.7).all()
    assert fit.depletion()["median"].iloc[-1] == fit.estimate("depletion").estimate
    last = fit.kobe().iloc[-1]
    assert last["u_over_u_msy"] == pytest.approx(fit.estimate("u_over_u_msy").estimate)
    assert last["p_below_b_msy"] == (fit.draws["b_over_b_msy"] < 1).mean()


def test_futures_carry_on_from_the_fitted_stock():
    fit = small_fit()
    stock = fit.stock()
    fitted, future = stock.history, project(stock, catches=[0], seed=1).trajectories
    growth = fitted.start_biomass[:, -1] / fitted.end_biomass[:, -2]
    next_growth = future.start_biomass[:, -1] / fitted.end_biomass[:, -1]
    assert np.median(next_growth) == pytest.approx(np.median(growth), rel=0.25)
    np.testing.assert_allclose(np.median(fitted.catch, axis=0), fit.model.catches.sum(axis=1), rtol=0.01)


def test_msy_is_the_largest_catch_that_the_plain_model_sustains():
    model = index_only(FALLING, sigma_r=0)
    fit = estimate_status(model, seed=1)
    b0, msy, b_msy, u_msy = fit.draws.loc[0, ["b0", "msy", "b_msy", "u_msy"]]

    def last_year(catch):
        fleet = Fleet("fishery", dict.fromkeys(range(1600, 2021), catch))
        return reference.run(replace(model, fleets=[fleet]), {"b0": b0}, np.zeros(424))[2020]

    held = last_year(0.9995 * msy)
    assert (held["biomass"], held["rates"].max()) == pytest.approx((b_msy, u_msy), rel=0.08)
    assert last_year(1.01 * msy)["shrinkage"] < 0.9
    now = fit.draws.loc[0]
    assert now["b_over_b_msy"] == pytest.approx(now["current_biomass"] / b_msy)


@pytest.mark.parametrize("workers", [{"n_jobs": 1}, {"n_jobs": 3}, {"n_jobs": 2, "backend": "loky"}])
def test_the_draws_do_not_depend_on_the_workers(workers):
    model, labels = index_only(FALLING), []
    with tracking(lambda pieces, _, label: labels.append(label) or pieces):
        expected = estimate_status(model, seed=3, draws=20, max_draws=20).draws
    with parallel_config(**workers):
        pd.testing.assert_frame_equal(
            estimate_status(model, seed=3, draws=20, max_draws=20).draws, expected, check_exact=True
        )
    assert "Drawing 20 a chain" in labels


def test_it_draws_more_by_itself():
    fit = estimate_status(index_only(FALLING), seed=1, draws=30)
    assert fit.converged and fit.sampler["attempts"] > 1 and fit.convergence["ess"].min() >= 400


def test_a_failed_fit_states_no_status():
    fit = estimate_status(index_only(FALLING), seed=1, draws=10, max_draws=20)
    assert not fit.converged and fit.sampler["draws"] == 80 and warned(fit, "effective sample size")
    assert fit.summary()["estimate"].isna().all() and fit.biomass()["median"].notna().all()
    with pytest.raises(InputError, match="nothing to project"):
        fit.stock()


def test_each_check_of_the_sampler_fails_just_past_its_limit():
    def failed(ess=400, r=1.01, diverged=0.01):
        return failures(pd.DataFrame({"quantity": ["a", "b"], "ess": [900, ess], "r_hat": [1, r]}), diverged)

    assert not failed()
    assert "size of b is 399" in failed(ess=399)[0] and "disagree on b" in failed(r=1.011)[0]
    assert "divergences" in failed(diverged=0.011)[0] and failed(r=np.nan)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("memory", "shift", "stretch"), [(0, 0, 1), (0.8, 0, 1), (0.3, 0.5, 1), (0, 0, 2)])
def test_convergence_measures_agree_with_arviz(memory, shift, stretch):
    arviz = pytest.importorskip("arviz")
    chains = np.random.default_rng(1).standard_normal((4, 1000))
    for step in range(1, 1000):
        chains[:, step] += memory * chains[:, step - 1]
    chains[0] = stretch * chains[0] + shift
    assert r_hat(np.exp(chains)) == pytest.approx(float(arviz.rhat(np.exp(chains))), rel=1e-9)
    assert effective_size(np.exp(chains)) == pytest.approx(float(arviz.ess(np.exp(chains))), rel=0.02)


def test_a_fixed_quantity_passes_and_stuck_chains_do_not():
    table = convergence_table(
        pd.DataFrame({"fixed": np.ones(800), "stuck": np.repeat([1.0, 2, 3, 4], 200)}), 4
    )
    assert table.iloc[0].tolist() == ["fixed", 800, 1] and table["r_hat"][1] > 2


def test_the_runs_test_agrees_with_counting_every_order():
    signs = np.array([1, 1, -1, -1, -1, 1, 1, 1, 1])
    orders = [np.isin(range(9), below) for below in combinations(range(9), 3)]
    assert runs_test(signs) == pytest.approx(np.mean([np.count_nonzero(np.diff(one)) <= 2 for one in orders]))
    assert np.isnan(runs_test([1, 2, 3]))


def test_a_flat_index_leaves_the_answer_to_the_prior():
    assert warned(estimate_status(index_only([5] * 10), seed=1), "as large as its upper limit")
    fit = estimate_status(index_only([5000] * 10, catchability=Prior(0.5, 0.3)), seed=1)
    assert warned(fit, "size of the stock is mostly the prior's") and not warned(fit, "upper limit")


def test_a_lower_limit_that_binds_and_a_prior_that_the_data_deny():
    assert warned(
        estimate_status(replace(index_only(FALLING), priors=Priors(b0=(1500, 9000))), seed=1), "lower limit"
    )
    denied = index_only(FALLING, cv=0.05, sigma_r=0.05, catchability=Prior(0.003, 0.3))
    assert warned(estimate_status(denied, seed=1), "conflict with the prior on catchability[survey]")


def test_a_catch_that_cannot_be_taken_is_named():
    fit = estimate_status(index_only([40, 35, 30], catchability=1.0), seed=1)
    assert fit.converged and warned(fit, "catch could not be taken")


def test_series_that_conflict_are_named():
    model = index_only(FALLING, cv=0.1)
    rising = Series("rate", range(2011, 2021), FALLING[::-1], 0.1)
    fit = estimate_status(replace(model, series=[*model.series, rising]), seed=1)
    assert warned(fit, "rate gains on survey") and warned(fit, "does not follow rate")


def test_ages_given_too_much_weight_are_named():
    model = small_stock().model
    heavy = model.compositions.assign(effective_n=lambda rows: rows["effective_n"] * 40)
    assert warned(estimate_status(replace(model, compositions=heavy), seed=1), "divide its effective_n by")


def test_each_peel_is_the_fit_that_would_have_been_made_then():
    model = index_only(FALLING)
    result = fit_retrospective(model)
    assert result.peels["last_year"].unique().tolist() == [2020, 2019, 2018, 2017, 2016, 2015]
    then = replace(
        model,
        fleets=[Fleet("fishery", dict.fromkeys(range(2011, 2018), 100))],
        series=[Series("survey", range(2011, 2018), FALLING[:7], 0.15)],
        priors=Priors(b0=model.b0_range),
    )
    biomass = result.peels.set_index(["last_year", "year"])["biomass"]
    np.testing.assert_allclose(biomass[2017], fit_retrospective(then, years=0).peels["biomass"], rtol=0.01)
    rho = np.mean([biomass[year, year] / biomass[2020, year] - 1 for year in range(2015, 2020)])
    assert result.summary()["rho"][0] == pytest.approx(rho)


def test_the_retrospective_stops_where_the_data_do_and_warns_of_a_pattern():
    assert fit_retrospective(index_only([5, 4, 3])).summary()["peels"][0] == 2
    assert warned(fit_retrospective(index_only([9, 9, 9, 9, 9, 9, 8, 6, 4, 2], cv=0.1)), "higher on average")


def test_a_start_that_no_fishing_reaches_is_refused():
    model = index_only(FALLING)
    plus_only = Fleet("fishery", model.fleets[0].catches, [0, 0, 0, 0, 1])
    model = replace(model, fleets=[plus_only], life=replace(model.life, initial_depletion=0.01))
    with pytest.raises(InputError, match="initial_depletion"):
        highest_peak(model, pack(model))


def test_the_last_catch_carries_on_to_a_later_survey_and_the_default_prior_ignores_it():
    model = index_only(FALLING)
    model = replace(model, series=[Series("survey", [2019, 2022], [5, 4], 0.2)])
    assert model.catches["fishery"].loc[2021:].tolist() == [100, 100] and model.b0_range == (100, 100_000)


def test_an_index_that_equals_its_fit_has_a_residual_of_half_its_log_sd():
    fits = small_fit().index_fits()
    sd = np.sqrt(np.log(1 + fits["cv"] ** 2))
    np.testing.assert_allclose(fits["residual"] - np.log(fits["observed"] / fits["fitted"]) / sd, sd / 2)


def test_long_chains_are_thinned_and_keep_their_count():
    def chains(first):
        return Chains([Draws(*[np.arange(first, first + 4.0)] * len(Draws._fields))], 1, [1], 10)

    longer = chains(0).followed_by(chains(4), most_kept=4)
    assert (longer.samples[0].points.tolist(), longer.length, longer.divergences) == ([0, 2, 4, 6], 8, [2])
    assert len(chains(0).followed_by(chains(4), most_kept=8).samples[0].points) == 8
