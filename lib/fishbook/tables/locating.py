"""Finding the file of each table in a study's folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fishbook.errors import InputError, require
from fishbook.tables.cells import plain_text
from fishbook.tables.findings import Findings
from fishbook.tables.options import TableOptions
from fishbook.tables.sources import Source
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import closest, listed, quoted

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_OTHER_TABLES = (".xls", ".xlsb", ".ods", ".numbers", ".dat", ".tab", ".parquet", ".gz", ".zip")


def find_tables(
    folder: Path, specs: Sequence[TableSpec], options: Mapping[str, TableOptions | None], findings: Findings
) -> dict[str, Source | None]:
    """Return where each table is. None stands for one that should be there and is not, which is reported."""
    files: dict[str, Source | None] = {}
    for spec in specs:
        try:
            if not (chosen := options[spec.name]):
                files[spec.name] = None
            elif file := locate(folder, spec, chosen):
                files[spec.name] = file
        except InputError as error:
            findings.in_table(spec.name, str(error), "")
            files[spec.name] = None
    unread = [file for file in table_files(folder) if file not in files.values()]
    for spec in (spec for spec in specs if spec.name not in files):
        meant = lookalike(spec, unread)
        point = f"set file = {quoted(meant.name if meant else 'your-file.csv')} under [tables.{spec.name}]"
        if spec.required or options[spec.name] != TableOptions():
            cause = f"there is no {spec.name}.csv, .tsv, .txt or .xlsx ({spec.description.rstrip('.')})"
            findings.in_table(
                spec.name, cause, f"{f'Rename {meant.name}' if meant else 'Add it'}, or {point}"
            )
            files[spec.name] = None
        elif meant:
            findings.notes.append(f"{meant.name} was not read. If it is the table {spec.name}, {point}.")
    return files


def table_files(folder: Path) -> list[Path]:
    """Return the files in ``folder`` that may hold tables, without the lock files of spreadsheets."""
    files = (file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$")))
    return [file for file in files if file.suffix.lower() in (*_SUFFIXES, *_OTHER_TABLES)]


def _stem(file: Path) -> str:
    """Return a name without its endings: Windows hides them, so people make ``ages.csv.txt``."""
    while file.suffix.lower() in (*_SUFFIXES, *_OTHER_TABLES):
        file = file.with_suffix("")
    return file.name.strip().casefold()


def locate(folder: Path, spec: TableSpec, options: TableOptions) -> Path | None:
    """Return the file that ``options`` name, or else the one named for the table, if there is one."""
    if options.file is not None:
        return _named_file(folder, options.file)
    named = [file for file in table_files(folder) if _stem(file) == spec.name]
    readable = [file for file in named if file.suffix.lower() in _SUFFIXES]
    require(
        len(readable) < 2,
        f"{listed([file.name for file in readable])} could each hold it. Delete the one that is not yours, "
        f'or choose with file = "..." under [tables.{spec.name}].',
    )
    if named and not readable:
        raise InputError(f"{named[0].name} is in a form that cannot be read. Save it as .xlsx or CSV.")
    return readable[0] if readable else None


def lookalike(spec: TableSpec, unread: list[Path]) -> Path | None:
    """Return the file among ``unread`` that may have been meant for the table."""
    by_stem = {_stem(file): file for file in unread}
    meant = closest(spec.name, by_stem) or next(
        (stem for stem in by_stem if stem.startswith(spec.name)), None
    )
    return by_stem[meant] if meant else None


def _named_file(folder: Path, name: str) -> Path:
    require(
        name.isprintable(),
        f"its file, {quoted(name)}, has a backslash, which is special in TOML. Use / between folders.",
    )
    try:
        file = folder / Path(name.replace("\\", "/")).expanduser()
        if file.exists():
            return file
        beside = {other.name: other for other in table_files(file.parent)} if file.parent.is_dir() else {}
    except (OSError, RuntimeError):
        raise InputError(f"its file, {quoted(name)}, cannot be reached. Correct the option file.") from None
    same = [other for other in beside.values() if plain_text(other.name).casefold() == file.name.casefold()]
    if len(same) == 1:  # a study written on Windows or a Mac, where case does not matter
        return same[0]
    meant = closest(file.name, beside)
    remedy = f"Did you mean {meant}?" if meant else "Give its path from the study's folder."
    raise InputError(f"there is no file {quoted(name)}. {remedy}")
