"""Running a ``growth`` study."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from fishbook.errors import InputError, require
from fishbook.formatting import number
from fishbook.methods.growth import GrowthEstimate, estimate_growth
from fishbook.methods.growth.curve import NoCurveError
from fishbook.methods.growth.design import Design
from fishbook.methods.growth.length import fit_von_bertalanffy
from fishbook.methods.growth.result import POOLED, SEXES
from fishbook.methods.growth.weight import fit_length_weight
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.growth.inputs import GrowthSettings, usable_fish
from fishbook.tables.wording import listed, named_rows

_HANDED_ON = {
    "length_at_age": ("biology", ("age",), "l_infinity, k and t0"),
    "maturity_at_age": ("biology", ("age", "mature"), "maturity_age and maturity_width"),
    "weight_at_length": ("length_weight", ("weight",), "a and b"),
}
"""For each curve of biology.toml: its section, the columns that it needs, and its settings."""


def analyse(settings: GrowthSettings, tables: Tables) -> StudyResults:
    """Fit every curve that the columns allow."""
    fish = usable_fish(tables)
    growth = estimate_growth(
        fish, errors=settings.errors, reweight=settings.reweight, outliers=settings.outliers
    )
    if not growth.curves:
        raise InputError(" ".join(["No curve can be fitted.", *growth.warnings]))
    fits = [
        (name, sex, len(curve.x), curve.residual_sd, curve.is_bounded)
        for name, by_sex in growth.curves.items()
        for sex, curve in by_sex.items()
    ]
    biology, warnings, notes = _biology(growth, fish)
    return StudyResults(
        estimates=growth.summary(),
        tables={
            "curves": pd.DataFrame(fits, columns=["curve", "sex", "fish", "residual_sd", "bounded"]),
            "sex_tests": growth.sex_tests,
        },
        settings_files={"biology": biology},
        warnings=(*growth.warnings, *warnings),
        notes=(*_notes(settings, tables["fish"], growth), *notes),
        details={"growth": growth},
    )


def glance(settings: GrowthSettings, tables: Tables) -> dict[str, float]:
    """Return one number for growth and one for weight, with the sexes pooled."""
    fish, found = usable_fish(tables), {}
    fish = fish[fish["count"] > 0] if "count" in fish else fish
    length, design = fish["length"].to_numpy(float), Design(np.asarray(fish.get("count", np.ones(len(fish)))))
    with suppress(NoCurveError, KeyError):
        curve = fit_von_bertalanffy(fish["age"].to_numpy(float), length, design, settings.errors)
        if curve.is_bounded:
            found["L-infinity (cm)"] = curve.estimates["l_infinity"].estimate
    with suppress(NoCurveError, KeyError):
        curve = fit_length_weight(length, fish["weight"].to_numpy(float), design)
        found["weight at 30 cm (kg)"] = float(curve.at(30))
    require(found, "These fish give no curve.")
    return found


def _biology(growth: GrowthEstimate, fish: pd.DataFrame) -> tuple[dict[str, Any], list[str], list[str]]:
    """Return the settings for an assessment, with warnings and notes on what they lack."""
    sections: dict[str, Any] = {}
    warnings, notes = [], []
    for name, (section, columns, words) in _HANDED_ON.items():
        values = growth.parameters(name)
        sexes = [sex for sex in SEXES if "sex" in fish and (fish["sex"] == sex).any()]
        if lacking := [column for column in columns if column not in fish]:
            notes.append(f"biology.toml has no {words}, as there is no column {listed(lacking, last='or')}.")
        elif not values:
            warnings.append(f"biology.toml leaves out {words}, which these fish do not determine.")
        elif len(sexes) == 1:
            notes.append(
                f"Every sexed fish is {sexes[0]}, so biology.toml gives both sexes the same {words}."
            )
        elif sexes and not isinstance(next(iter(values.values())), tuple):
            notes.append(
                f"biology.toml gives {words} for all the fish together, as one sex's are not determined."
            )
        for setting, value in values.items():
            rounded = [float(f"{one:.6g}") for one in np.atleast_1d(value)]
            sections.setdefault(section, {})[setting] = rounded if len(rounded) > 1 else rounded[0]
    return sections, warnings, notes


def _notes(settings: GrowthSettings, fish: pd.DataFrame, growth: GrowthEstimate) -> Iterator[str]:
    counts = fish.get("count", pd.Series(1.0, fish.index))
    for column, lack in (("age", "no age"), ("weight", "no weight"), ("mature", "no maturity")):
        if column in fish:
            blank = fish[column].isna() | ((fish[column] == 0) & (column == "weight"))
            if missing := counts[blank].sum():
                yield f"{number(missing)} fish have {lack}, and are in no curve that needs it."
    if "age_plus" in fish:
        pooled = number(counts[fish["age_plus"]].sum())
        yield f"{pooled} fish are in a plus group, with no exact age, and are in no curve of age."
    if "sex" in fish and (unsexed := counts[~fish["sex"].isin(SEXES)].sum()):
        yield f"{number(unsexed)} fish were not sexed, and are only in the curves for {POOLED} the fish."
    for name, rows in growth.outliers.items():
        if rows:
            done = "kept" if settings.outliers == "keep" else "left out of that curve"
            yield f"Far from the others in {name.replace('_', ' ')}, and {done}: {named_rows(rows)}."
    if "tow" not in fish and "trip" not in fish:
        yield "There is no tow column, so the intervals take the fish to have been sampled one by one."
