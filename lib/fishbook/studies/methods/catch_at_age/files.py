"""The tables of a ``catch-at-age`` study."""

from dataclasses import replace

from fishbook.methods.catch_at_age.readings import OLDEST
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, TableSpec

_CATCH = Column(
    "catch_kg",
    "number",
    "The tow's whole catch of the species.",
    unit="kg",
    aliases=("catch_weight", "landed_weight", "landings"),
    minimum=0,
    adds=True,
)
_PLACE = (
    Column("date", "date", "The day of the tow.", required=False, blank="keep"),
    Column("depth", "number", "The depth of the tow.", required=False, blank="keep", unit="m"),
    Column(
        "latitude",
        "latitude",
        "Degrees, with south negative.",
        required=False,
        blank="keep",
        aliases=("lat",),
    ),
    Column(
        "longitude",
        "longitude",
        "Degrees, from -180 to 180 or from 0 to 360.",
        required=False,
        blank="keep",
        aliases=("lon", "long"),
    ),
    Column(
        "stratum",
        "text",
        "A stratum of your own, used unless split_on is set.",
        required=False,
        blank="keep",
        aliases=("strata", "strat"),
    ),
)
_TOW_ALIASES = ("haul", "station", "set", "sample")
_CLUSTERS = ("trip", "tow")
_TRIP = Column(
    "trip",
    "text",
    "The trip that the tow was part of.",
    required=False,
    blank="keep",
    aliases=("cruise", "voyage"),
)
_AREA = Column(
    "stratum_area",
    "number",
    "For a survey: the whole stratum's area, in any one unit.",
    required=False,
    blank="keep",
    above=0,
)
_FROM_TOW = Column(
    "tow",
    "text",
    "The tow that the fish came from. If none is known, use the age-length method.",
    blank="keep",
    aliases=_TOW_ALIASES,
)
_SEX = Column("sex", "sex", "Male, female, or blank if unsexed.", required=False, blank="keep")
_LONGEST = 600
_IN_CM = "Give lengths in cm, or put the unit in the header, as in length_mm"
_LENGTH = Column(
    "length",
    "number",
    "The fish's length.",
    blank="leave-out",
    unit="cm",
    aliases=LENGTH_ALIASES,
    above=0,
    maximum=_LONGEST,
    remedy=_IN_CM,
)

TOWS = TableSpec(
    "tows",
    "A row for each observed tow. Any further column can be split on.",
    (
        Column("tow", "text", "The tow's name, or its number within its trip.", aliases=_TOW_ALIASES),
        _CATCH,
        _TRIP,
        *_PLACE,
        _AREA,
    ),
    unique=("trip", "tow"),
    other_columns=True,
    clusters=_CLUSTERS,
)
TABLES = (
    TOWS,
    TableSpec(
        "lengths",
        "The fish measured at random in each tow, aged fish included: a row a fish, or a row a length with "
        "a count.",
        (
            _FROM_TOW,
            _SEX,
            _LENGTH,
            FISH_COUNT,
            _TRIP,
            Column(
                "raising_factor",
                "number",
                "The fish that each stands for, if a tow's sexes or sizes were sampled at different rates.",
                required=False,
                blank="keep",
                aliases=(
                    "raising",
                    "expansion_factor",
                    "subfactor",
                    "subsample_factor",
                    "subsampling_factor",
                ),
                above=0,
            ),
            Column(
                "sampled_fraction",
                "number",
                "In place of raising_factor: the share of such fish that were measured.",
                required=False,
                blank="keep",
                aliases=(
                    "sampling_fraction",
                    "subsample_fraction",
                    "fraction_measured",
                    "proportion_measured",
                ),
                above=0,
            ),
        ),
        across=(("length", "count"), ("sex", "count"), ("tow", "count")),
        clusters=_CLUSTERS,
    ),
    TableSpec(
        "ages",
        "A row for each otolith, picked from its tow's measured fish at random or by length.",
        (
            _FROM_TOW,
            _SEX,
            Column(
                "age",
                "age",
                "The preferred reading, in whole years; blank if unreadable.",
                blank="keep",
                aliases=("age_1",),
                maximum=OLDEST,
            ),
            Column(
                "age_2",
                "age",
                "The second choice for an ambiguous otolith.",
                required=False,
                blank="keep",
                maximum=OLDEST,
            ),
            Column(
                "score",
                "number",
                "The consistency score of age.",
                required=False,
                blank="keep",
                aliases=("score_1",),
            ),
            Column("score_2", "number", "The consistency score of age_2.", required=False, blank="keep"),
            replace(
                _LENGTH,
                description="The fish's length, for the key and the test of random selection.",
                required=False,
                blank="keep",
            ),
            FISH_COUNT,
            _TRIP,
        ),
        across=(("age", "count"),),
        clusters=_CLUSTERS,
    ),
    TableSpec(
        "catches",
        "Every commercial tow, observed or not, with the columns that are split on. Like tows may be "
        "added up.",
        (_CATCH, *_PLACE, _TRIP),
        required=False,
        other_columns=True,
    ),
    TableSpec(
        "strata",
        "A survey's strata, if their areas are not in tows.",
        (
            Column("stratum", "text", "The name used in tows."),
            replace(_AREA, blank="refuse", aliases=("area_km2", "area")),
        ),
        required=False,
        unique=("stratum",),
    ),
)
