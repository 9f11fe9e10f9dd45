"""Recomputing an entry and judging each of its numbers."""

import pandas as pd

from fishbook.errors import LedgerError, require
from fishbook.formatting import number
from fishbook.ledger.display import comparison_html
from fishbook.ledger.entries import COMPUTED, MATCHES, Cell, Entry
from fishbook.ledger.reports import load
from fishbook.results import Result

BOOK_SEED = 1


class Comparison(Result):
    """An entry's published numbers beside the recomputed ones.

    Attributes
    ----------
    entry
        The ledger's record.
    computed
        The recomputed table.
    cells
        One row a published number: ``row, column, published, computed, tolerance, status, evidence``.
    unexpected
        A sentence for each number whose status is not the recorded one.
    """

    entry: Entry
    computed: pd.DataFrame
    cells: pd.DataFrame
    unexpected: tuple[str, ...]

    def summary(self) -> pd.DataFrame:
        """Return the number-by-number comparison."""
        return self.cells

    def _repr_html_(self) -> str:
        return comparison_html(self.entry, self.cells)


def judge(entry: Entry, computed: pd.DataFrame) -> Comparison:
    """Set ``computed`` against the published values of ``entry``."""
    rows, unexpected = [], []
    for cell in entry.cells():
        value = float(computed.loc[cell.row, cell.column])
        status, surprise = _verdict(cell, value, entry.status if entry.status in MATCHES else "reproduced")
        rows.append((cell.row, cell.column, cell.published, value, cell.tolerance, status, cell.evidence))
        if surprise:
            unexpected.append(
                f"{entry.item} ({entry.key}), {cell.row}, {cell.column}: computed {number(value, 4)}, "
                f"published {cell.published:g}, tolerance {cell.tolerance:g}; {surprise}."
            )
    columns = ["row", "column", "published", "computed", "tolerance", "status", "evidence"]
    cells = pd.DataFrame(rows, columns=columns)
    return Comparison(entry=entry, computed=computed, cells=cells, unexpected=tuple(unexpected))


def _verdict(cell: Cell, value: float, within: str) -> tuple[str, str]:
    """Return the status that ``value`` earns, and what is surprising about it, if anything."""
    if pd.isna(value):
        return "differs", "no number was computed"
    excess = cell.excess(value)
    if cell.status == "undecided" and abs(excess) <= cell.margin:
        return cell.status, ""
    earned = "differs" if excess > 0 else cell.status if cell.status in MATCHES else within
    return earned, "" if earned == cell.status else f"it is recorded as {cell.status}"


def recompute(report: str, key: str, *, seed: int = BOOK_SEED) -> Comparison:
    """Recompute one entry and judge it, without raising on a surprise."""
    from fishbook.reproductions.catalogue import (
        COMPUTATIONS,  # reading the ledger should not load every method
    )

    entry = load(report).entry(key)
    require(entry.status in COMPUTED, f"{entry.item} of {report} is {entry.status}: nothing is recomputed.")
    return judge(entry, COMPUTATIONS[report][key](seed))


def compare(report: str, key: str, *, seed: int = BOOK_SEED) -> Comparison:
    """Recompute one entry, and raise unless every number has the status that the ledger records.

    Raises
    ------
    LedgerError
        If a number misses its tolerance, one recorded as ``differs`` no longer differs, or an
        ``undecided`` one has moved away from its limit.

    Examples
    --------
    >>> sorted(set(compare("roughy-1995", "table-18").cells["status"]))
    ['reproduced']
    """
    comparison = recompute(report, key, seed=seed)
    if comparison.unexpected:
        raise LedgerError("\n".join(comparison.unexpected))
    return comparison
