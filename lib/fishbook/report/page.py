"""The report around the notebook: its heading, contents, inputs and versions."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from html import unescape

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from nbformat import NotebookNode
from pydantic import BaseModel

from fishbook.formatting import html_table
from fishbook.report.cells import notebook_html
from fishbook.studies.methods import find_method
from fishbook.studies.records import versions
from fishbook.studies.study import Study

_TEMPLATES = Environment(
    loader=PackageLoader("fishbook.report", "."), autoescape=True, undefined=StrictUndefined
)
_DIGEST_SHOWN = 12


def report_page(
    study: Study,
    executed: NotebookNode,
    own_notebook: str = "",
    *,
    links: Mapping[str, str] | None = None,
    whole: str = "",
) -> str:
    """Return a report.

    ``own_notebook`` names the notebook if it is not the standard one. ``links`` names each group by the file
    of its report, and ``whole`` is the file that a group's report leads back to.
    """
    body = re.sub(r"\A\s*<h1>.*?</h1>", "", notebook_html(executed))  # the study's title takes its place
    body, sections = _with_anchors(body)
    method, today = find_method(study.method), date.today()
    outputs = [(f"{stem}.csv", method.outputs.get(stem, "")) for stem in ("estimates", *study.results.tables)]
    outputs += [
        (f"{stem}.toml", method.outputs.get(stem.partition("-")[0], ""))
        for stem in study.results.settings_files
    ]
    return _TEMPLATES.get_template("report.html.jinja").render(
        study=study,
        description=method.description,
        date=f"{today.day} {today:%B %Y}",
        own_notebook=own_notebook,
        links=links,
        whole=whole,
        # An edited notebook may no longer show them, and a reader must still be told.
        warnings=_not_shown(study.results.warnings, body),
        notes=_not_shown(study.results.notes, body),
        font_advice=_font_advice(executed),
        sections=sections,
        body=body,
        inputs=html_table(_inputs(study), "What was read."),
        settings=html_table(
            pd.DataFrame(_settings(study.settings), columns=["setting", "value", "meaning"]),
            "Every setting, including those left at their defaults.",
        ),
        outputs=html_table(
            pd.DataFrame(outputs, columns=["file", "holds"]), "The result tables saved with this report."
        ),
        versions=versions(),
    )


def _font_advice(executed: NotebookNode) -> str:
    outputs = (output for cell in executed.cells for output in cell.get("outputs", ()))
    undrawn = "".join(output.get("metadata", {}).get("fishbook", {}).get("undrawn", "") for output in outputs)
    if not undrawn:
        return ""
    from fishbook.plots.fonts import font_advice  # it loads matplotlib, which only the kernel needs otherwise

    return font_advice(undrawn)


def _plain_text(markup: str) -> str:
    return " ".join(unescape(re.sub(r"<[^>]*>", "", markup)).split())


def _not_shown(sentences: Iterable[str], body: str) -> list[str]:
    shown = _plain_text(body)
    return [sentence for sentence in sentences if " ".join(sentence.split()) not in shown]


def _with_anchors(body: str) -> tuple[str, dict[str, str]]:
    """Give each section an address, and return the sections' headings by address."""
    sections: dict[str, str] = {}

    def anchored(heading: re.Match[str]) -> str:
        text = _plain_text(heading[1])
        anchor = "-".join(re.findall(r"\w+", text.lower()))
        anchor += f"-{len(sections)}" if anchor in sections else ""
        sections[anchor] = text
        return f'<h2 id="{anchor}">{heading[1]}</h2>'

    return re.sub(r"<h2>(.*?)</h2>", anchored, body), sections


def _inputs(study: Study) -> pd.DataFrame:
    files = pd.DataFrame(
        [(name, read.source, read.sha256[:_DIGEST_SHOWN]) for name, read in study.inputs.items()],
        columns=["input", "source", "SHA-256 begins"],
    )
    tables = study.summary().set_index("table")[["rows", "columns"]]
    return files.join(tables, on="input")[["input", "source", "rows", "columns", "SHA-256 begins"]]


def _settings(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, str, str]]:
    values = section.model_dump(mode="json")
    for name, field in type(section).model_fields.items():
        if isinstance(inner := getattr(section, name), BaseModel):
            yield from _settings(inner, f"{prefix}{name}.")
        elif inner is not None and name != "title":
            yield prefix + name, json.dumps(values[name], ensure_ascii=False), field.description or ""
