"""The yields and decision tables that stock reduction and assessment share."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishbook.biology import Biology
from fishbook.methods.decisions import Projection, largest_catch, project
from fishbook.methods.decisions.projection import overrun_multiplier
from fishbook.methods.yields import estimate_msy, estimate_yields, yield_tonnages
from fishbook.population import AssessedStock, Population
from fishbook.studies.advice_settings import DecisionSettings, YieldSettings
from fishbook.studies.catch_history import latest_overrun, reported
from fishbook.tables.wording import listed

_DEFAULT_SHARES = (0, 0.25, 0.5, 0.75, 1)

ADVICE_OUTPUTS = {
    "yields": "Long-run and deterministic yields, as shares of B0 and, in rows ending `_t`, as tonnes of "
    "reported catch. `se` is Monte Carlo error.",
    "decisions": "For each option: its mean yearly catch, the final depletion, the performance measures, "
    "whether and when it meets each criterion, and the final year.",
    "criteria": "The largest constant yearly catch that meets each criterion, or 0 if a closure does not. "
    "Where any catch would, it is the largest that the stock could supply, and a note says so.",
    "projections": "Mid-year biomass over B0 under each option: `option, year, mean`, the 95% interval and "
    "the quartiles.",
}


class Advice(NamedTuple):
    """The part of a study's results that looks ahead."""

    tables: dict[str, pd.DataFrame]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    details: dict[str, Any]


def advise(
    stock: AssessedStock | None,
    biology: Biology | Population,
    rule: YieldSettings,
    settings: DecisionSettings,
    catches: pd.DataFrame,
    seeds: tuple[int, int],
) -> Advice:
    """Find the long-run yields and, unless the fit failed and ``stock`` is None, the advice in tonnes.

    The seeds are whole numbers, for the yields and the futures, so that every option meets the same futures.
    """
    yields, steady = estimate_yields(biology, seed=seeds[0], **rule.model_dump()), estimate_msy(biology)
    rows, notes = [yields.summary(), steady.summary()], []
    keys = {"decisions": "option", "criteria": "criterion", "projections": "option"}
    tables = {name: pd.DataFrame(columns=[key]) for name, key in keys.items()}
    if stock is not None:
        overrun = latest_overrun(catches) if settings.overrun is None else settings.overrun
        tonnes = yield_tonnages(stock, yields, overrun=overrun, seed=seeds[1])
        rows.append(tonnes.assign(quantity=tonnes["quantity"] + "_t"))
        tables = _decision_tables(stock, settings, catches, overrun, seeds[1])
        supplied = tables["criteria"].pop("limited_by_supply")
        if capped := tables["criteria"].loc[supplied, "criterion"].tolist():
            notes.append(
                f"Even the heaviest fishing that the model allows meets the criterion for {listed(capped)}, "
                "so its largest catch is only the most that the stock could supply. That is not a safe catch."
            )
        notes.append(f"Future catches and yields are reported tonnes, with an overrun of {overrun:.3g}%.")
    return Advice(
        tables={"yields": pd.concat(rows, ignore_index=True)[["quantity", "estimate", "se"]], **tables},
        warnings=yields.warnings + steady.warnings,
        notes=tuple(notes),
        details={"yields": yields, "deterministic_yield": steady},
    )


def _options(settings: DecisionSettings, catches: pd.DataFrame) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each option's name, its kind, and the arguments that project it."""
    constant, years = settings.catches or (), settings.years
    if not (constant or settings.exploitation_rates or settings.schedules):
        latest = reported(catches).loc[lambda taken: taken > 0].iloc[-1]
        constant = tuple(share * latest for share in _DEFAULT_SHARES)
    for catch in dict.fromkeys(constant):
        yield f"{catch:.10g} t", "catch", {"catches": [catch] * years}
    for rate in dict.fromkeys(settings.exploitation_rates):
        yield f"rate {rate:.10g}", "rate", {"exploitation_rates": [rate] * years}
    for name, yearly in settings.schedules.items():
        yield f"schedule {name}", "schedule", {"catches": np.pad(yearly, (0, years - len(yearly)), "edge")}


def _performance(future: Projection, settings: DecisionSettings, overrun: float) -> dict[str, Any]:
    caught = future.trajectories.catch[:, -settings.years :].mean() / overrun_multiplier(overrun)
    safety, target = (
        future.probability_above(level) for level in (settings.safety_level, settings.target_level)
    )
    previous = max(future.last_observed_year - 1, int(future.years[0]))
    return {
        "mean_catch": caught,
        "final_depletion": future.relative_biomass()[:, -1].mean(),
        "p_improve": future.probability_improved(or_above=settings.target_level),
        "p_improve_on_previous": future.probability_improved(since=previous, or_above=settings.target_level),
        "p_above_safety": safety,
        "p_above_target": target,
        "p_rebuild": future.probability_rebuilt(or_above=settings.safety_level),
        "p_catch_short": future.probability_short(),
        "meets_safety": safety > settings.safety_probability,
        "meets_target": target > settings.target_probability,
        "first_safety_year": future.first_year_above(settings.safety_level, settings.safety_probability),
        "first_target_year": future.first_year_above(settings.target_level, settings.target_probability),
        "final_year": int(future.years[-1]),
    }


def _criteria(stock: AssessedStock, settings: DecisionSettings, overrun: float, seed: int) -> pd.DataFrame:
    above, years = Projection.probability_above, settings.years
    rules: dict[str, tuple[Callable[[Projection], float], float, int]] = {
        "safety": (partial(above, level=settings.safety_level), settings.safety_probability, years),
        "target": (partial(above, level=settings.target_level), settings.target_probability, years),
        "improve": (partial(Projection.probability_improved, or_above=settings.target_level), 0.5, years),
        "rebuild": (partial(Projection.probability_rebuilt, or_above=settings.safety_level), 0.5, 1),
    }
    rows = []
    for name, (measure, chance, span) in rules.items():
        largest = partial(largest_catch, stock, probability=chance, years=span, overrun=overrun, seed=seed)
        catch, capped = largest(measure=measure), False
        # A catch that is not there to be taken spares the stock, and so can seem to meet a criterion.
        taking = partial(project, stock, overrun=overrun, seed=seed)
        if np.isinf(catch) or _supplied(taking(catches=[catch] * span)) < chance / 2:
            catch, capped = min(catch, largest(measure=_supplied)), True
        rows.append((name, chance, span, catch, capped))
    return pd.DataFrame(
        rows, columns=["criterion", "probability", "years", "largest_catch", "limited_by_supply"]
    )


def _supplied(future: Projection) -> float:
    return 1 - future.probability_short()


def _decision_tables(
    stock: AssessedStock, settings: DecisionSettings, catches: pd.DataFrame, overrun: float, seed: int
) -> dict[str, pd.DataFrame]:
    decisions, fans = [], []
    for name, kind, schedule in _options(settings, catches):
        future = project(stock, overrun=overrun, seed=seed, **schedule)
        decisions.append({"option": name, "kind": kind, **_performance(future, settings, overrun)})
        fan = future.fan()
        fans.append(fan.assign(option=name)[["option", *fan.columns]])
    years = dict.fromkeys(["first_safety_year", "first_target_year"], "Int64")
    return {
        "decisions": pd.DataFrame(decisions).astype(years),
        "criteria": _criteria(stock, settings, overrun, seed),
        "projections": pd.concat(fans, ignore_index=True),
    }
