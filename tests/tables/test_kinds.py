from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from fishbook.tables.spec import Column
from tests.tables.samples import FISH


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('catch_kg,age\n"1,234",3\n987,4\n', [1234, 987]),
        ("catch_kg,age\n1.234,3\n987,4\n", [1.234, 987]),
        ("catch_kg;age\n1.234;3\n12,5;4\n", [1234, 12.5]),
        ("catch_kg;length\n1,234;30,5\n", [1.234]),
        ("catch_kg;depth\n1,234;30.5\n", [1234]),
        ("catch_kg\n1 234,5\n1\u202f000\n1'200\n", [1234.5, 1000, 1200]),
        ("catch_kg\n12,34,567.5\n1e3\n−2\n.5\n１２\n", [1234567.5, 1000, -2, 0.5, 12]),
        ("catch_kg\n2 t\n500g\n3\n", [2000, 0.5, 3]),
    ],
)
def test_numbers(read, content, expected):
    assert read(content)["catch_kg"].tolist() == expected


@pytest.mark.parametrize(
    "content", ["catch_kg;age\n1.234;3\n", "catch_kg\n1,234\n", "catch_kg\n1.234\n987\n"]
)
def test_a_number_with_two_readings_needs_the_option(read, content):
    assert 'set decimal = "."' in read.refusal(content)
    assert {read(content, decimal=mark)["catch_kg"].iloc[0] for mark in ".,"} == {1.234, 1234}


@pytest.mark.parametrize(
    "typed", ["1,2,3", "12 34", "10²", "1_000", "inf", "1e999", "<5", "30-35", "5 cm", "TRUE"]
)
def test_what_is_not_one_number_is_refused(read, typed):
    assert "row 2, column catch_kg" in read.refusal(f"catch_kg\n{typed}\n")


@pytest.mark.parametrize(
    ("header", "typed", "expected"),
    [
        ("Length (mm)", "301", 30.1),
        ("length_m", "0.29", 29),
        ("Length in cm", "30", 30),
        ("Length [TL]", "30", 30),
        ("catch_t", "1.1", 1100),
        ("Catch ('000 t)", "2", 2e6),
        ("landings, g", "250", 0.25),
        ("CV (%)", "25", 0.25),
        ("cv", "25%", 0.25),
        ("overrun", "30 %", 30),
        ("overrun (fraction)", "0.3", 30),
        ("count (thousands)", "1.5", 1500),
    ],
)
def test_units_are_converted_exactly(read, header, typed, expected):
    assert read.column(header, typed) == [expected]


@pytest.mark.parametrize(
    "header",
    ["Length (kg)", "Length (cubits)", "count (kg)", "catch (tons)", "catch_kg (t)", "catch (kg/km2)"],
)
def test_a_unit_is_never_ignored(read, header):
    assert "is not a unit that can be converted" in read.refusal(f"{header}\n30\n")


def test_a_last_word_is_a_unit_only_if_it_suits_the_column(read):
    assert read.values("catch_year,catch_t,tow_km,count_kg\n1994,2,3,4\n") == {"catch_kg": [2000]}


def test_units_can_be_stated(read):
    assert read.column("Length (cubits)", "305", units={"length": "mm"}) == [30.5]
    assert "converted from mm to cm" in read.notes
    assert read.column("FL_mm", "305", columns={"length": "fl mm"}) == [30.5]


def test_years(read):
    years = read("year\n1993-94\n1994/95\n1995–1996\n1997\n1998.0\n1999-00\n")["year"]
    assert (years.tolist(), years.dtype) == ([1994, 1995, 1996, 1997, 1998, 2000], np.int64)
    assert "not one fishing year" in read.refusal("year\n1993-95\n")
    assert "not a whole number" in read.refusal("year\n1993.5\n")


def test_plus_groups(read):
    assert read.values("age\n3\n20+\n>=25\n") == {"age": [3, 20, 25], "age_plus": [False, True, True]}


def test_sexes(read):
    assert read.column("sex", "M", "female", "1", "2.0", "U") == [
        "male",
        "female",
        "male",
        "female",
        "unsexed",
    ]
    assert "which sex is which" in read.refusal("sex\n0\n1\n")
    assert read.column("sex", "0", "1", codes={"sex": {"0": "F", "1": "M"}}) == ["female", "male"]
    assert '"H" is not a sex' in read.refusal("sex\nM\nH\n")


def test_labels_stay_as_typed(read):
    assert read.column("Tow ID", "007", "7", '="08"', "1.10", "None") == ["007", "7", "08", "1.10", "None"]
    assert read.column("tow", "North", "NORTH") == ["North", "NORTH"]
    assert 'both "North" and "NORTH"' in read.notes
    assert read.column("tow", "1.0", "12.0") == ["1", "12"]
    assert "rounded long labels" in read.refusal("tow\n2.01403E+11\n")
    assert read.column("kind", "Mean length", "BIOMASS") == ["mean-length", "biomass"]
    assert "Did you mean biomass?" in read.refusal("kind\nbiomas\n")


@pytest.mark.parametrize(
    "typed",
    ["2014-08-23", "2014/8/23", "20140823", "23/08/2014", "8/23/14", "23.8.2014", "23-Aug-14", "23AUG2014",
     "Saturday, August 23rd, 2014", "2014-08-23T00:00:00+12:00", "8/23/2014 12:00 AM"],
)  # fmt: skip
def test_dates(read, typed):
    assert read.column("date", typed) == [datetime(2014, 8, 23)]


def test_day_and_month_are_never_guessed(read):
    assert "set date_order" in read.refusal("date\n01/02/2014\n03/04/2014\n")
    assert "set date_order" in read.refusal("date\n14-08-23\n")
    assert read.column("date", "01/02/2014", date_order="month-day-year") == [datetime(2014, 1, 2)]
    assert read.column("date", "01/02/2014", "13/02/2014")[0] == datetime(2014, 2, 1)
    assert "row 4, column date" in read.refusal("date\n13/02/2014\n14/02/2014\n02/15/2014\n")
    assert "is not a date" in read.refusal("date\n31/02/2014\n")
    assert "format them as dates" in read.refusal("date\n41874\n")


@pytest.mark.parametrize(
    "typed", ["-176.9", "183.1", "176.9W", "W 176,9", "176°54'W", "176 54 00 west", "-176:54", "1.831E+02"]
)
def test_longitudes(read, typed):
    assert read.column("longitude", typed) == [-176.9]


def test_hemispheres(read):
    assert read.column("Latitude (°S)", "43.5", "-43.5", "43°30′N") == [-43.5, -43.5, 43.5]
    assert read.column("Longitude (W)", "124.5") == [-124.5]
    for typed in ("43 75 S", "176.5", "43.5 E", "-43.5 N"):
        assert "row 2" in read.refusal(f"latitude\n{typed}\n")


def test_blanks_follow_their_column(read):
    frame = read("age,sex,length\n3,,30\nNA,M,\n-999,F,35\n4,n/a,41\n", missing=[-999])
    assert frame.index.tolist() == [2, 5]
    assert frame["sex"].isna().all()
    assert "2 rows with no age were left out (rows 3 and 4)" in read.notes
    assert "row 3, column length: there is no value" in read.refusal("age,length\n3,30\n4,\n")


def test_an_empty_optional_column_is_absent(read):
    assert read.values("age,count\n3,\n4,NA\n") == {"age": [3, 4]}


def test_further_columns_are_read_by_what_they_hold(read):
    content = "age;Sea Temp (C);vessel;landed;code;odd\n3;10,5;Ada;23/08/2014;007;1\n4;NA;Bo;01/09/2014;8;l\n"
    frame = read(content, replace(FISH, other_columns=True))
    assert frame["sea_temp_c"].tolist() == pytest.approx([10.5, np.nan], nan_ok=True)
    assert frame["landed"].tolist() == [datetime(2014, 8, 23), datetime(2014, 9, 1)]
    assert frame[["vessel", "code", "odd"]].to_numpy().tolist() == [["Ada", "007", "1"], ["Bo", "8", "l"]]
    assert 'odd was read as text, because "l" in row 3' in read.notes


def test_frames_of_any_types(read):
    given = pd.DataFrame(
        {
            "tow": [7.0, 8.0],
            "Length": np.array([30.1, 41], dtype="float32"),
            "count": pd.array([1, 2], dtype="Int64"),
            "sex": pd.Categorical(["M", None]),
            "date": pd.to_datetime(["2014-08-23", "2014-08-24"]).tz_localize("Pacific/Auckland"),
            "remarks": [[1], {}],
        },
        index=pd.Index([1994, 1995], name="year"),
    )
    before = given.copy()
    frame = read(given)
    assert frame.iloc[0].tolist() == ["7", 30.1, 1, 1994, "male", datetime(2014, 8, 23)]
    pd.testing.assert_frame_equal(given, before)
    assert "table fish, row 12" in read.refusal(
        pd.DataFrame({"count": [1, True]}, index=[11, 12], dtype=object)
    )


def test_two_figure_years_and_the_afternoon(read):
    dates = read.column("date", "23/08/49 1:30 pm", "23/08/50 12:05 am")
    assert dates == [datetime(2049, 8, 23, 13, 30), datetime(1950, 8, 23, 0, 5)]


@pytest.mark.parametrize(
    ("unit", "typed", "expected"),
    [
        ("kg", "lb", 0.45359237),
        ("km2", "ha", 0.01),
        ("km2", "nm²", 1.852**2),
        ("km2", "m^2", 1e-6),
        ("km", "nmi", 1.852),
    ],
)
def test_the_size_of_a_unit(read, unit, typed, expected):
    spec = replace(FISH, columns=(Column("size", "number", "", unit=unit),))
    assert read(f"size ({typed})\n1\n", spec)["size"].tolist() == [pytest.approx(expected)]


def test_a_length_of_zero_is_refused(read):
    assert "0 is not above 0" in read.refusal("length\n0\n")
