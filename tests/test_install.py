"""Installing the latest commit into a clean environment, and using it far from the checkout.

This downloads every dependency and builds the whole book, so it is not part of ``make test``.
"""

import shutil

import pytest

from fishbook.studies.methods import METHOD_NAMES
from tests.book.books import differing
from tests.environments import CHECKOUT, Environment, build_wheel, run_example

pytestmark = pytest.mark.install

RUN_NOTEBOOKS = """
import pathlib, sys
from fishbook.book.pages import execute_pages
print(len(list(execute_pages([pathlib.Path(name) for name in sys.argv[1:]]))))
"""


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("elsewhere"))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("clone"))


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
    # The outputs of the build just made save executing every page again.
    outputs = next(environment.folder.glob("cache/fishbook/book/*/work/.jupyter_cache"))
    shutil.copytree(outputs, environment.folder / "course" / "_build" / outputs.name)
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
    environment.run("fishbook", "sources", "git-course")
    assert (environment.folder / "git-course" / "chapters" / "drawings" / "hoki.svg").is_file()
    assert environment.package_files() == before
