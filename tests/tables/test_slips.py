from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.tables.samples import AGES, CATCHES, INDICES, LENGTHS, TOWS, requiring


def fish(size=200, mortality=0.25):
    rng = np.random.default_rng(1)
    ages = rng.geometric(mortality, size)
    lengths = (60 * (1 - np.exp(-0.25 * (ages + 0.5))) * rng.lognormal(0, 0.08, size)).round(1)
    return pd.DataFrame({"age": ages, "length": lengths, "weight": (1e-5 * lengths**3).round(3)})


def with_value(table, column, value, rows=(7,)):
    return table.assign(**{column: table[column].mask(table.index.isin(rows), value)})


def test_ordinary_fish_raise_nothing(read):
    assert len(read(fish(5000), AGES)) == 5000 and not read.warnings


@pytest.mark.parametrize("code", [-1, -9, 99, -99, 999, -999, 9999])
@pytest.mark.parametrize("rows", [[3], range(30)])
def test_a_code_for_no_age_is_a_blank(read, code, rows):
    assert len(read(with_value(fish(), "age", code, rows), AGES)) == 200 - len(rows)
    assert f"age is {code} in {len(rows)} row" in read.warnings


def test_a_code_can_be_confirmed_or_denied(read):
    table = with_value(fish(), "age", 99, range(5))
    assert len(read(table, AGES, codes={"age": {"99": ""}})) == 195 and not read.warnings
    assert len(read(table, AGES, codes={"age": {"99": 99}})) == 200 and "code" not in read.warnings


def test_two_codes_in_one_column(read):
    assert read(with_value(with_value(fish(), "age", 99), "age", 999, [8, 9]), AGES)["age"].max() == 30


def test_a_code_in_a_tally(read):
    assert read("age,count\n1,99\n2,50\n3,20\n4,9\n99,12\n", AGES)["count"].tolist() == [99, 50, 20, 9]


def test_real_nines_are_kept(read):
    old = fish(2000, 0.03)[["age"]]
    assert 99 in read(old, AGES)["age"].to_numpy() and not read.warnings
    assert len(read(with_value(old, "age", 99, range(60)), AGES)) == 2000
    assert "far more often than any value near it" in read.warnings
    assert read.column("latitude", "-9", "-8.5", "-7", "-8", "-6.2")[0] == -9
    assert read.by_year("year,catch\n2001,400\n2002,999\n2003,450\n2004,420\n2005,380\n")[1] == 999


def test_a_code_in_a_further_column(read):
    tows = pd.DataFrame(
        {"tow": range(6), "catch_kg": 5, "temp": [8, -99, 9, 7.5, 10, 11], "anomaly": [-1, 0, 1, 2, 0.5, 3]}
    )
    frame = read(tows, replace(TOWS, other_columns=True))
    assert frame["temp"].isna().tolist() == [False, True, False, False, False, False]
    assert frame["anomaly"].notna().all() and not read.warnings


def test_a_code_where_a_value_is_needed_is_named_in_the_error(read):
    message = read.refusal("year,catch\n2001,5\n2002,-9\n2003,6\n2004,8\n2005,7\n", CATCHES)
    assert "row 3, column catch: there is no value" in message and "catch is -9 in 1 row" in message


@pytest.mark.parametrize(
    ("column", "factor"),
    [("length", 10), ("length", 0.1), ("length", 100), ("weight", 10), ("weight", 1000), ("age", 100)],
)
def test_a_slipped_decimal_point_is_named(read, column, factor):
    table = fish()
    value = table[column][7] * factor
    read(with_value(table, column, value), AGES)
    assert f"{column} is {value:g} in row 7" in read.warnings


def test_a_stray_is_named_as_it_was_typed_until_it_is_confirmed(read):
    table = with_value((10 * fish()[["length"]]).round(), "length", 4500)
    read(table, LENGTHS, units={"length": "mm"})
    assert 'put codes.length = { "4500" = 4500 }' in read.warnings
    read(table, LENGTHS, units={"length": "mm"}, codes={"length": {"4500": 4500}})
    assert not read.warnings


def test_a_series_that_changes_its_unit(read):
    read(pd.DataFrame({"year": range(2001, 2008), "catch": [50, 60, 55, 70, 64000, 58000, 61000]}), CATCHES)
    assert "catch is 64000 in row 4, where a steady series changes" in read.warnings


def test_a_few_young_of_the_year_are_no_slips(read):
    read(with_value(with_value(fish()[["age", "length"]], "length", 4.5), "age", 0), AGES)
    assert not read.warnings


@pytest.mark.parametrize(("row", "value"), [(3, 31000), (3, 310.4), (7, 19000)])
def test_a_slip_in_a_series(read, row, value):
    catches = pd.DataFrame(
        {"year": range(2001, 2009), "catch": [1000, 1400, 2300, 3100, 2800, 1900, 1600, 1900]}
    )
    read(with_value(catches, "catch", value, [row]), CATCHES)
    assert f"catch is {value} in row {row}, far from" in read.warnings


def swapped(table, one, other):
    return table.rename(columns={one: other, other: one})


def test_swapped_ages_and_lengths(read):
    table = fish()[["age", "length"]]
    assert "seem to be swapped" in read.refusal(swapped(table, "age", "length"), AGES)
    mended = read(swapped(table, "age", "length"), AGES, columns={"age": "length", "length": "age"})
    assert mended["age"].tolist() == table["age"].tolist()
    read(swapped(table.round(), "age", "length"), AGES)
    assert "seem to be swapped" in read.warnings
    read(table.round().assign(age=table["age"] + 0.5), AGES)
    assert not read.warnings


def test_other_swapped_columns(read):
    read(swapped(fish(), "weight", "length"), AGES)
    assert '"length" and "weight" seem to be swapped' in read.warnings
    read("count,age\n1,14\n2,52\n3,88\n4,51\n5,20\n6,9\n7,4\n", AGES)
    assert "seem to be swapped" in read.warnings
    series = pd.DataFrame(
        {"year": range(2001, 2007), "catch": [1900, 1850, 2100, 2050, 1990, 1800], "cv": 0.2}
    )
    assert "swapped" in read.refusal(swapped(series, "year", "catch"), CATCHES)
    assert "swapped" in read.refusal(
        swapped(series.rename(columns={"catch": "value"}), "value", "cv"), INDICES
    )


@pytest.mark.parametrize(
    "text",
    [
        "Year   Catch (t)\n2001   3 007\n2002     987\n",
        "Year   Effort (days)   Catch   Vessels   Area\n2001   562             3007    12        East Bank\n"
        "2002                   987     21        East Bank\n",
        "Year Effort (days) Catch (t)\n2001 562 3007\n2002 300 987\n",
        "Catches by year\n\nArea       Year    Catch\n---------  ----    -----\nEast Bank  2001    3 "
        "007\nEast Bank  2002      987\n",
        "year  catch vessels\n2001  3007 12\n2002  987 21\n",
    ],
)
def test_columns_lined_up_with_spaces(read, text):
    assert read.by_year(text) == [3007, 987]


@pytest.mark.parametrize(
    "text",
    [
        "Year Catch (t)\n2001 3 007\n2002 987\n",
        "year,catch\n2001,3,007\n2002,987\n",
        "year,catch,notes\n2001,3,107\n2002,987,\n",
        "year,catch,\n2001,3,107\n2002,987,\n",
        "year,catch,overrun\n2001,3,007\n2002,5,187\n2003,4,560\n",
        "year catch vessels\n2001 3 007\n2002 5 187\n2003 4 560\n",
    ],
)
def test_a_number_split_at_its_thousands(read, text):
    assert "thousands" in read.refusal(text, CATCHES)


def test_small_catches_beside_three_figures_are_not_split(read):
    assert read.by_year("year,catch,days\n2001,3,107\n2002,5,187\n2003,4,560\n") == [3, 5, 4]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("length", ["10-14", "15-19", "20+"]),
        ("length", ["10 – 15", "15 – 20", ">20"]),
        ("length", ["<15", "15-19.9", "20-24.9"]),
        ("length", ["[10,15)", "[15,20)", "[20,25)"]),
        ("length (mm)", ["100-149", "150 to 199", "≥200"]),
        ("length", ["100-140 mm", "150-190 mm", "200-240 mm"]),
    ],
)
def test_length_classes_as_ranges(read, header, cells):
    frame = read("\n".join([header, *cells]))
    assert frame.to_dict("list") == {"length": [12.5, 17.5, 22.5], "length_width": [5, 5, 5]}


def test_a_range_that_runs_backwards_is_refused(read):
    assert '"19-15" is not a number' in read.refusal("length\n10-14\n19-15\n")


@pytest.mark.parametrize(
    "ages", [["0+", "1+", "2+"], ["5+", "8+"], ["1", "1+", "2", "3"], ["2", "3+", "4+", "5+", "5"]]
)
def test_a_plus_on_young_or_all_ages_is_no_plus_group(read, ages):
    assert read.values("\n".join(["age", *ages])) == {"age": [float(age.rstrip("+")) for age in ages]}


def test_flags(read):
    spec = requiring()
    spec = replace(spec, columns=(replace(spec.columns[0], name="mature", kind="flag", blank="keep"),))
    assert read("mature\nYes\n0\nimmature\nTRUE\n", spec)["mature"].tolist() == [1, 0, 0, 1]
    assert "codes.mature" in read.refusal("mature\n1\n3\n", spec)
    assert read("mature\n1\n3\n", spec, codes={"mature": {"1": "no", "3": "yes"}})["mature"].tolist() == [
        0,
        1,
    ]


def test_a_word_for_no_age_is_given_its_remedy(read):
    assert 'put codes.age = { "U" = "" } under [tables.ages]' in read.refusal("age\n3\nU\n", AGES)
    assert read.values("age,sex\n3,U\nU,F\n", AGES, codes={"age": {"U": ""}}) == {
        "age": [3],
        "sex": ["unsexed"],
    }


def test_the_largest_count_may_be_99(read):
    assert read("age,count\n1,99\n2,20\n3,15\n4,9\n5,4\n", AGES)["count"].max() == 99 and not read.warnings


def test_naming_both_columns_ends_the_doubt_of_a_swap(read):
    table = swapped(fish()[["age", "length"]], "age", "length")
    assert len(read(table, AGES, columns={"age": "age", "length": "length"})) == 200


def test_an_erratic_or_vague_index_may_leap(read):
    steady = pd.DataFrame({"year": range(2001, 2008), "value": [5, 6, 5, 70, 6, 7, 5], "cv": 0.2})
    read(steady, INDICES)
    assert "value is 70" in read.warnings
    for table in (steady.assign(cv=0.8), steady.assign(value=[1, 9, 5, 70, 6, 1, 8])):
        read(table, INDICES)
        assert not read.warnings
