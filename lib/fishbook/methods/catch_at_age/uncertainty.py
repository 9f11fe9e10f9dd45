"""The bootstrap of an estimate from real ages."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.catch_at_age.clusters import TowSampler
from fishbook.methods.catch_at_age.estimators import Key
from fishbook.methods.catch_at_age.fish import Log
from fishbook.methods.catch_at_age.result import CatchAtAge, fold
from fishbook.resampling import Seed, effective_size, replicate

ENOUGH_CLUSTERS = 6
_FEWEST_EFFECTIVE = 3

Procedure = Literal["corrected", "report"]


@checked
def bootstrap(
    catch: CatchAtAge,
    *,
    seed: Seed,
    replicates: Annotated[int, Setting("The number of times to resample.", ge=2, cap=20_000)] = 400,
    resample: Literal["tows", "trips", "trips-then-tows"] = "tows",
    restratify: Annotated[bool, Setting("Grow new strata in each replicate.")] = True,
    within: str | None = None,
    procedure: Annotated[
        Procedure, Setting('"corrected" intervals hold with few trips or tows. Those of the "report" do not.')
    ] = "corrected",
) -> CatchAtAge:
    """Add a c.v. and an interval for each class, and the effective sample size, to an estimate.

    The resampling follows Section 3.3 of Francis (2002). A tow keeps its own otoliths. Their sampling error
    is already part of the differences among tows, so redrawing them too would count it twice. Taught in
    ``hoki-2002/method``, and tested in ``hoki-2002/simulation``.

    Parameters
    ----------
    catch
        From :func:`estimate_catch_at_age`.
    seed, replicates
        For the resampling.
    resample
        What is drawn with replacement: single tows, whole trips, or trips and then tows within each.
    restratify
        Grow new strata for each replicate. Strata of your own never change.
    within
        The column of the tows that names strata whose numbers of tows were fixed by design. Each is then
        resampled by itself. Strata with a single tow or trip are pooled.
    procedure
        ``"corrected"`` draws one cluster fewer than there are, and takes limits from Student's t on the
        effective number of clusters, less one. ``"report"`` draws as many as there are, as the report did,
        and takes the replicates' percentiles, which are too close together when clusters are few.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, estimate_catch_at_age, simulate_fishery
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> samples = fishery.observe(seed=2).samples()
    >>> catch = bootstrap(estimate_catch_at_age(samples, None, fishery.catches), seed=3, resample="trips")
    >>> bool(catch.effective_sample_size < samples.summary().loc[0, "otoliths"])
    True
    """
    require(str(resample) != "otoliths", "Real ages are resampled by tows or trips, not by otoliths.")
    require(procedure in {"corrected", "report"}, f'procedure is "corrected" or "report", not {procedure!r}.')
    require(
        not len(catch.replicates), "This estimate has been bootstrapped already. Pass the one from estimate."
    )
    raising, estimator = catch._raising, catch._estimator
    sampler = TowSampler(raising.samples.tows, resample, within)
    aged_tows = np.unique(estimator.otoliths.tow)
    measured_tows = np.unique(raising.samples._measured.tow)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        if procedure == "corrected":
            return sampler.weights(rng, size)
        return np.array([np.bincount(sampler.draw(rng), minlength=sampler.tows) for _ in range(size)], float)

    def block(rng: np.random.Generator, size: int) -> tuple[Floats, int, int]:
        numbers: list[Floats] = []
        borrowing = redrawn = 0
        while len(numbers) < size:
            for repeats in draw(rng, size - len(numbers)):
                if not (repeats[aged_tows].any() and repeats[measured_tows].any()):
                    redrawn += 1
                    continue
                keeps_shares = sampler.crosses and not raising.has_catches
                placed = raising.place(sampler.balanced(repeats) if keeps_shares else repeats, restratify)
                raised = estimator.apply(placed)
                numbers.append(fold(raised.numbers.sum(axis=0), catch._rows))
                borrowing += bool(raised.borrowed.any())
        return np.array(numbers), borrowing, redrawn

    numbers, borrowing, redrawn = zip(*replicate(block, replicates, seed, label="bootstrap"), strict=True)
    log = Log(list(catch.notes), list(catch.warnings))
    if not isinstance(estimator, Key):
        log.tally(
            sum(borrowing),
            f"Bootstrap replicates, of {replicates}, in which a stratum had no otolith of one sex",
            "Ages were borrowed by the same rules as in the estimate.",
        )
    log.tally(sum(redrawn), "Bootstrap replicates with no otolith at all", "They were drawn again.")
    if sampler.by_trips:
        blank = raising.samples.tows["trip"].isna().sum()
        log.tally(blank, "Tows with no trip", "Each was resampled as a trip of its own.")
    parts = _parts(catch)
    freedom, of_total = np.min([sampler.degrees_of_freedom(part) for part in parts], axis=0).tolist()
    _doubt_few(sampler, parts, freedom, procedure, log)
    return replace(
        catch,
        replicates=np.vstack(numbers),
        degrees_of_freedom=freedom if procedure == "corrected" else np.nan,
        _freedom_of_total=of_total,
        notes=tuple(log.notes),
        warnings=tuple(log.doubts),
    )


def _parts(catch: CatchAtAge) -> list[Floats]:
    """Return each tow's part in each of the samples that the ages of the catch rest on."""
    (repeats, stratum, _), otoliths = catch._raising.whole_sample, catch._estimator.otoliths
    measured = catch._raising.samples.numbers.sum(axis=1) * repeats
    read = np.bincount(otoliths.tow, otoliths.fish, len(repeats)) * repeats

    def raised(fish: Floats) -> Floats:
        totals = np.bincount(stratum, fish)[stratum]
        parts = catch.strata["fish"].to_numpy()[stratum] * fish / np.where(totals > 0, totals, 1)
        return np.asarray(parts if parts.any() else fish)

    return [raised(measured), read] if isinstance(catch._estimator, Key) else [raised(measured * (read > 0))]


def _doubt_few(sampler: TowSampler, parts: list[Floats], freedom: float, procedure: str, log: Log) -> None:
    unit = "trips" if sampler.by_trips else "tows"
    sizes = [np.bincount(sampler.cluster, part) for part in parts]
    count, worth = min(np.count_nonzero(size) for size in sizes), min(map(effective_size, sizes))
    if freedom == 0:
        log.doubts.append(
            f"The data cannot support an interval or a c.v., as no two {unit} with otoliths can be compared."
        )
    elif count < ENOUGH_CLUSTERS or worth < _FEWEST_EFFECTIVE:
        log.doubts.append(
            f"The data cannot support a reliable interval: the ages rest on {count} {unit}, which count for "
            f"{worth:.1f} of equal weight. The limits, c.v.s and effective sample size are only rough."
        )
    if procedure == "report":
        (log.doubts if worth < 30 else log.notes).append(
            f'With procedure = "report" and {count} {unit} to resample, the intervals are too narrow.'
        )
