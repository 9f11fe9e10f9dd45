"""What the ledger records of one table, figure or statement of a report."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator

from fishbook.errors import require

Status = Literal["reproduced", "approximated", "differs", "needs-data", "input"]
COMPUTED: tuple[Status, ...] = ("reproduced", "approximated", "differs")
MATCHES = ("reproduced", "approximated")
VERDICTS = (*MATCHES, "undecided", "differs")
"""What a recomputed number can be."""
STATUSES = (*VERDICTS, "needs-data", "input")

Evidence = Literal["model", "arithmetic", "weak", "repeat"]
EVIDENCE: tuple[Evidence, ...] = get_args(Evidence)

Tolerance = Annotated[float, Field(ge=0)] | Annotated[str, Field(pattern=r"^[0-9.]+%$")]
"""Absolute, or a share of the published value such as ``"2.5%"``."""

_ROUNDING_SLACK = 1e-9  # 0.45 - 0.41 is a hair over 0.04 in binary


class Record(BaseModel):
    """A frozen part of a ledger's file, in which an unknown field is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Miss(Record):
    """A number that is not claimed as a match: it is outside its tolerance, or too near the limit to say.

    ``monte_carlo_margin`` is for a random result so near the limit that the seed picks the side. It is
    ``undecided`` on every seed, and must stay within that margin of the limit.
    """

    row: str
    column: str
    note: str
    monte_carlo_margin: float = Field(0, ge=0)


class Part(Record):
    """Cells of an entry that have another ``status``, ``evidence`` or ``chosen_by_fit`` than the rest.

    No ``rows`` means every row, and no ``columns`` every column. A later part overrides an earlier one.
    """

    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    status: Literal["reproduced", "approximated"] | None = None
    evidence: Evidence | None = None
    chosen_by_fit: str | None = None
    note: str


class Cell(NamedTuple):
    """One published number, with its absolute tolerance, its recorded status and what a match would show."""

    row: str
    column: str
    published: float
    tolerance: float
    status: str
    margin: float
    evidence: Evidence
    chosen_by_fit: str

    def excess(self, value: float) -> float:
        """Return how far ``value`` is beyond the tolerance. It is negative inside."""
        return abs(value - self.published) - self.tolerance - _ROUNDING_SLACK * max(1, abs(self.published))


class Entry(Record):
    """A table, a figure or a statement of a report, or a part of one that has a status of its own.

    Attributes
    ----------
    page
        The notebook that shows it.
    rows
        Each row's label and its published values, with ``nan`` where nothing is printed.
    tolerance
        One for all, a list by column, or a table by row.
    evidence
        What a match shows: ``model`` for a distinct result of a model or estimator, ``arithmetic`` for a
        formula applied to printed numbers, ``weak`` where a wrong method would pass too, and ``repeat``
        for a result that is counted elsewhere. A cell that an answer of zero would pass is always ``weak``.
    ceiling
        The most that a value can be, such as 1 for a chance. A cell that this would pass is ``weak`` too.
    chosen_by_fit
        The setting, if any, that the report does not print and that was chosen because it fits.
    """

    key: str
    item: str = Field(pattern=r"^(Text|(Table|Figure) A?\d+)$")
    title: str
    page: str
    status: Status
    note: str = ""
    columns: tuple[str, ...] = ()
    rows: dict[str, tuple[float, ...]] = {}
    tolerance: Tolerance | tuple[Tolerance, ...] | dict[str, Tolerance] | None = None
    differs: tuple[Miss, ...] = ()
    evidence: Evidence = "weak"
    ceiling: float = math.inf
    chosen_by_fit: str = ""
    parts: tuple[Part, ...] = ()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        widths = {len(values) for values in self.rows.values()}
        require(widths <= {len(self.columns)}, f"{self.key}: every row needs one value for each column")
        if self.status in COMPUTED:
            require(self.rows and self.tolerance is not None, f"{self.key}: give values and a tolerance")
        require(self.note or self.status in {"reproduced", "input"}, f"{self.key}: a note must say why")
        cells = {(cell.row, cell.column): cell for cell in self.cells()}
        for miss in self.differs:
            require((miss.row, miss.column) in cells, f"{self.key}: no cell {miss.row}, {miss.column}")
        for part in self.parts:
            unknown = set(part.rows) - set(self.rows) | set(part.columns) - set(self.columns)
            require(not unknown, f"{self.key}: no row or column {', '.join(sorted(unknown))}")
        require(
            not any(cell.chosen_by_fit and cell.status == "reproduced" for cell in cells.values()),
            f"{self.key}: a match that rests on a setting chosen by its fit is only approximated",
        )
        return self

    def cells(self) -> Iterator[Cell]:
        """Yield each published number."""
        for row, values in self.rows.items():
            for position, value in enumerate(values):
                if not math.isnan(value):
                    yield self._cell(row, position, value)

    def _cell(self, row: str, position: int, value: float) -> Cell:
        column = self.columns[position]
        claims: dict[str, Any] = {
            name: getattr(self, name) for name in ("status", "evidence", "chosen_by_fit")
        }
        for part in self.parts:
            if row in (part.rows or self.rows) and column in (part.columns or self.columns):
                claims |= part.model_dump(include=set(claims), exclude_none=True)
        cell = Cell(row, column, value, self._absolute_tolerance(row, position, value), margin=0.0, **claims)
        if min(cell.excess(0), cell.excess(self.ceiling)) <= 0:
            cell = cell._replace(evidence="weak")
        for miss in self.differs:
            if (miss.row, miss.column) == (row, column):
                margin = miss.monte_carlo_margin
                cell = cell._replace(status="undecided" if margin else "differs", margin=margin)
        return cell

    def _absolute_tolerance(self, row: str, position: int, value: float) -> float:
        given = self.tolerance
        if isinstance(given, dict):
            given = given[row]
        elif isinstance(given, tuple):
            given = given[position]
        if isinstance(given, str):
            return abs(value) * float(given[:-1]) / 100
        return math.nan if given is None else given
