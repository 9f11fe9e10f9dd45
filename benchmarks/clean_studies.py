"""Simulated studies with nothing wrong, and the columns that people keep beside their data."""

from typing import Any

import numpy as np
import pandas as pd

_BIOLOGY = {
    "natural_mortality": 0.2,
    "recruitment_age": 3,
    "recruitment_width": 1,
    "l_infinity": 60,
    "k": 0.3,
    "t0": -0.5,
    "sigma_r": 0.5,
    "steepness": 0.8,
}
_WEIGHT = {"a": 0.01, "b": 3.0}

METHODS = ("mortality", "age-length", "catch-at-age", "indicators", "stock-reduction", "growth", "readers")


def clean_study(
    method: str, rng: np.random.Generator, fish: int | None = None
) -> tuple[dict[str, pd.DataFrame], dict[str, pd.DataFrame], dict[str, Any]]:
    """Return a study's bare tables, the same with harmless columns added, and its settings."""
    tows, caught = _survey(rng, fish or int(rng.choice([80, 300, 1500])))
    bare = caught[["tow", "length", "age"]]
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any] = {}
    if method == "mortality":
        tables = {"ages": bare, "stations": tows[["tow", "catch_kg"]]}
        settings = {"full_recruitment_age": 1, "sigma_r": 0.3}
    elif method == "age-length":
        measured = bare.rename(columns={"tow": "sample"})[["sample", "length"]]
        tables, settings = {"ages": bare[["length", "age"]][::3], "lengths": measured}, {"bin_width": 3}
    elif method == "catch-at-age":
        tables = {"tows": tows[["tow", "catch_kg"]], "lengths": bare[["tow", "length"]], "ages": bare[::3]}
        settings = {"length_weight": _WEIGHT, "split_on": []}
    elif method == "indicators":
        tables = {
            "fish": bare[["length", "age"]],
            "fishing": pd.DataFrame({"year": range(2001, 2021), "f": 0.2}),
        }
        settings = {"natural_mortality": 0.2, "recruitment_age": 1}
    elif method == "growth":
        tables = {"fish": bare[["length", "age"]]}
    elif method == "readers":
        again = np.maximum(bare["age"] + np.round(rng.normal(0, 0.1 * bare["age"])), 0)
        tables = {"ages": pd.DataFrame({"age_1": bare["age"], "age_2": again})}
    else:
        tables, settings = _history(rng), {"biology": _BIOLOGY, "length_weight": _WEIGHT}
    extras = {"tows": tows, "stations": tows}
    dressed = {name: _dressed(frame, extras.get(name, caught), rng) for name, frame in tables.items()}
    return tables, dressed, settings


def _survey(rng: np.random.Generator, fish: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    count = int(np.clip(fish // 15, 6, 400))
    tows = pd.DataFrame(
        {
            "tow": np.arange(1, count + 1),
            "catch_kg": np.round(fish / count * 3 * (1 + rng.lognormal(1, 0.6, count))),
            "vessel": rng.choice(["Petrel", "Tern", "Skua"], count),
            "day_fished": pd.Timestamp("2021-05-01")
            + pd.to_timedelta(np.sort(rng.integers(0, 40, count)), "D"),
            "water_temperature": np.round(rng.normal(9, 1, count), 1),
        }
    )
    tow = np.sort(np.r_[np.repeat(np.arange(count), 3), rng.integers(0, count, fish - 3 * count)])
    age = rng.geometric(1 - np.exp(-0.4 * rng.lognormal(0, 0.2, count)[tow]))  # fish school by age
    length = np.round(60 * (1 - np.exp(-0.3 * (age + 0.5))) * rng.lognormal(0, 0.08, fish), 1)
    caught = pd.DataFrame(
        {
            "tow": tow + 1,
            "age": age,
            "length": length,
            "species": "cod",
            "vessel": tows["vessel"].to_numpy()[tow],
            "day_fished": tows["day_fished"].to_numpy()[tow],
            "body_mass_g": np.round(0.01 * length**3 * rng.lognormal(0, 0.1, fish)),
            "grade": np.where(length < 35, "small", "large"),
            "gonads": np.where(rng.logistic(length, 3) > 35, "ripe", "resting"),
            "year_class": 2021 - age,
        }
    )
    return tows, caught


def _history(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    years = np.arange(1995, 2021)
    index = 100 * np.exp(np.cumsum(rng.normal(-0.03, 0.06, len(years))) + rng.normal(0, 0.2, len(years)))
    catch = np.round(np.minimum(200 * (years - 1994), 2000) * rng.lognormal(0, 0.2, len(years)))
    return {
        "catches": pd.DataFrame({"year": years, "catch": catch}),
        "indices": pd.DataFrame({"year": years, "value": index.round(1), "cv": 0.2})[5:],
    }


def _dressed(frame: pd.DataFrame, known: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    rows = len(frame)
    extras: dict[str, Any] = {
        "record": np.arange(1, rows + 1),
        "envelope": [f"E{number:05d}" for number in rng.permutation(rows)],
        "comments": rng.choice(
            ["", "checked", "label torn", "entered twice?"], rows, p=[0.85, 0.05, 0.05, 0.05]
        ),
        "entered_by": rng.choice(["AB", "CD", "EF"], rows),
        "data_status": np.where(np.arange(rows) < 0.8 * rows, "final", "provisional"),
    }
    if "year" not in frame:
        extras |= {
            name: known[name][frame.index]
            for name in known
            if name not in {"tow", "age", "length", "catch_kg"}
        }
    chosen = rng.permutation(list(extras))[: rng.integers(2, 6)]
    return frame.assign(**{str(name): extras[name] for name in chosen})
