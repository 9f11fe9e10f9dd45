import json
import signal
from hashlib import sha256
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from fishbook import InputError
from fishbook.studies.records import csv_bytes
from fishbook.studies.results_folder import ResultsFolder
from fishbook.tables.sources import Input
from tests.studies.examples import contents

RECORD = {"versions": {"fishbook": "0"}}
OLD = {"estimates.csv": b"old", "stale.csv": b"old", "figures/fit.png": b"old"}
NEW = {"estimates.csv": b"new", "fresh.csv": b"new"}


@pytest.fixture
def results(tmp_path):
    folder = ResultsFolder(tmp_path / "deep" / "results", [])
    folder.replace(OLD, RECORD)
    return folder


def on_rename(monkeypatch, number, act):
    rename, calls = Path.rename, []

    def counted(source, target):
        calls.append(source)
        if len(calls) == number:
            act()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", counted)


def test_stale_results_go_and_other_files_stay(results):
    (results.path / "mine.csv").write_bytes(b"mine")
    results.replace(NEW, RECORD)
    assert {file.name for file in results.path.iterdir()} == {*NEW, "mine.csv", "run.json"}
    assert contents(results.path).items() >= {**NEW, "mine.csv": b"mine"}.items()


@pytest.mark.parametrize("name", ["fresh.csv", "run.json"])
def test_a_file_of_the_user_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_bytes(b'{"files": {}}')
    with pytest.raises(InputError, match=f"would replace {name}"):
        ResultsFolder(tmp_path, []).replace(NEW, RECORD)
    assert contents(tmp_path) == {name: b'{"files": {}}'}


def test_an_edited_result_is_kept(results):
    (results.path / "estimates.csv").write_bytes(b"my sums")
    assert results.replace(NEW, RECORD) == [
        "estimates.csv had been edited, so it was kept as estimates-edited-1.csv."
    ]
    results.replace(NEW, RECORD)
    assert contents(results.path)["estimates-edited-1.csv"] == b"my sums"


def test_a_result_that_became_an_input_stays(results):
    reading = ResultsFolder(results.path, [Input("stale.csv", "", results.path / "stale.csv")])
    with pytest.raises(InputError, match="needs as input"):
        reading.replace(OLD, RECORD)
    reading.replace(NEW, RECORD)
    assert contents(results.path)["stale.csv"] == b"old"


def test_a_record_cannot_claim_files_outside_its_folder(results, tmp_path):
    (tmp_path / "thesis.txt").write_bytes(b"mine")
    claims = dict.fromkeys(["../../thesis.txt", str(tmp_path / "thesis.txt")], sha256(b"mine").hexdigest())
    (results.path / "run.json").write_text(json.dumps({**RECORD, "files": claims}))
    results.replace({}, RECORD)
    assert (tmp_path / "thesis.txt").read_bytes() == b"mine"


@pytest.mark.parametrize("step", range(1, len(OLD) + len(NEW) + 3))
def test_a_failure_at_any_step_leaves_the_earlier_results(results, monkeypatch, step):
    def refuse():
        raise PermissionError(13, "In use by another program")

    before = contents(results.path)
    on_rename(monkeypatch, step, refuse)
    with pytest.raises(InputError, match="In use by another program"):
        results.replace(NEW, RECORD)
    assert contents(results.path) == before


def test_an_interruption_waits_until_the_new_results_are_whole(results, monkeypatch):
    on_rename(monkeypatch, 2, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        results.replace(NEW, RECORD)
    assert set(contents(results.path)) == {*NEW, "run.json"}


def test_results_stay_out_of_the_study_folder(tmp_path):
    (tmp_path / "study.toml").touch()
    with pytest.raises(InputError, match="a study's own folder"):
        ResultsFolder(tmp_path, []).check_room([])


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match="is a file"):
        ResultsFolder(tmp_path / "out" / "results", []).check_room([])


def test_text_cannot_become_a_formula():
    frame = pd.DataFrame({"=name": pd.Categorical(["@SUM(A1)", "a;=1+1", "-5", "Ål"]), "value": -0.1})
    assert csv_bytes(frame).decode("utf-8-sig").splitlines() == [
        "'=name,value",
        "'@SUM(A1),-0.1",
        "a;'=1+1,-0.1",
        "-5,-0.1",
        "Ål,-0.1",
    ]


def test_on_windows_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    rename, refusals = Path.rename, [PermissionError(13, "held")] * 2

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", held)
    monkeypatch.setattr("fishbook.studies.results_folder.sys", SimpleNamespace(platform="win32"))
    ResultsFolder(tmp_path, []).replace({"estimates.csv": b"new"}, {})
    assert (tmp_path / "estimates.csv").read_bytes() == b"new"
