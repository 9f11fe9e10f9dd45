"""Depletion indicators: whether mean length, age or otolith weight would show that a stock has shrunk.

The method is that of Francis & Smith (1995). Taught in ``indicators-1995/method``.
"""

from fishbook.methods.indicators.cohorts import CohortModel, fishing_mortality
from fishbook.methods.indicators.comparison import Sensitivity, estimate_sensitivity, sensitivity
from fishbook.methods.indicators.curves import AgeCurve, FittedCurve, fit_curve
from fishbook.methods.indicators.power import detection_probability, equal_cost, required_sample_size
from fishbook.methods.indicators.recruitment import (
    RecruitmentEffect,
    estimate_recruitment_effect,
    vary_recruitment,
)
from fishbook.methods.indicators.selectivity import SelectionEffect, estimate_selection_effect, select_by_size
from fishbook.methods.indicators.simulation import simulate_fish

__all__ = [
    "AgeCurve",
    "CohortModel",
    "FittedCurve",
    "RecruitmentEffect",
    "SelectionEffect",
    "Sensitivity",
    "detection_probability",
    "equal_cost",
    "estimate_recruitment_effect",
    "estimate_selection_effect",
    "estimate_sensitivity",
    "fishing_mortality",
    "fit_curve",
    "required_sample_size",
    "select_by_size",
    "sensitivity",
    "simulate_fish",
    "vary_recruitment",
]
