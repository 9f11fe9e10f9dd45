"""Finding each of a table's columns, and saying what is missing, misspelt or there twice."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishbook.tables.cells import MISSING_CODES, Cells, as_typed
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid
from fishbook.tables.headers import Match, find_named, is_ignored, match_headers, resembles
from fishbook.tables.numbers import holds_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import as_toml, closest, listed, quoted


@dataclass(frozen=True)
class Placing:
    """Where a table's columns are.

    Attributes
    ----------
    matches
        The header of each column that was found, or several whose cells are to be added up.
    others
        The positions of the columns that are filled, and neither found nor ignored.
    """

    grid: Grid
    matches: dict[Column, list[Match]]
    others: list[int]
    in_order: bool

    @property
    def positions(self) -> dict[Column, int]:
        """The first position of each column."""
        return {column: found[0].position for column, found in self.matches.items()}

    def header(self, column: Column) -> str:
        """Return what the table's author calls a column."""
        return " + ".join(self.grid.headers[match.position] for match in self.matches[column])


def place_columns(
    grid: Grid, labels: set[int], spec: TableSpec, options: TableOptions, findings: Findings
) -> Placing | None:
    """Find the columns, or return None if the header names none. Those at ``labels`` choose rows."""
    matches = match_headers(grid.headers, spec, options)
    if not matches and (not spec.other_columns or any(column.required for column in spec.columns)):
        findings.in_table(spec.name, *_no_header(grid, spec))
        return None
    lists = {
        name: [find_named(grid.headers, header) for header in headers]
        for name, headers in options.columns.items()
    }
    matches |= {name: [match for found in each for match in found] for name, each in lists.items()}
    taken = {match.position for found in matches.values() for match in found}
    free = [n for n, header in enumerate(grid.headers) if n not in taken and not is_ignored(header, options)]
    spare = {grid.headers[n]: grid.columns[n] for n in free if grid.headers[n] and n not in labels}
    placed, in_order = {}, True
    for column in spec.columns:
        found = matches.get(column.name, [])
        faults = [
            _tie(grid, each, column, spec) if each else _absence(column, header, spare, spec)
            for header, each in zip(
                options.columns.get(column.name, [None]), lists.get(column.name, [found]), strict=True
            )
            if len(each) != 1
        ]
        if not faults and len(found) > 1 and not column.adds:
            grid, found, faults = _joined(grid, found, column)
        for fault in filter(None, faults):
            findings.in_table(spec.name, *fault)
            in_order = False
        if found and not faults:
            placed[column] = found
    return Placing(grid, placed, [n for n in free if grid.columns[n].filled], in_order)


def _joined(
    grid: Grid, found: list[Match], column: Column
) -> tuple[Grid, list[Match], list[tuple[str, str] | None]]:
    """Add a column of labels such as ``7-12``, which is blank where any of its parts is."""
    header = " + ".join(grid.headers[match.position] for match in found)
    if column.kind not in {"text", "date"}:
        return grid, found, [(f"{header} can be neither added up nor joined as {column.name}", "Name one")]
    columns = [grid.columns[match.position] for match in found]
    codes, combinations = pd.MultiIndex.from_arrays([cells.codes for cells in columns]).factorize()
    parts = [
        tuple(
            as_typed(cells.distinct[code]).removesuffix(".0")
            for cells, code in zip(columns, each, strict=True)
        )
        for each in combinations
    ]
    labels = {each: "-".join(each) for each in parts if MISSING_CODES.isdisjoint(map(str.casefold, each))}
    if len(set(labels.values())) < len(labels):
        return (
            grid,
            found,
            [(f"different labels look alike once {header} are joined by hyphens", "Rename them")],
        )
    cells = Cells.of(labels.get(each, "") for each in parts).take(np.asarray(codes))
    return grid.with_column(header, cells), [Match(-1, len(grid.headers), "")], []


def _mapping(column: Column, header: str, spec: TableSpec) -> str:
    return f"columns.{column.name} = {as_toml(header)} under [tables.{spec.name}]"


def _no_header(grid: Grid, spec: TableSpec) -> tuple[str, str]:
    needed = [column for column in spec.columns if column.required] or [spec.columns[0]]
    seen = [quoted(header) for header in grid.headers if header]
    return (
        f"no row names the column{'s' * (len(needed) > 1)} {listed([column.name for column in needed])}. "
        f"The likeliest header holds {listed(seen, most=10) or 'nothing'}",
        f"Add or rename the headers, or name yours as in {_mapping(needed[0], 'Your header', spec)}",
    )


def _tie(grid: Grid, found: list[Match], column: Column, spec: TableSpec) -> tuple[str, str]:
    headers = [grid.headers[match.position] for match in found]
    cause = f"{listed([*map(quoted, headers)])} could each be the column {column.name}"
    if len(set(headers)) < len(headers):
        return cause, "Give each its own header"
    both = f", or add them up with columns.{column.name} = {as_toml(headers)}" if column.adds else ""
    return cause, f"Choose one with {_mapping(column, headers[0], spec)}{both}"


def _absence(
    column: Column, named: str | None, spare: dict[str, Cells], spec: TableSpec
) -> tuple[str, str] | None:
    besides = f". The other headers are {listed([*map(quoted, spare)], most=10)}" if spare else ""
    if named is not None:
        meant = closest(named, spare)
        return (
            f"there is no header {quoted(named)} for columns.{column.name}{'' if meant else besides}",
            f"Did you mean {quoted(meant)}?" if meant else "Correct that option",
        )
    # An optional column that is misspelt would otherwise be passed over, and change the answer unseen.
    alike = (header for header in spare if resembles(header, column))
    if misspelt := next((h for h in alike if not column.is_numeric or holds_numbers(spare[h])), None):
        ignore = (
            "" if column.required else f". If it is something else, set ignore = [{quoted(misspelt)}] there"
        )
        return (
            f"there is no column {column.name}, but there is {quoted(misspelt)}",
            f"Rename it {column.name}, or set {_mapping(column, misspelt, spec)}{ignore}",
        )
    if column.required:
        return (
            f"there is no column {column.name} ({column.description.rstrip('.')}){besides}",
            f"Add it, or name yours as in {_mapping(column, 'Your header', spec)}",
        )
    return None
