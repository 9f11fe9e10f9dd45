from dataclasses import replace

import numpy as np
import pytest

from fishbook import InputError
from fishbook.methods.decisions import project
from fishbook.methods.yields import estimate_msy, estimate_yields, yield_tonnages
from fishbook.methods.yields.long_run import fished
from fishbook.population import Population, SampledStock, draw_strengths

AGES = np.arange(1, 9)
POPULATION = Population(
    weight=np.outer([1e-3, 1.3e-3], (1 - np.exp(-0.3 * AGES)) ** 3),
    maturity=np.clip([AGES / 4, AGES / 5], 0, 1),
    selectivity=[[AGES / 8, AGES / 10], [3 * np.exp(-0.1 * (AGES - 4) ** 2)] * 2],
    natural_mortality=[[0.3, 0.25], [0.2, 0.22]],
    steepness=[0.6, 0.8],
    sigma_r=0.5,
    max_exploitation=0.6,
)


def plainly(draw, virgin, catches, strengths):
    """The equations for one draw, from the unfished state."""
    selected, h = POPULATION.selectivity[draw], POPULATION.steepness[draw]
    half = np.exp(-0.5 * POPULATION.natural_mortality[draw])[:, None]
    mature = POPULATION.weight * POPULATION.maturity
    numbers = half ** (2 * (AGES - 1))
    numbers[:, -1:] /= 1 - half**2
    numbers *= virgin / (numbers * half * mature).sum()
    born, spawners = numbers[0, 0], (numbers * half * mature)[1].sum()
    unfished, rows = spawners, []
    numbers[:, 1:-1] *= strengths[6:0:-1]
    for catch, strength in zip(catches, strengths[7:], strict=True):
        numbers[:, 0] = strength * born * 4 * h * spawners / ((1 - h) * unfished + (5 * h - 1) * spawners)
        before = (numbers * half * selected * POPULATION.weight).sum()
        rate = min(catch / before, 0.6)
        middle, end = numbers * half * (1 - rate * selected / 2), numbers * half**2 * (1 - rate * selected)
        spawners = (middle * mature)[1].sum()
        masses = [(state * mature).sum() for state in (numbers, middle, end)]
        rows.append([masses[0], before, *masses[1:], rate * before, rate, catch - rate * before])
        numbers = np.roll(end, 1, axis=1)
        numbers[:, -1] += end[:, -1]
    return np.transpose(rows), numbers, spawners


def test_the_compiled_loop_follows_the_equations_in_every_block():
    catches, runs = [100, 2000, 50, 0, 80], 131
    strengths = draw_strengths(POPULATION, years=5, runs=runs, seed=1)
    history = POPULATION.draws(np.arange(runs)).run(1000, catches, 0, strengths)
    for run in (0, 1, 130):
        expected = plainly(run % 2, 1000, catches, strengths[run])[0]
        np.testing.assert_allclose(np.array(history)[:, run], expected, atol=1e-9)
    assert history.shortfall[:, 1].all()
    assert not history.shortfall[:, 3].any()


def test_each_draw_settles_at_its_own_maximum_yield():
    for draw, peak in POPULATION.maximum_yields().iterrows():
        one = POPULATION.draws(np.array([draw]))
        settled = one.run(1, 0, peak["exploitation_rate"], np.ones((1, 300)))
        assert settled.catch[0, -1] == pytest.approx(peak["msy"])
        assert settled.mid_year_biomass[0, -1] == pytest.approx(peak["biomass"])
        assert estimate_msy(one).exploitation_rate == pytest.approx(peak["exploitation_rate"], rel=1e-4)


def test_a_sampled_stock_carries_on_from_its_last_state():
    steady, virgin, strengths = replace(POPULATION, sigma_r=0), np.array([1000.0, 3000.0]), np.ones((2, 11))
    _, numbers, spawners = zip(*(plainly(d, virgin[d], [100, 150], np.ones(9)) for d in (0, 1)), strict=True)
    stock = SampledStock(
        population=steady,
        years=np.array([2001, 2002]),
        history=steady.run(virgin, [100, 150], 0, strengths[:, :9]),
        sampled_virgin_biomass=virgin,
        numbers=np.array(numbers),
        spawners=np.array(spawners),
    )
    whole = steady.run(virgin, [100, 150, 60, 90], 0, strengths)
    future = project(stock, catches=[40, 60], overrun=50, seed=1)
    np.testing.assert_allclose(future.relative_biomass(), whole.mid_year_biomass / virgin[:, None])

    assert stock.centre(np.array([1, 2, 9])) == 2
    yields = estimate_yields(steady, seed=1, replicates=32)
    tonnes = yield_tonnages(stock, yields, seed=1).set_index("quantity")["estimate"]
    assert tonnes["mcy"] == pytest.approx(2000 * yields.mcy.estimate)
    assert tonnes["next_cay"] == pytest.approx(
        yields.cay_rate.estimate * whole.pre_fishing_biomass[:, 2].mean()
    )


def test_each_block_of_futures_goes_on_to_further_draws():
    average = np.ones((1, 20))
    second = POPULATION.draws(np.array([1])).run(1, 0, 0.2, average)
    np.testing.assert_allclose(fished(POPULATION, 1, 0, 0.2, average).catch, second.catch)


def test_a_fishery_must_select_something():
    with pytest.raises(InputError, match="selects no fish"):
        replace(POPULATION, selectivity=np.zeros((1, 2, 8)))
