import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from fishbook.methods.age_length.choice import chosen_by_length_test
from fishbook.methods.age_length.classes import default_width
from fishbook.methods.age_length.filling import filled_key, through_key


def test_a_random_choice_seldom_looks_chosen():
    rng = np.random.default_rng(1)
    lengths = rng.gamma(9, 4, 600).round()
    p_values = [chosen_by_length_test(lengths, rng.permutation(600) < 200).p_value for _ in range(300)]
    assert 0.02 < np.mean(np.array(p_values) < 0.05) < 0.09
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.05)


def test_a_fixed_number_from_each_class_is_found():
    lengths = pd.Series(np.random.default_rng(1).gamma(9, 4, 600).round())
    assert chosen_by_length_test(lengths, lengths.groupby(lengths // 2).cumcount() < 5).chosen


def test_two_lengths_give_the_mantel_haenszel_chi_square():
    found = chosen_by_length_test([10, 20, 10, 20], [1, 1, 0, 0], counts=[10, 20, 40, 30])
    assert found.p_value == pytest.approx(chi2.sf(99 * (10 * 30 - 20 * 40) ** 2 / (30 * 70 * 50 * 50), 1))
    assert not found.chosen


def test_a_fixed_number_from_each_tow_is_no_choice_by_length():
    tow = np.repeat([0, 1], [1000, 50])
    lengths = np.random.default_rng(1).normal(30 + 20 * tow, 4).round()
    is_aged = pd.Series(tow).groupby(tow).cumcount() < 30
    assert chosen_by_length_test(lengths, is_aged).chosen
    assert not chosen_by_length_test(lengths, is_aged, clusters=tow).chosen


@pytest.mark.parametrize(("lengths", "is_aged"), [([1, 2], [1, 1]), ([1, 2], [0, 0]), ([3, 3, 3], [1, 0, 0])])
def test_with_nothing_to_compare_nothing_is_found(lengths, is_aged):
    assert chosen_by_length_test(lengths, is_aged) == (False, 1)


def test_the_default_width_holds_whole_recording_steps():
    assert default_width(np.arange(21, 90, 3)) == 3
    assert default_width(np.arange(10, 20)) == 1
    assert default_width(np.arange(3, 8, 0.1)) == 0.2
    assert default_width([30, 30]) == 1


def test_each_replicate_fills_its_own_empty_classes():
    aged = np.array([[[4, 0], [0, 0], [0, 0], [1, 3]], [[0, 0], [2, 2], [0, 0], [0, 1]]], dtype=float)
    keyed = through_key(aged, np.array([10.0, 20, 30, 40]))
    assert keyed.numbers == pytest.approx(np.array([[47.5, 52.5], [22.5, 77.5]]))
    assert keyed.borrowed_share == pytest.approx([0.5, 0.4])
    assert np.isnan(filled_key(np.zeros((3, 2)))).all()
