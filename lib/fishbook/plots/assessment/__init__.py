"""Figures of a fitted assessment."""

from fishbook.plots.assessment.fits import age_residuals, compositions, index_fit, mean_ages, residuals
from fishbook.plots.assessment.parameters import prior_and_posterior, selectivities
from fishbook.plots.assessment.status import catches, history, kobe, retrospective

__all__ = [
    "age_residuals",
    "catches",
    "compositions",
    "history",
    "index_fit",
    "kobe",
    "mean_ages",
    "prior_and_posterior",
    "residuals",
    "retrospective",
    "selectivities",
]
