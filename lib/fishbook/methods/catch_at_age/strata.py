"""Strata: grown from the observed tows or given, written as rules, and applied to any tows."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.rules import SPLIT_COLUMNS, in_words, short_threshold
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.seasons import calendar_day
from fishbook.methods.catch_at_age.splitting import Split, Splitter
from fishbook.methods.catch_at_age.variables import Variable, describe
from fishbook.results import Result


class Strata(Result):
    """A partition of tows. Make one with :func:`stratify` or :func:`own_strata`.

    Attributes
    ----------
    rules
        Each stratum's rule in words, by its name. A value exactly on a break point is on the lower side.
    splits
        The splits in the order made: ``variable, break_point, explained``, the last as a share of the
        variance in mean length.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> samples = simulate_fishery(FisheryDesign(), seed=1).observe(seed=2).samples()
    >>> stratify(samples, ["depth"], min_tows=100).assign(pd.DataFrame({"depth": [400, 700]})).tolist()
    [1, 2]
    """

    rules: dict[int | str, str]
    splits: pd.DataFrame
    _samples: Samples
    _variables: tuple[Variable, ...]
    _tree: tuple[Splitter, list[Split]] | None

    def assign(self, tows: pd.DataFrame) -> pd.Series:
        """Return the stratum of each of ``tows``, observed or commercial.

        A tow with a missing value, or a category that no observer saw there, follows the majority of the
        measured tows at each split. With strata of your own, a blank joins the one with most measured tows.
        An estimate raised to commercial catches does not rely on those guesses: it sets such tows aside.
        """
        if self._tree is not None:
            splitter, splits = self._tree
            places = splitter.assign(splits, lay_out(self._variables, tows, "the table of tows"))
            return pd.Series(places + 1, tows.index, name="stratum")
        variable = self._variables[0]
        given = columns.column(tows, "the table of tows", variable.name)
        observed = columns.positions(self._samples.tows[variable.name], variable.categories)
        sizes = np.bincount(observed[observed >= 0], np.isfinite(self._samples.mean_length)[observed >= 0])
        names = columns.labels(given)
        choices = np.array([*names, variable.categories[sizes.argmax()]])
        return pd.Series(choices[columns.positions(given, names)], tows.index, name="stratum")

    @property
    def variance_explained(self) -> float:
        """The share of the variance in mean length that the splits explain. NaN for strata of your own."""
        return float(self.splits["explained"].sum()) if self._tree else np.nan

    def summary(self) -> pd.DataFrame:
        """Return each stratum's ``rule``, measured ``tows`` and catch-weighted ``mean_length``."""
        samples, names = self._samples, pd.Index(list(self.rules))
        measured = np.isfinite(samples.mean_length)
        places, catch = names.get_indexer(self.assign(samples.tows))[measured], samples._catch[measured]
        weight = np.bincount(places, catch, len(names))
        total = np.bincount(places, catch * samples.mean_length[measured], len(names))
        return pd.DataFrame(
            {
                "stratum": names,
                "rule": list(self.rules.values()),
                "tows": np.bincount(places, minlength=len(names)),
                "mean_length": total / np.where(weight > 0, weight, np.nan),
            }
        )


@checked
def stratify(
    samples: Samples,
    split_on: Sequence[str],
    *,
    min_tows: Annotated[int, Setting("The fewest measured tows in a stratum.", ge=1)],
    min_gain: Annotated[
        float, Setting("The share of the variance that a split must explain: 1% is 0.01.", ge=1e-4, lt=1)
    ] = 0.01,
    weighted: Annotated[bool, Setting("Weight each tow by its catch when choosing splits.")] = False,
    categorical: Sequence[str] = (),
    year_start: str | None = None,
) -> Strata:
    """Split the measured tows into strata within which mean length varies least.

    Each step makes the one split, of any stratum on any variable, that most reduces the sum of squares.
    This is Section 3.2 of Francis (2002), and with ``weighted`` Section 5. Taught in ``hoki-2002/method``.

    Parameters
    ----------
    samples
        The observer data.
    split_on
        Columns of the tows: numbers, dates or categories. One called ``longitude`` is continuous across
        180°, whether typed from -180 to 180 or from 0 to 360. With none there is a single stratum.
    min_tows
        N_min, the fewest measured tows in a stratum.
    min_gain
        Splitting stops when no split explains more than this share of the variance.
    weighted
        Weight each tow's square by its catch.
    categorical
        Those of ``split_on`` whose numbers are only names, such as a vessel's.
    year_start
        The day from which dates are ordered, if not the first of the fishing year.

    Examples
    --------
    >>> from fishbook import LengthWeight
    >>> from fishbook.methods.catch_at_age import observer_samples
    >>> tows = pd.DataFrame({"tow": [1, 2, 3, 4], "catch_kg": 100, "depth": [400, 450, 650, 700]})
    >>> lengths = pd.DataFrame({"tow": [1, 2, 3, 4], "length": [50, 52, 70, 72]})
    >>> samples = observer_samples(tows, lengths, None, LengthWeight(a=0.01, b=3))
    >>> stratify(samples, ["depth"], min_tows=2).rules
    {1: 'depth ≤ 550', 2: 'depth > 550'}
    """
    require(not isinstance(split_on, str), f"split_on is a list of columns, such as [{split_on!r}].")
    require(min_tows % 1 == 0, f"min_tows must be a whole number, not {min_tows}.")
    require(set(categorical) <= set(split_on), "Every name in categorical must be in split_on too.")
    start = samples._year.start if year_start is None else calendar_day(year_start)
    variables = tuple(
        describe(samples.tows, name, start, is_category=name in categorical)
        for name in dict.fromkeys(split_on)
    )
    values = lay_out(variables, samples.tows, "tows")
    categories, once = [len(variable.categories) for variable in variables], np.ones(len(samples.tows))
    weight = samples._catch if weighted else once
    splitter = Splitter(values, categories, samples.mean_length, weight, int(min_tows), min_gain)
    splits = [
        split._replace(threshold=short_threshold(split.threshold, split.gap))
        for split in splitter.split(once)
    ]
    rules, steps = in_words(variables, splits)
    return Strata(
        rules=dict(enumerate(rules, start=1)),
        splits=steps,
        _samples=samples,
        _variables=variables,
        _tree=(splitter, splits),
    )


def own_strata(samples: Samples, column: str = "stratum") -> Strata:
    """Take the strata from a column that the observed and the commercial tows both have.

    They are the strata j of equations 1 to 4 of Francis (2002). Taught in ``hoki-2002/method``.

    Examples
    --------
    >>> from fishbook import LengthWeight
    >>> from fishbook.methods.catch_at_age import observer_samples
    >>> tows = pd.DataFrame({"tow": [1, 2], "catch_kg": 100, "area": ["west", "east"]})
    >>> lengths = pd.DataFrame({"tow": [1, 2], "length": [50, 70]})
    >>> own_strata(observer_samples(tows, lengths, None, LengthWeight(a=0.01, b=3)), "area").rules
    {'east': 'area is east', 'west': 'area is west'}
    """
    variable = describe(samples.tows, column, 0, is_category=True)
    rules: dict[int | str, str] = {name: f"{column} is {name}" for name in variable.categories}
    no_splits = pd.DataFrame(columns=SPLIT_COLUMNS)
    return Strata(rules=rules, splits=no_splits, _samples=samples, _variables=(variable,), _tree=None)


def lay_out(variables: Sequence[Variable], tows: pd.DataFrame, table: str) -> Floats:
    """Return the tows' values, with a row for each variable."""
    return np.array([variable.values(tows, table) for variable in variables]).reshape(
        len(variables), len(tows)
    )
