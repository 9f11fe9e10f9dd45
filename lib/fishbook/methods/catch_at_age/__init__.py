"""Catch at age straight from otoliths: stratify the observed tows, then raise them to the commercial catch.

The method is that of Francis (2002). Taught in ``hoki-2002/method``.
"""

from fishbook.methods.catch_at_age.choice import EstimatorChoice, choose_estimator
from fishbook.methods.catch_at_age.design import FisheryDesign, Ground
from fishbook.methods.catch_at_age.estimation import estimate, estimate_catch_at_age
from fishbook.methods.catch_at_age.precision import Precision, expected_precision
from fishbook.methods.catch_at_age.representation import coverage
from fishbook.methods.catch_at_age.result import CatchAtAge
from fishbook.methods.catch_at_age.samples import Samples, observer_samples
from fishbook.methods.catch_at_age.selection import SelectionTest, selection_test
from fishbook.methods.catch_at_age.simulation import Fishery, Observed, simulate_fishery
from fishbook.methods.catch_at_age.strata import Strata, own_strata, stratify
from fishbook.methods.catch_at_age.uncertainty import bootstrap

__all__ = [
    "CatchAtAge",
    "EstimatorChoice",
    "Fishery",
    "FisheryDesign",
    "Ground",
    "Observed",
    "Precision",
    "Samples",
    "SelectionTest",
    "Strata",
    "bootstrap",
    "choose_estimator",
    "coverage",
    "estimate",
    "estimate_catch_at_age",
    "expected_precision",
    "observer_samples",
    "own_strata",
    "selection_test",
    "simulate_fishery",
    "stratify",
]
