"""A series of stratified surveys, from tows and fish to biomass and numbers at length and age."""

from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.methods.age_length.classes import LengthClasses, classify, default_width
from fishbook.methods.mortality.key import all_measured
from fishbook.methods.surveys import remarks
from fishbook.methods.surveys.biomass import SurveyBiomass, stratified_biomass
from fishbook.methods.surveys.frequencies import Frequencies, Grid, frequencies
from fishbook.methods.surveys.raising import Raising, numbers_caught
from fishbook.methods.surveys.records import EVERY_YEAR, areas_in, checked_fish, checked_tows
from fishbook.methods.surveys.result import Survey
from fishbook.resampling import Seed, generator

_COLUMNS = (
    "year sex length number cv",
    "year sex age proportion effective_n number cv",
    "year number tows_measured fish_measured fish_aged unmeasured_share borrowed_share effective_n_lengths "
    "effective_n_ages",
)


@checked
def estimate_survey(
    tows: pd.DataFrame,
    strata: pd.DataFrame,
    lengths: pd.DataFrame | None = None,
    ages: pd.DataFrame | None = None,
    *,
    length_weight: LengthWeight | None = None,
    bin_width: Annotated[
        float | None, Setting("The width of the length classes, in cm. By default it is chosen.", gt=0)
    ] = None,
    by_sex: Annotated[bool, Setting("Give the ages by sex, with a key for each.")] = False,
    plus_group: Annotated[int | None, Setting("The age that collects all older fish.", ge=1, le=500)] = None,
    aged_in_lengths: Annotated[
        bool | None,
        Setting("Whether the lengths include the aged fish. By default they do, unless they look left over."),
    ] = None,
    replicates: Annotated[int, Setting("Resamplings of each year's tows.", ge=20, cap=20_000)] = 500,
    seed: Seed = 1,
) -> Survey:
    """Estimate each year's biomass, numbers at length and, through that year's key, proportions at age.

    Biomass is that of :func:`stratified_biomass`. A measured fish stands for its tow's catch over its sample,
    times its stratum's area over the area swept and the number of tows. Both match the R package nwfscSurvey
    2.8.2, except that an unmeasured catch is not taken for an empty one. Taught in ``survey/your-data``.

    Parameters
    ----------
    tows
        Every tow, empty ones too: ``tow, stratum, catch_kg, area_swept_km2``, and optionally ``year`` and
        ``catch_number``.
    strata
        ``stratum, area_km2``, and ``year`` if the areas change.
    lengths
        Fish measured at random in each tow: ``tow, length`` in cm, and optionally ``year, sex, count`` and
        ``raising_factor``. Without them the rows of ``ages`` serve, including those whose age is NaN.
    ages
        ``length, age``, and optionally ``tow, year, sex`` and ``count``. They may have been chosen by length.
    length_weight
        Turns a catch that was not counted into numbers.
    bin_width, by_sex, plus_group
        The classes of length, sex and age.
    aged_in_lengths
        Whether ``lengths`` includes the aged fish. By default it does, unless it looks like what was left.
    replicates, seed
        The resamplings of each year's tows within their strata, and their seed.

    Examples
    --------
    >>> tows = pd.DataFrame({"tow": [1, 2], "stratum": "a", "catch_kg": [20, 0], "area_swept_km2": 0.1})
    >>> strata = pd.DataFrame({"stratum": ["a"], "area_km2": [500]})
    >>> lengths = pd.DataFrame({"tow": 1, "length": [40, 50], "count": [3, 1]})
    >>> survey = estimate_survey(tows.assign(catch_number=[16, 0]), strata, lengths)
    >>> round(survey.years[0].biomass, 1), survey.length_frequencies["number"].round().tolist()
    (50.0, [30000.0, 10000.0])
    """
    tows = checked_tows(tows)
    years = {
        year: biomass_of(tows[tows["year"] == year], areas_in(strata, year))
        for year in sorted(set(tows["year"]))
    }
    notes: list[str] = []
    warnings = [*remarks.about_strata(years), *remarks.about_dominance(years)]
    found: dict[int, Frequencies] = {}
    width = np.nan
    if lengths is not None or ages is not None:
        measured, aged = _fish(tows, lengths, ages, aged_in_lengths, notes, warnings)
        require(not by_sex or (measured["sex"] < 2).any(), "by_sex is set, but no measured fish has a sex.")
        every = np.concatenate([measured["length"], aged["length"]])
        width = bin_width or default_width(every, aged["count"].sum() / len(years))
        edges, place = classify(LengthClasses(width), every)
        measured, aged = (
            measured.assign(length_class=place[: len(measured)]),
            aged.assign(length_class=place[len(measured) :]),
        )
        span = np.arange(
            min([1, *aged["age"].nsmallest(1)]), (plus_group or max([1, *aged["age"].nlargest(1)])) + 1
        )
        tows["number"] = numbers_caught(tows, measured, length_weight)
        found = _by_year(
            tows, years, measured, aged, Grid(edges[:-1], span.astype(int), by_sex), replicates, seed
        )
        if unmeasured := [year for year in years if year not in found and years[year].biomass]:
            notes.append(f"Years with no lengths have an index only: {remarks.listing(unmeasured)}.")
        if len(aged) and (unaged := [year for year, parts in found.items() if parts.ages is None]):
            notes.append(f"Years with no otoliths have no ages: {remarks.listing(unaged)}.")
    at_length, at_age, sampling = _stacked(found)
    small, large = remarks.about_sampling(sampling)
    return Survey(
        years=years,
        length_frequencies=at_length,
        age_frequencies=at_age,
        sampling=sampling,
        bin_width=width,
        notes=(*notes, *small),
        warnings=(*warnings, *large),
    )


def biomass_of(tows: pd.DataFrame, areas: pd.Series) -> SurveyBiomass:
    """Return one year's biomass in tonnes."""
    stations = tows.assign(catch=tows["catch_kg"] / 1000, swept_area=tows["area_swept_km2"]).set_index("tow")
    return stratified_biomass(stations, areas, thin_strata="allow")


def _fish(
    tows: pd.DataFrame,
    lengths: pd.DataFrame | None,
    ages: pd.DataFrame | None,
    aged_in_lengths: bool | None,
    notes: list[str],
    warnings: list[str],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the measured and the aged fish, and add to the notes and warnings."""
    read = checked_fish(pd.DataFrame(columns=["length", "age"]) if ages is None else ages, tows, "ages")
    aged = read[read["age"].notna()]
    if lengths is None:
        require(
            "station" in read, "Without lengths the ages must name their tows, to be raised to the catch."
        )
        measured = read
        if len(aged) == len(read):
            warnings.append(
                "There are no lengths but those of the aged fish, so these were taken for a random sample of "
                "each catch. If they were chosen by length, add the other measured fish."
            )
    else:
        measured, doubts = all_measured(read, checked_fish(lengths, tows, "lengths"), aged_in_lengths)
        warnings += doubts
    require(len(measured), "No fish has a length.")
    if (aged["year"] == EVERY_YEAR).any() and tows["year"].nunique() > 1:
        warnings.append(
            "The ages name no tow and no year, so one key served every year. That hides strong and weak year "
            "classes, and such ages should not go into an assessment. Give the ages a column year or tow."
        )
    elif len(aged) and "station" not in aged:
        notes.append(
            "The ages name no tow, so they were resampled as if caught one by one, and seem worth more."
        )
    return measured, aged


def _by_year(
    tows: pd.DataFrame,
    years: dict[int, SurveyBiomass],
    measured: pd.DataFrame,
    aged: pd.DataFrame,
    grid: Grid,
    replicates: int,
    seed: Seed,
) -> dict[int, Frequencies]:
    found, entropy = {}, int(generator(seed).integers(2**62))
    for year in sorted(set(measured["year"])):
        own = tows[tows["year"] == year]
        strata = years[year].strata.loc[own["stratum"]]
        fish = (strata["area"] / strata["stations"]).to_numpy() * (
            own["number"] / own["area_swept_km2"]
        ).to_numpy()
        lengths, otoliths = (
            rows.assign(station=rows["station"] - own.index[0]) if "station" in rows else rows
            for rows in (measured[measured["year"] == year], aged[aged["year"].isin([year, EVERY_YEAR])])
        )
        raising = Raising.of(pd.factorize(own["stratum"])[0], fish, lengths, len(grid.lengths))
        # A year's own stream, so that adding a survey leaves the earlier ones as they were.
        found[year] = frequencies(raising, lengths["count"].sum(), otoliths, grid, replicates, entropy + year)
    return found


def _stacked(found: dict[int, Frequencies]) -> list[pd.DataFrame]:
    parts = (
        [own.lengths.assign(year=year) for year, own in found.items()],
        [own.ages.assign(year=year) for year, own in found.items() if own.ages is not None],
        [pd.DataFrame([own.sampling | {"year": year}]) for year, own in found.items()],
    )
    return [
        (pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()).reindex(columns=columns.split())
        for frames, columns in zip(parts, _COLUMNS, strict=True)
    ]
