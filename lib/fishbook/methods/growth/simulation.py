"""Simulated fish whose curves are known."""

from typing import Annotated

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishbook.arguments import Setting, checked
from fishbook.biology import BySex, LengthWeight, by_sex, logistic_ogive, von_bertalanffy
from fishbook.methods.growth.weight import GRAMS_IN_A_KG
from fishbook.resampling import Seed, generator

_TYPICAL_WEIGHT = LengthWeight(a=0.008, b=3.05)
_WEIGHT_SD = 0.1


@checked
def simulate_fish(
    fish: Annotated[int, Setting("The number of fish.", ge=1)] = 500,
    *,
    seed: Seed,
    l_infinity: Annotated[BySex, Setting("The mean length of old fish, in cm.", gt=0)] = (58, 70),
    k: Annotated[BySex, Setting("The growth rate, per year.", gt=0)] = (0.28, 0.22),
    t0: Annotated[BySex, Setting("The age at length zero.", lt=1)] = -0.4,
    length_cv: Annotated[float, Setting("The c.v. of length at an age.", ge=0, le=0.5)] = 0.08,
    length_weight: LengthWeight = _TYPICAL_WEIGHT,
    maturity_age: Annotated[BySex, Setting("The age at 50% maturity.", gt=0)] = (3.5, 4.5),
    maturity_width: Annotated[float, Setting("The further years to 95%.", ge=0)] = 2.0,
    mortality: Annotated[float, Setting("How fast numbers fall with age, per year.", gt=0)] = 0.2,
    tows: Annotated[int, Setting("The number of tows; 0 for fish taken one by one.", ge=0)] = 0,
    tow_share: Annotated[
        float, Setting("The share of each variance that a tow's fish share.", ge=0, le=1)
    ] = 0.2,
) -> pd.DataFrame:
    """Return simulated fish of age 1 and over: ``sex, age, length, weight, mature``, and ``tow`` if any.

    A pair of values is ``(male, female)``. Taught in ``growth/your-data``.

    Examples
    --------
    >>> simulate_fish(10, seed=1, tows=2).columns.tolist()
    ['tow', 'sex', 'age', 'length', 'weight', 'mature']
    """
    rng, shared = generator(seed), tow_share if tows else 0
    tow, sex = np.sort(rng.integers(tows or 1, size=fish)), rng.integers(2, size=fish)
    for_age, for_length, for_weight, for_maturity = np.sqrt(shared) * rng.normal(size=(4, tows or 1))[
        :, tow
    ] + np.sqrt(1 - shared) * rng.normal(size=(4, fish))
    age = np.ceil(-np.log(ndtr(for_age)) / mortality)
    mean = von_bertalanffy(age, *(by_sex(value)[sex] for value in (l_infinity, k, t0)))
    log_sd = np.sqrt(np.log1p(length_cv**2))
    length = mean * np.exp(log_sd * for_length - log_sd**2 / 2)
    columns = {
        "sex": np.array(["male", "female"])[sex],
        "age": age.astype(int),
        "length": length,
        "weight": length_weight.grams(length) * np.exp(_WEIGHT_SD * for_weight) / GRAMS_IN_A_KG,
        "mature": (ndtr(for_maturity) < logistic_ogive(age - by_sex(maturity_age)[sex], 0, maturity_width))
        * 1,
    }
    return pd.DataFrame({"tow": tow + 1} | columns if tows else columns)
