"""``fishbook build``: Jupyter Book's build, stopped by any warning, and put in place only when whole."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock
from jupyter_book.sphinx import build_sphinx

from fishbook.book.site import Site
from fishbook.book.sources import holds_sources
from fishbook.content import cache_folder, content_path
from fishbook.errors import InputError


def build_book(out: Path, *, fresh: bool = False, pdf: bool = False) -> None:
    """Build the book into ``out``, from the working folder if it holds the sources, or else fishbook's own.

    ``fresh`` executes every page, even one that is unchanged. ``pdf`` also prints the book, beside its pages.
    """
    sources = (Path() if holds_sources(Path()) else content_path()).resolve()
    site = Site(out)
    site.check_room(["index.html"])
    if pdf:
        from fishbook.book.browser import check_printing

        check_printing()  # before the minutes that a build takes
    if sources != content_path():
        print(f"Building from the sources in {sources}")
    with _work_folder(sources) as work:
        html = work / "html"
        (html / "fishbook.pdf").unlink(missing_ok=True)  # it would be out of date
        if fresh and work.exists():
            shutil.rmtree(work)
        _run_sphinx(sources, html)
        if pdf:
            from fishbook.book.pdf import print_book

            print_book(html, sources / "_toc.yml", html / "fishbook.pdf")
        site.replace(html)
    print(
        f"The book is at {out / 'index.html'}" + (f", and the PDF at {out / 'fishbook.pdf'}" if pdf else "")
    )


@contextmanager
def _work_folder(sources: Path) -> Iterator[Path]:
    """Yield the folder that keeps what the next build of these sources can reuse, if there can be one."""
    kept = cache_folder("book", sha256(os.fsencode(sources)).hexdigest()[:12])
    if kept is None:
        with TemporaryDirectory(prefix="fishbook-", ignore_cleanup_errors=True) as scratch:
            yield Path(scratch)
    else:
        with FileLock(kept / "lock"):
            yield kept / "work"


def _run_sphinx(sources: Path, html: Path) -> None:
    # Sphinx warns only of the pages that it reads, so a build that failed must not count as done.
    doctrees, unfinished = html.with_name("doctrees"), html.with_name("unfinished")
    if unfinished.exists():
        for folder in (doctrees, html):
            shutil.rmtree(folder, ignore_errors=True)
    html.mkdir(parents=True, exist_ok=True)
    unfinished.touch()
    failure = build_sphinx(
        sources,
        html,
        noconfig=True,
        path_config=os.fspath(sources / "_config.yml"),
        confoverrides={
            "external_toc_path": (sources / "_toc.yml").as_posix(),
            "latex_individualpages": False,
        },
        doctreedir=doctrees,
        quiet=not sys.stdout.isatty(),
        warningiserror=True,
        keep_going=True,
    )
    if isinstance(failure, KeyboardInterrupt):
        raise failure
    if failure:
        raise InputError("The book did not build, so the earlier one is untouched. The cause is above.")
    unfinished.unlink()
