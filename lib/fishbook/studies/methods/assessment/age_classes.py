"""Noticing compositions whose ages are wider classes than the model takes them for.

An age with no row is read as having no fish. That is wrong where its fish were counted under a younger age.
"""

import numpy as np
import pandas as pd

from fishbook.studies.method import Problems
from fishbook.tables.wording import listed

_TABLE = "compositions"
_FEWEST_AT_AN_END = 3  # fish a sample; one that simply runs out of fish ends with about one
_FEWEST_MISSING = 10  # fish that the absent ages should have held
_ZEROS = "If no fish had those ages, add a row for each with a proportion of 0"


def check_age_classes(rows: pd.DataFrame, problems: Problems) -> None:
    """Look in each source for classes of several ages, and for a plus group that changes between years."""
    shares = rows["proportion"] / rows.groupby(["source", "year"])["proportion"].transform("sum")
    for source, own in rows.assign(fish=shares * rows["effective_n"]).groupby("source"):
        fish = own.groupby(["year", "age"])["fish"].sum().unstack()
        _check_gaps(str(source), fish.sum(), problems)
        _check_ends(str(source), fish, problems)


def _check_gaps(source: str, fish: pd.Series, problems: Problems) -> None:
    ages, numbers = fish.index.to_numpy(int), fish.to_numpy()
    skipped = np.diff(ages) - 1
    is_odd = skipped * np.minimum(numbers[:-1], numbers[1:]) >= _FEWEST_MISSING
    if is_odd.sum() < 2:  # one gap may be a year class that failed
        return
    jumps = [f"from {ages[gap]} to {ages[gap + 1]}" for gap in np.flatnonzero(is_odd)]
    cause = f"the ages of {source} jump {listed(jumps, 3)}"
    share_out = "If they are classes of several ages, share each one's proportion among its ages"
    if skipped.all():
        problems.in_table(_TABLE, cause, f"{share_out}. {_ZEROS}", column="age")
    else:
        problems.warn(
            _TABLE,
            f"{cause}, and the ages between were taken to have no fish. {share_out}, or pool them with "
            f"plus_group = {ages[is_odd.argmax()]} at the top of study.toml. {_ZEROS}",
        )


def _check_ends(source: str, fish: pd.DataFrame, problems: Problems) -> None:
    """``fish`` has a row a year and a column an age, and is blank where a sample does not list the age."""
    ends = fish.apply(pd.Series.last_valid_index, axis=1)
    for end in sorted(set(ends) - {ends.max()}):
        short, longer = fish[ends == end], fish[ends > end]
        at_end, before = (short.reindex(columns=[age]).sum(axis=None) for age in (end, end - 1))
        older = longer.loc[:, fish.columns > end].sum(axis=None) / longer.sum(axis=None)
        is_piled = at_end >= _FEWEST_AT_AN_END * len(short) and (len(short) > 1 or at_end > before)
        if is_piled and older * short.sum(axis=None) >= _FEWEST_MISSING:
            problems.warn(
                _TABLE,
                f"the ages of {source} stop at {end:g} in {listed([*map(str, short.index)])}, and older fish "
                f"were taken to be absent then. In its other years {older:.0%} are older. If {end:g} was a "
                f"plus group, type it as {end:g}+, or put plus_group = {end:g} at the top of study.toml. "
                f"{_ZEROS}",
            )
            return
