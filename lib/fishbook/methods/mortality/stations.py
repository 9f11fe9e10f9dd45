"""Raising each station's aged fish to its catch, and each stratum to its area."""

import numpy as np
import pandas as pd

from fishbook.arrays import Bools, Floats, Ints
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.methods.frames import checked_numbers

CATCHES = ("catch_kg", "catch_number", "raising_factor")

_NOTABLE_UNAGED_SHARE = 0.1


def raised_stations(
    sampled: pd.DataFrame,
    aged: pd.DataFrame,
    measured: pd.DataFrame,
    stations: pd.DataFrame | None,
    length_weight: LengthWeight | None,
) -> tuple[pd.DataFrame, Floats, list[str], list[str]]:
    """Return the stations, the share of the population that each ``sampled`` row is, notes and warnings.

    The sampled fish are those that stand for a station's catch: the aged ones, or with a key the measured.
    """
    require(stations is None or "station" in sampled, "With stations, the fish need a column station too.")
    labels = _labels(sampled["station"]) if "station" in sampled else np.full(len(sampled), "all")
    require((labels != "").all(), "A measured or aged fish has no station. Fill it in or drop the fish.")
    design = _design({"station": np.unique(labels)}) if stations is None else _checked(stations)
    position = station_rows(sampled, design)
    unknown = np.unique(labels[position < 0])
    require(
        not len(unknown),
        f"Fish come from a station that is not among the stations: {', '.join(unknown[:6])}.",
    )
    raised = (sampled["count"] * sampled["raising_factor"]).to_numpy()
    fish = np.bincount(position, raised, len(design)).astype(float)
    aged_at = position if aged is sampled else station_rows(aged, design)
    design["aged"] = np.bincount(aged_at + 1, aged["count"], len(design) + 1)[1:]
    if stations is None:
        alike = "With no catches to weight by, every fish counts alike; stations serve only for the variance."
        is_alike = len(design) > 1 and sampled["raising_factor"].nunique() == 1
        design["numbers"], notes = fish, [alike] if is_alike else []
    else:
        numbers, notes = _catch_numbers(design, fish, measured, length_weight)
        design["numbers"] = numbers / design.get("effort", 1.0)
        empty = design.loc[(numbers == 0) & (fish > 0), "station"]
        require(empty.empty, f"Sampled fish come from a station with a catch of 0: {', '.join(empty[:6])}.")
    weight = design["numbers"].to_numpy() * area_per_tow(design) * (fish > 0)
    design["share"] = share = weight / weight.sum()
    if design["stratum"].nunique() > 1 and stations is not None and "stratum_area" not in stations:
        notes.append("No stratum_area was given, so every stratum is taken to have the same area.")
    unsampled, warnings = _unsampled(design, "aged" if sampled is aged else "measured")
    return design, raised * share[position] / fish[position], [*notes, *unsampled], warnings


def station_rows(fish: pd.DataFrame, design: pd.DataFrame) -> Ints:
    """Return the row of ``design`` that each fish is from, or -1 if it names none of them."""
    if len(design) == 1 and ("station" not in fish or design["station"].iloc[0] == "all"):
        return np.zeros(len(fish), dtype=np.int64)
    if "station" not in fish:
        return np.full(len(fish), -1)
    return np.asarray(pd.Index(design["station"]).get_indexer(pd.Index(_labels(fish["station"]))))


def area_per_tow(stations: pd.DataFrame) -> Floats:
    """Return the area that each station stands for: its stratum's, over the number of tows made there."""
    stratum = pd.factorize(stations["stratum"])[0]
    return np.asarray(stations["stratum_area"].to_numpy() / np.bincount(stratum)[stratum])


def _labels(values: pd.Series) -> np.ndarray:
    """Return identifiers as text, blank if missing. 7.0 is 7: one gap turns integers to floats."""
    codes, distinct = pd.factorize(values)
    names = [
        str(int(value) if isinstance(value, float) and value.is_integer() else value) for value in distinct
    ]
    return np.asarray(np.take([*names, ""], codes))


def _design(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    order = np.argsort(columns["station"])  # so that the order of the rows cannot change a bootstrap
    absent = {"stratum": "all", "trip": "", "subset": "", "stratum_area": 1.0}
    given = {name: values[order] for name, values in columns.items()}
    return pd.DataFrame(given | {name: value for name, value in absent.items() if name not in given})


def _checked(stations: pd.DataFrame) -> pd.DataFrame:
    require(
        isinstance(stations, pd.DataFrame) and "station" in stations and set(CATCHES) & set(stations),
        "The stations must be a data frame with the columns station and catch_kg. A catch_number or a "
        "raising_factor may replace the catch.",
    )
    columns = {
        name: _labels(stations[name]) for name in ("station", "stratum", "trip", "subset") if name in stations
    }
    columns |= {
        name: checked_numbers(stations[name], name, blanks=name in CATCHES[1:])
        for name in (*CATCHES, "effort", "stratum_area")
        if name in stations
    }
    design = _design(columns)
    for name in ("station", "stratum"):
        require((design[name] != "").all(), f"A row of the stations has no {name}.")
    repeated = design.loc[design["station"].duplicated(), "station"].unique()
    require(
        not len(repeated),
        f"A station is listed twice: {', '.join(repeated[:6])}. If numbers restart on each trip, join the "
        "trip to the number.",
    )
    for name in design.filter(["effort", "stratum_area"]):
        require((design[name] > 0).all(), f"Every {name} must be above 0.")
    require(
        len(design.drop_duplicates(["stratum", "stratum_area"])) == design["stratum"].nunique(),
        "Stations of one stratum have different values of stratum_area. Give the whole stratum's area.",
    )
    return design


def _catch_numbers(
    design: pd.DataFrame, sampled: Floats, measured: pd.DataFrame, length_weight: LengthWeight | None
) -> tuple[Floats, list[str]]:
    """Return each station's catch in numbers, by the most direct way that the columns allow."""
    has_lengths = "length" in measured and "station" in measured and measured["length"].notna().any()
    notes: list[str] = []
    if "raising_factor" in design:
        source, numbers = "raising_factor", np.where(sampled > 0, sampled * design["raising_factor"], 0)
    elif "catch_kg" in design and length_weight is not None and has_lengths:
        mean_kg, notes = _mean_weights(measured, station_rows(measured, design), sampled > 0, length_weight)
        source, numbers = "catch_kg", design["catch_kg"].to_numpy() / mean_kg
    elif "catch_number" in design and design["catch_number"].sum() > 0:
        source, numbers = "catch_number", design["catch_number"].to_numpy()
        if "catch_kg" in design and (uncounted := np.isnan(numbers)).any():
            kg = design["catch_kg"].to_numpy()
            numbers = np.where(uncounted, kg * numbers[~uncounted].sum() / kg[~uncounted].sum(), numbers)
            notes = [f"Catches with no count, given the others' mean fish weight: {uncounted.sum()}."]
    else:
        require("catch_kg" in design, "Every catch_number is 0 or missing.")
        lacking = "length-weight relationship" if has_lengths else "lengths"
        source, numbers = "catch_kg", design["catch_kg"].to_numpy()
        notes = [f"With no {lacking}, stations are weighted by catch in weight, not in numbers."]
    blank = design.loc[~np.isfinite(numbers) & (sampled > 0), "station"]
    require(blank.empty, f"A sampled station has no {source}: {', '.join(blank[:6])}.")
    if len(design.filter(CATCHES).columns) > 1:
        notes.append(f"The stations' catches are given in more than one way. They were raised by {source}.")
    return np.nan_to_num(numbers), notes


def _mean_weights(
    fish: pd.DataFrame, position: Ints, is_sampled: Bools, length_weight: LengthWeight
) -> tuple[Floats, list[str]]:
    """Return each station's mean fish weight in kg. Fish with unreadable otoliths were measured too."""
    measured = fish["length"].notna().to_numpy() & (position >= 0)
    count = (fish["count"] * fish["raising_factor"]).to_numpy()[measured]
    kg = count * length_weight.grams(fish["length"].to_numpy()[measured]) / 1000
    number, total = (np.bincount(position[measured], values, len(is_sampled)) for values in (count, kg))
    mean = np.divide(total, number, out=np.full(len(number), kg.sum() / count.sum()), where=number > 0)
    notes = []
    if unmeasured := fish.loc[fish["length"].isna(), "count"].sum():
        notes.append(f"Fish with no length, left out of their station's mean weight: {unmeasured:.0f}.")
    if borrowed := (is_sampled & (number == 0)).sum():
        notes.append(f"Stations with no lengths, given the mean weight of all measured fish: {borrowed}.")
    return mean, notes


def _unsampled(design: pd.DataFrame, sampled: str) -> tuple[list[str], list[str]]:
    """Return a note on catches with no sample, as a warning if they can tilt the balance of the strata."""
    weight = design["numbers"].to_numpy() * area_per_tow(design)
    missed = (weight > 0) & (design["share"].to_numpy() == 0)
    if not missed.any():
        return [], []
    share = weight[missed].sum() / weight.sum()
    text = (
        f"Stations with a catch but no {sampled} fish: {missed.sum()}, holding {share:.1%} of the weighted "
        "catch. They count as tows of their stratum and add no fish."
    )
    if share > _NOTABLE_UNAGED_SHARE and design["stratum"].nunique() > 1:
        return [], [f"{text} A stratum with many of them gets less weight than its catches deserve."]
    return [text], []
