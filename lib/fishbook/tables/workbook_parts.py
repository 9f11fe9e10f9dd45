"""What calamine does not tell of a workbook: its true size, and cells that show other than they store."""

import posixpath
import re
from collections.abc import Iterator
from functools import reduce
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from fishbook.errors import require
from fishbook.tables.cells import UNCOMPUTED, Cell, Percentage
from fishbook.tables.limits import MEGABYTE, MOST_CELLS, MOST_UNPACKED_BYTES, check_extent

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')
_CELL = rb"<(?:\w+:)?c\s"
_PLACE = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)["']""")
_COLUMNS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)\d""")
_ROWS = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(<(?:\w+:)?v\b[^<>]*>([^<]*))?")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Za-z]+)(\d+):[A-Za-z]+(\d+)""")
_TO_BE_CALCULATED = {"1", "true"}
_EMPTY_CELL = re.compile(_CELL + rb"[^<>]*/>|<(?:\w+:)?row\s[^<>]*>")
_PIECE_BYTES = 4 * MEGABYTE
_MOST_LIST_BYTES = 30 * MEGABYTE


class WorkbookParts:
    """The XML inside a workbook."""

    def __init__(self, archive: ZipFile) -> None:
        # zipfile never unpacks more than an entry declares, and fails on an entry that holds more.
        require(
            sum(entry.file_size for entry in archive.infolist()) <= MOST_UNPACKED_BYTES,
            f"the workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB. "
            "Save the sheet alone, as CSV.",
        )
        if archive.testzip():
            raise ValueError("an entry is not what it declares")
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if "xl/sharedstrings.xml" in self._names:
            with archive.open(self._names["xl/sharedstrings.xml"]) as strings:
                declared = re.search(rb"""uniqueCount=["'](\d+)""", strings.read(MEGABYTE))
            if declared and int(declared[1]) > MOST_CELLS:  # calamine would set memory aside for them all
                raise ValueError("the count of strings is false")

    def sheet(self, name: str) -> bytes:
        """Return a sheet's filled cells, once it is certain that the rectangle around them fits in memory."""
        entry = next(
            tag for tag in self._tree("xl/workbook.xml").findall(".//{*}sheet") if tag.get("name") == name
        )
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        target = next(
            tag.attrib["Target"] for tag in self._tree("xl/_rels/workbook.xml.rels") if tag.get("Id") == link
        )
        pieces = []
        rows = columns = 0
        for piece in self._pieces(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")):
            pieces.append(filled := _EMPTY_CELL.sub(b"", piece))  # a formatted but empty cell takes no room
            rows = max([rows, *map(int, set(_ROWS.findall(filled)))])
            columns = max([columns, *map(_column_number, set(_COLUMNS.findall(filled)))])
            check_extent(rows, columns)
        return b"".join(pieces)

    def corrections(self, sheet: bytes) -> Iterator[tuple[int, int, Cell]]:
        """Yield the row and column, from 0, and the content of each cell that shows other than its number."""
        formats = self._telling_formats()
        styles = b"|".join(b'%d"' % style for style in formats) or b"(?!)"
        telling = re.compile(rb'\s(?:t="([eb])"|s="(?=' + styles + rb")(\d+))")
        for found in telling.finditer(sheet):
            start = sheet.rfind(b"<", 0, found.start())
            tag, _, rest = sheet[start : start + 10_000].partition(b">")
            place, stored = _PLACE.search(tag), re.search(rb"<(?:\w+:)?v>([^<]*)", rest.partition(b"c>")[0])
            is_number = not re.search(rb'\st="(?!n")', tag)
            if place and stored and stored[1] and (found[1] or is_number):
                shown = _shown(stored[1].decode(), found[1], formats[int(found[2])] if found[2] else "")
                yield int(place[2]) - 1, _column_number(place[1]) - 1, shown
        yield from self._uncomputed(sheet)

    def _uncomputed(self, sheet: bytes) -> Iterator[tuple[int, int, Cell]]:
        """Find formulas with no stored value. A program that cannot calculate may store 0 for every one."""
        formulas = list(_FORMULA.finditer(sheet)) if b"f>" in sheet else []
        calculation = self._tree("xl/workbook.xml").find("{*}calcPr")
        is_pending = calculation is not None and calculation.get("fullCalcOnLoad") in _TO_BE_CALCULATED
        are_stand_ins = is_pending and all(found[2] in {None, b"", b"0"} for found in formulas)
        for found in formulas:
            tag = sheet[sheet.rfind(b"<", 0, found.start()) : found.start()]
            gives_nothing = found[1] and not found[2] and b't="str"' in tag  # the formula's value is ""
            if (are_stand_ins or not found[2]) and not gives_nothing and (place := _PLACE.search(tag)):
                yield int(place[2]) - 1, _column_number(place[1]) - 1, UNCOMPUTED

    @staticmethod
    def merged_down(sheet: bytes) -> Iterator[tuple[int, range]]:
        """Yield the column, from 0, and the rows of each cell that is merged down several rows."""
        for letters, first, last in _MERGE.findall(sheet):
            if int(last) > int(first):
                yield _column_number(letters) - 1, range(int(first) - 1, int(last))

    def _pieces(self, part: str) -> Iterator[bytes]:
        """Yield a part in pieces that end between tags."""
        with self._archive.open(self._names[part.lower()]) as stream:
            rest = b""
            while block := stream.read(_PIECE_BYTES):
                piece, mark, rest = (rest + block).rpartition(b">")
                yield piece + mark

    def _tree(self, part: str) -> Element:
        if self._archive.getinfo(self._names[part]).file_size > _MOST_LIST_BYTES:
            raise ValueError(f"{part} is too large")
        return fromstring(self._archive.read(self._names[part]))

    def _telling_formats(self) -> dict[int, str]:
        """Return, by style, the number formats that show a percentage or add leading zeros."""
        if "xl/styles.xml" not in self._names:
            return {}
        styles = self._tree("xl/styles.xml")
        own = {
            tag.get("numFmtId", ""): tag.get("formatCode", "")
            for tag in styles.findall("{*}numFmts/{*}numFmt")
        }
        codes = _BUILT_IN_FORMATS | own
        used = (
            _LITERAL.sub("", codes.get(tag.get("numFmtId", ""), ""))
            for tag in styles.findall("{*}cellXfs/{*}xf")
        )
        return {style: code for style, code in enumerate(used) if "%" in code or re.fullmatch("00+", code)}


def _shown(stored: str, kind: bytes | None, number_format: str) -> Cell:
    if kind:
        return stored if kind == b"e" else "TRUE" if stored == "1" else "FALSE"
    number = float(stored)
    if "%" in number_format:
        return Percentage(number)
    return f"{number:0{len(number_format)}.0f}" if number.is_integer() else number


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters[:9].upper(), 0)
