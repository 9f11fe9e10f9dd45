"""What each kind of column makes of a cell."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from fishbook.tables.cells import Cell, Percentage, UnreadableError, as_typed
from fishbook.tables.coordinates import read_angle
from fishbook.tables.dates import date_reader, split_year
from fishbook.tables.headers import squashed
from fishbook.tables.numbers import DecimalMark, plain_characters, split_unit
from fishbook.tables.spec import Column
from fishbook.tables.units import conversion, find_unit, scaled, wanted_unit
from fishbook.tables.wording import as_toml, quoted, suggestion

Read = Callable[[Cell], Any]

_SEXES = {
    "male": "m male males 1",
    "female": "f female females 2",
    "unsexed": "u unsexed unknown unk undetermined indeterminate i immature j juvenile 0 3",
}
_SEX_OF = {code: sex for sex, codes in _SEXES.items() for code in codes.split()} | {
    "♂": "male",
    "♀": "female",
}
_FLAGS = dict.fromkeys(["1", "y", "yes", "t", "true", "m", "mat", "mature", "adult"], 1.0) | dict.fromkeys(
    ["0", "n", "no", "f", "false", "i", "im", "imm", "immature", "juvenile"], 0.0
)
_UNKNOWN = {"u", "unk", "unknown"}
_PLUS = re.compile(r"(?:>=|≥)\s*(.+)|(.+?)\s*(?:\+|plus)", re.IGNORECASE)
_ROUNDED_BY_SPREADSHEET = re.compile(r"\d([.,]\d+)?E\+1[1-9]")
_SPREADSHEET_ERRORS = {"#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}
_WHOLE_FLOAT = re.compile(r"\d+\.0")
_LARGEST_WHOLE = 1e15


@dataclass(frozen=True)
class Context:
    """What is known of a column apart from any one cell. ``unit`` is the one its author named."""

    table: str
    column: Column
    cells: list[Cell]
    unit: str
    decimal_mark: DecimalMark
    date_order: str | None
    note: Callable[[str], None]


def cell_reader(context: Context) -> Read:
    """Return the function that reads this column's cells, or raises :class:`UnreadableError`."""
    column = context.column
    if column.kind == "text":
        return partial(_choice, column=column) if column.choices else _label_reader(context)
    if column.kind == "sex":
        return _sex_reader(context)
    if column.kind == "flag":
        return partial(_flag, context=context)
    if column.kind == "date":
        return date_reader(context.cells, context.table, context.date_order, context.note)
    size = _header_size(context)
    if column.kind in {"longitude", "latitude"}:
        return lambda cell: _in_range(read_angle(cell, column.kind, header_is_negative=size < 0), context)
    return lambda cell: _in_range(_number(cell, context, size), context)


def sex_of(word: str) -> str | None:
    """Return the sex that a word of a header names, if it names one."""
    return None if word.isdigit() else _SEX_OF.get(word)


def has_plus(cell: Cell) -> bool:
    """Say whether an age is typed as a plus group."""
    return isinstance(cell, str) and _plus_age(cell) is not None


def _plus_age(text: str) -> str | None:
    found = _PLUS.fullmatch(plain_characters(text[:100]))
    return (found[1] or found[2]) if found else None


def _label_reader(context: Context) -> Read:
    """Keep labels as typed, unless a program has written every one as a float, as pandas does."""
    spellings: dict[str, str] = {}
    for label in map(as_typed, context.cells):
        first = spellings.setdefault(plain_characters(label).casefold().rstrip(".").replace(" ", ""), label)
        if first != label:
            context.note(f"has both {quoted(first)} and {quoted(label)}, which were kept apart as typed")
            break
    if context.cells and all(
        isinstance(cell, str) and _WHOLE_FLOAT.fullmatch(cell) for cell in context.cells
    ):
        context.note("was read without the .0 that ends each label")
        return lambda cell: _text(cell).removesuffix(".0")
    return _text


def _text(cell: Cell) -> str:
    text = as_typed(cell)
    if text in _SPREADSHEET_ERRORS:
        raise UnreadableError(f"{text} is a spreadsheet's error", "Correct the formula")
    if _ROUNDED_BY_SPREADSHEET.fullmatch(text):
        raise UnreadableError(
            "a spreadsheet has rounded long labels, as to 2.014E+11, so different ones may look the same",
            "Export the table again with this column formatted as text",
        )
    return text


def _choice(cell: Cell, column: Column) -> str:
    text = as_typed(cell)
    for choice in column.choices:
        if squashed(choice) == squashed(text):
            return choice
    raise UnreadableError(f"{quoted(text)} is not one of the choices", suggestion(text, column.choices))


def _sex_code(cell: Cell) -> str:
    return as_typed(cell).casefold().removesuffix(".0").removesuffix(".")


def _sex_reader(context: Context) -> Read:
    codes = set(map(_sex_code, context.cells))
    option = f"under [tables.{context.table}], as in codes.{context.column.name} = "
    if {"0", "1"} <= codes and "2" not in codes:
        raise UnreadableError(
            "0 and 1 do not show which sex is which", f'Say which {option}{{ 0 = "female", 1 = "male" }}'
        )
    if codes & {"1", "2"}:
        context.note("was read with 1 as male and 2 as female")

    def read(cell: Cell) -> str:
        if _sex_code(cell) not in _SEX_OF:
            raise UnreadableError(
                f"{quoted(as_typed(cell))} is not a sex",
                f'Type M, F or U, or explain your codes {option}{{ H = "female" }}',
            )
        return _SEX_OF[_sex_code(cell)]

    return read


def _flag(cell: Cell, context: Context) -> float:
    code = _sex_code(cell)
    if code not in _FLAGS and code not in _UNKNOWN:
        raise UnreadableError(
            f"{quoted(as_typed(cell))} is neither yes nor no",
            f"Type 1 or 0, or say what each of your codes means under [tables.{context.table}], as in "
            f'codes.{context.column.name} = {{ 1 = "no", 2 = "yes", 3 = "yes" }}',
        )
    return _FLAGS.get(code, math.nan)


def _header_size(context: Context) -> Decimal:
    """Return what the unit over a column multiplies its numbers by."""
    wanted = wanted_unit(context.column)
    try:
        unit = conversion(context.unit, context.column)
    except UnreadableError as error:
        option = f'units.{context.column.name} = "{wanted}"'
        remedy = f"Convert the values, or name their unit under [tables.{context.table}], as in {option}"
        raise UnreadableError(error.args[0], remedy) from None
    if unit and unit.size != 1:
        context.note(f"was converted from {context.unit} to {wanted or 'plain numbers'}")
    elif context.unit and not unit and not find_unit(wanted):
        context.note(f"was used as typed, in {quoted(context.unit)}")
    return unit.size if unit else Decimal(1)


def _number(cell: Cell, context: Context, size: Decimal) -> float:
    column = context.column
    if isinstance(cell, datetime):
        raise UnreadableError(
            f"{as_typed(cell)} is a date, which a spreadsheet makes of such entries as 2001-02 and 3.5",
            "Format the column as text or as numbers, and type it again",
        )
    if isinstance(cell, Percentage):
        return scaled(cell.fraction, 100 * _cell_size(as_typed(cell), "%", column))
    if not isinstance(cell, str):
        return scaled(float(cell), size)
    if column.kind == "year" and (year := split_year(cell)):
        return year
    if column.blank != "refuse" and cell[0].isalpha() and not any(map(str.isdigit, cell)):
        blank = f'codes.{column.name} = {{ {as_toml(cell[:100])} = "" }} under [tables.{context.table}]'
        raise UnreadableError(f"{quoted(cell)} is not a number", f"If it stands for no value, put {blank}")
    digits, unit = split_unit((column.kind == "age" and _plus_age(cell)) or cell)
    size = _cell_size(cell, unit, column) if unit else size
    return scaled(context.decimal_mark.read(digits), size)


def _cell_size(text: str, unit: str, column: Column) -> Decimal:
    """Return what a unit typed in the cell itself, as in ``30%`` or ``305 mm``, multiplies it by."""
    found = conversion(unit, column) if find_unit(unit) else None
    if found is None or (unit == "%" and column.kind != "number"):
        raise UnreadableError(f"{quoted(text)} is not a number", "Type one number, with nothing beside it")
    return found.size


def _in_range(value: float, context: Context) -> float:
    table, column = context.table, context.column
    if fault := range_fault(value, column):
        is_code = re.fullmatch("-9+|999+", f"{value:g}")
        code = f"If it stands for no value, set missing = [{value:g}] under [tables.{table}]"
        raise UnreadableError(f"{value:.12g} {fault}", code if is_code else column.remedy or "Correct it")
    return value


def range_fault(value: float, column: Column) -> str:
    """Say why the column cannot hold ``value``, or nothing if it can."""
    is_whole = column.kind in {"integer", "year"}
    lowest = 0 if column.minimum is None and column.kind in {"count", "age"} else column.minimum
    if not math.isfinite(value) or (is_whole and abs(value) > _LARGEST_WHOLE):
        return "is too large"
    if is_whole and value % 1:
        return "is not a whole number"
    if lowest is not None and value < lowest:
        return "is negative" if lowest == 0 else f"is below {lowest:.12g}"
    if column.above is not None and value <= column.above:
        return f"is not above {column.above:.12g}"
    return f"is above {column.maximum:.12g}" if column.maximum is not None and value > column.maximum else ""
