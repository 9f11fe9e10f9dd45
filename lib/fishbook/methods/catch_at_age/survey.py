"""The weights of a survey's tows."""

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns


def tow_weights(tows: pd.DataFrame, effort: str | None) -> Floats:
    """Weight each tow by the area that it stands for, over its effort. Each is relative to its mean."""
    weights = np.ones(len(tows))
    if "stratum_area" in tows:
        given = columns.column(tows, "tows", "stratum")
        stratum = columns.positions(given, columns.labels(given))
        require((stratum >= 0).all(), "In tows, stratum_area needs every tow to have a stratum.")
        areas = pd.Series(columns.amounts(tows, "tows", "stratum_area", blanks=True)).groupby(stratum)
        require(
            (areas.nunique() == 1).all() and (areas.max() > 0).all(),
            "In tows, each stratum needs one stratum_area, above 0.",
        )
        weights = (areas.max() / areas.size()).to_numpy()[stratum]
        weights = weights / weights.mean()
    if effort is not None:
        size = columns.amounts(tows, "tows", effort)
        require((size > 0).all(), f"In tows, every {effort} must be above 0.")
        weights = weights * size.mean() / size
    return weights
