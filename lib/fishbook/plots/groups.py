"""Comparing the groups of a study that was run with ``by``."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fishbook.plots.style import BLUE, axes, plain, styled

__all__ = ["group_estimates"]


@styled
def group_estimates(
    estimates: pd.DataFrame, by: Sequence[str], quantity: str, ax: Axes | None = None
) -> Axes:
    """Draw each group's estimate of ``quantity`` with its 95% interval, from a study's ``estimates``."""
    rows = estimates[estimates["quantity"] == quantity]
    ax = axes(ax, height=1.2 + 0.25 * len(rows))
    places = np.arange(len(rows))
    ax.hlines(places, rows["lower"], rows["upper"], color=BLUE)
    ax.plot(rows["estimate"], places, "o", color=BLUE)
    ax.set_yticks(places, [plain(", ".join(map(str, labels))) for labels in rows[list(by)].to_numpy()])
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_ylabel(plain(", ".join(by)))
    ax.set_xlabel(plain(quantity.replace("_", " ")))
    ax.locator_params(axis="x", nbins=5)
    return ax
