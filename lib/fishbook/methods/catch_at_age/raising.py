"""Ties observed tows to the commercial catch through their strata, in the sample and in each replicate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishbook.arrays import Bools, Floats, Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.equations import Placed
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.splitting import Split, Splitter
from fishbook.methods.catch_at_age.strata import Strata, lay_out, stratify


@dataclass(frozen=True, eq=False)
class Raising:
    """Everything but the otoliths that the estimator needs. Strata are numbered by their place in ``names``.

    Without commercial tows, the ``landed_`` arrays are those of the observed tows. The ``_unplaced`` ones
    mark the tows whose stratum cannot be told.
    """

    samples: Samples
    strata: Strata
    has_catches: bool
    names: pd.Index
    tow_strata: Ints
    tow_unplaced: Bools
    landed_kg: Floats
    landed_values: Floats
    landed_strata: Ints
    landed_unplaced: Bools

    @cached_property
    def landed(self) -> Floats:
        """W_j, the commercial catch of each stratum in kg."""
        return self._by_stratum(self.landed_strata, self.landed_unplaced, len(self.names))

    @cached_property
    def whole_sample(self) -> Placed:
        """The tows as they were observed."""
        return self.place(np.ones(len(self.tow_strata)), restratify=False)

    def place(self, repeats: Floats, restratify: bool) -> Placed:
        """Put the tows and the catch in strata, had each tow been observed ``repeats`` times.

        A tow whose stratum cannot be told would spoil any that it joined, so it does not count. That is,
        unless there are no commercial catches, when every tow stands for itself, or no other has otoliths.
        """
        strata, unplaced, landed = self.tow_strata, self.tow_unplaced, self.landed
        if restratify and self.strata._tree and self.strata._variables:
            splitter = self.strata._tree[0]
            splits = splitter.split(repeats)
            strata, unplaced = _follow(splitter, splits, splitter.values, self._has_blanks)
            commercial = _follow(splitter, splits, self.landed_values, self._has_blanks)
            landed = self._by_stratum(*commercial, len(splits) + 1)
        if not self.has_catches:
            landed = np.bincount(strata, repeats * self.samples._catch, len(landed)).astype(float)
        elif unplaced.any() and (repeats * ~unplaced)[self._sampled_tows].any():
            repeats = repeats * ~unplaced
        return Placed(repeats, strata, landed)

    @cached_property
    def _has_blanks(self) -> bool:
        values = lay_out(self.strata._variables, self.samples.tows, "tows")
        return bool(np.isnan(values).any() or np.isnan(self.landed_values).any())

    @cached_property
    def _sampled_tows(self) -> Ints:
        return np.unique(
            self.samples._aged.tow if len(self.samples._aged.tow) else self.samples._measured.tow
        )

    def _by_stratum(self, strata: Ints, unplaced: Bools, count: int) -> Floats:
        """Add up the catch. What cannot be placed is shared among the strata as the rest is."""
        if unplaced.any() and (known := self.landed_kg * ~unplaced).any():
            return np.asarray(np.bincount(strata, known, count) * self.landed_kg.sum() / known.sum())
        return np.bincount(strata, self.landed_kg, count).astype(float)


def _follow(splitter: Splitter, splits: list[Split], values: Floats, has_blanks: bool) -> tuple[Ints, Bools]:
    """Return each tow's stratum, and whether it met a split for which it has no value."""
    strata = splitter.assign(splits, values)
    if not has_blanks:
        return strata, np.zeros(len(strata), dtype=bool)
    flipped = [split._replace(upper_is_larger=not split.upper_is_larger) for split in splits]
    return strata, strata != splitter.assign(flipped, values)


def _unplaced(strata: Strata, tows: pd.DataFrame, table: str) -> Bools:
    if strata._tree is not None:
        return _follow(*strata._tree, lay_out(strata._variables, tows, table), has_blanks=True)[1]
    given = columns.column(tows, table, strata._variables[0].name)
    return columns.positions(given, columns.labels(given)) < 0


def prepare(samples: Samples, strata: Strata | None, catches: pd.DataFrame | None) -> Raising:
    """Put every observed and commercial tow in its stratum."""
    strata = stratify(samples, [], min_tows=1) if strata is None else strata
    require(
        strata._samples.tows.equals(samples.tows)
        and np.allclose(strata._samples.mean_length, samples.mean_length, equal_nan=True),
        "The strata were made from other tows or lengths. Make them from these samples.",
    )
    landings = samples.tows if catches is None else catches
    landed_kg = columns.amounts(landings, "catches", "catch_kg")
    require(landed_kg.any(), "In catches, nothing was caught.")
    values, stratum = lay_out(strata._variables, landings, "catches"), strata.assign(landings)
    names = pd.Index([*strata.rules, *sorted(set(stratum.unique()) - set(strata.rules))])
    return Raising(
        samples=samples,
        strata=strata,
        has_catches=catches is not None,
        names=names,
        tow_strata=names.get_indexer(strata.assign(samples.tows)),
        tow_unplaced=_unplaced(strata, samples.tows, "tows"),
        landed_kg=landed_kg,
        landed_values=values,
        landed_strata=names.get_indexer(stratum),
        landed_unplaced=_unplaced(strata, landings, "catches"),
    )
