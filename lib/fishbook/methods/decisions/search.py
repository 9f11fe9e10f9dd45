"""The largest catch that meets a criterion."""

from collections.abc import Callable
from copy import deepcopy
from functools import cache

from scipy.optimize import brentq

from fishbook.errors import require
from fishbook.methods.decisions.projection import Projection, project
from fishbook.population import AssessedStock
from fishbook.resampling import Seed, generator

_PRECISION = 1e-3


def largest_catch(
    stock: AssessedStock,
    measure: Callable[[Projection], float],
    probability: float,
    *,
    years: int,
    seed: Seed,
    overrun: float = 0,
) -> float:
    """Return the largest constant yearly reported catch at which ``measure`` exceeds ``probability``.

    It follows section 4.7 of Francis et al. (1995). Taught in ``roughy-1995/method-advice``.

    Parameters
    ----------
    stock
        The fit.
    measure
        A chance that falls as the catch rises, such as ``lambda future: future.probability_above(0.2)``.
    probability
        The chance required.
    years
        How long the catch is taken for.
    seed
        For future recruitment. Every catch is tried on the same futures.
    overrun
        The percentage by which true catches exceed reported ones.

    Returns
    -------
    float
        Tonnes a year. It is 0 when even a closure fails the criterion, and infinite when the heaviest
        fishing that the model allows still meets it.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> stock = chatham_rise.assessment(3, chatham_rise.biology(), seed=1)
    >>> catch = largest_catch(stock, Projection.probability_rebuilt, 0.5, years=1, seed=1)
    >>> round(catch, -3)
    14000.0
    """
    require(0 < probability < 1, f"A probability is a fraction between 0 and 1, not {probability}.")
    rng = generator(seed)

    @cache
    def margin(catch: float) -> float:
        future = project(stock, catches=[catch] * years, overrun=overrun, seed=deepcopy(rng))
        # A chance that only equals the required one fails, so the root is where the criterion stops holding.
        return measure(future) - probability - 1e-9

    if margin(0.0) <= 0:
        return 0.0
    everything = 100 * float(stock.sampled_virgin_biomass.max())
    meets, fails = 0.0, stock.current_biomass.estimate / 8
    while margin(fails) > 0:
        if fails > everything:
            return float("inf")
        meets, fails = fails, 2 * fails
    return float(brentq(margin, meets, fails, xtol=1e-6 * fails, rtol=_PRECISION))
