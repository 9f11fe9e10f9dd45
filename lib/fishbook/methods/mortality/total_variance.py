"""Step two of the variance: simple random samples from a stock with uneven year classes, misread."""

from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishbook.arguments import Setting, checked, renamed
from fishbook.arrays import Floats
from fishbook.biology import lognormal_multipliers
from fishbook.errors import require
from fishbook.methods.mortality.age_structure import ReadingCV, SigmaR, catchable_at_age
from fishbook.methods.mortality.span import AgeSpan, age_span
from fishbook.resampling import Seed, cluster_interval, percentile_interval, replicate
from fishbook.results import Estimate, Result

Counted = Literal["recruited", "all"]
"""What n_eq counts: the fully recruited fish, or all fish drawn through the ogive."""

Procedure = Literal["corrected", "report"]
"""Whose second step and interval to use: those that hold their 95%, or Doonan and Tracey's own."""

COUNTED: tuple[Counted, ...] = get_args(Counted)
FEWEST_FISH = 3

Simulations = Annotated[int, Setting("Simulated samples in step two.", ge=100, cap=1_000_000)]


class TotalError(Result):
    """The simulated spread of the estimator, under both readings of n_eq. See :func:`total_error`.

    Attributes
    ----------
    mortality
        The true value in the simulation.
    simulated
        The estimates, for ``"recruited"`` and for ``"all"``. NaN marks a sample that gave none.
    shares
        The share of the variance from ``sampling``, ``recruitment`` and ``reading``, a column a reading.
        That of reading is negative where it takes away more, by blurring strong year classes, than it adds.
    procedure, degrees_of_freedom
        As given.

    Examples
    --------
    >>> error = total_error(0.1, 100, full_recruitment_age=5, sigma_r=0, simulations=1000)
    >>> error.shares["recruited"].round(2).tolist()
    [1.0, 0.0, 0.0]
    """

    mortality: float
    simulated: Mapping[Counted, Floats]
    shares: pd.DataFrame
    procedure: Procedure
    degrees_of_freedom: float

    def estimate(self, counted: Counted = "recruited") -> Estimate:
        """Return the mortality, with the simulated estimates' standard deviation and a 95% interval.

        The report's interval is their central 95%. The corrected one reaches Student's t times their root
        mean square error each way, on the log scale.
        """
        require(counted in COUNTED, f"n_eq counts 'recruited' or 'all' fish, not {counted!r}.")
        values = self.simulated[counted][~np.isnan(self.simulated[counted])]
        if len(values) < 2:
            return Estimate(self.mortality)
        if self.procedure == "report":
            limits = percentile_interval(values)
        else:
            error = self.mortality * np.sqrt(np.mean(np.log(values / self.mortality) ** 2))
            # Satterthwaite's rule: only the sampling part of the variance was measured from the stations.
            freedom = self.degrees_of_freedom / np.clip(self.shares[counted]["sampling"], 1e-6, 1) ** 2
            limits = cluster_interval(self.mortality, error, freedom, "log")
        return Estimate(self.mortality, float(values.std(ddof=1)), *map(float, limits))

    def summary(self) -> pd.DataFrame:
        """Return the c.v., the interval and each source's share of the variance, a row a reading of n_eq."""
        rows = []
        for counted in COUNTED:
            _, se, lower, upper = self.estimate(counted)
            spread = {"cv": se / self.mortality, "lower": lower, "upper": upper}
            rows.append({"n_eq_counts": counted, **spread, **self.shares[counted].add_suffix("_share")})
        return pd.DataFrame(rows)


@renamed(simulations="replicates")
@checked
def total_error(
    mortality: float,
    equivalent_size: Annotated[float, Setting("It is a number of fish.", ge=FEWEST_FISH, lt=1e15)],
    *,
    full_recruitment_age: int,
    sigma_r: SigmaR,
    reading_cv: ReadingCV = 0.0,
    youngest_age: int = 0,
    plus_group: int | None = None,
    last_age: int | None = None,
    degrees_of_freedom: float = np.inf,
    procedure: Procedure = "corrected",
    replicates: Simulations = 10_000,
    seed: Seed = 1,
) -> TotalError:
    """Simulate the estimator with sampling error, lognormal recruitment and reading error together.

    This is the second step of Doonan and Tracey (1997, section 4). Taught in ``mortality-1997/method``.

    Parameters
    ----------
    mortality
        M, per year.
    equivalent_size
        n_eq, the size of each simple random sample. The report does not say whether it counts the fully
        recruited fish or all fish, so both are simulated.
    full_recruitment_age, youngest_age
        T_c and T_min, the top and the foot of the linear selection ogive.
    sigma_r
        The standard deviation of log recruitment.
    reading_cv
        The c.v. of the age given to a fish.
    plus_group, last_age
        As for :func:`age_sample`.
    degrees_of_freedom
        Those of the sampling variance that gave n_eq. Few widen the corrected interval.
    procedure
        The ``"report"`` draws its fish and then misreads them, so a fish is recruited by its true age, and is
        kept whatever age is read. A real sample has only read ages, and ``"corrected"`` goes by those. The
        intervals differ too: see :meth:`TotalError.estimate`.
    replicates, seed
        The number of samples, each from a stock of its own, and their seed.

    Examples
    --------
    >>> error = total_error(0.1, 100, full_recruitment_age=5, sigma_r=0.6, replicates=2000)
    >>> round(error.estimate().se, 2)
    0.02
    """
    require(procedure in get_args(Procedure), f'procedure is "corrected" or "report", not {procedure!r}.')
    require(degrees_of_freedom > 0, f"degrees_of_freedom must be above 0, not {degrees_of_freedom}.")
    ages, numbers = catchable_at_age(mortality, full_recruitment_age, youngest_age)
    span, size = age_span(full_recruitment_age, plus_group, last_age), round(equivalent_size)
    exact, by_read_age = (_readings(ages, span, cv, by_true_age=False) for cv in (0, reading_cv))
    first = _readings(ages, span, reading_cv, by_true_age=True) if procedure == "report" else by_read_age
    moments = np.hstack([readings.moments for readings in (exact, first, by_read_age)])

    def draw(rng: np.random.Generator, count: int) -> Floats:
        stock = numbers * lognormal_multipliers(rng.standard_normal((count, len(ages))), sigma_r)
        stock /= stock.sum(axis=1, keepdims=True)
        read = stock @ by_read_age.chances
        recruited = rng.binomial(size, np.minimum(read.sum(axis=1), 1))
        samples = [
            rng.multinomial(fish, shares / shares.sum(axis=1, keepdims=True)) @ readings.terms.T
            for fish, shares, readings in (
                (size, read if first is by_read_age else stock @ first.chances, first),
                (recruited, read, by_read_age),
            )
        ]
        return np.column_stack([*(span.mortality(*sums.T) for sums in samples), stock @ moments])

    runs = np.concatenate(replicate(draw, replicates, seed, label="Simulating", block=250))
    unread, *misread = np.split(runs[:, 2:], 3, axis=1)
    shares = {
        counted: _shares(unread, sums, size, counted) for counted, sums in zip(COUNTED, misread, strict=True)
    }
    return TotalError(
        mortality=mortality,
        simulated=dict(zip(COUNTED, runs[:, :2].T, strict=True)),
        shares=pd.DataFrame(shares, index=["sampling", "recruitment", "reading"]),
        procedure=procedure,
        degrees_of_freedom=degrees_of_freedom,
    )


class _Readings(NamedTuple):
    """The chance that a fish of each true age (rows) is used, and read as each age; and those ages' terms."""

    chances: Floats
    terms: Floats

    @property
    def moments(self) -> Floats:
        years, ends = self.terms
        powers = np.column_stack([years**0, years, ends, years**2, years * ends, ends**2])
        return np.asarray(self.chances @ powers)


def _readings(ages: Floats, span: AgeSpan, cv: float, *, by_true_age: bool) -> _Readings:
    oldest = np.ceil(ages[-1] * (1 + 2 * cv))
    read = np.arange(
        0 if by_true_age else span.first, min(span.plus_group or span.last or oldest, oldest) + 1
    )
    edges = np.append(read - 0.5, np.inf if span.last is None or by_true_age else read[-1] + 0.5)
    chances = np.diff(ndtr((edges - ages[:, None]) / np.maximum(cv * ages[:, None], 1e-9)), axis=1)
    terms = np.array([read - span.first, read != span.plus_group], dtype=float)
    return _Readings(chances * span.holds(ages)[:, None] if by_true_age else chances, terms)


def _shares(exact: Floats, misread: Floats, size: int, counted: Counted) -> Floats:
    """Split the variance of the mean excess age, from each stock's moments.

    Within stocks it is sampling and between them recruitment, so no further samples need be drawn. Reading
    gets the change that misreading makes to their sum, whichever its sign.
    """

    def within_and_between(moments: Floats) -> tuple[float, float]:
        years, ends, years_squared, product, ends_squared = moments[:, 1:].T / moments[:, 0]
        fish = size if counted == "recruited" else np.maximum(size * moments[:, 0], 1)
        mean = years / ends
        spread = (years_squared - 2 * mean * product + mean**2 * ends_squared) / ends**2
        return float(np.mean(spread / fish)), float(mean.var())

    sampling, recruitment = within_and_between(exact)
    total = sum(within_and_between(misread))
    parts = np.array([sampling, recruitment, total - sampling - recruitment])
    return np.where(np.abs(parts) > 1e-12 * total, parts / total, 0.0)
