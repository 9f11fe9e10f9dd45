"""Building the book afresh, unchanged and after an edit, each beside a build of an earlier release."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import Measurement, seconds
from fishbook.book.pages import execute_pages, notebook_pages
from fishbook.book.sources import write_sources
from fishbook.content import content_path

RELEASE = "14ef62d"
EDITED = "chapters/roughy-1995/method.md"


def _run(folder: Path, *words: str, **variables: str) -> float:
    def run() -> None:
        environment = {**os.environ, "CI": "", **variables}
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            sys.exit(
                f"{' '.join(words)} failed:\n{(done.stdout + done.stderr)[-4000:].decode(errors='replace')}"
            )

    return seconds(run, repeats=1, warm_up=False)


def _build(folder: Path, *flags: str, **variables: str) -> float:
    return _run(folder, sys.executable, "-m", "fishbook", "build", *flags, **variables)


def _release(folder: Path) -> Path:
    archive = folder.with_suffix(".tar")
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=content_path(), check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return folder


def measure() -> list[Measurement]:
    with TemporaryDirectory() as scratch:
        release, copy = _release(Path(scratch, "release")), Path(scratch, "copy")
        write_sources(copy)
        caches = {name: str(Path(scratch, name)) for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR")}
        old = {**caches, "PYTHONPATH": str(release / "lib")}
        # The first build of each compiles its kernels, as on a new machine.
        first_before, first = _build(release, **old), _build(copy, **caches)
        before, full = _build(release, **old), _build(copy, "--fresh", **caches)
        unchanged = _build(copy, **caches)
        page = copy / EDITED
        page.write_text(page.read_text("utf-8") + "\nOne more sentence.\n", "utf-8")
        edited = _build(copy, **caches)

    pages = [page for page in notebook_pages() if page.parent.name == "roughy-1995"]
    chapter = seconds(lambda: list(execute_pages(pages)), repeats=1, warm_up=False)
    tests = _run(content_path(), "make", "test")

    def line(what: str, taken: float, baseline: float, share: float) -> Measurement:
        target = "no longer" if share == 1 else f"{share:.0%} as long"
        beside = f"{baseline:.0f} s for release {RELEASE}"
        return Measurement(what, f"{taken:.1f} s", beside, target, taken <= share * baseline)

    return [
        line("A first build, compiling included", first, first_before, 1),
        line("A full build", full, before, 1),
        line("A build with nothing changed", unchanged, before, 0.1),
        line("A build after an edit to one page's prose", edited, before, 0.2),
        Measurement("Executing the orange roughy chapter", f"{chapter:.0f} s", "", "90 s", chapter <= 90),
        Measurement("`make test`", f"{tests:.0f} s", "", "600 s", tests <= 600),
    ]
