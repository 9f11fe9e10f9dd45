"""The ages that a net would meet in a stock with constant mortality."""

from typing import Annotated

import numpy as np

from fishbook.arguments import Setting
from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.mortality.span import checked_age

SigmaR = Annotated[float, Setting("The standard deviation of log recruitment.", ge=0, le=3)]
ReadingCV = Annotated[float, Setting("The c.v. of an age, as a share: 0.07 for 7%.", ge=0, lt=1)]

_LIFETIMES = 12  # mean lifetimes past recruitment; six fish in a million live longer
_LOWEST_MORTALITY = 0.002


def catchable_at_age(mortality: float, full_recruitment_age: int, youngest_age: int) -> tuple[Floats, Floats]:
    """Return the ages, and relative numbers at each under constant recruitment and a linear ogive.

    Selection rises from 0 at ``youngest_age`` to 1 at ``full_recruitment_age``. If they are the same it is a
    knife edge.
    """
    require(
        _LOWEST_MORTALITY <= mortality <= 20,
        f"A mortality of {mortality:.3g} a year is outside {_LOWEST_MORTALITY} to 20. Are the ages in years?",
    )
    full = checked_age(full_recruitment_age, "full_recruitment_age")
    youngest = checked_age(youngest_age, "youngest_age")
    require(youngest <= full, f"youngest_age, {youngest}, is above full_recruitment_age, {full}.")
    ages = np.arange(youngest, full + np.ceil(_LIFETIMES / mortality) + 1)
    selection = np.minimum((ages - youngest) / (full - youngest), 1) if full > youngest else 1
    return ages, selection * np.exp(-mortality * (ages - youngest))
