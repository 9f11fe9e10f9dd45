"""Finding a ``catch-at-age`` study's design in its tables: strata, their areas, and each tow's effort."""

import re

import numpy as np
import pandas as pd

from fishbook.methods.catch_at_age import columns
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.files import TOWS
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings, column_for, splitting_variables
from fishbook.tables.wording import listed, quoted

_AREA_UNIT = re.compile(r"(km|nmi?|mi)2|(^|_)(sq|ha$|hectares)|^(strat[a-z]*|zone)_?(area|size|weight)")
_AREA_WORD = re.compile(r"^(total_)?(area|surface|extent)(_size)?$")
_EFFORT = re.compile(r"swept|distance|duration|effort|minutes|hours")
_HIGHEST_CODE = 20


def _further(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.drop(columns=[column.name for column in TOWS.columns], errors="ignore")


def _further_amounts(tows: pd.DataFrame) -> list[str]:
    amounts = _further(tows).select_dtypes("number")
    return [name for name, values in amounts.items() if values.min() > 0 and values.nunique() > 1]


def _is_code(values: pd.Series) -> bool:
    distinct = values.dropna().drop_duplicates().sort_values()
    return bool((distinct % 1 == 0).all() and (distinct.max() <= _HIGHEST_CODE or distinct.diff().max() == 1))


def _has_one_each(tows: pd.DataFrame, labels: str, name: str) -> bool:
    return bool(tows[labels].notna().all() and (tows.groupby(labels)[name].nunique() == 1).all())


def possible_areas(tows: pd.DataFrame) -> list[str]:
    """Return the further columns that hold one number for each stratum, as its area would."""
    amounts = _further_amounts(tows) if "stratum" in tows else []
    return [name for name in amounts if _has_one_each(tows, "stratum", name) and not _is_code(tows[name])]


def _is_area(name: str, values: pd.Series) -> bool:
    # A plain "area" may be the number of a statistical area, and those lie close together.
    is_plain = _AREA_WORD.search(name) and not _is_code(values) and values.max() >= 2 * values.min()
    return bool((_AREA_UNIT.search(name) or is_plain) and not _EFFORT.search(name))


def listed_areas(tables: Tables) -> pd.Series | None:
    """Return the areas in the table of strata, by stratum."""
    strata = tables.get("strata", pd.DataFrame())
    return strata.set_index("stratum")["stratum_area"] if "stratum_area" in strata else None


def with_design(settings: CatchAtAgeSettings, tables: Tables) -> tuple[Tables, list[str]]:
    """Fill in ``stratum``, ``stratum_area`` and ``raising_factor`` from other columns, and say which."""
    found, notes, lengths = dict(tables), [], tables["lengths"]
    if "sampled_fraction" in lengths and "raising_factor" not in lengths:
        whole = 100 if lengths["sampled_fraction"].max() > 1 else 1
        found["lengths"] = lengths.assign(raising_factor=whole / lengths["sampled_fraction"])
    if "catches" in tables:
        if names := _logbook_strata(settings, tables):
            found |= {
                each: tables[each].assign(stratum=_joined(tables[each], names))
                for each in ("tows", "catches")
            }
            notes.append(f"The catches are given by {listed(names)}, so those were taken as the strata.")
    elif pair := _area_columns(tables["tows"]):
        tows, (labels, area) = tables["tows"], pair
        found["tows"] = tows.assign(stratum=_joined(tows, [labels]), stratum_area=tows[area])
        if pair != ("stratum", "stratum_area"):
            notes.append(
                f"The tows' column {quoted(area)} was taken as the area of each {quoted(labels)}. If it is "
                f"not, put ignore = [{quoted(area)}] under [tables.tows]."
            )
    tows, areas = found["tows"], listed_areas(tables)
    if areas is not None and "stratum" in tows and "stratum_area" not in tows:
        found["tows"] = tows.assign(stratum_area=tows["stratum"].map(areas).astype(float))
    return found, notes


def _joined(frame: pd.DataFrame, names: list[str]) -> pd.Series:
    parts = []
    for name in names:
        labels = columns.labels(frame[name])
        chosen = np.array([*labels, None], dtype=object)[columns.positions(frame[name], labels)]
        parts.append(pd.Series(chosen, frame.index, dtype="str"))
    return parts[0].str.cat(parts[1:], sep=", ") if len(parts) > 1 else parts[0]


def _logbook_strata(settings: CatchAtAgeSettings, tables: Tables) -> list[str]:
    """Return the shared columns by which the catches are totalled, if nothing else gives strata."""
    tows, catches = tables["tows"], tables["catches"]
    if settings.split_on is not None or splitting_variables(settings, tables):
        return []
    names = [name for name in _further(catches) if name in tows and catches[name].nunique() > 1]
    if not names or catches.duplicated(names).any():
        return []
    return names if _joined(tows, names).isin(_joined(catches, names).dropna()).mean() > 0.5 else []


def _area_columns(tows: pd.DataFrame) -> tuple[str, str] | None:
    """Return the columns of strata and of their areas, where the headers and the values leave no doubt."""
    named = [name for name in _further_amounts(tows) if _is_area(name, tows[name])]
    for area in ["stratum_area"] if "stratum_area" in tows else named:
        others = [name for name in _further(tows) if name != area and tows[name].nunique() <= len(tows) / 2]
        fitting = [n for n in (["stratum"] if "stratum" in tows else others) if _has_one_each(tows, n, area)]
        if fitting:
            return min(fitting, key=lambda name: tows[name].nunique()), area
    return None


def effort_like(tows: pd.DataFrame) -> list[str]:
    """Return the further columns whose headers speak of effort, and whose values differ among tows."""
    return [name for name in _further_amounts(tows) if _EFFORT.search(name)]


def effort_column(settings: CatchAtAgeSettings, tables: Tables) -> str | None:
    """Return the column by which catches are divided: the one that is set, or else a survey's area swept."""
    tows = tables["tows"]
    if settings.effort is not None:
        return column_for(settings.effort, tows) if settings.effort else None
    swept = [name for name in effort_like(tows) if "swept" in name and tows[name].notna().all()]
    return swept[0] if swept and "stratum_area" in tows else None
