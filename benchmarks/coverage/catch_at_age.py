"""The direct estimator and the key, on simulated observer programmes whose tows are alike within trips."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.coverage import SAMPLES, covered
from benchmarks.timing import Measurement
from fishbook.methods import catch_at_age as method
from fishbook.methods.catch_at_age import Fishery, FisheryDesign, Observed

REPLICATES, RARE, PLUS_GROUP = 80, 0.03, 8
_USUAL = FisheryDesign(commercial_tows=20_000)
# A tree cannot be grown from a few trips, so those programmes cover the grounds as the fleet does.
_EVEN = tuple(replace(ground, observed_share=ground.catch_share) for ground in _USUAL.grounds)
_SIX_TRIPS = {"trip_sizes": (6, 8, 10, 12, 16, 20), "otolith_tows": 60, "otoliths": 360, "grounds": _EVEN}
_SIX_TOWS = {"trip_sizes": (1,) * 6, "otolith_tows": 6, "otoliths": 300, "grounds": _EVEN}


def _one_a_class(data: Observed, rng: np.random.Generator) -> Observed:
    """Keep, of each tow's aged fish, one from each 10 cm class."""
    shuffled = data.ages.sample(frac=1, random_state=rng)
    return replace(data, ages=shuffled.groupby([shuffled["tow"], shuffled["length"] // 10]).head(1))


def _truths(fishery: Fishery) -> tuple[pd.Series, np.ndarray]:
    truth = fishery.truth
    kg = truth["proportion"] @ fishery._stock.kg
    whole = [
        fishery.catches["catch_kg"].sum() / kg,
        truth["age"] @ truth["proportion"],
        truth["proportion"][truth["sex"] == "female"].sum(),
    ]
    return truth.set_index(["sex", "age"])["proportion"], np.array(whole)


def _cover(
    what: str, fishery: Fishery, plan: dict[str, object], estimator: str, samples: int, *, tree: bool = False
) -> Iterator[Measurement]:
    rng, (shares, whole) = np.random.default_rng(1), _truths(fishery)
    # Like tows are added up, which spares each replicate the whole logbook.
    logbook = fishery.catches.assign(depth=np.ceil(fishery.catches["depth"] / 10) * 10 - 5)
    catches = logbook.groupby(["depth", "ground"], as_index=False)["catch_kg"].sum()
    classes, totals = [], []
    for _ in range(samples):
        data = fishery.observe(seed=rng, **plan)
        seen = (_one_a_class(data, rng) if estimator == "key" else data).samples()
        strata = (
            method.stratify(seen, ["depth", "ground"], min_tows=30, categorical=["ground"]) if tree else None
        )
        catch = method.estimate_catch_at_age(
            seen, strata, catches, plus_group=PLUS_GROUP, estimator=estimator
        )
        catch = method.bootstrap(catch, seed=rng, replicates=REPLICATES, resample="trips")
        # A class beyond the ages that were found has no interval, which counts as a miss.
        found = catch.frequencies.set_index(["sex", "age"]).reindex(shares.index)
        classes.append((found["lower"] <= shares) & (shares <= found["upper"]))
        lower, upper = catch.summary()[["lower", "upper"]].to_numpy()[:3].T
        totals.append((lower <= whole) & (whole <= upper))
    hits, is_rare = np.array(classes), (shares < RARE).to_numpy()
    yield covered(f"{what}: common classes", hits[:, ~is_rare])
    yield covered(f"{what}: classes under {RARE:.0%}", hits[:, is_rare], rare=True)
    for name, column in zip(("fish", "mean age", "share of females"), np.transpose(totals), strict=True):
        yield covered(f"{what}: {name}", column)


def measure(samples: int = SAMPLES) -> Iterator[Measurement]:
    """Count how often each interval holds the truth, for few clusters and for a tree on uneven coverage."""
    fishery = method.simulate_fishery(_USUAL, seed=1)
    yield from _cover("direct, 6 tows", fishery, _SIX_TOWS, "direct", samples)
    yield from _cover("direct, 6 trips", fishery, _SIX_TRIPS, "direct", samples)
    yield from _cover("key, 6 trips", fishery, _SIX_TRIPS | {"otoliths": 3000}, "key", samples)
    yield from _cover("direct, 16 trips and a tree", fishery, {}, "direct", samples, tree=True)
    yield from _cover("key, 16 trips and a tree", fishery, {"otoliths": 10_000}, "key", samples, tree=True)
