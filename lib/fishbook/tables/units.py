"""Units named in headers and cells, and exact conversion between them."""

import re
from decimal import Decimal
from typing import NamedTuple

from fishbook.tables.cells import UnreadableError
from fishbook.tables.spec import Column
from fishbook.tables.wording import quoted


class Unit(NamedTuple):
    """A unit's size among others of its dimension. Sizes are decimal, so 0.29 m is exactly 29 cm."""

    dimension: str
    size: Decimal


_SPELLINGS = {
    ("length", "1"): "mm millimetre millimeter",
    ("length", "10"): "cm centimetre centimeter",
    ("length", "25.4"): "in inch inches",
    ("length", "304.8"): "ft foot feet",
    ("length", "1000"): "m metre meter",
    ("length", "1828.8"): "fm fathom",
    ("length", "1e6"): "km kilometre kilometer",
    ("length", "1852000"): "nm nmi nmile nauticalmile",
    ("area", "1"): "m2 sqm squaremetre squaremeter",
    ("area", "4046.8564224"): "acre",
    ("area", "1e4"): "ha hectare",
    ("area", "1e6"): "km2 sqkm kmsq squarekm squarekilometre squarekilometer",
    ("area", "3429904"): "nm2 nmi2 sqnm sqnmi nmile2 squarenauticalmile",
    ("mass", "0.001"): "mg milligram",
    ("mass", "1"): "g gm gram gramme",
    ("mass", "453.59237"): "lb pound",
    ("mass", "1000"): "kg kilo kilogram kilogramme",
    ("mass", "1e6"): "t mt tonne metricton metrictonne",
    ("mass", "1e9"): "kt kilotonne 000t 1000t 000tonne 1000tonne thousandt thousandtonne",
    ("time", "1"): "month",
    ("time", "12"): "y yr year",
    ("rate", "1"): "peryear peryr 1y 1yr 1year y1 yr1 year1",
    ("ratio", "0.01"): "% percent percentage pct",
    ("ratio", "1"): "fraction proportion",
    ("ratio", "1000"): "thousand 000 1000 x1000",
    ("ratio", "1e6"): "million",
    ("angle", "1"): "° deg degree dd decimaldegree °n °e degn dege degreesn degreese north east",
    ("angle", "-1"): "°s °w degs degw degreess degreesw south west",
}
_UNITS = {
    spelling: Unit(dimension, Decimal(size))
    for (dimension, size), spellings in _SPELLINGS.items()
    for spelling in spellings.split()
}
_COMPASS = {"n": "north", "e": "east", "s": "south", "w": "west"}
_NO_UNIT = "fl tl sl fork total standard green greenweight whole wet live landed reported of in"
_USUAL = {"age": "years", "longitude": "degrees", "latitude": "degrees"}


def find_unit(text: str) -> Unit | None:
    """Return the unit that ``text`` names, passing over words such as "fork" that do not change it.

    Examples
    --------
    >>> find_unit("FL, mm"), find_unit("kg/km2")
    (Unit(dimension='length', size=Decimal('1')), None)
    """
    if text.strip() == "Mt":  # a megatonne or a metric ton
        return None
    words = re.findall(r"[^\W_]+|[%°]", text.casefold().replace("º", "°").replace("²", "2"))
    for name in ("".join(words), "".join(word for word in words if word not in _NO_UNIT.split())):
        if unit := _UNITS.get(name) or (len(name) > 2 and _UNITS.get(name.removesuffix("s"))):
            return unit
    return None


def is_measure(text: str) -> bool:
    """Say whether ``text`` is a unit, and not a point of the compass, which more often names an area."""
    return bool((unit := find_unit(text)) and unit.dimension != "angle")


def wanted_unit(column: Column) -> str:
    """Return the unit that a column is read in, or nothing if it has none."""
    return column.unit or _USUAL.get(column.kind, "")


def suits(typed: str, column: Column) -> bool:
    """Say whether ``typed`` is a unit in which the column could be given."""
    given, wanted = find_unit(typed), find_unit(wanted_unit(column))
    if given and column.kind in {"count", "integer"} and not wanted:
        return given.dimension == "ratio"
    return bool(given and (given.dimension == wanted.dimension if wanted else column.kind == "number"))


def conversion(typed: str, column: Column) -> Unit | None:
    """Return the unit ``typed`` with its size in the column's unit, or None if it leaves values as they are.

    A unit that cannot be converted is refused. Only a column with no unit of its own takes an unknown one.
    """
    if column.kind in {"longitude", "latitude"}:
        typed = _COMPASS.get(typed.casefold(), typed)
    given, wanted = find_unit(typed), find_unit(wanted_unit(column))
    if typed.casefold() in _COMPASS.values() and column.kind not in {"longitude", "latitude"}:
        return None  # catch_north is of an area
    if given and suits(typed, column):
        if wanted:
            return Unit(given.dimension, given.size / wanted.size)
        return given if given.dimension == "ratio" else None
    is_remark = set(re.findall(r"\w+", typed.casefold())) <= set(_NO_UNIT.split()) and not given
    if is_remark or column.kind == "year" or not (given or wanted):
        return None
    goal = wanted_unit(column) or "a count"
    raise UnreadableError(f"{quoted(typed)} is not a unit that can be converted to {goal}", "")


def size_in(typed: str, column: Column, usual: float = 1.0) -> float:
    """Return what the unit ``typed`` multiplies the column's numbers by, or ``usual`` if it is none."""
    unit = conversion(typed, column) if suits(typed, column) else None
    return float(unit.size) if unit else usual


def scaled(value: float, size: Decimal) -> float:
    """Multiply ``value`` as it is written, so that a converted length stays on its bin's edge.

    Examples
    --------
    >>> 0.29 * 100, scaled(0.29, Decimal(100))
    (28.999999999999996, 29.0)
    """
    return value if size == 1 else float(Decimal(repr(value)) * size)
