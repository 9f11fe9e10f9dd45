from functools import partial

import numpy as np
import pytest

from fishbook import InputError
from fishbook.methods.decisions import Projection, largest_catch, project
from fishbook.methods.yields import long_run_yields, yield_tonnages
from tests.methods.stock_reduction.test_estimation import FLAT, quick
from tests.stocks import YOUNG


@pytest.fixture(scope="module")
def stock():
    return quick()


def test_a_projection_continues_the_history_and_takes_the_overrun(stock):
    future = project(stock, catches=[10, 20], overrun=50, seed=1)
    np.testing.assert_allclose(future.trajectories.end_biomass[:, :-2], stock.trajectories.end_biomass)
    np.testing.assert_allclose(future.trajectories.catch[:, -2:], [[15, 30]] * 2000)
    assert future.summary()["year"].tolist() == [2011, 2012]


def test_a_constant_rate(stock):
    future = project(stock, exploitation_rates=[0.1] * 3, overrun=10, seed=1)
    np.testing.assert_allclose(future.trajectories.exploitation_rate[:, -3:], 0.11)


def test_the_measures_count_runs(stock):
    future = project(stock, catches=[80] * 3, seed=1)
    mid, end = future.trajectories.mid_year_biomass, future.trajectories.end_biomass
    share = mid / stock.sampled_virgin_biomass[:, None]
    assert future.probability_above(0.2, year=2012) == np.mean(share[:, 12] > 0.2)
    assert future.probability_improved(since=2009) == np.mean((mid[:, 13] > mid[:, 9]) | (share[:, 13] > 0.3))
    assert future.probability_rebuilt() == np.mean((end[:, 11] > end[:, 10]) | (share[:, 11] > 0.2))
    assert future.probability_rebuilt(or_above=None) == np.mean(end[:, 11] > end[:, 10])
    assert project(stock, catches=[1e5], seed=1).probability_short() == 1


def test_a_shortfall_in_any_year_counts(stock):
    assert project(stock, catches=[1e5, 0], seed=1).probability_short() == 1


def test_future_year_classes_vary(stock):
    recruits = project(stock, catches=[0], seed=1).trajectories.recruits[:, -1]
    others = project(stock, catches=[0], seed=2).trajectories.recruits[:, -1]
    assert np.log(recruits / others).std() == pytest.approx(np.sqrt(2) * YOUNG.sigma_r, rel=0.1)


def test_the_first_year_that_meets_a_criterion(stock):
    closed = project(stock, catches=[0] * 15, seed=1)
    year = closed.first_year_above(0.5, 0.9)
    assert closed.probability_above(0.5, year=year - 1) <= 0.9 < closed.probability_above(0.5, year=year)
    assert closed.first_year_above(1, 0.99) is None


def test_the_largest_catch_is_where_the_criterion_stops_holding(stock):
    safe = partial(Projection.probability_above, level=0.2)
    catch = largest_catch(stock, safe, 0.9, years=5, overrun=10, seed=1)
    less, more = (safe(project(stock, catches=[catch * f] * 5, overrun=10, seed=1)) for f in (0.99, 1.01))
    assert less > 0.9 >= more
    assert largest_catch(stock, lambda future: future.probability_above(1), 0.9, years=1, seed=1) == 0
    assert largest_catch(stock, lambda future: future.probability_above(0), 0.9, years=1, seed=1) == np.inf


def test_yields_in_tonnes(stock):
    yields = long_run_yields(YOUNG, seed=1, threshold=0.4, runs=32)
    tonnes = yield_tonnages(stock, yields, overrun=25, seed=1).set_index("quantity")["estimate"]
    assert tonnes["mcy"] == pytest.approx(yields.mcy.estimate * stock.virgin_biomass.estimate / 1.25)
    assert tonnes["may"] / tonnes["mcy"] == pytest.approx(yields.may.estimate / yields.mcy.estimate)
    cut = tonnes["next_start_biomass"] / (0.4 * stock.virgin_biomass.estimate)
    assert cut < 1
    assert tonnes["next_mcy"] == pytest.approx(cut * tonnes["mcy"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either"),
        ({"catches": [1], "exploitation_rates": [0.1]}, "either"),
        ({"catches": 100}, "each future year"),
        ({"catches": [-1]}, "0 or more"),
        ({"exploitation_rates": [5]}, "write 5% as 0.05"),
        ({"catches": [1], "overrun": -1}, "overrun"),
    ],
)
def test_bad_schedules_are_refused(stock, options, message):
    with pytest.raises(InputError, match=message):
        project(stock, seed=1, **options)


def test_a_fit_with_no_estimate_cannot_be_projected():
    with pytest.raises(InputError, match="nothing to project"):
        project(quick([FLAT]), catches=[1], seed=1)
