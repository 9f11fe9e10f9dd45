"""Turning a plain executed notebook into a page of the book.

The notebooks avoid MyST directives so that they read properly in JupyterLab. Here their figures, drawings,
computed prose, exercises and solutions become the forms that give numbers, captions and folds.
"""

import json
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from html import escape
from itertools import groupby
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from fishbook.book.drawings import DRAWING
from fishbook.book.execution import cell_tags

SLIDER_CLASS = "fishbook-slider"
VEGA_LITE = "application/vnd.vegalite.v5+json"

_EXERCISE = re.compile(r"#+ Exercise[^:\n]*: *(?P<title>.*)\n(?P<body>(?s:.*))")
_CAPTIONED_DRAWING = re.compile(rf"(?m)^{DRAWING.pattern}[ \t]*\n\s*(?P<caption>[*_][^\s*].*(?:\n.+)*)")
_THOUSANDS_GAP = re.compile(r"(?<=\d) (?=\d{3}\b)")  # a line must not break inside 20 000


def _directive(name: str, argument: str, body: str = "", **options: str) -> str:
    fence = "`" * max([3, *(len(inner) + 1 for inner in re.findall("`+", body))])
    settings = "".join(f":{option}: {value}\n" for option, value in options.items())
    content = f"\n{body}\n" if body else ""
    return f"{fence}{{{name}}} {argument}\n{settings}{content}{fence}"


def dress(notebook: NotebookNode, name: str, items: Mapping[str, str]) -> NotebookNode:
    """Return the book's form of the page called ``name``.

    ``items`` names the published items on the page, by key. Each gets an anchor for the scorecard's links.
    """
    dressed = deepcopy(notebook)
    anchors = _anchors(dressed.cells, items)
    cells, exercise = [], ""
    for is_solution, group in groupby(
        enumerate(dressed.cells), lambda pair: "solution" in cell_tags(pair[1])
    ):
        parts = []
        for position, cell in group:
            parts += [new_markdown_cell(f'<div id="{key}"></div>') for key in anchors.get(position, ())]
            if "exercise" in cell_tags(cell):
                exercise = "-".join([*name.split("/")[-2:], str(position)])
                parts.append(new_markdown_cell(_exercise(_prose(cell.source), exercise, name)))
            elif cell.cell_type == "code":
                parts += _code_parts(cell)
            else:
                cell.source = _prose(cell.source.removeprefix("**Solution.**").strip())
                parts.append(cell)
        if is_solution:
            opening = _directive("solution-start", exercise, **{"class": "dropdown"})
            parts = [new_markdown_cell(opening), *parts, new_markdown_cell(_directive("solution-end", ""))]
        cells += parts
    dressed.cells = cells
    for position, cell in enumerate(cells):
        cell["id"] = f"cell-{position}"
    dressed.metadata.pop("jupytext", None)
    return dressed


def _prose(markdown: str) -> str:
    return _CAPTIONED_DRAWING.sub(_drawing, _THOUSANDS_GAP.sub("\u202f", markdown))


def _drawing(found: re.Match[str]) -> str:
    alt = json.dumps(" ".join(found["alt"].split()), ensure_ascii=False)
    options = {"alt": alt, "align": "center", "figclass": "fishbook-drawing", "class": "dark-light"}
    return _directive("figure", found["file"], found["caption"], **options)


def _anchors(cells: list[NotebookNode], items: Mapping[str, str]) -> dict[int, list[str]]:
    """Find the cell that shows each item: the first to use its key, or else to name it."""
    anchors: dict[int, list[str]] = {}
    for key, item in items.items():
        patterns = [f'"{key}"', rf'(?m)(^#.*|"){re.escape(item)}\b', rf"{re.escape(item)}\b"]
        found = (
            i for pattern in patterns for i, cell in enumerate(cells) if i and re.search(pattern, cell.source)
        )
        anchors.setdefault(next(found, 1), []).append(key)
    return anchors


def _exercise(source: str, label: str, name: str) -> str:
    found = _EXERCISE.fullmatch(source.strip())
    if found is None:
        raise ValueError(f"An exercise in {name} lacks its '### Exercise: Title' line.")
    return _directive("exercise", found["title"], found["body"], label=label)


def _code_parts(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Yield the code, then each output in order. Prose, tables and figures leave the output box."""
    if cell_tags(cell) & {"remove-cell", "remove-output"}:
        yield cell
        return
    outputs, cell.outputs = cell.outputs, []
    holder: NotebookNode | None = cell
    yield cell
    while outputs:
        output = outputs.pop(0)
        forms, ours = output.get("data", {}), output.get("metadata", {}).get("fishbook", {})
        if holder is not None and not ours and not {"text/markdown", "text/html"} & set(forms):
            holder.outputs.append(output)
            continue
        holder = None
        if "alt" in ours:
            alt, caption = " ".join(ours["alt"].split()), _prose(outputs.pop(0).data["text/markdown"])
            shown = _slider(forms[VEGA_LITE], alt) if VEGA_LITE in forms else output
            yield _bare(shown, figure={"caption": caption, "align": "center"}, image={"alt": alt})
        elif "text/markdown" in forms:
            yield new_markdown_cell(_prose(forms["text/markdown"]))
        else:
            yield _bare(output)


def _bare(output: NotebookNode, **rendering: Any) -> NotebookNode:
    metadata = {"tags": ["remove-input", "fishbook-output"], "mystnb": rendering}
    cell: NotebookNode = new_code_cell("...", outputs=[output], metadata=metadata)  # no code, no cell
    return cell


def _slider(chart: NotebookNode, alt: str) -> NotebookNode:
    """Return the box that ``sliders.js`` draws the chart in."""
    text = json.dumps(chart, sort_keys=True).replace("<", r"\u003c")
    box = (
        f'<div class="{SLIDER_CLASS} tex2jax_ignore"><script type="application/json">{text}</script>'
        f"<noscript>This chart needs JavaScript. {escape(alt)}</noscript></div>"
    )
    output: NotebookNode = new_output("display_data", {"text/html": box})
    return output
