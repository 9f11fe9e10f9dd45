"""Replacing earlier results without losing anything else.

``run.json`` lists the files that fishbook wrote, with their digests. Only a file that it lists, and that
is still as written, is ever deleted.
"""

import json
import os
import re
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock

from fishbook.errors import InputError, require
from fishbook.tables.settings_file import SETTINGS_FILE
from fishbook.tables.sources import Input
from fishbook.tables.wording import listed

RECORD = "run.json"
FIGURES = "figures"

_WORK = ".fishbook-unfinished"
_LOCK = ".fishbook-lock"
_OWN_NAME = re.compile(rf"({FIGURES}/)?\w[\w.-]*")  # a list from elsewhere cannot point out of the folder
_RETRIES_ON_WINDOWS = 10
_ELSEWHERE = "or send the results to another folder with --out."


class ResultsFolder:
    """A folder that takes the results of a study with the given inputs."""

    def __init__(self, path: Path, inputs: Iterable[Input]) -> None:
        self.path = path.expanduser()
        self._inputs = [read.path for read in inputs if read.path]

    def check_room(self, names: Iterable[str]) -> None:
        """Refuse to go on unless files with these ``names`` could be written."""
        with self._plain_errors():
            nearest = next(path for path in (self.path, *self.path.absolute().parents) if path.exists())
            require(
                nearest.is_dir(), f"{nearest} is a file, so it cannot hold results. Move it, {_ELSEWHERE}"
            )
            require(os.access(nearest, os.W_OK), f"{nearest} is read-only. Allow writing to it, {_ELSEWHERE}")
            require(
                not (self.path / SETTINGS_FILE).exists(),
                f"{self.path} is a study's own folder, where a result could be taken for an input. "
                f"Send the results to a folder such as {self.path / 'results'}.",
            )
            ours = self._earlier_files()
            taken = [name for name in {RECORD, *names} if name not in ours and self._is_taken(name)]
        require(
            not taken,
            f"The results would replace {listed(sorted(taken))} in {self.path}, which fishbook did not write "
            f"or needs as input. Move what is in the way, {_ELSEWHERE}",
        )

    def replace(self, files: Mapping[str, bytes], record: Mapping[str, Any]) -> list[str]:
        """Put ``files`` and their ``record`` in place of the earlier results: all of them, or none.

        Returns a sentence on each earlier result that had been edited, and so was kept under another name.
        """
        digests = {name: sha256(content).hexdigest() for name, content in files.items()}
        listing = json.dumps({**record, "files": digests}, indent=2) + "\n"
        files = {RECORD: listing.encode(), **files}
        self.check_room(files)
        with self._plain_errors(), self._work_folder() as work:
            self.check_room(files)  # another run may have ended while this one waited its turn
            arrivals = []
            for position, (name, content) in enumerate(files.items()):
                (staged := work / f"new-{position}").write_bytes(content)
                arrivals.append((staged, self.path / name))
            departures = self._departures(work)
            # The old record leaves last and the new one comes first, so that even a power cut
            # leaves no mixture of two runs, and no file that the record does not own.
            _move_all([*departures, *arrivals])
        return [
            f"{old.name} had been edited, so it was kept as {kept.name}."
            for old, kept in departures
            if kept.parent != work
        ]

    def _earlier_files(self) -> dict[str, str | None]:
        """Return the digest, as written, of each file left of the earlier run. The record comes last."""
        try:
            record = json.loads((self.path / RECORD).read_bytes())
            listing = {**record["files"], RECORD: None} if "fishbook" in record["versions"] else {}
        except (FileNotFoundError, IsADirectoryError, ValueError, LookupError, TypeError):
            return {}
        return {name: digest for name, digest in listing.items() if self._may_replace(name)}

    def _may_replace(self, name: str) -> bool:
        file = self.path / name
        return (
            bool(_OWN_NAME.fullmatch(name))
            and file.is_file()
            and file.resolve() == self.path.resolve() / name  # no link on the way
            and not any(path.exists() and file.samefile(path) for path in self._inputs)
        )

    def _is_taken(self, name: str) -> bool:
        file = self.path / name
        in_no_folder = file.parent != self.path and (file.parent.is_symlink() or file.parent.is_file())
        return in_no_folder or os.path.lexists(file)

    def _departures(self, work: Path) -> list[tuple[Path, Path]]:
        moves = []
        for position, (name, digest) in enumerate(self._earlier_files().items()):
            file = self.path / name
            is_edited = name != RECORD and sha256(file.read_bytes()).hexdigest() != digest
            moves.append((file, _free_name(file) if is_edited else work / f"old-{position}"))
        return moves

    @contextmanager
    def _work_folder(self) -> Iterator[Path]:
        self.path.mkdir(parents=True, exist_ok=True)
        work = self.path / _WORK
        try:
            with FileLock(self.path / _LOCK):
                shutil.rmtree(work, ignore_errors=True)  # left by a run that was killed
                work.mkdir()
                try:
                    yield work
                finally:
                    shutil.rmtree(work, ignore_errors=True)
        finally:
            with suppress(OSError):
                (self.path / _LOCK).unlink()

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"The results cannot be written to {self.path} ({error.strerror}), so it was left as it was. "
                f"Close its files in other programs and check that there is space, {_ELSEWHERE}"
            ) from None


def _free_name(file: Path) -> Path:
    names = (file.with_stem(f"{file.stem}-edited-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    with _uninterrupted(), ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            _rename(source, target)
            undo.callback(_rename, target, source)
        undo.pop_all()
    for folder in {source.parent for source, _ in moves if source.parent.name == FIGURES}:
        with suppress(OSError):
            folder.rmdir()  # only if no figure is left


def _rename(source: Path, target: Path) -> None:
    """On Windows, wait out a virus scanner or a synchroniser that has a new file open for a moment."""
    for _ in range(_RETRIES_ON_WINDOWS if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(0.1)
    source.rename(target)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and requests to stop until the block ends."""
    held: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {stop: signal.signal(stop, lambda number, _: held.append(number)) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in held[:1]:
            signal.raise_signal(number)
