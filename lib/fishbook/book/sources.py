"""The book's sources: where they are, and ``fishbook sources``, which writes a copy to edit."""

import os
import shutil
from contextlib import ExitStack
from pathlib import Path

from fishbook.book.pages import chapter_files
from fishbook.content import content_path
from fishbook.errors import InputError, require

CONFIGURATION = ("_config.yml", "_toc.yml")


def holds_sources(folder: Path) -> bool:
    """Tell whether ``folder`` is a checkout or a copy of this book, and not some other Jupyter Book."""
    files = [folder / name for name in CONFIGURATION]
    return all(map(Path.is_file, files)) and b"fishbook.book.extension" in files[0].read_bytes()


def write_sources(folder: Path) -> None:
    """Copy the configuration and the chapters to ``folder``, whole or not at all."""
    taken = [name for name in (*CONFIGURATION, "chapters") if os.path.lexists(folder / name)]
    require(
        not taken, f"{folder} already holds {', '.join(taken)}, and nothing is overwritten. Choose another."
    )
    try:
        with ExitStack() as undo:
            undo.callback(shutil.rmtree, folder / "chapters", ignore_errors=True)
            for file in [*chapter_files(), *map(content_path, CONFIGURATION)]:
                target = folder / file.relative_to(content_path())
                target.parent.mkdir(parents=True, exist_ok=True)
                undo.callback(target.unlink, missing_ok=True)
                shutil.copyfile(file, target)  # not its permissions: an installed file may be read-only
            undo.pop_all()
    except OSError as error:
        raise InputError(f"The sources cannot be written to {folder} ({error.strerror}).") from None
