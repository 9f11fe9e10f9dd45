"""Running an assessment study: the fit, then the retrospective, then the advice."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.assessment import Assessment, estimate_status, fit_retrospective
from fishbook.methods.assessment.doubts import LITTLE_NARROWING
from fishbook.methods.assessment.peaks import rough_depletion
from fishbook.methods.assessment.priors import VALID_RANGES
from fishbook.resampling import generator
from fishbook.studies.advice import Advice, advise
from fishbook.studies.catch_history import fished_before, overrun_notes
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.assessment.building import stock_model
from fishbook.studies.methods.assessment.settings import OLD_SAMPLER, AssessmentSettings
from fishbook.tables.wording import listed

_EMPTY_ADVICE = {
    "yields": "quantity",
    "decisions": "option",
    "criteria": "criterion",
    "projections": "option",
}


def _setting_notes(settings: AssessmentSettings) -> Iterator[str]:
    if unused := [name for name in OLD_SAMPLER if getattr(settings, name) is not None]:
        yield (
            f"The stock reduction's sampler is not run, so its {listed(unused)} had no effect. This method's "
            "settings go under [sampler]."
        )
    if settings.biomass_errors == "normal":
        yield "biomass_errors had no effect: in this method every index is lognormal."
    biology = settings.biology
    if biology.maturity_age is not None and biology.recruitment_age is not None:
        yield (
            "maturity_age is given, so recruitment_age had no effect. For a fishery that takes fish before "
            "or after they mature, give its selectivity under [fleets.NAME]."
        )


def _fit_notes(fit: Assessment) -> Iterator[str]:
    last, end = fit.model.last_catch_year, int(fit.years[-1])
    if end > last:
        yield (
            f"The catches end in {last} and the observations in {end}, so the catch of {last} was repeated "
            f"up to {end}. The status is that of {last}, and the projections start in {end + 1}."
        )
    for one in fit.model.series:
        if len(one.observed_years) == 1 and one.catchability is None:
            yield f"{one.name} has one observation and a free catchability, so it says nothing of the stock."
    if fit.converged:
        yield f"The current biomass, depletion and exploitation rate are those of {last}."
        priors = fit.priors()
        unmoved = priors[priors["quantity"].isin(VALID_RANGES) & (priors["narrowing"] < LITTLE_NARROWING)]
        for name in unmoved["quantity"]:
            yield f"The data hardly narrow {name}, so its estimate is mostly the prior's."
        yield (
            "MSY and the projections keep the pattern of fishing by age of the last year that had a catch. "
            "An exploitation rate is that of the age fished hardest."
        )


def _tables(fit: Assessment) -> dict[str, pd.DataFrame]:
    chains = int(fit.sampler["chains"])
    chain, draw = np.divmod(np.arange(len(fit.draws)), len(fit.draws) // chains)
    diagnostics = fit.sampler | {"converged": float(fit.converged)}
    return {
        "biomass": fit.biomass(),
        "depletion": fit.depletion(),
        "recruitment": fit.recruitment(),
        "exploitation": fit.exploitation(),
        "kobe": fit.kobe() if fit.converged else fit.kobe()[:0],
        "selectivities": fit.selectivities(),
        "index_fits": fit.index_fits(),
        "composition_fits": fit.composition_fits(),
        "mean_age_fits": fit.mean_age_fits(),
        "residual_tests": fit.residual_tests(),
        "priors": fit.priors(),
        "draws": pd.concat([pd.DataFrame({"chain": chain + 1, "draw": draw + 1}), fit.draws], axis=1),
        "convergence": fit.convergence,
        "diagnostics": pd.DataFrame({"quantity": list(diagnostics), "value": list(diagnostics.values())}),
    }


def glance(settings: AssessmentSettings, tables: Tables) -> dict[str, float]:
    """Return the depletion that fits best when every year class is average."""
    model = stock_model(settings, tables)
    require(any(len(one.observed_years) > 2 for one in model.series), "No series can show a trend.")
    return {"depletion": rough_depletion(model)}


def analyse(settings: AssessmentSettings, tables: Tables) -> StudyResults:
    """Fit the stock and, if the sampler converges, give advice."""
    model, catches = stock_model(settings, tables), tables["catches"]
    fit_seed, *seeds = generator(settings.seed).integers(2**63, size=3).tolist()
    fit = estimate_status(model, seed=fit_seed, **settings.sampler.model_dump())
    retrospective = fit_retrospective(model, years=settings.retrospective_years)
    advice = Advice({name: pd.DataFrame(columns=[key]) for name, key in _EMPTY_ADVICE.items()}, (), (), {})
    if fit.converged:
        stock = fit.stock()
        advice = advise(stock, stock.population, settings.yields, settings.decisions, catches, tuple(seeds))
    starts_fished = model.life.initial_depletion < 1 or model.priors.initial_depletion
    history = (
        () if starts_fished else fished_before(catches, remedy=", or set initial_depletion under [biology]")
    )
    peels = {"retrospective": retrospective.peels, "mohns_rho": retrospective.summary()}
    return StudyResults(
        estimates=fit.summary(),
        tables=_tables(fit) | peels | advice.tables,
        notes=(*_setting_notes(settings), *overrun_notes(catches), *_fit_notes(fit), *advice.notes),
        details={"fit": fit, "retrospective": retrospective, **advice.details},
        warnings=fit.warnings + history + (retrospective.warnings if fit.converged else ()) + advice.warnings,
    )
