import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.growth import simulate_fish
from fishbook.studies import example_study, make_study

FISH = simulate_fish(seed=1)


def run(fish, **settings):
    return make_study("growth", {"fish": fish}, **settings).run()


def test_the_example_hands_on_every_curve_as_male_and_female():
    results = example_study("growth").run()
    biology = results.settings_files["biology"]
    assert not results.warnings
    assert list(biology["biology"]) == ["l_infinity", "k", "t0", "maturity_age", "maturity_width"]
    assert biology["biology"]["l_infinity"] == pytest.approx([58, 70], rel=0.05)
    assert biology["length_weight"]["a"] == pytest.approx([0.008, 0.008], rel=0.2)


def test_one_sex_serves_for_both():
    results = run(FISH[FISH["sex"] == "female"])
    assert results.settings_files["biology"]["biology"]["l_infinity"] == pytest.approx(70, rel=0.05)
    assert "both sexes the same" in " ".join(results.notes)


def test_weights_alone_give_their_curve():
    results = run(FISH[["length", "weight"]].assign(weight=FISH["weight"].where(FISH.index > 4, 0)))
    assert results.estimates["quantity"].tolist() == ["a", "b"]
    assert list(results.settings_files["biology"]) == ["length_weight"]
    assert not results.warnings and "5 fish have no weight" in " ".join(results.notes)


def test_what_could_not_be_estimated_is_left_out_with_a_warning():
    results = run(FISH.assign(mature="yes"))
    assert "maturity_age" not in results.settings_files["biology"]["biology"]
    assert "leaves out maturity_age" in results.warnings[-1]


def test_stages_are_read_through_codes():
    staged = FISH.assign(mature=1 + 2 * FISH["mature"] + FISH.index % 2)
    codes = {"fish": {"codes": {"mature": {"1": "no", "2": "no", "3": "yes", "4": "yes"}}}}
    pd.testing.assert_frame_equal(run(staged, table_options=codes).estimates, run(FISH).estimates)
    with pytest.raises(InputError, match="codes"):
        run(staged)


def test_a_plus_group_has_no_age_to_plot():
    typed = FISH.assign(age=FISH["age"].clip(upper=12).astype(str).replace("12", "12+"))
    ours, wanted = (run(fish).details["growth"] for fish in (typed, FISH[FISH["age"] < 12]))
    assert ours.estimates["k"] == pytest.approx(wanted.estimates["k"])
    assert not ours.warnings


@pytest.mark.parametrize(
    ("fish", "message"),
    [
        (FISH.assign(weight=1000 * FISH["weight"]), 'units.weight = "g"'),
        (FISH.assign(length=10 * FISH["length"]), 'units.length = "mm"'),
        (FISH[["length", "sex"]], "nothing to fit"),
        (FISH[["length", "age"]].assign(age=3), "No curve can be fitted"),
        (FISH.assign(count=1.5), "not a whole number"),
    ],
)
def test_mistakes_are_named(fish, message):
    with pytest.raises(InputError, match=message):
        run(fish)


def test_millimetres_with_grams_are_doubted():
    assert "in mm" in run(FISH.assign(length=10 * FISH["length"], weight=1000 * FISH["weight"])).warnings[0]
