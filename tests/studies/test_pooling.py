"""Columns that are not read: named where they hide groups that differ, and silent where they are harmless."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest

from benchmarks.clean_studies import METHODS
from benchmarks.false_alarms import alarms
from fishbook import InputError, make_study
from fishbook.studies import example_study
from tests.studies.fish import aged_fish, mortality_study, two_species, two_years_of_tows


def pooled(study):
    return [text for text in study.results.warnings if "were pooled" in text]


@pytest.mark.parametrize("header", ["species", "Espèce", "鱼种", "col 3"])
def test_two_species_are_named_with_each_ones_answer_and_the_remedies_work(header):
    fish = two_species(header)
    (warning,) = pooled(mortality_study(fish))
    perch, walleye = map(
        float, re.search(r"is ([\d.]+) for perch and ([\d.]+) for walleye", warning).groups()
    )
    assert (perch, walleye) == pytest.approx((0.9, 0.3), rel=0.15)

    by, keep, ignore = (
        tomllib.loads(re.search(line, warning)[0])
        for line in (r"by = \[.*?]", r"keep = {.*?}", r"ignore = \[.*?]")
    )
    assert len(mortality_study(fish, **by).groups) == 2
    assert len(mortality_study(fish, **keep).tables["ages"]) == 200
    assert not pooled(mortality_study(fish, table_options={"ages": ignore}))


def test_numeric_codes_and_tallies_are_judged_too():
    fish = two_species().replace({"species": {"perch": 331, "walleye": 334}})
    tally = fish.groupby(["species", "age"]).size().rename("count").reset_index()
    assert all("for 331" in pooled(mortality_study(table))[0] for table in (fish, tally))


def test_a_name_and_its_code_give_one_warning():
    fish = two_species()
    (warning,) = pooled(mortality_study(fish.assign(code=fish["species"].str.len())[["code", *fish]]))
    assert '"species"' in warning


def test_many_species_are_named():
    kinds = [
        aged_fish(0.2 + 0.04 * n, 40, seed=n, l_infinity=20 + 5 * n, taxon=chr(97 + n)) for n in range(20)
    ]
    assert "names 20 groups" in pooled(mortality_study(pd.concat(kinds, ignore_index=True)))[0]


def test_lakes_that_differ_only_in_mortality_are_named():
    lakes = pd.concat([aged_fish(0.3, lake="Long"), aged_fish(0.6, seed=2, lake="Round")], ignore_index=True)
    assert '"lake"' in pooled(mortality_study(lakes))[0]


def test_a_label_of_the_stations_is_judged_by_their_fish():
    assert "for 2022" in pooled(mortality_study(*two_years_of_tows()))[0]


def test_a_real_but_slight_difference_raises_nothing():
    lakes = [aged_fish(0.4, 20_000, lake="Long"), aged_fish(0.43, 20_000, seed=2, lake="Round")]
    assert not pooled(mortality_study(pd.concat(lakes, ignore_index=True)))


def test_labels_that_only_grade_fish_by_size_raise_nothing():
    fish = aged_fish(0.4, 1000)
    ripe = np.random.default_rng(1).logistic(fish["length"], 3) > 35
    graded = fish.assign(grade=np.where(fish["length"] < 35, "S", "L"), gonads=np.where(ripe, "ripe", "not"))
    assert not pooled(mortality_study(graded.assign(hatched=2021 - fish["age"])))


def test_tables_of_different_species_are_named():
    tables = {
        "ages": aged_fish(0.4, species="cod"),
        "lengths": aged_fish(0.4, species="hake").drop(columns="age"),
    }
    study = make_study("age-length", tables, bin_width=3, replicates=20)
    assert any('"cod" in table ages and "hake" in table lengths' in text for text in study.results.warnings)


def index_study(scale):
    example, years = example_study("stock-reduction"), np.arange(1981, 1995)
    value = 100 * 0.9 ** (years - 1981) * np.where(years > 1987, scale, 1)
    indices = pd.DataFrame(
        {"boat": np.where(years > 1987, "new", "old"), "year": years, "value": value, "cv": 0.1}
    )
    tables = {"catches": example.tables["catches"], "indices": indices}
    return make_study("stock-reduction", tables, **example.settings.model_dump(exclude_unset=True))


def test_an_index_that_changes_its_scale_with_a_label_is_refused():
    with pytest.raises(InputError, match=r'differ 3(\.0)?-fold.*columns.series = "boat"'):
        index_study(3)
    assert not any("boat" in text for text in index_study(1).warnings)


@pytest.mark.parametrize("method", METHODS)
def test_harmless_columns_seldom_raise_anything(method):
    assert sum(map(bool, alarms(method, 20))) <= 2
