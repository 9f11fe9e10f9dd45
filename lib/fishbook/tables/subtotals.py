"""Rows for a fleet or port that is really all of them."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from fishbook.tables.cells import Mask
from fishbook.tables.findings import Findings
from fishbook.tables.spec import TableSpec
from fishbook.tables.totals import adds_up, shares_vary
from fishbook.tables.vocabulary import TOTALS, bare_words
from fishbook.tables.wording import named_rows, quoted, shortened

_MOST_PARTS = 200
_FEWEST_TO_SUM = 3


def without_subtotals(
    frame: pd.DataFrame, unread: Callable[[], pd.DataFrame], spec: TableSpec, findings: Findings
) -> pd.DataFrame:
    """Drop the rows that sum up others, and report those that should and do not."""
    amount = spec.amount(frame.columns)
    if not amount:
        return frame
    labels = unread()
    described = [c for c in spec.columns if c.name in frame and not c.adds]
    classes = [c.name for c in described if c.kind != "number" or c.name == "length"]
    texts = {findings.header(spec.name, c.name): c.name for c in described if c.kind == "text"}
    for header in [*texts, *(h for h in labels if labels[h].dtype == "str" and h not in texts)]:
        own = frame[texts[header]] if header in texts else labels[header].loc[frame.index]
        doubled, wrong = _subtotals(
            frame[amount.name], own, [frame[n] for n in classes if n != texts.get(header)]
        )
        if doubled.any():
            label = f"{quoted(own[doubled].iloc[0])} in {shortened(header)}"
            if wrong.any():
                cause = f"{label} seems to be a total, but is not the sum of the other rows"
                remedy = "Correct them, or keep either the total or its parts. If it is no total, rename it"
                findings.in_table(spec.name, cause, remedy, rows=frame.index[wrong])
            findings.note(
                spec.name,
                f"{label} sums up other rows, and was left out ({named_rows(frame.index[doubled].tolist())})",
            )
            frame = frame[~doubled]
    return frame


def _subtotals(amounts: pd.Series, labels: pd.Series, classes: list[pd.Series]) -> tuple[Mask, Mask]:
    """Return the rows whose label stands for all the others of their class, and those of them that are wrong.

    Such a label is known by its word, or in any language by its amounts.
    """
    nothing = np.zeros(len(amounts), dtype=bool)
    sums = amounts.groupby(labels).sum()
    if not 1 < len(sums) <= _MOST_PARTS or not classes:
        return nothing, nothing
    worded = [label for label in sums.index if (words := bare_words(str(label))) and words[0] in TOTALS]
    if not worded and not (len(sums) > 2 and math.isclose(sums.max(), sums.sum() / 2, rel_tol=0.01)):
        return nothing, nothing
    is_total = (labels == (sums[worded].idxmax() if worded else sums.idxmax())).fillna(False).to_numpy(bool)
    both = pd.DataFrame({"total": amounts.where(is_total), "parts": amounts.where(~is_total)})
    by_class = both.groupby(classes, dropna=False)
    doubled = is_total & (by_class["parts"].transform("count") > 0).to_numpy()
    totals = by_class.transform("sum")
    wrong = doubled & ~adds_up(totals["parts"], totals["total"], len(sums))
    least = amounts.where(labels == sums.idxmin()).groupby(classes, dropna=False).transform("sum")
    is_telling = doubled.sum() >= _FEWEST_TO_SUM and shares_vary(least[doubled], amounts[doubled])
    if not worded and (wrong.any() or not is_telling):
        return nothing, nothing
    return doubled, wrong
