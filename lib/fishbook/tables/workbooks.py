"""Excel workbooks."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fishbook.errors import InputError, require
from fishbook.tables.grid import Grid, find_header, grid_of_rows
from fishbook.tables.headers import squashed
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import TableSpec
from fishbook.tables.workbook_parts import WorkbookParts

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    BadZipFile,
    CalamineError,
    ParseError,
    zlib.error,
    EOFError,
    LookupError,
    RuntimeError,
    StopIteration,
    ValueError,
)


def is_workbook(content: bytes) -> bool:
    """Tell a workbook from text by its first bytes, whatever its file is called."""
    return content.startswith((_ZIP, _OLD_EXCEL))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            "the file is damaged, or is not an Excel workbook. Save it again as .xlsx or CSV."
        ) from None


class Workbook:
    """A workbook's sheets, each unpacked when it is first needed.

    Attributes
    ----------
    names
        Of all the worksheets, in order.
    hidden
        The names of those that a spreadsheet program does not show.
    """

    def __init__(self, content: bytes) -> None:
        require(
            content.startswith(_ZIP),
            "this is an old .xls workbook, or one with a password. Save it as .xlsx, without a password.",
        )
        with _refusing_damage():
            self._parts = WorkbookParts(ZipFile(io.BytesIO(content)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        require(sheets, "the workbook has no sheet of cells. Put the table in it.")
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        self._sheets: dict[str, tuple[list[list[Any]], frozenset[int]]] = {}

    def named(self, name: str) -> list[str]:
        """Return the sheets that ``name`` could mean."""
        alike = [sheet for sheet in self.names if squashed(sheet) == squashed(name)]
        return [name] if name in self.names else alike

    def rows(self, name: str) -> list[list[Any]]:
        """Return a sheet's cells as they show."""
        if name not in self._sheets:
            with _refusing_damage():
                self._sheets[name] = self._unpacked(name)
        return self._sheets[name][0]

    def grid(self, name: str, spec: TableSpec, options: TableOptions) -> Grid:
        """Return the cells below a sheet's header."""
        rows = self.rows(name)
        grid = grid_of_rows(iter(rows), find_header(rows, spec, options), options)
        return replace(grid, merged=self._sheets[name][1])

    def _unpacked(self, name: str) -> tuple[list[list[Any]], frozenset[int]]:
        sheet = self._parts.sheet(name)
        corrections = list(self._parts.corrections(sheet))
        rows: list[list[Any]] = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for row, column, cell in corrections:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        merged = set()
        for column, span in self._parts.merged_down(sheet):
            first, *below = [row for row in rows[span.start : span.stop] if column < len(row)] or [[]]
            for cells in (cells for cells in below if any(cell != "" for cell in cells)):
                cells[column] = first[column]
                merged |= {column} if isinstance(first[column], int | float) else set()
        return rows, frozenset(merged)
