import numpy as np
import pandas as pd
import pytest

from fishbook import make_study

rng = np.random.default_rng(1)
AGES = rng.geometric(0.25, 200)
SIZES = rng.normal(60, 5, 200)


def length_at(age, size):
    return np.round(size * (1 - np.exp(-0.3 * (age + 0.5))), 1)


FISH = pd.DataFrame({"nr": np.arange(200) + 501, "age": AGES, "length": length_at(AGES, SIZES)})
RINGS = pd.DataFrame(
    [(f"F{n}", age, length_at(age, SIZES[n])) for n in range(200) for age in range(1, AGES[n] + 1)],
    columns=["nr", "age", "length"],
)


def growth(fish, **options):
    return make_study("growth", {"fish": fish}, table_options={"fish": options})


def mortality(ages):
    return make_study("mortality", {"ages": ages}, full_recruitment_age=1)


def doubts(study):
    return [warning for warning in study.warnings if "rows may be only" in warning]


@pytest.mark.parametrize("study", [growth, mortality])
def test_rows_pasted_twice_are_named_with_the_number_of_fish(study):
    [warning] = doubts(study(pd.concat([FISH, FISH[:60]], ignore_index=True)))
    assert "260 rows may be only 200 fish" in warning
    assert "Give each fish one row" in warning


def test_two_readings_of_each_otolith_are_named():
    again = FISH.assign(age=AGES + (rng.random(200) < 0.4))
    [warning] = doubts(mortality(pd.concat([FISH, again], ignore_index=True).drop(columns="length")))
    assert "400 rows may be only 200 fish" in warning


def test_back_calculated_lengths_are_named_and_the_remedy_widens_the_limits():
    [warning] = doubts(growth(RINGS))
    assert 'columns.tow = "nr"' in warning
    assert "last row" in doubts(mortality(RINGS))[0]
    plain, mended = (growth(RINGS, columns=named) for named in ({}, {"tow": "nr"}))
    assert not doubts(mended)
    narrow, wide = (each.run().estimates.set_index("quantity").loc["l_infinity"] for each in (plain, mended))
    assert wide["upper"] - wide["lower"] > 1.3 * (narrow["upper"] - narrow["lower"])
    assert wide["lower"] < 60 < wide["upper"]


@pytest.mark.parametrize(
    "column",
    [
        np.arange(200) % 40 + 1,
        np.arange(200) // 4,
        2020 - AGES,
        np.round(0.01 * FISH["length"] ** 3),
        np.round(FISH["length"] * 10),
        FISH["length"].map("{} cm".format),
    ],
    ids=["afresh in each tow", "tray", "year class", "weight by formula", "mm", "length as text"],
)
@pytest.mark.parametrize("held", [["age", "length"], ["age"]])
def test_other_columns_with_repeats_raise_nothing(column, held):
    assert not doubts(mortality(FISH[held].assign(x=column)))


def test_mean_lengths_by_year_raise_nothing_and_ignore_ends_the_warning():
    rows = [(year, age, length_at(age, SIZES[year - 1990])) for year in range(1990, 2020) for age in range(9)]
    assert not doubts(growth(pd.DataFrame(rows, columns=["season", "age", "length"])))
    assert not doubts(growth(RINGS, ignore=["nr"]))
