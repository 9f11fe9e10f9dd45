"""A population whose maturity and selectivity differ, for the yields and futures of an assessed stock.

A year is half of the natural mortality, the catch, and the other half. Biomass is that of mature fish of both
sexes, and mid-year is after half of the catch. Taught in ``assessment/method``.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.population import futures_kernel
from fishbook.population.schedule import FEMALE, beverton_holt_shape

_BLOCK = 128  # runs whose numbers at age fit in the processor's cache
_VARYING = ("selectivity", "natural_mortality", "steepness")
_COARSE_RATES = 25
_HALVINGS = 14


class History(NamedTuple):
    """A stock through time, in tonnes. Each array has a row a run and a column a year.

    Attributes
    ----------
    start_biomass, mid_year_biomass, end_biomass
        Of mature fish.
    pre_fishing_biomass
        Of the fish that the fishery selects, just before it takes them.
    catch, exploitation_rate
        The tonnes removed, and their share of that biomass.
    shortfall
        The tonnes that were asked for but could not be caught.
    """

    start_biomass: Floats
    pre_fishing_biomass: Floats
    mid_year_biomass: Floats
    end_biomass: Floats
    catch: Floats
    exploitation_rate: Floats
    shortfall: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Population:
    """A stock's life history and fishery, once for each draw from a posterior.

    Attributes
    ----------
    weight, maturity
        In tonnes and as a share, by sex (male, female) and by age from 1 to the plus group.
    selectivity
        By draw, sex and age. Each draw's is scaled to a peak of 1.
    natural_mortality
        By draw and sex.
    steepness
        By draw.
    sigma_r, max_exploitation
        As in :class:`~fishbook.Biology`.

    Examples
    --------
    >>> ages = np.tile(np.arange(1, 21), (2, 1))
    >>> population = Population(
    ...     weight=1e-3 * (1 - np.exp(-0.2 * ages)) ** 3, maturity=ages >= 4, selectivity=[ages >= 3],
    ...     natural_mortality=[[0.2, 0.2]], steepness=[0.75], sigma_r=0.6, max_exploitation=0.67,
    ... )
    >>> population.equilibrium([0, 0.1])["biomass"].round(2).tolist()
    [1.0, 0.43]
    """

    weight: Floats
    maturity: Floats
    selectivity: Floats
    natural_mortality: Floats
    steepness: Floats
    sigma_r: float
    max_exploitation: float

    def __post_init__(self) -> None:
        draws = max(len(self.selectivity), len(self.natural_mortality), len(self.steepness))
        by_age = (2, self.max_age)
        shapes = {"weight": by_age, "maturity": by_age, "selectivity": (draws, *by_age)}
        for name, shape in (shapes | {"natural_mortality": (draws, 2), "steepness": (draws,)}).items():
            vars(self)[name] = np.array(np.broadcast_to(getattr(self, name), shape), dtype=float, order="C")
        peak = self.selectivity.max(axis=(1, 2), keepdims=True)
        require((peak > 0).all(), "The fishery selects no fish of any age.")
        vars(self)["selectivity"] = self.selectivity / peak

    @property
    def max_age(self) -> int:
        """The age of the plus group."""
        return int(np.shape(self.weight)[-1])

    def draws(self, chosen: Ints) -> "Population":
        """Return the ``chosen`` draws. A position past the last starts again from the first."""
        rows = chosen % len(self.steepness)
        return replace(self, **{name: getattr(self, name)[rows] for name in _VARYING})

    def median(self) -> "Population":
        """Return a single stock with each parameter at its median."""
        return replace(self, **{name: np.median(getattr(self, name), 0, keepdims=True) for name in _VARYING})

    def _survivors(self, rates: ArrayLike) -> Floats:
        """Return start-of-year numbers for each recruit under each draw's constant rate."""
        fished = np.reshape(rates, (-1, 1, 1)) * self.selectivity
        kept = np.exp(-self.natural_mortality)[..., None] * (1 - fished)
        numbers = np.full(kept.shape, 0.5)
        numbers[..., 1:] *= kept[..., :-1].cumprod(axis=-1)
        numbers[..., -1] /= 1 - kept[..., -1]
        return numbers

    def _per_recruit(self, rates: ArrayLike) -> tuple[Floats, Floats]:
        """Return the catch by draw, and mid-year biomass by draw and sex."""
        fished = np.reshape(rates, (-1, 1, 1)) * self.selectivity
        mass = self._survivors(rates) * self.weight * np.exp(-0.5 * self.natural_mortality)[..., None]
        return (mass * fished).sum(axis=(1, 2)), (mass * self.maturity * (1 - 0.5 * fished)).sum(axis=2)

    def _steady(self, rates: ArrayLike, unfished: Floats) -> dict[str, Floats]:
        catch, biomass = self._per_recruit(rates)
        spawners, shape = biomass[:, FEMALE] / unfished[:, FEMALE], beverton_holt_shape(self.steepness)
        recruitment = np.maximum(spawners - (1 - shape), 0) / np.maximum(shape * spawners, 1e-300)
        scale = recruitment / unfished.sum(axis=1)
        return {"catch": catch * scale, "biomass": biomass.sum(axis=1) * scale, "recruitment": recruitment}

    def equilibrium(self, exploitation_rates: ArrayLike) -> pd.DataFrame:
        """Return the table of :func:`equilibrium` for the :meth:`median` stock."""
        middle = self.median()
        rates = np.atleast_1d(np.asarray(exploitation_rates, dtype=float))
        return pd.DataFrame({"exploitation_rate": rates, **middle._steady(rates, middle._per_recruit(0)[1])})

    def maximum_yields(self) -> pd.DataFrame:
        """Return each draw's ``msy`` and ``biomass`` as shares of B0, and its ``exploitation_rate``."""
        unfished = self._per_recruit(0)[1]

        def catch(rates: ArrayLike) -> Floats:
            return self._steady(rates, unfished)["catch"]

        grid = self.max_exploitation * np.linspace(0, 1, _COARSE_RATES) ** 2
        best = np.argmax([catch(rate) for rate in grid], axis=0)
        low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
        for _ in range(_HALVINGS):  # halve each draw's bracket on the slope at its middle
            middle = (low + high) / 2
            rising = catch(middle * (1 + 1e-6)) > catch(middle)
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        rates = (low + high) / 2
        peak = self._steady(rates, unfished)
        return pd.DataFrame({"msy": peak["catch"], "biomass": peak["biomass"], "exploitation_rate": rates})

    def run(
        self,
        virgin_biomass: ArrayLike,
        removals: ArrayLike,
        rates: ArrayLike,
        strengths: Floats,
        start: tuple[Floats, Floats] | None = None,
    ) -> History:
        """Fish each draw by ``removals`` in tonnes plus ``rates``, which have a column a year.

        ``start`` is the numbers by draw, sex and age at the start of the first year, and the mid-year mature
        females of the year before. ``strengths`` then has a row a draw and a column a year. Without it the
        stock starts unfished, and ``strengths`` is as from :func:`draw_strengths`.
        """
        per_recruit = self._per_recruit(0)[1]
        recruits = np.asarray(virgin_biomass, dtype=float) / per_recruit.sum(axis=1)
        virgin_spawners = recruits * per_recruit[:, FEMALE]
        if start is None:
            alive, strengths = np.split(strengths, [self.max_age - 1], axis=1)
            start = self._survivors(0) * recruits[:, None, None], virgin_spawners
            start[0][..., 1:-1] *= alive[:, None, :0:-1]
        fishing = [np.broadcast_to(amounts, strengths.shape) for amounts in (removals, rates)]
        survival, shape = np.exp(-self.natural_mortality), beverton_holt_shape(self.steepness)
        state = (start[0], self.selectivity, survival, shape, recruits, virgin_spawners, start[1])
        parts = []
        for first in range(0, len(strengths), _BLOCK):
            block = [_runs_last(array[first : first + _BLOCK]) for array in (*state, strengths, *fishing)]
            block.append(np.empty((futures_kernel.OUTPUTS, *block[-1].shape)))
            futures_kernel.advance(float(self.max_exploitation), self.weight, self.maturity, *block)
            parts.append(block[-1])
        return History(*np.concatenate(parts, axis=2).transpose(0, 2, 1))


def _runs_last(array: Floats) -> Floats:
    return np.array(np.moveaxis(array, 0, -1), dtype=float, order="C")
