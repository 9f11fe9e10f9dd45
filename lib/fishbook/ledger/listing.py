"""The ledger as Markdown, for the README, the front page, the scorecard and the page of findings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from fishbook.formatting import literal
from fishbook.ledger import scorecard
from fishbook.ledger.display import badge, badges
from fishbook.ledger.entries import COMPUTED, EVIDENCE, MATCHES, VERDICTS, Entry
from fishbook.ledger.reports import REPORTS, load


def _name(report: str) -> str:
    record = load(report)
    return f"{record.subject} ({record.year})"


def _citation(report: str) -> str:
    record = load(report)
    return f"{record.authors} ({record.year}), *{literal(record.title)}*."


def _table(headings: Sequence[str], sides: str, rows: Iterable[Sequence[object]]) -> str:
    """Write a Markdown table. ``sides`` has an ``l`` or an ``r`` for each column."""
    rule = ["---" if side == "l" else "--:" for side in sides]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, rule, *rows])


def headline_markdown(cells: pd.DataFrame) -> str:
    """Return the distinct model results as a sentence, and as a table with a row for each report."""
    counts = scorecard.headline_table(cells).drop("all")
    rows = (
        [
            _name(str(report)),
            row.iloc[0],
            f"{row[list(MATCHES)].sum()} of {row[list(VERDICTS)].sum()}",
            row[scorecard.BY_FIT],
        ]
        for report, row in counts.iterrows()
    )
    headings = ["report", "main estimate recomputed", "model results that match", "of those, by fit"]
    return f"{scorecard.headline(cells)}\n\n{_table(headings, 'llrr', rows)}"


def main_estimates_markdown() -> str:
    """Say of each report whether what it was written to find could be recomputed."""
    wording = {"yes": "Recomputed", "in part": "Recomputed in part", "no": "Could not be recomputed"}
    return "\n".join(
        f"- **{_name(report)}.** {wording[scorecard.main_estimate_recomputed(load(report))]}: "
        f"{literal(load(report).main_estimate)}."
        for report in REPORTS
    )


def fitted_settings_markdown(cells: pd.DataFrame) -> str:
    """List the settings that were chosen by their fit, with the matches that rest on each."""
    rows = (
        [_name(report), literal(setting), matches, where]
        for report, setting, matches, where in scorecard.fitted_settings(cells).itertuples(index=False)
    )
    return _table(["report", "setting", "matches", "where"], "llrl", rows)


def _place(entry: Entry) -> tuple[int, bool, int]:
    """Sort entries as tables, then figures, then statements in the text."""
    kind, appendix, count = re.findall(r"(\w+) ?(A?)(\d*)", entry.item)[0]
    return ["Table", "Figure", "Text"].index(kind), bool(appendix), int(count or 0)


def _item(report: str, entry: Entry) -> list[str]:
    link = f'<a href="{report}/{entry.page}.html#{entry.key}">{escape(entry.item).replace(" ", "&nbsp;")}</a>'
    if entry.status not in COMPUTED:
        return [link, literal(entry.title), badge(entry.status, entry.status), ""]
    kinds = Counter(cell.evidence for cell in entry.cells())
    evidence = ", ".join(f"{kind}:&nbsp;{kinds[kind]}" for kind in EVIDENCE if kind in kinds)
    return [link, literal(entry.title), badges(cell.status for cell in entry.cells()), evidence]


def scorecard_markdown() -> str:
    """List every entry of every report, folded, with a link to where the book shows it."""
    folds = []
    for report in REPORTS:
        rows = [_item(report, entry) for entry in sorted(load(report).entries, key=_place)]
        summary = f"<summary>{escape(_name(report))}: {len(rows)} items</summary>"
        table = _table(["item", "what", "status", "evidence"], "llll", rows)
        folds.append(f"<details>\n{summary}\n\n{_citation(report)}\n\n{table}\n\n</details>")
    return "\n\n".join(folds)


def errata_markdown(report: str, pages: Sequence[str] = ()) -> str:
    """List the errata of a report: all of them, or those that belong to ``pages``."""
    return "\n".join(
        f"- **{literal(found.where)}.** {literal(found.text)}"
        for found in load(report).findings
        if found.kind == "erratum" and (not pages or found.page in pages)
    )


def findings_markdown(kind: str = "finding") -> str:
    """List each report's findings, or with ``"erratum"`` its errata, each linked to its evidence."""
    lines = []
    for report in REPORTS:
        lines += ["", f"### {_name(report)}", ""]
        lines += [
            f"- [{literal(found.where)}]({report}/{found.page}.ipynb). {literal(found.text)}"
            for found in load(report).findings
            if found.kind == kind
        ]
    return "\n".join(lines)
