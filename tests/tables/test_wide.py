from dataclasses import replace

import pandas as pd
import pytest

from fishbook.tables.spec import Column
from tests.tables.samples import AGES, CATCHES, INDICES, LENGTHS, lines, workbook

YEARS = "2001,2002,2003,2004"
TOTALS = [11, 23, 37, 45]
FLEETS = ["2001,10,1", "2002,20,3", "2003,30,7", "2004,40,5"]


@pytest.mark.parametrize(
    "rows",
    [
        [f"Year,{YEARS}", "Catch (t),11,23,37,45"],
        [f",{YEARS}", "Catch (kg),11000,23000,37000,45000"],
        [YEARS, "11,23,37,45"],
        [
            "Table 3. Landings",
            f"Fishing year,{YEARS},Total",
            "Landings,11,23,37,45,116",
            "TACC,50,50,60,60,220",
        ],
        ["Year,2000-01,2001-02,2002-03,2003-04", "Trawl,10,20,30,40", "Line,1,3,7,5", "Total,11,23,37,45"],
        [f"Fleet,{YEARS}", "A,10,20,30,40", "B,1,3,7,5"],
        [f"Gear,{YEARS},Total", "Trawl,10,20,30,40,100", "Line,1,3,7,5,16", "Total,11,23,37,45,116"],
        [f"Land,{YEARS}", "Norge,10,20,30,40", "Island,1,3,7,5", "I alt,11,23,37,45"],
        ["fleet,X2001,X2002,X2003,X2004", "A,11,20,30,40", "B,-,3,7,5"],
        ["fleet,catch_2001,catch_2002,catch_2003,catch_2004", "A,10,20,30,40", "B,1,3,7,5"],
    ],
)
def test_years_across(read, rows):
    assert read.by_year(lines(*rows)) == TOTALS
    assert read(lines(*rows), CATCHES)["year"].min() == 2001


@pytest.mark.parametrize(
    "header",
    [
        "year,catch_trawl,catch_line",
        "Year,Trawl catch (t),Line catch (t)",
        "Year,Catch (trawl),Catch (line)",
        "Year,Trawl,Line",
        "year,trawl_t,line_t",
    ],
)
def test_a_column_for_each_fleet(read, header):
    frame = read(lines(header, *FLEETS), CATCHES)
    assert frame.groupby(frame["fleet"].str.lower())["catch"].sum().to_dict() == {"trawl": 100, "line": 16}
    assert not read.warnings


@pytest.mark.parametrize("total", ["Total", "Total catch (t)", "Yhteensä", "catch_total"])
def test_a_total_beside_the_fleets_is_not_added_again(read, total):
    rows = [f"{row},{whole},60" for row, whole in zip(FLEETS, TOTALS, strict=True)]
    assert read.by_year(lines(f"Year,Suomi,Ruotsi,{total},TAC", *rows)) == TOTALS
    assert not read.warnings


def test_a_total_that_is_not_the_sum_stops_the_study(read):
    content = lines("year,trawl,line,total", *(f"{row},50" for row in FLEETS))
    assert '"total" comes to 200, but the columns that it should sum up come to 116' in read.refusal(
        content, CATCHES
    )
    assert read.by_year(content, ignore=["total"]) == TOTALS


def test_areas_named_for_points_of_the_compass(read):
    content = lines("year,catch_north,catch_south", *FLEETS)
    assert read(content, CATCHES)["fleet"].unique().tolist() == ["north", "south"]
    assert read.by_year(content, columns={"catch": ["catch_north", "catch_south"]}) == TOTALS


def test_indices_that_share_a_cv(read):
    content = "year,trawl,cpue,n_tows,cv\n2001,500,2,40,0.1\n"
    assert read.rows(content, INDICES, "series", "value", "cv") == [("cpue", 2, 0.1), ("trawl", 500, 0.1)]


def test_a_column_for_each_net_is_added_up(read):
    frame = read("age,North,Bay,Deep\n1,9,4,1\n2,5,,2\n3,1,2,0\n4,0,1,1\n", AGES)
    assert frame["count"].tolist() == [14, 7, 3, 2]
    assert 'Confirm that with columns.count = ["North", "Bay", "Deep"]' in read.warnings


def test_fleets_in_different_units(read):
    assert read.by_year("year,trawl_t,line_kg\n2001,10,1000\n2002,20,\n") == [11, 20]


def test_columns_that_may_not_be_fleets_are_read_with_a_warning_until_they_are_named(read):
    content = lines("year,Norge,Island", *FLEETS)
    assert read.by_year(content) == TOTALS
    assert 'in all 100 and 16. Confirm that with across.fleet = ["Norge", "Island"]' in read.warnings
    assert read.by_year(content, across={"fleet": ["Norge", "Island"]}) == TOTALS
    assert not read.warnings
    assert 'no header "Noreg" for across.fleet' in read.refusal(content, CATCHES, across={"fleet": ["Noreg"]})


def test_landings_and_discards_of_each_fleet(read):
    content = "year,fleet,catch_kept,catch_discarded\n2001,A,10,1\n2001,B,5,2\n2002,A,20,3\n"
    assert read.rows(content, CATCHES, "year", "fleet", "catch") == [
        (2001, "A", 11),
        (2001, "B", 7),
        (2002, "A", 23),
    ]


def test_a_mistake_is_placed_where_it_was_typed(read):
    wide = read.refusal("year,trawl,line\n2001,10,1\n2002,20,-3\n2oo3,30,7\n", CATCHES)
    assert "row 3, column line: -3 is negative" in wide
    assert wide.count("row 4, column year") == 1
    turned = read.refusal(lines(f"Year,{YEARS}", "Catch (t),11,23,-37,45"), CATCHES)
    assert "column D, row Catch (t): -37 is negative" in turned


SERIES = [
    ("cpue", 2002, 2, 0.3),
    ("cpue", 2003, 1, 0.4),
    ("trawl", 2001, 500, 0.1),
    ("trawl", 2003, 300, 0.2),
]


@pytest.mark.parametrize(
    "rows",
    [
        ["year,trawl,trawl_cv,cpue,cpue_cv", "2001,500,0.1,,", "2002,,,2,0.3", "2003,300,0.2,1,0.4"],
        ["year,trawl,cv,cpue,cv", "2001,500,0.1,,", "2002,-,-,2,0.3", "2003,300,0.2,1,0.4"],
        ["year,trawl (t),cpue,CV cpue (%),CV trawl (%)", "2001,500,,,10", "2002,,2,30,", "2003,300,1,40,20"],
        [
            "year,index_trawl,cv_trawl,index_cpue,cv_cpue",
            "2001,500,0.1,,",
            "2002,,,2,0.3",
            "2003,300,0.2,1,0.4",
        ],
        [",trawl,,cpue,", "year,index,cv,index,cv", "2001,500,0.1,,", "2002,,,2,0.3", "2003,300,0.2,1,0.4"],
        ["year,trawl,,cpue,", ",index,cv,index,cv", "2001,500,0.1,,", "2002,,,2,0.3", "2003,300,0.2,1,0.4"],
        ["Year,2001,2002,2003", "trawl,500,,300", "trawl c.v.,0.1,,0.2", "cpue,,2,1", "cpue c.v.,,0.3,0.4"],
    ],
)
def test_a_column_for_each_index_with_its_cv(read, rows):
    assert read.rows(lines(*rows), INDICES, "series", "year", "value", "cv") == SERIES
    assert not read.warnings


def test_an_index_of_mean_length_keeps_its_kind(read):
    content = "year,survey,survey_cv,mean_length,mean_length_cv\n2001,500,0.1,35,0.02\n"
    assert read.rows(content, INDICES, "value", "kind") == [(35, "mean-length"), (500, "biomass")]


def test_an_index_without_a_cv_is_named(read):
    assert len(read("year,trawl,trawl_cv,cpue,n_tows\n2001,500,0.1,2,40\n", INDICES)) == 1
    assert '"cpue" was not read, as it has no c.v.' in read.warnings and "n_tows" not in read.warnings


def test_standard_errors_are_not_taken_for_cvs(read):
    content = "year,a,a_se,b,b_cv\n2001,5,0.1,2,0.3\n"
    assert "row 2, column cv: there is no value" in read.refusal(content, INDICES)
    errors = tuple(Column(name, "number", "", blank="keep") for name in ("cv", "se"))
    spec = replace(INDICES, columns=(*INDICES.columns[:2], *errors, INDICES.columns[3]))
    assert read(content, spec)[["cv", "se"]].fillna(0).to_numpy().tolist() == [[0, 0.1], [0.3, 0]]


KEY = [(20, 1, 5), (20, 2, 1), (25, 2, 4), (25, 3, 2), (30, 3, 1), (30, 4, 6)]


@pytest.mark.parametrize(
    "rows",
    [
        ["length,1,2,3,4", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        ["Length (mm),Age 1,Age 2,Age 3,Age 4+", "200,5,1,,", "250,,4,2,", "300,,,1,6"],
        ["length,a1,a2,a3,a4,Total", "20,5,1,0,0,6", "25,0,4,2,0,6", "30,0,0,1,6,7", "Total,5,5,3,6,19"],
        ["length,alder_1,alder_2,alder_3,alder_4,N", "20,5,1,0,0,6", "25,0,4,2,0,6", "30,0,0,1,6,7"],
        ["length,I,II,III,IV", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        [",1,2,3,4", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        ["Length/Age,1,2,3,4", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        ["Length,Age,,,", ",1,2,3,4", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        [",Age,,,", "Length,1,2,3,4", "20,5,1,0,0", "25,0,4,2,0", "30,0,0,1,6"],
        ["age,20,25,30", "1,5,0,0", "2,1,4,0", "3,0,2,1", "4,0,0,6"],
    ],
)
def test_a_key_as_a_grid(read, rows):
    columns = tuple(replace(c, required=c.name in {"age", "length"}) for c in AGES.columns)
    spec = replace(AGES, columns=columns, across=(("age", "count"), ("length", "count")))
    assert [row for row in read.rows(lines(*rows), spec, "length", "age", "count") if row[2]] == KEY
    assert not read.warnings


def test_a_pivot_table_from_pandas(read):
    fish = pd.DataFrame(KEY, columns=["length", "age", "count"])
    pivot = fish.pivot_table(index="length", columns="age", aggfunc="sum", margins=True)
    assert read.rows(pivot, AGES, "length", "age", "count") == KEY


def test_a_column_for_each_age_is_told_from_several_readers(read):
    assert read("tow,age1,age2,age3\nA,9,4,1\nB,12,3,0\n", AGES).groupby("age")["count"].sum().tolist() == [
        21,
        7,
        1,
    ]
    assert list(read("age1,age2,age3\n9,9,10\n4,5,4\n12,11,12\n", AGES)) == ["age_1", "age_2"]


def test_numbered_measurements_of_single_fish_are_not_counts(read):
    assert len(read("age,length,ring1,ring2,ring3\n3,30,1.1,1.9,2.4\n3,31,1.2,2,2.2\n", AGES)) == 2
    assert len(read("age,length,1,2,3\n3,30,11,19,27\n3,31,12,20,28\n", AGES)) == 2


def test_ages_across_in_one_row(read):
    expected = [(3, 80), (4, 40), (5, 9)]
    assert read.rows("Age,3,4,5\nCount,80,40,9\n", AGES, "age", "count") == expected


def test_a_column_for_each_sex_tow_or_length(read):
    by_sex = read.rows("length,Males,n_female,Total\n20,1,2,3\n21,4,5,9\n", LENGTHS, "sex", "length", "count")
    assert by_sex == [("female", 20, 2), ("female", 21, 5), ("male", 20, 1), ("male", 21, 4)]
    by_tow = read.rows("length,tow 1,tow 2,tow 3\n20,1,2,\n21,4,,6\n", LENGTHS, "tow", "length", "count")
    assert by_tow == [("1", 20, 1), ("1", 21, 4), ("2", 20, 2), ("3", 21, 6)]
    by_length = read.rows("tow,100 mm,110 mm,120 mm\nA,1,,3\n", LENGTHS, "length", "count")
    assert by_length == [(10, 1), (12, 3)]
    by_both = read.rows("tow,F20,F21,M20,M21\nA,1,2,3,4\n", LENGTHS, "sex", "length", "count")
    assert by_both == [("female", 20, 1), ("female", 21, 2), ("male", 20, 3), ("male", 21, 4)]


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([[None, "North", "South"], ["Year", "Catch (t)", None]], ["B2:C2"]),
        ([["Year", "Catch (t)", None], [None, "North", "South"]], ["A1:A2", "B1:C1"]),
        ([[None, "Catch (t)", None], ["Year", "North", "South"]], ["B1:C1"]),
    ],
)
def test_a_header_merged_across_areas(read, rows, merged):
    body = [[int(cell) for cell in row.split(",")] for row in FLEETS]
    assert read.by_year(workbook(("Sheet1", rows + body), merged=merged)) == TOTALS


def test_a_merged_header_with_nothing_to_tell_its_columns_apart(read):
    rows = [["Year", "Catch (t)", None], *([int(cell) for cell in row.split(",")] for row in FLEETS)]
    assert "merged" in read.refusal(workbook(("Sheet1", rows), merged=["B1:C1"]), CATCHES)


def test_a_catch_that_is_not_known_amid_a_fleets_years(read):
    assert read.by_year("year,trawl,line\n2001,10,NA\n2002,NA,3\n2003,30,7\n") == [10, 3, 37]
    assert '"trawl" is not known in row 3' in read.warnings and '"line"' not in read.warnings
    assert "2 cells such as NA" in read.notes


def test_the_oldest_ages_under_another_header(read):
    content = "tow,age 1,age 2,age 3,age 4 and older\nA,9,4,1,0\nB,2,3,1,5\n"
    assert read(content, AGES).query("age_plus")["count"].tolist() == [0, 5]
    read(content.replace("age 4 and older", "Older"), AGES)
    assert '"Older" was not read, as it names no age. If it holds fish, they are 25% more' in read.warnings


def test_remarks_beside_a_table_on_its_side(read):
    assert read.by_year(lines(f"Year,{YEARS},Remarks", "Catch,11,23,37,45,revised")) == TOTALS
