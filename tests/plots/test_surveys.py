import pandas as pd
import pytest

from fishbook.methods.surveys import allot_tows, estimate_survey, simulate_survey_tables, stratified_biomass
from fishbook.plots.surveys import (
    age_bubbles,
    biomass_intervals,
    index_series,
    length_ridges,
    station_densities,
    tow_plan,
)


def test_bars_are_one_standard_error_and_a_second_series_stays_in_view():
    ax = index_series(pd.DataFrame({"year": [1990], "biomass": [100], "cv": [0.2]}))
    assert ax.collections[0].get_segments()[0][:, 1] == pytest.approx([80, 120])
    index_series(pd.DataFrame({"year": [1991], "biomass": [500], "cv": [0.2]}), ax=ax)
    bottom, top = ax.get_ylim()
    assert bottom == 0 and top >= 600


def test_the_ring_is_on_the_most_influential_station_and_not_the_densest():
    stations = pd.DataFrame({"stratum": list("aabb"), "catch": [0, 9, 0, 2], "swept_area": 1})
    ring = station_densities(stratified_biomass(stations, {"a": 1, "b": 18})).lines[-1]
    assert ring.get_xydata().tolist() == [[1, 2]]
    assert ring.get_label() == "Without this one: -80%"


def test_lengths_ages_and_the_plan_are_drawn_as_estimated():
    survey = estimate_survey(
        **simulate_survey_tables({2023: [0, 5e6, 2e6], 2024: [0, 1e6, 3e6]}, seed=1), replicates=20
    )
    assert biomass_intervals(survey).collections[0].get_segments()[1][:, 1] == pytest.approx(
        survey.years[2024].estimate[2:]
    )
    areas, shares = age_bubbles(survey).collections[0].get_sizes(), survey.age_frequencies["proportion"]
    assert areas / areas.sum() == pytest.approx(shares / 2)
    first, second = (patch.get_data() for patch in length_ridges(survey).patches)
    assert first.values.sum() == pytest.approx((second.values + 1).sum())
    plan = allot_tows(list(survey.years.values()))
    assert [bar.get_height() for bar in tow_plan(plan).containers[1]] == plan.strata["planned_tows"].tolist()
