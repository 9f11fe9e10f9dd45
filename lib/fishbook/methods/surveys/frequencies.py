"""One year's numbers at length and proportions at age, with their precision from resampling the tows."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fishbook.arrays import Floats, Ints
from fishbook.methods.catch_at_age.result import effective_sample_size
from fishbook.methods.surveys.raising import Raising, numbers_at_age, resampling_strata
from fishbook.methods.surveys.records import SEXES
from fishbook.resampling import Seed, cluster_weights, replicate


class Grid(NamedTuple):
    """The classes that all years share: lower edges of length, ages, and whether ages are by sex."""

    lengths: Floats
    ages: Ints
    by_sex: bool


class Frequencies(NamedTuple):
    """A year's rows of the tables of lengths and of ages, and its row on the sampling."""

    lengths: pd.DataFrame
    ages: pd.DataFrame | None
    sampling: dict[str, float]


def frequencies(
    raising: Raising, measured: float, aged: pd.DataFrame, grid: Grid, replicates: int, seed: Seed
) -> Frequencies:
    """Raise the lengths, apply the key, and do both again for each resampling of the tows within strata.

    Otoliths go with their tows. Those that name no tow are resampled one by one.
    """
    shape = (len(SEXES) if grid.by_sex else 1, len(grid.lengths), len(grid.ages))
    cells = _otoliths(aged, len(raising.fish), shape, grid) if len(aged) else None
    strata = resampling_strata(raising.stratum)

    def raised(weights: Floats, rng: np.random.Generator | None) -> tuple[Floats, Floats]:
        at_length = raising.numbers(weights)
        if cells is None:
            return at_length, at_length[:, :0]
        if "station" in aged:
            otoliths = weights @ cells
        else:
            read, total = cells.toarray()[0], cells.sum()
            otoliths = read if rng is None else rng.multinomial(round(total), read / total, len(weights))
        return at_length, numbers_at_age(at_length, otoliths.reshape(-1, *shape).astype(float))

    def draw(rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        return raised(cluster_weights(rng, size, strata), rng)

    (at_length,), (at_age,) = raised(np.ones((1, len(strata))), None)
    blocks = replicate(draw, replicates, seed, label="Resampling tows")
    lengths, ages = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    sex, place = np.nonzero(at_length)
    by_length = pd.DataFrame(
        {
            "sex": np.take(SEXES, sex),
            "length": grid.lengths[place],
            "number": at_length[sex, place],
            "cv": lengths.std(axis=0, ddof=1)[sex, place] / at_length[sex, place],
        }
    )
    tows, pooled = float(np.count_nonzero(raising.measured)), at_length.sum(axis=0)
    sampling = {
        "number": pooled.sum(),
        "tows_measured": tows,
        "fish_measured": measured,
        "fish_aged": aged["count"].sum(),
        "unmeasured_share": max(0, round(1 - raising.measured.sum() / raising.fish.sum(), 12)),
        "effective_n_lengths": _worth(pooled, lengths.sum(axis=1), tows, measured),
    }
    if cells is None:
        return Frequencies(by_length, None, sampling)
    sampling["borrowed_share"] = 1 - pooled[aged["length_class"].unique()].sum() / pooled.sum()
    sampling["effective_n_ages"] = _worth(at_age.ravel(), ages.reshape(replicates, -1), tows, measured)
    by_age = pd.DataFrame(
        {
            "sex": np.repeat(SEXES[:2], len(grid.ages)) if grid.by_sex else None,
            "age": np.tile(grid.ages, len(at_age)),
            "proportion": at_age.ravel() / at_age.sum(),
            "effective_n": sampling["effective_n_ages"],
            "number": at_age.ravel(),
            "cv": np.nanstd(ages, axis=0, ddof=1).ravel() / np.where(at_age > 0, at_age, np.nan).ravel(),
        }
    )
    return Frequencies(by_length, by_age, sampling)


def _otoliths(aged: pd.DataFrame, tows: int, shape: tuple[int, int, int], grid: Grid) -> csr_array:
    """Return the otoliths in each cell of the key: a row a tow, or all in the first if they name no tow."""
    age = np.minimum(aged["age"].to_numpy(dtype=int), grid.ages[-1]) - grid.ages[0]
    cell = np.ravel_multi_index((aged["sex"] * grid.by_sex, aged["length_class"], age), shape)
    station = aged["station"] if "station" in aged else np.zeros(len(aged), dtype=int)
    return csr_array((aged["count"], (station, cell)), (tows, int(np.prod(shape))))


def _worth(numbers: Floats, replicates: Floats, tows: float, fish: float) -> float:
    """Return the effective sample size. It is at most the ``fish``, and the ``tows`` if nothing varied."""
    usable = replicates[replicates.sum(axis=1) > 0]
    size = effective_sample_size(numbers, usable) if len(usable) > 1 else np.nan
    return min(size, max(fish, tows)) if size > 0 else tows
