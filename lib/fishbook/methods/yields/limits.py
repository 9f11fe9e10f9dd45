"""The most that a constant catch or a constant rate can take within the risk rule."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize_scalar

from fishbook.arguments import Setting, checked, renamed
from fishbook.arrays import Floats
from fishbook.biology import Biology
from fishbook.methods.yields.deterministic import DeterministicYield, estimate_msy
from fishbook.methods.yields.long_run import (
    BIOMASS,
    CATCH,
    RISK,
    LongRun,
    Policy,
    draw_futures,
    fished,
    lifespan,
)
from fishbook.population import Population
from fishbook.resampling import Seed, generator, tracking
from fishbook.results import Estimate, Result, estimates_table

_PRECISION = 1e-3  # relative; well below the Monte Carlo error of any affordable number of runs
_NEARBY = 0.1
_BOOTSTRAPS = 200
_MOST_DISCARDED_YEARS = 2000
MOST_SIMULATED_YEARS = 50_000_000
"""Runs times years that fit in memory."""


class LongRunYields(Result):
    """Yields within the risk rule. Catches and biomasses are shares of B0; each ``se`` is Monte Carlo error.

    Attributes
    ----------
    mcy, mcy_biomass
        The maximum constant yield, and the mean mid-year biomass under it.
    cay_rate
        E_CAY, the exploitation rate with the largest mean catch. It sets the current annual yield.
    may, cay_biomass
        The maximum average yield, which is that mean catch, and the mean mid-year biomass under it.
    threshold, risk
        The rule: below ``threshold`` times B0 in no more than ``risk`` of the years.
    searched
        Every ``policy`` and ``level`` tried, with its ``risk``, ``catch`` and ``biomass``.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> yields = estimate_yields(chatham_rise.biology(), seed=1, replicates=64)
    >>> round(yields.cay_rate.estimate, 2), yields.cay_rate.se < 0.005
    (0.07, True)
    """

    mcy: Estimate
    mcy_biomass: Estimate
    cay_rate: Estimate
    may: Estimate
    cay_biomass: Estimate
    threshold: float
    risk: float
    searched: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the five results with their Monte Carlo errors."""
        names = ("mcy", "mcy_biomass", "cay_rate", "may", "cay_biomass")
        return estimates_table({name: getattr(self, name) for name in names})


class _Limit(NamedTuple):
    level: Estimate
    catch: Estimate
    biomass: Estimate
    searched: pd.DataFrame
    warnings: tuple[str, ...]


@renamed(runs="replicates")
@checked
def estimate_yields(
    biology: Biology | Population,
    *,
    seed: Seed,
    threshold: Annotated[float, Setting("The share of B0 that biomass should stay above.", gt=0, lt=1)] = 0.2,
    risk: Annotated[float, Setting("The largest share of years that may be below it.", gt=0, lt=1)] = 0.1,
    assessment_cv: Annotated[float, Setting("The error in the biomass that sets a catch.", ge=0, le=1)] = 0.2,
    replicates: Annotated[int, Setting("The number of simulated futures.", ge=1, cap=100_000)] = 2048,
    discarded_years: Annotated[int | None, Setting("The years left for the stock to settle.", ge=0)] = None,
    kept_years: Annotated[int | None, Setting("The years that are judged.", ge=1)] = None,
) -> LongRunYields:
    """Find MCY, E_CAY and MAY by simulating many futures from the unfished state.

    The rule is that of Francis et al. (1995), section 4.5, except that the MCY is never above the MSY. Taught
    in ``roughy-1995/method-advice``.

    Parameters
    ----------
    biology
        The stock's life history. The results are shares of B0, so its size is not needed.
    seed
        For the futures. Every catch and rate is tried on the same ones.
    threshold, risk
        Mid-year biomass may be below ``threshold`` times B0 in at most ``risk`` of the years.
    assessment_cv
        The normal error in the B0 that sets a constant catch, drawn once a run, and in the biomass that
        sets each year's catch under a constant rate.
    replicates
        The number of futures, rounded up to fill equal blocks.
    discarded_years, kept_years
        By default ``2 n`` and ``n``, where ``n`` is ln(100) / M but at least 50. A stock that is
        slow to settle has more years discarded.

    Examples
    --------
    >>> from fishbook import Biology, LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.1, recruitment_age=5, recruitment_width=2, l_infinity=60, k=0.15, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.6, steepness=0.75, max_age=30,
    ... )
    >>> yields = estimate_yields(biology, seed=1, replicates=256)
    >>> yields.mcy.estimate < yields.may.estimate
    True
    """
    peak = estimate_msy(biology)
    span = lifespan(np.median(np.atleast_2d(biology.natural_mortality), axis=0))
    kept = span if kept_years is None else kept_years
    most = min(_MOST_DISCARDED_YEARS, MOST_SIMULATED_YEARS / replicates - span)
    discarded = (
        _years_to_settle(biology, peak, 2 * span, most) if discarded_years is None else discarded_years
    )

    rng = generator(seed)
    futures = draw_futures(biology, discarded + kept, replicates, assessment_cv, rng)
    stock = LongRun(biology, futures, kept, threshold)
    with tracking(None):  # each step takes a moment, and a bar for each would only flicker
        catch = _limit(stock, "constant catch", peak.msy, risk, rng)
        rate = _limit(stock, "constant rate", peak.exploitation_rate, risk, rng)
    return LongRunYields(
        mcy=catch.level,
        mcy_biomass=catch.biomass,
        cay_rate=rate.level,
        may=rate.catch,
        cay_biomass=rate.biomass,
        threshold=threshold,
        risk=risk,
        searched=pd.concat([catch.searched, rate.searched], ignore_index=True),
        warnings=tuple(dict.fromkeys(catch.warnings + rate.warnings)),
    )


long_run_yields = estimate_yields


def _years_to_settle(biology: Biology | Population, peak: DeterministicYield, years: int, most: float) -> int:
    """Double ``years`` until a stock fished at the rate of MSY is no longer living off its first biomass."""
    typical = biology.median() if isinstance(biology, Population) else biology
    while 2 * years <= most:
        average = np.ones((1, biology.max_age - 1 + years))
        catch = fished(typical, 0, 0, [peak.exploitation_rate] * years, average).catch[0, -1]
        if catch < (1 + _NEARBY) * peak.msy:
            break
        years *= 2
    return years


def _limit(stock: LongRun, policy: Policy, guess: float, risk: float, rng: np.random.Generator) -> _Limit:
    tried: dict[float, Floats] = {}

    @cache
    def outcomes(level: float) -> Floats:
        by_block = stock.outcomes(policy, level)
        tried[level] = by_block.mean(axis=1)
        return by_block

    def mean(quantity: int, level: float) -> float:
        return float(outcomes(level)[quantity].mean())

    ceiling = stock.biology.max_exploitation
    warnings: tuple[str, ...] = ()
    if mean(RISK, 0.0) > risk:
        level = 0.0
        warnings = (
            f"With no fishing at all the stock is below {stock.threshold:.0%} of B0 in "
            f"{mean(RISK, 0.0):.0%} of years, so no catch meets the rule.",
        )
    else:
        level = _largest_safe(lambda trial: mean(RISK, trial) - risk, guess, ceiling)
        if policy == "constant rate" and mean(CATCH, 0.99 * level) > mean(CATCH, level):
            options = {"xatol": _PRECISION * level}
            level = float(minimize_scalar(lambda x: -mean(CATCH, x), bounds=(0, level), options=options).x)
        if policy == "constant catch":
            warnings = _unsustainable(level, mean(CATCH, level), guess, risk)
            level = min(level, guess)
    errors = _monte_carlo_errors(outcomes, policy, level, ceiling, risk, rng)
    values = (level, mean(CATCH, level), mean(BIOMASS, level))
    searched = pd.DataFrame(
        [(policy, trial, *means) for trial, means in sorted(tried.items())],
        columns=["policy", "level", "risk", "catch", "biomass"],
    )
    best, catch, biomass = (Estimate(value, error) for value, error in zip(values, errors, strict=True))
    return _Limit(best, catch, biomass, searched, warnings)


def _unsustainable(level: float, caught: float, msy: float, risk: float) -> tuple[str, ...]:
    cut = f" The MCY is cut to the MSY, {msy:.2%} of B0." if level > msy else ""
    if caught < (1 - risk) * level:
        return (
            f"The maximum exploitation rate leaves {1 - caught / level:.0%} of the largest safe catch "
            f"uncaught, so it is not a catch that can be taken every year.{cut} Raise the threshold.",
        )
    if level > (1 + _NEARBY) * msy:
        return (
            f"A catch of {level:.2%} of B0 meets the risk rule for as long as was simulated, but no catch "
            f"above the MSY can last.{cut} Check the steepness.",
        )
    return ()


def _largest_safe(excess_risk: Callable[[float], float], guess: float, ceiling: float) -> float:
    safe, unsafe = 0.0, min(guess, ceiling)
    while excess_risk(unsafe) <= 0:
        if unsafe == ceiling:
            return ceiling
        safe, unsafe = unsafe, min(1.5 * unsafe, ceiling)
    return float(brentq(excess_risk, safe, unsafe, rtol=_PRECISION))


def _monte_carlo_errors(
    outcomes: Callable[[float], Floats],
    policy: Policy,
    level: float,
    ceiling: float,
    risk: float,
    rng: np.random.Generator,
) -> list[float]:
    """Bootstrap the blocks of runs, repeating the search on parabolas through three nearby levels."""
    if level == 0:
        biomass = outcomes(level)[BIOMASS]
        return [0.0, 0.0, float(biomass.std(ddof=1) / np.sqrt(len(biomass)))]
    knots = np.array([-_NEARBY, 0, _NEARBY])
    by_block = np.array([outcomes(level * (1 + float(step))) for step in knots])
    blocks = by_block.shape[-1]
    weights = rng.multinomial(blocks, np.full(blocks, 1 / blocks), size=_BOOTSTRAPS) / blocks
    steps = np.linspace(-2 * _NEARBY, min(2 * _NEARBY, ceiling / level - 1), 2001)
    interpolation = np.vander(steps, 3) @ np.linalg.inv(np.vander(knots, 3))
    curves = np.einsum("sk,kqb->qsb", interpolation, by_block @ weights.T)
    reward = curves[CATCH] if policy == "constant rate" else steps[:, None]
    best = np.where(curves[RISK] <= risk, reward, -np.inf).argmax(axis=0)
    chosen = curves[:, best, np.arange(_BOOTSTRAPS)]
    return [float(values.std(ddof=1)) for values in (level * steps[best], chosen[CATCH], chosen[BIOMASS])]
