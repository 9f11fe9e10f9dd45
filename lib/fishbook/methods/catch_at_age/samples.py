"""What the observers brought back: tows, the fish measured in them and the fish aged."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.fish import (
    Fish,
    Log,
    aged_fish,
    doubt_units,
    matched,
    measured_fish,
    sample_weights,
    sexes_to_use,
)
from fishbook.methods.catch_at_age.readings import Treatment
from fishbook.methods.catch_at_age.rounding import as_measured
from fishbook.methods.catch_at_age.seasons import FishingYear, calendar_day, find_year, year_of_latest
from fishbook.methods.catch_at_age.survey import tow_weights
from fishbook.results import Result


class Samples(Result):
    """Observer data, checked and ready for the estimator. Make them with :func:`observer_samples`.

    Attributes
    ----------
    tows
        The observed tows, sorted by name.
    mean_length
        Each tow's mean length in cm, or NaN where no fish were measured.
    numbers
        The estimated fish in each tow's whole catch, with a column for males, females and unsexed fish.
    sexes
        The sexes that results are given for: male and female, or unsexed when they are pooled.
    reading_statistics
        The otoliths with 0, 1 and 2 readings, and the percentages of readings with an acceptable score.
    notes
        What was left out or assumed, with counts.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery
    >>> samples = simulate_fishery(FisheryDesign(), seed=1).observe(seed=2).samples()
    >>> samples.sexes, samples.numbers.shape
    (('male', 'female'), (240, 3))
    """

    tows: pd.DataFrame
    mean_length: Floats
    numbers: Floats
    sexes: tuple[str, ...]
    reading_statistics: pd.Series
    notes: tuple[str, ...]
    _catch: Floats
    _measured: Fish
    _aged: Fish
    _counted: Fish
    _otolith_lengths: Fish
    _otolith_ages: Floats
    _log: Log
    _direct_log: Log
    _key_log: Log
    _year: FishingYear
    _newest_year_class: float
    _open_age: float

    def summary(self) -> pd.DataFrame:
        """Return the size of the samples that are used."""
        sizes = {
            "trips": len(columns.labels(self.tows["trip"])) if "trip" in self.tows else np.nan,
            "tows": len(self.tows),
            "tows with lengths": len(np.unique(self._measured.tow)),
            "fish measured": self._counted.fish.sum(),
            "tows with otoliths": len(np.unique(self._aged.tow)),
            "otoliths": self._aged.fish.sum().round(6),
        }
        return pd.DataFrame([sizes])


@checked
def observer_samples(
    tows: pd.DataFrame,
    lengths: pd.DataFrame,
    ages: pd.DataFrame | None,
    length_weight: LengthWeight,
    *,
    by_sex: Annotated[bool, Setting("False pools the sexes.")] = True,
    readings: Annotated[
        Treatment, Setting("Use each otolith's first reading, or all that score above min_score.")
    ] = "first-preference",
    min_score: Annotated[
        float, Setting("A reading's consistency score must exceed this to be accepted.")
    ] = 5,
    year_start: Annotated[
        str | None,
        Setting('The fishing year\'s first day, such as "1 October". By default it comes from the dates.'),
    ] = None,
    year: Annotated[
        int | None,
        Setting("The year in which the fishing year ends. By default from the data.", ge=0, cap=2200),
    ] = None,
    birthdate: Annotated[
        str | None, Setting("The day on which fish turn a year older. Without it no age is changed.")
    ] = None,
    ages_at: Annotated[
        Literal["capture", "year-start"],
        Setting("Whether ages are those at capture, or already those on the year's first day."),
    ] = "capture",
    effort: Annotated[
        str | None,
        Setting("A survey's column of area swept, distance or time. Each tow's catch is divided by it."),
    ] = None,
) -> Samples:
    """Check one year's observer data, and scale each length sample up to its tow's catch.

    This is the first step of Section 2.2 of Francis (2002). Taught in ``hoki-2002/method``.

    A fish whose tow is unknown is left out. So is an otolith from a tow in which no fish of its sex were
    measured, as it stands for no fish. The result's ``notes`` count them.

    Parameters
    ----------
    tows
        ``tow``, ``catch_kg``, and optionally ``trip``, ``date`` and any variables to split on. A survey
        also has ``stratum`` and ``stratum_area``, by which its tows are weighted.
    lengths
        ``tow``, ``length`` in cm, and optionally ``sex``, ``count`` and ``raising_factor``. That is the
        number of fish that each one stands for, where parts of a tow were sampled at different rates.
    ages
        ``tow``, ``age``, and optionally ``sex``, ``count``, ``length``, a second choice ``age_2``, their
        ``score`` and ``score_2``, and ``age_plus``, true for "this age or older". None before ageing.
    length_weight
        Gives the weight of each length sample.
    by_sex
        False pools the sexes. They are also pooled when no sexed otolith can be used.
    readings, min_score
        ``"first-preference"`` takes each otolith's first reading. ``"scores"`` shares the otolith equally
        among its readings that score above ``min_score``.
    year_start, year
        The fishing year's first day, such as ``"1 October"``, and the calendar year in which it ends. By
        default both come from the dates.
    birthdate, ages_at
        The day on which every fish turns a year older. Ages at ``"capture"`` are then counted back to the
        year's first day, so that one age is one year class. Without a birthdate no age is changed.
    effort
        The column of ``tows`` by which a survey's catches are divided, such as the area swept.

    Examples
    --------
    >>> tows = pd.DataFrame({"tow": ["A"], "catch_kg": [100]})
    >>> lengths = pd.DataFrame({"tow": "A", "sex": ["male", "female"], "length": 50, "count": [2, 6]})
    >>> observer_samples(tows, lengths, None, LengthWeight(a=0.01, b=3)).numbers
    array([[20., 60.,  0.]])
    """
    require(ages_at in {"capture", "year-start"}, 'ages_at must be "capture" or "year-start".')
    names = columns.labels(columns.column(tows, "tows", "tow"))
    require(len(names) == len(tows), "In tows, every row needs a name of its own in the column tow.")
    tows = tows.iloc[np.argsort(columns.positions(tows["tow"], names))].reset_index(drop=True)
    catch = columns.amounts(tows, "tows", "catch_kg")
    when = columns.dates(tows, "tows") if "date" in tows else pd.Series(pd.NaT, tows.index)
    fishing_year, doubts = find_year(when, year_start, year)
    birthday = None if birthdate is None else calendar_day(birthdate)
    newest = fishing_year.newest_year_class(birthday)
    log = Log([], doubts)

    counted, measured = measured_fish(lengths, names, catch, log)
    fish = counted.by_sex(len(tows)).sum(axis=1)
    doubt_units(sample_weights(counted, length_weight, len(tows)), catch, fish, names, log)
    catch = catch * tow_weights(tows, effort)

    birthdays = np.zeros(len(tows))
    if birthday is not None and ages_at == "capture":
        require(
            when.notna().any(), "A birthdate needs the date of each tow, to tell which fish have passed it."
        )
        birthdays = year_of_latest(birthday, when) - newest
    ages = pd.DataFrame(columns=["tow", "age"]) if ages is None else ages
    read, read_lengths, statistics, open_age = aged_fish(ages, names, birthdays, readings, min_score, log)
    sexes = sexes_to_use(counted, read, len(tows), by_sex, log)
    if len(sexes) == 1:
        counted, measured, read = counted.pooled().merged(), measured.pooled().merged(), read.pooled()
    log.tally((fish == 0).sum(), "Tows with no length sample", "They count only as observed catch.")

    direct, key, has_length = Log([], []), Log([], []), ~np.isnan(read_lengths)
    aged = matched(counted, read, len(tows), direct)
    if len(ages):
        require(len(aged.tow), "No otolith can be used. " + " ".join([*log.notes, *direct.notes]))
        unaged = int((fish > 0).sum()) - len(np.unique(aged.tow))
        direct.tally(
            unaged, "Measured tows with no usable otolith", "They count for numbers and sex, not for age."
        )
    key.tally(
        read.fish[~has_length].sum(), "Otoliths with no length", "They were left out.", among=read.fish.sum()
    )
    key.tally(
        counted.fish[counted.sex == columns.UNSEXED].sum(),
        "Unsexed measured fish",
        "They were aged by their lengths, and shared between the sexes in their stratum's ratio.",
    )

    counts, sample_kg = measured.by_sex(len(tows)), sample_weights(measured, length_weight, len(tows))
    return Samples(
        tows=tows,
        mean_length=np.bincount(measured.tow, measured.fish * measured.value, len(tows))
        / np.where(fish, counts.sum(axis=1), np.nan),
        numbers=counts * (catch / np.where(fish, sample_kg, np.inf))[:, None],
        sexes=sexes,
        reading_statistics=statistics,
        notes=(*log.notes, *direct.notes),
        warnings=(*log.doubts, *direct.doubts),
        _catch=catch,
        _measured=measured,
        _aged=aged,
        _counted=counted,
        _otolith_lengths=as_measured(read._replace(value=read_lengths).where(has_length), counted),
        _otolith_ages=read.value[has_length],
        _log=log,
        _direct_log=direct,
        _key_log=key,
        _year=fishing_year,
        _newest_year_class=newest,
        _open_age=open_age,
    )
