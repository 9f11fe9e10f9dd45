"""The assessment model as plain equations, by sex and age and in numbers of fish. It uses no kernel."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import norm

from fishbook.biology import by_sex
from fishbook.methods.assessment import Prior


def selectivities(model, values):
    ages, curves = np.arange(1, model.life.max_age + 1), {}
    for source in model.sources:
        given = source.selectivity
        age, width, right = (
            values.get(f"selectivity_{part}[{source.name}]") for part in ("age", "width", "right_width")
        )
        if not isinstance(given, str):
            curve = np.array([given[min(age, len(given)) - 1] for age in ages])
        elif given == "logistic":
            curve = 1 / (1 + 19 ** ((age - ages) / width))
        elif given == "dome":
            curve = 2 ** -(((ages - age) / np.where(ages < age, width, right)) ** 2)
        else:
            curve = model.life.maturity if given == "maturity" else curves[given]
        curves[source.name] = np.broadcast_to(curve, (2, len(ages)))
    return curves


def run(model, values, deviates):
    life, curves, catches = model.life, selectivities(model, values), model.catches
    weight, ages, cap = life.weight_kg / 1000, life.max_age, life.max_exploitation
    mortality = by_sex(life.natural_mortality)[:, None]
    mortality = mortality * values.get("natural_mortality", mortality.mean()) / mortality.mean()
    h, start = (
        values.get("steepness", life.steepness),
        values.get("initial_depletion", life.initial_depletion),
    )
    half = np.exp(-mortality / 2)

    def steady(rates):
        kept = half**2 * (1 - rates) * np.ones((2, ages))
        numbers = 0.5 * np.column_stack([np.ones(2), kept[:, :-1].cumprod(axis=1)])
        numbers[:, -1] /= 1 - kept[:, -1]
        return numbers

    def mature(numbers, rates):
        return (numbers * half * (1 - rates / 2) * life.maturity * weight).sum(axis=1)

    r0 = values["b0"] / mature(steady(0), 0).sum()
    s0 = r0 * mature(steady(0), 0)[1]

    def settled(rates):
        per_recruit = mature(steady(rates), rates)[1]
        return steady(rates) * (4 * h * r0 * per_recruit - s0 * (1 - h)) / ((5 * h - 1) * per_recruit)

    numbers = r0 * steady(0)
    if start < 1:
        first = catches[catches.sum(axis=1) > 0].iloc[0]
        mix = sum(c * curves[f] / (numbers * half * weight * curves[f]).sum() for f, c in first.items())
        mix = mix / mix.max()
        level = brentq(
            lambda u: mature(settled(u * mix), u * mix).sum() - start * values["b0"], 0, 0.999, xtol=1e-14
        )
        numbers = settled(level * mix)
    strengths = np.append(np.exp(life.sigma_r * deviates - life.sigma_r**2 / 2), 1)
    numbers[:, :-1] *= strengths[: ages - 1][::-1]

    years = {}
    for step, (year, taken) in enumerate(catches.iterrows()):
        before = numbers * half
        rates = sum(c * curves[f] / (before * weight * curves[f]).sum() for f, c in taken.items())
        shrinkage = (1 + (rates.max() / cap) ** 20) ** -0.05
        rates = rates * shrinkage
        end, (males, females) = before * (1 - rates) * half, mature(numbers, rates)
        years[year] = {"start": numbers, "before": before, "end": end, "rates": rates}
        years[year] |= {"biomass": males + females, "spawners": females, "shrinkage": shrinkage}
        recruits = 4 * h * r0 * females / (s0 * (1 - h) + (5 * h - 1) * females) * strengths[ages - 1 + step]
        numbers = np.column_stack([np.full(2, recruits / 2), end[:, :-1]])
        numbers[:, -1] += end[:, -1]
    return years


def seen(model, values, years, name, year):
    state, curve = years[year], selectivities(model, values)[name]
    timing = {one.name: one.timing for one in model.series}.get(name)
    return curve * (
        state["before"] if timing is None else state["start"] ** (1 - timing) * state["end"] ** timing
    )


def expected_index(model, values, years, series):
    fish = np.array([seen(model, values, years, series.name, year) for year in series.years])
    if series.kind == "mean-length":
        return (fish * model.life.length).sum(axis=(1, 2)) / fish.sum(axis=(1, 2))
    return (fish * (model.life.weight_kg / 1000 if series.kind == "biomass" else 1)).sum(axis=(1, 2))


def expected_proportions(model, values, years, sample):
    fish = seen(model, values, years, sample["source"].iloc[0], sample["year"].iloc[0])
    true, sd = np.arange(1, model.life.max_age + 1), np.maximum(model.life.reading_sd, 1e-9)
    read = np.array(
        [
            (
                fish
                * (norm.sf(age - 0.5, true, sd) - (age < sample["age"].max()) * norm.sf(age + 0.5, true, sd))
            ).sum(axis=1)
            for age in sample["age"].unique()
        ]
    ).T
    read = read.sum(axis=0) if (sample["sex"] == "unsexed").all() else read.ravel()
    floored = read / read.sum() + 1e-4
    return floored / floored.sum()


def log_likelihood(model, values, deviates):
    years = run(model, values, deviates)
    total = -0.5 * sum((np.log(state["shrinkage"]) / 0.05) ** 2 for state in years.values())
    for series in model.series:
        sd = np.sqrt(np.log(1 + series.cv**2 + series.process_error**2))
        gaps, q = (
            np.log(series.values / expected_index(model, values, years, series)) + sd**2 / 2,
            series.catchability,
        )
        if isinstance(q, Prior):
            gaps, sd = np.append(gaps, np.log(q.median)), np.append(sd, np.sqrt(np.log(1 + q.cv**2)))
        log_q = np.log(q) if isinstance(q, float) else np.average(gaps, weights=sd**-2)
        total -= 0.5 * np.square((gaps - log_q) / sd).sum()
    for _, sample in model.compositions.groupby(["source", "year"]):
        fish = sample["effective_n"] * sample["proportion"]
        total += fish @ np.log(expected_proportions(model, values, years, sample))
    return total


def log_posterior(model, packed, point):
    """Return the density of a point, with its parameters and deviates. ``packed`` gives their limits."""
    free, values, total = packed.dynamics.free, {}, 0
    middle = max(model.life.maturity_age, 2)
    usual = {
        "selectivity_age": (middle, 0.5),
        "selectivity_width": (middle / 2, 1),
        "selectivity_right_width": (3 * middle, 1),
    }
    for number, parameter in zip(point, free, strict=False):
        name, (lower, upper) = packed.names[parameter], packed.dynamics.priors[parameter, 2:]
        values[name] = np.exp(lower + (upper - lower) * expit(number))
        total += np.log(expit(number) * expit(-number))
        if name != "b0":
            prior = getattr(model.priors, name, None)
            median, sd = (
                (prior.median, np.sqrt(np.log(1 + prior.cv**2))) if prior else usual[name.split("[")[0]]
            )
            total -= 0.5 * (np.log(values[name] / median) / sd) ** 2
    deviates = point[len(free) :]
    return total - 0.5 * deviates @ deviates + log_likelihood(model, values, deviates), values, deviates
