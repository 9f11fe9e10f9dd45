"""Mortality from a sample of ages: total mortality, which is natural mortality only in an unfished stock.

The mean-age method is that of Doonan and Tracey (1997). Taught in ``mortality-1997/method``.
"""

from fishbook.methods.mortality.catch_curves import CatchCurve, ChapmanRobson, catch_curve, chapman_robson
from fishbook.methods.mortality.estimation import Mortality, estimate_mortality
from fishbook.methods.mortality.key import LengthKey
from fishbook.methods.mortality.mean_age import mean_age_mortality
from fishbook.methods.mortality.sample import AgeSample, age_sample
from fishbook.methods.mortality.sampling_error import equivalent_sample_size
from fishbook.methods.mortality.sensitivity import Difference, by_starting_age, difference_test, sensitivities
from fishbook.methods.mortality.simulation import simulate_ages
from fishbook.methods.mortality.total_variance import TotalError, total_error

__all__ = [
    "AgeSample",
    "CatchCurve",
    "ChapmanRobson",
    "Difference",
    "LengthKey",
    "Mortality",
    "TotalError",
    "age_sample",
    "by_starting_age",
    "catch_curve",
    "chapman_robson",
    "difference_test",
    "equivalent_sample_size",
    "estimate_mortality",
    "mean_age_mortality",
    "sensitivities",
    "simulate_ages",
    "total_error",
]
