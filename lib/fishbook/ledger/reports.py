"""Reading the ledger's files, one a report, from ``data/published``."""

from difflib import get_close_matches
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from fishbook.errors import InputError, require
from fishbook.ledger.entries import Entry, Record
from fishbook.reproductions.printed import printed_ledger, printed_results

REPORTS = ("mortality-1997", "tuna-2005", "hoki-2002", "indicators-1995", "roughy-1995")


class Finding(Record):
    """An error in a report, or something learnt by re-deriving it."""

    kind: Literal["erratum", "finding"]
    where: str
    text: str
    page: str


class Ledger(Record):
    """All that the ledger records of one report.

    ``subject`` is its short name. ``main_estimate`` says what it was written to find, and ``main_entries``
    are the keys of the entries that hold that.
    """

    title: str
    authors: str
    year: int
    series: str
    entries: tuple[Entry, ...] = Field(alias="entry")
    findings: tuple[Finding, ...] = Field((), alias="finding")
    subject: str = ""
    main_estimate: str = ""
    main_entries: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _has_distinct_keys(self) -> Self:
        require(len({entry.key for entry in self.entries}) == len(self.entries), "an entry's key is repeated")
        return self

    def entry(self, key: str) -> Entry:
        """Return the entry called ``key``."""
        by_key = {entry.key: entry for entry in self.entries}
        if key not in by_key:
            near = ", ".join(get_close_matches(key, by_key)) or ", ".join(by_key)
            raise InputError(f"The ledger has no entry {key!r}. Did you mean one of {near}?")
        return by_key[key]


def load(report: str) -> Ledger:
    """Return the ledger of ``report``."""
    require(report in REPORTS, f"There is no report {report!r}. Choose from {', '.join(REPORTS)}.")
    return Ledger.model_validate(printed_ledger(report))


def published(report: str, key: str) -> pd.DataFrame:
    """Return the published values of one entry, laid out as in the ledger."""
    return printed_results(report, load(report).entry(key).key)
