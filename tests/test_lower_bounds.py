"""fishbook works with the lowest version of each dependency that pyproject.toml allows."""

import subprocess
import sys

import pandas as pd
import pytest

from fishbook.studies.methods import METHOD_NAMES
from tests.environments import Environment, build_wheel, run_example

pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(
        sys.version_info[:2] != (3, 11), reason="old releases have no wheels for a new Python"
    ),
]


@pytest.fixture(scope="module")
def oldest(tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp("oldest"))
    wheel = build_wheel(tmp_path_factory.mktemp("clone"))
    # Only a project's own requirements are "direct" to uv, and not those of a wheel.
    project = wheel.parents[1] / "pyproject.toml"
    lowest = ["--resolution", "lowest-direct", "--only-binary", ":all:", "--compile-bytecode", "-r", project]
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", environment.folder / "venv"]
    subprocess.run([*install, *lowest], check=True)
    subprocess.run([*install, "--no-deps", wheel], check=True)
    return environment


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_method_runs_at_the_lowest_versions(oldest, method):
    run_example(oldest, method, method)


def test_help_and_workbooks_work_at_the_lowest_versions(oldest):
    assert "The folder to make." in oldest.run("fishbook", "new", "--help")
    oldest.run("fishbook", "new", "mortality", "workbook")
    folder = oldest.folder / "workbook"
    oldest.run("fishbook", "run", "workbook", "--no-report", "--out", "from-text")
    pd.read_csv(folder / "ages.csv").to_excel(folder / "ages.xlsx", index=False)
    (folder / "ages.csv").unlink()
    settings = folder / "study.toml"
    settings.write_text(settings.read_text("utf-8").replace("ages.csv", "ages.xlsx"), "utf-8")
    oldest.run("fishbook", "run", "workbook", "--no-report", "--out", "from-workbook")
    text, workbook = (oldest.folder / name / "estimates.csv" for name in ("from-text", "from-workbook"))
    assert text.read_bytes() == workbook.read_bytes()


def test_the_book_builds_from_its_stored_outputs_at_the_lowest_versions(oldest):
    oldest.run("fishbook", "sources", "course")
    settings = oldest.folder / "course" / "_config.yml"
    text = settings.read_text("utf-8")
    settings.write_text(text.replace("execute_notebooks: cache", 'execute_notebooks: "off"'), "utf-8")
    oldest.run("jupyter-book", "build", "course", "--warningiserror")
    assert (oldest.folder / "course" / "_build" / "html" / "index.html").is_file()
