"""Mortality from the mean age of the fully recruited fish."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.mortality.key import class_means
from fishbook.methods.mortality.sample import AgeSample, as_sample, span_of
from fishbook.methods.mortality.span import AgeSpan


def mean_age_mortality(sample: AgeSample | pd.DataFrame | ArrayLike, full_recruitment_age: int) -> float:
    """Return log(1 + 1 / (x - T_c)) per year, where x is the weighted mean of the ages from T_c up.

    This is the estimator of Doonan and Tracey (1997, section 4), and the likeliest value if ages are
    geometric. If the sample has a plus group or a last age, it is the likeliest value given that. It is total
    mortality, and natural mortality only if the stock is unfished. Taught in ``mortality-1997/method``.

    Parameters
    ----------
    sample
        From :func:`age_sample`, or whatever that takes as its ``ages``.
    full_recruitment_age
        T_c, the first age at which every fish can be caught.

    Examples
    --------
    >>> round(mean_age_mortality([2, 3, 3, 4, 6], 3), 3)  # a mean of 1 year past 3: half survive a year
    0.693
    """
    sample = as_sample(sample)
    span = usable_span(sample, full_recruitment_age)
    mortality = span.estimate(sample.ages, sample.weights)
    require(
        np.isfinite(mortality),
        f"The numbers of fish do not fall from age {span.first} to age {span.last or span.plus_group}, so "
        "they give no mortality. Choose another full_recruitment_age, or use more of the old ages.",
    )
    return mortality


def usable_span(sample: AgeSample, full_recruitment_age: int) -> AgeSpan:
    """Return the ages to use, if some fish among them has lived past the first."""
    span = span_of(sample, full_recruitment_age)
    used = sample.ages[span.holds(sample.ages) & (sample.weights > 0)]
    require(
        len(used),
        f"No fish is as old as the full recruitment age of {span.first}: the oldest is "
        f"{sample.ages.max():g}. Choose a younger age."
        if sample.ages.max() < span.first
        else f"No fish in the sample is aged from {span.first} to {span.last or 'the oldest age'}.",
    )
    require(
        used.max() > span.first,
        f"Every fully recruited fish is exactly {span.first} years old, so none is seen to "
        "survive and mortality would be infinite. Choose a younger full recruitment age.",
    )
    return span


def station_sums(sample: AgeSample, span: AgeSpan, column: str = "age") -> Floats:
    """Return the two terms of ``span``, summed over each station's whole catch: a row a term."""
    fish, size = sample.fish, len(sample.stations)
    ages = fish[column].to_numpy()
    read, terms = fish["count"].to_numpy() * ~np.isnan(ages), span.terms(ages)
    if sample.key is not None:
        sums = [np.bincount(fish["length_class"], read * row, sample.key.classes) for row in (*terms, 1)]
        fish = sample.key.measured
        read, terms = fish["count"].to_numpy(), class_means(np.array(sums))[:, fish["length_class"]]
    raised = read * fish["raising_factor"].to_numpy()
    totals = np.array([np.bincount(fish["station"], raised * row, size) for row in (*terms, 1)])
    return np.asarray(totals[:2] * sample.stations["numbers"].to_numpy() / np.maximum(totals[2], 1e-300))


def bias_corrected(excess: float, size: float) -> float:
    """Return Chapman and Robson's estimate, less Hoenig's correction, from a sample's mean excess age."""
    years = excess * size
    overshoot = (size - 1) * (size - 2) / (size * (years + 1) * (size + years - 1))
    return float(np.log1p((size - 1) / years) - overshoot)
