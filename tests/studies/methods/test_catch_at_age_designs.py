"""Sampling designs other than random otoliths from random tows. Every fish of 50 cm weighs 1 kg."""

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study

YOUNG, OLD = (25, 1), (50, 3)


def run(tows, lengths, ages, settings=None, **tables):
    settings = {"length_weight": {"a": 20, "b": 1}, "replicates": 20} | (settings or {})
    return make_study(
        "catch-at-age", {"tows": tows, "lengths": lengths, "ages": ages} | tables, **settings
    ).run()


def fish(*groups):
    """Return a table from groups of (tows, (length, age), count), with a sex as a fourth item."""
    rows = [(tow, *kind, count, *sex) for tows, kind, count, *sex in groups for tow in tows]
    return pd.DataFrame(rows, columns=["tow", "length", "age", "count", "sex"][: len(rows[0])])


def measured(*groups):
    return fish(*groups).drop(columns="age")


def tows_of(count, **columns):
    return pd.DataFrame({"tow": range(count), "catch_kg": 1000} | columns)


def value(results, quantity, column="estimate"):
    return results.estimates.set_index("quantity").loc[quantity, column]


def said(texts, words):
    return any(words in text for text in texts)


def zones(settings=None, tables=None, **columns):
    """Four tows of young fish and four of old, each of 1000 fish."""
    tows = tows_of(8, catch_kg=[500] * 4 + [1000] * 4, stratum=list("aaaabbbb")).assign(**columns)
    sample = fish((range(4), YOUNG, 10), (range(4, 8), OLD, 10))
    return run(tows, sample.drop(columns="age"), sample, settings, **tables or {})


SKEWED = measured((range(8), YOUNG, 90), (range(8), OLD, 10))
FIVE_OF_EACH = fish((range(8), YOUNG, 5), (range(8), OLD, 5))


def test_otoliths_chosen_by_length_go_through_a_key():
    results = run(tows_of(8), SKEWED, FIVE_OF_EACH)
    assert [value(results, f"mean_age{end}") for end in ("", "_key", "_direct")] == pytest.approx(
        [1.2, 1.2, 2]
    )
    assert said(results.notes, "chosen by length")
    assert results.tables["estimators"]["proportion"].tolist() == pytest.approx([0.5, 0, 0.5, 0.9, 0, 0.1])


def test_a_direct_estimate_that_is_asked_for_is_given_with_its_bias():
    results = run(tows_of(8), SKEWED, FIVE_OF_EACH, {"estimator": "direct"})
    assert value(results, "mean_age") == pytest.approx(2)
    assert said(results.warnings, '1.20 by the key estimator. Set estimator = "key"')


def test_one_file_of_all_the_fish():
    every = pd.concat([FIVE_OF_EACH, measured((range(8), YOUNG, 85), (range(8), OLD, 5))])
    results = run(tows_of(8), every.drop(columns="age"), every)
    assert value(results, "mean_age") == pytest.approx(1.2)
    assert not said(results.warnings, "no reading") and not said(results.warnings, "no age")


def test_lengths_typed_as_ranges_are_the_keys_classes():
    lengths = SKEWED.assign(length=SKEWED["length"].map({25: "22-31", 50: "32-41"}))
    ages = fish((range(8), (22, 1), 3), (range(8), (31, 2), 1), (range(8), (40, 3), 4))
    assert value(run(tows_of(8), lengths, ages), "mean_age_key") == pytest.approx(0.9 * 1.25 + 0.1 * 3)


def test_tows_that_were_only_measured_are_aged_by_their_lengths():
    tows = tows_of(8, catch_kg=[900] * 4 + [500] * 4)
    lengths = measured((range(4), YOUNG, 2), (range(4), OLD, 8), (range(4, 8), YOUNG, 10))
    ages = fish((range(4), YOUNG, 1), (range(4), OLD, 4))
    results = run(tows, lengths, ages)
    assert value(results, "mean_age") == pytest.approx(0.6 * 1 + 0.4 * 3)
    assert said(results.warnings, "mean length of 45.0 cm, where the length samples give 35.0 cm")
    assert not said(run(tows, lengths, ages, {"estimator": "key"}).warnings, "differ in size")
    assert said(run(tows, lengths, ages.drop(columns="length")).warnings, "Give the aged fish's lengths")


def test_unsexed_small_fish_do_not_take_the_ages_of_adults():
    adults = [(range(8), OLD, 46, sex) for sex in "MF"]
    ages = fish(*((range(8), OLD, 2, sex) for sex in "MF"), ([0], YOUNG, 1, "M"))
    results = run(tows_of(8), measured(*adults, (range(8), YOUNG, 8, "U")), ages)
    assert results.tables["frequencies"]["proportion"].tolist() == pytest.approx([0.04, 0, 0.46] * 2)


def test_sizes_that_were_never_aged_are_named():
    results = run(tows_of(8), SKEWED, fish((range(8), OLD, 5)))
    assert said(results.warnings, "90.0% of the fish caught are in length classes with no otolith")


@pytest.mark.parametrize(
    ("header", "rate"),
    [("raising_factor", 4), ("SubFactor", 4), ("sampled_fraction", 0.25), ("sampled_fraction", 25)],
)
def test_a_sex_that_was_thinned_is_raised(header, rate):
    sample = fish((range(8), YOUNG, 10, "M"), (range(8), OLD, 10, "F"))
    lengths = sample.drop(columns="age").assign(**{header: np.repeat([rate, np.nan], 8)})
    results = run(tows_of(8, catch_kg=300), lengths, sample)
    assert (value(results, "proportion_female"), value(results, "fish")) == pytest.approx((0.2, 4000))
    assert results.details["estimator"] == "direct"
    assert results.details["samples"].summary().loc[0, "fish measured"] == 160


def test_sizes_that_were_thinned_go_through_a_key():
    lengths = FIVE_OF_EACH.drop(columns="age").assign(raising_factor=np.repeat([9, 1], 8))
    assert value(run(tows_of(8), lengths, FIVE_OF_EACH), "mean_age") == pytest.approx(1.2)


AREAS = [100] * 4 + [900] * 4


@pytest.mark.parametrize(
    "design",
    [
        {"stratum_area": AREAS},
        {"stratum_area": [100, None, None, None, 900, None, None, None]},
        {"Area (km2)": AREAS},
        {"area": AREAS},
        {"stratum_area": AREAS, "settings": {"split_on": []}},
        {"tables": {"strata": pd.DataFrame({"stratum": ["a", "b"], "area_km2": [100, 900]})}},
    ],
)
def test_strata_count_by_their_areas(design):
    results = zones(**design)
    assert (value(results, "mean_age"), value(results, "fish")) == pytest.approx((2.8, 8000))
    assert not results.warnings


def test_strata_are_found_under_other_headers():
    sample = fish((range(4), YOUNG, 10), (range(4, 8), OLD, 10))
    tows, lengths = (
        tows_of(8, catch_kg=[500] * 4 + [1000] * 4, zone=list("aaaabbbb")),
        sample.drop(columns="age"),
    )
    assert value(run(tows.assign(zone_km2=AREAS), lengths, sample), "mean_age") == pytest.approx(2.8)
    catches = pd.DataFrame(
        {"zone": list("aabb"), "half": [1, 2, 1, 2], "catch_kg": [2000, 3000, 40_000, 50_000]}
    )
    results = run(tows.assign(half=[1, 2] * 4), lengths, sample, catches=catches)
    assert value(results, "mean_age") == pytest.approx(2.8)
    assert results.tables["strata"]["stratum"].tolist() == ["a, 1", "a, 2", "b, 1", "b, 2"]


@pytest.mark.parametrize("codes", [(610, 630), (2, 7)])
def test_a_statistical_area_is_no_size(codes):
    assert value(zones(area=np.repeat(codes, 4)), "mean_age") == pytest.approx(2)


def test_tows_that_come_again_each_year_need_by():
    sample = fish(([1, 2], OLD, 5))
    with pytest.raises(InputError, match=r'by = \["year"\]'):
        run(tows_of(4, tow=[1, 2] * 2, year=[2020, 2020, 2021, 2021]), sample.drop(columns="age"), sample)


def test_empty_tows_and_the_area_swept_count_in_a_stratums_density():
    tows = tows_of(10, catch_kg=[500] * 4 + [1000] * 4 + [0, 0], stratum=list("aaaabbbbbb"), stratum_area=1)
    sample = fish((range(4), YOUNG, 10), (range(4, 8), OLD, 10))
    assert value(run(tows, sample.drop(columns="age"), sample), "mean_age") == pytest.approx(1.8)
    swept = {"stratum_area": 1, "area_swept_km2": [1] * 4 + [3] * 4}
    assert value(zones(**swept), "mean_age") == pytest.approx(1.5)
    assert value(zones({"effort": ""}, **swept), "mean_age") == pytest.approx(2)


def test_columns_that_may_be_areas_or_effort_are_named_with_their_effect():
    assert said(zones(superficie=AREAS).warnings, "the mean age is 2.80 and not 2")
    assert not said(zones(code=[1] * 4 + [2] * 4).warnings, "code")
    timed = {"stratum_area": 1, "duration": [10] * 4 + [30] * 4}
    assert said(zones(**timed).warnings, "the mean age is 1.50 and not 2")
    assert value(zones({"effort": "Duration"}, **timed), "mean_age") == pytest.approx(1.5)


def test_a_stratum_with_an_area_and_no_tow_is_named():
    strata = pd.DataFrame({"stratum": list("abc"), "area_km2": [100, 500, 400]})
    assert said(zones(tables={"strata": strata}).warnings, "stratum c, so the results leave out 40%")


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"stratum_area": range(1, 9)}, "more than one stratum area"),
        ({"stratum_area": [1] * 4 + [None] * 4}, "has no area"),
        ({"stratum_area": 1, "stratum": [None, *"aaabbbb"]}, "stratum is blank"),
        ({"tables": {"strata": pd.DataFrame({"stratum": ["a"], "area": [1]})}}, "not in the strata table"),
        ({"settings": {"effort": "hours"}}, "no numbers called"),
        ({"settings": {"effort": "hours"}, "hours": range(8)}, "not above 0"),
    ],
)
def test_a_design_with_holes_is_refused(design, message):
    with pytest.raises(InputError, match=message):
        zones(**design)


@pytest.mark.parametrize("columns", [{}, {"trip": list("xxxxyyyy")}, {"trip": list("pqrspqtu")}])
def test_a_fixed_number_of_tows_is_resampled_within_strata(columns):
    assert value(zones(**columns), "mean_age", "se") == pytest.approx(0, abs=1e-9)
    assert value(zones({"fixed_tows": False}, **columns), "mean_age", "se") > 0.2


@pytest.mark.parametrize(("few", "expected"), [(1, "tows"), (2, "tows"), (4, "trips")])
def test_few_trips_are_named(few, expected):
    results = run(tows_of(8, trip=np.arange(8) % few), SKEWED, FIVE_OF_EACH)
    assert results.details["resample"] == expected
    assert said(results.warnings, f"{few} trip")


@pytest.mark.parametrize(
    ("column", "values", "settings"),
    [("stratum", np.array(["a", "b"]), {}), ("depth", np.array([50, 90]), {"min_tows": 2})],
)
def test_a_tow_whose_stratum_cannot_be_told_spoils_none(column, values, settings):
    place = pd.Series(values[[0, 0, 0, 1, 1, 1, 1, 0]]).mask(np.arange(8) == 7)
    tows = tows_of(8, **{column: place})
    sample = fish(([0, 1, 2, 7], YOUNG, 10), (range(3, 7), OLD, 10))
    catches = pd.DataFrame({column: [*values, None], "catch_kg": [5000, 30_000, 35_000]})
    results = run(tows, sample.drop(columns="age"), sample, settings, catches=catches)
    assert (value(results, "mean_age"), value(results, "fish")) == pytest.approx((2.5, 80_000))
    assert results.tables["strata"]["tows"].tolist() == [3, 4]
    assert said(results.warnings, f"Observed tows with no {column} are 12%")
    assert said(results.warnings, "50% of the commercial catch")


@pytest.mark.parametrize(
    ("column", "labels", "observed"),
    [
        ("year", [2021, 2022], {}),
        ("species", ["cod", "ling"], {}),
        ("gear", ["net", "line"], {"gear": "net"}),
    ],
)
def test_logbooks_of_other_fish_are_named(column, labels, observed):
    catches = pd.DataFrame({"stratum": ["a", "b"], "catch_kg": [6000, 4000], column: labels})
    assert said(zones(tables={"catches": catches}, **observed).warnings, "are 40% of the catch")


def test_compositions_have_every_age_up_to_a_shared_plus_group():
    sample = fish((range(4), (50, 2), 1, "M"), (range(8), (50, 5), 1, "F"), (range(4, 8), (50, 4), 1, "M"))
    settings = {"plus_group": [3, 5], "year": 2020, "source": "trawl"}
    results = run(tows_of(8), sample.drop(columns="age"), sample, settings)
    table = results.tables["compositions"]
    assert list(table) == ["year", "source", "sex", "age", "proportion", "effective_n"]
    assert table.iloc[3, :4].tolist() == [2020, "trawl", "female", 1]
    assert table["proportion"].tolist() == pytest.approx([0, 0.25, 0.25, 0, 0, 0.5])
    assert table["effective_n"].tolist() == pytest.approx(
        [min(16, value(results, "effective_sample_size"))] * 6
    )


@pytest.mark.parametrize(
    ("columns", "settings", "year", "source"),
    [
        ({"date": "2019-11-01"}, {"year_start": "1 October"}, 2020, "fishery"),
        ({"date": "2019-11-01"}, {}, 2019, "fishery"),
        ({"Fishing year": "2019-20", "fleet": "line"}, {}, 2020, "line"),
    ],
)
def test_compositions_take_their_year_and_source_from_the_tows(columns, settings, year, source):
    table = zones(settings, **columns).tables["compositions"]
    assert table[["year", "source"]].drop_duplicates().to_numpy().tolist() == [[year, source]]
    assert table["sex"].isna().all()
    assert said(zones().notes, "Set year before an assessment")


def test_compositions_by_year_are_one_table():
    table = zones({"by": ["year"]}, year=[2020] * 4 + [2021] * 4).tables["compositions"]
    assert list(table) == ["year", "source", "sex", "age", "proportion", "effective_n"]
    assert table[["year", "age", "proportion"]].to_numpy().tolist() == [
        [2020, 1, 1],
        [2021, 1, 0],
        [2021, 2, 0],
        [2021, 3, 1],
    ]


def test_compositions_have_no_negative_age_and_no_more_fish_than_were_seen():
    # Fish spawned since the year began are aged -1. Tows this alike make the bootstrap claim more.
    tows = tows_of(8, date="2020-09-01")
    sample = fish((range(8), (50, 0), 10), (range(8), (50, 2), 10), ([0], (50, 2), 1))
    table = run(tows, sample.drop(columns="age"), sample, {"birthdate": "1 August"}).tables["compositions"]
    assert table["age"].tolist() == [0, 1]
    assert table["proportion"].tolist() == pytest.approx([0.5, 0.5], abs=0.01)
    assert table["effective_n"].tolist() == [161, 161]
