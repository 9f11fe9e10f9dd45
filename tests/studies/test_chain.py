"""One study's results as another's inputs."""

import json
import shutil

import pandas as pd
import pytest

from fishbook import InputError, load_study, make_study
from fishbook.studies import example_study
from fishbook.studies.methods.assessment.building import stock_model
from tests.studies.fish import aged_fish, write_study
from tests.validation import data_set


@pytest.fixture
def chain(tmp_path):
    """A second study that reads the counts at age of a first."""
    first = write_study(tmp_path / "first", aged_fish(0.4))
    load_study(first).save(first / "results")
    table = ["[tables.ages]", 'file = "../first/results/age_frequency.csv"', 'ignore = ["proportion"]']
    second = write_study(tmp_path / "second", aged_fish(0.4), *table)
    (second / "ages.csv").unlink()
    return first, second


def stale(folder):
    return [text for text in load_study(folder).results.warnings if "older than its own inputs" in text]


def test_the_record_says_which_run_an_input_came_from(chain):
    _, second = chain
    load_study(second).save(second / "results")
    ages = json.loads((second / "results/run.json").read_bytes())["inputs"]["ages"]
    assert ages["path"] == "../../first/results/age_frequency.csv"
    assert ages["from"]["method"] == "mortality"


def test_results_older_than_their_inputs_are_named_until_they_are_run_again(chain, tmp_path_factory):
    first, second = chain
    moved = shutil.copytree(first.parent, tmp_path_factory.mktemp("moved") / "all", copy_function=shutil.copy)
    assert not stale(second) + stale(moved / "second")
    aged_fish(0.5).to_csv(first / "ages.csv", index=False)
    assert "ages.csv changed since it ran" in stale(second)[0]
    load_study(first).save(first / "results")
    assert not stale(second)


def test_results_that_record_no_paths_are_checked_too(chain):
    first, second = chain
    record = json.loads((file := first / "results/run.json").read_bytes())
    for read in record["inputs"].values():
        del read["path"]
    file.write_text(json.dumps(record))
    write_study(first, aged_fish(0.4), "seed = 2")
    assert "study.toml changed" in stale(second)[0]


def test_simulated_results_are_not_passed_off_as_real(chain):
    first, second = chain
    load_study(write_study(first, aged_fish(0.4), "simulated = true")).save(first / "results")
    assert any("which is simulated" in text for text in load_study(second).results.warnings)


def test_included_settings_fill_in_what_the_study_leaves_out(tmp_path):
    (file := tmp_path / "biology.toml").write_text("[biology]\nk = [0.1, 0.2]\nt0 = -9\nfins = 7\n")
    example = example_study("stock-reduction")
    settings = example.settings.model_dump(exclude_unset=True)
    del settings["biology"]["k"]
    study = make_study("stock-reduction", example.tables, include=file, **settings)
    assert (study.settings.biology.k, study.settings.biology.t0) == ((0.1, 0.2), example.settings.biology.t0)
    assert study.notes[:3] == (
        "biology.toml gave biology.k.",
        "The study's own biology.t0 stood in place of what biology.toml gives.",
        "This method has no use for biology.fins in biology.toml.",
    )
    assert study.inputs[str(file)].source == "biology.toml"


def test_a_missing_included_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r'setting include: there is no file "\.\./growth/biology\.toml"'):
        load_study(write_study(tmp_path, aged_fish(0.4), 'include = "../growth/biology.toml"'))


def test_the_lingcod_surveys_results_feed_an_assessment_unedited(tmp_path):
    for name in ("survey", "growth"):
        load_study(data_set(f"{name}_lingcod")).save(tmp_path / name)
    indices = pd.read_csv(tmp_path / "survey/indices.csv")
    years = range(indices["year"].min() - 5, indices["year"].max() + 1)
    tables = {
        "catches": pd.DataFrame({"year": years, "catch": 1500.0}),  # made up
        "indices": tmp_path / "survey/indices.csv",
        "compositions": tmp_path / "survey/compositions.csv",
    }
    biology = {"natural_mortality": 0.3, "maturity_age": 3, "maturity_width": 2, "max_age": 20}
    biology |= {"sigma_r": 0.6, "steepness": 0.7}
    study = make_study("assessment", tables, include=tmp_path / "growth/biology.toml", biology=biology)
    model = stock_model(study.settings, study.tables)
    assert list(model.series[0].values) == pytest.approx(indices["value"].tolist())
    assert set(model.compositions["source"]) == {model.series[0].name}
    assert not study.warnings
