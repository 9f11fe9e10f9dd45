"""The settings, table and checks of a ``growth`` study."""

from typing import Literal

import pandas as pd

from fishbook.formatting import number
from fishbook.methods.growth import estimate_growth
from fishbook.methods.growth.fish import MOST_FISH
from fishbook.methods.growth.length import ErrorModel
from fishbook.studies.checks import check_whole
from fishbook.studies.method import Problems, Settings, Tables, setting_of
from fishbook.tables.spec import FISH_COUNT, LENGTH_ALIASES, Column, Kind, TableSpec

_OLDEST_AGE = 500
_POSSIBLE_CONDITION = (0.008, 150)  # 100 g / cm³: about 1 for most fish, 0.04 for a pipefish, 60 for a crab
_LONGEST_LIKELY_CM, _LONGEST_LIKELY_MEDIAN_CM = 500, 250


class GrowthSettings(Settings):
    """The settings of a ``growth`` study."""

    errors: ErrorModel = setting_of(estimate_growth, "errors")
    reweight: bool | None = setting_of(estimate_growth, "reweight")
    outliers: Literal["keep", "leave-out"] = setting_of(estimate_growth, "outliers")


def _label(name: str, kind: Kind, description: str, *aliases: str) -> Column:
    return Column(name, kind, description, required=False, blank="keep", aliases=aliases)


TABLES = (
    TableSpec(
        "fish",
        "A row for each fish, aged or not. Leave blank whatever was not recorded.",
        (
            Column(
                "length",
                "number",
                "The length of the fish.",
                blank="leave-out",
                unit="cm",
                aliases=LENGTH_ALIASES,
                above=0,
                remedy="Correct it, or leave the cell blank if the fish was not measured",
            ),
            Column(
                "age",
                "age",
                "Its age, which may have a fraction.",
                required=False,
                blank="keep",
                unit="years",
                aliases=("final_age",),
                maximum=_OLDEST_AGE,
            ),
            _label("sex", "sex", "M, F, or U or blank for a fish that was not sexed."),
            Column(
                "weight",
                "number",
                "Its whole weight. 0 is taken as not weighed.",
                required=False,
                blank="keep",
                unit="kg",
                aliases=("wt", "mass", "body_weight", "total_weight"),
                minimum=0,
            ),
            _label(
                "mature", "flag", "Yes or no. Turn stages into these with codes.", "maturity", "is_mature"
            ),
            FISH_COUNT,
            _label(
                "tow", "text", "The tow or set that caught it, for honest errors.", "haul", "station", "set"
            ),
            _label("trip", "text", "The trip, if there were several.", "cruise", "voyage"),
        ),
        across=(("age", "count"),),
        clusters=("trip", "tow"),
    ),
)


def usable_fish(tables: Tables) -> pd.DataFrame:
    """Return the fish, with a blank for a weight of 0."""
    fish = tables["fish"]
    return fish.assign(weight=fish["weight"].where(fish["weight"] > 0)) if "weight" in fish else fish


def check(settings: GrowthSettings, tables: Tables, problems: Problems) -> None:
    """Record every mistake that spans rows or columns."""
    fish = usable_fish(tables)
    if not fish.filter(["age", "weight", "mature"]).notna().any(axis=None):
        remedy = 'Add one, or name its header under [tables.fish], as in columns = { age = "Rings" }'
        problems.in_table("fish", "there is nothing to fit: no column holds age, weight or mature", remedy)
    if "count" in fish:
        check_whole(problems, fish, "fish", "count", "Give the fish measured, not raised numbers")
        if not 0 < fish["count"].sum() <= MOST_FISH:
            cause = f"the counts must add up to between 1 and {number(MOST_FISH)} fish"
            problems.in_table("fish", cause, "Give the fish measured, not raised numbers", column="count")
    _units(fish, problems)


def _units(fish: pd.DataFrame, problems: Problems) -> None:
    length, weighed = fish["length"], fish.dropna(subset="weight") if "weight" in fish else fish[:0]
    in_mm, in_grams = 'units.length = "mm"', 'units.weight = "g"'
    if len(weighed):
        condition = (1e5 * weighed["weight"] / weighed["length"] ** 3).median()
        if not _POSSIBLE_CONDITION[0] <= condition <= _POSSIBLE_CONDITION[1]:
            typical = weighed["length"].median()
            problems.in_table(
                "fish",
                f"a fish of {number(typical)} cm would weigh {number(condition * typical**3 / 1e5)} kg",
                f"Name the unit under [tables.fish], as in {in_grams if condition > 1 else in_mm}",
                column="weight" if condition > 1 else "length",
            )
            return
    if length.quantile(0.98) > _LONGEST_LIKELY_CM or length.median() > _LONGEST_LIKELY_MEDIAN_CM:
        also = f", and {in_grams} for weights in grams" * bool(len(weighed))
        problems.warn(
            "fish",
            f"lengths run up to {number(length.max())}, and were taken as cm. If they are in mm, set {in_mm} "
            f"under [tables.fish]{also}",
        )
