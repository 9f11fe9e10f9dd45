"""The ``indicators`` study: which of mean length, otolith weight and age would show depletion."""

from fishbook.studies.method import Method
from fishbook.studies.methods.indicators.analysis import analyse, glance
from fishbook.studies.methods.indicators.checks import check
from fishbook.studies.methods.indicators.inputs import TABLES, IndicatorSettings

METHOD = Method(
    name="indicators",
    description="How well mean length, otolith weight and age would show that fishing has depleted a stock.",
    chapter="indicators-1995",
    settings=IndicatorSettings,
    tables=TABLES,
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "biomass_decline, the share of the first year's biomass that is lost by the second (not "
        "the share left), and each indicator's S_rel. Intervals cover only the sampling of the fish behind "
        "the curves.",
        "sensitivity": "Each indicator's mean and s.d. in the two years, its decline, S_rel, the chance of "
        "detecting the change (p_sig), and the effective sample size that gives the power asked for.",
        "curves": "The mean and s.d. of each measurement at each age of the model.",
        "trajectory": "Each year's F, share of the unfished biomass left, and mean of each indicator.",
        "equal_cost": "The fish, effective sample size and p_sig that one budget buys for each indicator.",
        "variable_recruitment": "S_rel, p_sig and the false-alarm rate when year classes vary in strength.",
        "size_selection": "S_rel and p_sig when fishing selects by length, and the false-alarm rate when "
        "only one of the two samples does.",
    },
)
