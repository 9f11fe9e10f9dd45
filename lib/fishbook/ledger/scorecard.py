"""Counting what the ledger records. The README, the book and ``fishbook check`` all count here."""

from collections.abc import Sequence

import pandas as pd

from fishbook.ledger.entries import COMPUTED, EVIDENCE, MATCHES, STATUSES, VERDICTS, Entry
from fishbook.ledger.reports import REPORTS, Ledger, load

BY_FIT = "matched by fit"


def recorded_cells(reports: Sequence[str] = REPORTS) -> pd.DataFrame:
    """Return a row for every number that is recomputed, with the status that the ledger records."""
    return pd.DataFrame(
        {"report": report, "item": entry.item, "key": entry.key, **cell._asdict()}
        for report in reports
        for entry in load(report).entries
        if entry.status in COMPUTED
        for cell in entry.cells()
    )


def _counts(rows: pd.DataFrame, by: str, labels: Sequence[str], statuses: Sequence[str]) -> pd.DataFrame:
    counts = pd.crosstab(rows[by], rows["status"]).reindex(index=labels, columns=statuses, fill_value=0)
    if len(labels) > 1:
        counts.loc["all"] = counts.sum()
    return counts.rename_axis(index=by, columns=None)


def _fitted_matches(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[
        (cells["evidence"] == "model") & cells["status"].isin(MATCHES) & (cells["chosen_by_fit"] != "")
    ]


def model_counts(cells: pd.DataFrame) -> pd.DataFrame:
    """Count the distinct model results by report and status, and the matches that were fitted."""
    reports = list(cells["report"].unique())
    counts = _counts(cells[cells["evidence"] == "model"], "report", reports, VERDICTS)
    counts[BY_FIT] = _counts(_fitted_matches(cells), "report", reports, MATCHES).sum(axis="columns")
    return counts


def evidence_counts(cells: pd.DataFrame) -> pd.DataFrame:
    """Count every recomputed number by its kind of evidence and its status."""
    return _counts(cells, "evidence", EVIDENCE, VERDICTS)


def fitted_settings(cells: pd.DataFrame) -> pd.DataFrame:
    """Return each setting that was chosen by its fit, how many model results it matches, and where."""
    matches = _fitted_matches(cells).groupby(["report", "chosen_by_fit"], sort=False)["item"]
    return matches.agg(matches="size", where=lambda items: ", ".join(items.unique())).reset_index()


def overall_status(entry: Entry) -> str:
    """Return the least favourable status of the entry's numbers, or its own if none is recomputed."""
    if entry.status not in COMPUTED:
        return entry.status
    return max((cell.status for cell in entry.cells()), key=VERDICTS.index)


def item_counts(reports: Sequence[str] = REPORTS) -> pd.DataFrame:
    """Count the tables, figures and statements by report and status."""
    rows = [(report, overall_status(entry)) for report in reports for entry in load(report).entries]
    return _counts(pd.DataFrame(rows, columns=["report", "status"]), "report", reports, STATUSES)


def main_estimate_recomputed(record: Ledger) -> str:
    """Return ``yes``, ``in part`` or ``no``."""
    computed = [record.entry(key).status in COMPUTED for key in record.main_entries]
    return "no" if not any(computed) else "yes" if all(computed) else "in part"


def headline_table(cells: pd.DataFrame) -> pd.DataFrame:
    """Return :func:`model_counts`, led by whether each report's main estimate could be recomputed."""
    counts = model_counts(cells)
    answers = {report: main_estimate_recomputed(load(report)) for report in cells["report"].unique()}
    counts.insert(0, "main estimate recomputed", [answers.get(report, "") for report in counts.index])
    return counts


def headline(cells: pd.DataFrame) -> str:
    """Return the counts of the distinct model results as a sentence or two."""
    total = model_counts(cells).iloc[-1]
    return (
        f"Of {total[list(VERDICTS)].sum()} distinct model results that can be recomputed, "
        f"{total[list(MATCHES)].sum()} match the published value, {total['undecided']} are undecided and "
        f"{total['differs']} differ. Of the matches, {total[BY_FIT]} rest on settings chosen by their fit."
    )
