"""The ``stock-reduction`` study."""

from fishbook.studies.advice import ADVICE_OUTPUTS
from fishbook.studies.catch_history import CATCHES
from fishbook.studies.method import Method
from fishbook.studies.methods.stock_reduction.analysis import analyse, glance
from fishbook.studies.methods.stock_reduction.inputs import INDICES, StockReductionSettings, check

METHOD = Method(
    name="stock-reduction",
    description="Virgin and current biomass, yields and catch advice, from a catch history and indices.",
    chapter="roughy-1995",
    settings=StockReductionSettings,
    tables=(CATCHES, INDICES),
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "`b0`, `current_biomass` and `depletion` (their ratio). The last two are for the middle "
        "of the last year of catches or indices, which a note gives. All are blank when the data give no "
        "estimate, or the sample has collapsed.",
        "biomass": "Mid-year biomass in tonnes: `year, mean, lower, upper`.",
        "exploitation": "The exploitation rate: `year, mean, lower, upper`.",
        "index_fits": "Each observation with its fitted value, interval and standardised residual.",
        "b0_profile": "Each trial B0, its relative likelihood, and the share of runs that failed to take "
        "the catch.",
        "diagnostics": "The sampler's size, effective size, distinct runs and share of failed runs.",
        **ADVICE_OUTPUTS,
    },
)
