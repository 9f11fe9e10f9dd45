"""What a blank cell does to its row."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishbook.tables.cells import Mask
from fishbook.tables.findings import Findings
from fishbook.tables.grid import Grid
from fishbook.tables.parts import Part
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import counted, named_rows

_MANY_FISH = 10  # beside so many, a class is hardly ever empty


def rows_that_stay(
    rows: NDArray[np.integer], blanks: dict[Column, Mask], table: str, findings: Findings
) -> Mask:
    """Apply each column's rule for blanks. A row that is left out anyway may have other blanks."""
    stays = np.ones(len(rows), dtype=bool)
    for column in sorted(blanks, key=lambda column: column.blank != "leave-out"):
        gone = rows[blanks[column] & stays].tolist()
        if not gone or column.blank == "keep":
            continue
        if column.blank == "leave-out":
            stays &= ~blanks[column]
            header, verb = findings.header(table, column.name), "was" if len(gone) == 1 else "were"
            findings.note(
                table, f"{counted(len(gone), 'row')} with no {header} {verb} left out ({named_rows(gone)})"
            )
        else:
            every = (
                f'. If every blank means one thing, put codes.{column.name} = {{ "" = 0 }}, or the like, '
                f"under [tables.{table}]"
            )
            remedy = f"Fill it in{every}" if column.adds else "Fill it in, or delete the row"
            findings.in_table(table, "there is no value", remedy, rows=gone, column=column.name)
    refused = [blank for column, blank in blanks.items() if column.blank == "refuse"]
    return np.where(np.any(refused, axis=0), False, stays)


def with_blank_counts(
    counts: pd.Series, blank: Mask, part: Part, grid: Grid, spec: TableSpec, findings: Findings
) -> tuple[pd.Series, Mask]:
    """Read a blank as no fish where a pivot table would leave one. Return the counts and the blanks left."""
    if not blank.any():
        return counts, blank
    own = next(n for column, n in part.positions.items() if column.name == "count")
    empty = blank & grid.columns[own].among(["", "-", "–", "—", "."])
    classes = pd.DataFrame({n: cells.codes for n, cells in enumerate(grid.columns) if n != own})
    means_one = empty.mean() > 0.3 and not (counts == 1).any() and counts.median() < _MANY_FISH
    described = [n for n in part.positions.values() if n != own]
    repeating = [n for n in classes if n in described or classes[n].nunique() <= len(classes) / 2]
    if (
        not empty.any()
        or not repeating
        or (counts == 0).any()
        or means_one
        or classes.duplicated(repeating).any()
    ):
        return counts, blank
    header = findings.header(spec.name, "count")
    findings.note(
        spec.name, f"a blank {header} was read as no fish ({named_rows(grid.rows[empty].tolist())})"
    )
    if (odd := empty & (np.minimum(counts.shift(1), counts.shift(-1)) >= _MANY_FISH)).any():
        findings.warn(
            spec.name,
            f"a blank {header} was read as no fish in {named_rows(grid.rows[odd].tolist())}, although the "
            "rows "
            "on both sides have many. Type the count, even if it is 0",
        )
    return counts.mask(empty, 0.0), blank & ~empty
