import re
import shutil

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, load_study, make_study
from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
from fishbook.studies.methods import example_folder
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings, PrecisionSection
from tests.methods.catch_at_age.cases import fishery, observed, toy
from tests.validation import data_set, expected

TOY = {"length_weight": {"a": 20, "b": 1}, "replicates": 20}


def study(settings=None, **changes):
    tables = {name: table for name, table in (toy() | changes).items() if table is not None}
    return make_study("catch-at-age", tables, **TOY | (settings or {}))


def test_the_example_is_what_the_generator_makes():
    made = simulate_fishery(FisheryDesign(unreadable=0.01, ambiguous=0.07), seed=1)
    data = made.observe(seed=2)
    for name, table in {
        "tows": data.tows,
        "lengths": data.lengths,
        "ages": data.ages,
        "catches": made.catches,
    }.items():
        text = table.drop(columns="ground", errors="ignore").to_csv(index=False, float_format="%.10g")
        assert (example_folder("catch-at-age") / f"{name}.csv").read_text().splitlines() == text.splitlines()


def test_the_example_lists_every_setting():
    text = (example_folder("catch-at-age") / "study.toml").read_text()
    listed = set(re.findall(r"^(?:# |\[)?(\w+)(?: =|\])", text, re.MULTILINE))
    assert {*CatchAtAgeSettings.model_fields, *PrecisionSection.model_fields} <= listed


def test_own_strata_give_the_answer_worked_by_hand():
    results = study().run()
    assert results.tables["frequencies"]["proportion"].tolist() == pytest.approx(
        [0.1, 0.15, 0.05, 0.05, 0.575, 0.075]
    )
    assert results.tables["strata"]["stratum"].tolist() == ["deep", "shallow"]
    assert any("year classes are blank" in note for note in results.notes)


def test_headers_categories_and_blanks_as_people_type_them():
    def typed(tows):
        tows = tows.rename(columns={"depth": "Depth (m)", "ground": "Fishing Ground"})
        return tows.assign(longitude=(tows["longitude"] % 360).round(2).mask(tows.index < 3))

    tables = {
        "tows": typed(observed().tows),
        "lengths": observed().lengths,
        "ages": observed().ages,
        "catches": typed(fishery().catches),
    }
    settings = {
        "split_on": ["Fishing Ground", "Depth (m)", "longitude"],
        "categorical": "Fishing Ground",
        "min_tows": 30,
    }
    results = make_study(
        "catch-at-age", tables, length_weight={"a": 0.005, "b": 2.9}, replicates=10, **settings
    ).run()
    assert results.tables["strata"]["rule"].tolist() == [
        f"fishing_ground is {ground}" for ground in (1, 2, 3)
    ]
    assert results.details["resample"] == "trips"
    assert results.tables["coverage"].groupby("variable")["catch_share"].sum().tolist() == pytest.approx(
        [1] * 5
    )
    assert any(note.startswith("Commercial tows with no longitude: 3.") for note in results.notes)


def test_too_few_tows_to_split_is_a_warning():
    results = study({"split_on": ["stratum"]}).run()
    assert any("Lower min_tows" in text for text in results.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tows": toy()["tows"].assign(catch_kg=[100, 0.3, 200])}, "times their catch: 1, such as B"),
        ({"lengths": toy()["lengths"].eval("length = length / 10_000")}, "less than a gram each"),
        (
            {
                "lengths": toy()["lengths"].eval("length = length / 10").replace({"length": {10: 600}}),
            },
            "times the usual weight: 1, such as C",
        ),
        ({"ages": toy()["ages"].assign(length=55)}, "not in their tow's sample are 100%"),
        (
            {"tows": toy()["tows"].drop(columns="stratum").assign(depth=[100, 200, 600])},
            "tows have depth but the catches do not",
        ),
    ],
)
def test_likely_slips_that_change_the_answer_are_warnings(changes, message):
    assert any(message in text for text in study(**changes).run().warnings)


def test_scores_that_reject_everything_cost_only_the_comparison():
    results = study(ages=toy()["ages"].assign(score=1)).run()
    assert set(results.tables["alternatives"]["version"]) == {"this study", "no strata"}


def test_counts_of_millions_are_not_expanded():
    huge = study(
        lengths=toy()["lengths"].eval("count = count * 1e8"),
        ages=toy()["ages"].assign(count=1e7),
        tows=toy()["tows"].eval("catch_kg = catch_kg * 1e8"),
    )
    assert huge.run().tables["frequencies"]["proportion"][0] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("settings", "changes", "message"),
    [
        ({"split_on": ["stratun"]}, {}, "Did you mean stratum"),
        ({"categorical": ["vessel"]}, {}, "is not split on"),
        ({"year_start": "01/10"}, {}, "Name the month"),
        ({"birthdate": "1 August"}, {}, "no dates"),
        ({"resample": "trips"}, {}, "two or more trips"),
        ({"readings": "scores"}, {}, "no scores"),
        ({"readings": "scores"}, {"ages": toy()["ages"].assign(score=3)}, "no reading scores above it"),
        ({"plus_group": [3, 4], "by_sex": False}, {}, "sexes are pooled"),
        ({"plus_group": 9}, {"ages": toy()["ages"].assign(age="4+")}, "Set plus_group to 4 or less"),
        ({"precision": {"target_cv": 20}}, {}, "20% is 0.2"),
        ({"replicates": 10**7}, {}, "replicates"),
        ({}, {"catches": toy()["catches"][["catch_kg"]]}, "no column stratum"),
        ({}, {"catches": toy()["catches"].assign(stratum="x")}, "no stratum here is also in tows"),
        ({}, {"ages": toy()["ages"].assign(tow="Z")}, "most rows name a tow that is not in tows"),
        ({}, {"ages": toy()["ages"].assign(age=2.5)}, "not a whole number"),
        ({}, {"ages": toy()["ages"].assign(age=np.nan)}, "no aged fish"),
        ({}, {"tows": toy()["tows"].assign(catch_kg=[0, 300, 200])}, "catch is 0, but fish were measured"),
        ({}, {"tows": toy()["tows"].assign(catch_kg=[0.1, 0.3, 0.2])}, "times their tow's catch"),
        ({}, {"lengths": toy()["lengths"].eval("length = length * 10")}, "Give lengths in cm"),
        (
            {"split_on": ["power"]},
            {
                "tows": toy()["tows"].assign(power=[1, 2, 3]),
                "catches": toy()["catches"].assign(power=["1", "2", "high"]),
            },
            "text here but numbers in tows",
        ),
    ],
)
def test_mistakes_are_caught_before_computing(settings, changes, message):
    with pytest.raises(InputError, match=message):
        study(settings, **changes)


def test_the_whole_study_runs_on_lingcod(tmp_path):
    for name in ("tows", "lengths", "ages"):
        shutil.copy(data_set("tows_lingcod_2014") / f"{name}.csv", tmp_path)
    (tmp_path / "study.toml").write_text(
        'format = 1\nmethod = "catch-at-age"\nmin_tows = 20\n'
        'split_on = ["depth_m", "latitude", "longitude", "day"]\n'
        "[length_weight]\na = 0.003\nb = 3.25\n"
    )
    results = load_study(tmp_path).run()
    frequencies, strata = results.tables["frequencies"], results.tables["strata"]
    leaves = pd.Series(expected("tows_lingcod_2014")["trees"][2]["leaf_of_tow"]).value_counts()
    assert sorted(strata["tows"]) == sorted(leaves)
    assert strata["catch_kg"].sum() == pytest.approx(pd.read_csv(tmp_path / "tows.csv")["catch_kg"].sum())
    assert set(frequencies["sex"]) == {"male", "female"}
    assert frequencies["proportion"].sum() == pytest.approx(1)
    assert (frequencies["year_class"] + frequencies["age"] == 2014).all()
    assert (frequencies.query("proportion > 0")["cv"] > 0).all()
    # With so few fish a tow the scores cannot be flat, and only the adjusted test allows for that.
    assert results.details["selection"].overall["p_value"] < 1e-6
    assert results.details["selection"].overall["adjusted_p_value"] > 0.5
    assert not any("must be in cm" in text for text in results.warnings)
    for start in (
        "Unsexed measured fish: 69.",
        "Tows with no length sample: 1.",
        "There is no birthdate, so a year class is 2014,",
    ):
        assert any(note.startswith(start) for note in results.notes)


@pytest.mark.parametrize("header", ["Frequency", "freq", "N"])
def test_counts_are_read_under_their_usual_headers(header):
    lengths = toy()["lengths"]
    read = study(lengths=lengths.rename(columns={"count": header})).tables["lengths"]
    assert read["count"].tolist() == lengths["count"].tolist()
