from dataclasses import replace

import numpy as np
import pytest

from fishbook import InputError, LengthWeight
from fishbook.biology import logistic_ogive, lognormal_multipliers
from fishbook.studies.sections import BiologySection
from tests.stocks import YOUNG


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"steepness": 0.2}, "steepness"),
        ({"steepness": 75}, "steepness"),
        ({"natural_mortality": 0}, "natural_mortality must be above 0"),
        ({"k": float("nan")}, "k must be one number"),
        ({"l_infinity": (1, 2, 3)}, r"\[male, female\]"),
        ({"recruitment_width": -1}, "recruitment_width"),
        ({"sigma_r": -0.1}, "sigma_r"),
        ({"max_exploitation": 67}, "max_exploitation"),
        ({"max_age": 5}, "from 6 up"),
    ],
)
def test_impossible_life_histories_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(YOUNG, **change)


def test_a_weight_needs_positive_parameters():
    with pytest.raises(InputError, match="length-weight a"):
        LengthWeight(0, 3)


@pytest.mark.parametrize("mortality", [0, 20, (0.1, 20)])
def test_a_study_holds_each_sex_to_the_declared_limits(mortality):
    given = {name: value for name, value in vars(YOUNG).items() if name != "length_weight"}
    with pytest.raises(ValueError, match="must be above 0 and at most 5"):
        BiologySection(**given | {"natural_mortality": mortality})


def test_a_width_of_zero_is_a_knife_edge():
    assert logistic_ogive([2, 3, 4], 3, 0).tolist() == [0, 1, 1]


def test_year_class_strengths_average_one():
    deviates, weights = np.polynomial.hermite_e.hermegauss(40)
    assert np.average(lognormal_multipliers(deviates, 1.1), weights=weights) == pytest.approx(1)
