"""Length at age, weight at length and maturity, for all the fish and for each sex.

Growth and weight have the forms that Francis et al. (1995) take as given for orange roughy. Taught in
``growth/your-data``.
"""

from fishbook.methods.growth.curve import Curve
from fishbook.methods.growth.estimation import estimate_growth
from fishbook.methods.growth.result import GrowthEstimate
from fishbook.methods.growth.simulation import simulate_fish

__all__ = ["Curve", "GrowthEstimate", "estimate_growth", "simulate_fish"]
