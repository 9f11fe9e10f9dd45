"""Proportions at age from many measured fish and a few aged ones.

Count the fish with :func:`tabulate`, then apply an age-length key, fit Morton and Bravington's mixture or
slice the lengths. The methods are those of Basson et al. (2005). Taught in ``tuna-2005/method``.
"""

from fishbook.methods.age_length.bootstrap import bootstrap
from fishbook.methods.age_length.choice import LengthChoice, chosen_by_length_test
from fishbook.methods.age_length.classes import LengthClasses
from fishbook.methods.age_length.composition import AgeComposition
from fishbook.methods.age_length.disagreement import Disagreement
from fishbook.methods.age_length.key import KeyEstimate, estimate_by_key
from fishbook.methods.age_length.length_at_age import LengthAtAge
from fishbook.methods.age_length.mixture import fit_mixture
from fishbook.methods.age_length.mixture_result import MixtureFit
from fishbook.methods.age_length.simulation import SimulatedSeason, simulate_season
from fishbook.methods.age_length.slicing import SlicedEstimate, estimate_by_slicing
from fishbook.methods.age_length.tally import Tally, tabulate

# The names that these were released under.
apply_key = estimate_by_key
slice_cohorts = estimate_by_slicing

__all__ = [
    "AgeComposition",
    "Disagreement",
    "KeyEstimate",
    "LengthAtAge",
    "LengthChoice",
    "LengthClasses",
    "MixtureFit",
    "SimulatedSeason",
    "SlicedEstimate",
    "Tally",
    "apply_key",
    "bootstrap",
    "chosen_by_length_test",
    "estimate_by_key",
    "estimate_by_slicing",
    "fit_mixture",
    "simulate_season",
    "slice_cohorts",
    "tabulate",
]
