"""Opening a table's files and sheets, and accounting for the sheets that are left."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from fishbook.errors import InputError, require
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid, columns_held, find_header, grid_of_frame
from fishbook.tables.headers import is_ignored
from fishbook.tables.limits import read_bytes
from fishbook.tables.options import TableOptions
from fishbook.tables.sources import Input
from fishbook.tables.spec import TableSpec
from fishbook.tables.text_files import read_text
from fishbook.tables.vocabulary import COPIES, TOTALS
from fishbook.tables.wording import as_toml, counted, listed, quoted
from fishbook.tables.workbooks import Workbook, is_workbook


class Opened(NamedTuple):
    """The cells of one file, sheet or data frame. ``names`` holds its ``file`` and ``sheet``, for labels."""

    grid: Grid
    origin: Input
    source: str
    names: dict[str, str]


def open_source(
    source: Path | pd.DataFrame, number: int, spec: TableSpec, options: TableOptions, findings: Findings
) -> Iterator[Opened]:
    """Yield each sheet of ``source`` that the table takes. ``number`` is its place in a list, or 0."""
    if isinstance(source, pd.DataFrame):
        name = f"table {spec.name}" + f" (part {number})" * bool(number)
        yield Opened(grid_of_frame(source), Input.of_frame(source), name, {"file": str(number)})
        return
    findings.sources[spec.name] = source.name
    content = read_bytes(source)
    if not is_workbook(content):
        origin = Input.of_file(source.name, content, source)
        yield Opened(read_text(content, spec, options), origin, source.name, {"file": source.stem})
        return
    book = findings.inventory.workbook(source, content)
    sheets = _chosen(book, spec, options, findings)
    _account_for_sheets(source, book, sheets, spec, options, findings)
    for sheet in sheets:
        findings.sources[spec.name] = f"{source.name} (sheet {sheet})"
        origin = Input.of_file(findings.sources[spec.name], content, source)
        names = {"file": source.stem, "sheet": sheet}
        yield Opened(book.grid(sheet, spec, options), origin, origin.source, names)


def told_apart(opened: list[Opened]) -> list[Opened]:
    """Put as many folders before the files' names as tell ``2021/ages.csv`` from ``2022/ages.csv``."""
    paths = {each.origin.path for each in opened if each.origin.path}
    depths = range(max((len(path.parts) for path in paths), default=0))
    depth = next((n for n in depths if len({path.parts[-n - 1 :] for path in paths}) == len(paths)), 0)

    def named(each: Opened) -> Opened:
        folders = (
            "".join(f"{name}/" for name in each.origin.path.parts[-depth - 1 : -1])
            if each.origin.path
            else ""
        )
        origin = each.origin._replace(source=folders + each.origin.source)
        return Opened(
            each.grid, origin, folders + each.source, each.names | {"file": folders + each.names["file"]}
        )

    return [*map(named, opened)]


def _chosen(book: Workbook, spec: TableSpec, options: TableOptions, findings: Findings) -> list[str]:
    for name in options.sheet or ():
        choices = _choices(book.names)
        require(len(book.named(name)) == 1, f"there is no sheet {quoted(name)}. Set sheet to {choices}.")
    if options.sheet:
        return list(dict.fromkeys(book.named(name)[0] for name in options.sheet))
    named = book.named(findings.inventory.found.get(spec.name, spec.name))
    if len(book.names) == 1 or (len(named) == 1 and named[0] not in book.hidden):
        return named or book.names
    free = [name for name in book.names if not is_ignored(name, options)] or book.names
    held = {name: columns_held(book.rows(name), spec, options) for name in free}
    if named:  # a sheet is often hidden when a revision takes its place
        likely = [name for name in free if name not in book.hidden and held[name] == held.get(named[0])]
    else:
        likely = [name for name in free if held[name]] or _likeliest(book, free, spec, options)
    shown = [name for name in likely if name not in book.hidden] or likely or named
    require(
        len(shown) == 1,
        f"several sheets could hold the table{', and the one named for it is hidden' * bool(named)}. Under "
        f"[tables.{spec.name}], set sheet to {_choices(shown)}, or stack them with sheet = "
        f"{as_toml(shown[:30])}.",
    )
    if shown[0] in book.hidden:
        findings.note(spec.name, f"the sheet {quoted(shown[0])} was read, although it is hidden")
    elif named:
        findings.warn(
            spec.name,
            f"the sheet {quoted(named[0])} is hidden, so {quoted(shown[0])} was read in its place. Say which "
            f"is meant with sheet = {as_toml(shown[0])} under [tables.{spec.name}]",
        )
    return shown


def _likeliest(book: Workbook, names: list[str], spec: TableSpec, options: TableOptions) -> list[str]:
    """Return the sheets that name the most columns, when none names all that are needed."""
    headers = {name: find_header(book.rows(name), spec, options) for name in names}
    named = {name: header.columns_named for name, header in headers.items() if header}
    return [name for name in named if named[name] == max(named.values())] or names[:1]


def _account_for_sheets(
    file: Path, book: Workbook, taken: list[str], spec: TableSpec, options: TableOptions, findings: Findings
) -> None:
    """Name each sheet that is left, until another table takes it. Warn if it looks like more of this one."""
    inventory, held = findings.inventory, columns_held(book.rows(taken[0]), spec, options)
    for sheet in book.names:
        key = (file.resolve(), sheet)
        if sheet in taken or is_ignored(sheet, options):
            inventory.taken.add(key)
            _withdraw(inventory.spare.pop(key, ""), findings)
        if key in inventory.taken:
            continue
        try:
            rows = book.rows(sheet)
        except InputError:
            rows = [["too large or damaged, which does not matter as it is not read"]]
        is_spare = options.sheet or sheet in book.hidden or COPIES.are_in(sheet) or TOTALS.are_in(sheet)
        if (
            not is_spare
            and held
            and columns_held(rows, spec, options) == held
            and rows != book.rows(taken[0])
        ):
            _withdraw(inventory.spare.get(key, ""), findings)
            findings.warn(
                spec.name,
                f"the sheet {quoted(sheet)} was not read, although its {counted(len(rows) - 1, 'row')} have "
                "the "
                f"same columns as the {len(book.rows(taken[0])) - 1} of {quoted(taken[0])}. To read both, "
                "put "
                f"sheet = {as_toml([*taken, sheet])} under [tables.{spec.name}]. To leave it out, put "
                f"sheet = {as_toml(taken[0])}",
            )
            inventory.spare[key] = findings.warnings[-1]
        elif rows and key not in inventory.spare:
            findings.note(
                spec.name, f"the {'hidden ' * (sheet in book.hidden)}sheet {quoted(sheet)} was not read"
            )
            inventory.spare[key] = findings.notes[-1]


def _withdraw(message: str, findings: Findings) -> None:
    for messages in (findings.notes, findings.warnings):
        if message in messages:
            messages.remove(message)


def _choices(names: list[str]) -> str:
    return listed([quoted(name) for name in names], most=12, last="or")
