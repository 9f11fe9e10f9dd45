"""A comparison as a table in the report's own layout."""

import math
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from html import escape

import pandas as pd

from fishbook.formatting import MISSING, number
from fishbook.ledger.entries import EVIDENCE, VERDICTS, Cell, Entry

_MISS_MARKS = {"differs": "≠", "undecided": "?"}
_EVIDENCE_WORDS = {
    "model": "from a model",
    "arithmetic": "arithmetic on printed numbers",
    "weak": "too loosely held to count",
    "repeat": "counted elsewhere",
}
_EVIDENCE_MARKS = {"weak": "w", "repeat": "r"}


def badge(status: str, text: str) -> str:
    """Return ``text`` as HTML in the colour of ``status``."""
    return f'<span class="fishbook-status fishbook-{status}">{escape(text)}</span>'


def badges(statuses: Iterable[str]) -> str:
    """Return a badge with a count for each status that occurs."""
    counts = Counter(statuses)
    return " ".join(badge(status, f"{status}: {counts[status]}") for status in VERDICTS if status in counts)


def _decimals(value: float) -> int:
    return max(0, -int(Decimal(f"{value:.10g}").as_tuple().exponent))


def _written(value: float, decimals: int) -> str:
    return number(value) if abs(value) >= 10_000 else f"{value:z.{decimals}f}"


def _precision(entry: Entry, cells: pd.DataFrame) -> pd.Series:
    """Guess each number's printed decimals: a file of floats forgets that 0.50 had a trailing zero."""
    decimals = cells["published"].map(_decimals)
    is_fine_zero = (cells["published"] == 0) & cells["tolerance"].between(0, 0.01, inclusive="right")
    decimals = decimals.mask(is_fine_zero, decimals.max())
    if isinstance(entry.tolerance, dict):
        return decimals.groupby(cells["row"]).transform("max")
    return decimals.groupby([cells["column"], cells["tolerance"].map(lambda size: size < 0.5)]).transform(
        "max"
    )


def _pair(cell: Cell, computed: float, status: str, decimals: int, mark: str) -> str:
    is_count = decimals == 0 and round(computed) == round(computed, 9)
    extra = 0 if is_count or max(abs(cell.published), cell.tolerance) >= 1000 else 1
    # Digits far finer than the tolerance would only widen the table.
    useful = 1 - math.floor(math.log10(cell.tolerance)) if cell.tolerance else decimals + extra
    ours = _written(computed, min(decimals + extra, max(useful, 0)))
    if status in _MISS_MARKS:
        ours = f'<strong class="fishbook-miss">{ours}&nbsp;{_MISS_MARKS[status]}</strong>'
    return f'{ours}{mark} <span class="fishbook-published">({_written(cell.published, decimals)})</span>'


def _marks(cells: list[Cell]) -> dict[str, str]:
    """Mark the cells that do not count, where a table mixes them with others."""
    is_mixed = len({cell.evidence for cell in cells}) > 1
    return {kind: f"<sup>{letter}</sup>" for kind, letter in _EVIDENCE_MARKS.items() if is_mixed}


def _verdict(entry: Entry, statuses: Iterable[str]) -> str:
    cells = list(entry.cells())
    kinds, marks = Counter(cell.evidence for cell in cells), _marks(cells)
    evidence = ", ".join(
        f"{kinds[kind]} {_EVIDENCE_WORDS[kind]}{marks.get(kind, '')}" for kind in EVIDENCE if kind in kinds
    )
    notes = [entry.note, *(part.note for part in entry.parts), *(miss.note for miss in entry.differs)]
    if any(cell.margin for cell in cells):
        notes.append("A ? marks a result so near its limit that the random seed picks the side.")
    said = escape(" ".join(dict.fromkeys(filter(None, notes))))
    return f"{badges(statuses)} Evidence: {evidence}. Tolerance {_tolerances(entry)}. {said}"


def _tolerances(entry: Entry) -> str:
    def written(tolerance: float | str | None) -> str:
        return f"{tolerance:g}" if isinstance(tolerance, float) else str(tolerance)

    given = entry.tolerance
    if isinstance(given, dict):
        each, by = [written(given[row]) for row in entry.rows], "row"
    else:
        each, by = list(map(written, given if isinstance(given, tuple) else [given])), "column"
    return each[0] if len(set(each)) == 1 else f"{', '.join(each)}, by {by}"


def comparison_html(entry: Entry, cells: pd.DataFrame) -> str:
    """Return the entry's table, each computed value with the published one in brackets, and the verdict."""
    recorded = list(entry.cells())
    marks = _marks(recorded)
    outcomes = zip(recorded, cells["computed"], cells["status"], _precision(entry, cells), strict=True)
    pairs = {
        (cell.row, cell.column): _pair(cell, computed, status, decimals, marks.get(cell.evidence, ""))
        for cell, computed, status, decimals in outcomes
    }
    head = "".join(f"<th>{escape(column).replace('-', '&#8209;')}</th>" for column in entry.columns)
    body = "\n".join(
        f'<tr><td style="text-align:left">{escape(row)}</td>'
        + "".join(f"<td>{pairs.get((row, column), MISSING)}</td>" for column in entry.columns)
        + "</tr>"
        for row in entry.rows
    )
    label = "From the text" if entry.item == "Text" else entry.item
    return (
        f'<p class="fishbook-caption"><strong>{label}.</strong> {escape(entry.title)}. '
        "Ours, with the published value in brackets.</p>\n"
        f'<div class="fishbook-table fishbook-comparison tex2jax_ignore" style="overflow-x:auto"><table>\n'
        f"<thead><tr><th></th>{head}</tr></thead>\n<tbody>\n{body}\n</tbody></table></div>\n"
        f'<p class="fishbook-verdict">{_verdict(entry, cells["status"])}</p>'
    )
