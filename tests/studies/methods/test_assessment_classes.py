import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from tests.studies.methods.test_assessment_study import BIOLOGY, CATCHES, INDICES, model, study

SHARES = np.array([0.1, 0.2, 0.2, 0.15, 0.1, 0.1, 0.06, 0.05, 0.04])


def sample(year, classes=range(1, 10), size=100):
    """The same fish, each counted under the oldest of ``classes`` that it has reached."""
    shares = np.add.reduceat(SHARES, np.subtract(classes, 1))
    return pd.DataFrame(
        {"year": year, "source": "survey", "age": classes, "proportion": shares, "effective_n": size}
    )


def aged(*samples, **settings):
    return study(compositions=pd.concat(samples), biology=BIOLOGY | {"max_age": 9}, **settings)


def warned(made):
    return " ".join(made._warnings)


def test_a_plus_group_that_changes_is_named_and_the_remedy_makes_the_years_alike():
    samples = sample(2015, range(1, 6)), sample(2016, range(1, 6)), sample(2020)
    assert "stop at 5 in 2015 and 2016" in warned(aged(*samples))
    assert "25% are older" in warned(aged(*samples))
    mended = aged(*samples, plus_group=5)
    assert not warned(mended)
    np.testing.assert_allclose(model(mended).compositions["proportion"], [0.1, 0.2, 0.2, 0.15, 0.35] * 3)


def test_a_sample_that_runs_out_of_fish_or_lists_its_zeros_raises_nothing():
    assert not warned(aged(sample(2015, range(1, 9), size=12), sample(2020)))
    young = sample(2015).assign(proportion=[0.1, 0.2, 0.2, 0.15, 0.35, 0, 0, 0, 0])
    assert not warned(aged(young, sample(2020)))


def test_classes_of_several_ages_are_refused():
    with pytest.raises(InputError, match="jump from 1 to 3, from 3 to 5"):
        aged(sample(2020, [1, 3, 5, 7]))


def test_wide_classes_of_old_fish_can_be_pooled():
    wide = sample(2020, [1, 2, 3, 4, 6, 8], size=200)
    assert "plus_group = 4" in warned(aged(wide))
    assert not warned(aged(wide, plus_group=4))


def test_one_missing_year_class_raises_nothing():
    assert not warned(aged(sample(2020, [1, 2, 4, 5, 6, 7])))


def test_numbers_of_fish_are_one_mistake():
    counts = [sample(year).assign(proportion=SHARES * 300) for year in range(2015, 2020)]
    with pytest.raises(InputError, match=r"^[^\n]*If they are numbers of fish[^\n]*$"):
        aged(*counts)


def test_a_series_or_fleet_typed_in_two_ways_is_named():
    split = study(indices=INDICES.assign(series=["survey"] * 6 + ["Survey"] * 4))
    assert 'codes.series = { "Survey" = "survey" }' in warned(split)
    split = study(catches=CATCHES.assign(fleet=["set net"] * 7 + ["Set-net"] * 3))
    assert 'codes.fleet = { "Set-net" = "set net" }' in warned(split)
    assert not warned(study(indices=pd.concat([INDICES.assign(series="a"), INDICES.assign(series="A")])))


def test_a_further_column_by_age_is_not_taken_for_numbers_of_fish():
    ages = np.arange(1, 16)
    at_age = pd.DataFrame({"age": ages, "weight_kg": ages / 4, "M": 0.2 + 0.5 / ages})
    made = study(at_age=at_age)
    assert not warned(made)
    assert len(set(made.notes)) == len(made.notes)
