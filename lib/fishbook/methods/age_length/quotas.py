"""The marks that a fixed number of otoliths from each length class leaves on a sample."""

import numpy as np
import pandas as pd

from fishbook.methods.age_length.classes import LengthClasses

QUOTA_WIDTHS = (0.5, 1, 2, 2.5, 2.54, 3, 4, 5, 10)
_FEWEST_OF_A_KIND = 3  # classes with fish left over, and classes that fell short
_FILLED = 0.8  # of a quota, as some otoliths cannot be read
_MOSTLY_SHORT = 0.7  # of the classes with no fish left; the others held exactly a quota


def counts_by_class(classes: LengthClasses, ages: pd.DataFrame, lengths: pd.DataFrame) -> pd.DataFrame:
    """Return the fish ``aged`` and ``measured``, by ``group`` (if there is one) and length class."""
    counts = {}
    for name, rows in (("aged", ages), ("measured", lengths)):
        group = np.asarray(rows.get("group", np.zeros(len(rows))))
        counts[name] = rows["count"].groupby([group, classes.lower_edge(rows["length"])]).sum()
    return pd.DataFrame(counts).fillna(0)


def is_remainder(ages: pd.DataFrame, lengths: pd.DataFrame, *own: LengthClasses) -> bool:
    """Say whether fish were left over only in classes, of a usual width or ``own``, that filled a quota."""
    return any(
        _only_full_classes_are_left(counts_by_class(classes, ages, lengths))
        for classes in (*own, *map(LengthClasses, QUOTA_WIDTHS))
    )


def _only_full_classes_are_left(counts: pd.DataFrame) -> bool:
    aged, is_left = counts["aged"], counts["measured"] > 0
    quota = aged.groupby(level=0).transform("max")
    is_short = ~is_left & (aged < quota)
    return bool(
        min(is_left.sum(), is_short.sum()) >= _FEWEST_OF_A_KIND
        and (aged >= _FILLED * quota)[is_left].all()
        and is_short.sum() >= _MOSTLY_SHORT * (~is_left).sum()
    )
