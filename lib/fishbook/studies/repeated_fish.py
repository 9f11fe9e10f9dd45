"""Noticing that the same fish stand on several rows, from a column of their numbers that was not read.

The column is judged by what it holds. Rows that share a tow or a tray are of all sizes. Rows that share a
fish are of one size, or, where lengths were back-calculated from the rings, one year apart.
"""

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.studies.label_columns import are_years
from fishbook.tables.findings import Findings
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import as_toml, quoted

_MOST_COLUMNS_JUDGED = 30
_FEWEST_FISH = _FEWEST_REPEATS = 20
_SMALLEST_SHARE = 0.05
_ALIKE = 0.1  # the variance among rows of one label, as a share of that among all the fish
_GRADES_BY_SIZE = 0.5
_NEARLY_ALL = 0.9


def check_repeated_fish(
    spec: TableSpec, frame: pd.DataFrame, unread: pd.DataFrame, findings: Findings
) -> None:
    """Warn of a column whose repeated labels mark rows that are one fish."""
    sizes = (
        frame.filter(["age", "age_1", "length"]).select_dtypes("number").dropna(axis=1, how="all").dropna()
    )
    if sizes.empty or "count" in frame or spec.unique or not spec.lists_fish:
        return
    sizes = sizes.sort_values(sizes.columns[0], kind="stable")
    for header, values in unread.iloc[:, :_MOST_COLUMNS_JUDGED].items():
        if values.dtype.kind == "M" or (values.dtype.kind == "f" and (values % 1 > 0).any()):
            continue
        labels = values[sizes.index].dropna()
        codes, distinct = pd.factorize(labels)
        repeats = len(labels) - len(distinct)
        if len(distinct) < _FEWEST_FISH or repeats < max(_FEWEST_REPEATS, _SMALLEST_SHARE * len(sizes)):
            continue
        known = sizes.loc[labels.index]
        steps = known.groupby(codes).diff().dropna()
        if _are_alike(steps, known, labels):
            remedy = "Give each fish one row"
        elif _are_yearly(steps, distinct):
            remedy = "Keep each fish's last row, its age when caught"
            if spec.column("mature"):  # growth curves can use every ring
                remedy = f"If the lengths were back-calculated, put columns.tow = {as_toml(header)}"
        else:
            continue
        findings.warn(
            spec.name,
            f"{quoted(header)} was not read, but shows that {number(len(labels))} rows may be only "
            f"{number(len(distinct))} fish. Each row was counted as a fish, which makes the limits too "
            f"narrow and can move the answer. {remedy}. If they are different fish, put ignore = "
            f"{as_toml([header])} under [tables.{spec.name}]",
        )
        return


def _are_alike(steps: pd.DataFrame, sizes: pd.DataFrame, labels: pd.Series) -> bool:
    """Rule out a column that is only the size in another form, such as a year class or a weight."""
    if not ((steps**2).mean() < 2 * _ALIKE * sizes.var()).all() or labels.nunique() <= sizes.nunique().max():
        return False
    return labels.dtype == "str" or bool(sizes.rank().corrwith(labels.rank()).abs().max() < _GRADES_BY_SIZE)


def _are_yearly(steps: pd.DataFrame, distinct: pd.Index | np.ndarray) -> bool:
    """Rule out a table of each year's mean length at age."""
    if "age" not in steps or (steps["age"] == 1).mean() < _NEARLY_ALL:
        return False
    return not are_years(pd.Series(distinct).astype(str).str.removesuffix(".0").astype("category"))
