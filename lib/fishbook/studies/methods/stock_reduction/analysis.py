"""Running a stock-reduction study: the fit, then the yields, then the advice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.stock_reduction import Index, estimate_biomass
from fishbook.methods.stock_reduction.runs import Runs
from fishbook.population import simulate
from fishbook.resampling import generator
from fishbook.studies.advice import advise
from fishbook.studies.catch_history import (
    extended,
    fished_before,
    overrun_notes,
    removals,
    summed_fleets_notes,
)
from fishbook.studies.index_table import labelled
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.stock_reduction.inputs import StockReductionSettings

_POOR_FIT = 2.0  # a root mean square residual twice what the c.v.s allow


def _series(settings: StockReductionSettings, indices: pd.DataFrame) -> list[Index]:
    series = []
    for (kind, name), rows in labelled(indices).groupby(["kind", "series"]):
        biomass = kind == "biomass"
        cv = np.hypot(rows["cv"], settings.process_error if biomass else 0)
        errors = settings.biomass_errors if biomass else "normal"
        series.append(Index(rows["year"], rows["value"], cv, kind=kind, name=name, errors=errors))
    return series


def _poor_fits(index_fits: pd.DataFrame) -> tuple[str, ...]:
    misfit = np.sqrt(np.square(index_fits["residual"]).groupby(index_fits["series"]).mean())
    return tuple(
        f"The model does not follow {name}: its residuals are {size:.1f} times as large as its c.v.s allow, "
        "so the intervals are too narrow. Widen the c.v.s or add process_error."
        for name, size in misfit[misfit > _POOR_FIT].items()
    )


def glance(settings: StockReductionSettings, tables: Tables) -> dict[str, float]:
    """Return the depletion that fits best when every year class is average."""
    taken = removals(extended(tables["catches"], tables["indices"]["year"].max())[0])
    series = _series(settings, tables["indices"])
    whole = len(taken) == taken.index[-1] - taken.index[0] + 1 and taken.any()
    require(whole and tables["indices"]["year"].min() >= taken.index[0], "The catch history is not whole.")
    require(any(len(index.years) > 2 for index in series), "No series is long enough to show a trend.")
    biology = settings.biology.build(settings.length_weight.build())
    virgin = np.geomspace(taken.max(), 100 * taken.sum(), 400)
    stocks = simulate(biology, virgin, taken)
    best = Runs(biology, taken.index[0], taken.to_numpy(), tuple(series)).log_likelihood(stocks).argmax()
    return {"depletion": float(stocks.mid_year_biomass[best, -1] / virgin[best])}


def analyse(settings: StockReductionSettings, tables: Tables) -> StudyResults:
    """Fit the stock and, if that gives an estimate, project it."""
    biology = settings.biology.build(settings.length_weight.build())
    catches, assumed = extended(tables["catches"], tables["indices"]["year"].max())
    taken, series = removals(catches), _series(settings, tables["indices"])
    fit_seed, yield_seed, future_seed = generator(settings.seed).integers(2**63, size=3).tolist()
    stock = estimate_biomass(
        biology,
        taken.index,
        taken,
        series,
        seed=fit_seed,
        draws=settings.draws,
        max_draws=settings.max_draws,
        min_effective_size=settings.min_effective_size,
        sample_size=settings.sample_size,
        virgin_biomass_range=settings.b0_range,
    )
    usable = stock if stock.has_estimate and not stock.collapsed else None
    advice = advise(usable, biology, settings.yields, settings.decisions, catches, (yield_seed, future_seed))
    results = {
        "biomass": stock.biomass(),
        "exploitation": stock.exploitation(),
        "index_fits": stock.index_fits(),
        "b0_profile": stock.profile,
        "diagnostics": stock.diagnostics(),
    }
    dated = [f"current_biomass and depletion are for the middle of {stock.years[-1]}."] if usable else []
    notes = [*dated, *summed_fleets_notes(catches), *overrun_notes(tables["catches"]), *assumed]
    notes += [
        f"{one.name} has one observation, and so no trend to fit." for one in series if len(one.years) < 2
    ]
    if stock.collapsed:  # so that no report can draw a status from it
        stock = replace(stock, sampled_virgin_biomass=np.empty(0), sampled_strengths=np.empty((0, 0)))
    return StudyResults(
        estimates=stock.summary().drop(columns="year"),
        tables=results | advice.tables,
        notes=(*notes, *advice.notes),
        details={"fit": stock, **advice.details},
        warnings=stock.warnings
        + _poor_fits(results["index_fits"])
        + fished_before(catches)
        + advice.warnings,
    )
