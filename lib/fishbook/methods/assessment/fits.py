"""The observations beside what the model makes of them, and tests of the residuals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import comb

from fishbook.arrays import Floats
from fishbook.methods.assessment.draws import Draws, by_series, log_catchability
from fishbook.methods.assessment.model import StockModel

_INDEX_COLUMNS = ["series", "kind", "year", "observed", "cv", "fitted", "lower", "upper", "residual"]


def limits(sample: Floats) -> dict[str, Floats]:
    """Return the ``median``, ``lower`` and ``upper`` of each column. The limits hold 95%."""
    return dict(
        zip(("median", "lower", "upper"), np.quantile(sample, [0.5, 0.025, 0.975], axis=0), strict=True)
    )


def index_fits(model: StockModel, draws: Draws, estimates: pd.DataFrame) -> pd.DataFrame:
    """Return each observation with its fitted value and limits, and its residual in standard deviations."""
    tables = []
    for series, expected in by_series(model, draws):
        name = f"catchability[{series.name}]"
        q = estimates[name].to_numpy() if name in estimates else np.exp(log_catchability(series, expected)[0])
        fitted, lower, upper = limits(q[:, None] * expected).values()
        residual = np.log(np.divide(series.values, fitted)) / series.log_sd + series.log_sd / 2
        columns = series.name, series.kind, series.years, series.values, series.total_cv, fitted, lower, upper
        tables.append(pd.DataFrame(dict(zip(_INDEX_COLUMNS, (*columns, residual), strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_INDEX_COLUMNS)


def composition_fits(model: StockModel, draws: Draws) -> pd.DataFrame:
    """Return each observed proportion with the posterior mean of the fitted one, and Pearson's residual."""
    rows = model.compositions.rename(columns={"proportion": "observed"})
    fitted = draws.proportions.mean(axis=0, dtype=float)
    variance = np.maximum(fitted * (1 - fitted), 1e-12) / rows["effective_n"]
    rows = rows.assign(fitted=fitted, residual=(rows["observed"] - fitted) / np.sqrt(variance))
    return rows[["source", "year", "sex", "age", "effective_n", "observed", "fitted", "residual"]]


def mean_age_fits(fits: pd.DataFrame) -> pd.DataFrame:
    """Return each composition's observed and fitted mean age, the standard error, and the residual.

    Errors in neighbouring ages go together, so the mean is a fairer test than each proportion. The idea is
    that of Francis (2011), as given in the manual of r4ss.
    """
    moments = pd.DataFrame(
        {
            "observed": fits["observed"] * fits["age"],
            "fitted": fits["fitted"] * fits["age"],
            "square": fits["fitted"] * fits["age"] ** 2,
        }
    )
    samples = [fits["source"], fits["year"]]
    means = moments.groupby(samples).sum()
    variance = (means.pop("square") - means["fitted"] ** 2).clip(lower=1e-12)
    se = np.sqrt(variance / fits["effective_n"].groupby(samples).first())
    return means.assign(se=se, residual=(means["observed"] - means["fitted"]) / se).reset_index()


def runs_test(residuals: ArrayLike) -> float:
    """Return the chance that residuals in random order would fall into so few runs of one sign.

    This is Wald and Wolfowitz's test, exact and one-sided. It is NaN if the residuals all have one sign,
    and cannot fall below 5% with fewer than eight. Taught in ``assessment/method``.

    Examples
    --------
    >>> round(runs_test([1, 2, 1, 1, -1, -2, -1, -1]), 3)
    0.029
    """
    signs = np.asarray(residuals, dtype=float) > 0
    above, below = int(signs.sum()), int((~signs).sum())
    orders = comb(above + below, above)
    if not (above and below):
        return float("nan")
    runs = np.arange(2, 2 + np.count_nonzero(np.diff(signs)))
    fewer, more = runs // 2 - 1, (runs + 1) // 2 - 1
    ways = comb(above - 1, fewer) * comb(below - 1, more) + comb(above - 1, more) * comb(below - 1, fewer)
    return float(min(ways.sum() / orders, 1))


def residual_tests(indices: pd.DataFrame, mean_ages: pd.DataFrame) -> pd.DataFrame:
    """Return, for each index and each source of ages, the size of the residuals and the runs test."""

    def rows() -> Iterator[tuple[object, ...]]:
        for data, table, key in (("index", indices, "series"), ("ages", mean_ages, "source")):
            for source, residuals in table.groupby(key, sort=False)["residual"]:
                yield source, data, len(residuals), np.sqrt(np.mean(residuals**2)), runs_test(residuals)

    return pd.DataFrame(rows(), columns=["source", "data", "years", "residual_size", "runs_p"])
