"""Text whose columns are parted by spaces, although its headers, names and numbers hold spaces too."""

import re

from fishbook.tables.grid import find_header
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import TableSpec

_CELL = re.compile(r"\S+(?: \S+)*")
_BRACKETED_WORD = re.compile(r'(?<!\S)([^\s"]+(?: [(\[][^()\[\]"]*[)\]])+)(?!\S)')
_TRAILING_REMARK = re.compile(r"(?m)(?<=\d) #[ _].*$")
_END_OF_CATCHES = re.compile(r"(?m)^[ \t]*-9999(?:[ \t]+0){4}[ \t]*(?:#.*)?$")
_LINES_TO_SEARCH = 300


def as_aligned(text: str, spec: TableSpec, options: TableOptions) -> str | None:
    r"""Part by tabs a table whose columns are two spaces or more apart, or return None if they are not.

    Examples
    --------
    >>> from fishbook.tables.spec import Column
    >>> spec = TableSpec("catches", "", (Column("year", "year", ""),))
    >>> text = "Year  Catch (t)  Area\n2001  3 007      East Bank\n2002             Bay"
    >>> as_aligned(text, spec, TableOptions())
    'Year\tCatch (t)\tArea\n2001\t3 007\tEast Bank\n2002\t\tBay'
    """
    if "  " not in text or '"' in text:
        return None
    lines = text.replace("\t", "  ").split("\n")
    first = lines[:_LINES_TO_SEARCH]
    header = find_header(map(_CELL.findall, first), spec, options)
    by_words = find_header(map(str.split, first), spec, options)
    if not (header and by_words) or header.width < 2 or by_words.position != header.position:
        return None
    heads = list(_CELL.finditer(lines[header.position]))
    rows = [[head[0] for head in heads]]
    for line in lines[header.position + 1 :]:
        if (row := _under(heads, line)) is None:
            return None
        rows.append(row)
    words = [len(head.split()) for head in rows[0]]
    is_word_for_word = all([len(cell.split()) for cell in row] == words for row in rows if len(row) > 1)
    if is_word_for_word and by_words.columns_named > header.columns_named:
        return None
    return "\n".join([*lines[: header.position], *map("\t".join, rows)])


def _under(heads: list[re.Match[str]], line: str) -> list[str] | None:
    """Give each header its cell. Where some are blank, a cell belongs to the header that it stands below."""
    cells = _CELL.findall(line)
    if len(cells) == len(heads) or not cells:
        return cells
    if line.lstrip().startswith("#") or not any(word[0].isdigit() for word in line.split()[:3]):
        return [" ".join(cells)]  # a remark or a rule
    row = [""] * len(heads)
    for cell in _CELL.finditer(line):
        over = [n for n, head in enumerate(heads) if head.start() < cell.end() and cell.start() < head.end()]
        if len(over) != 1 or row[over[0]]:
            return None
        row[over[0]] = cell[0]
    return row


def with_synthesis_header(text: str, spec: TableSpec) -> str:
    r"""Name the columns of a Stock Synthesis catch block, whose own header is a remark of no fixed form.

    Examples
    --------
    >>> from fishbook.tables.spec import Column
    >>> spec = TableSpec("catches", "", (Column("catch", "number", ""),))
    >>> with_synthesis_header("#_Catch data: yr, seas\n2001 1 1 50 0.01 # trawl\n-9999 0 0 0 0", spec)
    'year season fleet catch catch_se\n2001 1 1 50 0.01\n-9999 0 0 0 0'
    """
    if not (spec.column("catch") and _END_OF_CATCHES.search(text)):
        return text
    lines = [" ".join(line.partition("#")[0].split()) for line in text.split("\n")]
    first = next(number for number, line in enumerate(lines) if line)
    if not first or not lines[first].lstrip("-")[:1].isdigit():
        return text
    return "\n".join([*lines[: first - 1], "year season fleet catch catch_se", *lines[first:]])


def single_spaced(text: str, header_position: int) -> str:
    r"""Leave one space between cells, and keep a unit in brackets with the header before it.

    Examples
    --------
    >>> single_spaced(" Year  Catch (t)\n2001 3007 # trawl", 0)
    'Year "Catch (t)"\n2001 3007'
    """
    text = _TRAILING_REMARK.sub("", re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text)))
    lines = text.split("\n", header_position + 1)
    if '"' not in lines[header_position]:
        lines[header_position] = _BRACKETED_WORD.sub(r'"\1"', re.sub("^# ", "#", lines[header_position]))
    return "\n".join(lines)
