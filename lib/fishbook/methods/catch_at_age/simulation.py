"""A simulated fishery whose true catch at age is known, and the observers who sample it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishbook.arrays import Ints
from fishbook.errors import require
from fishbook.methods.catch_at_age.columns import SEXES
from fishbook.methods.catch_at_age.design import FisheryDesign
from fishbook.methods.catch_at_age.fish import Fish
from fishbook.methods.catch_at_age.fleet import Stock, make_stock, make_tows
from fishbook.methods.catch_at_age.samples import Samples, observer_samples
from fishbook.resampling import Seed, generator
from fishbook.results import Result

_FLEET_TRIP = 10  # short trips, so that their effects average out of the truth
_FIRST_IS_RIGHT = 0.7


class Observed(Result):
    """Simulated ``tows``, ``lengths`` and ``ages``, laid out as a study's tables, and their ``design``.

    Examples
    --------
    >>> list(simulate_fishery(FisheryDesign(), seed=1).observe(seed=2).ages)
    ['tow', 'sex', 'length', 'age']
    """

    tows: pd.DataFrame
    lengths: pd.DataFrame
    ages: pd.DataFrame
    design: FisheryDesign

    def samples(self, **options: Any) -> Samples:
        """Pass the tables to :func:`observer_samples`, with any of its ``options``."""
        start = pd.Timestamp(self.design.first_day)
        options = {"year_start": f"{start.day} {start.month_name()}"} | options
        return observer_samples(self.tows, self.lengths, self.ages, self.design.length_weight, **options)

    def summary(self) -> pd.DataFrame:
        """Return the size of the samples."""
        return self.samples().summary()


class Fishery(Result):
    """A simulated year of fishing.

    Attributes
    ----------
    catches
        Every commercial tow: ``date, depth, latitude, longitude``, its true stratum ``ground``, ``catch_kg``.
    truth
        The catch's real make-up by number: ``sex, age, proportion``.
    design
        What it was built from.

    Examples
    --------
    >>> len(simulate_fishery(FisheryDesign(), seed=1).observe(seed=2, otoliths=400).ages)
    400
    """

    catches: pd.DataFrame
    truth: pd.DataFrame
    design: FisheryDesign
    _stock: Stock

    def observe(self, *, seed: Seed, size_preference: float = 0, **changes: Any) -> Observed:
        """Simulate one observer programme: new trips, made by the same process as the fleet's.

        Parameters
        ----------
        seed
            For the trips and their samples.
        size_preference
            A fish one s.d. longer than its tow's mean is ``exp(size_preference)`` times as likely to be aged.
        changes
            Other values for the design's ``trip_sizes``, ``otoliths`` and further fields on observing.
        """
        require(np.isfinite(size_preference), f"size_preference must be a number, not {size_preference}.")
        rng, design, stock = generator(seed), replace(self.design, **changes), self._stock
        effort = np.array([ground.observed_share for ground in design.grounds], dtype=float)
        logbook, shares = make_tows(design, stock, np.array(design.trip_sizes), effort, rng)
        tows, each = len(logbook), design.fish_measured
        kind = (
            np.tile(np.arange(len(stock.age)), tows)
            .repeat(rng.multinomial(each, shares).ravel())
            .reshape(tows, each)
        )
        length = np.maximum(1, np.round(stock.length[kind] * rng.normal(1, design.length_cv, kind.shape)))
        measured = Fish(
            np.arange(tows).repeat(each), stock.sex[kind].ravel(), length.ravel(), np.ones(kind.size)
        ).merged()

        quota = np.bincount(
            np.resize(rng.permutation(tows)[: design.otolith_tows], design.otoliths), minlength=tows
        )
        appeal = (length - length.mean(axis=1, keepdims=True)) / np.maximum(
            length.std(axis=1, keepdims=True), 1e-9
        )
        # Sorting on Gumbel noise draws without replacement, in proportion to exp(preference * appeal).
        queue = np.argsort(-size_preference * appeal - rng.gumbel(size=kind.shape), axis=1)
        tow, turn = np.nonzero(np.arange(each) < quota[:, None])
        picked, sexes = (tow, queue[tow, turn]), np.array(SEXES, dtype=object)
        ages = pd.DataFrame({"tow": tow + 1, "sex": sexes[stock.sex[kind[picked]]], "length": length[picked]})
        logbook.insert(0, "tow", np.arange(tows) + 1)
        return Observed(
            tows=logbook,
            lengths=pd.DataFrame(
                {
                    "tow": measured.tow + 1,
                    "sex": sexes[measured.sex],
                    "length": measured.value,
                    "count": measured.fish,
                }
            ),
            ages=ages.join(_readings(design, stock.age[kind[picked]], rng)),
            design=design,
        )

    def summary(self) -> pd.DataFrame:
        """Return the truth."""
        return self.truth


def simulate_fishery(design: FisheryDesign, *, seed: Seed) -> Fishery:
    """Simulate every commercial tow of a year, and add up what was really caught.

    The model is our own, in no report. It is used in ``hoki-2002/method`` and ``hoki-2002/simulation``.

    Examples
    --------
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> observed = fishery.observe(seed=2)
    >>> len(fishery.catches), len(observed.tows), len(observed.ages)
    (3000, 240, 800)
    """
    stock = make_stock(design)
    wanted = np.array([ground.catch_share for ground in design.grounds], dtype=float)
    trip_sizes = np.bincount(np.arange(design.commercial_tows) // _FLEET_TRIP)
    logbook, shares = make_tows(design, stock, trip_sizes, wanted, generator(seed))
    ground, catch = logbook["ground"].to_numpy() - 1, logbook["catch_kg"].to_numpy()
    catch = np.ceil(
        catch * catch.sum() * (wanted / wanted.sum())[ground] / np.bincount(ground, catch)[ground]
    )
    fish = (catch / (shares @ stock.kg)) @ shares
    return Fishery(
        catches=logbook.drop(columns="trip").assign(catch_kg=catch),
        truth=pd.DataFrame(
            {"sex": np.array(SEXES)[stock.sex], "age": stock.age, "proportion": fish / fish.sum()}
        ),
        design=design,
        _stock=stock,
    )


def _readings(design: FisheryDesign, age: Ints, rng: np.random.Generator) -> pd.DataFrame:
    if not (design.unreadable or design.ambiguous):
        return pd.DataFrame({"age": age})
    fate = rng.random(len(age))
    is_lost, is_double = fate < design.unreadable, fate >= 1 - design.ambiguous
    wrong = age + np.where(age > 1, rng.choice([-1, 1], len(age)), 1)
    is_swapped = is_double & (rng.random(len(age)) > _FIRST_IS_RIGHT)
    sole, first, second = design.acceptable
    chances = np.column_stack([np.where(is_double, first, sole), np.full(len(age), second)])
    scores = rng.integers(1, 6, chances.shape) + 5 * (rng.random(chances.shape) < chances)
    first_choice = pd.DataFrame({"age": np.where(is_swapped, wrong, age), "score": scores[:, 0]})
    second_choice = pd.DataFrame({"age_2": np.where(is_swapped, age, wrong), "score_2": scores[:, 1]})
    return first_choice[~is_lost].reindex(first_choice.index).join(second_choice[is_double])
