"""``[yields]`` and ``[decisions]``, which stock reduction and assessment share."""

from collections.abc import Iterator
from typing import Annotated

import pandas as pd
from pydantic import Field

from fishbook.formatting import number
from fishbook.methods.yields import estimate_yields
from fishbook.methods.yields.limits import MOST_SIMULATED_YEARS
from fishbook.methods.yields.long_run import lifespan
from fishbook.studies.catch_history import reported
from fishbook.studies.method import Problems, Section, setting_of

Share = Annotated[float, Field(gt=0, lt=1)]
Tonnes = Annotated[float, Field(ge=0)]

_OUT_OF_SCALE = 50  # times the catches on record; a slip of units is 1000


class YieldSettings(Section):
    """``[yields]``: the risk rule for MCY and CAY, and its simulation."""

    threshold: float = setting_of(estimate_yields, "threshold")
    risk: float = setting_of(estimate_yields, "risk")
    assessment_cv: float = setting_of(estimate_yields, "assessment_cv")
    runs: int = setting_of(estimate_yields, "replicates")


class DecisionSettings(Section):
    """``[decisions]``: the options to project, and the criteria that judge them."""

    years: int = Field(8, ge=1, le=200, description="How many years to project.")
    catches: tuple[Tonnes, ...] | None = Field(
        None,
        max_length=50,
        description="Constant reported catches in tonnes. With no option of any kind given, 0, 25, 50, 75 "
        "and 100% of the latest catch above 0.",
    )
    exploitation_rates: tuple[Annotated[float, Field(ge=0, lt=1)], ...] = Field(
        (), max_length=50, description="Constant shares of the biomass to catch and report."
    )
    schedules: dict[str, Annotated[tuple[Tonnes, ...], Field(min_length=1)]] = Field(
        {}, max_length=50, description="Named lists of yearly catches. The last catch of each carries on."
    )
    overrun: float | None = Field(
        None, ge=0, le=1000, description="The future overrun in percent. By default, that of the last year."
    )
    safety_level: Share = Field(0.2, description="The share of B0 in the safety criterion.")
    safety_probability: Share = Field(0.9, description="The chance of exceeding it that is needed.")
    target_level: Share = Field(0.3, description="The share of B0 in the target criterion.")
    target_probability: Share = Field(0.5, description="The chance of exceeding it that is needed.")


def check_advice(decisions: DecisionSettings, catches: pd.DataFrame, problems: Problems) -> None:
    """Look for schedules that outlast the projection, and planned catches in the wrong unit."""
    for name, listed in decisions.schedules.items():
        if len(listed) > decisions.years:
            cause = f"It has {len(listed)} catches, but the projection has {decisions.years} years."
            problems.in_setting(f"decisions.schedules.{name}", cause, "Shorten it, or raise decisions.years.")
    for doubt in _out_of_scale(decisions, reported(catches)):
        problems.warn("catches", doubt)


def _out_of_scale(decisions: DecisionSettings, taken: pd.Series) -> Iterator[str]:
    if not taken.any():
        return
    latest = taken[taken > 0].iloc[-1]
    plans = {"catches": decisions.catches or ()}
    plans |= {f"schedules.{name}": listed for name, listed in decisions.schedules.items()}
    for name, planned in plans.items():
        most = max(planned, default=0)
        if most > _OUT_OF_SCALE * taken.max():
            fact, unit, factor = f"the largest year's catch is {number(taken.max())} t", "kg", 1e-3
        elif 0 < most < min(latest, taken[taken > 0].median()) / _OUT_OF_SCALE:
            fact, unit, factor = f"the latest catch is {number(latest)} t", "thousands of tonnes", 1e3
        else:
            continue
        corrected = ", ".join(f"{catch * factor:.10g}" for catch in planned)
        yield (
            f"{fact}, but decisions.{name} goes up to {number(most)}. Planned catches are in tonnes, "
            f"whatever the table's unit. If these are {unit}, write {name} = [{corrected}] under [decisions]"
        )


def check_yield_runs(yields: YieldSettings, max_age: int, least_mortality: float, problems: Problems) -> None:
    """Refuse a long-run simulation that would not fit in memory."""
    length = max_age + 3 * lifespan(least_mortality)
    if yields.runs * length > MOST_SIMULATED_YEARS:
        problems.in_setting(
            "yields.runs",
            f"{yields.runs} runs of {length} year classes are over the limit of {MOST_SIMULATED_YEARS}.",
            f"Use at most {MOST_SIMULATED_YEARS // length}, and check the biology.",
        )
