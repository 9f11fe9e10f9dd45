"""Reading a notebook and running it."""

import os
import sys
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

import jupytext
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

_CLEAR = "get_ipython().reset(new_session=True)"

Value = TypeVar("Value")


def read_notebook(path: Path) -> NotebookNode:
    """Read either side of a jupytext pair."""
    text = path.read_text(encoding="utf-8-sig")  # an editor on Windows may add a byte-order mark
    notebook: NotebookNode = jupytext.reads(text, "md:myst" if path.suffix == ".md" else "ipynb")
    for position, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{position}"  # random ids would change every stored file at every refresh
    return notebook


def cell_tags(cell: NotebookNode) -> set[str]:
    """Return a cell's tags."""
    return set(cell.metadata.get("tags", ()))


def result_of(future: Future[Value]) -> Value:
    """Wait for ``future``. On Windows, one long wait would be deaf to Ctrl-C."""
    while not future.done():
        wait([future], timeout=0.2)
    return future.result()


class _OnlyOurs(KernelSpecManager):
    """Offers one kernel, so that a "python3" of the user's or of another environment cannot stand in."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P keeps a file in the working folder from replacing a module that the kernel starts with.
        python = [sys.executable, "-P", "-Xfrozen_modules=off", "-m", "fishbook.book.launcher"]
        return KernelSpec(
            argv=[*python, "-f", "{connection_file}"],
            language="python",
            metadata={"supported_encryption": ["curve"]},
        )


class Kernel:
    """This interpreter as a Jupyter kernel in ``folder``. Each notebook starts with no variables.

    The user's IPython profile, start-up files, matplotlibrc and kernels have no effect on it.
    """

    def __init__(self, folder: Path, environment: Mapping[str, str]) -> None:
        self._profile = TemporaryDirectory(prefix="fishbook-", ignore_cleanup_errors=True)
        self._manager = AsyncKernelManager(kernel_spec_manager=_OnlyOurs(), transport_encryption="auto")
        self._client = NotebookClient(
            new_notebook(), km=self._manager, timeout=None, record_timing=False, coalesce_streams=True
        )
        own = {"IPYTHONDIR": self._profile.name, "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        self._launch: dict[str, Any] = {"cwd": str(folder), "env": {**os.environ, **own, **environment}}
        # In the main thread nbclient takes over Ctrl-C, and reports it as a dead kernel. The thread's event
        # loop must be a selector: the one that Windows starts by default cannot watch pyzmq's sockets.
        self._thread = ThreadPoolExecutor(1, initializer=ensure_event_loop, initargs=(True,))

    def execute(self, notebook: NotebookNode) -> NotebookNode:
        """Run ``notebook``, and fill in its outputs."""
        clearing = [new_notebook(cells=[new_code_cell(_CLEAR)])] if self._manager.has_kernel else []
        for each in [*clearing, notebook]:
            self._client.nb = each
            result_of(self._thread.submit(self._client.execute, **self._launch))
        return notebook

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error and (process := getattr(self._manager.provisioner, "process", None)):
            process.kill()  # it may be in the middle of a long cell
        with self._profile, self._thread:
            result_of(self._thread.submit(self._shut_down))

    def _shut_down(self) -> None:
        if self._client.kc is not None:
            self._client.kc.stop_channels()
        if self._manager.has_kernel:
            run_sync(self._manager.shutdown_kernel)()
