"""The direct estimator and the key, on simulated observer programmes whose tows are alike within trips."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods import catch_at_age as method
from fishbook.methods.catch_at_age import CatchAtAge, Fishery, FisheryDesign, Observed

REPLICATES, RARE, PLUS_GROUP = 80, 0.03, 8
_USUAL = FisheryDesign(commercial_tows=200_000)
# A tree cannot be grown from a few trips, so those programmes cover the grounds as the fleet does.
_EVEN = tuple(replace(ground, observed_share=ground.catch_share) for ground in _USUAL.grounds)


def _six_tows(fishery: Fishery, rng: np.random.Generator) -> Observed:
    return fishery.observe(seed=rng, trip_sizes=(1,) * 6, otolith_tows=6, otoliths=300, grounds=_EVEN)


def _six_trips(fishery: Fishery, rng: np.random.Generator, each: int = 6) -> Observed:
    sizes = (6, 8, 10, 12, 16, 20)
    return fishery.observe(seed=rng, trip_sizes=sizes, otolith_tows=60, otoliths=60 * each, grounds=_EVEN)


def _sixteen_trips(fishery: Fishery, rng: np.random.Generator, each: int = 4) -> Observed:
    return fishery.observe(seed=rng, otoliths=200 * each)


def _survey(fishery: Fishery, rng: np.random.Generator) -> Observed:
    """Make four tows on each ground. Fish are equally dense on all, so areas go as the fleet's catch does."""
    data = fishery.observe(seed=rng, trip_sizes=(1,) * 60, otolith_tows=60, otoliths=1800)
    tows = data.tows.groupby("ground").head(4)
    areas = np.array([ground.catch_share for ground in _USUAL.grounds])[tows["ground"] - 1]
    lengths, ages = (fish[fish["tow"].isin(tows["tow"])] for fish in (data.lengths, data.ages))
    return replace(
        data, tows=tows.assign(stratum=tows["ground"], stratum_area=areas), lengths=lengths, ages=ages
    )


def _by_length(plan: Callable[..., Observed], fishery: Fishery, rng: np.random.Generator) -> Observed:
    """Age one fish from each 10 cm class of a tow."""
    data = plan(fishery, rng, each=_USUAL.fish_measured)
    shuffled = data.ages.sample(frac=1, random_state=rng)
    return replace(data, ages=shuffled.groupby([shuffled["tow"], shuffled["length"] // 10]).head(1))


def _estimate(data: Observed, catches: pd.DataFrame, estimator: str, rng: np.random.Generator) -> CatchAtAge:
    samples, is_survey, strata = data.samples(), "stratum" in data.tows, None
    if is_survey:
        strata = method.own_strata(samples)
    elif len(data.tows) > 100:
        strata = method.stratify(samples, ["depth", "ground"], min_tows=30, categorical=["ground"])
    catch = method.estimate_catch_at_age(
        samples, strata, None if is_survey else catches, plus_group=PLUS_GROUP, estimator=estimator
    )
    within = "stratum" if is_survey else None
    return method.bootstrap(catch, seed=rng, replicates=REPLICATES, resample="trips", within=within)


def _cover(what: str, fishery: Fishery, plan: Callable[..., Observed], samples: int) -> Iterator[Measurement]:
    rng, truth = np.random.default_rng(1), fishery.truth
    shares, fish_kg = truth.set_index(["sex", "age"])["proportion"], truth["proportion"] @ fishery._stock.kg
    # Like tows are added up, which spares each replicate the whole logbook.
    logbook = fishery.catches.assign(depth=np.ceil(fishery.catches["depth"] / 10) * 10 - 5)
    catches = logbook.groupby(["depth", "ground"], as_index=False)["catch_kg"].sum()
    classes, totals = [], []
    for _ in range(samples):
        data = plan(fishery, rng)
        catch = _estimate(data, catches, what.partition(",")[0], rng)
        # A class beyond the ages that were found has no interval, which counts as a miss.
        found = catch.frequencies.set_index(["sex", "age"]).reindex(shares.index)
        classes.append((found["lower"] <= shares) & (shares <= found["upper"]))
        kg = len(data.tows) * _USUAL.mean_catch_kg if plan is _survey else catches["catch_kg"].sum()
        whole = np.array([kg / fish_kg, truth["age"] @ truth["proportion"], shares["female"].sum()])
        lower, upper = catch.summary()[["lower", "upper"]].to_numpy()[:3].T
        totals.append((lower <= whole) & (whole <= upper))
    hits, is_rare = np.array(classes), (shares < RARE).to_numpy()
    yield covered(f"{what}: common classes", hits[:, ~is_rare])
    yield covered(f"{what}: classes under {RARE:.0%}", hits[:, is_rare], rare=True)
    each = [covered(f"{what}: fish, mean age, share of females", column) for column in np.transpose(totals)]
    yield Measurement(
        each[0][0], ", ".join(line[1] for line in each), *each[0][2:4], all(line[4] for line in each)
    )


def measure(samples: int = SAMPLES) -> Iterator[Measurement]:
    """Count how often each interval holds the truth. The key's otoliths are chosen by length."""
    fishery = method.simulate_fishery(_USUAL, seed=1)
    plans = {
        "direct, 6 tows": _six_tows,
        "direct, 4 tows in each of 3 areas": _survey,
        "direct, 6 trips": _six_trips,
        "key, 6 trips": partial(_by_length, _six_trips),
        "direct, 16 trips and a tree": _sixteen_trips,
        "key, 16 trips and a tree": partial(_by_length, _sixteen_trips),
    }
    for what, plan in plans.items():
        yield from _cover(what, fishery, plan, samples)
