"""The ``assessment`` study."""

from fishbook.studies.advice import ADVICE_OUTPUTS
from fishbook.studies.catch_history import CATCHES
from fishbook.studies.method import Method
from fishbook.studies.methods.assessment.analysis import analyse, glance
from fishbook.studies.methods.assessment.building import check
from fishbook.studies.methods.assessment.compositions import COMPOSITIONS
from fishbook.studies.methods.assessment.life import AGEING_ERROR, AT_AGE
from fishbook.studies.methods.assessment.settings import AssessmentSettings
from fishbook.studies.methods.assessment.sources import INDICES

METHOD = Method(
    name="assessment",
    description="Stock status, yields and catch advice, from catches by fleet, indices and age compositions.",
    chapter="assessment",
    settings=AssessmentSettings,
    tables=(CATCHES, INDICES, COMPOSITIONS, AT_AGE, AGEING_ERROR),
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "Posterior medians: `b0`; `current_biomass`, `depletion` and `exploitation_rate` in the "
        "last catch year; `msy`, `b_msy`, `u_msy`, `b_over_b_msy` and `u_over_u_msy`; and each parameter "
        "that was estimated. They are blank when the sampler failed.",
        "biomass": "Mid-year mature biomass in tonnes: `year, median, lower, upper`.",
        "depletion": "The same, as a share of B0.",
        "recruitment": "The number of fish of age 1.",
        "exploitation": "The share caught of the age that is fished hardest.",
        "kobe": "Each year's biomass and exploitation rate over their MSY levels, and the chances of being "
        "on the wrong side of each.",
        "selectivities": "The share of each age that each fleet and series selects, with limits.",
        "index_fits": "Each observation with its fitted value, limits and standardised residual. `cv` "
        "includes the process error.",
        "composition_fits": "Each observed proportion with its fitted value and Pearson residual.",
        "mean_age_fits": "Each composition's observed and fitted mean age, and the standardised residual.",
        "residual_tests": "For each index and each source of ages: the root mean square residual, which "
        "should be near 1, and the p-value of a runs test.",
        "priors": "Each prior's limits beside the posterior's. `narrowing` is near 0 where the data add "
        "nothing.",
        "draws": "Each quantity of `estimates` in each draw, by chain.",
        "convergence": "Each quantity's effective sample size and R-hat.",
        "diagnostics": "The sampler's chains, draws, divergences, steps and attempts, and whether it "
        "converged.",
        "retrospective": "Biomass, depletion and exploitation at the posterior's peak, with the data cut at "
        "each `last_year`.",
        "mohns_rho": "The mean relative revision of each, over the peels.",
        **ADVICE_OUTPUTS,
    },
)
