"""The settings and tables of an ``age-length`` study."""

from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from fishbook.methods.age_length import LengthAtAge, LengthClasses
from fishbook.methods.age_length.tally import OLDEST_AGE
from fishbook.studies.method import Section, Settings, Tables
from fishbook.studies.sections import Positive
from fishbook.tables.spec import FISH_COUNT, Column, TableSpec

UNGROUPED = "all"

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

    bin_width: float = Field(gt=0, le=200, description="The width of a length class, in cm.")
    bin_closed: Literal["lower", "upper"] = Field("lower", description="The edge that a class includes.")
    bin_origin: float = Field(0.0, description="Class edges are this plus multiples of bin_width, in cm.")
    min_length: Positive | None = Field(
        None, description="Shorter fish join the class of this length, in cm."
    )
    max_length: Positive | None = Field(None, description="Longer fish join the class of this length, in cm.")
    plus_group: int | None = Field(
        None, ge=1, le=OLDEST_AGE, description="Fish of this age and older form one class."
    )
    target: Literal["catch", "population"] = Field(
        "catch",
        description="Whether the errors describe the catch itself, or the catchable population. The second "
        "resamples whole samples, and needs the sample column.",
    )
    max_effective_size: float | None = Field(
        None,
        ge=1,
        description="A ceiling on each group's effective length sample. Set it if counts are raised.",
    )
    growth: Literal["increasing", "von-bertalanffy", "free"] = Field(
        "increasing",
        description="Whether the mixture's means increase smoothly, follow a growth curve, or are free.",
    )
    likelihood: Literal["conditional", "printed"] = Field(
        "conditional",
        description="conditional allows for otoliths chosen by length. printed, the form in Basson et al. "
        "(2005), takes them for a random sample.",
    )
    aged_in_lengths: bool | None = Field(
        None,
        description="Whether the lengths table includes the aged fish. The printed likelihood must be told.",
    )
    replicates: int = Field(200, ge=20, le=20_000, description="The size of any bootstrap.")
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
    aliases=("fork_length", "total_length"),
    above=0,
    remedy="Correct it, or leave the cell blank if the fish was not measured",
)
_GROUP = Column(
    "group", "text", "A season, area or sex to analyse by itself.", required=False, aliases=("season",)
)

TABLES = (
    TableSpec(
        "ages",
        "The aged fish. They may have been chosen by length, but not by anything else that is tied to age.",
        (
            _LENGTH,
            Column(
                "age", "age", "Its age in whole years.", blank="leave-out", unit="years", maximum=OLDEST_AGE
            ),
            FISH_COUNT,
            _GROUP,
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
        across=(("age", "count"),),
    ),
    TableSpec(
        "lengths",
        "The fish measured at random from the catch, as counted and not raised.",
        (
            _LENGTH,
            FISH_COUNT,
            Column("sample", "text", "The cage, tow or landing they came from.", required=False),
            _GROUP,
        ),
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


def fish_rows(tables: Tables, name: str) -> pd.DataFrame:
    """Return the rows of ``ages`` or ``lengths`` that hold fish, with a ``count`` and a ``group``."""
    frame = tables[name]
    frame = frame.assign(count=frame.get("count", 1.0), group=frame.get("group", UNGROUPED))
    return frame[frame["count"] > 0]


def sample_keys(tables: Tables) -> list[str]:
    """Return the columns that name a row of ``samples``."""
    return (
        ["group", "sample"] if "group" in tables["samples"] and "group" in tables["lengths"] else ["sample"]
    )


def typed_plus_group(ages: pd.DataFrame) -> int | None:
    """Return the youngest age that was typed with a plus sign, if any was."""
    return int(ages["age"][ages["age_plus"]].min()) if "age_plus" in ages and ages["age_plus"].any() else None
