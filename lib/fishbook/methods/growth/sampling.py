"""Which fish came up together, and whether the aged ones were chosen by length."""

import numpy as np
import pandas as pd
from scipy.special import chdtr

from fishbook.arrays import Bools, Floats, Ints
from fishbook.methods.age_length.classes import LengthClasses, default_width
from fishbook.methods.age_length.filling import donors
from fishbook.methods.growth.design import Design

FEWEST_CLUSTERS = 6

_QUOTA_WIDTHS = (0.5, 1, 2, 2.5, 2.54, 3, 4, 5, 10)
_FEWEST_QUOTA_CLASSES, _LEAST_QUOTA = 6, 4
_TOO_EVEN = 2e-4
_MOSTLY = 0.9


def cluster_numbers(fish: pd.DataFrame) -> tuple[Ints | None, tuple[str, ...]]:
    """Number the trips, or else the tows, if there are enough. A fish with neither stands alone."""
    counts = {name: fish[name].nunique() for name in ("trip", "tow") if name in fish}
    enough = [name for name, count in counts.items() if count >= FEWEST_CLUSTERS]
    warnings = tuple(
        f"The fish come from only {count} {name}{'s' * (count > 1)}, too few to show how {name}s differ. The "
        f"intervals hold for {'these' if count > 1 else 'this one'}, and the data cannot support any for the "
        "stock."
        for name, count in counts.items()
        if 0 < count < FEWEST_CLUSTERS and not enough
    )
    if not enough:
        return None, warnings[-1:]
    numbers = pd.factorize(fish[enough[0]])[0]
    return np.where(numbers < 0, numbers.max() + np.cumsum(numbers < 0), numbers), ()


def raised_by_length(length: Floats, is_aged: Bools, sex: Ints, clusters: Ints | None) -> Design:
    """Let each aged fish stand for the measured fish of its length class, and of its sex if they were sexed.

    A class with no aged fish joins the nearest that has some.
    """
    edges = LengthClasses(default_width(length, is_aged.sum())).lower_edge(length)
    place = np.unique(edges, return_inverse=True)[1]
    are_sexed = is_aged.all() or (sex[~is_aged] > 0).mean() > _MOSTLY
    part = sex * are_sexed * np.isin(sex, sex[is_aged])
    size = place.max() + 1
    otoliths = np.bincount(part * size + place, is_aged, (part.max() + 1) * size).reshape(-1, size)
    classes = part * size + donors(np.asarray(otoliths, dtype=float))[0][part, place]
    raising = np.bincount(classes) / np.bincount(classes, is_aged).clip(min=1)
    return Design(raising[classes] * is_aged, clusters, classes)


def quota_width(length: Floats) -> float | None:
    """Return a width of class in which the commoner lengths are more evenly filled than chance allows."""
    shortest, longest = np.quantile(length, [0.15, 0.85])
    for width in _QUOTA_WIDTHS:
        classes = LengthClasses(width)
        edges, counts = np.unique(classes.lower_edge(length), return_counts=True)
        counts = counts[(edges >= classes.lower_edge(shortest)) & (edges <= longest)]
        if len(counts) >= _FEWEST_QUOTA_CLASSES and counts.mean() >= _LEAST_QUOTA:
            dispersion = ((counts - counts.mean()) ** 2).sum() / counts.mean()
            if chdtr(len(counts) - 1, dispersion) < _TOO_EVEN:
                return width
    return None
