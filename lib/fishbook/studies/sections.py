"""Groups of settings that several methods share."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from fishbook.arguments import declared
from fishbook.biology import Biology, BySex, LengthWeight
from fishbook.studies.method import Section, setting_of

Positive = Annotated[float, Field(gt=0)]


def by_sex_setting(name: str, record: type = Biology, **changes: Any) -> Any:
    """Return the field for one of ``record``'s settings that takes one number or ``[male, female]``."""
    setting = declared(record)[name]
    limited = replace(setting, le=setting.cap or setting.le)

    def held(value: BySex | None) -> BySex | None:
        limited.check("it", value)
        return value

    given: dict[str, Any] = {"description": setting.description, **changes}
    field = Field(**given)
    field.metadata.append(AfterValidator(held))  # pydantic's own limits cannot be applied to a pair
    return field


def require_grams(relationship: LengthWeight) -> None:
    """Refuse an ``a`` that is plainly not for grams and cm."""
    # Slender and deep-bodied fish alike fall well inside this range; kilograms, tonnes and mm do not.
    grams = float(relationship.grams(30))
    if not 5 <= grams <= 20_000:
        raise ValueError(
            f"a and b make a 30 cm fish weigh {grams:.3g} g. Give a for grams and cm: multiply it by "
            "1000 if it is for kg, by 1e6 if for tonnes, and by 10 to the power b if for mm"
        )


class LengthWeightSection(Section):
    """``[length_weight]``: grams = a × cm^b."""

    a: float = setting_of(LengthWeight, "a")
    b: float = setting_of(LengthWeight, "b")

    @model_validator(mode="after")
    def _gives_grams(self) -> Self:
        require_grams(self.build())
        return self

    def build(self) -> LengthWeight:
        """Return the relationship as the methods take it."""
        return LengthWeight(self.a, self.b)


class BiologySection(Section):
    """``[biology]``: the first six take one number, or ``[male, female]``."""

    natural_mortality: BySex = by_sex_setting("natural_mortality")
    recruitment_age: BySex = by_sex_setting("recruitment_age")
    recruitment_width: BySex = by_sex_setting("recruitment_width")
    l_infinity: BySex = by_sex_setting("l_infinity")
    k: BySex = by_sex_setting("k")
    t0: BySex = by_sex_setting("t0")
    sigma_r: float = setting_of(Biology, "sigma_r")
    steepness: float = setting_of(Biology, "steepness")
    max_age: int = setting_of(Biology, "max_age")
    max_exploitation: float = setting_of(Biology, "max_exploitation")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.build(LengthWeight(a=1, b=3))  # Biology's own checks do not depend on weight
        return self

    def build(self, length_weight: LengthWeight) -> Biology:
        """Return the parameters as the population model takes them."""
        return Biology(**self.model_dump(), length_weight=length_weight)
