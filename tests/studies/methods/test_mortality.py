import re

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from fishbook.reproductions.mortality_1997 import stand_in
from fishbook.studies import example_study
from fishbook.studies.methods import example_folder
from fishbook.studies.methods.mortality import METHOD
from tests.validation import data_set, expected

AGES = pd.DataFrame({"station": list("aabbccdd"), "age": [3, 4, 3, 6, 2, 5, 3, 8]})
STATIONS = pd.DataFrame({"station": list("abcd"), "catch_kg": [10, 20, 30, 40], "stratum": list("NNSS")})


def study(ages=AGES, stations=None, **settings):
    tables = {"ages": ages} | ({} if stations is None else {"stations": stations})
    return make_study("mortality", tables, **({"full_recruitment_age": 3, "simulations": 200} | settings))


def estimates(results):
    return results.estimates.set_index("quantity")


def test_the_example_is_what_the_generator_makes():
    for name, made in (("ages", stand_in.fish()), ("stations", stand_in.stations())):
        stored = pd.read_csv(example_folder("mortality") / f"{name}.csv")
        pd.testing.assert_frame_equal(stored, made[stored.columns], check_dtype=False)


def test_the_example_lists_every_setting_and_every_output_is_described():
    text = (example_folder("mortality") / "study.toml").read_text(encoding="utf-8")
    assert set(METHOD.settings.model_fields) <= set(re.findall(r"(?m)^(?:# |\[)?(\w+)", text))
    example = example_study("mortality")
    results = study(**example.tables, full_recruitment_age=42, other_estimate=0.045).run()
    assert {"estimates", *results.tables} == set(METHOD.outputs)
    assert f"left out: {example.tables['ages']['age_1'].isna().sum()} of 429" in " ".join(results.notes)


@pytest.mark.parametrize("name", ["cr_brook_trout_tobin", "cr_ocean_perch_2019"])
def test_real_counts_at_age_give_fsas_answer(name):
    case = expected(name)["cases"][0]
    counts = pd.read_csv(data_set(name) / "catch_at_age.csv")
    ours, fsa = estimates(study(counts, full_recruitment_age=case["first_age"]).run()), case["chapmanRobson"]
    assert ours.loc["mortality", "estimate"] == pytest.approx(np.log(1 + case["n"] / case["T"]))
    corrected = ours.loc["mortality_bias_corrected", ["estimate", "se"]].tolist()
    assert corrected == pytest.approx([fsa["Smithetal"]["Z"], fsa["Smithetal"]["Z_se"]])


def test_real_paired_readings():
    readings = pd.read_csv(data_set("readers_rougheye_goa") / "readings.csv")
    results = study(readings, full_recruitment_age=20).run()
    assert results.details["readers"].ape == pytest.approx(
        expected("readers_rougheye_goa")["agePrecision"]["APE"]
    )
    assert any("differ systematically" in warning for warning in results.warnings)


def test_real_tows_are_weighted_by_catch_in_numbers():
    ages, tows = (pd.read_csv(data_set("tows_lingcod_2014") / f"{name}.csv") for name in ("ages", "tows"))
    results = study(ages, tows, length_weight={"a": 0.003, "b": 3.3}).run()
    sampled_kg = (0.003 * ages["length_cm"] ** 3.3 / 1000).groupby(ages["tow"]).transform("sum")
    weight = ages["tow"].map(tows.set_index("tow")["catch_kg"]) / sampled_kg * (ages["age"] >= 3)
    excess = np.average(ages["age"], weights=weight) - 3
    assert estimates(results).loc["mortality", "estimate"] == pytest.approx(np.log(1 + 1 / excess))
    assert "catch but no aged fish" in " ".join(results.notes)


def test_station_numbers_may_restart_on_each_trip():
    trips, numbers = dict(zip("abcd", "1122", strict=True)), dict(zip("abcd", "1212", strict=True))
    ages, stations = (
        frame.assign(trip=frame["station"].map(trips), station=frame["station"].map(numbers))
        for frame in (AGES, STATIONS)
    )
    pd.testing.assert_frame_equal(
        study(ages, stations).run().estimates, study(AGES, STATIONS).run().estimates
    )


def test_a_method_with_too_few_ages_is_noted_and_the_rest_run():
    results = study(pd.DataFrame({"age": [3, 4], "count": [40, 20]})).run()
    assert results.tables["methods"]["estimate"].isna().tolist() == [False, False, True, True]
    assert "regression gives no estimate" in " ".join(results.notes)


@pytest.mark.parametrize(
    ("ages", "stations", "settings", "message"),
    [
        (AGES, None, {"full_recruitment_age": 9}, "no fish is as old as .* the oldest is 8"),
        (AGES, None, {"full_recruitment_age": 8}, "every fully recruited fish is exactly 8"),
        (AGES, None, {"full_recruitment_age": 6}, "needs 3 fish aged 6 or more"),
        (AGES, None, {"youngest_age": 4}, "youngest_age: it is above"),
        (AGES, None, {"reading_cv": 7.2}, "reading_cv"),
        (AGES, None, {"simulations": 10**9}, "simulations"),
        (AGES, None, {"other_estimate_se": 0.1}, "no other_estimate"),
        (AGES.assign(count=0), None, {}, "no fish has an age"),
        (AGES.rename(columns={"age": "age_1"}), None, {}, "one reader alone"),
        (AGES[["station"]], None, {}, "no column age"),
        (AGES[["age"]], STATIONS, {}, "no column station"),
        (AGES.assign(station=[None, *"abbccdd"]), STATIONS, {}, "row .*an aged fish has no station"),
        (AGES.assign(station=list("aabbccdx")), STATIONS, {}, 'row .*station "x" is unknown'),
        (AGES, STATIONS.assign(stratum=list("NSSS")), {}, 'row .*stratum "N" has only one station'),
        (AGES.assign(station="a"), STATIONS.iloc[:1, :2], {}, "only one station"),
        (AGES, pd.concat([STATIONS, STATIONS[:1]], ignore_index=True), {}, 'rows .*"a" is repeated'),
        (AGES, STATIONS.assign(catch_kg=[0, 1, 2, 3]), {}, "catch is 0, but fish"),
        (AGES, STATIONS.assign(stratum_area=[1, 2, 3, 3]), {}, '"N" has more than one stratum area'),
    ],
)
def test_mistakes_are_caught_before_computing(ages, stations, settings, message):
    with pytest.raises(InputError, match=message):
        study(ages, stations, **settings)


COUNTS = pd.DataFrame({"age": [3, 4, 5, 6, 7], "count": [80, 40, 20, 10, 5]})


def test_counts_under_an_unknown_header_are_not_taken_for_single_fish_in_silence():
    with pytest.raises(InputError, match="may hold numbers of fish"):
        study(COUNTS.rename(columns={"count": "catch"}))
    assert "name their column count" in study(COUNTS.rename(columns={"count": "trout"})).run().warnings[0]
    assert "column count" not in " ".join(study().run().warnings)


def test_a_code_among_the_ages_is_pointed_out_with_the_estimate_without_it():
    coded = pd.concat([COUNTS, pd.DataFrame({"age": [99], "count": [4]})], ignore_index=True)
    warning = "jump from 7 to 99. Without the 4 fish past that gap the estimate would be 0.785"
    assert warning in " ".join(study(coded).run().warnings)
    assert "jump" not in " ".join(study(COUNTS).run().warnings)
