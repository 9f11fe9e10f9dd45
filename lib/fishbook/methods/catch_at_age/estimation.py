"""The estimate of catch at age: sex from the length samples, age from the otoliths."""

import numpy as np
import pandas as pd

from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.age_length.classes import LengthClasses
from fishbook.methods.catch_at_age.equations import Otoliths
from fishbook.methods.catch_at_age.estimators import Direct, Estimator, Key
from fishbook.methods.catch_at_age.fish import Log
from fishbook.methods.catch_at_age.gaps import log_catches, log_strata
from fishbook.methods.catch_at_age.raising import Raising, prepare
from fishbook.methods.catch_at_age.readings import OLDEST
from fishbook.methods.catch_at_age.result import CatchAtAge, fold
from fishbook.methods.catch_at_age.samples import Samples
from fishbook.methods.catch_at_age.strata import Strata


def estimate_catch_at_age(
    samples: Samples,
    strata: Strata | None = None,
    catches: pd.DataFrame | None = None,
    *,
    plus_group: int | tuple[int, int] | None = None,
    estimator: Estimator = "direct",
    length_classes: LengthClasses | None = None,
) -> CatchAtAge:
    """Estimate the share of the commercial catch, by number, in each sex and year class.

    The direct estimator is equations 1 to 4 of Francis (2002). Both are taught in ``hoki-2002/method``.

    No catch goes missing. A sex with no otolith in a stratum takes the ages of the stratum's other fish. A
    stratum with no otolith takes each sex's ages from the rest of the catch, and one with no measured tow
    takes its mean weight and sex ratio too. Unsexed fish are shared out in their stratum's sex ratio.

    Parameters
    ----------
    samples
        The observer data.
    strata
        By default there is one stratum.
    catches
        Every commercial tow, or totals of like tows: ``catch_kg`` and the strata's variables. Without it the
        observed catch stands in, and strata cannot correct uneven coverage.
    plus_group
        The age that collects all older fish: one for both sexes, or ``(male, female)``.
    estimator
        ``"direct"`` takes the otoliths as a random sample of each tow. ``"key"`` raises the lengths to the
        catch, and ages them by a key for each stratum and sex, so the fish may have been chosen by length.
        A length class with no otolith there takes those of its sex in all strata, then those of either sex,
        and then those of the nearest class. :func:`choose_estimator` tells which the data call for.
    length_classes
        The key's classes. By default they have a round width that suits the lengths.

    Examples
    --------
    >>> from fishbook.methods.catch_at_age import FisheryDesign, simulate_fishery, stratify
    >>> fishery = simulate_fishery(FisheryDesign(), seed=1)
    >>> samples = fishery.observe(seed=2).samples()
    >>> strata = stratify(samples, ["depth", "longitude"], min_tows=30)
    >>> frequencies = estimate_catch_at_age(samples, strata, fishery.catches, plus_group=6).frequencies
    >>> len(frequencies), float(frequencies["proportion"].sum().round(9))
    (12, 1.0)
    """
    require(estimator in {"direct", "key"}, f'estimator is "direct" or "key", not {estimator!r}.')
    raising = prepare(samples, strata, catches)
    require(
        len(samples._aged.tow), "No fish has been aged. Before otoliths are read, use expected_precision."
    )
    chosen = Key(samples, length_classes) if estimator == "key" else Direct(samples)
    require(
        raising.whole_sample.repeats[chosen.otoliths.tow].any(),
        "No otolith comes from a tow in a known stratum.",
    )
    classes, rows = _classes(samples, chosen.ages, plus_group)
    raised = chosen.apply(raising.whole_sample)
    numbers = np.array([fold(of_stratum, rows) for of_stratum in raised.numbers])

    table = _strata_table(raising, chosen.otoliths, numbers.sum(axis=1))
    own = samples._key_log if estimator == "key" else samples._direct_log
    log = Log([*samples._log.notes, *own.notes], [*samples._log.doubts, *own.doubts])
    log_catches(raising, catches, log)
    log_strata(table, raised, estimator == "key", log)
    by_stratum = table[["stratum"]].merge(classes[["sex", "age", "year_class"]], how="cross")
    shares = numbers / table["fish"].where(table["fish"] > 0).to_numpy()[:, None]
    return CatchAtAge(
        strata=table,
        by_stratum=by_stratum.assign(proportion=shares.ravel()),
        replicates=np.empty((0, len(classes))),
        notes=tuple(log.notes),
        warnings=tuple(log.doubts),
        _classes=classes,
        _numbers=numbers.sum(axis=0),
        _raising=raising,
        _estimator=chosen,
        _rows=rows,
    )


estimate = estimate_catch_at_age


def _classes(
    samples: Samples, ages: Ints, plus_group: int | tuple[int, int] | None
) -> tuple[pd.DataFrame, Ints]:
    """Return the rows of the result, and the row that each sex and age falls in."""
    given = np.asarray(samples._open_age if plus_group is None else plus_group, dtype=float)
    if plus_group is not None:
        require(
            given.shape in {(), (2,)} and np.isin(given, range(OLDEST + 1)).all(),
            f"plus_group must be a whole age, or (male, female), not {plus_group}.",
        )
        require(
            given.min() == given.max() or len(samples.sexes) == 2,
            "The sexes are pooled, so give one plus_group.",
        )
        require(
            given.max() <= samples._open_age,
            f"Some fish are only known to be {samples._open_age:g} or older: plus_group can be no higher.",
        )
    labels: list[tuple[str, int, bool]] = []
    rows = []
    for sex, limit in zip(samples.sexes, np.broadcast_to(given, 2), strict=False):
        grouped, row = np.unique(np.minimum(ages, limit), return_inverse=True)
        rows.append(len(labels) + row)
        labels += [(sex, int(age), bool(age == limit)) for age in grouped]
    classes = pd.DataFrame(labels, columns=["sex", "age", "plus_group"])
    return classes.assign(year_class=(samples._newest_year_class - classes["age"]).astype("Int64")), np.array(
        rows
    )


def _strata_table(raising: Raising, otoliths: Otoliths, fish: Floats) -> pd.DataFrame:
    samples, count, (used, strata, landed) = raising.samples, len(raising.names), raising.whole_sample
    observed = np.bincount(strata, used * samples.tows["catch_kg"].to_numpy(dtype=float), count)
    weight = np.bincount(strata, used * samples._catch * np.isfinite(samples.mean_length), count)
    length = np.bincount(strata, used * samples._catch * np.nan_to_num(samples.mean_length), count)
    return pd.DataFrame(
        {
            "stratum": raising.names,
            "rule": [raising.strata.rules.get(name, "never observed") for name in raising.names],
            "tows": np.bincount(strata, used * np.isfinite(samples.mean_length), count).astype(int),
            "mean_length": length / np.where(weight > 0, weight, np.nan),
            "otoliths": np.bincount(strata[otoliths.tow], otoliths.fish * used[otoliths.tow], count).round(6),
            "catch_kg": landed,
            "catch_share": landed / landed.sum(),
            "observed_share": observed / observed.sum(),
            "fish": fish,
        }
    )
