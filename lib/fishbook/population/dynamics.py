"""Running the population model through a history of fishing."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats
from fishbook.biology import Biology, lognormal_multipliers
from fishbook.errors import InputError, require
from fishbook.population import kernel
from fishbook.population.futures import Population
from fishbook.population.schedule import FEMALE, age_schedule, beverton_holt_shape
from fishbook.resampling import Seed, generator
from fishbook.results import Result


class Trajectory(Result):
    """The recruited stock through time. Each array has a row a run and a column a year.

    Column 0 is the year before fishing. Biomasses are in tonnes, both sexes together.

    Attributes
    ----------
    start_biomass
        At the start of the year (A19).
    pre_fishing_biomass
        After the year's natural mortality, which all comes before the fishing (A20).
    exploitation_rate
        The share of that biomass which is caught (A23).
    shortfall
        The tonnes that were asked for but could not be caught.
    mean_length
        Of the recruited fish, in cm (A24).
    numbers
        Of recruited fish, at the start of the year.
    recruits
        Fish of age 1 (A16).

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> run = simulate(chatham_rise.biology(), 1000, [200])
    >>> run.end_biomass.round(), run.exploitation_rate.round(2)
    (array([[1000.,  800.]]), array([[0. , 0.2]]))
    """

    start_biomass: Floats
    pre_fishing_biomass: Floats
    exploitation_rate: Floats
    shortfall: Floats
    mean_length: Floats
    numbers: Floats
    recruits: Floats

    @cached_property
    def mid_year_biomass(self) -> Floats:
        """Biomass when half of the catch has been taken (A21)."""
        return self.pre_fishing_biomass * (1 - 0.5 * self.exploitation_rate)

    @property
    def end_biomass(self) -> Floats:
        """Biomass when all of the catch has been taken (A22)."""
        return self.pre_fishing_biomass * (1 - self.exploitation_rate)

    @property
    def catch(self) -> Floats:
        """The tonnes removed."""
        return self.pre_fishing_biomass * self.exploitation_rate

    def summary(self) -> pd.DataFrame:
        """Return the mean over runs for each year."""
        names = ("start_biomass", "mid_year_biomass", "catch", "exploitation_rate", "mean_length")
        return pd.DataFrame({name: getattr(self, name).mean(axis=0) for name in names}).rename_axis("year")


def draw_strengths(biology: Biology | Population, *, years: int, runs: int, seed: Seed) -> Floats:
    """Draw lognormal year-class strengths with mean 1 for :func:`simulate` (A11, A16).

    Taught in ``roughy-1995/method``.

    Returns
    -------
    numpy.ndarray
        A row a run. The columns are the ``max_age - 1`` classes alive before fishing, oldest first, and
        then one class for each year.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> draw_strengths(chatham_rise.biology(), years=16, runs=3, seed=1).shape
    (3, 85)
    """
    deviates = generator(seed).standard_normal((biology.max_age - 1 + years, runs))
    return lognormal_multipliers(deviates, biology.sigma_r).T


def simulate(
    biology: Biology,
    virgin_biomass: ArrayLike,
    removals: ArrayLike = 0.0,
    *,
    exploitation_rates: ArrayLike = 0.0,
    strengths: ArrayLike | None = None,
) -> Trajectory:
    """Run the model from the unfished state, once or many times.

    The equations are A11 to A24 in Francis et al. (1995). Taught in ``roughy-1995/method``.

    Parameters
    ----------
    biology
        The stock's life history.
    virgin_biomass
        B0, the mean unfished mid-year biomass in tonnes: one value, or one for each run.
    removals
        The tonnes to take each year, overruns included: one series, or a row for each run.
    exploitation_rates
        A share of the biomass to take each year, on top of ``removals`` and shaped in the same way.
    strengths
        Year-class strengths, as from :func:`draw_strengths`. Without them every class is average.

    Examples
    --------
    >>> from fishbook.biology import LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.2, recruitment_age=3, recruitment_width=1, l_infinity=80, k=0.2, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.6, steepness=0.75, max_age=20,
    ... )
    >>> simulate(biology, 1000, [0, 200]).mid_year_biomass.round()
    array([[1000., 1000.,  900.]])
    """
    virgin = _checked(virgin_biomass, "virgin_biomass", dimensions=1)
    require(virgin.all(), "virgin_biomass must be above 0.")
    taken = _checked(removals, "removals", dimensions=2)
    rates = _checked(exploitation_rates, "exploitation_rates", dimensions=2)
    years = max(taken.shape[1], rates.shape[1])
    classes = biology.max_age - 1 + years
    strength = _checked(np.ones(classes) if strengths is None else strengths, "strengths", dimensions=2)
    require(
        strength.shape[1] == classes,
        f"strengths needs {classes} year classes (max_age - 1, and one a year), not {strength.shape[1]}.",
    )
    runs = max(len(array) for array in (virgin, taken, rates, strength))
    try:
        virgin, strength = np.broadcast_to(virgin, runs), np.broadcast_to(strength, (runs, classes))
        taken, rates = np.broadcast_to(taken, (runs, years)), np.broadcast_to(rates, (runs, years))
    except ValueError as error:
        raise InputError("The inputs to simulate disagree on the number of runs or of years.") from error
    return _run(biology, virgin, *map(_as_kernel_input, (strength, taken, rates)))


def simulate_each(
    biology: Biology, trials: Floats, removals: Floats, strengths: Floats
) -> Iterator[Trajectory]:
    """Run every history at each trial B0 in turn. The inputs are laid out once, and are not checked."""
    taken = np.broadcast_to(removals, (len(strengths), len(removals)))
    inputs = [_as_kernel_input(array) for array in (strengths, taken, np.zeros(taken.shape))]
    return (_run(biology, np.full(len(strengths), trial), *inputs) for trial in trials)


def _checked(values: ArrayLike, name: str, dimensions: int) -> Floats:
    array = np.array(values, dtype=float, ndmin=dimensions, copy=None)
    require(array.ndim == dimensions and array.size, f"{name} is empty or has too many dimensions.")
    require(array.min() >= 0 and array.max() < np.inf, f"{name} must be finite and not negative.")
    return array


def _as_kernel_input(array: Floats) -> Floats:
    """Give every call the same array type, as numba compiles the kernel again for each new one."""
    view = np.ascontiguousarray(array.T).view()
    view.flags.writeable = False
    return view


def _run(biology: Biology, virgin: Floats, strengths: Floats, removals: Floats, rates: Floats) -> Trajectory:
    schedule = age_schedule(biology)
    unfished = schedule.survivors * schedule.recruited  # A13
    unfished.flags.writeable = False
    years, runs = removals.shape
    out = np.empty((kernel.OUTPUTS, years + 1, runs))
    kernel.advance(
        unfished,
        schedule.joining,
        schedule.weight,
        schedule.length,
        schedule.survival,
        int(schedule.recruited.any(axis=0).argmax()),
        float(schedule.biomass_per_recruit[FEMALE]),
        beverton_holt_shape(biology.steepness),
        float(biology.max_exploitation),
        virgin / schedule.biomass_per_recruit.sum(),  # A8
        strengths,
        removals,
        rates,
        out,
    )
    return Trajectory(
        start_biomass=out[kernel.START].T,
        pre_fishing_biomass=out[kernel.BEFORE_FISHING].T,
        exploitation_rate=out[kernel.EXPLOITATION].T,
        shortfall=out[kernel.SHORTFALL].T,
        mean_length=out[kernel.MEAN_LENGTH].T,
        numbers=out[kernel.NUMBERS].T,
        recruits=out[kernel.RECRUITS].T,
    )
