"""What a wide table may have lost: cells that are not known, and a column at its edge with another header."""

import numpy as np

from fishbook.tables.cells import NO_NUMBER, Cell, as_typed
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid
from fishbook.tables.numbers import rough_numbers
from fishbook.tables.spec import TableSpec
from fishbook.tables.spreads import Spread
from fishbook.tables.vocabulary import NOT_AMOUNTS, OF_ONE_FISH
from fishbook.tables.wording import as_toml, counted, named_rows, quoted

_UNKNOWN = NO_NUMBER - {"", ".", "-", "--", "–", "—", "none"}


def check_gaps(grid: Grid, spread: Spread, spec: TableSpec, findings: Findings) -> None:
    """Name the cells such as NA that were read as nothing. Warn of one amid a fleet's catches."""
    unknown = {n: grid.columns[n].where(_is_unknown) for n in spread.members}
    if cells := sum(int(rows.sum()) for rows in unknown.values()):
        findings.note(
            spec.name, f"{counted(cells, 'cell')} such as NA added nothing to the {spread.amount.name}"
        )
    for n, rows in unknown.items() if spread.amount.required and spread.label != "year" else ():
        caught = rough_numbers(grid.columns[n]) > 0
        amid = rows & (np.cumsum(caught) > 0) & (np.cumsum(caught[::-1])[::-1] > 0)
        if amid.any():
            findings.warn(
                spec.name,
                f"{quoted(grid.headers[n])} is not known in {named_rows(grid.rows[amid].tolist())}, and was "
                f"taken as 0. Type an estimate, or 0 if there was no {spread.amount.name}",
            )


def check_edges(grid: Grid, spread: Spread, spare: list[int], spec: TableSpec, findings: Findings) -> None:
    """Warn of a column such as "Older" that stands among the counts and looks like them."""
    if spread.amount.kind != "count":
        return
    counts = np.nan_to_num([rough_numbers(grid.columns[n]) for n in spread.members])
    for n in (n for n in spare if min(spread.members) - 1 <= n <= max(spread.members) + 1 and n > 0):
        header, own = grid.headers[n], np.nan_to_num(rough_numbers(grid.columns[n]))
        is_like = own.any() and own.min() == 0 and own.max() <= 2 * counts.max() and not (own % 1).any()
        if is_like and not (OF_ONE_FISH.are_in(header) or NOT_AMOUNTS.are_in(header)):
            findings.warn(
                spec.name,
                f"{quoted(header)} was not read, as it names no {spread.label}. If it holds fish, they are "
                f"{own.sum() / (counts.sum() or 1):.0%} more, so head it like the columns beside it. If not, "
                f"put ignore = {as_toml([header])} under [tables.{spec.name}]",
            )


def _is_unknown(cell: Cell) -> bool:
    return as_typed(cell).casefold() in _UNKNOWN
