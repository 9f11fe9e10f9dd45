"""A page as a reader takes it away: the full notebook, and a student's with no solutions."""

import shutil
from copy import deepcopy
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from sphinx.application import Sphinx

from fishbook.book.drawings import embed_drawings
from fishbook.book.dress import VEGA_LITE
from fishbook.book.execution import cell_tags

_FOLDED = {"remove-input", "hide-input", "solution"}
_TO_SEE_SLIDERS = "Run the notebook in JupyterLab to see this chart and its sliders."
_EDITIONS = {
    "student": ("-student.ipynb", "Student's notebook", "The notebook without its solutions"),
    "notebook": (".ipynb", "Full notebook", "The notebook with its solutions"),
}


def full_notebook(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Return the page in ``folder`` unpaired, with its drawings inside it and JupyterLab's own folds."""
    copy = embed_drawings(deepcopy(notebook), folder)
    copy.metadata.pop("jupytext", None)
    for cell in copy.cells:
        tags = cell_tags(cell)
        if "solution" in tags:  # a folded cell shows its first line, which must give nothing away
            opening = "# Solution" if cell.cell_type == "code" else "**Solution.**"
            cell.source = f"{opening}\n{cell.source.removeprefix(opening).lstrip()}"
        for output in cell.get("outputs", ()):
            if VEGA_LITE in output.get("data", {}):  # JupyterLab shows the text until it trusts the notebook
                output.data["text/plain"] = f"{_TO_SEE_SLIDERS} {output.metadata['fishbook']['alt']}"
        if tags & _FOLDED:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": "solution" in tags}
    return copy


def student_notebook(full: NotebookNode) -> NotebookNode:
    """Return ``full`` with a cell to answer in where each solution was."""
    cells: list[NotebookNode] = []
    for is_solution, group in groupby(full.cells, lambda cell: "solution" in cell_tags(cell)):
        cells += [new_code_cell("# Your answer", id=f"answer-{len(cells)}")] if is_solution else group
    return NotebookNode({**full, "cells": cells})


def _kept(app: Sphinx, name: str, ending: str) -> Path:
    return Path(app.doctreedir, "downloads", name + ending)


def keep_downloads(app: Sphinx, name: str, notebook: NotebookNode | None, folder: Path) -> None:
    """Keep a page's notebooks until the page is written, which may be in a later build."""
    student_file, full_file = (_kept(app, name, ending) for ending, *_ in _EDITIONS.values())
    if notebook is None:
        full_file.unlink(missing_ok=True)
        return
    full = full_notebook(notebook, folder)
    full_file.parent.mkdir(parents=True, exist_ok=True)
    full_file.write_bytes(f"{nbformat.writes(full)}\n".encode())
    student_file.write_bytes(f"{nbformat.writes(student_notebook(full))}\n".encode())


def offer_downloads(app: Sphinx, name: str, _: str, context: dict[str, Any], __: object) -> None:
    """Put a page's notebooks in its download menu, in place of its Markdown."""
    menus = [menu for menu in context.get("header_buttons", ()) if menu.get("label") == "download-buttons"]
    if not menus or not _kept(app, name, ".ipynb").exists():
        return
    links = []
    for label, (ending, text, tooltip) in _EDITIONS.items():
        address = f"_sources/{name}{ending}"
        target = Path(app.outdir, address)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(_kept(app, name, ending), target)
        link = {"type": "link", "url": context["pathto"](address, 1), "icon": "fas fa-code"}
        links.append({**link, "text": text, "tooltip": tooltip, "label": f"download-{label}-button"})
    menus[0]["buttons"] = [*links, *(button for button in menus[0]["buttons"] if button["type"] != "link")]
