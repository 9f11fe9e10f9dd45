"""Noticing a lengths table that holds only what was left once the fish to be aged had been taken out.

Aged fish from a separate collection may also outnumber the measured ones in a class, and must not be added.
What marks a remainder is that no fish was left over in any class whose quota of otoliths was not filled.
"""

import numpy as np
import pandas as pd

from fishbook.formatting import number
from fishbook.methods.age_length import LengthClasses
from fishbook.methods.age_length.filling import through_key
from fishbook.methods.age_length.quotas import counts_by_class, is_remainder
from fishbook.studies.methods.age_length.inputs import AgeLengthSettings

_SUSPECT_SHARE, _TELLING_SHIFT = 0.1, 0.02
_SETTING = "add_aged_to_lengths"


def on_filing(
    settings: AgeLengthSettings, ages: pd.DataFrame, lengths: pd.DataFrame, *, can_add: bool
) -> tuple[bool, str]:
    """Return whether to add the aged fish to the measured ones, and a warning or nothing."""
    if settings.add_aged_to_lengths is not None:
        return settings.add_aged_to_lengths and can_add, ""
    ages = ages[ages["group"].isin(set(lengths["group"]))]
    counts = counts_by_class(settings.classes(), ages, lengths)
    beyond = counts["aged"][counts["measured"] == 0].sum()
    if not beyond:
        return False, ""
    without, added = _mean_ages(settings.classes(), ages, lengths)
    if abs(added - without) <= _TELLING_SHIFT * without:
        return False, ""
    effect = f"The mean age is {number(added)} with the aged fish added, and {number(without)} without."
    is_left_over = is_remainder(ages, lengths, settings.classes())
    if is_left_over and can_add:
        return True, (
            "The lengths table seems to leave out the aged fish: it has fish only in the classes whose quota "
            f"of otoliths was filled. So they were added to it. {effect} Set {_SETTING} = true to confirm "
            "this, or false if they are a separate collection."
        )
    if is_left_over or (beyond > _SUSPECT_SHARE * counts["aged"].sum() and settings.aged_in_lengths is None):
        naming = "" if can_add else "give the ages table a sample column and "
        return False, (
            f"{number(beyond)} aged fish are of lengths that have no measured fish. If the lengths table "
            f"leaves out this catch's aged fish, the results are wrong: {naming}set {_SETTING} = true. "
            f"{effect} If they are a separate collection, set it to false."
        )
    return False, ""


def _mean_ages(classes: LengthClasses, ages: pd.DataFrame, lengths: pd.DataFrame) -> np.ndarray:
    """Return the key's mean age, all groups pooled, without and with the aged fish."""
    measured = lengths["count"].groupby(classes.lower_edge(lengths["length"])).sum()
    aged = ages["count"].groupby([classes.lower_edge(ages["length"]), ages["age"].to_numpy()]).sum().unstack()
    aged, measured = (part.fillna(0) for part in aged.align(measured, axis=0))
    numbers = through_key(aged.to_numpy(), np.array([measured, measured + aged.sum(axis=1)])).numbers
    return np.asarray(numbers @ aged.columns.to_numpy() / numbers.sum(axis=1))
