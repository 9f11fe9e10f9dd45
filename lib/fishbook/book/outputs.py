"""The outputs of earlier builds, reused while a page's code, the library and the data are unchanged.

Jupyter Book's own cache sees only the cells, so it would show old numbers after a change to the library.
"""

import json
import sys
from collections.abc import Iterator
from hashlib import sha256
from importlib.metadata import distributions
from pathlib import Path

from nbformat import NotebookNode, from_dict

from fishbook.content import content_path


def inputs_digest() -> str:
    """Summarise all that a page's outputs depend on besides its own code."""
    packages = sorted({f"{each.name} {each.version}" for each in distributions()})
    digest = sha256(json.dumps([sys.version, packages]).encode())
    for folder in (Path(__file__).parents[1], content_path("data")):
        for file in _files(folder):
            digest.update(f"{file.relative_to(folder).as_posix()}\0".encode())
            digest.update(sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name in ("__pycache__", "_content"):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not (path / "run.json").exists():  # an example's results are no input
            yield from _files(path)


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


class Outputs:
    """A folder with the latest outputs of each page, computed from the ``inputs`` of this digest."""

    def __init__(self, folder: Path, inputs: str) -> None:
        self._folder, self._inputs = folder, inputs

    def _key(self, notebook: NotebookNode) -> str:
        code = [cell.source for cell in _code_cells(notebook)]
        return sha256(json.dumps([self._inputs, code]).encode()).hexdigest()

    def restore(self, name: str, notebook: NotebookNode) -> bool:
        """Fill in the outputs of ``notebook``, and say whether they were there to be had."""
        try:
            kept = json.loads((self._folder / f"{name}.json").read_bytes())
        except (OSError, ValueError):  # absent, or cut short by an interruption
            return False
        if kept["key"] != self._key(notebook):
            return False
        for cell, results in zip(_code_cells(notebook), kept["cells"], strict=True):
            cell.update(from_dict(results))
        notebook.metadata["language_info"] = kept["language"]
        return True

    def keep(self, name: str, executed: NotebookNode) -> None:
        """Store the outputs of ``executed`` in place of the page's earlier ones."""
        cells = [
            {"outputs": cell.outputs, "execution_count": cell.execution_count}
            for cell in _code_cells(executed)
        ]
        kept = {"key": self._key(executed), "cells": cells, "language": executed.metadata["language_info"]}
        file = self._folder / f"{name}.json"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(json.dumps(kept).encode())
