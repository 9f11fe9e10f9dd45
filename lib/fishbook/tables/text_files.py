"""Delimited text: CSV, TSV and columns parted by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from fishbook.errors import InputError
from fishbook.tables.decoding import decode
from fishbook.tables.grid import Grid, Header, find_header, grid_of_rows
from fishbook.tables.limits import check_cells, check_extent
from fishbook.tables.options import TableOptions
from fishbook.tables.spaced import as_aligned, single_spaced, with_synthesis_header
from fishbook.tables.spec import TableSpec

# A tab comes first, so that a lone column of 30,5 is not parted at its commas.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_DECLARED = re.compile(r'"?sep=(.)"?.*\n', re.IGNORECASE)  # Excel's first line
_SAMPLE_CHARACTERS = 100_000
_ROWS_TO_COMPARE = 1000


def read_text(content: bytes, spec: TableSpec, options: TableOptions) -> Grid:
    """Decode ``content``, part it into cells and find its header."""
    decoded = decode(content, options.encoding)
    declared = _DECLARED.match(decoded.text)
    text = with_synthesis_header(decoded.text[declared.end() if declared else 0 :], spec)
    given = options.delimiter or (declared and declared[1])
    delimiter, header = _layout(text, (given,) if given else _DELIMITERS, spec, options)
    check_extent(text.count("\n") - 1, 1)
    may_be_aligned = not given and (delimiter == " " or (header and header.width == 1))
    if may_be_aligned and (aligned := as_aligned(text, spec, options)):
        text, (delimiter, header) = aligned, _layout(aligned, ("\t",), spec, options)
    if delimiter == " ":
        text = single_spaced(text, header.position if header else 0)
    check_cells(text.count(delimiter))
    rows = _rows(text, delimiter)
    misaligned: list[int] = []
    if header:
        rows = _under_header(rows, header, delimiter, _has_row_names(text, delimiter, header), misaligned)
    grid = grid_of_rows(rows, header, options)
    return replace(grid, delimiter=delimiter, misaligned=misaligned, notes=decoded.notes + grid.notes)


def first_rows(content: bytes, spec: TableSpec, options: TableOptions) -> list[list[str]]:
    """Return enough of a file's rows to find its header among them."""
    text = decode(content, options.encoding).text[:_SAMPLE_CHARACTERS]
    delimiter, _ = _layout(text, _DELIMITERS, spec, options)
    return list(islice(_reader(text, delimiter), _ROWS_TO_COMPARE))


def _layout(
    text: str, delimiters: tuple[str, ...], spec: TableSpec, options: TableOptions
) -> tuple[str, Header | None]:
    """Choose the delimiter under which some row names the most columns."""
    sample = text[: len(text) - len(text.lstrip("\n")) + _SAMPLE_CHARACTERS]
    headers = {
        delimiter: find_header(_reader(sample, delimiter), spec, options)
        for delimiter in delimiters
        if delimiter == delimiters[0] or delimiter in sample
    }

    def merit(delimiter: str) -> tuple[int, int]:
        header = headers[delimiter] or Header(0, 0, 0, 0)
        # Titles and headers hold spaces and commas too, so a wide header needs wide rows in its favour.
        is_used = delimiter in sample.split("\n", header.position + 1)[-1]
        return header.columns_named, 0 if delimiter == " " else header.width if is_used else 1

    chosen = max(headers, key=merit)
    if " " in headers and chosen != " " and _is_spaced(sample, headers[chosen], headers[" "]):
        chosen = " "
    return chosen, headers[chosen]


def _is_spaced(sample: str, undivided: Header | None, spaced: Header | None) -> bool:
    """Say whether a header that no delimiter parts, such as "age year", stands over several columns."""
    if not (
        undivided and spaced and undivided.width == 1 and undivided.columns_named == spaced.columns_named
    ):
        return False
    lines = sample.split("\n")[spaced.position : spaced.position + _ROWS_TO_COMPARE]
    return spaced.width > 1 and all(len(line.split()) in {0, spaced.width} for line in lines)


def _reader(text: str, delimiter: str, *, strict: bool = False) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """Yield each row, making sure that no stray quotation mark swallows the rows below it."""
    lines = text.split("\n") if '"' in text else []
    reader, row_number, line = _reader(text, delimiter), 0, 0
    try:
        for row in reader:
            if lines and (reader.line_num > line + 1 or (row and row[-1].endswith("\n"))):
                list(_reader("\n".join(lines[line : reader.line_num]), delimiter, strict=True))
            row_number, line = row_number + 1, reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f'row {row_number + 1} opens a quotation mark (") that does not close with its cell, or has '
            "an enormous cell. Close or delete the mark."
        ) from None


def _has_row_names(text: str, delimiter: str, header: Header) -> bool:
    """Recognise R's ``write.table``, which starts each row with a name and leaves it out of the header."""
    head, *body = islice(_rows(text, delimiter), header.position, header.position + _ROWS_TO_COMPARE)
    body = [row for row in body if row]
    if not body or any(len(row) != len(head) + 1 or not row[0].isdigit() for row in body):
        return False
    names = [row[0] for row in body]
    is_quoted = all(f'\n"{name}"{delimiter}' in text for name in names[:3])
    # With commas, an extra cell in every row is as likely to be the far side of a decimal comma.
    return is_quoted or (delimiter != "," and names == [str(n + 1) for n in range(len(names))])


def _under_header(
    rows: Iterator[list[str]], header: Header, delimiter: str, has_names: bool, misaligned: list[int]
) -> Iterator[list[str]]:
    """Pass on the rows that line up with the header, and add the others' numbers to ``misaligned``."""
    yield from islice(rows, header.position)
    head = [""] * has_names + next(rows)
    yield head
    width = len(head)
    for number, row in enumerate(rows, start=header.position + 2):
        is_long = len(row) > width and any(cell.strip() for cell in row[width:])
        is_short = delimiter == " " and 0 < len(row) < width
        if (is_long or is_short) and not row[0].startswith("#"):
            misaligned.append(number)
            yield []
        else:
            yield row[:width] if len(row) > width else row
