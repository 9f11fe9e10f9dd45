"""Stock reduction: how large a stock must have been for its catches to leave the trend that surveys saw.

The method is that of Francis et al. (1995). Taught in ``roughy-1995/method``.
"""

from fishbook.methods.stock_reduction.estimation import estimate_biomass, fit
from fishbook.methods.stock_reduction.indices import Index
from fishbook.methods.stock_reduction.result import StockReduction
from fishbook.methods.stock_reduction.simulation import simulate_indices

__all__ = ["Index", "StockReduction", "estimate_biomass", "fit", "simulate_indices"]
