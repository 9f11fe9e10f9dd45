"""From points of the posterior to the stock that each one describes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishbook.arrays import Floats
from fishbook.biology import by_sex
from fishbook.methods.assessment.kernels import layout
from fishbook.methods.assessment.kernels.layout import Room
from fishbook.methods.assessment.model import Series, StockModel
from fishbook.methods.assessment.packing import Packed
from fishbook.methods.assessment.posterior import Posterior
from fishbook.methods.assessment.priors import Prior
from fishbook.population import Population


class Draws(NamedTuple):
    """The stock in each draw, a row a draw. Biomass is of mature fish, in tonnes."""

    points: Floats  # in the model's coordinates
    values: Floats  # the parameters
    start_biomass: Floats  # by year, as are the next five
    biomass: Floats
    end_biomass: Floats
    recruits: Floats
    exploitation: Floats  # at the age that is fished hardest
    caught: Floats  # the share of the catch that could be taken
    numbers: Floats  # by cell, after the last year
    spawners: Floats  # in the last year
    pattern: Floats  # the rates by cell in the last year with a catch
    selectivity: Floats  # by curve and cell
    indices: Floats  # by observation, before catchability
    proportions: Floats  # by row of the compositions; single precision, as they can be many


def joined(parts: Sequence[Draws]) -> Draws:
    """Put draws end to end."""
    return Draws(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _stock_in(room: Room, packed: Packed, last_fished: int) -> Draws:
    life, run, sight = room.life, room.run, room.sight
    recruits, starting = life.scalars[layout.RECRUITS], run.numbers[:-1]
    mature = recruits * packed.dynamics.cells[layout.MATURE]
    return Draws(
        points=room.solver.point,
        values=life.values,
        start_biomass=np.einsum("yc,c->y", starting, mature),
        biomass=recruits * run.mature,
        end_biomass=np.einsum("yc,c->y", starting * (1 - run.rates), mature * life.half**2),
        recruits=recruits * packed.sexes * starting[:, 0],
        exploitation=run.rates.max(axis=1),
        caught=np.exp(run.log_shrinkage),
        numbers=recruits * run.numbers[-1],
        spawners=recruits * run.spawners[-1],
        pattern=run.rates[last_fished],
        selectivity=life.selectivity,
        indices=sight.indices,
        proportions=sight.proportions,
    )


def describe(posterior: Posterior, positions: Floats) -> Draws:
    """Run the model at each of ``positions``."""
    packed, room = posterior.packed, posterior.room()
    density, last_fished = posterior.density(room), np.flatnonzero(packed.dynamics.catches.any(axis=1))[-1]
    blank = _stock_in(room, packed, last_fished)
    draws = Draws(*(np.empty((len(positions), *np.shape(values))) for values in blank))
    for row, position in enumerate(positions):
        density(position)
        for table, values in zip(draws, _stock_in(room, packed, last_fished), strict=True):
            table[row] = values
    return draws._replace(proportions=draws.proportions.astype(np.float32))


def by_sex_and_age(packed: Packed, cells: Floats) -> Floats:
    """Turn a last axis of cells into one of males and females, and one of ages."""
    shaped = cells.reshape(*cells.shape[:-1], packed.sexes, packed.dynamics.ages)
    return np.broadcast_to(shaped, (*cells.shape[:-1], 2, packed.dynamics.ages))


def population(model: StockModel, packed: Packed, draws: Draws) -> Population:
    """Return each draw's life history, fished in the pattern of the last catch."""
    life, mortality = model.life, by_sex(model.life.natural_mortality)
    return Population(
        weight=np.divide(life.weight_kg, 1000),
        maturity=np.asarray(life.maturity),
        selectivity=by_sex_and_age(packed, draws.pattern),
        natural_mortality=np.outer(draws.values[:, layout.MORTALITY], mortality / mortality.mean()),
        steepness=np.minimum(draws.values[:, layout.STEEPNESS], 1),
        sigma_r=life.sigma_r,
        max_exploitation=life.max_exploitation,
    )


def log_catchability(series: Series, expected: Floats) -> tuple[Floats, float]:
    """Return the mean of log q in each draw, and its s.d. within a draw. Given the stock, it is normal."""
    given, precisions = series.catchability, series.log_sd**-2
    if given is not None and not isinstance(given, Prior):
        return np.full(len(expected), np.log(given)), 0.0
    total = ((np.log(np.divide(series.values, expected)) + series.log_sd**2 / 2) * precisions).sum(axis=1)
    prior_precision, prior_mean = (given.log_sd**-2, np.log(given.median)) if given else (0, 0)
    precision = precisions.sum() + prior_precision
    return (total + prior_precision * prior_mean) / precision, float(precision**-0.5)


def by_series(model: StockModel, draws: Draws) -> list[tuple[Series, Floats]]:
    """Pair each series that has observations with their expected values, before catchability."""
    ends = np.cumsum([len(one.observed_years) for one in model.series], dtype=int)
    pairs = zip(model.series, np.split(draws.indices, ends, axis=1), strict=False)
    return [(one, expected) for one, expected in pairs if expected.size]


def quantities(model: StockModel, packed: Packed, draws: Draws, rng: np.random.Generator) -> pd.DataFrame:
    """Return the quantities of ``estimates.csv``, a row a draw."""
    now, virgin = model.last_catch_year - model.catches.index[0], draws.values[:, layout.B0]
    stock = population(model, packed, draws)
    varying = (stock.selectivity, stock.natural_mortality, stock.steepness)
    is_constant = all(np.ptp(values, axis=0).max() < 1e-9 for values in varying)
    peaks = (stock.draws(np.arange(1)) if is_constant else stock).maximum_yields()
    msy, biomass, rate = (peaks[name].to_numpy() for name in ("msy", "biomass", "exploitation_rate"))
    columns = {
        "b0": virgin,
        "current_biomass": draws.biomass[:, now],
        "depletion": draws.biomass[:, now] / virgin,
        "exploitation_rate": draws.exploitation[:, now],
        "msy": msy * virgin,
        "b_msy": biomass * virgin,
        "u_msy": np.broadcast_to(rate, virgin.shape),
        "b_over_b_msy": draws.biomass[:, now] / (biomass * virgin),
        "u_over_u_msy": draws.exploitation[:, now] / rate,
    }
    columns |= {packed.names[free]: draws.values[:, free] for free in packed.dynamics.free}
    for series, expected in by_series(model, draws):
        mean, sd = log_catchability(series, expected)
        if sd:
            columns[f"catchability[{series.name}]"] = np.exp(rng.normal(mean, sd))
    return pd.DataFrame(columns)
