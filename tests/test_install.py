"""Installing the latest commit into clean environments, and using it far from the checkout.

This downloads every dependency twice and builds the whole book, so it is not part of ``make test``.
"""

import os
import subprocess
import sys
import venv
from hashlib import sha256
from pathlib import Path

import pandas as pd
import pytest

from fishbook.studies.methods import METHOD_NAMES
from tests.book.books import differing

pytestmark = pytest.mark.install

CHECKOUT = Path(__file__).parents[1]
RUN_NOTEBOOKS = """
import pathlib, sys
from fishbook.book.pages import execute_pages
print(len(list(execute_pages([pathlib.Path(name) for name in sys.argv[1:]]))))
"""


class Environment:
    """A virtual environment that sees nothing of ours."""

    def __init__(self, folder):
        venv.create(folder / "venv", with_pip=True)
        self.folder, self.source = folder, None
        self.scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")

    def run(self, program, *arguments):
        variables = {
            k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "FISHBOOK", "VIRTUAL_ENV"))
        }
        installing = arguments[:2] == ("-m", "pip")  # which may use its own cache
        variables |= {} if installing else {"XDG_CACHE_HOME": str(self.folder / "cache")}
        command = [self.scripts / program, *arguments]
        done = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        self.complaints = done.stderr
        return done.stdout

    def install(self, source):
        if source == self.source:
            return
        self.source = source
        self.run("python", "-m", "pip", "uninstall", "--yes", "fishbook")
        self.run("python", "-m", "pip", "install", "--constraint", CHECKOUT / "requirements.txt", source)

    def package_files(self):
        package = Path(self.run("python", "-c", "import fishbook; print(fishbook.__path__[0])").strip())
        assert package.is_relative_to(self.folder.resolve())
        files = (file for file in package.rglob("*") if file.is_file())
        return {file.relative_to(package): sha256(file.read_bytes()).hexdigest() for file in files}


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("elsewhere"))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, clone], check=True)
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", clone], check=True
    )  # by way of the sdist
    return next((clone / "dist").glob("*.whl"))


def run_example(environment, method, name):
    environment.run("fishbook", "new", method, name)
    environment.run("fishbook", "run", name)
    assert "<figure>" in (environment.folder / name / "results" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_method_runs_from_a_wheel(environment, wheel, method):
    environment.install(wheel)
    before = environment.package_files()
    run_example(environment, method, method)
    assert environment.package_files() == before


def test_a_cluster_and_a_pdf_need_their_extras(environment, wheel):
    environment.install(wheel)
    with pytest.raises(AssertionError, match="needs Dask, which is not installed"):
        environment.run("fishbook", "run", ".", "--scheduler", "tcp://127.0.0.1:8786")
    with pytest.raises(AssertionError, match="pip install playwright pypdf"):
        environment.run("fishbook", "build", "--pdf")


@pytest.fixture(scope="module")
def book(environment, wheel):
    environment.install(wheel)
    before = environment.package_files()
    environment.run("fishbook", "build", "--out", "book")
    assert environment.package_files() == before
    return environment.folder / "book"


def test_jupyter_book_makes_the_same_book_from_a_copy_of_the_sources(environment, book):
    environment.run("fishbook", "sources", "course")
    environment.run("jupyter-book", "build", "course")
    assert environment.complaints == ""
    assert differing(book, environment.folder / "course" / "_build" / "html") == []


def test_the_downloaded_notebooks_run(environment, book):
    """Building the book has run the code of the pages with no exercise, whose two notebooks are alike."""
    students = sorted(book.glob("_sources/**/*-student.ipynb"))
    pairs = [(file, file.with_name(file.name.replace("-student", ""))) for file in students]
    chosen = [file for pair in pairs if "# Your answer" in pair[0].read_text("utf-8") for file in pair]
    assert len(chosen) >= 12
    assert environment.run("python", "-c", RUN_NOTEBOOKS, *chosen).strip() == str(len(chosen))


def test_every_command_works_from_a_git_address(environment):
    environment.install(f"git+{CHECKOUT.as_uri()}")
    before = environment.package_files()
    run_example(environment, "stock-reduction", "git-study")
    environment.run("fishbook", "check", "mortality-1997", "--csv", "git.csv")
    assert "reproduced" in (environment.folder / "git.csv").read_text(encoding="utf-8")
    environment.run("fishbook", "new", "assessment", "git-assessment")
    environment.run("fishbook", "export", "git-assessment")
    assert list((environment.folder / "git-assessment" / "export").iterdir())
    build_from_stored_outputs(environment, "git-course")
    assert environment.package_files() == before


def build_from_stored_outputs(environment, name):
    environment.run("fishbook", "sources", name)
    settings = environment.folder / name / "_config.yml"
    text = settings.read_text("utf-8")
    settings.write_text(text.replace("execute_notebooks: cache", 'execute_notebooks: "off"'), "utf-8")
    environment.run("jupyter-book", "build", name, "--warningiserror")
    assert (environment.folder / name / "_build" / "html" / "index.html").is_file()


@pytest.fixture(scope="module")
def oldest(tmp_path_factory, wheel):
    """An environment with the lowest version of each dependency that pyproject.toml allows."""
    environment = Environment(tmp_path_factory.mktemp("oldest"))
    # Only a project's own requirements are "direct" to uv, and not those of a wheel.
    project = wheel.parents[1] / "pyproject.toml"
    lowest = ["--resolution", "lowest-direct", "--only-binary", ":all:", "--compile-bytecode", "-r", project]
    install = [
        sys.executable,
        "-m",
        "uv",
        "pip",
        "install",
        "--quiet",
        "--python",
        environment.folder / "venv",
    ]
    subprocess.run([*install, *lowest], check=True)
    subprocess.run([*install, "--no-deps", wheel], check=True)
    return environment


# The oldest releases have no wheels for a newer Python.
OLDEST_PYTHON = pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="needs the oldest Python allowed")


@OLDEST_PYTHON
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_method_runs_at_the_lowest_versions(oldest, method):
    run_example(oldest, method, method)


@OLDEST_PYTHON
def test_help_workbooks_and_the_book_work_at_the_lowest_versions(oldest):
    assert "METHOD" in oldest.run("fishbook", "new", "--help")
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
    build_from_stored_outputs(oldest, "course")
