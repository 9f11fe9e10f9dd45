"""Inputs that are another study's results: which run they came from, and whether it is out of date."""

import json
from collections.abc import Iterator, Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from fishbook.studies.results_folder import RECORD
from fishbook.tables.findings import Findings
from fishbook.tables.sources import Input
from fishbook.tables.wording import counted, listed

_LONGEST_CHAIN = 5


class Run(NamedTuple):
    """An earlier run, as its ``run.json`` tells of it."""

    folder: Path
    record: Mapping[str, Any]
    sha256: str


def run_behind(file: Path | None) -> Run | None:
    """Return the run that wrote ``file``, if fishbook did."""
    if file is None:
        return None
    try:
        record = json.loads(content := (file.parent / RECORD).read_bytes())
        is_ours = file.name in record["files"] and "fishbook" in record["versions"]
        is_whole = {"method", "settings", "warnings"} <= record.keys() and all(
            {"source", "sha256"} <= read.keys() for read in record["inputs"].values()
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    return Run(file.parent, record, sha256(content).hexdigest()) if is_ours and is_whole else None


def check_upstream(inputs: Mapping[str, Input], is_simulated: bool, findings: Findings) -> dict[str, Any]:
    """Record the doubts that each input inherits. Return what ``run.json`` says of their runs, by input."""
    runs: dict[str, Any] = {}
    used: dict[Path, tuple[Run, list[str]]] = {}
    for name, read in inputs.items():
        if read.path and (run := run_behind(read.path)):
            runs[name] = {"method": run.record["method"], "run_sha256": run.sha256}
            used.setdefault(run.folder, (run, []))[1].append(read.path.name)
            if run.record["files"][read.path.name] != read.sha256:
                findings.notes.append(
                    f"{read.path.name} was edited after the {run.record['method']} study ran."
                )
    for run, files in used.values():
        study = f"the {run.record['method']} study in {run.folder.parent.name}/{run.folder.name}"
        source = f"{listed(files)} came from {study}"
        if changed := list(dict.fromkeys(_changed_inputs(run, _LONGEST_CHAIN))):
            findings.warnings.append(
                f"{source}, whose results are older than its own inputs: {listed(changed)} changed since it "
                "ran. Run that study again, and then this one."
            )
        if run.record["settings"].get("simulated") and not is_simulated:
            findings.warnings.append(f"{source}, which is simulated, but this study is not labelled so.")
        if doubts := run.record["warnings"]:
            findings.notes.append(f"{source}, which gave {counted(len(doubts), 'warning')}. See its report.")
    return runs


def _changed_inputs(run: Run, depth: int) -> Iterator[str]:
    """Compare contents and not dates, which copying a folder changes. A file that is gone tells nothing."""
    for read in run.record["inputs"].values():
        # The first release recorded no paths. Its results lie in their study's folder unless sent elsewhere.
        file = run.folder / str(read.get("path") or f"../{str(read['source']).partition(' (sheet ')[0]}")
        try:
            digest = sha256(file.read_bytes()).hexdigest() if file.is_file() else None
        except OSError:
            continue
        if digest and digest != read["sha256"]:
            yield file.name
        elif digest and depth and (earlier := run_behind(file)):
            yield from _changed_inputs(earlier, depth - 1)
