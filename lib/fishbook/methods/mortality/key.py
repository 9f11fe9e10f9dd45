"""Weighting otoliths that were chosen by length, so that they stand for all the measured fish."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.age_length.choice import chosen_by_length_test
from fishbook.methods.age_length.classes import LengthClasses, classify, default_width
from fishbook.methods.age_length.filling import donors
from fishbook.methods.age_length.quotas import QUOTA_WIDTHS, is_remainder
from fishbook.methods.mortality.fish import count_of_one_fish

_NOTABLE_BORROWING = 0.05
_NOTABLE_SURPLUS = 0.03  # of the aged fish; a few may have been measured twice, a little differently
_FEWEST_AT_QUOTA = 5  # classes, and fish in each


class LengthKey(NamedTuple):
    """The measured fish that an age-length key is applied to.

    Attributes
    ----------
    measured
        ``length_class`` and ``station``, as row numbers, with ``count``, ``raising_factor`` and the share of
        the population that the row stands for, its ``weight``.
    edges
        The edges of the length classes, in cm.
    """

    measured: pd.DataFrame
    edges: Floats

    @property
    def classes(self) -> int:
        """The number of length classes."""
        return len(self.edges) - 1

    @property
    def at_length(self) -> Floats:
        """The share of the population in each class."""
        return np.bincount(self.measured["length_class"], self.measured["weight"], self.classes).astype(float)


def were_chosen_by_length(fish: pd.DataFrame) -> bool:
    """Say whether the fish with an age differ in length from those without, by more than chance allows."""
    if "length" not in fish or not fish["age"].hasnans:
        return False
    fish = fish[fish["length"].notna()]
    test = chosen_by_length_test(
        fish["length"], fish["age"].notna(), counts=fish["count"], clusters=fish.get("station")
    )
    return test.chosen


def all_measured(
    fish: pd.DataFrame, lengths: pd.DataFrame, included: bool | None
) -> tuple[pd.DataFrame, list[str]]:
    """Return ``lengths``, with the otolith sample added if it is not among them, and a warning of a guess."""
    if included or not len(lengths) or not len(fish := fish[fish["length"].notna()]):
        return lengths, []
    both = pd.concat([lengths, fish.reindex(columns=lengths.columns)], ignore_index=True)
    if included is not None:
        require(
            "station" in fish or "station" not in lengths,
            "To be added to the lengths, the aged fish need their tows.",
        )
        return both, []
    edges, aged_class, measured_class = length_classes(fish, lengths, None)
    aged = np.bincount(aged_class, fish["count"], len(edges))
    excess = aged - np.bincount(measured_class, lengths["count"], len(edges))
    surplus = excess.clip(0).sum()
    if surplus <= max(2, _NOTABLE_SURPLUS * aged.sum()) or count_of_one_fish(lengths["count"]) != 1:
        return lengths, []
    sign = f"{(excess > 0).sum()} length classes have more aged than measured fish"
    can_add = "station" in fish or "station" not in lengths
    is_larger = lengths["count"].sum() > aged.sum()
    if can_add and is_larger and is_remainder(fish, lengths):
        return both, [
            f"{sign}, and the lengths look like what was left once the otoliths were taken. So the aged fish "
            "were added to them. Set aged_in_lengths = false to confirm that, or true to leave them out."
        ]
    return lengths, [
        f"{sign}. The lengths were used as they are. If they leave out the aged fish of the same catch, the "
        "results are wrong: set aged_in_lengths = false. If those are a separate collection, set it to true."
    ]


def length_classes(
    aged: pd.DataFrame, measured: pd.DataFrame, width: float | None
) -> tuple[Floats, Ints, Ints]:
    """Return the edges of the classes, and the class of each aged and of each measured row."""
    require(len(aged), "An age-length key needs the lengths of the aged fish, and none has one.")
    require(len(measured), "An age-length key needs measured fish, and there are none.")
    lengths = np.concatenate([aged["length"], measured["length"]])
    edges, place = classify(LengthClasses(width or default_width(lengths, aged["count"].sum())), lengths)
    return edges, place[: len(aged)], place[len(aged) :]


def class_means(sums: Floats) -> Floats:
    """Divide sums over each class's otoliths by the last row, their number. Empty classes borrow."""
    means = sums[:-1] / np.where(sums[-1] > 0, sums[-1], np.nan)
    below, above = (np.take_along_axis(means, donor[None], axis=-1) for donor in donors(sums[-1]))
    return np.asarray((below + above) / 2)


def otolith_weights(key: LengthKey, aged: pd.DataFrame) -> Floats:
    """Share each class's fish among its otoliths, or those of the nearest class that has some."""
    place, count = aged["length_class"].to_numpy(), aged["count"].to_numpy()
    otoliths = np.bincount(place, count, key.classes).astype(float)
    fish = sum(np.bincount(donor, key.at_length / 2, key.classes) for donor in donors(otoliths))
    return np.asarray(np.take(fish, place) * count / otoliths[place])


def about_key(key: LengthKey, aged: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Return notes and warnings on how the key was made."""
    otoliths = np.bincount(aged["length_class"], aged["count"], key.classes)
    notes = [
        f"The {otoliths.sum():.0f} aged fish were raised to all the measured fish through an age-length key, "
        f"with classes of {key.edges[1] - key.edges[0]:g} cm. The interval includes the key's error."
    ]
    borrowed = key.at_length[otoliths == 0].sum()
    text = (
        f"Length classes with no otolith hold {borrowed:.1%} of the fish. They were given the ages of the "
        "nearest class that has some."
    )
    if borrowed > _NOTABLE_BORROWING:
        return notes, [f"{text} If they are the longest, mortality is too high. Try a larger bin_width."]
    return [*notes, text] if borrowed else notes, []


def about_quotas(fish: pd.DataFrame) -> list[str]:
    """Warn if the lengths look like a fixed number from each class, with nothing to raise them to."""
    if "length" not in fish or np.ptp(fish["raising_factor"].to_numpy()):
        return []
    length, count = fish["length"].to_numpy(), fish["count"].to_numpy()
    length, count = length[length > 0], count[length > 0]
    for width in QUOTA_WIDTHS if len(length) else ():
        taken = np.bincount(np.unique(LengthClasses(width).lower_edge(length), return_inverse=True)[1], count)
        full = int((taken == taken.max()).sum())
        if min(full, taken.max()) >= _FEWEST_AT_QUOTA and full > len(taken) / 3:
            return [
                f"Exactly {taken.max():g} fish are in each of {full} length classes of {width:g} cm, and no "
                "class has more, as when otoliths are chosen by length. Such a sample holds too many large "
                "fish, and its mortality is too low. Add the fish that were only measured, as rows with a "
                "blank age or as a table lengths."
            ]
    return []
