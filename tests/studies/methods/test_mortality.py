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
    caught = study(COUNTS.rename(columns={"count": "catch"})).run()
    pd.testing.assert_frame_equal(caught.estimates, study(COUNTS).run().estimates)
    assert "name their column count" in study(COUNTS.rename(columns={"count": "trout"})).run().warnings[0]
    assert "column count" not in " ".join(study().run().warnings)


def test_a_stray_age_is_pointed_out_with_the_estimate_without_it():
    coded = pd.concat([COUNTS, pd.DataFrame({"age": [64], "count": [4]})], ignore_index=True)
    warning = "jump from 7 to 64. Without the 4 fish past that gap the estimate would be 0.785"
    assert warning in " ".join(study(coded).run().warnings)
    assert "jump" not in " ".join(study(COUNTS).run().warnings)


TROUT = pd.DataFrame({"age": range(3, 11), "count": [200, 164, 134, 110, 90, 74, 60, 272]})


@pytest.mark.parametrize(
    ("last", "settings", "warning"),
    [
        ("10+", {}, ""),
        ("10", {"plus_group": 10}, ""),
        ("10+", {"last_age": 9}, ""),
        ("10", {}, "10 was taken for a plus group"),
    ],
)
def test_a_plus_group_is_used_whether_typed_set_or_only_piled_up(last, settings, warning):
    results = study(TROUT.assign(age=[*map(str, range(3, 10)), last]), **settings, sigma_r=0.2).run()
    assert results.estimates["estimate"].tolist() == pytest.approx([0.2, 0.2], abs=0.002)
    assert warning in " ".join(results.warnings) and len(results.warnings) == bool(warning)


def test_a_sign_on_a_few_fish_makes_no_plus_group():
    ages = pd.DataFrame({"age": ["3", "4", "4+", "5", "6", "7"], "count": [80, 38, 2, 20, 10, 5]})
    results = study(ages).run()
    assert results.estimates["estimate"][0] == pytest.approx(np.log(1 + 155 / 130))
    assert "face value for 2 fish" in results.warnings[0]


def test_the_areas_of_strata_may_have_a_table_of_their_own():
    tables = {
        "ages": AGES,
        "stations": STATIONS,
        "strata": pd.DataFrame({"stratum": list("SN"), "area": [1, 9]}),
    }
    apart = make_study("mortality", tables, full_recruitment_age=3, simulations=200).run()
    together = study(AGES, STATIONS.assign(stratum_area=[9, 9, 1, 1])).run()
    pd.testing.assert_frame_equal(apart.estimates, together.estimates)
    assert apart.estimates["estimate"][0] != study(AGES, STATIONS).run().estimates["estimate"][0]


def test_a_table_of_lengths_makes_the_ages_a_key():
    ages = pd.DataFrame({"length": np.repeat([20, 30], 4), "age": [3, 3, 3, 4, 4, 5, 5, 6]})
    lengths = pd.DataFrame({"length": [20, 30], "count": [90, 10]})
    results = make_study(
        "mortality", {"ages": ages, "lengths": lengths}, full_recruitment_age=3, simulations=200
    ).run()
    assert results.estimates["estimate"][0] == pytest.approx(np.log(1 + 100 / (90 * 0.25 + 10 * 2)))
    with pytest.raises(InputError, match="no lengths, which an age-length key needs"):
        make_study("mortality", {"ages": ages[["age"]], "lengths": lengths}, full_recruitment_age=3)


def test_few_fish_have_limits_above_zero_and_the_prior_is_written():
    results = study(pd.DataFrame({"age": [3, 3] + [4] * 9 + [5, 7, 7, 7, 8]})).run()
    assert (results.estimates["lower"] > 0).all() and results.tables["methods"]["lower"][1] > 0
    prior = results.settings_files["prior"]["priors"]["natural_mortality"]
    assert prior["median"] == pytest.approx(np.log(1 + 16 / 28)) and 0.25 < prior["cv"] < 0.45


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"plus_group": 12}, "pooled from 10\\+. Write plus_group = 10"),
        ({"last_age": 10}, "Write last_age = 9"),
        ({"last_age": 3}, "not above full_recruitment_age"),
        ({"last_age": 8, "plus_group": 9}, "plus_group is set too"),
    ],
)
def test_the_ends_must_suit_the_ages(settings, message):
    with pytest.raises(InputError, match=message):
        study(TROUT.assign(age=[*map(str, range(3, 10)), "10+"]), **settings)


def test_the_catches_and_strata_may_stand_beside_each_fish():
    stations = STATIONS.assign(stratum_area=[9, 9, 1, 1])
    pd.testing.assert_frame_equal(
        study(AGES.merge(stations)).run().estimates, study(AGES, stations).run().estimates
    )
    whole = study(AGES.merge(stations.drop(columns="catch_kg"))).run()
    assert whole.estimates["estimate"][0] == pytest.approx(np.log(1 + (9 * 4 + 3) / (9 * 4 + 7)))
    assert '"stratum" was not used' in study(AGES.merge(STATIONS[["station", "stratum"]])).run().warnings[0]
