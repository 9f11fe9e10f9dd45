"""The settings and tables of an ``age-length`` study."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from fishbook.methods.age_length import LengthAtAge, LengthClasses, bootstrap, fit_mixture, tabulate
from fishbook.methods.age_length.bootstrap import Target
from fishbook.methods.age_length.growth import Growth
from fishbook.methods.age_length.mixture import Likelihood
from fishbook.methods.age_length.tally import OLDEST_AGE
from fishbook.studies.method import Section, Settings, Tables, setting_of
from fishbook.studies.sections import Positive
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, TableSpec

_Age = Annotated[int, Field(ge=0, le=OLDEST_AGE)]


class LengthAtAgeSection(Section):
    """Lengths at some ages, applied to every group."""

    ages: tuple[_Age, ...] = Field(description="Ages in years, as in [5, 6, 7].")
    means: tuple[Positive, ...] = Field(description="The mean length of each of those ages, in cm.")
    sds: Positive | tuple[Positive, ...] | None = Field(
        None, description="The standard deviation of length at each age, or one for all. Slicing needs none."
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.build()
        return self

    def build(self) -> LengthAtAge:
        """Return the lengths as the methods take them."""
        return LengthAtAge(self.ages, self.means, self.sds)


class AgeLengthSettings(Settings):
    """The settings of an ``age-length`` study."""

    bin_width: float = setting_of(LengthClasses, "width")
    bin_closed: Literal["lower", "upper"] = setting_of(LengthClasses, "closed")
    bin_origin: float = setting_of(LengthClasses, "origin")
    min_length: Positive | None = setting_of(LengthClasses, "min_length")
    max_length: Positive | None = setting_of(LengthClasses, "max_length")
    plus_group: int | None = setting_of(tabulate, "plus_group")
    target: Target = setting_of(bootstrap, "target")
    max_effective_size: float | None = setting_of(tabulate, "max_effective_size")
    growth: Growth = setting_of(fit_mixture, "growth")
    likelihood: Likelihood = setting_of(fit_mixture, "likelihood")
    aged_in_lengths: bool | None = setting_of(fit_mixture, "aged_in_lengths")
    add_aged_to_lengths: bool | None = Field(
        None,
        description="True if the lengths table holds only what was left once the aged fish were out, "
        "and false if they are a separate collection. By default the counts decide, with a warning.",
    )
    aged_length_factor: float | None = Field(
        None,
        ge=0.5,
        le=2,
        description="Multiplies the aged fish's lengths, if they are of another kind than the measured ones, "
        "as fork length is beside total length.",
    )
    replicates: int = setting_of(bootstrap, "replicates")
    known_growth: LengthAtAgeSection | None = Field(None, description="Lengths that the mixture holds fixed.")
    starting_growth: LengthAtAgeSection | None = Field(
        None, description="Lengths from which the mixture starts, in place of those it finds for itself."
    )
    slicing: LengthAtAgeSection | None = Field(
        None, description="Adds cohort slicing, with cuts midway between these mean lengths."
    )

    def classes(self) -> LengthClasses:
        """Return the rule for length classes."""
        return LengthClasses(
            self.bin_width,
            closed=self.bin_closed,
            origin=self.bin_origin,
            min_length=self.min_length,
            max_length=self.max_length,
        )


_LENGTH = Column(
    "length",
    "number",
    "The length of the fish.",
    blank="leave-out",
    unit="cm",
    aliases=LENGTH_ALIASES,
    above=0,
    remedy="Correct it, or leave the cell blank if the fish was not measured",
)
_GROUP = Column(
    "group",
    "text",
    "A season, area or sex to analyse by itself. A fish with none is left out.",
    required=False,
    blank="keep",
    aliases=("season",),
)
_RAISING = Column(
    "raising_factor",
    "number",
    "The fish of its sample that each stands for, where some sizes were measured more thinly.",
    required=False,
    above=0,
)

TABLES = (
    TableSpec(
        "ages",
        "The aged fish. They may have been chosen by length, but not by anything else that is tied to age.",
        (
            _LENGTH,
            Column(
                "age",
                "age",
                "Its age in whole years. Leave it blank for a fish that was only measured.",
                blank="keep",
                unit="years",
                maximum=OLDEST_AGE,
            ),
            FISH_COUNT,
            _GROUP,
            Column("sample", "text", "As in the lengths table.", required=False, blank="keep"),
            replace(_RAISING, description="As in the lengths table, if there is none.", blank="keep"),
            Column(
                "age_2",
                "age",
                "A second reading, used only to measure agreement.",
                required=False,
                blank="keep",
                unit="years",
                maximum=OLDEST_AGE,
            ),
        ),
        across=(("age", "count"), ("length", "count")),
    ),
    TableSpec(
        "lengths",
        "The fish measured at random from the catch, as counted and not raised. Without it, they are all the "
        "fish of the ages table.",
        (
            _LENGTH,
            FISH_COUNT,
            Column("sample", "text", "The cage, tow or landing they came from.", required=False),
            _GROUP,
            _RAISING,
            Column(
                "age", "text", "Not used, so that both tables can be one file.", required=False, blank="keep"
            ),
        ),
        required=False,
        across=(("length", "count"), ("sample", "count")),
        clusters=("sample",),
    ),
    TableSpec(
        "samples",
        "The size of the cage, tow or landing behind each sample. Without it, all measured fish weigh alike.",
        (
            Column("sample", "text", "As in the lengths table."),
            Column(
                "fish",
                "count",
                "The number of fish that the sample was taken from.",
                blank="leave-out",
                maximum=1e15,
                adds=True,
            ),
            Column(
                "group",
                "text",
                "Needed if the same name is used for different samples in different groups.",
                required=False,
                aliases=("season",),
            ),
        ),
        required=False,
        unique=("sample", "group"),
        clusters=("sample",),
    ),
)


def sample_keys(tables: Tables) -> list[str]:
    """Return the columns that name a row of ``samples``."""
    is_grouped = "group" in tables["samples"] and "group" in tables.get("lengths", tables["ages"])
    return ["group", "sample"] if is_grouped else ["sample"]


def typed_plus_group(ages: pd.DataFrame) -> int | None:
    """Return the youngest age that was typed with a plus sign, if any was."""
    return int(ages["age"][ages["age_plus"]].min()) if "age_plus" in ages and ages["age_plus"].any() else None
