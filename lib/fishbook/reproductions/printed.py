"""The numbers transcribed from the reports."""

import tomllib
from functools import cache
from typing import Any

import pandas as pd

from fishbook.content import content_path

_parsed = cache(tomllib.loads)  # by its text, so that an edited file is read afresh


def printed_table(report: str, name: str) -> pd.DataFrame:
    """Return ``data/reports/<report>/<name>.csv``."""
    return pd.read_csv(content_path("data", "reports", report, f"{name}.csv"))


def printed_constants(report: str) -> dict[str, Any]:
    """Return ``data/reports/<report>/constants.toml``: the inputs that are not tables."""
    return tomllib.loads(content_path("data", "reports", report, "constants.toml").read_text("utf-8"))


def printed_ledger(report: str) -> dict[str, Any]:
    """Return ``data/published/<report>.toml``. Callers share it, so they do not change it."""
    return _parsed(content_path("data", "published", f"{report}.toml").read_text("utf-8"))


def printed_results(report: str, key: str) -> pd.DataFrame:
    """Return a table of published results, for a calculation that starts from it."""
    (entry,) = (entry for entry in printed_ledger(report)["entry"] if entry["key"] == key)
    rows = entry.get("rows", {})
    return pd.DataFrame(list(rows.values()), list(rows), entry.get("columns", []), dtype=float)
