"""The drawings in a page's Markdown, which a notebook must carry with it when it leaves the book."""

import base64
import re
from pathlib import Path

from nbformat import NotebookNode

DRAWING = re.compile(r"!\[(?P<alt>[^\]]*)\]\((?P<file>[^):\s]+\.svg)\)")

_SCALE = 1.5  # sharp on most screens, without making the notebook large


def embed_drawings(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Attach each drawing to the cell that shows it. ``folder`` is where the page lies.

    They become PNG files, since JupyterLab refuses to show an attached SVG.
    """
    for cell in notebook.cells:
        for found in DRAWING.finditer(cell.source) if cell.cell_type == "markdown" else ():
            file = folder / found["file"]
            name = file.with_suffix(".png").name
            cell.setdefault("attachments", {})[name] = {"image/png": _png(file)}
            cell.source = cell.source.replace(found[0], f"![{found['alt']}](attachment:{name})")
    return notebook


def _png(file: Path) -> str:
    import vl_convert  # a large library, which a notebook with no drawing does without

    return base64.b64encode(vl_convert.svg_to_png(file.read_text(encoding="utf-8"), scale=_SCALE)).decode()
