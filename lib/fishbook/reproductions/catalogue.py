"""The calculation behind each computed entry of the ledger."""

from collections.abc import Callable, Mapping

import pandas as pd

from fishbook.reproductions import hoki_2002, indicators_1995, mortality_1997, roughy_1995, tuna_2005

Computation = Callable[[int], pd.DataFrame]
"""Takes a seed and returns a frame with the row and column labels of its entry."""

COMPUTATIONS: Mapping[str, Mapping[str, Computation]] = {
    "mortality-1997": mortality_1997.COMPUTATIONS,
    "tuna-2005": tuna_2005.COMPUTATIONS,
    "hoki-2002": hoki_2002.COMPUTATIONS,
    "indicators-1995": indicators_1995.COMPUTATIONS,
    "roughy-1995": roughy_1995.COMPUTATIONS,
}
"""By report, and then by the entry's key."""
