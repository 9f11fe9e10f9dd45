"""Precision and bias of paired age readings."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, stdtrit

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.ageing.readings import checked_ages, checked_counts
from fishbook.results import Result

_FEWEST_FOR_INTERVAL = 3


class ReaderAgreement(Result):
    """How two readings of the same otoliths compare. Get one from :func:`reader_agreement`.

    Attributes
    ----------
    otoliths, unpaired
        The numbers of otoliths with both readings, and of those left out for lack of one.
    percent_agreement
        The percentage of otoliths whose two readings are the same.
    ape
        Average percent error: each reading's distance from its otolith's mean, as a percentage of that mean.
    average_cv
        The mean of the otoliths' c.v.s, in percent. With two readings it is the APE times root 2.
    reading_cv
        The c.v. of one reading, as a share: the root mean square of the otoliths' c.v.s. This is the one to
        simulate with, as ``average_cv`` is about a fifth too small for that.
    mean_difference
        The second reading less the first, in years.
    symmetry
        ``test, df, chi_square, p`` for McNemar's, Evans and Hoenig's, and Bowker's tests. A small ``p`` says
        that the disagreements lean one way.
    age_bias
        For each ``age`` of the first reading: the number of ``otoliths``, and the ``mean`` second reading
        with its ``se`` and 95% interval (``lower, upper``), which need three otoliths.
    pairs
        Each distinct pair of readings: ``first, second, otoliths``.

    Examples
    --------
    >>> reader_agreement([3, 3, 3, 5], [3, 4, 5, 5]).age_bias.round(2)
       age  otoliths  mean    se  lower  upper
    0  3.0       3.0   4.0  0.58   1.52   6.48
    1  5.0       1.0   5.0   NaN    NaN    NaN
    """

    otoliths: float
    unpaired: float
    percent_agreement: float
    ape: float
    average_cv: float
    reading_cv: float
    mean_difference: float
    symmetry: pd.DataFrame
    age_bias: pd.DataFrame
    pairs: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the measures of precision and each test's p, as ``quantity`` and ``value``."""
        values = {
            "otoliths read twice": self.otoliths,
            "agreement (%)": self.percent_agreement,
            "average percent error (%)": self.ape,
            "average c.v. (%)": self.average_cv,
            "c.v. of one reading (%)": 100 * self.reading_cv,
            "second less first (years)": self.mean_difference,
            **{f"symmetry p, {row.test}": row.p for row in self.symmetry.itertuples()},
        }
        return pd.DataFrame({"quantity": list(values), "value": list(values.values())})


def reader_agreement(
    first: ArrayLike, second: ArrayLike, *, counts: ArrayLike | None = None
) -> ReaderAgreement:
    """Compare two readings of each otolith.

    The measures and tests are those of ``agePrecision`` and ``ageBias`` in the R package FSA. Taught in
    ``readers/your-data``.

    Parameters
    ----------
    first, second
        The readings, in years. NaN marks an otolith that a reader did not or could not age: it is left out,
        and counted in ``unpaired``.
    counts
        How many otoliths each pair stands for; one each by default.

    Examples
    --------
    >>> agreement = reader_agreement([10, 20, 30, 45], [10, 20, 30, 55])
    >>> agreement.percent_agreement, round(agreement.ape, 2), round(agreement.average_cv, 2)
    (75.0, 2.5, 3.54)
    """
    pairs, unpaired = _distinct_pairs(first, second, counts)
    otoliths = pairs["otoliths"].to_numpy()
    gap = (pairs["second"] - pairs["first"]).to_numpy()
    ape = 100 * float(np.average(_relative_errors(pairs["first"], pairs["second"]), weights=otoliths))
    symmetry = _symmetry_tests(pairs)
    return ReaderAgreement(
        otoliths=float(otoliths.sum()),
        unpaired=unpaired,
        percent_agreement=100 * float(np.average(gap == 0, weights=otoliths)),
        ape=ape,
        average_cv=ape * 2**0.5,
        reading_cv=cv_of_one_reading(pairs["first"], pairs["second"], otoliths),
        mean_difference=float(np.average(gap, weights=otoliths)),
        symmetry=symmetry,
        age_bias=_age_bias(pairs),
        pairs=pairs,
        warnings=_lopsidedness(pairs, symmetry),
    )


def cv_of_one_reading(first: ArrayLike, second: ArrayLike, counts: ArrayLike) -> float:
    """Return the root mean square of the c.v.s of complete pairs of readings."""
    return float(np.sqrt(2 * np.average(_relative_errors(first, second) ** 2, weights=np.asarray(counts))))


def _relative_errors(first: ArrayLike, second: ArrayLike) -> Floats:
    """Return each reading's distance from its pair's mean, as a share of it. Two readings of 0 agree."""
    one, other = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return np.asarray(np.divide(abs(one - other), one + other, out=np.zeros(len(one)), where=one + other > 0))


def _distinct_pairs(
    first: ArrayLike, second: ArrayLike, counts: ArrayLike | None
) -> tuple[pd.DataFrame, float]:
    """Return the count of each pair of readings, and the number of otoliths that lack one."""
    one, other = checked_ages(first, "first", blanks=True), checked_ages(second, "second", blanks=True)
    require(
        len(one) == len(other),
        f"There are {len(one)} first readings but {len(other)} second ones. Use NaN where one is missing.",
    )
    rows = pd.DataFrame({"first": one, "second": other, "otoliths": checked_counts(counts, len(one))})
    paired = rows["first"].notna() & rows["second"].notna()
    pairs = rows[paired & (rows["otoliths"] > 0)].groupby(["first", "second"], as_index=False).sum()
    require(len(pairs), "No otolith has both readings, so the readers cannot be compared.")
    return pairs, float(rows.loc[~paired, "otoliths"].sum())


def _symmetry_tests(pairs: pd.DataFrame) -> pd.DataFrame:
    """Set disagreements above the diagonal against those below. The tests differ only in how they pool."""
    apart = pairs[pairs["first"] != pairs["second"]]
    gap = (apart["second"] - apart["first"]).round(9)
    sides = pd.DataFrame({"lean": np.sign(gap) * apart["otoliths"], "otoliths": apart["otoliths"]})
    pools = {
        "McNemar": [gap * 0],
        "Evans-Hoenig": [gap.abs()],
        "Bowker": [gap.abs(), np.minimum(apart["first"], apart["second"])],
    }
    rows = []
    for test, keys in pools.items():
        pooled = sides.groupby(keys).sum()
        chi_square = float((pooled["lean"] ** 2 / pooled["otoliths"]).sum())
        rows.append((test, len(pooled), chi_square, chdtrc(len(pooled), chi_square) if len(pooled) else 1.0))
    return pd.DataFrame(rows, columns=["test", "df", "chi_square", "p"])


def _age_bias(pairs: pd.DataFrame) -> pd.DataFrame:
    ages, group = np.unique(pairs["first"], return_inverse=True)
    otoliths = np.bincount(group, pairs["otoliths"])
    mean = np.bincount(group, pairs["otoliths"] * pairs["second"]) / otoliths
    squares = np.bincount(group, pairs["otoliths"] * (pairs["second"] - mean[group]) ** 2)
    freedom = np.where(otoliths >= _FEWEST_FOR_INTERVAL, otoliths - 1, np.nan)
    se = np.sqrt(squares / freedom / otoliths)
    reach = stdtrit(freedom, 0.975) * se
    table = pd.DataFrame({"age": ages, "otoliths": otoliths, "mean": mean, "se": se})
    return table.assign(lower=mean - reach, upper=mean + reach)


def _lopsidedness(pairs: pd.DataFrame, symmetry: pd.DataFrame) -> tuple[str, ...]:
    # One test decides: warning whenever any of the three is significant would raise false alarms.
    if symmetry.set_index("test").loc["Evans-Hoenig", "p"] >= 0.05:
        return ()
    older = pairs.loc[pairs["second"] > pairs["first"], "otoliths"].sum()
    younger = pairs.loc[pairs["second"] < pairs["first"], "otoliths"].sum()
    return (
        f"The two readings differ systematically (Evans-Hoenig test, p < 0.05): the second is the older for "
        f"{older:.0f} otoliths and the younger for {younger:.0f}. Averaging them does not remove a bias.",
    )
