"""Putting a built book in place without touching files that fishbook did not write."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from fishbook.errors import InputError, require

_LISTING = ".fishbook-files"


def _files_in(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()} - {_LISTING}


class Site:
    """The folder that holds the book. A hidden file in it lists what the last build wrote."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()

    def _earlier_files(self) -> set[str]:
        listing = self.path / _LISTING
        names = listing.read_text(encoding="utf-8").splitlines() if listing.is_file() else []
        # A name that passes through a link or a parent folder resolves to something else.
        inside = (name for name in names if not Path(name).is_absolute())
        return {name for name in inside if (self.path / name).resolve() == self.path / name}

    def foreign_files(self) -> set[str]:
        """Return the files here that no build wrote."""
        return _files_in(self.path) - self._earlier_files()

    def claim_all_but(self, foreign: set[str]) -> None:
        """Record as the book's what Sphinx has written straight into the folder."""
        self._record(_files_in(self.path) - foreign)

    def check_room(self, names: Iterable[str]) -> None:
        """Refuse to go on if one of ``names`` is a file of someone else's."""
        nearest = next(path for path in (self.path, *self.path.parents) if path.exists())
        require(nearest.is_dir(), f"{nearest} is a file, so it cannot hold the book. Choose another --out.")
        require(os.access(nearest, os.W_OK), f"{nearest} is read-only. Choose another --out.")
        taken = sorted(
            name for name in set(names) - self._earlier_files() if os.path.lexists(self.path / name)
        )
        if taken:
            raise InputError(
                f"The book would replace {self.path / taken[0]}, which fishbook did not write. "
                "Move it, or choose another --out."
            )

    def replace(self, built: Path) -> None:
        """Copy ``built`` here, and remove what is left of the earlier book."""
        names = _files_in(built)
        self.check_room(names)
        earlier = self._earlier_files()
        self.path.mkdir(parents=True, exist_ok=True)
        self._record(earlier | names)  # first, so that an interrupted copy can be run again
        try:
            for name in names:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(built / name, self.path / name)
            for name in earlier - names:
                (self.path / name).unlink(missing_ok=True)
        except OSError as error:  # on Windows, a PDF that is open in a viewer
            raise InputError(
                f"{error.filename} cannot be written ({error.strerror}). Close it, and build again."
            ) from None
        self._record(names)

    def _record(self, names: set[str]) -> None:
        (self.path / _LISTING).write_text("\n".join(sorted(names)), encoding="utf-8")
