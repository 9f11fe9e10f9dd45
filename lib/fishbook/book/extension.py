"""The Sphinx extension that ``_config.yml`` names. It executes and dresses the pages for any builder."""

import gc
import os
import sys
from pathlib import Path
from typing import Any

from joblib import cpu_count
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from fishbook.book import api_pages, scripts
from fishbook.book.downloads import offer_downloads
from fishbook.book.outputs import Outputs, inputs_digest
from fishbook.book.pages import chapter_files
from fishbook.book.reading import Reading
from fishbook.book.site import Site

_LAST = 950  # after the handlers of Jupyter Book's own extensions
_MOST_WRITERS = 4


def _choose_files(app: Sphinx, config: Config) -> None:
    """Read the chapters and whatever else the contents list, and of each pair the Markdown side."""
    sources = Path(app.srcdir)
    listed = [name for name in getattr(config, "external_site_map", ()) if not name.startswith("chapters/")]
    config.include_patterns = ["chapters/**", *listed, *(f"{name}.*" for name in listed)]
    pages = [*chapter_files(sources), *(sources / f"{name}.md" for name in listed)]
    twins = (page.with_suffix(".ipynb") for page in pages if page.suffix == ".md" and page.exists())
    config.exclude_patterns = [
        *config.exclude_patterns,
        *(twin.relative_to(sources).as_posix() for twin in twins),
    ]


def _take_over_execution(app: Sphinx, config: Config) -> None:
    """Execute the pages ourselves, since myst-nb runs one at a time and is blind to the library."""
    in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
    mode = "force" if in_ci and config.nb_execution_mode != "off" else config.nb_execution_mode
    config.nb_execution_mode = "off"
    config.nb_custom_formats = {**config.nb_custom_formats, ".md": ["nbformat.reads", {"as_version": 4}]}
    inputs = inputs_digest()
    config.fishbook_inputs = f"{inputs} {mode == 'off'}"  # when this changes, Sphinx reads every page again
    cache = config.nb_execution_cache_path or Path(app.outdir).parent / ".jupyter_cache"
    reading = Reading(mode, Outputs(Path(cache, "fishbook"), inputs))

    def stop_kernels_after_reading(app: Sphinx) -> None:
        read = app.builder.read

        def read_and_stop() -> list[str]:
            with reading:  # no event of Sphinx's follows Ctrl-C
                return read()

        app.builder.read = read_and_stop  # type: ignore[method-assign, misc]

    app.connect("builder-inited", stop_kernels_after_reading)
    app.connect("env-before-read-docs", reading.start, _LAST)
    app.connect("source-read", reading.read, _LAST)
    if mode in ("force", "off"):
        app.connect("env-get-outdated", lambda app, env, *_: env.found_docs)


def _pages_with_stale_menus(app: Sphinx, env: Any) -> set[str]:
    """Write every page again when a title or the order changes, since each page's menu shows them all."""
    menu = {name: title.astext() for name, title in env.titles.items()}, dict(env.toctree_includes)
    earlier, env.fishbook_menu = getattr(env, "fishbook_menu", None), menu
    return set() if menu == earlier else set(env.found_docs)


def _write_side_by_side(app: Sphinx, _: object) -> None:
    """Use every core once the kernels have stopped. Sphinx forks to do so, which is safe only on Linux."""
    if sys.platform == "linux" and app.builder.name == "html" and app.parallel <= 1:
        app.parallel = min(cpu_count(), _MOST_WRITERS) + 1  # one only hands out pages


def _note_own_files(app: Sphinx) -> None:
    """List what this build writes, so that ``fishbook build`` knows that it may replace those files."""
    if app.builder.format != "html":
        return
    site = Site(Path(app.outdir))
    foreign = site.foreign_files()

    def finish(app: Sphinx, _: object) -> None:
        _drop_leftovers(app.env, site.path, foreign)
        site.claim_all_but(foreign)

    app.connect("build-finished", finish, _LAST)


def _drop_leftovers(env: BuildEnvironment, html: Path, foreign: set[str]) -> None:
    """Delete the pages and figures that the book no longer has, which Sphinx leaves behind."""
    figures = {name for _, name in env.images.values()}
    leftovers = [file for file in html.glob("_images/*") if file.name not in figures]
    for folder in (html, html / "_sources"):
        for file in folder.glob("chapters/**/*.*"):
            name = file.relative_to(folder).with_suffix("").as_posix()
            if not {name, name.removesuffix("-student"), name.removesuffix("/index")} & env.found_docs:
                leftovers.append(file)
    for file in leftovers:
        if file.is_file() and file.relative_to(html).as_posix() not in foreign:
            file.unlink()


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    gc.set_threshold(100_000)  # by default a quarter of Sphinx's time goes on searching its trees for garbage
    app.add_config_value("fishbook_inputs", "", "env")
    app.connect("config-inited", _choose_files, _LAST)
    app.connect("config-inited", _take_over_execution)
    app.connect("builder-inited", _note_own_files)
    app.connect("env-before-read-docs", scripts.write_library, _LAST + 1)  # while the kernels work
    app.connect("env-updated", _pages_with_stale_menus)
    app.connect("env-updated", _write_side_by_side)
    app.connect("autodoc-process-signature", api_pages.hide_constructor)
    for tidy in (api_pages.describe_settings, api_pages.note_old_names, api_pages.link_pages):
        app.connect("autodoc-process-docstring", tidy, _LAST)
    app.connect("html-page-context", offer_downloads, _LAST)
    app.connect("html-page-context", scripts.add_to_page)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
