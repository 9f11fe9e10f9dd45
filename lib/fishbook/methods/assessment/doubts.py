"""Reasons to doubt a fit that converged, each as a sentence with a remedy."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from fishbook.formatting import number
from fishbook.methods.assessment.result import Assessment

LITTLE_NARROWING = 0.2
_EDGE, _AT_EDGE = 0.1, 0.025  # of the range of log B0, and of the draws
_FAR_TAIL = 0.005
_SHORTFALL = 0.02
_POOR_FIT, _RARE = 1.5, 0.01


def doubts(fit: Assessment) -> tuple[str, ...]:
    """Return the warnings on the priors, the catches and the fit to each source."""
    return (*_limits_of_b0(fit), *_priors(fit), *_shortfalls(fit), *_conflicts(fit), *_poor_fits(fit))


def _limits_of_b0(fit: Assessment) -> Iterator[str]:
    lower, upper = fit.model.b0_range
    logs = np.log(fit.draws["b0"].to_numpy())
    # A strip as wide as the posterior would always hold draws, so a narrow posterior gets a narrow one.
    strip = min(_EDGE * np.log(upper / lower), 0.5 * logs.std())
    if np.mean(logs > np.log(upper) - strip) > _AT_EDGE:
        yield (
            f"The answer is partly the prior's: the data do not rule out a B0 as large as its upper limit, "
            f"{number(upper)} t, and another limit would give another biomass and status. If the limit is "
            "arbitrary, raise it. If that does not help, only a prior on a catchability, or more data, can."
        )
    if np.mean(logs < np.log(lower) + strip) > _AT_EDGE:
        yield (
            f"The answer is partly the prior's: the data do not rule out a B0 as small as its lower limit, "
            f"{number(lower)} t. Check that the catches are in tonnes, and lower the limit unless it is "
            "known."
        )


def _priors(fit: Assessment) -> Iterator[str]:
    table = fit.priors().query("quantity != 'b0'")
    scales = table[table["quantity"].str.startswith("catchability")]
    if len(scales) == 1 and scales["narrowing"].iloc[0] < LITTLE_NARROWING:
        yield (
            "The size of the stock is mostly the prior's: the data hardly narrow "
            f"{scales['quantity'].iloc[0]}. Try another median for it, and quote both results."
        )
    for row in table[~table["quantity"].str.startswith("selectivity")].itertuples():
        if not _FAR_TAIL < row.prior_below < 1 - _FAR_TAIL:
            yield (
                f"The data conflict with the prior on {row.quantity}: they put it at {number(row.median)}, "
                f"where the prior allows {number(row.prior_lower)} to {number(row.prior_upper)}. Check its "
                "units, and the selectivities and other fixed values that could be forcing it there."
            )


def _shortfalls(fit: Assessment) -> Iterator[str]:
    missed = fit.shortfall().set_index("year")["median"]
    if years := missed.index[missed > _SHORTFALL].tolist():
        named = ", ".join(map(str, years)) if len(years) < 6 else f"{len(years)} years from {years[0]}"
        yield (
            f"The catch could not be taken in {named}: up to {missed.max():.0%} of it was more than "
            f"max_exploitation, {fit.model.life.max_exploitation:g}, allows. The other data point to a "
            "smaller stock than the catches need. Check the catches, the selectivities, and any limit on B0 "
            "or catchability."
        )


def _trend(rows: pd.DataFrame) -> tuple[float, float]:
    """Return the weighted slope of a series' log residuals on the year, and its variance."""
    sd = np.sqrt(np.log1p(rows["cv"] ** 2))
    years = (rows["year"] - np.average(rows["year"], weights=sd**-2)) / sd
    information = float((years**2).sum())
    return float((years * rows["residual"]).sum() / information), 1 / information


def _conflicts(fit: Assessment) -> Iterator[str]:
    """Compare the trends that pairs of series leave unexplained in the years that they share."""
    abundance = fit.index_fits().query("kind != 'mean-length'")
    pairs = list(combinations(abundance.groupby("series"), 2))
    for (name, rows), (other_name, other) in pairs:
        first, last = (
            max(rows["year"].min(), other["year"].min()),
            min(rows["year"].max(), other["year"].max()),
        )
        shared = [table[table["year"].between(first, last)] for table in (rows, other)]
        if min(table["year"].nunique() for table in shared) < 2:
            continue
        (slope, variance), (other_slope, other_variance) = map(_trend, shared)
        if abs(slope - other_slope) > -ndtri(_RARE / 2 / len(pairs)) * np.sqrt(variance + other_variance):
            higher, lower = (name, other_name) if slope > other_slope else (other_name, name)
            yield (
                f"The series conflict: from {first} to {last}, {higher} gains on {lower} by "
                f"{np.expm1(abs(slope - other_slope)):.1%} a year more than the model can explain. The fit "
                "is a compromise that neither supports. Run the study with each alone, and quote both "
                "results."
            )


def _poor_fits(fit: Assessment) -> Iterator[str]:
    tests = fit.residual_tests()
    for row in tests.itertuples():
        size = row.residual_size
        if size > _POOR_FIT and chdtrc(row.years, row.years * size**2) < _RARE / len(tests):
            rival = " It may conflict with the ages or another series." if len(tests) > 1 else ""
            yield (
                f"The model does not follow {row.source}: its residuals are {size:.1f} times as large as its "
                f"c.v.s allow, so the limits are too narrow.{rival} Add process_error to the series."
                if row.data == "index"
                else f"The model does not follow the ages of {row.source}: their means stray {size:.1f} "
                "times as far as effective_n allows, so the limits are too narrow. Check its selectivity, or "
                f"divide its effective_n by {size**2:.1f}."
            )
        elif row.runs_p < _RARE / len(tests):
            yield (
                f"The residuals of {row.source}'s {row.data} run in streaks (p = {row.runs_p:.1g}), so the "
                "model misses a trend in them. Its catchability or selectivity may have changed: try it as "
                "two periods."
            )
