"""Where the book's chapters and data are, in a checkout or a wheel, and where reusable work is kept."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def content_path(*parts: str) -> Path:
    """Return a path below the folder that holds ``data``, ``chapters`` and the book's configuration."""
    package = Path(__file__).resolve().parent
    bundled = package / "_content"
    return (bundled if bundled.is_dir() else package.parents[1]).joinpath(*parts)


def cache_folder(*parts: str) -> Path | None:
    """Make a folder in the user's cache. Return None if it cannot be written, as in many a container."""
    try:
        home = user_cache_path("fishbook")
    except RuntimeError:  # a user with no home
        return None
    return writable(home.joinpath(*parts)) if home.is_absolute() else None


def writable(folder: Path) -> Path | None:
    """Make ``folder``, and return it if a file can be written there. On Windows only trying tells."""
    trial = folder / f".{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial.write_bytes(b"trial")
        trial.unlink()
    except OSError:
        return None
    return folder
