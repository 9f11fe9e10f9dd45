"""Fitting every curve that a table of fish can give."""

from contextlib import suppress
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.errors import require
from fishbook.formatting import number
from fishbook.methods.age_length.choice import chosen_by_length_test
from fishbook.methods.growth.curve import Curve, NoCurveError
from fishbook.methods.growth.design import Design
from fishbook.methods.growth.fish import Fish, single_fish
from fishbook.methods.growth.length import ErrorModel
from fishbook.methods.growth.problems import Problem, each_problem, fit_each_sex
from fishbook.methods.growth.result import POOLED, SEXES, GrowthEstimate
from fishbook.methods.growth.sampling import cluster_numbers, quota_width, raised_by_length
from fishbook.methods.growth.sexes import SexTest, sex_tests


@checked
def estimate_growth(
    fish: pd.DataFrame,
    *,
    errors: Annotated[
        ErrorModel,
        Setting(
            "additive fits length at age itself. multiplicative fits its logarithm, and gives the median."
        ),
    ] = "additive",
    reweight: Annotated[
        bool | None,
        Setting(
            "Whether each aged fish stands for the measured fish of its length. By default it does if the "
            "aged fish were clearly chosen by length."
        ),
    ] = None,
    outliers: Annotated[
        Literal["keep", "leave-out"], Setting("What to do with fish that lie very far from a curve.")
    ] = "keep",
) -> GrowthEstimate:
    """Fit length at age, weight at length and maturity, to all the fish and to each sex.

    Length is L∞ (1 - exp(-k (age - t0))), weight in grams is a length^b, and maturity is logistic: 50% at
    ``maturity_age`` and 95% ``maturity_width`` years later. Taught in ``growth/your-data``.

    For fish taken one by one, the estimates and standard errors are those of R's ``nls``, ``lm`` and ``glm``.
    The intervals for length and weight do not assume that all fish scatter alike, and those for length follow
    the profile of the sum of squares, so they are not the estimate plus and minus two standard errors.

    Parameters
    ----------
    fish
        ``length`` in cm, and any of ``age``, ``weight`` in kg, ``mature`` (1 or 0), ``sex`` and ``count``,
        with NaN where one was not recorded. Include the fish that were measured but not aged. An age
        that is only a lower limit has True in ``age_plus``, and is in no curve. With six or
        more of ``trip``, or else of ``tow``, the errors allow for fish that came up together being alike.
    errors, reweight, outliers
        As the settings of the ``growth`` study.

    Examples
    --------
    >>> from fishbook.methods.growth import simulate_fish
    >>> growth = estimate_growth(simulate_fish(5000, seed=1, l_infinity=(50, 60)))
    >>> np.round(growth.parameters("length_at_age")["l_infinity"])
    array([50., 60.])
    """
    require(
        errors in {"additive", "multiplicative"}, f"errors is additive or multiplicative, not {errors!r}."
    )
    require(outliers in {"keep", "leave-out"}, f"outliers is keep or leave-out, not {outliers!r}.")
    sample = single_fish(fish)
    clusters, doubts = cluster_numbers(sample.rows)
    plain, is_aged = Design(np.ones(len(sample.age)), clusters), sample.is_aged
    is_chosen = chosen_by_length_test(sample.length, is_aged, clusters=clusters).chosen
    is_reweighted = bool((is_chosen if reweight is None else reweight) and is_aged.any())
    by_age = raised_by_length(sample.length, is_aged, sample.sex, clusters) if is_reweighted else plain
    problems = {name: one for name, one in each_problem(sample, plain, by_age, errors) if one.usable.any()}
    require(problems, "There is nothing to fit: no fish has an age, a weight or a maturity.")

    curves, tests, warnings = {}, [], list(doubts)
    for name, problem in problems.items():
        usable = problem.usable & ~problem.strays if outliers == "leave-out" else problem.usable
        fits, remarks = fit_each_sex(problem, usable, sample)
        if outliers == "keep" and problem.strays.any():
            remarks += _on_strays(problem, fits.get(POOLED))
        warnings += [f"{name.replace('_', ' ').capitalize()}{remark}." for remark in remarks]
        if fits:
            curves[name] = fits
        if all(sex in fits and problem.has_enough_clusters(fits[sex]._used) for sex in SEXES):
            with suppress(NoCurveError):
                together = problem.fit(usable & (sample.sex > 0))
                found = sex_tests(together, fits["male"], fits["female"], problem.design)
                tests += [(name, *test) for test in found]
    if "length_at_age" in problems:
        warnings[:0] = _on_choice(
            problems["length_at_age"], plain, sample, is_chosen and reweight is not True
        )
    return GrowthEstimate(
        curves=curves,
        sex_tests=pd.DataFrame(tests, columns=["curve", *SexTest._fields]),
        is_reweighted=is_reweighted,
        outliers={name: tuple(sample.rows.index[one.strays].unique()) for name, one in problems.items()},
        warnings=tuple(warnings),
    )


def _worded(curve: Curve) -> str:
    return ", ".join(f"{name} = {number(one.estimate)}" for name, one in curve.estimates.items())


def _on_strays(problem: Problem, kept: Curve | None) -> list[str]:
    """Speak of the far fish only if they move a parameter by more than half its standard error."""
    try:
        without = problem.fit(problem.usable & ~problem.strays)
    except NoCurveError:
        return []
    if kept and all(
        abs(kept.estimates[name].estimate - one.estimate) <= one.se / 2
        for name, one in without.estimates.items()
    ):
        return []
    return [
        f" is moved by {problem.strays.sum()} outlying fish, far from any others. The rest alone give "
        f'{_worded(without)}. Correct any mistake, or set outliers = "leave-out"'
    ]


def _on_choice(problem: Problem, plain: Design, fish: Fish, is_chosen: bool) -> list[str]:
    is_reweighted = problem.design.classes is not None
    if is_chosen and is_reweighted:
        alone = ""
        with suppress(NoCurveError):
            alone = f" Taken as random, they would give {_worded(problem.fit(problem.usable, plain))}."
        return [
            "The aged fish were chosen by length, so in the curves against age each stands for the measured "
            f"fish of its length class.{alone} Set reweight = true to confirm this, or false to undo it."
        ]
    if is_chosen:
        return [
            "The aged fish were chosen by length but not reweighted, so the curves against age are biased."
        ]
    if fish.is_aged.all() and (width := quota_width(fish.length)):
        return [
            f"The fish seem to have been chosen by length: classes of {width:g} cm hold more even numbers "
            "than chance allows. That biases the curves against age. Add the fish that were measured but not "
            "aged, with their ages blank."
        ]
    return []
