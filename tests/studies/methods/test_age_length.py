import re

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from fishbook.methods.age_length import LengthClasses, apply_key, tabulate
from fishbook.studies import example_study
from fishbook.studies.methods import example_folder
from fishbook.studies.methods.age_length import METHOD
from tests.methods.age_length.example import example_tables
from tests.methods.age_length.fish import REAL_CLASSES, real_tables, season
from tests.validation import data_set, expected

FISH = season(cages=12, cage_correlation=0.2)
AGES, LENGTHS, SAMPLES = FISH.ages, FISH.lengths, FISH.samples


def run(tables=None, **settings):
    given = {"ages": AGES, "lengths": LENGTHS, "samples": SAMPLES} | (tables or {})
    given = {name: frame for name, frame in given.items() if frame is not None}
    return make_study("age-length", given, **{"bin_width": 5} | settings).run()


def rows(results, estimator):
    return results.tables["proportions"].query("estimator == @estimator")


def test_the_example_analyses_each_season_by_itself():
    results = example_study("age-length").run()
    proportions = results.tables["proportions"]
    assert list(proportions)[:5] == ["group", "estimator", "age", "proportion", "se"]
    assert proportions.groupby(["group", "estimator"])["proportion"].sum().tolist() == pytest.approx([1] * 4)
    later = {name: frame.query("group == '2023-24'") for name, frame in example_tables().items()}
    key = apply_key(tabulate(**later, classes=LengthClasses(5)))
    assert rows(results, "key").query("group == '2023-24'")["se"].tolist() == pytest.approx(key.se)
    assert set(results.tables) | {"estimates", "readers"} == set(METHOD.outputs)


def test_the_example_lists_every_setting():
    text = (example_folder("age-length") / "study.toml").read_text(encoding="utf-8")
    own = METHOD.settings.model_fields.keys() - {"include"}
    assert [name for name in own if not re.search(rf"\b{name}( =|\])", text)] == []


@pytest.mark.parametrize("name", REAL_CLASSES)
def test_real_surveys_agree_with_fsa(name):
    classes = REAL_CLASSES[name]
    limits = {"min_length": classes.min_length, "max_length": classes.max_length}
    results = run(real_tables(name) | {"samples": None}, bin_width=classes.width, **limits)
    theirs = pd.DataFrame(expected(name)["alkAgeDist"]["result"])[["age", "prop", "se"]]
    assert rows(results, "key")[["age", "proportion", "se"]].to_numpy() == pytest.approx(theirs, abs=1e-9)
    assert results.warnings == ()


def test_real_tows_by_sex_give_larger_errors_for_the_population():
    names = {"tow": "sample", "sex": "group", "length_cm": "length", "catch_number": "fish"}
    files = {"ages": "ages", "lengths": "lengths", "samples": "tows"}
    folder = data_set("tows_lingcod_2014")
    tables = {name: pd.read_csv(folder / f"{file}.csv").rename(columns=names) for name, file in files.items()}
    catch, population = (run(tables, target=target, replicates=40) for target in ("catch", "population"))
    young = "group == 'F' and age == 1"
    assert (rows(population, "key").query(young)["se"] > rows(catch, "key").query(young)["se"]).all()
    assert any("found in several groups" in note for note in catch.notes)


def test_a_sample_that_spans_groups_is_shared_as_its_measured_fish_are():
    lengths = pd.DataFrame(
        {"group": [*"FMF"], "sample": [*"AAB"], "length": [82, 82, 97], "count": [10, 30, 10]}
    )
    ages = pd.DataFrame({"group": [*"FFM"], "length": [82, 97, 82], "age": [2, 3, 2], "count": 5})
    samples = pd.DataFrame({"sample": [*"ABC"], "fish": [400, 300, 50]})
    results = run({"ages": ages, "lengths": lengths, "samples": samples}, replicates=20)
    assert rows(results, "key")["proportion"].tolist() == pytest.approx([0.25, 0.75, 1])
    assert any("1 sample of the samples table, holding 50 fish" in note for note in results.notes)


def test_ages_typed_with_a_plus_set_the_plus_group():
    results = run({"ages": AGES.assign(age=[f"{age}" if age < 5 else "5+" for age in AGES["age"]])})
    pd.testing.assert_frame_equal(rows(results, "key"), rows(run(plus_group=5), "key"))
    assert rows(results, "key")["plus_group"].tolist() == [False] * 4 + [True]
    assert any("typed as 5+" in note for note in results.notes)


def test_growth_settings_reach_the_estimators():
    known = {"ages": [5, 6, 9], "means": [119, 128, 150], "sds": 6}
    results = run(known_growth=known, slicing={"ages": [2, 3], "means": [82, 98]}, growth="free")
    lengths = results.tables["length_at_age"].query("estimator == 'mixture' and age >= 5")
    assert lengths[["mean_length", "sd"]].to_numpy().ravel() == pytest.approx([119, 6, 128, 6])
    short = results.tables["length_classes"].query("length_to <= 90")["share"].sum()
    assert rows(results, "slicing")["proportion"].iloc[0] == pytest.approx(short)
    assert any("Age 9 of known_growth" in note for note in results.notes)


def test_the_mixtures_warnings_come_last_whatever_the_target():
    known = {"ages": [2, 3, 4], "means": [86, 102, 114], "sds": 5}
    catch, population = (
        run(known_growth=known, target=target, replicates=20, bin_width=2.5)
        for target in ("catch", "population")
    )
    on_mixture = catch.details["mixture_warnings"]
    assert "steps of 1 cm" in catch.warnings[0] and "disagree" in on_mixture[0]
    assert catch.warnings[-len(on_mixture) :] == on_mixture
    assert population.details["mixture_warnings"][0] == on_mixture[0]


def test_a_catch_of_fry_is_not_taken_for_a_slip_of_units():
    lengths = pd.DataFrame({"length": [8, 60, 100], "count": [900, 30, 30]})
    ages = pd.DataFrame({"length": [8, 60, 100], "age": [0, 2, 4], "count": 10})
    results = run({"ages": ages, "lengths": lengths, "samples": None}, replicates=20)
    assert rows(results, "key")["proportion"].iloc[0] == pytest.approx(900 / 960)


def test_second_readings_give_the_average_percent_error():
    second = np.where(AGES["age"] == 2, 3, np.nan)
    assert run({"ages": AGES.assign(age_2=second)}).details["readers"].ape == pytest.approx(20)


def test_a_class_with_no_aged_fish_is_flagged_everywhere():
    results = run({"ages": AGES[~AGES["length"].between(95, 99)]})
    flagged = results.tables["length_classes"].query("filled")
    assert 95 in flagged["length_from"].tolist()
    share = results.estimates.set_index("quantity").loc["share_without_aged_fish", "estimate"]
    assert share == pytest.approx(flagged["share"].sum()) and share > 0.1
    assert "95–100" in results.warnings[0]


@pytest.mark.parametrize(
    ("tables", "settings", "warning"),
    [
        ({}, {"bin_width": 2.5}, "steps of 1 cm"),
        ({"lengths": LENGTHS.assign(count=LENGTHS["count"] * 1.5)}, {}, "look raised"),
        ({"lengths": LENGTHS.assign(length=[980, *LENGTHS["length"][1:]])}, {}, "decimal point"),
        (
            {"ages": AGES.eval("length = length * 10"), "lengths": LENGTHS.eval("length = length * 10")},
            {"bin_width": 50},
            "taken as cm",
        ),
        (
            {},
            {"known_growth": {"ages": [2, 3, 4], "means": [90, 108, 118], "sds": 5}},
            "The mixture and the key disagree",
        ),
    ],
)
def test_doubtful_inputs_are_warned_of(tables, settings, warning):
    assert warning in " ".join(run(tables, replicates=20, **settings).warnings)


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ({"ages": AGES.eval("length = length * 10")}, {}, "Give both in cm"),
        ({"ages": AGES.eval("age = age + 0.5")}, {}, "column age: this is not a whole number"),
        ({"ages": AGES.assign(count=0)}, {}, "no fish in it"),
        ({"ages": AGES.assign(count=-1)}, {}, "column count"),
        ({"ages": AGES.assign(age="0+")}, {}, "pool every age"),
        ({"ages": AGES.assign(age="4+")}, {"plus_group": 6}, "Use 4 or less"),
        ({"ages": AGES.assign(group="a")}, {}, "no group column"),
        ({"ages": AGES.assign(group="a"), "lengths": LENGTHS.assign(group="b")}, {}, '"b" has no aged fish'),
        ({"lengths": LENGTHS.drop(columns="sample")}, {}, "no sample column"),
        ({"samples": SAMPLES[1:]}, {}, '"1" is unknown'),
        ({"samples": SAMPLES.assign(fish=12)}, {}, "fewer fish here than were measured"),
        ({}, {"bin_width": 0.01}, "more than 1000 classes"),
        ({}, {"bin_width": 200}, "one length class"),
        ({}, {"min_length": 120, "max_length": 60}, "less than max_length"),
        ({}, {"likelihood": "printed"}, "aged_in_lengths"),
        ({}, {"aged_in_lengths": True}, "more aged than measured"),
        (
            {"lengths": LENGTHS.drop(columns="sample"), "samples": None},
            {"target": "population"},
            "two or more",
        ),
        ({}, {"known_growth": {"ages": [3], "means": [980]}}, "known_growth.means"),
        ({}, {"known_growth": {"ages": [30], "means": [98]}}, "known_growth.ages"),
        ({}, {"known_growth": {"ages": [3, 4], "means": [98]}}, "one mean for each age"),
        ({}, {"slicing": {"ages": [2, 3], "means": [98, 82]}}, "no cuts"),
        ({}, {"replicates": 10**9}, "replicates"),
    ],
)
def test_mistakes_are_named(tables, settings, message):
    with pytest.raises(InputError, match=message):
        run(tables, **settings)


def test_mistakes_are_reported_together():
    with pytest.raises(InputError, match="3 things"):
        run({"samples": SAMPLES[1:]}, bin_width=-1, likelihood="printed")
