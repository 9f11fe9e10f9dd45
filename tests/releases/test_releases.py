"""What was written against a release keeps working.

Each folder here holds a release's public names, its example studies with their results, and the code of the
notebooks that readers downloaded. Nothing in those folders is ever edited.
"""

import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest

from fishbook import load_study
from tests.surface import describe

HERE = Path(__file__).parent


def every(name, pattern):
    paths = sorted(HERE.glob(pattern))
    return pytest.mark.parametrize(name, paths, ids=["/".join(p.relative_to(HERE).parts[::2]) for p in paths])


def nested_keys(settings, above=""):
    for name, value in settings.items():
        yield above + name
        if isinstance(value, dict):
            yield from nested_keys(value, f"{above}{name}.")


@every("stored", "*/studies/*")
def test_a_stored_study_runs_again_into_its_own_results(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "study")
    load_study(folder).save(folder / "results")

    before, after = (json.loads((place / "results/run.json").read_bytes()) for place in (stored, folder))
    assert set(before) <= set(after)
    assert set(before["files"]) <= set(after["files"])
    assert set(before["inputs"]) <= set(after["inputs"])
    assert set(nested_keys(before["settings"])) <= set(nested_keys(after["settings"]))
    assert not list(folder.glob("results/*edited*")), "the earlier results were not recognised"
    for name in before["files"]:
        old, new = (pd.read_csv(place / "results" / name) for place in (stored, folder))
        assert list(new.columns[: len(old.columns)]) == list(old.columns), name
        for label in {"quantity", "method"} & set(old.columns):
            assert set(old[label]) <= set(new[label]), name


def resolve(name):
    """Look a name up as a program does: a function may hide a module of the same name."""
    home, _, last = name.rpartition(".")
    try:
        return getattr(import_module(home), last)
    except ModuleNotFoundError:
        return getattr(resolve(home), last, None)


def parameters(line):
    """Return a recorded call's positional names, all its names, and those that need a value."""
    listed = re.sub(r"^[^(]*\(?|\)$", "", line).split(", ") if "(" in line else []
    names = [item.partition("=")[0] for item in listed if item]
    positional = names[: names.index("*")] if "*" in names else names
    return positional, set(names) - {"*"}, {item for item in listed if item and "=" not in item} - {"*"}


@every("record", "*/public_surface.txt")
def test_every_released_call_is_still_accepted(record):
    lines = record.read_text("utf-8").splitlines()
    released = {line.partition("(")[0]: line for line in lines}
    things = [name for name in released if name.rpartition(".")[0] not in released]
    today = {line.partition("(")[0]: line for name in things for line in describe(name, resolve(name))}
    assert released.keys() <= today.keys()
    for name, line in released.items():
        (positional, names, needed), now = parameters(line), parameters(today[name])
        renamed = getattr(resolve(name), "renamed", {}) if names else {}
        assert [renamed.get(old, old) for old in positional] == now[0][: len(positional)], name
        assert {renamed.get(old, old) for old in names} <= now[1], name
        assert now[2] <= {renamed.get(old, old) for old in needed}, name


@every("notebook", "*/notebooks/*.txt")
def test_the_code_of_a_downloaded_notebook_runs(notebook, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = []
    monkeypatch.setattr("fishbook.notebook.display", lambda output, **_: shown.append(output))
    with mpl.rc_context():
        exec(compile(notebook.read_text("utf-8"), notebook.name, "exec"), {"display": shown.append})
    assert any("image/png" in output for output in shown if isinstance(output, dict))
