"""A table with a column of every kind, and helpers that read it."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.tables.findings import Findings
from fishbook.tables.options import TableOptions
from fishbook.tables.reader import read_table
from fishbook.tables.spec import FISH_COUNT, Column, TableSpec

COLUMNS = (
    Column("tow", "text", "The tow."),
    Column("age", "age", "The age.", blank="leave-out"),
    Column("length", "number", "The length.", unit="cm", above=0, maximum=500, remedy="Give cm"),
    Column("count", "count", "How many."),
    Column("catch_kg", "number", "The catch.", unit="kg", aliases=("landings",)),
    Column("year", "year", "The year."),
    Column("sex", "sex", "The sex.", blank="keep"),
    Column("date", "date", "The day."),
    Column("cv", "number", "The c.v."),
    Column("overrun", "number", "The overrun.", unit="%"),
    Column("kind", "text", "The kind.", choices=("biomass", "mean-length")),
    Column("longitude", "longitude", "East."),
    Column("latitude", "latitude", "North."),
)
FISH = TableSpec("fish", "The fish.", tuple(replace(column, required=False) for column in COLUMNS))

_YEAR, _TOW, _SEX = (
    Column("year", "year", "The year."),
    *(c for c in FISH.columns if c.name in {"tow", "sex"}),
)
_AGE, _LENGTH = COLUMNS[1:3]
CATCHES = TableSpec(
    "catches",
    "The catches.",
    (
        _YEAR,
        Column("catch", "number", "The catch.", unit="t", minimum=0, adds=True, aliases=("landings",)),
        Column("fleet", "text", "The fleet.", required=False),
        Column("overrun", "number", "The overrun.", required=False, blank="keep", unit="%"),
    ),
    unique=("year", "fleet"),
    across=(("year", "catch"), ("fleet", "catch")),
)
INDICES = TableSpec(
    "indices",
    "The indices.",
    (
        _YEAR,
        Column("value", "number", "The index.", blank="leave-out", aliases=("index",), above=0),
        Column("cv", "number", "Its c.v.", above=0, maximum=3),
        Column("series", "text", "The series.", required=False),
        Column("kind", "text", "The kind.", required=False, choices=("biomass", "mean-length")),
    ),
    unique=("series", "kind", "year"),
    across=(("year", "value"), ("series", "value")),
)
AGES = TableSpec(
    "ages",
    "Aged fish.",
    (
        *(replace(_AGE, name=name, required=False) for name in ("age", "age_1", "age_2")),
        replace(_LENGTH, required=False, blank="keep", maximum=None),
        Column("weight", "number", "The weight.", required=False, blank="keep", unit="kg", above=0),
        FISH_COUNT,
        _TOW,
        _SEX,
    ),
    across=(("age", "count"), ("sex", "count"), ("tow", "count")),
    clusters=("tow",),
)
LENGTHS = TableSpec(
    "lengths",
    "Measured fish.",
    (_LENGTH, FISH_COUNT, _TOW, _SEX),
    across=(("length", "count"), ("sex", "count"), ("tow", "count")),
    clusters=("tow",),
)
TOWS = TableSpec(
    "tows",
    "The tows.",
    (
        COLUMNS[0],
        Column("catch_kg", "number", "The catch.", unit="kg", minimum=0, adds=True),
        Column("trip", "text", "The trip.", required=False),
        Column("stratum", "text", "The stratum.", required=False),
        Column("stratum_area", "number", "Its area.", required=False, above=0),
    ),
    unique=("tow",),
    clusters=("trip", "tow"),
)


def lines(*rows):
    """Return a file with a line for each row, given as text or as cells."""
    return "\n".join(",".join(map(str, row)) if not isinstance(row, str) else row for row in rows) + "\n"


def requiring(*names, **changes):
    columns = tuple(replace(column, required=column.name in names) for column in COLUMNS)
    return replace(FISH, columns=columns, **changes)


def workbook(*sheets, formats=(), merged=(), hidden=()):
    """Return the bytes of a workbook. Each sheet is its name and its rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for cells in merged:
            sheet.merge_cells(cells)
        for cell, number_format in dict(formats).items():
            sheet[cell].number_format = number_format
    book.active = next(sheet for sheet in book if sheet.title not in hidden)
    book.save(content := io.BytesIO())
    return content.getvalue()


class Reader:
    """Reads text, bytes or a frame as the table ``fish``."""

    def __init__(self, folder):
        self.file = folder / "fish.csv"

    def __call__(self, content, spec=FISH, **options):
        if not isinstance(content, pd.DataFrame):
            self.file.write_bytes(content.encode() if isinstance(content, str) else content)
        findings = Findings()
        source = content if isinstance(content, pd.DataFrame) else self.file
        table = read_table(source, spec, TableOptions(**options), findings)
        findings.raise_mistakes()
        self.notes, self.warnings = " ".join(findings.notes), " ".join(findings.warnings)
        return table.frame

    def values(self, content, spec=FISH, **options):
        return self(content, spec, **options).to_dict("list")

    def rows(self, content, spec, *names, **options):
        """Return the named columns' rows, sorted."""
        return sorted(self(content, spec, **options)[list(names)].itertuples(index=False, name=None))

    def by_year(self, content, **options):
        """Return the whole catch of each year."""
        return self(content, CATCHES, **options).groupby("year")["catch"].sum().tolist()

    def column(self, header, *cells, **options):
        """Read one column of a file parted by tabs."""
        return self("\n".join([header, *cells]), **options).iloc[:, 0].tolist()

    def refusal(self, content, spec=FISH, **options):
        with pytest.raises(InputError) as refused:
            self(content, spec, **options)
        return str(refused.value)
