"""Stocks with a known truth, observed as a model says they would be."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fishbook.biology import lognormal_multipliers, von_bertalanffy
from fishbook.errors import InputError, require
from fishbook.methods.assessment.draws import Draws, by_series, describe, quantities
from fishbook.methods.assessment.kernels.layout import SHRINKAGE_SD
from fishbook.methods.assessment.learning import prior_quantiles
from fishbook.methods.assessment.life_history import LifeHistory, ogive_by_sex
from fishbook.methods.assessment.model import Fleet, Series, StockModel
from fishbook.methods.assessment.packing import Packed, pack
from fishbook.methods.assessment.peaks import number_of
from fishbook.methods.assessment.posterior import plain
from fishbook.methods.assessment.priors import Prior
from fishbook.resampling import Seed, generator
from fishbook.results import Result

EXAMPLE_VALUES = {
    "b0": 50_000.0,
    "selectivity_age[trawl]": 4.5,
    "selectivity_width[trawl]": 1.5,
    "selectivity_right_width[trawl]": 6.0,
    "selectivity_age[longline]": 6.0,
    "selectivity_width[longline]": 2.0,
    "selectivity_age[survey]": 2.5,
    "selectivity_width[survey]": 1.5,
    "catchability[survey]": 0.6,
}
"""Parameters that suit :func:`example_model`. With seed 1 they give the example study's data."""

_MOST_TRIES = 1000


class SimulatedStock(Result):
    """Simulated data, and the stock that gave them.

    Attributes
    ----------
    model
        The design, with simulated observations in place of its own.
    truth
        Each quantity that an assessment of it estimates.
    history
        ``year, biomass, recruitment, exploitation_rate``.
    """

    model: StockModel
    truth: dict[str, float]
    history: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the true values."""
        return pd.DataFrame({"quantity": list(self.truth), "truth": list(self.truth.values())})


def _survivor(
    packed: Packed, priors: pd.DataFrame, values: Mapping[str, float], rng: np.random.Generator
) -> tuple[Draws, dict[str, float]]:
    """Draw stocks until one can supply the catches, as the model's penalty judges that."""
    posterior = plain(packed)
    for _ in range(_MOST_TRIES):
        chosen = {name: rng.choice(column) for name, column in priors.items()} | dict(values)
        free = [
            number_of(packed, one, chosen[packed.names[one]], margin=1e-9) for one in packed.dynamics.free
        ]
        stock = describe(posterior, np.append(free, rng.standard_normal(packed.size - len(free)))[None])
        if rng.random() < np.exp(-0.5 * np.square(np.log(stock.caught) / SHRINKAGE_SD).sum()):
            return stock, chosen
    raise InputError(f"None of {_MOST_TRIES} simulated stocks could supply the catches. Give a larger b0.")


def simulate_stock(
    design: StockModel, *, seed: Seed, values: Mapping[str, float] | None = None
) -> SimulatedStock:
    """Draw a stock's year classes, and observe it in the years and with the precision of ``design``.

    ``values`` sets parameters by their names in the estimates, such as ``b0``. The others are drawn from
    their priors, and a free catchability is 1. Taught in ``assessment/method``.

    Examples
    --------
    >>> round(simulate_stock(example_model(), seed=1, values=EXAMPLE_VALUES).truth["b0"])
    50000
    """
    rng, packed = generator(seed), pack(design)
    priors = prior_quantiles(design, packed)
    names = [*priors, *(f"catchability[{one.name}]" for one in design.series if one.catchability is None)]
    require(set(values or ()) <= set(names), f"The values that can be set are {', '.join(names)}.")
    stock, chosen = _survivor(packed, priors, values or {}, rng)
    truth, observed = quantities(design, packed, stock, rng).iloc[0].to_dict(), {}
    for one, expected in by_series(design, stock):
        name = f"catchability[{one.name}]"
        q = one.catchability if isinstance(one.catchability, int | float) else chosen.get(name, 1.0)
        truth |= {name: q} if name in truth else {}
        errors = [lognormal_multipliers(rng.standard_normal(), sd) for sd in one.log_sd]
        observed[one.name] = replace(one, values=q * expected[0] * errors)

    ages = design.compositions.assign(proportion=stock.proportions[0].astype(float))
    for _, rows in ages.groupby(["source", "year"]):
        fish, shares = (
            max(round(rows["effective_n"].iloc[0]), 1),
            rows["proportion"] / rows["proportion"].sum(),
        )
        ages.loc[rows.index, "proportion"] = rng.multinomial(fish, shares) / fish
    history = {
        "biomass": stock.biomass[0],
        "recruitment": stock.recruits[0],
        "exploitation_rate": stock.exploitation[0],
    }
    return SimulatedStock(
        model=replace(
            design, series=[observed.get(one.name, one) for one in design.series], compositions=ages
        ),
        truth=truth,
        history=pd.DataFrame({"year": design.catches.index, **history}),
    )


def example_model(*, years: int = 30, max_age: int = 15) -> StockModel:
    """Return a design for :func:`simulate_stock`: an invented stock, two fleets, a survey and their ages.

    Its observations are placeholders. The catches peak near 6000 t and end in 2024.

    Examples
    --------
    >>> example_model().catches.columns.tolist()
    ['trawl', 'longline']
    """
    ages, span = np.arange(1, max_age + 1), np.arange(2025 - years, 2025)
    elapsed = np.linspace(0, 1, years)
    life = LifeHistory(
        weight_kg=1e-5 * von_bertalanffy(ages, 70, 0.2, -0.5) ** 3,
        maturity=ogive_by_sex(max_age, 4, 1.5),
        natural_mortality=0.2,
        sigma_r=0.6,
        steepness=0.75,
        reading_sd=0.08 * ages,
    )
    trawl = np.interp(elapsed, [0, 0.35, 0.55, 0.75, 1], [300, 5000, 4600, 2000, 1800]).round(-1)
    longline = np.interp(elapsed, [0, 0.25, 0.6, 1], [0, 0, 1200, 800]).round(-1)
    surveyed = span[::-2][: years // 3][::-1]
    sampled = {
        "survey": (surveyed, 80),
        "trawl": (span[elapsed > 0.3][::-3], 50),
        "longline": (span[-2::-4][:3], 40),
    }
    rows = [
        (year, source, age, 1.0, size)
        for source, (when, size) in sampled.items()
        for year in when
        for age in ages
    ]
    return StockModel(
        life,
        [
            Fleet("trawl", pd.Series(trawl, span), "dome"),
            Fleet("longline", pd.Series(longline, span), "logistic"),
        ],
        [
            Series(
                "survey",
                surveyed,
                np.ones(len(surveyed)),
                0.2,
                selectivity="logistic",
                catchability=Prior(0.5, 0.5),
            )
        ],
        pd.DataFrame(rows, columns=["year", "source", "age", "proportion", "effective_n"]),
    )
