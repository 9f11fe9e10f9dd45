"""The age-structured population model behind stock reduction, yields, projections and the indicators.

Equation numbers are those of the appendix to Francis et al. (1995). Taught in ``roughy-1995/method``.
"""

from fishbook.population.dynamics import Trajectory, draw_strengths, simulate
from fishbook.population.equilibrium import equilibrium, unfished_turnover
from fishbook.population.futures import History, Population
from fishbook.population.schedule import AgeSchedule, age_schedule
from fishbook.population.stocks import AssessedStock, SampledStock

__all__ = [
    "AgeSchedule",
    "AssessedStock",
    "History",
    "Population",
    "SampledStock",
    "Trajectory",
    "age_schedule",
    "draw_strengths",
    "equilibrium",
    "simulate",
    "unfished_turnover",
]
