"""Finding the file of each table in a study's folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fishbook.errors import InputError, require
from fishbook.tables.cells import plain_text
from fishbook.tables.findings import Findings
from fishbook.tables.headers import is_ignored
from fishbook.tables.options import TableOptions
from fishbook.tables.sources import Source
from fishbook.tables.spare_files import account_for_file, sheet_with_headers, workbook_with_sheet
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import as_toml, closest, listed, quoted

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_OTHER_TABLES = (".xls", ".xlsb", ".ods", ".numbers", ".dat", ".tab", ".parquet", ".gz", ".zip")


def find_tables(
    folder: Path, specs: Sequence[TableSpec], options: Mapping[str, TableOptions | None], findings: Findings
) -> dict[str, Source | None]:
    """Return where each table is. None stands for one that should be there and is not, which is reported."""
    chosen = {spec: given for spec in specs if (given := options[spec.name])}
    beside = _table_files(folder)
    files: dict[str, list[Path] | None] = {spec.name: None for spec in specs if spec not in chosen}
    for spec, given in chosen.items():
        try:
            if found := _locate(folder, spec, given) or workbook_with_sheet(beside, spec, given, findings):
                files[spec.name] = found
        except InputError as error:
            findings.in_table(spec.name, str(error), "")
            files[spec.name] = None
    for spec in (spec for spec in chosen if spec.name not in files and (spec.required or spec.is_usual)):
        if found := sheet_with_headers(beside, spec, chosen, findings):
            files[spec.name] = found
    read = {file.resolve() for found in files.values() for file in found or ()}
    unread = [file for file in beside if file.resolve() not in read]
    unread = [file for file in unread if not any(is_ignored(file.name, given) for given in chosen.values())]
    for spec in (spec for spec in chosen if spec.name not in files):
        if meant := _lookalike(spec, unread):
            unread.remove(meant)
        if _is_missed(spec, chosen[spec], meant, findings):
            files[spec.name] = None
    for file in unread:
        account_for_file(file, {spec: files.get(spec.name) or [] for spec in chosen}, chosen, findings)
    return {
        name: (found and (found[0] if len(found) == 1 else [*found])) or None for name, found in files.items()
    }


def _is_missed(spec: TableSpec, options: TableOptions, meant: Path | None, findings: Findings) -> bool:
    """Report a table that has no file, and say whether the study needs it."""
    point = f"set file = {as_toml(meant.name if meant else 'your-file.csv')} under [tables.{spec.name}]"
    if spec.required or options != TableOptions(ignore=options.ignore):
        cause = f"there is no {spec.name}.csv, .tsv, .txt or .xlsx ({spec.description.rstrip('.')})"
        findings.in_table(spec.name, cause, f"{f'Rename {meant.name}' if meant else 'Add it'}, or {point}")
        return True
    if meant:
        findings.warnings.append(
            f"{meant.name} was not read. If it is the table {spec.name}, {point}. If not, set "
            f"ignore = {as_toml([meant.name])} there."
        )
    return False


def _table_files(folder: Path) -> list[Path]:
    """Return the files in ``folder`` that may hold tables, without the lock files of spreadsheets."""
    files = (file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$")))
    return [file for file in files if file.suffix.lower() in (*_SUFFIXES, *_OTHER_TABLES)]


def _stem(file: Path) -> str:
    """Return a name without its endings: Windows hides them, so people make ``ages.csv.txt``."""
    while file.suffix.lower() in (*_SUFFIXES, *_OTHER_TABLES):
        file = file.with_suffix("")
    return file.name.strip().casefold()


def _locate(folder: Path, spec: TableSpec, options: TableOptions) -> list[Path]:
    """Return the files that ``options`` name, or else the one named for the table, if there is one."""
    if options.file is not None:
        return [_named_file(folder, name) for name in options.file]
    named = [file for file in _table_files(folder) if _stem(file) == spec.name]
    readable = [file for file in named if file.suffix.lower() in _SUFFIXES]
    require(
        len(readable) < 2,
        f"{listed([file.name for file in readable])} could each hold it. Delete the one that is not yours, "
        f'or choose with file = "..." under [tables.{spec.name}].',
    )
    if named and not readable:
        raise InputError(f"{named[0].name} is in a form that cannot be read. Save it as .xlsx or CSV.")
    return readable


def _lookalike(spec: TableSpec, unread: list[Path]) -> Path | None:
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
        file = _as_spelt(folder / Path(name.replace("\\", "/")).expanduser())
        if file.exists():
            return file
        beside = [other.name for other in _table_files(file.parent)] if file.parent.is_dir() else []
    except (OSError, RuntimeError):
        raise InputError(f"its file, {quoted(name)}, cannot be reached. Correct the option file.") from None
    meant = closest(file.name, beside)
    remedy = f"Did you mean {meant}?" if meant else "Give its path from the study's folder."
    raise InputError(f"there is no file {quoted(name)}. {remedy}")


def _as_spelt(path: Path) -> Path:
    """Follow a path that was written on Windows or a Mac, where the case of a name does not matter."""
    if path.exists() or path.parent == path:
        return path
    parent, name = _as_spelt(path.parent), plain_text(path.name).casefold()
    beside = parent.iterdir() if parent.is_dir() else ()
    same = [other for other in beside if plain_text(other.name).casefold() == name]
    return same[0] if len(same) == 1 else parent / path.name
