import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishbook import InputError
from fishbook.methods.age_length import LengthAtAge, LengthClasses, apply_key, slice_cohorts, tabulate
from tests.methods.age_length.fish import REAL_CLASSES, aged, measured, real_tally
from tests.validation import expected

TENS = LengthClasses(10)
OTOLITHS = aged((84, 2, 8), (88, 3, 2), (92, 2, 1), (96, 3, 9))


def test_a_key_worked_by_hand():
    key = apply_key(tabulate(OTOLITHS, measured((85, 30), (95, 70)), TENS))
    variance = (0.09 * 0.16 + 0.49 * 0.09) / 9 + (0.3 * 0.49**2 + 0.7 * 0.21**2) / 100
    assert key.proportions == pytest.approx([0.31, 0.69])
    assert key.se == pytest.approx([variance**0.5] * 2)
    assert key.mean_age[:2] == pytest.approx((2.69, variance**0.5))
    means = [(0.24 * 84 + 0.07 * 92) / 0.31, (0.06 * 88 + 0.63 * 96) / 0.69]
    assert key.length_at_age()["mean_length"].tolist() == pytest.approx(means)
    assert key.warnings == ()


@pytest.mark.parametrize("name", REAL_CLASSES)
def test_the_key_agrees_with_fsa_and_fishmethods(name):
    key, answers = apply_key(real_tally(name)), expected(name)
    for peer in ("alkAgeDist", "second_peer"):
        theirs = pd.DataFrame(answers[peer]["result"])
        assert key.ages.tolist() == theirs["age"].tolist()
        assert key.proportions == pytest.approx(theirs["prop"].to_numpy(), abs=1e-12)
        assert key.se == pytest.approx(theirs["se"].to_numpy(), abs=1e-12)
    means = [row["mean"] for row in answers["alkMeanVar_BettoliMiranda"]["result"]]
    assert key.length_at_age()["mean_length"].tolist() == pytest.approx(means, abs=1e-6)


def test_an_empty_class_borrows_from_its_nearest_neighbours_and_is_reported():
    ages = aged((85, 2, 5), (105, 3, 5))
    key = apply_key(tabulate(ages, measured((85, 40), (93, 20), (105, 30), (125, 10)), TENS))
    assert key.proportions == pytest.approx([0.5, 0.5])
    assert key.filled.tolist() == [False, True, False, False, True]
    assert key.filled_share == pytest.approx(0.3)
    assert "90–100, 120–130 cm, where 30% of the catch" in key.warnings[0]
    assert key.length_at_age()["mean_length"][0] == pytest.approx((40 * 85 + 10 * 93) / 50)


def test_borrowed_ages_are_not_taken_for_new_otoliths():
    borrowed = apply_key(tabulate(OTOLITHS, measured((85, 30), (95, 40), (105, 30)), TENS))
    assert borrowed.se == pytest.approx(apply_key(tabulate(OTOLITHS, measured((85, 30), (95, 70)), TENS)).se)


def test_classes_with_one_otolith_are_reported():
    key = apply_key(tabulate(aged((85, 2, 1), (95, 3, 9)), measured((85, 30), (95, 70)), TENS))
    assert key.warnings[0].startswith("30% of the catch takes its age from length classes with one")


def test_an_age_outside_the_measured_lengths_has_no_share_and_no_mean():
    key = apply_key(tabulate(aged((45, 1, 3), (95, 3, 9)), measured((95, 70)), TENS))
    assert key.proportions.tolist() == [0, 1]
    assert key.interval()[1] == pytest.approx([0.33, 1], abs=0.01)  # nine otoliths cannot rule the age out
    assert np.isnan(key.length_at_age()["mean_length"][0])


rows = st.tuples(st.integers(1, 150), st.integers(0, 12), st.integers(1, 40))


@given(st.lists(rows, min_size=1, max_size=20), st.lists(rows, min_size=1, max_size=20))
def test_proportions_sum_to_one_inside_their_intervals(ages, lengths):
    key = apply_key(tabulate(aged(*ages), aged(*lengths).drop(columns="age"), TENS))
    lower, upper = key.interval()
    assert key.proportions.sum() == pytest.approx(1)
    assert key.covariance.sum(axis=0) == pytest.approx(0, abs=1e-12)
    assert (np.diff([0 * lower, lower, key.proportions, upper, 1 + 0 * upper], axis=0) >= -1e-12).all()


def test_slicing_has_binomial_errors_and_wilson_limits():
    tally = tabulate(OTOLITHS, measured((85, 30), (95, 70)), TENS)
    sliced = slice_cohorts(tally, LengthAtAge([2, 3, 4], [82, 98, 140]))
    assert sliced.cuts.tolist() == [90, 119]
    assert sliced.proportions == pytest.approx([0.3, 0.7, 0])
    assert sliced.se[0] == pytest.approx((0.21 / 100) ** 0.5)
    assert [limit[0] for limit in sliced.interval()] == pytest.approx([0.2189, 0.3958], abs=1e-4)
    with pytest.raises(InputError, match="longer than the one before"):
        slice_cohorts(tally, LengthAtAge([2, 3], [98, 82]))
