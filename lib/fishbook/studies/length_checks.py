"""Checks on the two tables that an age-length key joins."""

import re

import numpy as np
import pandas as pd

from fishbook.studies.method import Problems

_OTHER_UNIT = 2.3  # an inch is 2.54 cm
_KINDS = {"fork": r"fork|\bfl\b", "total": r"total|\btl\b", "standard": r"standard|\bsl\b"}


def check_like_lengths(problems: Problems, ages: pd.DataFrame, lengths: pd.DataFrame) -> None:
    """Look for aged and measured fish whose lengths are in different units, or from different stocks."""
    aged, measured = _typical_and_range(ages), _typical_and_range(lengths)
    if aged is None or measured is None:
        return
    apart = aged[1] > measured[2] or measured[1] > aged[2]
    # A catch of fry can have a far smaller median than its otoliths, but not a far smaller maximum as well.
    # Otoliths chosen by length raise the median, and then the smallest fish show the unit.
    ratios = np.log(aged / measured)
    beyond = np.sign(ratios) * (np.abs(ratios) > np.log(_OTHER_UNIT))
    if apart or (beyond[2] and beyond[2] in beyond[:2]):
        problems.in_table(
            "ages" if aged[0] > measured[0] else "lengths",
            f"the aged fish have a median length of {aged[0]:g} and the measured fish of {measured[0]:g}",
            "Give both in cm, and for the same stock",
            column="length",
        )


def check_kinds_of_length(problems: Problems, remedy: str = "convert one to the other") -> None:
    """Warn if the headers say that the aged and the measured fish were measured to different points."""
    headers = [problems.header(table, "length") for table in ("ages", "lengths")]
    aged, measured = (
        next(
            (kind for kind, sign in _KINDS.items() if re.search(sign, header.casefold().replace("_", " "))),
            "",
        )
        for header in headers
    )
    if aged and measured and aged != measured:
        problems.warn(
            "ages",
            f"the aged fish have {aged} lengths ({headers[0]}) and the measured fish {measured} lengths "
            f"({headers[1]}). A key needs one kind, and a tenth's difference can shift the ages by a year: "
            f"{remedy}",
        )


def _typical_and_range(fish: pd.DataFrame) -> np.ndarray | None:
    fish = fish.assign(count=fish.get("count", 1.0)).query("count > 0 and length > 0")
    if fish.empty:
        return None
    median = np.quantile(fish["length"], 0.5, weights=fish["count"], method="inverted_cdf")
    return np.array([median, fish["length"].min(), fish["length"].max()])
