"""A Bayesian age-structured assessment, fitted to catches, indices and age compositions.

It descends from the stock reduction of Francis et al. (1995). Taught in ``assessment/method``.
"""

from fishbook.methods.assessment.estimation import estimate_status
from fishbook.methods.assessment.fits import runs_test
from fishbook.methods.assessment.life_history import LifeHistory
from fishbook.methods.assessment.model import Fleet, Series, StockModel
from fishbook.methods.assessment.priors import Prior, Priors
from fishbook.methods.assessment.result import Assessment
from fishbook.methods.assessment.retrospective import Retrospective, fit_retrospective
from fishbook.methods.assessment.simulation import (
    EXAMPLE_VALUES,
    SimulatedStock,
    example_model,
    simulate_stock,
)

__all__ = [
    "EXAMPLE_VALUES",
    "Assessment",
    "Fleet",
    "LifeHistory",
    "Prior",
    "Priors",
    "Retrospective",
    "Series",
    "SimulatedStock",
    "StockModel",
    "estimate_status",
    "example_model",
    "fit_retrospective",
    "runs_test",
    "simulate_stock",
]
