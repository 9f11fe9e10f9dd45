"""Whether males and females follow different curves."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc

from fishbook.methods.growth.curve import Curve
from fishbook.methods.growth.design import Design


class SexTest(NamedTuple):
    """One test of a curve for each sex against one for both. ``df_2`` is NaN for a chi-square."""

    test: str
    statistic: float
    df: float
    df_2: float
    p: float


def sex_tests(together: Curve, male: Curve, female: Curve, design: Design) -> list[SexTest]:
    """Compare the fits, the test to quote first. ``together`` is fitted to the sexed fish alone.

    Tows and raised fish carry less than their numbers suggest, so the gain in fit is divided by the mean
    design effect of the differences between the sexes, in the manner of Rao and Scott.
    """
    size, fish = len(together.estimates), len(together.x)
    apart = male._deviance + female._deviance
    gain, is_ogive = max(together._deviance - apart, 0), np.isnan(together.residual_sd)
    if apart < 1e-12:
        return []
    if not design.is_simple:
        influence = male._errors.influence - female._errors.influence
        unit = male._errors.unit_covariance + female._errors.unit_covariance
        ratio = gain / np.trace(np.linalg.solve(unit, influence.T @ influence))
        freedom = float(together._errors.degrees_of_freedom.mean())
        return [SexTest("F, allowing for the design", ratio, size, freedom, fdtrc(size, freedom, ratio))]
    chi_square = gain if is_ogive else fish * np.log1p(gain / apart)
    likelihood = SexTest("likelihood ratio", chi_square, size, np.nan, chdtrc(size, chi_square))
    if is_ogive:
        return [likelihood]
    freedom = fish - 2 * size
    ratio = gain / size / (apart / freedom)
    return [SexTest("F", ratio, size, freedom, fdtrc(size, freedom, ratio)), likelihood]
