"""Reasons to doubt a stock reduction."""

from collections.abc import Iterator

from fishbook.formatting import number
from fishbook.methods.stock_reduction.result import Status
from fishbook.methods.stock_reduction.trials import Sway, Trials, is_coarse

FEWEST_EFFECTIVE_HISTORIES = 50
"""With fewer, each tail of a 95% interval rests on a single history."""
_TOLERABLE_SWAY = 0.1


def _rounded(tonnes: float) -> str:
    return number(float(f"{tonnes:.3g}"))


def doubts(
    status: Status, trials: Trials, min_effective_size: float, collapsed: bool, sway: Sway | None
) -> tuple[str, ...]:
    """Return the warnings of a fit, the gravest first."""
    if status == "impossible":
        return (
            f"No run can take the catch: with B0 from {_rounded(trials.values[0])} to "
            f"{_rounded(trials.values[-1])} t, every one needs more than the maximum exploitation rate in "
            "some year. There is no estimate. Allow a larger B0, and check the units of the catch.",
        )
    effective, drawn = trials.sums.effective_size, number(len(trials.sums.by_history))
    small = f"The effective sample size is only {effective:.0f} after {drawn} recruitment histories"
    if collapsed:
        return (
            f"{small}: the sample has collapsed, so no status is stated and no advice given. Long or precise "
            'series do this. Write method = "assessment" in study.toml, whose sampler can follow them. Or '
            "draw far more histories, or add process error.",
        )
    warnings = list(_of_the_range(status, trials, sway))
    if effective < min_effective_size:
        warnings.append(
            f"{small}, the limit; {min_effective_size:.0f} were wanted. The results may change with the "
            "seed. Raise max_draws, or, if the model cannot follow the indices as closely as their c.v.s "
            'demand, add process error. A study with method = "assessment" has a stronger sampler.'
        )
    return tuple(warnings)


def _of_the_range(status: Status, trials: Trials, sway: Sway | None) -> Iterator[str]:
    lowest, highest, relative = _rounded(trials.values[0]), _rounded(trials.values[-1]), trials.sums.relative
    if status == "unbounded":
        yield (
            f"The data do not bound B0 from above: a stock of {highest} t still has {relative[-1]:.0%} of "
            "the best likelihood. There is no estimate. The data do rule out a B0 below about "
            f"{_rounded(trials.plausible_range()[0])} t. If other evidence limits B0, give its range."
        )
        return
    for is_open, side, limit, left in (
        (trials.open_above, "above", highest, relative[-1]),
        (trials.open_below, "below", lowest, relative[0]),
    ):
        if is_open:
            yield (
                f"The data do not bound B0 from {side} within the range tried: {limit} t still has "
                f"{left:.0%} of the best likelihood. Every estimate depends on that limit."
            )
    if sway and sway.whole > (1 + _TOLERABLE_SWAY) * sway.favoured:
        used = "whole range" if trials.values[-1] >= sway.highest else "first"
        yield (
            f"The range given for B0 sways the answer. B0 is {_rounded(sway.favoured)} t over the stocks "
            f"that the data favour, up to {_rounded(sway.up_to)} t, but {_rounded(sway.whole)} t over the "
            f"whole range, up to {_rounded(sway.highest)} t: larger stocks fit poorly, but there are many of "
            f"them. The results are for the {used}. Give no range, or an upper limit that other evidence "
            "supports."
        )
    if is_coarse(trials):
        yield "The trial values of B0 are too far apart to trace the peak. Give a narrower range."
