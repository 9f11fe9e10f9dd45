"""Checks that several methods need. Each records its mistakes, and says whether it found none."""

import pandas as pd

from fishbook.studies.method import Problems, Tables
from fishbook.tables.headers import squashed
from fishbook.tables.wording import as_toml, quoted


def check_known(problems: Problems, tables: Tables, table: str, column: str, home: str) -> bool:
    """Look for labels in ``table`` that have no row in ``home``, within a year if both tables have years."""
    frame, listing = tables[table], tables[home]
    key = [column, *(["year"] if "year" in frame and "year" in listing else [])]
    named = frame[key].dropna()
    unknown = named[~pd.MultiIndex.from_frame(named).isin(pd.MultiIndex.from_frame(listing[key]))]
    if len(unknown) == len(named) > 0 and len(listing):
        ours, theirs = quoted(unknown[column].iloc[0]), quoted(listing[column].iloc[0])
        cause = f"every {column} is unknown: there is {ours} here, where the {home} table has {theirs}"
        problems.in_table(table, cause, f"Name each {column} in the same way in both", column=column)
        return False
    absent = unknown[~unknown[column].isin(problems.refused_labels(home, column))]
    for (label, *year), rows in absent.groupby(key):
        when = f" of {year[0]}" if year else ""
        cause = f"{column} {quoted(label)}{when} is unknown: it is not in the {home} table"
        problems.in_table(table, cause, "Add it there, or correct it", rows=rows.index, column=column)
    return not len(unknown)


def check_filled(problems: Problems, frame: pd.DataFrame, table: str, column: str, cause: str) -> bool:
    """Look for blanks in a ``column`` that these rows of ``table`` cannot do without."""
    if len(blank := frame.index[frame[column].isna()]):
        problems.in_table(table, cause, "Fill it in", rows=blank, column=column)
    return not len(blank)


def check_one_value(
    problems: Problems, frame: pd.DataFrame, table: str, column: str, per: str | list[str]
) -> bool:
    """Look for a ``column`` that varies where it should not, as an area within a stratum."""
    key = [name for name in ([per] if isinstance(per, str) else per) if name in frame]
    parts = frame.groupby(key) if key else [((), frame)]
    uneven = [(labels, rows) for labels, rows in parts if rows[column].nunique() > 1]
    for labels, rows in uneven:
        place = " in ".join(f"{name} {quoted(label)}" for name, label in zip(key, labels, strict=True))
        cause = f"{place or 'the table'} has more than one {column.replace('_', ' ')}"
        problems.in_table(
            table, cause, "Give the same value on each of its rows", rows=rows.index, column=column
        )
    return not uneven


def check_whole(problems: Problems, frame: pd.DataFrame, table: str, column: str, remedy: str) -> bool:
    """Look for fractions in a ``column`` of whole numbers."""
    if len(rows := frame.index[frame[column] % 1 > 0]):
        problems.in_table(table, "this is not a whole number", remedy, rows=rows, column=column)
    return not len(rows)


def check_one_spelling(problems: Problems, frame: pd.DataFrame, table: str, column: str) -> None:
    """Warn of a fleet or series that is typed in two ways, and so is split in two over its years."""
    for _, rows in frame.groupby(frame[column].map(squashed, na_action="ignore")) if column in frame else ():
        usual, *others = rows[column].value_counts().index
        if others and not rows.duplicated([*rows.filter(["year", "kind"])]).any():
            codes = ", ".join(f"{as_toml(other)} = {as_toml(usual)}" for other in others)
            problems.warn(
                table,
                f"{quoted(usual)} and {quoted(others[0])} were each taken as a {column} of its own. If they "
                f"are one, put codes.{column} = {{ {codes} }} under [tables.{table}]. If not, rename one",
            )
