"""Both commands on a book of three pages, with the real configuration."""

import os
import shutil
import subprocess
import sys

import pytest

from fishbook import InputError
from fishbook.book.browser import check_printing
from fishbook.book.sources import holds_sources, write_sources
from fishbook.content import content_path
from tests.book.books import differing

PAGE = """---
kernelspec: {display_name: Python 3, language: python, name: python3}
---
# Sums

Some prose.

```{code-cell} ipython3
import os
with open(os.environ["RUNS"], "a") as runs:
    runs.write("x")
```

+++ {"tags": ["exercise"]}

### Exercise: Products

Multiply.

```{code-cell} ipython3
:tags: [solution]
print(1111 * 1111)
```
"""
CONTENTS = "format: jb-book\nroot: chapters/index\nchapters:\n  - file: chapters/sums\n  - file: week-1\n"
PROGRAMS = {
    "fishbook": ["-c", "from fishbook.cli import main; main()", "build"],
    "jupyter-book": ["-c", "from jupyter_book.cli.main import main; main()", "build", "."],
}
OWN_CACHE = "import pathlib, platformdirs; platformdirs.user_cache_path = lambda _: pathlib.Path({!r});"


class Book:
    """A lecturer's copy, with a page of their own and the clutter of a checkout."""

    def __init__(self, folder):
        self.folder, self.runs, self.cache = folder / "my course", folder / "runs", folder / "cache"
        shutil.copytree(content_path("chapters", "_static"), self.folder / "chapters" / "_static")
        shutil.copy(content_path("_config.yml"), self.folder)
        files = {
            "_toc.yml": CONTENTS,
            "chapters/index.md": "# Front\n\nSee [the sums](sums.ipynb).",
            "chapters/sums.md": PAGE,
            "chapters/sums.ipynb": "out of date",
            "week-1.md": "# Week 1",
            **dict.fromkeys(["README.md", ".venv/a.md", "docs/a.md", "my-study/analysis.ipynb"], "Clutter"),
        }
        for name, text in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(text)
        self.runs.touch()

    def edit(self, old, new):
        page = self.folder / "chapters" / "sums.md"
        page.write_text(page.read_text().replace(old, new))

    def build(self, program, *arguments, ci=""):
        """Return the exit status, what went to standard error, and how often the page has run."""
        flag, code, *words = PROGRAMS[program]
        command = [sys.executable, flag, OWN_CACHE.format(str(self.cache)) + code, *words, *arguments]
        variables = {**os.environ, "RUNS": str(self.runs), "CI": ci}
        done = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, encoding="utf-8")
        return done.returncode, done.stderr, len(self.runs.read_text())

    def sums(self):
        return (self.folder / "_build/html/chapters/sums.html").read_text("utf-8")


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)


def test_both_commands_give_one_book_with_no_warning(book, tmp_path):
    assert book.build("jupyter-book") == (0, "", 1)
    assert all(text in book.sums() for text in ("1234321", 'class="exercise', "sums-student.ipynb"))
    shutil.copytree(book.folder / "_build/html", tmp_path / "first")
    assert book.build("jupyter-book", ci="true") == (0, "", 2)

    book.cache.touch()  # a file, so there is no cache folder
    assert book.build("fishbook") == (0, "", 3)  # into the same folder, whose files it may replace
    assert differing(tmp_path / "first", book.folder / "_build/html") == []


def test_a_page_runs_again_only_when_it_must_and_a_failure_keeps_the_earlier_book(book):
    assert book.build("fishbook", "--fresh") == (0, "", 1)
    book.edit("Some prose", "Other words")
    book.edit("# Sums", "# Totals")
    assert book.build("fishbook") == (0, "", 1)
    assert "Other words" in book.sums() and "1234321" in book.sums()
    assert "Totals" in (book.folder / "_build/html/week-1.html").read_text("utf-8")

    book.edit("Other words", "[A dead link](absent.md)")
    for _ in range(2):
        status, printed, runs = book.build("fishbook")
        assert (status, runs) == (2, 1) and "absent" in printed
    book.edit("1111 * 1111", "1 / 0")
    status, printed, runs = book.build("fishbook")
    assert (status, runs) == (2, 2) and "chapters/sums" in printed and "ZeroDivisionError" in printed
    assert "Other words" in book.sums()


@pytest.mark.skipif(sys.platform == "win32", reason="signals cannot be sent to another process")
def test_ctrl_c_stops_the_kernels_and_writes_no_book(book):
    book.edit("print(1111 * 1111)", "import time; os.kill(os.getppid(), 2); time.sleep(600)")
    status, printed, _ = book.build("fishbook")
    assert status == 130 and "Traceback" not in printed
    assert not (book.folder / "_build").exists()


def test_the_sources_are_copied_whole_and_never_over_anything(tmp_path):
    write_sources(tmp_path / "copy")
    assert holds_sources(tmp_path / "copy") and not holds_sources(tmp_path)
    assert {"primer.md", "primer.ipynb", "_static"} <= {
        file.name for file in tmp_path.glob("copy/chapters/*")
    }
    (tmp_path / "copy" / "_toc.yml").write_text("mine")
    with pytest.raises(InputError, match="nothing is overwritten"):
        write_sources(tmp_path / "copy")
    assert (tmp_path / "copy" / "_toc.yml").read_text() == "mine"


def test_printing_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("FISHBOOK_CHROMIUM", str(tmp_path / "absent"))
    with pytest.raises(InputError, match="Install Chromium"):
        check_printing()
    monkeypatch.setitem(sys.modules, "pypdf", None)
    with pytest.raises(InputError, match=r"pip install pypdf$"):
        check_printing()
