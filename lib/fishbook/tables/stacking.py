"""Putting a table's files or sheets one below another, although they may differ in their optional columns."""

import pandas as pd

from fishbook.tables.findings import Findings
from fishbook.tables.headers import is_ignored
from fishbook.tables.options import TableOptions
from fishbook.tables.parts import Part
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.wording import as_toml


def can_be_stacked(parts: list[Part], spec: TableSpec, options: TableOptions, findings: Findings) -> bool:
    """Report each column that only some parts have, unless the others can do without it."""
    in_order = True
    for column in spec.columns:
        having = [part for part in parts if column in part.matches]
        lacking = [part for part in parts if column not in part.matches]
        if having and lacking and column.blank != "keep" and _stand_in(column) is None:
            cause = (
                f"{having[0].source} has the column {having[0].header(column)}, and {lacking[0].source} has "
                "not"
            )
            findings.in_table(spec.name, cause, "Add it there too")
            in_order = False
        name = parts[0].grid.headers[parts[0].named[0]] if parts[0].named else ""
        if column.name == "series" and name and not having and not is_ignored(name, options):
            findings.warn(
                spec.name,
                f"every {name} was taken to hold the same series. If each has a scale of its own, put "
                f"columns.series = {as_toml(name)} under [tables.{spec.name}]. If not, put ignore = "
                f"{as_toml([name])}",
            )
    return in_order


def stacked(frames: list[pd.DataFrame], spec: TableSpec) -> pd.DataFrame:
    """Return the frames as one, with what each one's lack of a column means."""
    names = dict.fromkeys(name for frame in frames for name in frame)
    stand_ins: dict[str, float | str | None] = {f"{column.name}_plus": False for column in spec.columns}
    stand_ins |= {column.name: _stand_in(column) for column in spec.columns}
    whole = [
        frame.assign(**{n: stand_ins[n] for n in names if n not in frame and stand_ins.get(n) is not None})
        for frame in frames
    ]
    frame = pd.concat(whole) if len(whole) > 1 else whole[0]
    mixed = {name: "str" for name, values in frame.items() if values.dtype == object}
    integers = {
        name: "int64" for name, values in frame.items() if values.dtype == "Int64" and values.notna().all()
    }
    return frame.astype(mixed | integers) if mixed or integers else frame


def _stand_in(column: Column) -> float | str | None:
    if column.name == "count":
        return 1.0
    return (
        None
        if column.blank == "keep"
        else "unsexed"
        if column.kind == "sex"
        else next(iter(column.choices), None)
    )
