"""What a run leaves on disk: its tables as CSV, and the facts needed to repeat it."""

import os
import platform
import re
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from fishbook.studies.method import Settings, StudyResults
from fishbook.studies.settings import plain_settings
from fishbook.tables.sources import Input

RECORD_FORMAT = 1

_LIBRARIES = ("fishbook", "numpy", "scipy", "pandas", "numba", "statsmodels", "matplotlib")
# A spreadsheet set to semicolons or tabs starts a new cell after one, even between quotes.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@])")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def versions() -> dict[str, str]:
    """Return the versions of the software that the numbers depend on."""
    return {**{name: version(name) for name in _LIBRARIES}, "python": platform.python_version()}


def run_record(
    method: str, settings: Settings, inputs: Mapping[str, Any], results: StudyResults
) -> dict[str, Any]:
    """Return what ``run.json`` says about a run."""
    return {
        "format": RECORD_FORMAT,
        "method": method,
        "seed": settings.seed,
        "settings": settings.model_dump(mode="json"),
        "inputs": inputs,
        "warnings": list(results.warnings),
        "notes": list(results.notes),
        "versions": versions(),
    }


def input_record(read: Input, folder: Path) -> dict[str, Any]:
    """Describe an input. Its path is from the results in ``folder``, so that the two can move together."""
    record = {"source": read.source, "sha256": read.sha256}
    if read.path is None:
        return record
    try:
        return record | {"path": Path(os.path.relpath(read.path, folder.resolve())).as_posix()}
    except ValueError:  # on another drive of Windows
        return record | {"path": read.path.as_posix()}


def result_files(results: StudyResults, *, simulated: bool = False) -> dict[str, bytes]:
    """Return the tables of ``results``, and the settings that it passes on, by the names of their files."""
    tables = {"estimates": results.estimates, **results.tables}
    heading = f"# Name this file under include in another study.{' Simulated data.' * simulated}\n"
    return {f"{stem}.csv": csv_bytes(frame) for stem, frame in tables.items()} | {
        f"{stem}.toml": (heading + tomli_w.dumps(plain_settings(settings))).encode()
        for stem, settings in results.settings_files.items()
    }


def flattened(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn an index that is more than row numbers into columns."""
    return frame.reset_index(drop=not any(frame.index.names) and pd.api.types.is_integer_dtype(frame.index))


def csv_bytes(frame: pd.DataFrame) -> bytes:
    r"""Write ``frame`` in full precision, with an apostrophe before text that a spreadsheet would run.

    Examples
    --------
    >>> csv_bytes(pd.DataFrame({"series": ["=1+1", "trawl"], "value": [-1.5, 2.0]}))
    b"series,value\n'=1+1,-1.5\ntrawl,2.0\n"
    """
    flat = flattened(frame)
    for position, kind in enumerate(flat.dtypes):
        if kind.kind == "O":
            flat.isetitem(position, flat.iloc[:, position].astype(object).map(_as_text))
    text = str(flat.rename(columns=_as_text).to_csv(index=False, lineterminator="\n"))
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def _as_text(cell: object) -> object:
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return cell
    return _FORMULA_START.sub(r"\1'", cell)
