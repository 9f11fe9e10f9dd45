"""Precision, bias and reading error from any number of readings of the same otoliths."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.formatting import number
from fishbook.methods.ageing.agreement import ReaderAgreement, reader_agreement
from fishbook.methods.ageing.error_curve import ErrorCurve, fit_error_curve
from fishbook.methods.ageing.precision import complete_are_typical, mean_of, precision
from fishbook.methods.ageing.readings import checked_ages, checked_counts
from fishbook.results import Estimate, Result, estimates_table

KNOWN = "known_age"

_FEW_OTOLITHS = 30
_MOST_NAMED = 4


class AgeingError(Result):
    """How readings of the same otoliths compare. Get one from :func:`estimate_ageing_error`.

    Attributes
    ----------
    estimates
        ``percent_agreement``, ``ape`` and ``acv``, in percent, and the ``otoliths`` behind them. If those are
        not all that were read twice, the same follow for all, as ``ape_all_otoliths``. Then the
        ``reading_cv`` at the mean age, as a share. With known ages, each reading's ``bias[name]`` in years
        and ``percent_correct[name]``.
    uses_complete
        Whether the first three rest on the otoliths with every reading, and not on all with two or more.
    pairs
        The comparison of each two readings, by their names, and of each with ``"known_age"``.
    error_curve
        The s.d. of one reading at each age.
    uses_known_ages
        Whether that is measured from known ages, and not from the readings' differences.

    Examples
    --------
    >>> from fishbook.methods.ageing import simulate_readings
    >>> list(estimate_ageing_error(simulate_readings(seed=1, bias=[0, 0, 0])).pairs)
    [('age_1', 'age_2'), ('age_1', 'age_3'), ('age_2', 'age_3')]
    """

    estimates: Mapping[str, Estimate]
    uses_complete: bool
    pairs: Mapping[tuple[str, str], ReaderAgreement]
    error_curve: ErrorCurve
    uses_known_ages: bool

    def summary(self) -> pd.DataFrame:
        """Return ``quantity, estimate, se, lower, upper``."""
        return estimates_table(dict(self.estimates))

    def pair_table(self) -> pd.DataFrame:
        """Return a row for each pair: its precision, the second less the first, and each test's p."""
        return pd.DataFrame(
            {
                "first": first,
                "second": second,
                "otoliths": pair.otoliths,
                "percent_agreement": pair.percent_agreement,
                "ape": pair.ape,
                "acv": pair.average_cv,
                "mean_difference": pair.mean_difference,
                **dict(zip(("p_mcnemar", "p_evans_hoenig", "p_bowker"), pair.symmetry["p"], strict=True)),
            }
            for (first, second), pair in self.pairs.items()
        )


def estimate_ageing_error(
    readings: pd.DataFrame, *, known_age: ArrayLike | None = None, counts: ArrayLike | None = None
) -> AgeingError:
    """Measure how far readings of the same otoliths differ, and whether any of them leans one way.

    As in ``agePrecision`` of the R package FSA, agreement is the share of otoliths on which all the readings
    are the same, APE is their mean distance from their own mean, and ACV their standard deviation, each as a
    percentage of that mean and averaged over otoliths. These use the otoliths that have every reading, unless
    they are under a quarter of those read twice, or are the ones whose first two readings differed. Taught
    in ``readers/your-data``.

    Parameters
    ----------
    readings
        A row for each otolith and a column for each reading, in years, with NaN where there is none.
    known_age
        Each fish's true age, or NaN. If most fish have one, the reading error is measured from it.
    counts
        How many otoliths each row stands for; one each by default.

    Examples
    --------
    >>> readings = pd.DataFrame({"Ana": [4, 9, 20], "Ben": [4, 10, 20], "Cai": [4, 11, 20]})
    >>> estimate_ageing_error(readings).summary().iloc[:3, :2].round(2)
                quantity  estimate
    0  percent_agreement     66.67
    1                ape      2.22
    2                acv      3.33
    """
    require(
        isinstance(readings, pd.DataFrame), "readings must be a data frame, with a column for each reading."
    )
    names = [str(name) for name in readings]
    require(len({*names, KNOWN}) > len(names), f"Give each reading its own name, and {KNOWN} as an argument.")
    given = {str(name): checked_ages(values, str(name), blanks=True) for name, values in readings.items()}
    weights = checked_counts(counts, len(readings))
    truth = (
        np.full(len(weights), np.nan) if known_age is None else checked_ages(known_age, KNOWN, blanks=True)
    )
    require(len(truth) == len(weights), f"There are {len(weights)} otoliths but {len(truth)} known ages.")
    columns = {
        name: ages[weights > 0] for name, ages in given.items() if np.isfinite(ages[weights > 0]).any()
    }
    truth, weights = truth[weights > 0], weights[weights > 0]
    ages = np.array(list(columns.values())).reshape(len(columns), len(weights)).T
    times_read = np.isfinite(ages).sum(axis=1)
    repeated, checked = times_read > 1, (times_read > 0) & np.isfinite(truth)
    require((repeated | checked).any(), "No otolith has two readings, or one and a known age.")

    uses_known = bool(weights @ checked >= weights @ repeated / 2)
    used = checked if uses_known else repeated
    curve = fit_error_curve(ages[used], weights[used], truth[used] if uses_known else None)
    mean_age = max(1, np.average(np.nanmean(ages[used], axis=1), weights=weights[used]))
    estimates, uses_complete = _precision(ages[repeated], weights[repeated])
    pairs = dict(_pairs(columns, truth, weights))
    estimates["reading_cv"] = Estimate(float(curve.at(mean_age) / mean_age))
    few = f"Only {number(weights @ used)} otoliths can be compared, too few for the intervals to be trusted."
    return AgeingError(
        estimates=estimates | dict(_accuracy(pairs)),
        uses_complete=uses_complete,
        pairs=pairs,
        error_curve=curve,
        uses_known_ages=uses_known,
        warnings=(*_biases(pairs), *[few] * bool(weights @ used < _FEW_OTOLITHS), *curve.warnings),
    )


def _precision(ages: Floats, counts: Floats) -> tuple[dict[str, Estimate], bool]:
    if not len(ages):
        return {}, False
    overall = precision(ages, counts) | {"otoliths": Estimate(counts.sum())}
    complete = np.isfinite(ages).all(axis=1)
    if complete.all() or not complete_are_typical(ages, counts):
        return overall, bool(complete.all())
    chosen = precision(ages[complete], counts[complete]) | {"otoliths": Estimate(counts[complete].sum())}
    names = {name: "all_otoliths" if name == "otoliths" else f"{name}_all_otoliths" for name in overall}
    return chosen | {names[name]: value for name, value in overall.items()}, True


def _pairs(
    columns: Mapping[str, Floats], truth: Floats, counts: Floats
) -> Iterator[tuple[tuple[str, str], ReaderAgreement]]:
    every = {**columns, KNOWN: truth}
    for first, second in (*combinations(columns, 2), *((KNOWN, name) for name in columns)):
        if np.isfinite(every[first] + every[second]).any():
            yield (first, second), reader_agreement(every[first], every[second], counts=counts)


def _accuracy(pairs: Mapping[tuple[str, str], ReaderAgreement]) -> Iterator[tuple[str, Estimate]]:
    for (first, name), pair in pairs.items():
        if first == KNOWN:
            ages, counts = pair.pairs[["first", "second"]].to_numpy(), pair.pairs["otoliths"].to_numpy()
            yield f"bias[{name}]", mean_of(ages[:, 1] - ages[:, 0], counts)
            yield f"percent_correct[{name}]", precision(ages, counts)["percent_agreement"]


def _biases(pairs: Mapping[tuple[str, str], ReaderAgreement]) -> Iterator[str]:
    """Share one chance in twenty of a false alarm among all the pairs."""
    leaning = [
        (names, pair.mean_difference)
        for names, pair in pairs.items()
        if pair.symmetry.set_index("test").loc["Evans-Hoenig", "p"] < 0.05 / len(pairs)
    ]
    leaning.sort(key=lambda found: (found[0][0] != KNOWN, -abs(found[1])))
    gaps = [
        f"{second} averages {number(abs(gap), 2)} years {'more' if gap > 0 else 'less'} than "
        f"{'the known age' if first == KNOWN else first}"
        for (first, second), gap in leaning[:_MOST_NAMED]
    ]
    if gaps:
        more = f"; and so on for {len(leaning) - _MOST_NAMED} more" * (len(leaning) > _MOST_NAMED)
        yield (
            f"The readings differ systematically (Evans-Hoenig test): {'; '.join(gaps)}{more}. The reading "
            "error counts this as scatter, and does not correct a bias."
        )
