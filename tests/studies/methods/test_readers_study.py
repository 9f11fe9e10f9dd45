import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.ageing import estimate_ageing_error, simulate_readings
from fishbook.studies import example_study, make_study

READINGS = simulate_readings(120, seed=1, bias=[0] * 8).reset_index(drop=True)
THREE = READINGS.iloc[:, :3]
ASIDES = {
    "Record": np.arange(120),
    "Year": 2021,
    "Month": np.arange(120) % 12 + 1,
    "Size": 20 + 3 * READINGS["age_8"],
}


def run(ages, **settings):
    return make_study("readers", {"ages": ages}, **settings).run()


def assert_reads_as(results, readings):
    pd.testing.assert_frame_equal(results.estimates, estimate_ageing_error(readings).summary())


def test_the_example_gives_an_assessment_its_table():
    results = example_study("readers").run()
    error = results.tables["ageing_error"]
    assert list(error) == ["age", "reading_sd"] and not results.warnings
    assert error.set_index("age")["reading_sd"][10] == pytest.approx(0.8, rel=0.1)


@pytest.mark.parametrize(
    "headers",
    [
        list(READINGS),
        [f"Reader {number}" for number in range(1, 9)],
        ["Ana", "Ben", "Cai"],
        ["age", "Second look"],
        ["readA", "readB", "readC"],
    ],
)
def test_readings_are_found_under_any_headers(headers):
    readings = READINGS.iloc[:, : len(headers)]
    results = run(readings.set_axis(headers, axis=1).assign(**ASIDES))
    assert_reads_as(results, readings)
    assert not results.warnings


@pytest.mark.parametrize("reader", [["Ana", "Ben", "Cai"], ["Ana", "Ana", "Ben"]])
def test_a_row_for_each_reading(reader):
    long = THREE.rename_axis("fish").reset_index().melt("fish", var_name="reader", value_name="age")
    assert_reads_as(run(long.assign(reader=np.repeat(reader, 120))), THREE)
    assert_reads_as(run(long.drop(columns="reader")), THREE)


@pytest.mark.parametrize("headers", [["age_1", "age_2"], ["Ana", "Ben"]])
def test_an_agreed_age_is_no_reading(headers):
    two = THREE.iloc[:, :2].set_axis(headers, axis=1)
    results = run(two.assign(final=two.median(axis=1).round()))
    assert_reads_as(results, two)
    assert not results.warnings


def test_a_further_reading_is_named_and_its_remedy_works():
    ages = THREE.rename(columns={"age_3": "Expert"})
    assert 'readings = ["age_1", "age_2", "expert"]' in run(ages).warnings[0]
    assert_reads_as(run(ages, readings=["age_1", "age_2", "expert"]), THREE)
    assert not run(ages, readings=["age_1", "age_2"]).warnings


def test_a_reading_that_is_only_a_limit_is_not_compared():
    typed = THREE.astype(str).mask(THREE >= 20, "20+")
    assert_reads_as(run(typed), THREE.mask(THREE >= 20))


def test_one_reading_is_compared_with_known_ages():
    results = run(pd.DataFrame({"age": [3, 4, 6, 7], "True age": [3, 5, 7, 7]}))
    assert results.estimates.set_index("quantity")["estimate"]["bias[age_1]"] == -0.5


def test_a_table_of_one_reading_against_another():
    results = run(pd.crosstab(THREE["age_1"], THREE["age_2"]).reset_index().rename(columns=str))
    assert_reads_as(results, THREE.iloc[:, :2])
    assert not results.warnings


def test_a_slip_is_named():
    slipped = THREE.assign(age_2=THREE["age_2"].mask(THREE.index == THREE["age_1"].idxmin(), 25))
    assert "times another" in run(slipped).warnings[0]


@pytest.mark.parametrize(
    ("ages", "settings", "message"),
    [
        (THREE[["age_1"]], {}, "no otolith has two readings"),
        (THREE, {"readings": ["age_1", "Ana"]}, 'no column "Ana"'),
    ],
)
def test_mistakes_are_named(ages, settings, message):
    with pytest.raises(InputError, match=message):
        run(ages, **settings)
