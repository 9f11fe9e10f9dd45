"""Commercial catch and effort: catch rates, bycatch, and where along a fishing ground they were taken.

Taught in ``roughy-1995/reproduction-catch-rates``.
"""

from fishbook.methods.catch_effort.axis import distance_along, peak_catches
from fishbook.methods.catch_effort.rates import catch_rates, estimate_catch_rates
from fishbook.methods.catch_effort.simulation import SimulatedFishery, simulate_fishery

__all__ = [
    "SimulatedFishery",
    "catch_rates",
    "distance_along",
    "estimate_catch_rates",
    "peak_catches",
    "simulate_fishery",
]
