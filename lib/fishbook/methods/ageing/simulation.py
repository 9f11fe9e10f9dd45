"""Simulated readings of otoliths whose ages are known."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.resampling import Seed, generator


@checked
def simulate_readings(
    otoliths: Annotated[int, Setting("The number of otoliths.", ge=1)] = 200,
    *,
    seed: Seed,
    reading_cv: Annotated[float, Setting("The c.v. of one reading, before rounding.", ge=0, le=1)] = 0.08,
    bias: Annotated[Sequence[float], Setting("The share that each reader adds to an age.", gt=-1)] = (0, 0),
    mean_age: Annotated[float, Setting("The mean true age, in years.", gt=1, le=100)] = 10,
) -> pd.DataFrame:
    """Return simulated readings ``age_1, age_2, ...``, one for each ``bias``, indexed by ``known_age``.

    Taught in ``readers/your-data``.

    Examples
    --------
    >>> readings = simulate_readings(3, seed=1, reading_cv=0)
    >>> bool((readings["age_2"] == readings.index).all())
    True
    """
    rng = generator(seed)
    ages = 1 + rng.negative_binomial(3, 3 / (mean_age + 2), otoliths)
    read = ages[:, None] * (1 + np.asarray(bias) + reading_cv * rng.normal(size=(otoliths, len(bias))))
    names = [f"age_{reader + 1}" for reader in range(len(bias))]
    return pd.DataFrame(np.rint(read).clip(min=0).astype(int), pd.Index(ages, name="known_age"), names)
