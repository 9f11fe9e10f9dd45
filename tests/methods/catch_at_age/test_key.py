from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.age_length import LengthClasses
from fishbook.methods.catch_at_age import (
    bootstrap,
    choose_estimator,
    estimate_catch_at_age,
    observer_samples,
    own_strata,
    selection_test,
)
from tests.methods.catch_at_age.cases import WEIGHT, fishery, observed, toy

TENS = LengthClasses(10)


def keyed(lengths, ages):
    """Return the fish by sex and age in two strata of one tow each, whose catches were measured whole."""
    lengths = pd.DataFrame(lengths, columns=["tow", "sex", "length", "count"])
    kg = (lengths["length"] * lengths["count"] / 50).groupby(lengths["tow"]).sum()
    tows = pd.DataFrame({"tow": kg.index, "stratum": kg.index, "catch_kg": kg.to_numpy()})
    samples = observer_samples(
        tows, lengths, pd.DataFrame(ages, columns=["tow", "sex", "length", "age"]), WEIGHT
    )
    catch = estimate_catch_at_age(samples, own_strata(samples), estimator="key", length_classes=TENS)
    return catch.frequencies.query("fish > 0").set_index(["sex", "age"])["fish"].round(9).to_dict()


def test_a_key_takes_its_own_stratum_then_its_sex_then_either_sex_then_the_nearest_class():
    ages = [("A", "M", 50, 1), ("B", "M", 55, 2), ("B", "F", 50, 3), ("B", "F", 70, 4)]
    own = [("A", "M", 52, 1), ("B", "M", 50, 2), ("B", "F", 50, 4)]
    assert keyed(own, ages) == {("male", 1): 1, ("male", 2): 2, ("female", 3): 4}
    assert keyed([*own, ("A", "F", 50, 8)], ages)["female", 3] == 12
    assert keyed([*own, ("A", "M", 70, 8)], ages)["male", 4] == 8
    assert keyed([*own, ("A", "F", 90, 8)], ages)["female", 4] == 8


def test_the_key_matches_plain_pandas():
    data = observed()
    samples = data.samples(by_sex=False)
    catch = estimate_catch_at_age(
        samples, estimator="key", length_classes=LengthClasses(10, min_length=45, max_length=85)
    )
    kg = data.lengths["count"] * data.design.length_weight.grams(data.lengths["length"]) / 1000
    factor = data.tows.set_index("tow")["catch_kg"] / kg.groupby(data.lengths["tow"]).sum()
    raised = data.lengths["count"] * data.lengths["tow"].map(factor)
    at_length = raised.groupby(data.lengths["length"].clip(45, 85) // 10).sum()
    key = pd.crosstab(data.ages["length"].clip(45, 85) // 10, data.ages["age"], normalize="index")
    np.testing.assert_allclose(catch.frequencies["fish"], at_length @ key)


def test_the_keys_error_includes_that_of_the_otoliths():
    tows = pd.DataFrame({"tow": range(200), "catch_kg": 100})
    lengths = tows[["tow"]].assign(length=50)
    samples = observer_samples(
        tows, lengths.assign(count=100), lengths.assign(age=np.arange(200) % 2), WEIGHT
    )
    catch = bootstrap(estimate_catch_at_age(samples, estimator="key"), seed=1, replicates=600)
    assert catch.effective_sample_size == pytest.approx(200, rel=0.2)


@pytest.mark.parametrize("written", ["length // 5 * 5", "(length + 2) // 5 * 5", "length // 5 * 5 + 2.5"])
def test_otoliths_are_classed_as_the_coarser_length_samples_were(written):
    data = observed()
    lengths = data.lengths.eval(f"length = {written}")
    fine, coarse = (
        replace(data, lengths=lengths, ages=ages).samples()
        for ages in (data.ages, data.ages.eval(f"length = {written}"))
    )
    assert selection_test(fine).unmatched == 0
    np.testing.assert_allclose(
        *(estimate_catch_at_age(each, estimator="key").frequencies["fish"] for each in (fine, coarse))
    )


def test_small_fish_sexed_in_one_table_only_are_told_from_a_choice_by_length():
    data = observed()
    lengths = data.lengths.assign(sex=data.lengths["sex"].where(data.lengths["length"] > 58))
    choice = choose_estimator(replace(data, lengths=lengths).samples())
    assert choice.estimator == "key"
    assert "sexed when measured" in choice.by_length


def test_a_key_needs_lengths():
    tables = toy()
    samples = observer_samples(tables["tows"], tables["lengths"], tables["ages"], WEIGHT)
    with pytest.raises(InputError, match="needs the length"):
        estimate_catch_at_age(samples, estimator="key")
    with pytest.raises(InputError, match="not 'alk'"):
        estimate_catch_at_age(samples, estimator="alk")


def test_random_otoliths_from_some_of_the_tows_keep_the_direct_estimator():
    plan = {"trip_sizes": (10,) * 6, "otolith_tows": 45, "otoliths": 200}
    choices = [choose_estimator(fishery().observe(seed=seed, **plan).samples()) for seed in range(20)]
    assert choices.count(("direct", "", "")) >= 19
