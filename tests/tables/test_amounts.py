from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.tables.samples import AGES, CATCHES, INDICES, LENGTHS, TOWS, lines

CATCH = pd.DataFrame({"year": range(2001, 2009), "catch": [100, 140, 230, 310, 280, 190, 160, 90]})
MORE = [31, 52, 60, 97, 70, 66, 41, 33]


@pytest.mark.parametrize(
    "header", ["discards", "Recreational (t)", "bycatch_est", "Utkast", "catch_longline"]
)
def test_more_removals_beside_the_catch_stop_the_study(read, header):
    table = CATCH.assign(**{header: MORE})
    assert f'"{header}" was not read, and would add 30% to the catch' in read.refusal(table, CATCHES)
    assert sum(read.by_year(table, columns={"catch": ["catch", header]})) == 1950
    assert sum(read.by_year(table, ignore=[header])) == 1500


def test_an_unknown_column_that_could_be_removals_gives_a_warning(read):
    read(CATCH.assign(Poisheitto=MORE), CATCHES)
    assert 'put columns.catch = ["catch", "Poisheitto"]' in read.warnings


@pytest.mark.parametrize(
    "columns",
    [
        {"effort": MORE, "Vessels": MORE[::-1], "Price ($/kg)": MORE, "catch_se": MORE, "discard rate": MORE},
        {"Kvote": [200, 200, 300, 300, 300, 200, 200, 200]},
        {"Lfd": range(1, 9), "Kalenderjahr": range(2000, 2008), "Gebiet": 27},
        {"Pfund": CATCH["catch"] * 2204.6, "Summiert": CATCH["catch"].cumsum()},
        {"discards": MORE, "kept": CATCH["catch"] - MORE},
        {"discards (kg)": MORE},
    ],
)
def test_harmless_numbers_beside_the_catch_raise_nothing(read, columns):
    assert sum(read.by_year(CATCH.assign(**columns))) == 1500
    assert not read.warnings


def test_added_columns_keep_their_units_and_their_names(read):
    options = {"columns": {"catch": ["kept", "thrown"]}}
    assert read.by_year("year,kept (t),thrown (kg)\n2001,10,500\n2002,20,\n", **options) == [10.5, 20]
    assert "row 2, column thrown: -5 is negative" in read.refusal(
        "year,kept,thrown\n2001,1,-5\n", CATCHES, **options
    )
    assert 'there is no header "thrown"' in read.refusal("year,kept\n2001,1\n", CATCHES, **options)
    assert "neither added up nor joined" in read.refusal(
        "a,b,catch\n1,2,3\n", CATCHES, columns={"year": ["a", "b"]}
    )


def test_labels_are_joined(read):
    frame = read("trip,haul,catch_kg\n7,1,5\n7,2,6\n8,1,7\n", TOWS, columns={"tow": ["trip", "haul"]})
    assert frame["tow"].tolist() == ["7-1", "7-2", "8-1"] and frame["trip"].tolist() == ["7", "7", "8"]
    alike = "a,b,catch_kg\n1-1,1,5\n1,1-1,6\n"
    assert "look alike" in read.refusal(alike, TOWS, columns={"tow": ["a", "b"]})


def split(header, labels=("a", "b")):
    return pd.concat([CATCH.assign(**{header: label}) for label in labels], ignore_index=True)


@pytest.mark.parametrize("header", ["sector", "Gear type", "quarter", "Country"])
def test_the_parts_of_a_years_catch_are_added_up(read, header):
    assert read(split(header), CATCHES)["catch"].tolist() == (2 * CATCH["catch"]).tolist()
    assert not read.warnings and f'added up over "{header}"' in read.notes


def test_parts_under_an_unknown_header_are_added_with_a_warning(read):
    assert sum(read.by_year(split("Alue"))) == 3000
    assert "50% from a and 50% from b" in read.warnings
    read.by_year(split("Alue"), ignore=["Alue"])
    assert not read.warnings


def test_an_overrun_is_weighted_by_the_catch(read):
    frame = read("year,sector,catch,overrun\n2001,a,300,10\n2001,b,100,\n", CATCHES)
    assert frame[["catch", "overrun"]].to_numpy().tolist() == [[400, 7.5]]


def test_two_species_are_not_added_up(read):
    message = read.refusal(split("Species", ("cod", "ling")), CATCHES)
    assert '"Species" tells apart' in message and 'keep = { "Species" = "cod" }' in message


@pytest.mark.parametrize("header", ["Zeile", "comment"])
def test_a_record_number_does_not_make_a_repeated_year_two_parts(read, header):
    twice = pd.concat([CATCH, CATCH[-1:]], ignore_index=True).assign(**{header: list("abcdefghi")})
    assert "year 2008 appears more than once" in read.refusal(twice, CATCHES)


def test_the_remedy_for_a_repeated_key_names_the_column_that_tells_the_rows_apart(read):
    indices = "survey,year,value,cv\nA,2001,5,0.1\nB,2001,7,0.1\n"
    assert 'put columns.series = "survey"' in read.refusal(indices, INDICES)
    tows = "cruise,tow,catch_kg\nA,1,5\nB,1,7\n"
    assert 'put columns.tow = ["cruise", "tow"]' in read.refusal(tows, TOWS)
    assert len(read(tows.replace("cruise", "trip"), TOWS)) == 2
    assert "typed twice" in read.refusal("year,catch\n2001,5\n2001,5\n", CATCHES)


@pytest.mark.parametrize("header", ["fleet", "sector"])
@pytest.mark.parametrize("total", ["Total", "All fleets", "Yhteensä"])
def test_rows_of_totals_among_the_fleets_are_left_out(read, header, total):
    parts = [CATCH.assign(**{header: "a"}), CATCH.assign(catch=MORE, **{header: "b"})]
    whole = CATCH.assign(catch=CATCH["catch"] + MORE, **{header: total})
    assert sum(read.by_year(pd.concat([*parts, whole], ignore_index=True))) == 1950


def test_a_total_stands_in_the_years_that_have_no_parts(read):
    rows = ["year,fleet,catch", "2001,Total,9", "2002,a,4", "2002,b,3", "2002,Total,7", "2003,a,1"]
    assert read.by_year(lines(*rows)) == [9, 7, 1]
    assert "is not the sum" in read.refusal(lines(*rows).replace("Total,7", "Total,12"), CATCHES)


def test_a_stock_synthesis_catch_block(read):
    block = "#_year season fleet catch catch_se\n-999 1 1 0 0.01\n2001 1 1 5 0.01 # trawl\n2001 2 1 6 0.01\n"
    block += "2001 1 2 1 0.01\n2002 1 1 7 0.01\n2003 1 1 8 0.01\n-9999 0 0 0 0\n"
    assert read.by_year(block) == [12, 7, 8]
    assert "equilibrium" in read.refusal(block.replace("-999 1 1 0", "-999 1 1 4"), CATCHES)


@pytest.mark.parametrize("blank", ["", "-"])
def test_a_pivot_tables_blank_count_is_no_fish(read, blank):
    assert read(f"age,count\n1,50\n2,8\n3,{blank}\n4,1\n", AGES)["count"].tolist() == [50, 8, 0, 1]
    assert not read.warnings


def test_a_blank_count_that_may_not_be_zero(read):
    read("age,count\n1,50\n2,\n3,30\n4,1\n", AGES)
    assert "row 3, although the rows on both sides have many" in read.warnings
    for rows in ("1,5\n2,\n3,0\n4,1", "1,5\n1,\n3,1", "1,5\n2,NA\n3,1", "1,\n2,\n3,2\n4,"):
        assert "there is no value" in read.refusal(f"age,count\n{rows}\n", AGES)
    assert read("age,count\n1,\n1,\n3,2\n", AGES, codes={"count": {"": 1}})["count"].tolist() == [1, 1, 2]


FISH = pd.DataFrame({"age": np.repeat([2, 3, 4, 5], [16, 12, 8, 4])})


@pytest.mark.parametrize(
    "numbers",
    [
        np.arange(1, 41),
        np.arange(501, 541)[::-1],
        np.tile(np.arange(1, 11), 4),
        np.cumsum(np.tile([1, 3], 20)),
    ],
    ids=["in order", "sorted by something else", "afresh in each net", "with gaps"],
)
def test_serial_numbers_under_n_are_not_counts(read, numbers):
    assert "count" not in read(FISH.assign(N=numbers), AGES)
    assert read(FISH.assign(N=numbers), AGES, columns={"count": "N"})["count"].sum() == numbers.sum()
    read(FISH.assign(count=numbers), AGES)
    assert "looks like serial numbers" in read.warnings


def test_real_counts_under_n_are_read(read):
    assert read("age,N\n1,6\n2,5\n3,4\n4,3\n5,2\n6,1\n", AGES)["count"].sum() == 21


def tally(header):
    classes = pd.MultiIndex.from_product(
        [["N", "S"], [1, 2], range(20, 40)], names=["port", "gear", "length"]
    )
    counts = np.random.default_rng(1).poisson(400 / (classes.get_level_values("length") - 15))
    return classes.to_frame(index=False).assign(**{header: counts})


def test_a_tally_split_by_unread_columns(read):
    table = tally("NoAtLength")
    assert read(table, LENGTHS)["count"].tolist() == table["NoAtLength"].tolist()
    mean = np.average(table["length"], weights=table["NoAtLength"])
    read(tally("Kpl"), LENGTHS)
    assert (
        f'If "Kpl" holds numbers of fish, the results are wrong (the mean length would be {mean:.3g}, not '
        "29.5)" in read.warnings
    )


def test_catch_rates_at_age_are_read_as_counts(read):
    assert read("age,cpue\n1,0.5\n2,0.3\n3,0.2\n4,0.1\n", AGES)["count"].tolist() == [0.5, 0.3, 0.2, 0.1]


def test_a_tows_catch_on_each_of_its_fish_is_no_count(read):
    assert len(read(FISH.assign(tow=np.tile([1, 2], 20), catch=np.tile([70, 25], 20)), AGES)) == 40


@pytest.mark.parametrize(
    ("header", "values"), [("raising factor", [2, 8]), ("Kerroin", [1, 6.5]), ("Anteil", [1, 0.25])]
)
def test_unread_raising_factors_are_named_with_their_effect(read, header, values):
    fish = FISH.assign(**{header: np.where(FISH["age"] > 2, *values)})
    weights = fish[header] ** (1 if max(values) > 1 else -1)
    read(fish, AGES)
    assert f"the mean age is {np.average(fish['age'], weights=weights):.3g} and not 3" in read.warnings
    read(fish, AGES, ignore=[header])
    assert not read.warnings


def test_discarded_fish_beside_the_counts(read):
    read("length,count,discarded\n20,1,30\n30,10,2\n", LENGTHS)
    assert 'columns.count = ["count", "discarded"]' in read.warnings


def test_unread_areas_of_strata_are_named(read):
    tows = pd.DataFrame({"tow": range(6), "catch_kg": 5, "stratum": list("aabbcc")})
    read(tows.assign(Areal=np.repeat([100, 900, 400], 2)), TOWS)
    assert (
        '"b" 9 times the weight of "a"' in read.warnings and 'columns.stratum_area = "Areal"' in read.warnings
    )
    read(
        tows.assign(
            Kode=np.repeat([11, 12, 13], 2), max_depth=np.repeat([50, 100, 400], 2), Dyp=range(50, 650, 100)
        ),
        TOWS,
    )
    assert not read.warnings


def test_a_raising_factor_that_moves_only_the_sex_ratio(read):
    sexes = pd.concat(
        [FISH.assign(sex="M", Hochrechnung=4), FISH.assign(sex="F", Hochrechnung=1)], ignore_index=True
    )
    read(sexes, AGES)
    assert "the share of females is 0.2 and not 0.5" in read.warnings


def test_a_total_that_is_more_than_the_catch(read):
    read(CATCH.assign(Total=CATCH["catch"] + MORE), CATCHES)
    assert 'is 30% more than the catch. Under [tables.catches], put columns.catch = "Total"' in read.warnings


def test_rows_of_quota_are_not_added_to_the_catch(read):
    assert '"type" tells apart' in read.refusal(split("type", ("landed", "TAC")), CATCHES)


def test_discards_beside_a_tows_catch_give_a_warning(read):
    read("tow,catch_kg,discard_kg,ling_kg\n1,10,5,9\n2,30,5,9\n", TOWS)
    assert '"discard_kg" was not read, and would add 25%' in read.warnings and "ling" not in read.warnings


def test_a_tow_that_is_repeated_on_each_of_its_fish_is_read_once(read):
    flat, spec = (
        "tow,catch_kg,temp,length\n1,50,8,30\n1,50,8,31\n2,70,9,40\n",
        replace(TOWS, other_columns=True),
    )
    assert read.values(flat, spec) == {"tow": ["1", "2"], "catch_kg": [50, 70], "temp": [8, 9]}
    assert "more than once" in read.refusal(flat.replace("50,8,31", "60,8,31"), spec)


def test_a_fleet_with_a_fixed_half_of_the_catch_is_no_total(read):
    wide = CATCH[["year"]].assign(
        **{n: share * CATCH["catch"] for n, share in {"A": 0.2, "B": 0.3, "C": 0.5}.items()}
    )
    long = wide.melt("year", var_name="fleet", value_name="catch")
    turned = wide.set_index("year").T.rename_axis("fleet")
    assert [sum(read.by_year(table)) for table in (wide, long, turned)] == [1500] * 3


def test_a_fixed_share_of_the_catch_may_be_more_of_it(read):
    read(CATCH.assign(Syd=1.5 * CATCH["catch"]), CATCHES)
    assert '"Syd" was not read, and would add 150%' in read.warnings


def test_a_tows_number_may_come_again_in_another_year(read):
    spec = replace(TOWS, columns=(*TOWS.columns, CATCHES.columns[0]))
    assert len(read("year,tow,catch_kg\n2001,1,5\n2002,1,7\n", spec)) == 2


def test_a_factor_for_a_whole_tow_is_harmless_where_fish_are_raised_to_their_tows_catch(read):
    spec = replace(AGES, columns=tuple(replace(c, required=c.name == "tow") for c in AGES.columns))
    read(FISH.assign(tow=FISH["age"] > 2, raising=np.where(FISH["age"] > 2, 2, 8)), spec)
    assert not read.warnings
