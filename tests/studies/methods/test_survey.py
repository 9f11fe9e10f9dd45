import re

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, load_study, make_study
from fishbook.methods.surveys import estimate_survey, simulate_survey_tables
from fishbook.studies import example_study
from fishbook.studies.methods import example_folder
from fishbook.studies.methods.survey import METHOD
from tests.validation import data_set, expected

TOWS = pd.DataFrame(
    {
        "tow": list("abcdef"),
        "stratum": list("NNNSSS"),
        "catch_kg": [10, 20, 0, 6, 12, 9],
        "catch_number": [20, 10, 0, 6, 12, 9],
        "area_swept_km2": 0.1,
    }
)
STRATA = pd.DataFrame({"stratum": ["N", "S"], "area_km2": [100, 300]})
LENGTHS = pd.DataFrame(
    {"tow": list("aabdef"), "length": [30, 40, 50, 40, 50, 40], "count": [3, 1, 5, 2, 2, 3]}
)
AGES = pd.DataFrame({"tow": list("aabd"), "length": [30, 40, 50, 40], "age": [2, 3, 5, 4]})
TONNES = 100 * 0.1 + 300 * 0.09


def example_tables():
    ages, catchable = np.arange(13), np.array([0, 0.3, 0.8] + [1] * 10)
    strength = {2016: 1.4, 2017: 0.6, 2019: 3.0, 2021: 0.5}
    numbers = {
        year: 5e6 * catchable * np.exp(-0.4 * ages) * [strength.get(year - age, 1) for age in ages]
        for year in range(2021, 2025)
    }
    return simulate_survey_tables(numbers, seed=1)


def study(settings=None, **tables):
    return make_study("survey", {"tows": TOWS, "strata": STRATA} | tables, replicates=50, **(settings or {}))


def biomass(made):
    return made.run().estimates["estimate"].tolist()


def test_the_example_is_what_the_generator_makes():
    for name, made in example_tables().items():
        pd.testing.assert_frame_equal(
            pd.read_csv(example_folder("survey") / f"{name}.csv"), made, check_dtype=False
        )


def test_the_example_lists_every_setting_and_output_and_raises_no_doubt():
    text = (example_folder("survey") / "study.toml").read_text(encoding="utf-8")
    assert set(METHOD.settings.model_fields) <= set(re.findall(r"(?m)^(?:# )?\[?(\w+)", text))
    results = example_study("survey").run()
    assert {"estimates", *results.tables} == set(METHOD.outputs)
    assert results.warnings == ()


def test_biomass_agrees_with_nwfscsurvey_on_lingcod():
    tables, theirs = load_study(data_set("survey_lingcod")).run().tables, expected("survey_lingcod")
    by_year, by_stratum = (theirs["biomass"][name] for name in ("by_year", "by_year_and_stratum"))
    assert tables["indices"]["value"].tolist() == pytest.approx(by_year["biomass_t"], rel=1e-8)
    assert tables["indices"]["cv"].tolist() == pytest.approx(by_year["cv"], rel=1e-8)
    assert tables["strata"].sort_values(["year", "stratum"])["se"].tolist() == pytest.approx(
        by_stratum["se_t"]
    )
    assert tables["sampling"].set_index("year").loc[2014, "borrowed_share"] == pytest.approx(0.0077, abs=1e-4)


def test_lengths_and_ages_agree_with_nwfscsurvey_and_fsa_on_lingcod():
    names = ("tows", "strata", "lengths", "ages")
    tows, strata, lengths, ages = (pd.read_csv(data_set("survey_lingcod") / f"{name}.csv") for name in names)
    tows.loc[~tows["tow"].isin(lengths["tow"]), ["catch_kg", "catch_number"]] = 0  # as nwfscSurvey takes them
    survey = estimate_survey(tows, strata, lengths, ages, bin_width=2, replicates=20)
    for case in expected("survey_lingcod")["compositions"]:
        year, at_length, at_age = case["year"], case["numbers_at_length"], case["numbers_at_age"]
        ours = survey.length_frequencies.query(f"year == {year}").pivot_table(
            "number", "length", "sex", fill_value=0
        )
        np.testing.assert_allclose(ours, pd.DataFrame(at_length["table"])[ours.columns], rtol=1e-8)
        # FSA gives no age to the classes with no otolith, so a share may differ by as much as they hold.
        unaged = at_age["total_in_classes_without_otoliths"] / at_length["total"]
        shares = survey.age_frequencies.query(f"year == {year}").set_index("age")["proportion"]
        np.testing.assert_allclose(
            shares[at_age["table"]["age"]], at_age["table"]["proportion"], atol=unaged + 1e-9
        )


def test_the_results_have_the_columns_that_an_assessment_reads():
    tables = study({"series": "shelf", "year": 2020}, lengths=LENGTHS, ages=AGES).run().tables
    assert tables["indices"].drop(columns="cv").to_dict("records") == [
        {"year": 2020, "value": pytest.approx(TONNES), "series": "shelf", "kind": "biomass"}
    ]
    ages = tables["compositions"]
    assert list(ages) == ["year", "source", "sex", "age", "proportion", "effective_n"]
    assert (ages["age"].tolist(), set(ages["source"]), ages["sex"].isna().all()) == (
        [1, 2, 3, 4, 5],
        {"shelf"},
        True,
    )
    assert list(tables["length_frequencies"]) == ["year", "sex", "length", "number", "cv"]


def test_a_survey_with_no_year_leaves_it_blank():
    results = study().run()
    assert results.estimates["quantity"].tolist() == ["biomass"]
    assert results.tables["indices"]["year"].isna().all()
    assert "Set year" in " ".join(results.notes)


def test_the_area_swept_may_be_a_distance_and_a_width_in_any_unit():
    tows = TOWS.drop(columns="area_swept_km2")
    assert biomass(study(tows=tows.assign(distance=5, width=20))) == pytest.approx([TONNES])
    assert biomass(study(tows=tows.assign(distance_m=5000, width_m=20))) == pytest.approx([TONNES])
    assert biomass(study(tows=tows.assign(area_swept_ha=10))) == pytest.approx([TONNES])


def test_tow_numbers_may_come_again_in_another_year():
    tows = pd.concat(
        [TOWS.assign(year=2020), TOWS.assign(year=2021, catch_number=2 * TOWS["catch_number"])],
        ignore_index=True,
    )
    lengths = pd.concat(
        [LENGTHS.assign(year=2020), LENGTHS.assign(year=2021, length=LENGTHS["length"] - 10)],
        ignore_index=True,
    )
    found = study(tows=tows, lengths=lengths).run().tables["length_frequencies"].groupby("year")
    assert found["number"].sum().tolist() == pytest.approx([37_000, 74_000])
    assert found["length"].max().tolist() == [50, 40]
    with pytest.raises(InputError, match="more than one year, and this table does not say which"):
        study(tows=tows, lengths=LENGTHS)


def test_a_year_with_no_catch_is_blank_for_the_assessment():
    tows = pd.concat(
        [TOWS.assign(year=2020), TOWS.assign(year=2021, catch_kg=0, catch_number=0)], ignore_index=True
    )
    results = study(tows=tows).run()
    assert results.estimates["estimate"].tolist() == pytest.approx([TONNES, 0])
    assert results.tables["indices"]["value"].isna().tolist() == [False, True]
    assert "Nothing was caught in 2021" in " ".join(results.warnings)


def test_a_typed_plus_group_pools_the_older_fish():
    ages = study(lengths=LENGTHS, ages=AGES.assign(age=["2", "3", "5", "4+"])).run().tables["compositions"]
    assert ages["age"].max() == 4


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"tows": TOWS.assign(area_swept_km2=2.1)}, "unlike a trawl"),
        ({"tows": TOWS.assign(area_swept_km2=[0.1, 0.001, 0.1, 0.1, 0.1, 0.1])}, 'tow "b" swept 0.001'),
        ({"tows": TOWS.assign(catch_kg=TOWS["catch_kg"] / 1000), "lengths": LENGTHS}, "times what fish"),
        ({"lengths": LENGTHS.assign(count=[3, 1, 50, 2, 2, 3])}, 'tow "b" has 50 measured fish'),
        ({"ages": AGES}, "no lengths but those of the aged fish"),
    ],
)
def test_doubts_are_warned_of(tables, warning):
    assert warning in " ".join(study(**tables).run().warnings)
    assert warning not in " ".join(study(lengths=LENGTHS, ages=AGES).run().warnings)


def test_choosing_a_species_that_leaves_no_empty_tow_is_warned_of():
    tows = TOWS.assign(species=["cod", "cod", "ling", "cod", "cod", "cod"], catch_kg=[10, 20, 5, 6, 12, 9])
    assert "no tow is empty" in " ".join(study({"keep": {"species": "cod"}}, tows=tows).run().warnings)


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ({"tows": TOWS.drop(columns="area_swept_km2")}, {}, "no column area_swept_km2"),
        ({"tows": TOWS.assign(area_swept_km2=[None, 1, 1, 1, 1, 1])}, {}, "no area swept"),
        ({"tows": TOWS.assign(area_swept_km2=20_000)}, {}, "more than its whole stratum"),
        ({"tows": TOWS.assign(stratum=list("NNNSSX"))}, {}, 'stratum "X" is unknown'),
        ({"tows": TOWS.assign(year=2020)}, {"year": 2021}, "years of their own"),
        ({"lengths": LENGTHS.assign(tow=list("aabdex"))}, {}, 'tow "x" is unknown'),
        ({"lengths": LENGTHS.assign(tow=list("aacdef"))}, {}, "catch is 0, but fish"),
        ({"lengths": LENGTHS.assign(year=[2020] * 3 + [2021] * 3)}, {}, "no column year"),
        (
            {"lengths": LENGTHS, "tows": TOWS.drop(columns="catch_number")},
            {},
            "length_weight: the lengths cannot",
        ),
        ({"lengths": LENGTHS}, {"by_sex": True}, "no measured fish has a sex"),
        ({"ages": AGES.drop(columns="tow")}, {}, "no column tow"),
        ({"lengths": LENGTHS, "ages": AGES.assign(age=[2.5, 3, 5, 4])}, {}, "whole years"),
        ({"lengths": LENGTHS, "ages": AGES.assign(length=10 * AGES["length"])}, {}, "median length of 400"),
        ({}, {"planned_tows": 5}, "2 strata with 3 tows"),
    ],
)
def test_mistakes_are_caught_before_computing(tables, settings, message):
    with pytest.raises(InputError, match=message):
        study(settings, **tables)


def test_a_tow_with_a_mistake_on_its_row_is_not_also_called_unknown():
    tows = TOWS.assign(catch_kg=["about 10", 20, 0, 6, 12, 9])
    with pytest.raises(InputError, match="about 10") as raised:
        study(tows=tows, lengths=LENGTHS.assign(tow=list("aabdex")))
    assert re.findall(r'tow "(.)" is unknown', str(raised.value)) == ["x"]
