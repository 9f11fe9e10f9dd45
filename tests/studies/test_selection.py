"""``keep``, ``by``, and tows that are named by their trip."""

import pandas as pd
import pytest

from fishbook import InputError, load_study, make_study
from fishbook.report import save_report
from fishbook.studies import current_study, example_study
from fishbook.studies.grouping import file_stems, stacked
from tests.studies.examples import every_method
from tests.studies.fish import aged_fish, mortality_study, two_species, two_years_of_tows, write_study


def assert_same_estimates(study, expected):
    pd.testing.assert_frame_equal(study.results.estimates, expected.results.estimates)


@pytest.mark.parametrize("value", ["perch", "Perch ", ["perch"]])
def test_keep_gives_the_answer_of_those_rows_alone(value):
    fish = two_species()
    study = mortality_study(fish, keep={"Species": value})
    assert_same_estimates(study, mortality_study(fish[fish["species"] == "perch"].drop(columns="species")))
    assert "In table ages, keep left 200 of the 400 rows." in study.notes
    assert not any("pecies" in text for text in study.results.warnings)


def test_mistakes_in_rows_that_are_not_kept_do_not_matter():
    fish = two_species().astype({"age": object})
    fish.loc[fish["species"] == "walleye", "age"] = "old"
    assert len(mortality_study(fish, keep={"species": "perch"}).tables["ages"]) == 200


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"keep": {"species": "perhc"}}, 'no row has "perhc".*Did you mean "perch"'),
        ({"keep": {"specis": "perch"}}, 'no table has a column "specis". Did you mean species'),
        ({"by": ["lake"]}, 'setting by: no table has a column "lake"'),
        ({"keep": {"species": []}}, "setting keep"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        mortality_study(two_species(), **settings)


def test_one_absent_value_among_several_is_a_warning():
    study = mortality_study(two_species(), keep={"species": ["perch", "pike"]})
    assert any('no row has "pike"' in text for text in study.results.warnings)


def test_a_group_for_each_fish_is_refused():
    with pytest.raises(InputError, match="1200 groups"):
        mortality_study(aged_fish(0.4, 1200).assign(tag=range(1200)), by="tag")


@pytest.mark.parametrize("numbers_restart", [False, True])
def test_fish_follow_their_stations(numbers_restart):
    ages, stations = two_years_of_tows(numbers_restart=numbers_restart)
    alone = mortality_study(
        ages[240:].filter(["station", "age", "length"]), stations[8:].drop(columns="year")
    )
    assert_same_estimates(mortality_study(ages, stations, keep={"year": 2022}), alone)
    assert_same_estimates(mortality_study(ages, stations, by="year").groups["2022",], alone)


def test_stations_follow_their_fish_but_serve_every_species():
    ages, stations = two_years_of_tows()
    ages = ages.assign(year=[2021] * 240 + [2022] * 240, species=["cod", "hake"] * 240)
    stations = stations.drop(columns="year")
    assert len(mortality_study(ages, stations, keep={"year": 2021}).tables["stations"]) == 8
    assert len(mortality_study(ages, stations, keep={"species": "cod"}).tables["stations"]) == 16


def test_fish_that_cannot_follow_their_station_are_named():
    ages, stations = two_years_of_tows(numbers_restart=True)
    study = mortality_study(ages.drop(columns="year"), stations, by="year")
    assert any("480 rows were taken to belong to every year" in text for text in study.results.warnings)


def test_by_starts_each_table_with_the_users_columns():
    fish = pd.concat([two_species("Art").assign(Jahr=year) for year in (2010, 2009)], ignore_index=True)
    results = mortality_study(fish, by=["Art", "Jahr"]).run()
    assert list(results.groups) == [
        (kind, year) for kind in ("perch", "walleye") for year in ("2009", "2010")
    ]
    assert all(list(table)[:2] == ["Art", "Jahr"] for table in [results.estimates, *results.tables.values()])
    rates = results.estimates.set_index(["quantity", "Art", "Jahr"])["estimate"]["mortality"]
    alone = mortality_study(fish, keep={"Art": "walleye", "Jahr": 2009}).results.estimates
    assert rates["walleye", 2009] == alone["estimate"][0] == pytest.approx(0.3, abs=0.05)


@every_method
def test_each_group_is_the_study_of_that_group_alone(method):
    example = example_study(method)
    frames = {
        name: frame.loc[:, ~frame.columns.str.endswith("_plus")] for name, frame in example.tables.items()
    }
    both = {
        name: pd.concat([frame.assign(coast=coast) for coast in ("east", "west")], ignore_index=True)
        for name, frame in frames.items()
    }
    settings = example.settings.model_dump(exclude_unset=True)
    study = make_study(method, both, **settings | {"by": "coast"})
    alone = make_study(method, frames, **settings)
    assert list(study.groups) == [("east",), ("west",)]
    for name, frame in study.groups["west",].tables.items():
        ours = frame.drop(columns="coast", errors="ignore").reset_index(drop=True)
        pd.testing.assert_frame_equal(ours, alone.tables[name].reset_index(drop=True))


def test_a_group_that_cannot_be_analysed_is_named_and_the_others_are_done():
    fish = pd.concat([two_species(), aged_fish(0.5, 1, species="pike")], ignore_index=True)
    results = mortality_study(fish, by="species").run()
    assert set(results.estimates["species"]) == {"perch", "walleye"}
    assert any(text.startswith("There are no results for species pike.") for text in results.warnings)


def test_it_is_an_error_if_no_group_can_be_analysed():
    with pytest.raises(InputError, match="no fish is as old"):
        mortality_study(two_species(), by="species", full_recruitment_age=90)


def test_spellings_of_one_label_are_one_group_and_blanks_are_another():
    fish = aged_fish(0.4, 400).assign(lake=["Erie", "Erie", "ERIE", None] * 100)
    sizes = {
        group: len(part.tables["ages"]) for group, part in mortality_study(fish, by="lake").groups.items()
    }
    assert sizes == {("",): 100, ("Erie",): 300}


def test_a_methods_own_column_gives_way_only_if_it_says_the_same():
    frame = pd.DataFrame({"value": [1.0], "year": [2021], "sex": ["all"]})
    table = stacked(["Year", "sex"], {("2021", "F"): frame})
    assert table.to_dict("records") == [{"Year": 2021, "sex": "F", "value": 1.0, "sex_within_group": "all"}]


def test_each_group_has_files_of_its_own():
    stems = file_stems([("a/b",), ("A b",), ("鳕",), ("鲱",)])
    assert list(stems.values()) == ["a-b", "a-b-2", "group", "group-2"]


def test_the_report_compares_the_groups_and_leads_to_each(tmp_path, monkeypatch):
    folder = write_study(tmp_path / "lake", two_species(), 'by = ["species"]')
    report = save_report(load_study(folder), tmp_path / "out").read_text("utf-8")
    assert "The groups compared" in report
    assert 'href="report-walleye.html"' in report
    assert "species walleye" in (tmp_path / "out/report-walleye.html").read_text("utf-8")

    monkeypatch.chdir(folder)
    assert current_study("mortality").results.warnings[0].startswith("This is species perch alone.")
    assert current_study("mortality", group="Walleye").settings.keep == {"species": ("walleye",)}


def test_tow_numbers_that_restart_are_joined_to_their_trips():
    ages, stations = (
        frame.rename(columns={"year": "trip"}) for frame in two_years_of_tows(numbers_restart=True)
    )
    named = [
        frame.assign(station=frame["trip"].astype(str) + "-" + frame["station"]) for frame in (ages, stations)
    ]
    assert_same_estimates(mortality_study(ages, stations), mortality_study(*named))
    with pytest.raises(InputError, match="on more than one trip, and this table does not say which"):
        mortality_study(ages.drop(columns="trip"), stations)
