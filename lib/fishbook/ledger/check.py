"""``fishbook check``: recompute the whole ledger and print the scorecard."""

import sys
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from fishbook.errors import require
from fishbook.formatting import text_table
from fishbook.ledger import scorecard
from fishbook.ledger.comparison import recompute
from fishbook.ledger.entries import COMPUTED, Entry
from fishbook.ledger.reports import REPORTS, load
from fishbook.resampling import generator

COLUMNS = ["report", "item", "row", "column", "published", "computed", "tolerance", "status", "evidence"]


def _not_computed(entry: Entry) -> pd.DataFrame:
    rows = [{"row": cell.row, "column": cell.column, "published": cell.published} for cell in entry.cells()]
    return pd.DataFrame(rows or [{"row": entry.title}]).assign(status=entry.status)


def recompute_all(reports: tuple[str, ...], seed: int) -> tuple[pd.DataFrame, list[str]]:
    """Return a row for every number and every item without one, and a sentence on each surprise."""
    entries = [(report, entry) for report in reports for entry in load(report).entries]
    tables, unexpected = [], []
    for report, entry in tqdm(entries, desc="Recomputing", leave=False, disable=not sys.stderr.isatty()):
        if entry.status in COMPUTED:
            comparison = recompute(report, entry.key, seed=seed)
            table = comparison.cells.assign(chosen_by_fit=[cell.chosen_by_fit for cell in entry.cells()])
            unexpected += [f"{report}: {sentence}" for sentence in comparison.unexpected]
        else:
            table = _not_computed(entry)
        tables.append(table.assign(report=report, item=entry.item))
    return pd.concat(tables, ignore_index=True), unexpected


def _summary(compared: pd.DataFrame, reports: tuple[str, ...], seed: int) -> str:
    fitted = scorecard.fitted_settings(compared).itertuples(index=False)
    sections = {
        f"Distinct model results, recomputed with seed {seed}": text_table(scorecard.headline_table(compared))
        + f"\n\n{scorecard.headline(compared)}",
        "Matches that rest on settings chosen by their fit": "\n".join(
            f"{report}: {matches} on {setting} ({where})" for report, setting, matches, where in fitted
        ),
        "Every compared number, by its kind of evidence": text_table(scorecard.evidence_counts(compared)),
        "Tables, figures and statements, as recorded": text_table(scorecard.item_counts(reports)),
    }
    return "".join(f"{title}\n{body}\n\n" for title, body in sections.items() if body)


def run_check(report: str | None, csv: Path | None, seed: int) -> bool:
    """Check one report, or all of them, and return whether every result is as the ledger records."""
    reports = REPORTS if report is None else (report,)
    generator(seed)  # refuse a bad seed, and below a bad path, before the long part
    if csv is not None:
        require(not csv.is_dir(), f"{csv} is a folder. Give --csv the name of a file.")
        require(csv.parent.is_dir(), f"The folder {csv.parent} does not exist.")
    cells, unexpected = recompute_all(reports, seed)
    if csv is not None:
        cells[COLUMNS].to_csv(csv, index=False, lineterminator="\n")
    print(_summary(cells.dropna(subset="evidence"), reports, seed), end="")
    print("\n".join([*unexpected, f"Unexpected results: {len(unexpected)}"]))
    return not unexpected
