"""Sampling the posterior, checking the chains, and trying harder until they pass or the effort runs out."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from fishbook.arguments import Setting, checked
from fishbook.methods.assessment.convergence import MOST_DIVERGENCES, convergence_table, failures
from fishbook.methods.assessment.doubts import doubts
from fishbook.methods.assessment.draws import joined, quantities
from fishbook.methods.assessment.model import StockModel
from fishbook.methods.assessment.nuts import Plan
from fishbook.methods.assessment.packing import Packed, pack
from fishbook.methods.assessment.peaks import highest_peak
from fishbook.methods.assessment.result import Assessment
from fishbook.methods.assessment.sampling import Chains, carried_on, pilot
from fishbook.resampling import Seed, generator

_CARE = ((0.88, True), (0.95, True), (0.99, True), (0.99, False))
"""The target acceptance, and whether B0 is anchored, each time that divergences force a fresh start."""

_FAR_APART = 1.05  # an R-hat that more of the same draws would not mend
_MOST_KEPT = 1000
_USUAL_MAX_DRAWS = 16_000
_USUAL_MAX_WORK = 1.2e10  # all the steps times the cells of each; a few minutes of one core


@checked
def estimate_status(
    model: StockModel,
    *,
    seed: Seed,
    chains: Annotated[int, Setting("The number of independent chains.", ge=2, cap=16)] = 4,
    warmup: Annotated[int, Setting("The draws that each chain spends on tuning.", ge=50, cap=5000)] = 100,
    draws: Annotated[int, Setting("The draws of each chain at the first attempt.", ge=10, cap=5000)] = 500,
    max_draws: Annotated[
        int | None,
        Setting(
            "The most draws of each chain. By default 16000, or what a few minutes allow.", ge=10, cap=10**6
        ),
    ] = None,
) -> Assessment:
    """Draw from the posterior of a stock's size, status and reference points.

    The model extends A1 to A33 of Francis et al. (1995), and the sampler is nutpie's No-U-Turn sampler. It
    passes when every quantity has an R-hat of at most 1.01 and an effective size of at least 400, and at most
    1% of the draws diverge. Until then it doubles the draws, or starts afresh with shorter steps. The same
    seed gives the same draws on any number of workers. Taught in ``assessment/method``.

    Examples
    --------
    >>> from fishbook.methods.assessment import EXAMPLE_VALUES, example_model, simulate_stock
    >>> stock = simulate_stock(example_model(years=15, max_age=8), seed=1, values=EXAMPLE_VALUES)
    >>> fit = estimate_status(stock.model, seed=1)
    >>> fit.converged, 30_000 < fit.estimate("b0").estimate < 80_000
    (True, True)
    """
    rng, packed = generator(seed), pack(model)
    run, care, attempts, spent = pilot(highest_peak(model, packed), chains, rng), 0, 0, 0
    plan, is_afresh = Plan(warmup, min(draws, max_draws or draws), 1, 0), True
    while True:
        acceptance, is_anchored = _CARE[min(care, len(_CARE) - 1)]
        more = carried_on(packed, run, plan._replace(acceptance=acceptance), is_anchored, rng)
        run, attempts = more if is_afresh else run.followed_by(more, max(draws, _MOST_KEPT)), attempts + 1
        fit = _assessed(model, packed, run, attempts, rng)
        if fit.converged:
            return replace(fit, warnings=doubts(fit))

        has_diverged = fit.sampler["divergences"] > MOST_DIVERGENCES * fit.sampler["draws"]
        is_afresh = has_diverged or not fit.convergence["r_hat"].max() < _FAR_APART
        care += has_diverged
        length = run.length if has_diverged and care < len(_CARE) else 2 * run.length
        spent += more.steps
        work = _cells(packed) * (spent + more.steps / more.length * (length if is_afresh else run.length))
        if length > (max_draws or _USUAL_MAX_DRAWS) or (max_draws is None and work > _USUAL_MAX_WORK):
            return fit
        kept = len(run.samples[0].points)
        if is_afresh and length > run.length:
            kept *= 2 if 2 * kept <= max(draws, _MOST_KEPT) else 1
        plan = Plan(
            2 * warmup if is_afresh else warmup, kept, length // kept if is_afresh else run.thinning, 0
        )


def _cells(packed: Packed) -> int:
    """Measure the work of one gradient, so that the limit on effort does not depend on the machine."""
    return (
        packed.sexes * packed.dynamics.ages * len(packed.dynamics.catches)
        + 2 * len(packed.data.counts)
        + 2000
    )


def _assessed(
    model: StockModel, packed: Packed, run: Chains, attempts: int, rng: np.random.Generator
) -> Assessment:
    sample, chains = joined(run.samples), len(run.samples)
    table, total = quantities(model, packed, sample, rng), chains * run.length
    convergence = convergence_table(table, chains)
    failed = failures(convergence, sum(run.divergences) / total)
    warning = (
        f"The sampler failed, so there is no status and no advice: after {run.length} draws a chain, "
        f"{', and '.join(failed)}. This usually means that the data conflict, or cannot settle all that is "
        "estimated. Look at the fits, then fix a selectivity, narrow a prior, or add process_error. To draw "
        "for longer, raise the sampler's max_draws."
    )
    return Assessment(
        converged=not failed,
        model=model,
        draws=table,
        convergence=convergence,
        sampler={
            "chains": chains,
            "draws": total,
            "divergences": sum(run.divergences),
            "steps_per_draw": run.steps / total,
            "attempts": attempts,
        },
        _sample=sample,
        _packed=packed,
        warnings=(warning,) if failed else (),
    )
