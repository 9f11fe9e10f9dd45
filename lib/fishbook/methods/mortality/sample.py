"""Aged fish, and how many fish in the population each of them stands for."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arguments import Setting, checked
from fishbook.arrays import Floats
from fishbook.biology import LengthWeight
from fishbook.errors import require
from fishbook.methods.mortality import key as keys
from fishbook.methods.mortality.fish import (
    READERS,
    about_counts,
    checked_fish,
    checked_lengths,
    count_of_one_fish,
    reading_notes,
)
from fishbook.methods.mortality.span import AgeSpan, age_span
from fishbook.methods.mortality.stations import raised_stations, station_rows
from fishbook.results import Result

Otoliths = Literal["random", "by-length"]
"""How the fish to be aged were chosen."""

OLDEST = 500


class AgeSample(Result):
    """Aged fish with the design they were sampled under. Get one from :func:`age_sample`.

    Attributes
    ----------
    fish
        The readable otoliths: ``age``, ``count``, ``raising_factor``, ``station`` (a row number of
        ``stations``, or -1 if only the lengths name stations), and ``age_1`` and ``age_2`` if there were two
        readers.
    weights
        The share of the population that each row of ``fish`` stands for.
    stations
        ``station, stratum, trip, subset, stratum_area``, the fish ``aged``, the catch in ``numbers``
        and the station's ``share`` of the population. A simple random sample has one row.
    unreadable
        The number of otoliths with no age. With a key it is 0, as they count among the measured fish.
    key
        The measured fish, if the ages were raised to them through an age-length key.
    plus_group, last_age
        As given.
    one_fish
        The ``count`` that stands for one aged fish: 1, unless the counts are rates, shares or raised.
    notes
        What was left out or assumed, as whole sentences.

    Examples
    --------
    >>> age_sample([3, 4, 4, 6]).frequency()
       age  count  proportion
    0    3    1.0        0.25
    1    4    2.0        0.50
    2    5    0.0        0.00
    3    6    1.0        0.25
    """

    fish: pd.DataFrame
    weights: Floats
    stations: pd.DataFrame
    unreadable: float
    key: keys.LengthKey | None
    plus_group: int | None
    last_age: int | None
    one_fish: float
    notes: tuple[str, ...]

    @property
    def has_stations(self) -> bool:
        """Whether the fish came in clusters, and not as one simple random sample."""
        return len(self.stations) > 1

    @property
    def has_readers(self) -> bool:
        """Whether any otolith has two readings."""
        return READERS[0] in self.fish and bool(self.fish[list(READERS)].notna().all(axis=1).any())

    @property
    def ages(self) -> Floats:
        """The age of each row of ``fish``."""
        return np.asarray(self.fish["age"])

    def frequency(self) -> pd.DataFrame:
        """Return the ``count`` of fish aged, and the weighted ``proportion``, at each whole ``age``."""
        years = np.minimum(self.ages, self.plus_group or np.inf).astype(int)
        youngest = years.min()
        count, proportion = (np.bincount(years - youngest, by) for by in (self.fish["count"], self.weights))
        return pd.DataFrame(
            {"age": youngest + np.arange(len(count)), "count": count, "proportion": proportion}
        )

    def summary(self) -> pd.DataFrame:
        """Return the size of the sample, as ``quantity`` and ``value``."""
        values = {
            "fish aged": self.fish["count"].sum() / self.one_fish,
            "unreadable otoliths": self.unreadable,
            "youngest age": self.ages.min(),
            "oldest age": self.ages.max(),
        }
        if self.has_stations:
            values |= {"stations": len(self.stations), "strata": self.stations["stratum"].nunique()}
        if self.key is not None:
            values["fish measured"] = self.key.measured["count"].sum()
        return pd.DataFrame({"quantity": list(values), "value": list(values.values())})


@checked
def age_sample(
    ages: pd.DataFrame | ArrayLike,
    stations: pd.DataFrame | None = None,
    *,
    length_weight: LengthWeight | None = None,
    lengths: pd.DataFrame | None = None,
    otoliths: Annotated[
        Otoliths | None,
        Setting(
            'How the fish to be aged were chosen. "by-length" goes through an age-length key, and "random" '
            "does not. By default a key is used if there is a table of lengths, or if the fish with no age "
            "differ in length from the rest."
        ),
    ] = None,
    bin_width: Annotated[
        float | None, Setting("The width of the key's length classes, in cm. By default it is chosen.", gt=0)
    ] = None,
    aged_in_lengths: Annotated[
        bool | None,
        Setting("Whether the lengths include the aged fish. By default they do, unless they look left over."),
    ] = None,
    plus_group: Annotated[
        int | None, Setting("The age that also holds all older fish, as 15 does in 15+.", ge=1, le=OLDEST)
    ] = None,
    last_age: Annotated[
        int | None, Setting("The last age to use, if older fish are missing or not trusted.", ge=1, le=OLDEST)
    ] = None,
    fish_aged: Annotated[
        float | None,
        Setting(
            "The number of otoliths behind counts that are catch rates, shares or raised.", ge=3, le=1e12
        ),
    ] = None,
) -> AgeSample:
    """Check aged fish and weight them by their stations' catches in numbers and their strata's areas.

    The weights are those of Doonan and Tracey (1997, section 4). Taught in ``mortality-1997/method``.

    Parameters
    ----------
    ages
        Ages in years, or a frame with ``age`` (or two readings, ``age_1`` and ``age_2``, which are averaged)
        and optionally ``count``, ``raising_factor``, ``station`` and ``length`` in cm. NaN marks a fish that
        was not aged.
    stations
        ``station``, with ``catch_kg``, ``catch_number`` or the sample's ``raising_factor``, and optionally
        ``effort``, ``stratum``, ``stratum_area``, ``trip`` and ``subset``. Without it stations are not
        raised.
    length_weight
        With ``length``, gives each station's mean fish weight, which turns its catch into numbers.
    lengths
        The measured fish: ``length``, and optionally ``count``, ``raising_factor`` and
        ``station``.
    otoliths, bin_width
        Whether to go through an age-length key, and the width of its classes. By default a key is used if
        there are ``lengths``, or if the fish with no age differ in length from the rest.
    aged_in_lengths
        Whether ``lengths`` includes the aged fish. By default it does, unless it looks like what was left.
    plus_group, last_age
        The age that also holds all older fish, or the age past which fish are left out.
    fish_aged
        The number of otoliths, if the counts are catch rates, shares or raised numbers.

    Examples
    --------
    >>> fish = pd.DataFrame({"station": ["a", "a", "b", "b"], "age": [5, 7, 6, None]})
    >>> sample = age_sample(fish, pd.DataFrame({"station": ["a", "b"], "catch_kg": [800, 200]}))
    >>> sample.weights, sample.unreadable
    (array([0.4, 0.4, 0.2]), 1.0)

    Two otoliths from each length class stand for 80 small fish and 20 large ones:

    >>> aged = pd.DataFrame({"length": [20, 20, 30, 30], "age": [2, 3, 3, 4]})
    >>> age_sample(aged, lengths=pd.DataFrame({"length": [20, 30], "count": [80, 20]})).weights
    array([0.4, 0.4, 0.1, 0.1])
    """
    require(
        otoliths in {None, "random", "by-length"}, f'otoliths is "random" or "by-length", not {otoliths!r}.'
    )
    age_span(0, plus_group, last_age)
    fish = checked_fish(ages)
    aged = fish[fish["age"].notna()]
    require(len(aged), "No fish has an age: every otolith is unreadable, or every count is 0.")
    detected = otoliths is None and lengths is None and keys.were_chosen_by_length(fish)
    keyed = detected or otoliths == "by-length" or (otoliths is None and lengths is not None)
    require("length" in fish or not keyed, "An age-length key needs a column length among the ages.")
    measured, added = fish, list[str]()
    if lengths is not None:
        measured, added = keys.all_measured(
            fish, checked_lengths(lengths), aged_in_lengths if keyed else True
        )
    if keyed:
        aged, measured = aged[aged["length"].notna()], measured[measured["length"].notna()]
    sampled = measured if keyed else aged
    design, weights, notes, warnings = raised_stations(sampled, aged, measured, stations, length_weight)
    kept = aged.filter(["age", "count", *READERS, "raising_factor"]).assign(
        station=station_rows(aged, design)
    )
    key = None
    if keyed:
        edges, kept["length_class"], place = keys.length_classes(aged, measured, bin_width)
        rows = measured[["count", "raising_factor"]].assign(station=station_rows(measured, design))
        key = keys.LengthKey(rows.assign(length_class=place, weight=weights), edges)
        weights = keys.otolith_weights(key, kept)
    remarks = [
        keys.about_key(key, kept) if key else ([], [] if otoliths else keys.about_quotas(fish)),
        ([], []) if fish_aged else about_counts(kept["count"]),
        (notes, [*added, *warnings]),
    ]
    chosen = ["The fish with an age differ in length from those without, so are no random sample."] * detected
    averaged = isinstance(ages, pd.DataFrame) and "age" not in ages
    return AgeSample(
        fish=kept.reset_index(drop=True),
        weights=weights,
        stations=design,
        unreadable=0.0 if keyed else float(fish.loc[fish["age"].isna(), "count"].sum()),
        key=key,
        plus_group=plus_group,
        last_age=last_age,
        one_fish=kept["count"].sum() / fish_aged if fish_aged else count_of_one_fish(kept["count"]),
        notes=(
            *reading_notes(fish, averaged=averaged, keyed=keyed),
            *chosen,
            *(text for texts, _ in remarks for text in texts),
        ),
        warnings=tuple(text for _, texts in remarks for text in texts),
    )


def span_of(sample: AgeSample, full_recruitment_age: int) -> AgeSpan:
    """Return the ages that an estimate from ``full_recruitment_age`` uses."""
    return age_span(full_recruitment_age, sample.plus_group, sample.last_age)


def as_sample(sample: AgeSample | pd.DataFrame | ArrayLike) -> AgeSample:
    """Return ``sample``, making one if plain ages or a frame of them were given."""
    return sample if isinstance(sample, AgeSample) else age_sample(sample)
