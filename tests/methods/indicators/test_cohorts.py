from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishbook import Biology, InputError, LengthWeight
from fishbook.biology import von_bertalanffy
from fishbook.methods.indicators import AgeCurve, CohortModel, fishing_mortality, sensitivity
from fishbook.population import simulate

KNIFE_EDGE = Biology(
    natural_mortality=0.3,
    recruitment_age=4,
    recruitment_width=0,
    l_infinity=50,
    k=0.2,
    t0=0,
    length_weight=LengthWeight(0.01, 3),
    sigma_r=0,
    steepness=1,
    max_age=90,
)


def test_numbers_follow_the_reports_sum(stock):
    rate = dict(zip(stock.years, stock.fishing_mortality, strict=True))
    for year in range(7):
        by_hand = [
            np.exp(-sum(rate.get(k, 0) + 0.15 for k in range(year - cohort + 1, year + 1)))
            for cohort in range(1, 38)
        ]
        np.testing.assert_allclose(stock.numbers(year), by_hand)


def test_a_history_longer_than_a_life_settles():
    stock = CohortModel(range(1, 21), [0.2] * 20, natural_mortality=0.3, recruitment_age=1, max_age=3)
    np.testing.assert_allclose(stock.numbers(20), np.exp([-0.5, -1, -1.5]))


def test_it_agrees_with_the_population_model_where_their_assumptions_meet():
    removals, ages = [100, 250, 0, 200], np.arange(4, 91)
    rates = fishing_mortality(KNIFE_EDGE, 1000, removals)
    stock = CohortModel([1, 2, 3, 4], rates, natural_mortality=0.3, recruitment_age=4, max_age=90)
    length = AgeCurve(ages=ages, mean=von_bertalanffy(ages, 50, 0.2, 0), sd=0)
    full = simulate(KNIFE_EDGE, 1000, removals)
    left = full.end_biomass[0, 4] / full.end_biomass[0, 0]
    assert stock.biomass_decline(length, (0, 4)) == pytest.approx(1 - left)
    assert sensitivity(stock, {"length": length}, (0, 4)).table.loc["length", "last_mean"] == pytest.approx(
        full.mean_length[0, 4]
    )


@given(order=st.permutations(range(4)))
def test_the_order_of_the_years_does_not_matter(order):
    years, rates = np.arange(4), np.array([0.1, 0.5, 0, 0.2])
    stock = CohortModel(years[order], rates[order], natural_mortality=0.2, recruitment_age=2, max_age=9)
    np.testing.assert_array_equal([stock.years, stock.fishing_mortality], [years, rates])


@given(unit=st.floats(0.001, 1000))
def test_fishing_mortality_does_not_depend_on_the_unit_of_weight(unit):
    scaled = fishing_mortality(KNIFE_EDGE, 1000 * unit, [100 * unit, 250 * unit])
    np.testing.assert_allclose(scaled, fishing_mortality(KNIFE_EDGE, 1000, [100, 250]))


def test_a_catch_that_cannot_be_taken_is_refused():
    with pytest.raises(InputError, match="cannot supply the catch in year 2"):
        fishing_mortality(KNIFE_EDGE, 1000, [100, 900])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"years": [1, 2, 3, 4, 5, 7]}, "repeated or skipped"),
        ({"years": [1, 2, 3, 4, 5, 5]}, "repeated or skipped"),
        ({"years": np.arange(6) + 0.5}, "whole"),
        ({"years": [1, 2]}, "one F for each year"),
        ({"fishing_mortality": [np.nan] * 6}, "from 0 to 5"),
        ({"fishing_mortality": [-0.1] * 6}, "from 0 to 5"),
        ({"fishing_mortality": [20] * 6}, "from 0 to 5"),
        ({"natural_mortality": 0}, "natural_mortality"),
        ({"recruitment_age": 4.5}, "whole numbers"),
        ({"max_age": 4}, "max_age the greater"),
        ({"weight_power": np.nan}, "weight_power"),
    ],
)
def test_a_bad_stock_is_refused(stock, change, message):
    with pytest.raises(InputError, match=message):
        replace(stock, **change)


@pytest.mark.parametrize(
    ("period", "message"), [((-1, 3), "runs from 0"), ((0, 7), "runs from 0"), ((3, 3), "earlier first")]
)
def test_a_bad_period_is_refused(stock, period, message):
    with pytest.raises(InputError, match=message):
        stock.numbers_over(period)


def test_weight_rises_as_the_given_power_of_length():
    stock = CohortModel([1], [0.1], natural_mortality=0.2, recruitment_age=1, max_age=2, weight_power=2)
    assert stock.weights(AgeCurve(ages=[1, 2], mean=[3, 5], sd=0)).tolist() == [9, 25]
