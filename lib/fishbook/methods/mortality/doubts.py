"""Reasons to doubt a mean-age estimate or its interval, as whole sentences."""

from collections.abc import Iterator

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.mortality.sample import AgeSample
from fishbook.methods.mortality.sampling_error import SamplingError
from fishbook.methods.mortality.span import AgeSpan
from fishbook.methods.mortality.total_variance import Procedure
from fishbook.results import Estimate

_FEW_FISH = 20
_FEW_STATIONS = 3
_MANY_FAILURES = 0.01
_NOTABLE_CHANGE = 0.03
_LONG_GAP = 8  # mean lifetimes; chance leaves such a gap in under one sample in a thousand


def about_ages(sample: AgeSample, span: AgeSpan, mortality: float) -> Iterator[str]:
    """Warn where fractions of a year matter: the formula is for whole ages."""
    whole = span.estimate(np.floor(sample.ages), sample.weights)
    if not whole <= mortality * (1 + _NOTABLE_CHANGE):
        change = "leave no fish past recruitment" if np.isnan(whole) else f"give {whole:.3g}"
        yield (
            "The formula is for whole ages, and some ages here are fractions or means of two readings. For "
            f"fish this short-lived it matters: ages rounded down to completed years {change}."
        )


def about_strays(sample: AgeSample, span: AgeSpan, mortality: float) -> Iterator[str]:
    """Warn of ages far beyond all the rest, such as a code of 99, if they move the estimate."""
    used = np.flatnonzero((sample.ages >= span.first) & (sample.weights > 0))
    order = used[np.argsort(sample.ages[used])]
    excess, weights = sample.ages[order] - span.first, sample.weights[order]
    counts = sample.fish["count"].to_numpy()[order] / sample.one_fish
    mean_so_far = np.cumsum(weights * excess) / np.cumsum(weights)
    gaps = (np.diff(excess) > _LONG_GAP * (1 + mean_so_far[:-1])) & (counts.cumsum()[:-1] >= _FEW_FISH)
    if not (span.is_open and gaps.any()):
        return
    last = gaps.argmax()
    without = span.mortality(mean_so_far[last], 1.0)
    if without > mortality * (1 + _NOTABLE_CHANGE):
        below, above = span.first + excess[last : last + 2]
        yield (
            f"The ages jump from {below:g} to {above:g}. Without the {counts[last + 1 :].sum():.0f} fish "
            f"past that gap the estimate would be {without:.3g}. If {above:g} is a slip, or a code for an "
            "unreadable otolith, leave the age blank."
        )


def about_sampling(sampling: SamplingError) -> Iterator[str]:
    """Warn of too few fish or stations."""
    if sampling.equivalent_size < _FEW_FISH:
        yield (
            f"The sample is worth only about {sampling.equivalent_size:.0f} fully recruited fish drawn at "
            "random, so the estimate is imprecise and tends to be too high."
        )
    if sampling.effective_stations < _FEW_STATIONS:
        yield (
            f"The estimate rests on the equivalent of {sampling.effective_stations:.1f} equally weighted "
            "stations. That is too few to show how stations differ, so the interval is only a rough guide."
        )
    yield from _failures("bootstrap", sampling.replicates)


def about_simulation(estimate: Estimate, simulated: Floats, procedure: Procedure) -> Iterator[str]:
    """Warn of simulated samples with no estimate, and of a bias that is large beside the standard error."""
    yield from _failures("simulated", simulated)
    if estimate.se > 0 and abs(shift := np.nanmedian(simulated) - estimate.estimate) > estimate.se / 2:
        interval = "shifted the same way" if procedure == "report" else "widened both ways"
        yield (
            "In simulation, reading error, uneven recruitment or a small sample shift the estimate by "
            f"{shift / estimate.estimate:+.1%}. The interval is {interval}, whereas the truth is "
            "likelier to lie on the other side."
        )


def _failures(name: str, replicates: Floats) -> Iterator[str]:
    if (failed := np.isnan(replicates).sum()) > _MANY_FAILURES * len(replicates):
        yield (
            f"{failed / len(replicates):.0%} of the {name} samples had no fish past the full recruitment "
            "age, or no decline, and were left out. So the interval is too narrow."
        )
