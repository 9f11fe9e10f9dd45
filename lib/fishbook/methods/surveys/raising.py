"""One year's measured and aged fish, raised to the whole area, for any weighting of the tows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fishbook.arrays import Floats, Ints
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.methods.age_length.filling import through_key
from fishbook.methods.surveys.records import SEXES


def numbers_caught(tows: pd.DataFrame, lengths: pd.DataFrame, length_weight: LengthWeight | None) -> Floats:
    """Return the fish in each tow: counted, raised by the sample's factors, or weighed over a mean weight.

    A catch with no mean weight of its own takes that of its stratum that year, or else of a wider set of
    tows.
    """
    station, kg = lengths["station"], tows["catch_kg"].to_numpy()
    raised = lengths["count"] * lengths.get("raising_factor", 1.0)
    sampled = np.bincount(station, raised, len(tows))
    number = tows["catch_number"].mask((tows["catch_number"] == 0) & ((kg > 0) | (sampled > 0)))
    if "raising_factor" in lengths:
        number = number.fillna(pd.Series(sampled).where(sampled > 0))
    elif length_weight is not None:
        sampled_kg = np.bincount(station, raised * length_weight.grams(lengths["length"]) / 1000, len(tows))
        # A catch that was measured whole can weigh a little less than the curve says that its fish do.
        number = number.fillna(sampled * np.maximum(kg / pd.Series(sampled_kg).where(sampled > 0), 1))
    known = pd.DataFrame({"kg": kg, "number": number}).mul((number > 0) & (kg > 0), axis=0).fillna(0)
    for groups in ([tows["year"], tows["stratum"]], tows["year"], np.zeros(len(tows))):
        sums = known.groupby(groups).transform("sum")
        number = number.fillna(np.maximum(kg * sums["number"] / sums["kg"].where(sums["kg"] > 0), sampled))
    require(
        number.notna().any() and known["number"].any(),
        "The lengths cannot be raised to the catch. Give the tows a catch_number, or give length_weight.",
    )
    return np.asarray(number.to_numpy())


@dataclass(frozen=True)
class Raising:
    """Sums over tows, each a sparse matrix with a row a tow, so that resampling them is one product.

    Attributes
    ----------
    stratum, fish
        Each tow's stratum, and the number of fish in the survey area that it stands for.
    at_length
        Those fish by sex and length class. The row of a tow that was not measured is empty.
    classes
        The number of length classes.
    """

    stratum: Ints
    fish: Floats
    at_length: csr_array
    classes: int

    @classmethod
    def of(cls, stratum: Ints, fish: Floats, lengths: pd.DataFrame, classes: int) -> "Raising":
        """Share each tow's ``fish`` among its ``lengths``, whose ``station`` is the tow's position."""
        station, count = lengths["station"], lengths["count"] * lengths.get("raising_factor", 1.0)
        each = count * fish[station] / np.bincount(station, count, len(fish))[station]
        place = lengths["sex"] * classes + lengths["length_class"]
        return cls(
            stratum, fish, csr_array((each, (station, place)), (len(fish), len(SEXES) * classes)), classes
        )

    @property
    def measured(self) -> Floats:
        """Each tow's ``fish`` if it was measured, and otherwise 0."""
        return np.asarray(self.at_length.sum(axis=1))

    def numbers(self, weights: Floats) -> Floats:
        """Return numbers by replicate, sex and length class, given a row of the tows' weights a replicate.

        Unmeasured catches take the lengths of their stratum, or of the whole survey if it has none.
        """
        member = csr_array((np.ones(len(self.fish)), (np.arange(len(self.fish)), self.stratum)))
        caught, measured = ((weights * fish) @ member for fish in (self.fish, self.measured))
        stretch = np.divide(caught, measured, out=np.zeros_like(caught), where=measured > 0)
        numbers = (weights * stretch[:, self.stratum]) @ self.at_length
        total = numbers.sum(axis=1)
        numbers *= (caught.sum(axis=1) / np.where(total > 0, total, np.inf))[:, None]
        return np.asarray(numbers.reshape(len(weights), len(SEXES), self.classes))


def numbers_at_age(at_length: Floats, aged: Floats) -> Floats:
    """Apply a key to each replicate: one for all fish, or one a sex if ``aged`` has the sexes on axis 1.

    With sexes, each class's unsexed fish are shared as its sexed ones are, or equally if it has none. A sex
    with no otolith in a class takes the key of all fish there.
    """
    if aged.shape[1] == 1:
        return through_key(aged, at_length.sum(axis=1, keepdims=True)).numbers
    sexed = at_length[:, :2].sum(axis=1, keepdims=True)
    shares = np.divide(at_length[:, :2], sexed, out=np.full_like(at_length[:, :2], 0.5), where=sexed > 0)
    own = aged[:, :2]
    keys = np.where(own.sum(axis=-1, keepdims=True) > 0, own, aged.sum(axis=1, keepdims=True))
    return through_key(keys, shares * at_length.sum(axis=1, keepdims=True)).numbers


def resampling_strata(stratum: Ints) -> Ints:
    """Pool the strata that have one tow, whose fish would otherwise seem to be known without error."""
    sizes = np.bincount(stratum)
    alone = sizes[stratum] == 1
    if alone.sum() == 1 and (sizes > 1).any():
        return np.where(alone, np.where(sizes > 1, sizes, np.inf).argmin(), stratum)
    return np.where(alone, -1, stratum)
