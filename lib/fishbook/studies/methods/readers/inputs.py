"""The settings and table of a ``readers`` study."""

from pydantic import Field

from fishbook.studies.method import Settings
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, TableSpec

OLDEST_AGE = 500
NUMBERED = ("age_1", "age_2", "age_3", "age_4", "age_5", "age_6")


class ReadersSettings(Settings):
    """The settings of a ``readers`` study."""

    readings: tuple[str, ...] | None = Field(
        None,
        min_length=1,
        description='The headers of the readings to compare, as in ["Ana", "Ben"]. By default they are the '
        "numbered ones, or else every column that holds ages of the same fish.",
    )


def _age(name: str, description: str, *aliases: str) -> Column:
    return Column(
        name,
        "age",
        description,
        required=False,
        blank="keep",
        unit="years",
        aliases=aliases,
        maximum=OLDEST_AGE,
    )


def _reading(place: int) -> Column:
    marks = (place + 1, "abcdef"[place])
    aliases = [f"{stem}_{mark}" for stem in ("age", "reader", "reading", "read") for mark in marks][1:]
    words = {
        0: "The first reading. Leave blank any that a reader could not make.",
        1: "A second reading, by the same reader or another.",
        len(NUMBERED) - 1: "A sixth. Any more, from age_7 on, are read too.",
    }
    return _age(NUMBERED[place], words.get(place, "Another."), *aliases, *["age"] * (place == 0))


TABLES = (
    TableSpec(
        "ages",
        "A row for each otolith and a column for each reading. Or a row for each reading: fish, reader, age.",
        (
            *map(_reading, range(len(NUMBERED))),
            _age("known_age", "The true age, as from a tag or a hatchery mark.", "true_age"),
            Column(
                "length",
                "number",
                "The length of the fish, to compare each reading's mean length at age.",
                required=False,
                blank="keep",
                unit="cm",
                aliases=LENGTH_ALIASES,
                minimum=0,
            ),
            FISH_COUNT,
            Column(
                "fish",
                "text",
                "Its name, needed only with a row for each reading.",
                required=False,
                blank="keep",
                aliases=("otolith", "specimen", "id"),
            ),
            Column(
                "reader", "text", "Who made the reading, with a row for each.", required=False, blank="keep"
            ),
        ),
        other_columns=True,
        across=(("age_2", "count"),),
    ),
)
