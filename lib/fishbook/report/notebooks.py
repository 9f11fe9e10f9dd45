"""The notebook behind a report: the method's standard one, or the copy that a user has edited.

A notebook is code. So an edited copy runs unasked only where ``fishbook new`` put it for this user. In a
folder that was sent, moved or copied, it runs only on request.
"""

import json
import secrets
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode
from platformdirs import user_state_path

from fishbook.book.drawings import embed_drawings
from fishbook.book.execution import read_notebook
from fishbook.content import content_path
from fishbook.errors import InputError, require
from fishbook.studies.methods import find_method

OWN_NOTEBOOK = "analysis.ipynb"

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


class Choice(NamedTuple):
    """The user's notebook if it is to run, and what to tell them about that."""

    notebook: Path | None = None
    notice: str = ""


def standard_notebook(method: str) -> NotebookNode:
    """Return the method's "Your data" page without outputs or the cells meant for the book alone."""
    folder = content_path("chapters", find_method(method).chapter)
    page = read_notebook(folder / "your-data.md")
    page.cells = [cell for cell in page.cells if "book-only" not in cell.metadata.get("tags", ())]
    embed_drawings(page, folder)
    page.metadata = nbformat.from_dict({"kernelspec": _KERNEL})  # a copy is no longer half of a jupytext pair
    return page


def own_notebook(file: Path) -> NotebookNode:
    """Read a user's notebook, to be run by fishbook's own interpreter."""
    try:
        notebook = read_notebook(file)
    except Exception as error:  # the readers raise many kinds
        raise InputError(
            f"{file} cannot be read as a notebook. Repair or delete it, or run with --standard-notebook."
        ) from error
    notebook.metadata["kernelspec"] = _KERNEL
    return notebook


def editable_copy(method: str, folder: Path) -> bytes:
    """Return the notebook for a new study in ``folder``, and remember that this user made it there."""
    notebook, token = standard_notebook(method), secrets.token_hex(16)
    notebook.metadata["fishbook"] = {"cells": _digest(notebook), "token": token}
    with suppress(OSError):  # with no home folder to write to, an edited copy runs on request
        marker = _marker(folder, token)
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.touch()
    return f"{nbformat.writes(notebook)}\n".encode()


def choose_notebook(folder: Path, use_own: bool | None) -> Choice:
    """Decide whether the notebook in ``folder`` runs. ``use_own`` is the user's word, if they gave it.

    A copy that was never edited gives way to the standard notebook, which may since have improved.
    """
    file = folder / OWN_NOTEBOOK
    if use_own:
        require(file.is_file(), f"There is no {OWN_NOTEBOOK} in {folder}. Leave out --own-notebook.")
        return Choice(file)
    if use_own is False or not file.is_file():
        return Choice()
    notebook = own_notebook(file)
    stamp = notebook.metadata.get("fishbook")
    stamp = stamp if isinstance(stamp, dict) else {}
    if stamp.get("cells") == _digest(notebook):
        return Choice()
    if _marker(folder, str(stamp.get("token"))).exists():
        return Choice(file, f"The report follows your edited {OWN_NOTEBOOK}.")
    return Choice(
        notice=f"{OWN_NOTEBOOK} has been edited, but you did not create it in this folder, so its code "
        "was not run and the report is the standard one. If you trust it, run again with --own-notebook."
    )


def _digest(notebook: NotebookNode) -> str:
    """Summarise what an editor can change. Running the cells, or leaving an empty one, is no edit."""
    cells = [
        (cell.cell_type, cell.source.strip(), sorted(cell.metadata.get("tags", ())))
        for cell in notebook.cells
        if cell.source.strip()
    ]
    return sha256(json.dumps(cells).encode()).hexdigest()


def _marker(folder: Path, token: str) -> Path:
    name = sha256(json.dumps([str(folder.resolve()), token]).encode()).hexdigest()
    return user_state_path("fishbook") / "notebooks" / name
