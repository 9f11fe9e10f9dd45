"""The settings of an assessment study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from fishbook.biology import Biology, BySex, LengthWeight, by_sex
from fishbook.methods.assessment import LifeHistory, Prior, Priors, Series, estimate_status, fit_retrospective
from fishbook.methods.assessment.life_history import MOST_AGES
from fishbook.methods.assessment.priors import VALID_RANGES
from fishbook.studies.advice_settings import DecisionSettings, YieldSettings
from fishbook.studies.method import Section, Settings, setting_of
from fishbook.studies.sections import Positive, by_sex_setting, require_grams

OLD_SAMPLER = ("draws", "max_draws", "min_effective_size", "sample_size")
_UNUSED = "A setting of `stock-reduction`, which is noted and not used."


def _one_of(forms: str) -> WrapValidator:
    """Name the forms that a setting may take, in place of a complaint about each."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"this cannot be used. Give {forms}") from None

    return WrapValidator(validate)


class PriorSection(Section):
    """``{ median, cv }``: a lognormal prior."""

    median: float = setting_of(Prior, "median")
    cv: float = setting_of(Prior, "cv")

    def build(self) -> Prior:
        """Return the prior as the method takes it."""
        return Prior(self.median, self.cv)


class OgiveSection(Section):
    """``{ age, width }``: a fixed logistic curve. Each is one number or ``[male, female]``."""

    age: BySex = by_sex_setting("recruitment_age", description="The age at 50%.")
    width: BySex = by_sex_setting("recruitment_width", description="The further years to 95%.")


_Shares = Annotated[tuple[Annotated[float, Field(ge=0, le=1)], ...], Field(min_length=1)]
_FORMS = '"maturity", "logistic", "dome", { age = 4, width = 1.5 }, or a list of shares from 0 to 1 by age'
SelectivitySetting = Annotated[str | OgiveSection | _Shares | tuple[_Shares, _Shares], _one_of(_FORMS)]


class FleetSection(Section):
    """``[fleets.NAME]``: the ages that a fleet catches."""

    selectivity: SelectivitySetting = Field(
        "maturity",
        description='`"maturity"`; `"logistic"` or `"dome"`, which are estimated from compositions; '
        "`{ age, width }`; or a list of shares from age 1, whose last value carries on.",
    )


class SeriesSection(Section):
    """``[series.NAME]``: what a survey or a catch rate sees."""

    selectivity: SelectivitySetting = Field("maturity", description="As for a fleet, or a fleet's name.")
    timing: float = setting_of(Series, "timing")
    process_error: float | None = setting_of(Series, "process_error", default=None)
    catchability: Annotated[
        Positive | PriorSection | None, _one_of("a number above 0, or { median = 0.5, cv = 0.3 }")
    ] = Field(None, description="The index over the tonnes or fish there to be seen. Free if absent.")


class RangeSection(Section):
    """``{ lower, upper }``: the limits of a log-uniform prior."""

    lower: Positive | None = Field(None, description="In tonnes. By default, the largest year's catch.")
    upper: Positive | None = Field(None, description="In tonnes. By default, 100 times the total catch.")


class PriorsSection(Section):
    """``[priors]``: a parameter that has one is estimated, and the others are fixed."""

    b0: RangeSection | None = Field(None, description="The limits of B0.")
    natural_mortality: PriorSection | None = Field(None, description="On the mean M of the two sexes.")
    steepness: PriorSection | None = Field(None, description="Cut off at 0.2 and 1.")
    initial_depletion: PriorSection | None = Field(None, description="Cut off at 1.")

    @model_validator(mode="after")
    def _is_in_range(self) -> Self:
        self.build(None)
        return self

    def build(self, b0: tuple[float, float] | None) -> Priors:
        """Return the priors as the method takes them."""
        return Priors(b0=b0, **{name: one.build() for name in VALID_RANGES if (one := getattr(self, name))})


class WeightSection(Section):
    """``[length_weight]``: grams = a × cm^b. Each is one number or ``[male, female]``."""

    a: BySex = by_sex_setting("a", LengthWeight)
    b: BySex = by_sex_setting("b", LengthWeight)

    @model_validator(mode="after")
    def _gives_grams(self) -> Self:
        for relationship in self.build():
            require_grams(relationship)
        return self

    def build(self) -> list[LengthWeight]:
        """Return the relationship of males and of females."""
        return [LengthWeight(a, b) for a, b in zip(by_sex(self.a), by_sex(self.b), strict=True)]


class LifeSection(Section):
    """``[biology]``: M, maturity and growth take one number, or ``[male, female]``."""

    natural_mortality: BySex | None = by_sex_setting(
        "natural_mortality", default=None, description="M, per year. Not needed if it has a prior."
    )
    maturity_age: BySex | None = by_sex_setting(
        "recruitment_age", default=None, description="The age at which half of the fish are mature."
    )
    maturity_width: BySex | None = by_sex_setting(
        "recruitment_width", default=None, description="The further years until 95% are; 0 is a knife edge."
    )
    recruitment_age: BySex | None = by_sex_setting(
        "recruitment_age", default=None, description="Stands for `maturity_age` where that is not given."
    )
    recruitment_width: BySex | None = by_sex_setting(
        "recruitment_width", default=None, description="Stands for `maturity_width` where that is not given."
    )
    l_infinity: BySex | None = by_sex_setting("l_infinity", default=None)
    k: BySex | None = by_sex_setting("k", default=None)
    t0: BySex | None = by_sex_setting("t0", default=None)
    sigma_r: float = setting_of(LifeHistory, "sigma_r")
    steepness: float | None = setting_of(LifeHistory, "steepness", default=None)
    max_age: int = setting_of(Biology, "max_age", le=MOST_AGES)
    max_exploitation: float = setting_of(LifeHistory, "max_exploitation")
    initial_depletion: float = setting_of(LifeHistory, "initial_depletion")
    reading_cv: float = Field(0, ge=0, le=1, description="The c.v. of an age as it is read.")


class SamplerSection(Section):
    """``[sampler]``: how much to draw."""

    chains: int = setting_of(estimate_status, "chains")
    warmup: int = setting_of(estimate_status, "warmup")
    draws: int = setting_of(estimate_status, "draws")
    max_draws: int | None = setting_of(estimate_status, "max_draws")


class AssessmentSettings(Settings):
    """The settings of an ``assessment`` study."""

    process_error: float = setting_of(
        Series, "process_error", description="A c.v. added to each index of abundance that sets none itself."
    )
    plus_group: int | None = Field(None, ge=2, description="Pool the compositions' ages from this one up.")
    retrospective_years: int = setting_of(fit_retrospective, "years")
    b0_range: tuple[Positive, Positive] | None = Field(None, description="Another way to give `priors.b0`.")
    biomass_errors: Literal["lognormal", "normal"] = Field("lognormal", description=_UNUSED)
    draws: int | None = Field(None, description=_UNUSED)
    max_draws: int | None = Field(None, description=_UNUSED)
    min_effective_size: int | None = Field(None, description=_UNUSED)
    sample_size: int | None = Field(None, description=_UNUSED)
    biology: LifeSection = Field(description="The stock's life history.")
    length_weight: WeightSection | None = Field(
        None, description="Weight at length, unless `at_age` has weights."
    )
    fleets: dict[str, FleetSection] = Field({}, description="Each fleet's selectivity, by its name.")
    series: dict[str, SeriesSection] = Field({}, description="What each series sees, by its name.")
    priors: PriorsSection = Field(default_factory=PriorsSection, description="The priors.")
    sampler: SamplerSection = Field(default_factory=SamplerSection, description="The sampler.")
    yields: YieldSettings = Field(default_factory=YieldSettings, description="The long-run yields.")
    decisions: DecisionSettings = Field(default_factory=DecisionSettings, description="The projections.")
