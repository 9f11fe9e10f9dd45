from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

from fishbook import InputError
from fishbook.methods.indicators import CohortModel, detection_probability, sensitivity, vary_recruitment


def test_constant_recruitment_gives_the_reports_answer(stock, curves):
    table = vary_recruitment(stock, curves, (1, 6), sigma_r=0, effective_size=80, runs=10, seed=1).table
    s_rel = sensitivity(stock, curves, (1, 6)).s_rel
    np.testing.assert_allclose(table["s_rel"], s_rel)
    np.testing.assert_allclose(table["p_sig_calibrated"], detection_probability(s_rel, 80))
    np.testing.assert_allclose(table["false_alarm"], 0.05)
    np.testing.assert_allclose(table["critical_value"], 1.96, atol=1e-3)


@pytest.mark.parametrize("years", [3, 12])
def test_it_agrees_with_a_stock_run_forward_year_by_year(years):
    stock = CohortModel(
        range(1, years + 1), [0.3] * years, natural_mortality=0.3, recruitment_age=1, max_age=8
    )
    rng, runs, ages = np.random.default_rng(2), 20_000, np.arange(1, 9)
    numbers, seen = np.zeros((runs, 8)), []
    for year in range(-8, years + 1):
        numbers = np.column_stack([rng.lognormal(0, 0.8, runs), numbers[:, :-1]])
        numbers *= np.exp(-0.3 - 0.3 * (year > 0))
        if year in (0, years):
            shares = numbers / numbers.sum(axis=1, keepdims=True)
            seen.append((shares @ ages, shares @ ages**2 - (shares @ ages) ** 2))
    plain = (seen[0][0] - seen[1][0]) / np.sqrt(seen[0][1] + seen[1][1])
    effect = vary_recruitment(stock, {}, (0, years), sigma_r=0.8, effective_size=50, runs=runs, seed=1)
    shares = [0.1, 0.5, 0.9]
    np.testing.assert_allclose(effect.fished["age"].quantile(shares), np.quantile(plain, shares), atol=0.015)


def test_the_critical_value_holds_false_alarms_to_five_percent(stock):
    effect = vary_recruitment(stock, {}, (0, 6), sigma_r=0.8, effective_size=200, runs=20_000, seed=1)
    statistic = abs(np.random.default_rng(2).normal(np.sqrt(200) * effect.unfished["age"]))
    row = effect.table.loc["age"]
    assert np.mean(statistic > row["critical_value"]) == pytest.approx(0.05, abs=0.005)
    assert np.mean(statistic > 1.96) == pytest.approx(row["false_alarm"], abs=0.01)


def test_workers_do_not_change_the_result(stock, curves):
    options = {"sigma_r": 1, "effective_size": 50, "runs": 1200, "seed": 4}
    alone = vary_recruitment(stock, curves, (0, 6), **options)
    with parallel_config(backend="threading", n_jobs=2):
        together = vary_recruitment(stock, curves, (0, 6), **options)
    pd.testing.assert_frame_equal(alone.table, together.table, check_exact=True)


@pytest.mark.parametrize("sigma_r", [-1, 60, np.nan])
def test_a_bad_sigma_is_refused(stock, sigma_r):
    with pytest.raises(InputError, match="sigma_r"):
        vary_recruitment(stock, {}, (0, 6), sigma_r=sigma_r, effective_size=50, seed=1)


def test_without_fishing_the_calibrated_test_fires_one_time_in_twenty(stock):
    closed = replace(stock, fishing_mortality=np.zeros(6))
    table = vary_recruitment(closed, {}, (0, 6), sigma_r=1, effective_size=200, runs=200, seed=1).table
    assert table.loc["age", "p_sig_calibrated"] == pytest.approx(0.05)
