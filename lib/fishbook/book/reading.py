"""Giving Sphinx each page executed and dressed, while kernels execute the pages that come after it."""

import json
from concurrent.futures import Future
from contextlib import ExitStack
from pathlib import Path

from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging

from fishbook.book.downloads import keep_downloads
from fishbook.book.dress import dress
from fishbook.book.execution import read_notebook, result_of
from fishbook.book.outputs import Outputs
from fishbook.book.pages import executing, is_notebook

_LOG = logging.getLogger(__name__)


class PageError(SphinxError):
    """A page that cannot be read, or whose code failed."""

    category = "A page did not run"


class Reading(ExitStack):
    """One build's reading of its pages. Leaving it stops the kernels.

    ``mode`` is Jupyter Book's ``execute_notebooks``: "force" executes every page, "off" takes the outputs
    stored in the notebooks, and the others reuse ``outputs`` where they can.
    """

    def __init__(self, mode: str, outputs: Outputs) -> None:
        super().__init__()
        self._mode, self._outputs = mode, outputs
        self._ready: dict[str, NotebookNode] = {}
        self._running: dict[str, Future[NotebookNode]] = {}

    def start(self, app: Sphinx, _: object, names: list[str]) -> None:
        """Start the pages that need executing, and have Sphinx read the others meanwhile."""
        waiting = {}
        for name in names:
            page = Path(app.env.doc2path(name))
            if not is_notebook(page):
                continue
            stored = page.with_suffix(".ipynb")
            try:
                notebook = read_notebook(stored if self._mode == "off" and stored.exists() else page)
            except Exception as error:  # the readers raise many kinds
                raise PageError(f"{name} cannot be read as a notebook: {error}") from None
            if self._mode == "off" or (self._mode != "force" and self._outputs.restore(name, notebook)):
                notebook.metadata.setdefault(
                    "language_info", {"name": "python", "pygments_lexer": "ipython3"}
                )
                self._ready[name] = notebook
            else:
                waiting[page] = name
        if waiting:
            _LOG.info(f"executing {len(waiting)} of the pages")
            running = self.enter_context(executing(list(waiting)))
            self._running = {waiting[page]: future for page, future in running.items()}
            names[:] = [*(name for name in names if name not in self._running), *self._running]

    def read(self, app: Sphinx, name: str, source: list[str]) -> None:
        """Replace a page's text by its dressed notebook."""
        page = Path(app.env.doc2path(name))
        if page.suffix not in (".md", ".ipynb"):
            return
        notebook = self._executed(name) if name in self._running else self._ready.pop(name, None)
        keep_downloads(app, name, notebook, page.parent)
        if notebook is None:
            notebook = new_notebook(cells=[new_markdown_cell(source[0])])
        source[0] = json.dumps(dress(notebook, name, _items_on(page)))

    def _executed(self, name: str) -> NotebookNode:
        try:
            notebook = result_of(self._running.pop(name))
        except (CellExecutionError, DeadKernelError) as error:
            raise PageError(f"{name}: {error}") from None
        self._outputs.keep(name, notebook)
        return notebook


def _items_on(page: Path) -> dict[str, str]:
    from fishbook import ledger  # a build that reads no page need not import pandas

    report = page.parent.name
    entries = ledger.load(report).entries if report in ledger.REPORTS else ()
    return {entry.key: entry.item for entry in entries if entry.page == page.stem}
