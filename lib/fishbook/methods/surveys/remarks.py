"""What a reader should know of a series of surveys, as whole sentences that each cover all the years."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce

import pandas as pd

from fishbook.methods.surveys.biomass import INFLUENTIAL, SurveyBiomass
from fishbook.methods.surveys.records import NO_YEAR

Years = Mapping[int, SurveyBiomass]

_MOST_LISTED = 8
_DOMINANT = 0.5  # of the biomass, and
_UNDER_SAMPLED = 3  # this many times the stratum's share of the tows
_FEW_CATCHES = 6
_NOTABLE_SHARE = {"unmeasured_share": 0.2, "borrowed_share": 0.1}


def listing(items: Iterable[object]) -> str:
    """Join a few items, and count the rest."""
    texts = list(map(str, items))
    rest = f" and {len(texts) - _MOST_LISTED} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(texts[:_MOST_LISTED]) + rest


def _in(year: int) -> str:
    return "" if year == NO_YEAR else f" in {year}"


def about_strata(years: Years) -> Iterator[str]:
    """Warn of strata with no tow, or with one."""
    strata = pd.concat({year: survey.strata for year, survey in years.items()}, names=["year", "stratum"])
    strata["of_area"] = strata["area"] / strata.groupby("year")["area"].transform("sum")
    usual = strata["share"].groupby("stratum").mean().dropna()
    missed = [
        f"{name}{_in(year)} ({share:.0%} of the area"
        + (f", and {usual[name]:.0%} of the biomass in other years)" if name in usual.index else ")")
        for (year, name), share in strata.loc[strata["stations"] == 0, "of_area"].to_dict().items()
    ]
    if missed:
        towed = [survey.strata.index[survey.strata["stations"] > 0] for survey in years.values()]
        always = [str(name) for name in reduce(lambda one, other: one.intersection(other), towed)]
        line = f"keep = {{ stratum = {json.dumps(always, ensure_ascii=False)} }}"
        remedy = f" For the strata that were always towed, write {line}." if always else ""
        yield (
            f"A stratum has no tow, so its fish are missing from the index: {listing(missed)}. Years that "
            f"cover different strata cannot be compared.{remedy}"
        )
    alone = [f"{name}{_in(year)}" for year, name in strata.index[strata["stations"] == 1]]
    if alone:
        yield (
            f"A stratum has only one tow, so its variance cannot be measured: {listing(alone)}. It was given "
            "the c.v. between tows that the other strata have, if any has two. Merging it with a neighbour "
            "would avoid that guess."
        )


def about_dominance(years: Years) -> Iterator[str]:
    """Warn of years that hang on one tow or one stratum, or on few catches."""
    tows, strata, few, empty = [], [], [], []
    for year, survey in years.items():
        change, top = survey.stations["change"], survey.strata.nlargest(1, "biomass").iloc[0]
        if not survey.biomass:
            empty.append(_in(year).strip())
            continue
        if -change.min() > INFLUENTIAL:
            tows.append(f"tow {change.idxmin()}{_in(year)} ({-change.min():.0%})")
        if top["share"] > max(_DOMINANT, _UNDER_SAMPLED * (of_tows := top["stations"] / len(change))):
            strata.append(
                f"{top.name}{_in(year)} ({top['share']:.0%} of the biomass, {of_tows:.0%} of the tows)"
            )
        if (catches := int((survey.stations["density"] > 0).sum())) < _FEW_CATCHES:
            few.append(f"{catches}{_in(year)}")
    if empty:
        yield f"Nothing was caught {listing(empty)}".strip() + ", so the index is 0 and has no c.v."
    if tows:
        yield (
            f"One tow dominates the index, which would be much lower without it: {listing(tows)}. Check the "
            "record, but keep a real catch. Where catches are so patchy the c.v. is itself uncertain, and "
            "the intervals hold less than 95%, most of all in years that missed such a catch."
        )
    if strata:
        yield (
            f"One stratum dominates the index, and has few of the tows: {listing(strata)}. Fish that gather "
            "in one place are easily missed or hit, so compare years with care, and tow there more."
        )
    if few:
        yield f"Too few tows caught fish to support an interval: {listing(few)}. Take it as a rough guide."


def about_sampling(sampling: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Return notes on unmeasured catches and classes with no otolith, as warnings where they are large."""
    notes: list[str] = []
    warnings: list[str] = []
    texts = {
        "unmeasured_share": "Catches that were not measured were given the lengths of their stratum's other "
        "tows, or of the whole survey. Their share of the fish",
        "borrowed_share": "Length classes with no otolith were given the ages of the nearest class that has "
        "some. Their share of the fish",
    }
    for column, text in texts.items():
        shares = sampling.set_index("year")[column].sort_values(ascending=False)
        if shares.max() > 1e-9:
            found = listing(
                f"{100 * share:.{2 if share < 0.99 else 3}g}%{_in(year)}"
                for year, share in shares[shares > 1e-9].to_dict().items()
            )
            (warnings if shares.max() > _NOTABLE_SHARE[column] else notes).append(f"{text}: {found}.")
    few = sampling[sampling["tows_measured"] < _FEW_CATCHES]
    if len(few):
        found = listing(f"{row['tows_measured']:.0f}{_in(int(row['year']))}" for _, row in few.iterrows())
        warnings.append(f"Too few tows were measured to give a sound effective sample size or c.v.: {found}.")
    return notes, warnings
