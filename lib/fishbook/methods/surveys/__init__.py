"""Stratified trawl surveys: biomass, numbers at length and at age, and the sex ratio of a sampled catch.

Taught in ``survey/your-data``, and used in ``roughy-1995/reproduction-surveys`` and
``roughy-1995/reproduction-catch-rates``.
"""

from fishbook.methods.surveys.allocation import TowPlan, allot_tows
from fishbook.methods.surveys.biomass import SurveyBiomass, stratified_biomass
from fishbook.methods.surveys.estimation import estimate_survey
from fishbook.methods.surveys.result import Survey
from fishbook.methods.surveys.sexes import sex_ratio
from fishbook.methods.surveys.simulated_tables import simulate_survey_tables
from fishbook.methods.surveys.simulation import SimulatedSurvey, simulate_sex_samples, simulate_survey

__all__ = [
    "SimulatedSurvey",
    "Survey",
    "SurveyBiomass",
    "TowPlan",
    "allot_tows",
    "estimate_survey",
    "sex_ratio",
    "simulate_sex_samples",
    "simulate_survey",
    "simulate_survey_tables",
    "stratified_biomass",
]
