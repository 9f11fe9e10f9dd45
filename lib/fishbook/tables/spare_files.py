"""Looking into the files of a study's folder that are not named for a table."""

import csv
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from fishbook.errors import InputError, require
from fishbook.tables.findings import Findings
from fishbook.tables.grid import columns_held
from fishbook.tables.headers import is_ignored
from fishbook.tables.limits import read_bytes
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import TableSpec
from fishbook.tables.text_files import first_rows
from fishbook.tables.vocabulary import COPIES
from fishbook.tables.wording import as_toml, listed
from fishbook.tables.workbooks import Workbook, is_workbook

Chosen = Mapping[TableSpec, TableOptions]


def workbook_with_sheet(
    files: list[Path], spec: TableSpec, options: TableOptions, findings: Findings
) -> list[Path]:
    """Return the workbook among ``files`` that has a sheet named for the table, if one has."""
    name = options.sheet[0] if options.sheet else spec.name
    books = _workbooks([file for file in files if not is_ignored(file.name, options)], findings)
    found = [file for file, book in books if book.named(name) and not is_ignored(name, options)]
    require(
        len(found) < 2,
        f"{listed([file.name for file in found])} each have a sheet {name}. Under [tables.{spec.name}], "
        f'choose with file = "...", or stack them with file = {as_toml([file.name for file in found])}.',
    )
    return found


def sheet_with_headers(files: list[Path], spec: TableSpec, chosen: Chosen, findings: Findings) -> list[Path]:
    """Return the workbook with the only sheet that suits the table, and suits no other table as well."""
    found = []
    for file, book in _workbooks(files, findings):
        is_anothers = any(file.stem.casefold() == other.name for other in chosen) and len(book.names) == 1
        owned = {
            sheet
            for t, given in chosen.items()
            for name in given.sheet or [t.name]
            for sheet in book.named(name)
        }
        for sheet in [] if is_anothers else [name for name in book.names if name not in owned | book.hidden]:
            with suppress(InputError):
                held = {other: len(columns_held(book.rows(sheet), other, chosen[other])) for other in chosen}
                if held[spec] > max([0, *(held[other] for other in chosen if other != spec)]):
                    found.append((file, sheet))
    if len({file for file, _ in found}) != 1:
        return []
    if len(found) == 1:
        findings.inventory.found[spec.name] = found[0][1]
    return [found[0][0]]


def account_for_file(
    file: Path, read: Mapping[TableSpec, list[Path]], chosen: Chosen, findings: Findings
) -> None:
    """Name a file that no table reads. Warn if it looks like more of a table."""
    for spec, own in read.items():
        options = chosen[spec]
        if not own or options.file or COPIES.are_in(file.stem):
            continue
        held = _held(file, spec, options, findings)
        if held and held == _held(own[0], spec, options, findings) and read_bytes(file) != read_bytes(own[0]):
            findings.warnings.append(
                f"{file.name} was not read, although it has the same columns as {own[0].name}. To read both, "
                f"put file = {as_toml([own[0].name, file.name])} under [tables.{spec.name}]. To leave it "
                "out, "
                f"put file = {as_toml(own[0].name)}."
            )
            return
    if file.suffix.lower() != ".txt" or any(_held(file, spec, chosen[spec], findings) for spec in chosen):
        findings.notes.append(f"{file.name} was not read.")


def _workbooks(files: list[Path], findings: Findings) -> Iterator[tuple[Path, Workbook]]:
    for file in files:
        if file.suffix.lower() in {".xlsx", ".xlsm"}:
            with suppress(InputError):  # it will be named as not read
                yield file, findings.inventory.workbook(file, read_bytes(file))


def _held(file: Path, spec: TableSpec, options: TableOptions, findings: Findings) -> frozenset[str]:
    with suppress(InputError, csv.Error):
        content = read_bytes(file)
        if not is_workbook(content):
            return columns_held(first_rows(content, spec, options), spec, options)
        book = findings.inventory.workbook(file, content)
        sheets = book.named(spec.name) or book.names
        return max((columns_held(book.rows(sheet), spec, options) for sheet in sheets), key=len)
    return frozenset()
