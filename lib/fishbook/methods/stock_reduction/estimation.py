"""Fitting a stock reduction by importance sampling."""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from fishbook.arguments import Setting, checked
from fishbook.biology import Biology
from fishbook.errors import require
from fishbook.methods.stock_reduction import trials as search
from fishbook.methods.stock_reduction.doubts import FEWEST_EFFECTIVE_HISTORIES, doubts
from fishbook.methods.stock_reduction.indices import Index
from fishbook.methods.stock_reduction.result import Status, StockReduction
from fishbook.methods.stock_reduction.runs import BLOCK, Block, Runs
from fishbook.methods.stock_reduction.trials import Trials
from fishbook.resampling import Seed, generator

_TRIALS = 19
_TRIALS_WITHOUT_VARIATION = 201  # each costs one run, and only their spacing smooths the answer


@checked
def estimate_biomass(
    biology: Biology,
    years: ArrayLike,
    removals: ArrayLike,
    indices: Sequence[Index],
    *,
    seed: Seed,
    draws: Annotated[int, Setting("The recruitment histories to start with.", ge=1, cap=2_000_000)] = 20_000,
    max_draws: Annotated[
        int | None,
        Setting("The most histories to draw. By default, ten times `draws`.", ge=1, cap=20_000_000),
    ] = None,
    min_effective_size: Annotated[float, Setting("Draw more until this many count.", ge=0)] = 1000,
    sample_size: Annotated[int, Setting("The runs in the importance sample.", ge=2, cap=100_000)] = 5000,
    virgin_biomass_range: tuple[float, float] | None = None,
) -> StockReduction:
    """Estimate virgin and current biomass from a complete catch history and relative indices.

    Every B0 in the range has the same prior weight, and each index has the catchability that suits it best.
    The equations are A25 to A33 in Francis et al. (1995). Taught in ``roughy-1995/method``.

    Parameters
    ----------
    biology
        The stock's life history.
    years, removals
        Every year since fishing began, and the tonnes removed in each, overruns included.
    indices
        Any number of biomass and mean-length series.
    seed
        For the recruitment histories and the sample.
    draws
        The number of recruitment histories to start with.
    max_draws, min_effective_size
        More histories are drawn while their effective number is below ``min_effective_size``, up to
        ``max_draws``: by default ten times ``draws``. The result warns if that is not enough.
    sample_size
        The number of runs in the importance sample.
    virgin_biomass_range
        The smallest and largest B0 to consider, in tonnes. By default the range is widened until the
        likelihood at each end is below 1% of its peak. So it is within a range that is far wider than that.

    Examples
    --------
    >>> from fishbook import Biology, LengthWeight
    >>> biology = Biology(
    ...     natural_mortality=0.1, recruitment_age=5, recruitment_width=2, l_infinity=60, k=0.15, t0=0,
    ...     length_weight=LengthWeight(0.01, 3), sigma_r=0.3, steepness=0.75, max_age=30,
    ... )
    >>> survey = Index([2001, 2004, 2008], [100, 72, 41], cv=0.1)
    >>> stock = estimate_biomass(biology, range(2001, 2009), [100] * 8, [survey], seed=1, draws=4000)
    >>> stock.status, round(stock.depletion.estimate, 1)
    ('estimated', 0.4)
    """
    runs = _checked_runs(biology, years, removals, indices)
    max_draws = 10 * draws if max_draws is None else max_draws
    require(max_draws >= draws, f"max_draws ({max_draws}) cannot be less than draws ({draws}).")
    count = _TRIALS
    if biology.sigma_r == 0:  # every history is the same
        draws, max_draws, min_effective_size, count = 1, 1, 0, _TRIALS_WITHOUT_VARIATION
    rng = generator(seed)
    blocks = _new_blocks(draws, rng)

    if virgin_biomass_range is None:
        trials, is_scan = _locate(runs, blocks, count)
    else:
        lowest, highest = virgin_biomass_range
        require(0 < lowest < highest < np.inf, "virgin_biomass_range is two tonnages, the smaller first.")
        trials, is_scan = (
            search.evaluate(runs, search.span(runs, lowest, highest, blocks[:1], count), blocks),
            False,
        )

    while True:
        if is_scan and trials.sums.relative.any() and not trials.open_above:
            values = search.narrow(runs, trials, blocks, count)
            trials, is_scan = search.evaluate(runs, values, blocks), False
        if not is_scan:
            trials = search.widen(runs, trials, blocks, virgin_biomass_range or (0, np.inf))
            trials = search.refine(runs, trials, blocks)
        drawn, effective = len(trials.sums.by_history), trials.sums.effective_size
        if effective >= min_effective_size or drawn >= max_draws:
            break
        needed = math.ceil(drawn * (1.2 * min_effective_size / max(effective, 1) - 1) / BLOCK) * BLOCK
        more = _new_blocks(min(needed, max_draws - drawn), rng)
        trials = Trials(trials.values, trials.sums.with_histories(runs.sums(trials.values, more)))
        blocks += more

    status = _status(trials, given_range=virgin_biomass_range is not None)
    virgin, strengths, distinct, evidence = np.empty(0), np.empty((0, 0)), 0, math.nan
    if status in {"estimated", "limited by range"}:
        virgin, strengths, distinct = runs.sample(trials.values, blocks, trials.sums, sample_size, rng)
        evidence = logsumexp(trials.sums.by_biomass) + math.log((trials.values[1] - trials.values[0]) / drawn)
    collapsed = len(virgin) > 0 and biology.sigma_r > 0 and effective < FEWEST_EFFECTIVE_HISTORIES
    beyond = None
    if virgin_biomass_range and status == "estimated":
        beyond = search.over_whole_range(runs, trials, virgin_biomass_range[1], blocks)
    return StockReduction(
        status=status,
        collapsed=collapsed,
        biology=biology,
        years=runs.first_year + np.arange(len(runs.removals)),
        removals=runs.removals,
        indices=runs.indices,
        profile=pd.DataFrame(
            {"b0": trials.values, "likelihood": trials.sums.relative, "failed": trials.sums.failures / drawn}
        ),
        sampled_virgin_biomass=virgin,
        sampled_strengths=strengths,
        draws=drawn,
        effective_size=effective,
        distinct_runs=distinct,
        log_evidence=float(evidence),
        warnings=doubts(status, trials, min_effective_size, collapsed, beyond),
    )


fit = estimate_biomass


def _checked_runs(biology: Biology, years: ArrayLike, removals: ArrayLike, indices: Sequence[Index]) -> Runs:
    when, taken = np.array(years, dtype=float, ndmin=1), np.array(removals, dtype=float, ndmin=1)
    require(when.ndim == 1 and when.size and when.shape == taken.shape, "Give one removal for each year.")
    order = np.argsort(when)
    when, taken = when[order], taken[order]
    require(
        (np.diff(when) == 1).all() and when[0] == np.floor(when[0]),
        "The catch history repeats or skips a year. Give each year once, with 0 where nothing was caught.",
    )
    require((np.isfinite(taken) & (taken >= 0)).all(), "Every removal must be a number from 0 up.")
    require(taken.any(), "Nothing was ever caught, so the indices cannot show how large the stock is.")
    require(len(indices) > 0, "At least one index is needed.")
    for index in indices:
        require(
            when[0] <= index.years[0] and index.years[-1] <= when[-1],
            f"{index.name} has a year outside the catch history, {when[0]:.0f} to {when[-1]:.0f}.",
        )
    require(len({index.name for index in indices}) == len(indices), "Give each index a name of its own.")
    return Runs(biology, int(when[0]), taken, tuple(indices))


def _new_blocks(draws: int, rng: np.random.Generator) -> list[Block]:
    sizes = [min(BLOCK, draws - start) for start in range(0, draws, BLOCK)]
    return [Block(int(rng.integers(2**63)), size) for size in sizes]


def _locate(runs: Runs, blocks: list[Block], count: int) -> tuple[Trials, bool]:
    """Return equally spaced trials where a pilot finds an upper bound, or else the full scan and True."""
    pilot = blocks[:1]
    scan = search.evaluate(runs, search.scan_values(runs), pilot)
    if scan.open_above or not scan.sums.relative.any():
        return search.evaluate(runs, scan.values, blocks), True
    return search.evaluate(runs, search.narrow(runs, scan, pilot, count), blocks), False


def _status(trials: Trials, given_range: bool) -> Status:
    if not trials.sums.relative.any():
        return "impossible"
    if trials.open_above and not given_range:
        return "unbounded"
    return "limited by range" if trials.open_above or trials.open_below else "estimated"
