"""The ledger: every published result, what fishbook gets, and the verdict. Shown in ``scorecard``."""

from fishbook.ledger.comparison import BOOK_SEED, Comparison, compare
from fishbook.ledger.entries import Cell, Entry, Miss, Part
from fishbook.ledger.reports import REPORTS, Finding, Ledger, load, published

__all__ = [
    "BOOK_SEED",
    "REPORTS",
    "Cell",
    "Comparison",
    "Entry",
    "Finding",
    "Ledger",
    "Miss",
    "Part",
    "compare",
    "load",
    "published",
]
