"""Reading and checking users' files at the usual size and at ten times it, and the command's start."""

import gc
import json
import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.book import RELEASE, _release
from benchmarks.clean_studies import clean_study
from benchmarks.timing import Measurement, peak_megabytes, seconds
from fishbook import load_study
from fishbook.tables.findings import Findings
from fishbook.tables.limits import MOST_ROWS
from fishbook.tables.options import TableOptions
from fishbook.tables.reader import read_table
from fishbook.tables.spec import Column, TableSpec

USUAL_ROWS = 10_000  # a season's measured fish, one to a row
MOST_GROWTH = 12

_TIMER = """
import sys, time
from fishbook import load_study
load_study(sys.argv[1]).run()
started = time.process_time()
study = load_study(sys.argv[1])
loaded = time.process_time()
study.run()
print(loaded - started, time.process_time() - loaded)
"""

FISH = TableSpec(
    "fish",
    "Measured fish.",
    (
        Column("tow", "text", ""),
        Column("date", "date", ""),
        Column("sex", "sex", ""),
        Column("length", "number", "", unit="cm", above=0),
        Column("weight", "number", "", unit="kg", above=0),
    ),
)


def _fish(rows: int) -> pd.DataFrame:
    """Return simulated fish. Nearly every weight differs, which is the reader's slowest case."""
    rng = np.random.default_rng(1)
    tows = np.sort(rng.integers(rows // 100, size=rows))
    return pd.DataFrame(
        {
            "Tow": [f"T{tow:05d}" for tow in tows],
            "Date": pd.Timestamp("2014-01-01") + pd.to_timedelta(tows % 365, "D"),
            "Sex": rng.choice(["M", "F"], rows),
            "Length (mm)": rng.integers(200, 1100, rows),
            "Weight (kg)": rng.uniform(0.1, 9, rows).round(6),
        }
    )


def _read(file: Path) -> Findings:
    findings = Findings()
    read_table(file, FISH, TableOptions(), findings)
    return findings


def _growth(what: str, unit: str, usual: float, tenfold: float) -> Measurement:
    return Measurement(
        f"{what}, {10 * USUAL_ROWS:,} rows",
        f"{tenfold:.3g} {unit}",
        f"{usual:.3g} {unit} for {USUAL_ROWS:,} rows",
        f"at most {MOST_GROWTH} times",
        tenfold <= MOST_GROWTH * usual,
    )


def _scaling(folder: Path, suffix: str, write: Callable[..., None]) -> Iterator[Measurement]:
    reads = []
    for rows in (USUAL_ROWS, 10 * USUAL_ROWS):
        write(_fish(rows), file := folder / f"{rows}.{suffix}", index=False)
        _read(file).raise_mistakes()
        reads.append(partial(_read, file))
    yield _growth(f"Time to read {suffix}", "s", *(seconds(read, repeats=2, warm_up=False) for read in reads))
    yield _growth(f"Python's peak memory to read {suffix}", "MB", *map(peak_megabytes, reads))


def _refusal(folder: Path) -> Measurement:
    file = folder / "too-long.csv"
    file.write_text("tow,date,sex,length,weight\n" + "1,2014-01-01,M,30,1\n" * (MOST_ROWS + 1))
    assert "limit" in _read(file).lines()[0]
    taken = seconds(partial(_read, file), warm_up=False)
    return Measurement("Refusing a file with too many rows", f"{taken:.2f} s", "", "under 2 s", taken < 2)


def _cpu_seconds(study: Path, library: Path) -> tuple[float, float]:
    """Return the time to read and check a study, and to run it, in a process that has done both before."""
    environment = {**os.environ, "PYTHONPATH": str(library)}
    done = subprocess.run(
        [sys.executable, "-c", _TIMER, study], env=environment, capture_output=True, check=True
    )
    checking, running = map(float, done.stdout.split())
    return checking, running


def _written(method: str, fish: int, folder: Path) -> Path:
    """Write a clean study with columns that are not read, so that each check has something to judge."""
    _, tables, settings = clean_study(method, np.random.default_rng(1), fish)
    folder.mkdir()
    for name, frame in tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    lines = (f"{name} = {json.dumps(value).replace(':', ' =')}" for name, value in settings.items())
    (folder / "study.toml").write_text("\n".join([f'method = "{method}"', *lines]))
    return folder


def _cost_of_checks(folder: Path) -> Iterator[Measurement]:
    old = _release(folder / "release") / "lib"
    for method in ("mortality", "age-length"):  # the quickest to run, so the checks weigh most
        small, large = (_written(method, n, folder / f"{method}-{n}") for n in (USUAL_ROWS, 10 * USUAL_ROWS))
        before, running = _cpu_seconds(large, old)
        now, usual = (_least_cpu_seconds(partial(load_study, study)) for study in (large, small))
        yield Measurement(
            f"CPU time that checks add to a {method} study of {10 * USUAL_ROWS:,} fish",
            f"{now - before:.2f} s",
            f"{before:.2f} s to read and {running:.2f} s to run in release {RELEASE}",
            "at most half",
            now - before <= (before + running) / 2,
        )
        yield _growth(f"CPU time to read and check a {method} study", "s", usual, now)


def _least_cpu_seconds(work: Callable[[], object]) -> float:
    """Return the least CPU time of ``work`` in three calls."""
    return min(timeit.repeat(work, "gc.enable()", time.process_time, repeat=3, number=1, globals={"gc": gc}))


def _start() -> Measurement:
    def python(*arguments: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, *arguments], capture_output=True, check=True))

    taken, bare = python("-m", "fishbook", "--help"), python("-c", "pass")
    return Measurement(
        "`fishbook --help`", f"{taken:.2f} s", f"{bare:.2f} s for Python alone", "under 0.5 s", taken < 0.5
    )


def measure() -> Iterator[Measurement]:
    """Yield each line of the benchmark."""
    yield _start()
    with TemporaryDirectory() as scratch:
        yield from _scaling(Path(scratch), "csv", pd.DataFrame.to_csv)
        yield from _scaling(Path(scratch), "xlsx", pd.DataFrame.to_excel)
        yield _refusal(Path(scratch))
        yield from _cost_of_checks(Path(scratch))
