"""The settings and tables of a stock-reduction study, and the mistakes that they can hold."""

from typing import Literal

from pydantic import Field

from fishbook.biology import by_sex
from fishbook.methods.stock_reduction import estimate_biomass
from fishbook.methods.stock_reduction.indices import LARGEST_CV
from fishbook.studies.advice_settings import DecisionSettings, YieldSettings, check_advice, check_yield_runs
from fishbook.studies.catch_history import check_history
from fishbook.studies.index_table import check_indices, index_table
from fishbook.studies.method import Problems, Settings, Tables, setting_of
from fishbook.studies.sections import BiologySection, LengthWeightSection, Positive

INDICES = index_table(("biomass", "mean-length"))

_MOST_SAMPLED_YEARS = 20_000_000  # runs times years; each takes about 100 bytes


class StockReductionSettings(Settings):
    """The settings of a ``stock-reduction`` study."""

    process_error: float = Field(
        0, ge=0, le=LARGEST_CV, description="A c.v. added in quadrature to that of each biomass observation."
    )
    biomass_errors: Literal["lognormal", "normal"] = Field(
        "lognormal", description="The error distribution of biomass indices. Mean lengths are normal."
    )
    b0_range: tuple[Positive, Positive] | None = Field(
        None, description="The smallest and largest B0 in tonnes. By default the data set the range."
    )
    draws: int = setting_of(estimate_biomass, "draws")
    max_draws: int | None = setting_of(estimate_biomass, "max_draws")
    min_effective_size: int = setting_of(estimate_biomass, "min_effective_size")
    sample_size: int = setting_of(estimate_biomass, "sample_size")
    biology: BiologySection = Field(description="The stock's life history.")
    length_weight: LengthWeightSection = Field(description="Weight at length.")
    yields: YieldSettings = Field(default_factory=YieldSettings, description="The long-run yields.")
    decisions: DecisionSettings = Field(default_factory=DecisionSettings, description="The projections.")


def check(settings: StockReductionSettings, tables: Tables, problems: Problems) -> None:
    """Look for mistakes that span the tables and settings."""
    catches = tables["catches"]
    check_history(catches, problems)
    check_indices(tables["indices"], catches["year"], by_sex(settings.biology.l_infinity).max(), problems)
    if settings.b0_range and settings.b0_range[0] >= settings.b0_range[1]:
        problems.in_setting("b0_range", "The first tonnage is not the smaller.", "Write [smallest, largest].")
    if settings.max_draws and settings.max_draws < settings.draws:
        problems.in_setting("max_draws", f"It is below draws, {settings.draws}.", "Raise it, or lower draws.")
    check_advice(settings.decisions, catches, problems)

    max_age = settings.biology.max_age
    check_yield_runs(settings.yields, max_age, by_sex(settings.biology.natural_mortality).min(), problems)
    runs, length = settings.sample_size, max_age + catches["year"].nunique() + settings.decisions.years
    if runs * length > _MOST_SAMPLED_YEARS:
        cause = f"{runs} runs of {length} year classes are more than the limit of {_MOST_SAMPLED_YEARS}."
        problems.in_setting("sample_size", cause, f"Use at most {_MOST_SAMPLED_YEARS // length}.")
