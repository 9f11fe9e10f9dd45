"""Small simulated studies, for tests of what all methods share."""

import numpy as np
import pandas as pd

from fishbook import make_study

QUICK = {"full_recruitment_age": 1, "sigma_r": 0.3, "bootstraps": 100, "simulations": 100}


def aged_fish(mortality, fish=200, *, seed=1, l_infinity=60, **labels):
    rng = np.random.default_rng(seed)
    age = rng.geometric(1 - np.exp(-mortality), fish)
    length = l_infinity * (1 - np.exp(-0.3 * (age + 0.5))) * rng.lognormal(0, 0.08, fish)
    return pd.DataFrame({**labels, "age": age, "length": length.round(1)})


def two_species(header="species"):
    perch = aged_fish(0.9, l_infinity=30, **{header: "perch"})
    walleye = aged_fish(0.3, seed=2, **{header: "walleye"})
    return pd.concat([perch, walleye], ignore_index=True).sample(frac=1, random_state=1, ignore_index=True)


def two_years_of_tows(*, numbers_restart=False):
    """Return ages and stations. Only the stations have a year, unless their numbers start again."""
    stations, ages = [], []
    for place in range(16):
        year, name = 2021 + place // 8, str(1 + (place % 8 if numbers_restart else place))
        stations.append({"year": year, "station": name, "catch_kg": 100 + 10 * place})
        ages.append(aged_fish(0.3 if year == 2021 else 0.8, 30, seed=place, year=year, station=name))
    fish = pd.concat(ages, ignore_index=True)
    return fish if numbers_restart else fish.drop(columns="year"), pd.DataFrame(stations)


def mortality_study(ages, stations=None, **settings):
    return make_study("mortality", {"ages": ages, "stations": stations}, **QUICK | settings)


def write_study(folder, ages, *lines):
    folder.mkdir(exist_ok=True)
    ages.to_csv(folder / "ages.csv", index=False)
    settings = ['method = "mortality"', *(f"{name} = {value}" for name, value in QUICK.items()), *lines]
    (folder / "study.toml").write_text("\n".join(settings), "utf-8")
    return folder
