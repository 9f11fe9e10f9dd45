"""Whether the ages begin and end as a steady decline would: signs of a wrong first age, or of a cut-off."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from fishbook.arrays import Floats
from fishbook.biology import lognormal_multipliers
from fishbook.methods.mortality.sample import AgeSample
from fishbook.methods.mortality.span import AgeSpan

_USUAL_SIGMA_R = 0.6  # real year classes are seldom more even, whatever a study assumes
_STOCKS = 1000
_RARE_START = 0.02
_NOTABLE_CHANGE = 0.1
_ABRUPT = -20.0  # the log of the chance that no fish is older
_FEWEST_AT_A_CUT = 5
_FAVOURS_A_PLUS_GROUP = 3.0  # a log likelihood ratio
_FAVOURS_NO_ELDERS = 9.0
_TOO_SHARP = 30  # fish; the Poisson of more is too narrow for the quadrature
_DEVIATES, _CHANCES = np.polynomial.hermite_e.hermegauss(60)


def about_the_start(
    sample: AgeSample, span: AgeSpan, size: float, sigma_r: float, rng: np.random.Generator
) -> Iterator[str]:
    """Warn if the first ages hold fewer fish than weak year classes and a sample of ``size`` explain."""
    frequency = sample.frequency()
    ages, shares = frequency["age"].to_numpy(dtype=float), frequency["proportion"].to_numpy()
    mortality = span.estimate(ages, shares)
    if not mortality > 0.002:
        return
    width = max(1, round(0.25 / mortality))
    single = span.holds(ages) & (ages != span.plus_group)
    peak = int(ages[np.argmax(_running_mean(shares * single, width) * single)])
    later = AgeSpan(peak, span.plus_group, span.last).estimate(ages, shares) if peak != span.last else np.nan
    if peak <= span.first or later < mortality * (1 + _NOTABLE_CHANGE):
        return

    def shortfall(ages: Floats, fish: Floats) -> Floats:
        """Return the log odds of being among the first ages, less those that the fitted decline gives."""
        fish = fish * span.holds(ages)
        young = fish[..., ages < span.first + width].sum(axis=-1)
        rate = span.mortality(*span.terms(ages) @ fish.T)
        beyond = 0 if span.last is None else np.exp(-rate * (span.last - span.first + 1))
        expected = -np.expm1(-rate * width) / np.maximum(np.exp(-rate * width) - beyond, 1e-300)
        return np.asarray(np.log((young + 0.5) / (fish.sum(axis=-1) - young + 0.5) / expected))

    model = np.arange(span.first, (span.last or span.first + np.ceil(10 / mortality)) + 1, dtype=float)
    strengths = lognormal_multipliers(
        rng.standard_normal((_STOCKS, len(model))), max(sigma_r, _USUAL_SIGMA_R)
    )
    stocks = strengths * np.exp(-mortality * (model - span.first))
    drawn = rng.multinomial(round(size), stocks / stocks.sum(axis=1, keepdims=True)).astype(float)
    seen = shortfall(ages, size * shares / shares[span.holds(ages)].sum())
    if span.first < ages[0] - width + 1 or np.mean(shortfall(model, drawn) <= seen) < _RARE_START:
        youngest = f"the youngest fish is {ages[0]:g} and " if span.first < ages[0] else ""
        instead = f" Starting there gives {later:.3g} in place of {mortality:.3g}." if later > 0 else ""
        yield (
            f"full_recruitment_age is {span.first}, but {youngest}the numbers reach their peak at age "
            f"{peak}. Ages before the peak are usually not fully caught, and including them makes mortality "
            f"too low.{instead} Unless those year classes are known to be weak, set full_recruitment_age = "
            f"{peak}."
        )


def _running_mean(values: Floats, width: int) -> Floats:
    window = np.bartlett(2 * width + 1)
    return np.convolve(values, window / window.sum())[width : width + len(values)]


class AbruptEnd(NamedTuple):
    """The ``age`` where a sample stops short, and the mortality under each way of reading that."""

    age: int
    is_plus_group: bool
    as_plus_group: float
    as_last_age: float


def abrupt_end(sample: AgeSample, span: AgeSpan) -> AbruptEnd | None:
    """Look for a sample that stops while it still has many fish, by enough to change the estimate."""
    ages, weights, oldest = np.floor(sample.ages), sample.weights, int(sample.ages.max())
    if not span.is_open or oldest < span.first + 3:
        return None
    younger = AgeSpan(span.first, last=oldest - 1).estimate(ages, weights)
    pooled, cut = (
        AgeSpan(span.first, **{end: oldest}).estimate(ages, weights) for end in ("plus_group", "last")
    )
    # An age far beyond the rest is a code or a slip, and no plus group.
    if not pooled > 0 or oldest - ages[ages < oldest].max() > max(2, 0.5 / pooled):
        return None
    recruited = ages >= span.first
    fish = (
        weights
        / weights[recruited].sum()
        * sample.fish["count"].to_numpy()[recruited].sum()
        / sample.one_fish
    )
    at_end, before = fish[ages == oldest].sum(), fish[recruited & (ages < oldest)].sum()
    survival = np.exp(-np.fmax(younger, 0.01 / (oldest - span.first)))
    expected = (
        before * survival ** (oldest - span.first) * (1 - survival) / (1 - survival ** (oldest - span.first))
    )
    as_pooled, as_single = _log_chances(at_end, np.array([expected / (1 - survival), expected]))
    odds, none_older = as_pooled - as_single, _log_chances(0, expected * survival ** np.arange(1, 60)).sum()
    # A strong year class can pile up too, but then its elders would hardly all be missing.
    is_plus_group = bool(
        at_end > 2 * expected and odds > _FAVOURS_A_PLUS_GROUP and odds - none_older > _FAVOURS_NO_ELDERS
    )
    is_cut = none_older < _ABRUPT and at_end >= _FEWEST_AT_A_CUT
    change = 1 - (pooled if is_plus_group else np.fmax(cut, 0)) / span.estimate(ages, weights)
    if change > _NOTABLE_CHANGE / (3 if is_plus_group else 1) and (is_plus_group or is_cut):
        return AbruptEnd(oldest, is_plus_group, pooled, cut)
    return None


def _log_chances(fish: float, expected: Floats) -> Floats:
    """Return the log probability of a count, given Poisson sampling from each of some lognormal year classes.

    For a large count it leaves out a constant, so only differences have meaning.
    """
    expected = np.maximum(expected, 1e-300)
    if fish > _TOO_SHARP:
        variance = _USUAL_SIGMA_R**2 + 1 / fish
        return np.asarray(-((np.log(fish / expected) + _USUAL_SIGMA_R**2 / 2) ** 2) / (2 * variance))
    means = np.outer(expected, lognormal_multipliers(_DEVIATES, _USUAL_SIGMA_R))
    terms = fish * np.log(means) - means - gammaln(fish + 1) + np.log(_CHANCES / _CHANCES.sum())
    return np.asarray(np.logaddexp.reduce(terms, axis=1))


def about_the_end(sample: AgeSample, span: AgeSpan) -> Iterator[str]:
    """Warn of a sample that stops short, with the estimate under each way of reading that."""
    if end := abrupt_end(sample, span):
        cut = f"gives {end.as_last_age:.3g}" if end.as_last_age > 0 else "leaves no decline"
        yield (
            f"The ages stop at {end.age}, where a steady decline would leave many older fish, so the "
            f"estimate may be too high. If {end.age} also holds the older fish, set plus_group = {end.age}, "
            f"which gives {end.as_plus_group:.3g}. If they were left out, set last_age = {end.age}, which "
            f"{cut}."
        )
