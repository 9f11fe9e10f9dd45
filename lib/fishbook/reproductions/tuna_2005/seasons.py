"""The three seasons of Basson et al. (2005): their aged fish, and stand-ins for their length frequencies."""

import numpy as np
import pandas as pd

from fishbook.methods.age_length import LengthAtAge, LengthClasses, Tally, tabulate
from fishbook.methods.age_length.likelihood import log_class_chances
from fishbook.reproductions.printed import printed_constants, printed_results, printed_table

REPORT = "tuna-2005"
SEASONS = ("2001-02", "2002-03", "2003-04")
CLASSES = LengthClasses(5, closed="upper")


def printed_key(season: str) -> pd.DataFrame:
    """Return one season of Table 1, with a row for each class's upper length and a column for each age."""
    table = printed_table(REPORT, "table-1-keys").set_index(["season", "upper_length"]).loc[season]
    return table.rename(columns=lambda name: int(name.removeprefix("age_")))


def aged_fish(season: str) -> pd.DataFrame:
    """Return one season of Table 1 as ``length, age, count``, each fish at the middle of its class."""
    cells = printed_key(season).rename_axis(columns="age").stack().rename("count").reset_index()
    cells.insert(0, "length", cells.pop("upper_length") - CLASSES.width / 2)
    return cells[cells["count"] > 0].reset_index(drop=True)


def printed_row(key: str, season: str) -> pd.Series:
    """Return one season of Tables 2 to 6, by age."""
    return (
        printed_results(REPORT, key).loc[season].dropna().rename(lambda name: int(name.removeprefix("Age ")))
    )


def printed_mixture(season: str) -> tuple[pd.Series, LengthAtAge]:
    """Return the proportions of Table 3, scaled to sum to 1, and the lengths at age of Tables 5 and 6."""
    shares, means, sds = (printed_row(f"table-{number}", season) for number in (3, 5, 6))
    return shares / shares.sum(), LengthAtAge(means.index, means, sds)


def rebuilt_lengths(season: str) -> pd.DataFrame:
    """Return the length frequency that the report's own fit implies, over the classes of Table 1."""
    shares, growth = printed_mixture(season)
    uppers = printed_key(season).index.to_numpy(dtype=float)
    edges = np.insert(uppers, 0, uppers[0] - CLASSES.width)
    frequency = np.exp(log_class_chances(edges, growth.means, growth.sds)) @ shares.to_numpy()
    size = printed_constants(REPORT)["not_printed"]["effective_length_sample"]
    return pd.DataFrame({"length": uppers - CLASSES.width / 2, "count": size * frequency})


def rebuilt_tally(season: str, *, plus_group: int | None = None) -> Tally:
    """Return the real otoliths of a season with its rebuilt length frequency."""
    return tabulate(aged_fish(season), rebuilt_lengths(season), CLASSES, plus_group=plus_group)
