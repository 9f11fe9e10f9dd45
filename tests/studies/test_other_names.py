"""Kinds of fault that one method knows, met in another method or under another header."""

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from tests.studies.fish import aged_fish, mortality_study

TOWS = pd.DataFrame(
    {"tow": range(12), "stratum": list("NS") * 6, "catch_kg": np.arange(12) ** 2 + 80, "area_swept_km2": 0.1}
)
STRATA = pd.DataFrame({"stratum": ["N", "S"], "area_km2": [100, 300]})
FISH = aged_fish(0.4, 720, tow=np.arange(720) % 12)
LENGTHS, AGES = FISH.drop(columns="age"), FISH.groupby(FISH["length"] // 4).head(10)


def joined(method, lengths=LENGTHS, ages=AGES, tows=TOWS, **settings):
    if method == "mortality":
        return make_study(method, {"ages": ages, "lengths": lengths}, full_recruitment_age=1, **settings)
    tables = {"tows": tows, "lengths": lengths, "ages": ages} | (
        {"strata": STRATA} if method == "survey" else {}
    )
    return make_study(method, tables, length_weight={"a": 0.01, "b": 3}, replicates=20, **settings)


def said(study):
    return " ".join(study.warnings)


@pytest.mark.parametrize("method", ["mortality", "survey", "catch-at-age"])
def test_aged_and_measured_fish_must_have_like_lengths(method):
    fork, total = AGES.rename(columns={"length": "fork_length"}), LENGTHS.rename(columns={"length": "TL"})
    assert "have fork lengths" in said(joined(method, total, fork))
    assert not said(joined(method, LENGTHS, fork))
    with pytest.raises(InputError, match="median length"):
        joined(method, ages=AGES.assign(length=AGES["length"] / 2.54))


@pytest.mark.parametrize("header", ["Fork length (cm)", "Lengde"])
def test_otoliths_chosen_by_a_length_under_another_header_go_through_a_key(header):
    fish = FISH.assign(age=AGES["age"]).rename(columns={"length": header})
    study = mortality_study(fish)
    if header == "Lengde":
        assert 'columns.length = "Lengde"' in said(study)
        assert not said(mortality_study(fish.assign(age=FISH["age"][:200])))
        study = mortality_study(fish, table_options={"ages": {"columns": {"length": header}}})
    assert study.run().estimates["estimate"].iloc[0] == pytest.approx(0.4, abs=0.05)


def test_fish_that_were_put_back_are_named_beside_any_catch():
    back = TOWS["catch_kg"] // 3 + TOWS["tow"]
    assert '["catch_kg", "released_kg"]' in said(joined("survey", tows=TOWS.assign(released_kg=back)))
    stations = TOWS[["tow", "catch_kg"]].assign(discards=back)
    assert '["catch_kg", "discards"]' in said(mortality_study(FISH, stations))
    counts = pd.DataFrame({"age": range(1, 6), "count": [50, 60, 35, 20, 9], "released": [90, 12, 1, 0, 0]})
    assert '["count", "released"]' in said(mortality_study(counts))


@pytest.mark.parametrize("method", ["survey", "catch-at-age"])
def test_small_whole_raising_factors_are_told_from_stages(method):
    factors = np.where(LENGTHS["length"] < 35, 2 + LENGTHS["tow"] % 4, 1)
    assert 'columns.raising_factor = "mult"' in said(joined(method, LENGTHS.assign(mult=factors)))
    assert not said(joined(method, LENGTHS.assign(gonad=LENGTHS["length"] // 12)))


def test_a_tally_of_readings_is_not_taken_for_single_otoliths():
    age = aged_fish(0.2, 400)["age"]
    pairs = pd.DataFrame({"age_1": age, "age_2": age + (age.index % 9 == 0)})
    tally = pairs.value_counts().rename("Antall").reset_index()
    assert 'columns.count = "Antall"' in said(make_study("readers", {"ages": tally}))
    assert "Antall" not in said(make_study("readers", {"ages": pairs.assign(Antall=age.index % 7)}))


def two_surveys(header, labels, factor):
    later = TOWS.assign(tow=TOWS["tow"] + 12, catch_kg=TOWS["catch_kg"] * factor)
    tows = pd.concat([TOWS, later], ignore_index=True).assign(**{header: np.repeat(labels, 12)})
    return {"tows": tows, "strata": STRATA}


@pytest.mark.parametrize(
    ("header", "labels", "factor", "remedy"),
    [
        ("Aar", [2021, 2022], 1, 'columns.year = "Aar"'),
        ("date", ["2021-05-03", "2022-05-07"], 1, "a column year"),
        ("season", ["spring", "autumn"], 3, 'by = ["season"]'),
        ("vessel", ["Tern", "Skua"], 1.1, ""),
        ("date", ["2021-05-03", "2021-05-07"], 1, ""),
    ],
)
def test_surveys_that_an_unread_column_tells_apart_are_named(header, labels, factor, remedy):
    tables = two_surveys(header, labels, factor)
    warned = said(make_study("survey", tables))
    assert remedy in warned if remedy else not warned
    assert not said(make_study("survey", tables, table_options={"tows": {"ignore": [header]}}))


def test_a_catch_that_cannot_be_parted_among_the_groups_is_named():
    mixed = [rows.assign(taxon=np.where(rows.index % 5 < 2, "cod", "dab")) for rows in (LENGTHS, AGES)]
    assert "whole catch" in said(joined("survey", *mixed, by=["taxon"]))
    apart = [rows.assign(taxon=np.where(rows["tow"] < 6, "cod", "dab")) for rows in (LENGTHS, AGES)]
    assert "whole catch" not in said(joined("survey", *apart, by=["taxon"]))


def test_a_choice_of_season_or_of_otoliths_raises_no_doubt():
    study = make_study("survey", two_surveys("season", ["spring", "autumn"], 3), keep={"season": "spring"})
    assert not said(study)
    clear = joined("survey", ages=AGES.assign(clear=AGES.index % 5 > 0), keep={"clear": True})
    assert "whole catch" not in said(clear)


def test_tows_numbered_within_strata_get_a_remedy_that_works():
    tables = {"tows": TOWS.assign(tow=TOWS["tow"] // 2), "strata": STRATA}
    with pytest.raises(InputError, match=r'columns.tow = \["stratum", "tow"\]'):
        make_study("survey", tables)
    study = make_study("survey", tables, table_options={"tows": {"columns": {"tow": ["stratum", "tow"]}}})
    tonnes = TOWS.groupby("stratum")["catch_kg"].mean() @ [100, 300] / 0.1 / 1000
    assert study.run().estimates["estimate"].iloc[0] == pytest.approx(tonnes)


def test_a_second_kind_of_length_is_harmless():
    fish = FISH.rename(columns={"length": "fork_length"}).assign(total_length=FISH["length"] * 1.1)
    study = make_study("growth", {"fish": fish})
    assert not said(study)
    assert study.tables["fish"]["length"].tolist() == FISH["length"].tolist()


def test_surveys_that_their_trips_or_files_tell_apart_are_named(tmp_path):
    assert "2 years" in said(make_study("survey", two_surveys("cruise", ["2021-1", "2022-1"], 1)))
    assert 'by = ["cruise"]' in said(make_study("survey", two_surveys("cruise", ["T21", "T22"], 3)))
    assert not said(make_study("survey", two_surveys("cruise", ["east", "west"], 1)))
    tows, files = two_surveys("year", [2021, 2022], 1)["tows"], []
    for year, rows in tows.groupby("year"):
        files.append(tmp_path / f"tows_{year}.csv")
        rows.drop(columns="year").to_csv(files[-1], index=False)
    assert "2 years" in said(make_study("survey", {"tows": files, "strata": STRATA}))


def test_sexes_under_another_header_are_named_where_they_would_be_used():
    fish = pd.concat([aged_fish(0.3, l_infinity=80, Kjonn="F"), aged_fish(0.3, seed=2, Kjonn="M")])
    assert 'columns.sex = "Kjonn"' in said(make_study("growth", {"fish": fish.reset_index(drop=True)}))


def test_an_age_of_zero_on_grown_fish_is_doubted():
    fish = {"fish": FISH.assign(age=FISH["age"].mask(FISH.index % 15 == 0, 0))}
    assert 'codes.age = { 0 = "" }' in said(make_study("growth", fish))
    mended = make_study("growth", fish, table_options={"fish": {"codes": {"age": {"0": ""}}}})
    assert (said(mended), mended.tables["fish"]["age"].count()) == ("", 672)
    assert not said(make_study("growth", {"fish": FISH.assign(age=FISH["age"] - 1)}))
