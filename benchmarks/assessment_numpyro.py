"""The assessment's density in JAX, for NumPyro to sample. It needs the ``benchmark`` extra.

It covers what the benchmark's stocks use: M and steepness fixed, an unfished start, and no mean lengths.
"""

import time
from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from numpyro.infer import NUTS

from fishbook.methods.assessment.kernels import layout
from fishbook.methods.assessment.packing import Packed

jax.config.update("jax_enable_x64", True)


def _selectivities(packed: Packed, values: jax.Array) -> jax.Array:
    ages, curves = jnp.tile(jnp.arange(1, packed.dynamics.ages + 1), packed.sexes), []
    for (kind, first), fixed in zip(packed.dynamics.curves, packed.dynamics.fixed_curves, strict=True):
        if kind == layout.FIXED:
            curves.append(fixed)
        elif kind == layout.LOGISTIC:
            curves.append(jax.nn.sigmoid(np.log(19) * (ages - values[first]) / values[first + 1]))
        else:
            gap = ages - values[first]
            curves.append(2 ** -((gap / jnp.where(gap < 0, values[first + 1], values[first + 2])) ** 2))
    return jnp.stack(curves)


def _log_likelihood(packed: Packed, seen: jax.Array) -> jax.Array:
    data, total = packed.data, 0.0
    view, series, measure = data.indices.T
    gaps = data.index_values[:, 0] - jnp.log((seen[view] * packed.dynamics.cells[measure]).sum(axis=1))
    for number, (mean, precision) in enumerate(data.catchabilities):
        gap, weight = gaps[series == number] - mean, data.index_values[series == number, 1]
        log_q = gap @ weight / (weight.sum() + precision)
        total -= 0.5 * (weight @ (gap - log_q) ** 2 + (precision * log_q**2 if np.isfinite(precision) else 0))
    for first_class, classes, parts in np.unique(data.samples[:, 1:4], axis=0):
        view, *_, first = data.samples[(data.samples[:, 1:4] == (first_class, classes, parts)).all(axis=1)].T
        true = seen[view].reshape(len(view), packed.sexes, -1)
        read = jnp.einsum("vsa,sca->vsc", true, data.reading[:, first_class : first_class + classes])
        read = read.reshape(len(view), -1) if parts == 2 else read.sum(axis=1)
        shares = read / read.sum(axis=1, keepdims=True) + layout.PROPORTION_FLOOR
        counts = data.counts[first[:, None] + np.arange(parts * classes)]
        total += (counts * jnp.log(shares / shares.sum(axis=1, keepdims=True))).sum()
    return total


def density_of(packed: Packed) -> Callable[[jax.Array], tuple[jax.Array, jax.Array]]:
    """Return a function from a point to its log density, and to its B0 and last depletion."""
    dynamics, data, ages, sexes = packed.dynamics, packed.data, packed.dynamics.ages, packed.sexes
    cells, free, (mean, sd, lower, upper) = dynamics.cells, dynamics.free, dynamics.priors[dynamics.free].T
    fixed = np.exp(dynamics.priors[:, 0])
    half = np.exp(-0.5 * fixed[layout.MORTALITY] * cells[layout.MORTALITY_SHARE])
    unfished = half.reshape(sexes, ages) ** (2 * np.arange(ages)) / sexes
    unfished[:, -1] /= 1 - half[::ages] ** 2
    mature, spawners = (cells[[layout.MATURE, layout.SPAWNING]] * half) @ unfished.ravel()
    shape = (fixed[layout.STEEPNESS] - 0.2) / (0.8 * fixed[layout.STEEPNESS])

    def density(point: jax.Array) -> tuple[jax.Array, jax.Array]:
        share, deviates = jax.nn.sigmoid(point[: len(free)]), point[len(free) :]
        logs = lower + (upper - lower) * share
        total = (
            jnp.log(share * (1 - share)) - 0.5 * ((logs - mean) / sd) ** 2
        ).sum() - 0.5 * deviates @ deviates
        values = jnp.asarray(fixed).at[free].set(jnp.exp(logs))
        curves, recruits = _selectivities(packed, values), values[layout.B0] / mature
        strengths = jnp.append(jnp.exp(dynamics.sigma_r * (deviates - dynamics.sigma_r / 2)), 1)
        fleets = curves[dynamics.fleet_curves]

        def year(numbers: jax.Array, given: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, tuple]:
            catches, strength = given
            rates = catches / (fleets @ (numbers * half * cells[layout.WEIGHT])) @ fleets
            log_shrinkage = -jnp.log1p((rates.max() / dynamics.max_exploitation) ** 20) / 20
            rates *= jnp.exp(log_shrinkage)
            mid_year = numbers * half * (1 - rates / 2)
            relative = mid_year @ cells[layout.SPAWNING] / (spawners * recruits)
            born = recruits * strength * relative / (1 - shape + shape * relative) / sexes
            end = (numbers * half**2 * (1 - rates)).reshape(sexes, ages)
            after = jnp.column_stack([jnp.full(sexes, born), end[:, :-1]]).at[:, -1].add(end[:, -1])
            return after.ravel(), (numbers, rates, log_shrinkage, mid_year @ cells[layout.MATURE])

        start = recruits * unfished * jnp.append(strengths[: ages - 1][::-1], 1)
        numbers, rates, shrunk, biomass = jax.lax.scan(
            year, start.ravel(), (dynamics.catches, strengths[ages - 1 :])
        )[1]
        (when, curve), (natural, fishing) = data.views.T, data.timings.T[..., None]
        seen = numbers[when] * half ** (2 * natural) * (1 - rates[when]) ** fishing * curves[curve]
        total += _log_likelihood(packed, seen) - 0.5 * ((shrunk / layout.SHRINKAGE_SD) ** 2).sum()
        return total, jnp.stack([values[layout.B0], biomass[-1] / values[layout.B0]])

    return density


def sample(packed: Packed, start: np.ndarray, warmup: int, draws: int) -> tuple[np.ndarray, float]:
    """Return one chain's B0 and depletion, by NumPyro's defaults, and its CPU seconds once compiled."""
    density = density_of(packed)
    sampler = NUTS(potential_fn=lambda point: -density(point)[0])
    state = sampler.init(jax.random.PRNGKey(1), warmup, jnp.asarray(start))

    def step(state, _):
        state = sampler.sample(state, (), {})
        return state, state.z

    chain = jax.jit(lambda state: jax.lax.scan(step, state, length=warmup + draws)[1]).lower(state).compile()
    started = time.process_time()
    points = chain(state).block_until_ready()
    spent = time.process_time() - started
    return np.asarray(jax.vmap(density)(points[warmup:])[1]), spent
