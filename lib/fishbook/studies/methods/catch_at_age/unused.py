"""Warnings about further columns that a ``catch-at-age`` study kept but did not use."""

import pandas as pd

from fishbook.formatting import number
from fishbook.methods.catch_at_age.fish import Log
from fishbook.studies.method import Tables
from fishbook.studies.methods.catch_at_age.compositions import years_in
from fishbook.studies.methods.catch_at_age.estimating import glance
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings, splitting_variables
from fishbook.studies.methods.catch_at_age.survey import effort_column, effort_like, possible_areas
from fishbook.tables.wording import listed, quoted, shortened

_MATTERS = 0.02
_MUCH = 0.25


def on_unused(settings: CatchAtAgeSettings, tables: Tables, log: Log) -> None:
    """Name the columns that would change the answer if they are what they look like."""
    used = set(splitting_variables(settings, tables))
    if "catches" in tables:
        _on_catches(tables, used, log)
    elif "stratum_area" not in tables["tows"]:
        _on_areas(settings, tables, used, log)
    if "stratum_area" in tables["tows"] and settings.effort is None:
        _on_effort(settings, tables, log)
    _on_factors(tables["tows"], log)


def _effect(
    settings: CatchAtAgeSettings, tables: Tables, other: CatchAtAgeSettings, tows: pd.DataFrame
) -> str:
    now, then = glance(settings, tables)["mean age"], glance(other, {**tables, "tows": tows})["mean age"]
    return f"the mean age is {number(then)} and not {number(now)}" if abs(then - now) > _MATTERS * now else ""


def _on_areas(settings: CatchAtAgeSettings, tables: Tables, used: set[str], log: Log) -> None:
    tows = tables["tows"]
    for name in possible_areas(tows):
        if name in used:
            continue
        if effect := _effect(settings, tables, settings, tows.assign(stratum_area=tows[name])):
            log.doubts.append(
                f"The tows' column {quoted(name)} has one number for each stratum, and was not used. If "
                f"those are the strata's areas, {effect}: put columns = {{ stratum_area = {quoted(name)} }} "
                f"under [tables.tows]. If not, put ignore = [{quoted(name)}] there."
            )


def _on_effort(settings: CatchAtAgeSettings, tables: Tables, log: Log) -> None:
    tows = tables["tows"]
    if name := effort_column(settings, tables):
        log.notes.append(
            f'Each catch was divided by its {name}. If they are standardised already, set effort = "".'
        )
        return
    for name in effort_like(tows):
        filled = tows.fillna({name: tows[name].median()})
        if effect := _effect(settings, tables, settings.model_copy(update={"effort": name}), filled):
            log.doubts.append(
                f"The tows differ in {quoted(name)}, but each was taken as a standard tow. With catches "
                f'divided by it, {effect}. Set effort = {quoted(name)}, or effort = "" if they are '
                "standardised already."
            )


def _on_factors(tows: pd.DataFrame, log: Log) -> None:
    for name, values in tows.select_dtypes("number").items():
        if any(word in str(name) for word in ("rais", "expan")) and values.nunique() > 1:
            log.notes.append(
                f"The tows' column {quoted(name)} was not used, as each length sample is raised to its tow's "
                "catch_kg. If it raises tows to the fleet, or catch_kg is only a sample's weight, multiply "
                "catch_kg by it."
            )


def _on_catches(tables: Tables, used: set[str], log: Log) -> None:
    """Doubt logbooks that hold other years, species or fleets than the one that was observed."""
    tows, catches = tables["tows"], tables["catches"]
    years = years_in(catches)
    for name in catches.columns.difference(["catch_kg", "date", "stratum", *used]):
        is_year = years is not None and name == years[0] and "date" not in catches
        is_kind = is_year or any(word in name for word in ("species", "spp", "stock", "taxon"))
        seen = tows[name].dropna().unique() if name in tows else []
        if len(seen) > 1 or not (is_kind or (len(seen) and not pd.api.types.is_float_dtype(tows[name]))):
            continue
        shares = catches["catch_kg"].groupby(catches[name]).sum() / catches["catch_kg"].sum()
        other = shares.drop(seen if len(seen) else shares.nlargest(1).index, errors="ignore").sum()
        if other > (0 if is_kind else _MUCH):
            labels = [shortened(label).removesuffix(".0") for label in (*seen, *shares.nlargest(4).index)]
            observed = f", while every observed tow has {labels[0]}" if len(seen) else ""
            log.doubts.append(
                f"The commercial catches were added up over the column {quoted(name)}, which holds "
                f"{listed(labels[len(seen) :])}{observed}. Rows other than {labels[0]} are {other:.0%} of "
                f"the catch. To leave them out, put keep = {{ {name} = {quoted(labels[0])} }} at the top of "
                f"study.toml. If they belong together, put ignore = [{quoted(name)}] under [tables.catches]."
            )
