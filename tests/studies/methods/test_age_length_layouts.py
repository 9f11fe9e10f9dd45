"""The same catch, filed in the ways that people file one."""

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from fishbook.methods.growth import simulate_fish

CATCH = simulate_fish(700, seed=1, mortality=0.5).query("age < 9")
CATCH = CATCH[["sex", "age"]].assign(length=np.floor(CATCH["length"]))
IS_AGED = CATCH.groupby(CATCH["length"] // 5).cumcount() < 20
AGES, LENGTHS = CATCH[IS_AGED].drop(columns="sex"), CATCH[["length"]]


def run(ages=AGES, lengths=LENGTHS, samples=None, **settings):
    tables = {"ages": ages, "lengths": lengths, "samples": samples}
    return make_study("age-length", tables, **{"bin_width": 5, "replicates": 20} | settings).run()


def mean_age(results, group=""):
    return results.estimates.set_index("quantity")["estimate"][f"mean_age_key{group}"]


def on_key(results):
    return " ".join(text for text in results.warnings if text not in results.details["mixture_warnings"])


RIGHT = pytest.approx((AGES.groupby(AGES["length"] // 5)["age"].mean()[LENGTHS["length"] // 5]).mean())


def test_one_file_for_all_the_fish():
    every = LENGTHS.assign(age=AGES["age"])
    for results in (run(every, None), run(every, every), run(every, None, likelihood="printed")):
        assert mean_age(results) == RIGHT
        assert not on_key(results)
    with pytest.raises(InputError, match="Add lengths"):
        run(AGES, None)


@pytest.mark.parametrize("bin_width", [1, 5])
def test_aged_fish_that_were_filed_apart_are_put_back(bin_width):
    results = run(lengths=LENGTHS[~IS_AGED], bin_width=bin_width)
    assert mean_age(results) == pytest.approx(mean_age(run(bin_width=bin_width)))
    assert "So they were added" in results.warnings[0]


def test_the_user_can_settle_whether_they_were():
    added, apart = (run(lengths=LENGTHS[~IS_AGED], add_aged_to_lengths=said) for said in (True, False))
    assert mean_age(added) == RIGHT and mean_age(apart) != RIGHT
    assert not on_key(added) + on_key(apart)


def test_aged_fish_cannot_be_put_back_into_unknown_samples():
    rest = LENGTHS[~IS_AGED].assign(sample=lambda rows: rows.index % 8)
    assert "give the ages table a sample column" in run(lengths=rest).warnings[0]
    assert mean_age(run(AGES.assign(sample=AGES.index % 8), rest)) == RIGHT
    with pytest.raises(InputError, match="do not say which is theirs"):
        run(lengths=rest, add_aged_to_lengths=True)


def test_a_separate_collection_is_not_added():
    other = np.floor(simulate_fish(300, seed=2, mortality=0.5)[["length"]])
    results = run(lengths=other)
    assert results.tables["length_classes"]["measured"].sum() == 300
    assert "aged fish" not in on_key(results).replace("with aged fish", "")


@pytest.mark.parametrize(("label", "every", "warns"), [(None, 50, False), ("U", 50, False), (None, 5, True)])
def test_unsexed_fish_are_left_out_and_counted(label, every, warns):
    fish = CATCH.rename(columns={"sex": "group"})
    is_unsexed = fish.index % every == 0
    ages, lengths = fish[IS_AGED & ~is_unsexed], fish.drop(columns="age")
    results = run(ages, lengths.assign(group=lengths["group"].mask(is_unsexed, label)))
    assert mean_age(results, "[male]") == mean_age(run(ages, lengths[~is_unsexed]), "[male]")
    assert f"{is_unsexed.sum()} measured" in " ".join(results.warnings if warns else results.notes)


def test_two_kinds_of_length_are_named_and_can_be_converted():
    forks = AGES.assign(length=AGES["length"] / 1.25).rename(columns={"length": "Fork length (cm)"})
    totals = LENGTHS.rename(columns={"length": "total_length"})
    assert "fork lengths" in run(forks, totals).warnings[0]
    results = run(forks, totals, aged_length_factor=1.25)
    assert mean_age(results) == RIGHT and not on_key(results)


def test_raising_factors_restore_the_sizes_that_were_thinned():
    tally = LENGTHS.value_counts().reset_index()
    is_small = tally["length"] < 35
    thinned = tally.assign(
        raising_factor=np.where(is_small, 1, 3), count=tally["count"] * np.where(is_small, 3, 1)
    )
    results = run(lengths=thinned)
    assert mean_age(results) == RIGHT
    raised = thinned["count"] * thinned["raising_factor"]
    size = results.estimates.set_index("quantity")["estimate"]["effective_length_sample"]
    assert size == pytest.approx(raised.sum() ** 2 / (raised * thinned["raising_factor"]).sum())


@pytest.mark.parametrize(("start", "bin_width"), [(0, 5), (0, 2), (1, 5)])
def test_ranges_set_the_classes(start, bin_width):
    low = ((LENGTHS["length"] - start) // 5 * 5 + start).astype(int)
    typed = (low.astype(str) + "-" + (low + 4).astype(str)).mask(low >= 45 + start, f"{45 + start}+")
    results = run(lengths=typed.to_frame(), bin_width=bin_width)
    assert mean_age(results) == pytest.approx(mean_age(run(bin_origin=start, max_length=47)))


def test_a_last_age_that_holds_older_fish_is_doubted():
    capped = AGES.assign(age=AGES["age"].clip(upper=5))
    old = pd.concat([LENGTHS, *[LENGTHS[CATCH["age"] >= 5]] * 4])
    assert "plus_group = 5" in on_key(run(capped, old))
    assert "plus_group" not in on_key(run(capped, old, plus_group=5)) + on_key(run())


def test_otoliths_from_a_few_of_the_samples_support_no_interval():
    results = run(AGES.assign(sample=AGES.index % 2), LENGTHS.assign(sample=LENGTHS.index % 20))
    assert "2 of the 20 samples" in on_key(results)
