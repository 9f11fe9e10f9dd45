"""The four tables of a trawl survey, simulated from known numbers at age."""

from collections.abc import Mapping, Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arguments import Setting, checked
from fishbook.biology import LengthWeight, lognormal_multipliers, von_bertalanffy
from fishbook.errors import require
from fishbook.methods.frames import checked_numbers
from fishbook.resampling import Seed, generator

_SWEPT_KM2 = 0.06
_LENGTH_CV = 0.08
_DEPTH_PREFERENCE = 0.5  # how far old fish lean to the last stratum, and young ones to the first
_SCHOOLING = 0.4  # the same lean, from tow to tow


@checked
def simulate_survey_tables(
    numbers: Mapping[int, ArrayLike],
    *,
    areas: Sequence[float] = (1200, 2500, 4000, 3000),
    shares: Sequence[float] = (0.35, 0.35, 0.2, 0.1),
    tows: Annotated[int, Setting("The tows in each stratum.", ge=1)] = 12,
    patchiness: Annotated[float, Setting("The c.v. of density where there are fish.", ge=0)] = 0.8,
    empty: Annotated[float, Setting("The share of tows that meet no fish.", ge=0, lt=1)] = 0.15,
    measured: Annotated[int, Setting("The most fish measured in a tow.", ge=1)] = 30,
    aged: Annotated[int, Setting("The most otoliths from a tow.", ge=0)] = 6,
    growth: tuple[float, float, float] = (80.0, 0.2, -0.5),
    length_weight: LengthWeight = LengthWeight(0.008, 3.0),  # noqa: B008 - it is frozen
    seed: Seed,
) -> dict[str, pd.DataFrame]:
    """Survey a patchy stock whose old fish lie deeper, and whose schools differ in age.

    A tow's expected catch at each age is the true density times the area swept, so the true index is the sum
    of ``numbers`` times mean weight at age. Used in ``survey/your-data``.

    Parameters
    ----------
    numbers
        For each year, the fish that the net could catch at ages 0, 1, 2 and so on.
    areas, shares
        Each stratum's area in km², and its share of the fish.
    tows, patchiness, empty
        The tows in each stratum, the c.v. of the lognormal density, and the share of tows that meet no fish.
    measured, aged
        The most fish that are measured, and aged, in a tow.
    growth, length_weight
        Von Bertalanffy ``(l_infinity, k, t0)``, about which lengths scatter with a c.v. of 8%, and weight.
    seed
        For every draw.

    Returns
    -------
    dict of pandas.DataFrame
        ``tows, strata, lengths`` and ``ages``, as :func:`estimate_survey` takes them.

    Examples
    --------
    >>> tables = simulate_survey_tables({2023: [0, 5e6, 2e6], 2024: [0, 4e6, 3e6]}, tows=3, seed=1)
    >>> len(tables["tows"]), tables["ages"].columns.tolist()
    (24, ['tow', 'sex', 'length', 'age'])
    """
    area, share = checked_numbers(areas, "areas"), checked_numbers(shares, "shares")
    require(len(area) == len(share) and area.all() and share.any(), "Give each stratum an area and a share.")
    rng, names = generator(seed), np.array([f"S{place + 1}" for place in range(len(area))])
    stratum, hauls, fish = np.repeat(np.arange(len(area)), tows), [], []
    for year, at_age in numbers.items():
        stock = checked_numbers(at_age, "numbers")
        age = np.arange(len(stock))
        score = 2 * (np.cumsum(stock) - stock / 2) / stock.sum() - 1
        home = share[:, None] * np.exp(_DEPTH_PREFERENCE * np.outer(np.linspace(-1, 1, len(area)), score))
        density = (stock * home / home.sum(axis=0) / area[:, None])[stratum]
        schools = np.exp(
            _SCHOOLING * np.outer(rng.standard_normal(len(stratum)), score) - (_SCHOOLING * score) ** 2 / 2
        )
        patches = lognormal_multipliers(rng.standard_normal(len(stratum)), np.sqrt(np.log1p(patchiness**2)))
        patches *= (rng.random(len(stratum)) >= empty) / (1 - empty)
        swept = (_SWEPT_KM2 * rng.uniform(0.85, 1.15, len(stratum))).round(4)
        caught = rng.poisson(density * schools * (patches * swept)[:, None])
        length = np.maximum(von_bertalanffy(age, *growth), 1)
        mean_kg = (
            length_weight.grams(length)
            * (1 + length_weight.b * (length_weight.b - 1) * _LENGTH_CV**2 / 2)
            / 1000
        )
        name = np.array([f"{year}-{number + 1:02d}" for number in range(len(stratum))])
        columns = {"tow": name, "year": year, "stratum": names[stratum], "area_swept_km2": swept}
        hauls.append(
            pd.DataFrame(
                columns | {"catch_kg": (caught @ mean_kg).round(2), "catch_number": caught.sum(axis=1)}
            )
        )
        samples = [
            rng.permutation(np.repeat(age, rng.multivariate_hypergeometric(row, min(row.sum(), measured))))
            for row in caught
        ]
        ages, sizes = np.concatenate(samples), [len(sample) for sample in samples]
        fish.append(
            pd.DataFrame(
                {
                    "tow": np.repeat(name, sizes),
                    "sex": rng.choice(["female", "male"], len(ages)),
                    "length": np.maximum(
                        np.round(length[ages] * rng.normal(1, _LENGTH_CV, len(ages))), 1
                    ).astype(int),
                    "age": ages,
                }
            )
        )
    sampled = pd.concat(fish, ignore_index=True)
    return {
        "tows": pd.concat(hauls, ignore_index=True),
        "strata": pd.DataFrame({"stratum": names, "area_km2": area}),
        "lengths": sampled.groupby(["tow", "sex", "length"]).size().reset_index(name="count"),
        "ages": sampled.groupby("tow").head(aged).reset_index(drop=True),
    }
