"""Putting the columns of a wide table one below another, without the totals around them."""

from dataclasses import replace

import numpy as np

from fishbook.tables.cells import NO_NUMBER, Cells, as_typed
from fishbook.tables.findings import Findings
from fishbook.tables.gaps import check_edges, check_gaps
from fishbook.tables.grid import Grid
from fishbook.tables.headers import header_unit, squashed
from fishbook.tables.limits import check_extent
from fishbook.tables.named import may_be_index, named_spread, stated_spread
from fishbook.tables.numbered import numbered_spread
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.spreads import Headers, Spread
from fishbook.tables.totals import adds_up, margin_rows, shares_vary
from fishbook.tables.units import find_unit, is_measure, suits
from fishbook.tables.vocabulary import FLEETS, NOT_AMOUNTS, REMOVALS, TOTALS, bare_words
from fishbook.tables.wording import PIECE, as_toml, listed, named_rows, quoted


def lengthened(grid: Grid, spec: TableSpec, options: TableOptions, findings: Findings) -> Grid:
    """Return the table with a row for each cell of the columns that an amount is spread over."""
    typed = Headers(grid, spec, options)
    spread = _spread(typed)
    if not spread:
        return grid
    stubs = [n for n in range(len(grid.headers)) if n not in {*spread.members, *spread.beside.values()}]
    margins = margin_rows(grid, stubs, list(spread.members), adds=spread.amount.adds)
    if margins.any():
        findings.note(spec.name, f"the totals in {named_rows(grid.rows[margins].tolist())} were left out")
        grid = grid.take(~margins)
    totals = _total_columns(grid, spread, typed, findings) if spread.amount.adds else []
    members = {n: label for n, label in spread.members.items() if n not in totals}
    spread = replace(spread, members=members, is_guess=spread.is_guess and not totals)
    _say_what_was_read(grid, spread, typed, findings)
    stubs = [n for n in stubs if n not in totals]
    if spread.amount.adds:
        check_edges(grid, spread, [n for n in typed.spare() if n in stubs], spec, findings)
        check_gaps(grid, spread, spec, findings)
    label = spread.label if spread.label not in typed.found or spread.label == "age" else "part"
    check_extent(len(grid.rows) * len(members), len(stubs) + 2)
    return _stacked(_with_corner(grid, stubs, spread, typed), stubs, spread, label, spec)


def _spread(typed: Headers) -> Spread | None:
    pairs = [(typed.spec.column(label), typed.spec.column(amount)) for label, amount in typed.spec.across]
    labels, amount = [label for label, _ in pairs if label], pairs[0][1] if pairs else None
    if not amount or amount.name in typed.options.columns:
        return None
    return (
        stated_spread(typed, amount)
        or numbered_spread(typed, labels, amount)
        or named_spread(typed, labels, amount)
    )


def _total_columns(grid: Grid, spread: Spread, typed: Headers, findings: Findings) -> list[int]:
    """Return the columns that sum up the members, under any header, and report a total that does not."""
    spec, amount = typed.spec, spread.amount
    values = {n: rough_numbers(grid.columns[n]) for n in {*spread.members, *typed.spare(amount.name)}}
    whole = np.nansum([values[n] for n in spread.members], axis=0)
    named = [match.position for match in typed.found.get(amount.name, [])]
    totals = []
    for n in sorted(values):
        header, is_member = grid.headers[n], n in spread.members
        parts = whole - np.nan_to_num(values[n]) * is_member
        other = next((m for m in spread.members if m != n), n)
        is_telling = spread.is_guess and len(whole) > 2 and shares_vary(values[other], values[n])
        may_be_total = not is_member or (is_telling and len(spread.members) > 2)
        if may_be_total and adds_up(parts, values[n], len(spread.members)).all() and np.nansum(values[n]):
            findings.note(
                spec.name, f"{quoted(header)} is the sum of the columns beside it, and was left out"
            )
            totals.append(n)
        elif not is_member and (n in named or (TOTALS.are_in(header) and not NOT_AMOUNTS.are_in(header))):
            wrong = grid.rows[~adds_up(parts, values[n], len(spread.members)) & ~np.isnan(values[n])]
            cause = (
                f"{quoted(header)} comes to {np.nansum(values[n]):.6g}, but the columns that it should sum "
                "up "
                f"come to {whole.sum():.6g}"
            )
            remedy = f"Correct them, or put ignore = {as_toml([header])} under [tables.{spec.name}]"
            if len(wrong) and amount.required:
                use = f"To read the total alone, put columns.{amount.name} = {as_toml(header)} there"
                findings.in_table(spec.name, cause, f"{remedy}. {use}", rows=wrong)
            elif len(wrong):
                findings.warn(spec.name, f"{cause} ({named_rows(wrong.tolist())}), and were used. {remedy}")
            totals.append(n)
    return totals


def _say_what_was_read(grid: Grid, spread: Spread, typed: Headers, findings: Findings) -> None:
    table, headers = typed.spec.name, [grid.headers[n] for n in spread.members]
    shown = (
        listed([*map(quoted, headers)])
        if len(headers) < 7
        else f"{quoted(headers[0])} to {quoted(headers[-1])}"
    )
    text = (
        f"{shown} {'was' if len(headers) == 1 else 'were'} read as the {spread.amount.name} of each "
        f"{spread.label}"
    )
    stated = f"across.{spread.label} = {as_toml(headers)} under [tables.{table}]"
    unsure = [
        h
        for h in headers
        if not (FLEETS.are_in(h) or REMOVALS.are_in(h) or suits(header_unit(h), spread.amount))
    ]
    if spread.is_guess and unsure:
        sums = [f"{np.nansum(rough_numbers(grid.columns[n])):.6g}" for n in spread.members]
        findings.warn(
            table, f"{text}, in all {listed(sums)}. Confirm that with {stated}, without any that is not"
        )
    else:
        findings.note(table, text)
    used = {*spread.members, *spread.beside.values()}
    for n, header in typed.spare(spread.amount.name).items() if spread.beside else ():
        if n not in used and may_be_index(header) and grid.columns[n].filled and not typed.options.across:
            findings.warn(
                table,
                f"{quoted(header)} was not read, as it has no c.v. If it is an index, add a column "
                f"{quoted(f'{header} cv')}. If not, put ignore = {as_toml([header])} under [tables.{table}]",
            )


def _with_corner(grid: Grid, stubs: list[int], spread: Spread, typed: Headers) -> Grid:
    """Name the first column of a grid, whose header is often blank or "Length/Age"."""
    given = {*typed.found, spread.label, spread.amount.name}
    unnamed = [column for column in typed.spec.columns if column.name not in given]
    lacking = [c for c in unnamed if c.required] or [c for c in unnamed if c.name in {"age", "length"}]
    filled = [n for n in stubs if grid.columns[n].filled]
    if not lacking or not filled or not lacking[0].is_numeric:
        return grid
    header = grid.headers[filled[0]]
    if squashed(header) not in {"", "unnamed0", "x"} and lacking[0].name not in bare_words(header):
        return grid
    unit = next((word for word in bare_words(header) if suits(word, lacking[0])), "")
    named = f"{lacking[0].name} ({unit})" if unit else lacking[0].name
    return replace(grid, headers=[named if n == filled[0] else old for n, old in enumerate(grid.headers)])


def _stacked(grid: Grid, stubs: list[int], spread: Spread, label: str, spec: TableSpec) -> Grid:
    members, height = list(spread.members), len(grid.rows)
    piece, row = np.divmod(np.arange(len(members) * height, dtype=np.int64), max(height, 1))

    def of_headers(labels: dict[int, str]) -> Cells:
        return Cells.of(labels[n] for n in members).take(piece)

    amount = _one_unit(grid, [*members], spread.amount)
    made = [amount, (_with_unit(label, grid.headers[members[0]], spec), of_headers(spread.members))]
    made += [(name, of_headers(labels)) for name, labels in spread.further.items()]
    pieces = [{len(stubs): grid.headers[n]} for n in members]
    for error in filter(None, map(spec.column, ("cv", "se"))):
        own = {n: m for n, m in spread.beside.items() if _error_in(grid.headers[m]) == error.name}
        for headers, n in zip(pieces, members, strict=True):
            headers |= {len(stubs) + len(made): grid.headers[own[n]]} if n in own else {}
        made += [_one_unit(grid, [own.get(n) for n in members], error)] if own else []
    long = replace(
        grid,
        headers=[*(grid.headers[n] for n in stubs), *(header for header, _ in made)],
        columns=[*(grid.columns[n].take(row) for n in stubs), *(cells for _, cells in made)],
        rows=(piece + 1) * PIECE + np.maximum(grid.rows, 0)[row],
        merged=frozenset([len(stubs)] if grid.merged & set(members) else []),
        pieces=pieces,
    )
    return long.take(~amount[1].where(lambda cell: as_typed(cell).casefold() in NO_NUMBER))


def _error_in(header: str) -> str:
    """Return the column that holds such an error. One of logarithms is about a c.v., but is not one."""
    words = set(bare_words(header))
    return "cv" if words & {"cv", "cvs"} else "" if words & {"log", "ln"} else "se"


def _with_unit(label: str, header: str, spec: TableSpec) -> str:
    """Keep the unit of headers such as "100 mm"."""
    column = spec.column(label)
    units = [word for word in bare_words(header) if column and len(word) > 1 and suits(word, column)]
    return f"{label} ({units[0]})" if units and column and column.is_numeric else label


def _one_unit(grid: Grid, positions: list[int | None], column: Column) -> tuple[str, Cells]:
    """Stack columns under one header. If their units differ, each cell gets its own."""
    name, blank = column.name, Cells([""], np.zeros(len(grid.rows), dtype=int))
    units = ["" if n is None else header_unit(grid.headers[n]) for n in positions]
    sizes = [find_unit(unit) if is_measure(unit) else None for unit in units]
    units = [
        u if size and (column.unit or size.dimension == "ratio") else ""
        for u, size in zip(units, sizes, strict=True)
    ]
    columns = [blank if n is None else grid.columns[n] for n in positions]
    if len(set(units)) == 1:
        return f"{name} ({units[0]})" if units[0] else name, Cells.stacked(columns)
    return name, Cells.stacked([_in_unit(cells, unit) for cells, unit in zip(columns, units, strict=True)])


def _in_unit(cells: Cells, unit: str) -> Cells:
    return cells.changed(
        lambda cell: f"{as_typed(cell)} {unit}" if unit and as_typed(cell)[-1:].isdigit() else cell
    )
