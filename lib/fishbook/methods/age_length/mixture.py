"""Morton and Bravington's estimator: a mixture of normal length distributions, one for each age."""

from dataclasses import replace
from typing import Annotated, Literal, get_args

import numpy as np
from scipy.special import chdtrc

from fishbook.arguments import Setting
from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.age_length.bootstrap import bootstrap
from fishbook.methods.age_length.disagreement import DISAGREE, disagreement
from fishbook.methods.age_length.growth import Components, Growth
from fishbook.methods.age_length.key import otolith_freedom
from fishbook.methods.age_length.length_at_age import LengthAtAge, values_at
from fishbook.methods.age_length.mixture_result import MixtureFit, Model, root_residuals
from fishbook.methods.age_length.starts import starting_values
from fishbook.methods.age_length.tally import Tally
from fishbook.resampling import Seed

Likelihood = Literal["conditional", "printed"]

_MISFIT_CHANCE = 0.001


def fit_mixture(
    tally: Tally,
    *,
    growth: Annotated[
        Growth, Setting("Whether the mixture's means increase smoothly, follow a growth curve, or are free.")
    ] = "increasing",
    known: LengthAtAge | None = None,
    start: LengthAtAge | None = None,
    likelihood: Annotated[
        Likelihood,
        Setting(
            "conditional allows for otoliths chosen by length. printed, the form in Basson et al. (2005), "
            "takes them for a random sample."
        ),
    ] = "conditional",
    aged_in_lengths: Annotated[
        bool | None,
        Setting("Whether the lengths table includes the aged fish. The printed likelihood must be told."),
    ] = None,
    replicates: int = 200,
    seed: Seed = 1,
) -> MixtureFit:
    """Estimate proportions at age by maximum likelihood from the lengths and the otoliths together.

    Length at each age is normal, and the first and last length classes are open-ended. Standard errors come
    from the Hessian. If that is unusable, or the search does not converge, the result warns, names the ages
    at fault, and takes its errors from a bootstrap. It also warns if its share of any age differs from the
    key's by more than 1.5 of the key's standard errors and 2% of the catch.

    This is the M&B estimator of Morton and Bravington, as given in Basson et al. (2005). Taught in
    ``tuna-2005/method``.

    Parameters
    ----------
    tally
        From :func:`tabulate`. Its ``plus_group`` is the way to fit fewer classes.
    growth
        How the unknown lengths at age are tied together. ``"increasing"`` makes each mean longer than the
        last, and mildly penalises abrupt changes in yearly growth and in spread. ``"von-bertalanffy"`` puts
        the means on that curve and makes the spread a power of age + 1. ``"free"`` gives every age its own
        mean and spread, as Basson et al. (2005) did.
    known
        Means, and optionally standard deviations, to hold fixed. The other ages follow ``growth`` among
        themselves. Give both for every age to have the estimator with known growth.
    start
        Starting values to use in place of those found from the data.
    likelihood
        ``"conditional"`` models the age of an aged fish given its length, and so allows for otoliths chosen
        by length. ``"printed"`` is the form in Basson et al., which models its length too.
    aged_in_lengths
        Whether the measured fish include the aged ones. The printed form must be told, so as not to count
        them twice; with them taken out of the lengths, it equals the conditional form.
    replicates, seed
        For the bootstrap, if it is needed. With 0 replicates the errors of such a fit are NaN.

    Examples
    --------
    >>> from fishbook.methods.age_length import LengthClasses, simulate_season
    >>> truth = LengthAtAge([2, 3, 4], [80, 98, 112], sds=4)
    >>> tally = simulate_season([0.3, 0.5, 0.2], truth, seed=1).tabulate(LengthClasses(5))
    >>> fit = fit_mixture(tally)
    >>> fit.proportions.round(1), fit.error_source
    (array([0.3, 0.5, 0.2]), 'Hessian')
    """
    _check(tally, growth, known, start, likelihood, aged_in_lengths)
    require(replicates == 0 or replicates >= 2, f"replicates must be 0, or 2 or more, not {replicates}.")
    model = Model(growth, known, otoliths_are_random=likelihood == "printed" and not aged_in_lengths)
    guesses = starting_values(tally, smooth=growth != "free")
    if start is not None:
        guesses = [_with_values(guesses[0], start, tally)]
    best = model.problem(tally, guesses[0]).solve(guesses)

    proportions, means, sds = best.components
    count, undetermined = len(proportions), best.undetermined()
    usable = np.nan if undetermined.any() else 1.0
    fit = MixtureFit(
        tally=tally,
        ages=tally.ages,
        has_plus_group=tally.has_plus_group,
        proportions=proportions,
        covariance=usable * best.covariance[:count, :count] * np.outer(proportions, proportions),
        error_source="none" if undetermined.any() else "Hessian",
        means=means,
        sds=sds,
        mean_se=usable * best.errors[1],
        log_likelihood=best.likelihood.value,
        converged=best.converged,
        undetermined_ages=tally.ages[undetermined],
        _model=model,
        _otolith_freedom=otolith_freedom(tally),
        _pull=0.0 if undetermined.any() else best.pull,
    )
    fit = replace(
        fit, warnings=(*_disputed(fit), *_failure(fit, replicates), *_shrinking(fit), *_misfit(fit))
    )
    return bootstrap(fit, seed=seed, replicates=replicates) if undetermined.any() and replicates else fit


def _check(
    tally: Tally,
    growth: Growth,
    known: LengthAtAge | None,
    start: LengthAtAge | None,
    likelihood: Likelihood,
    aged_in_lengths: bool | None,
) -> None:
    for name, value, choices in (("growth", growth, Growth), ("likelihood", likelihood, Likelihood)):
        require(
            value in get_args(choices), f"{name} is one of {', '.join(get_args(choices))}; not {value!r}."
        )
    require(
        likelihood == "conditional" or aged_in_lengths is not None,
        "The printed likelihood needs aged_in_lengths: True if the measured fish include the aged ones, and "
        "False if they do not.",
    )
    require(
        not aged_in_lengths or (tally.aged.sum(axis=1) <= tally.measured.sum(axis=0) + 1e-6).all(),
        "The measured fish cannot include the aged ones: a length class has more aged than measured fish.",
    )
    span = np.ptp(tally.edges)
    for name, given in (("known", known), ("start", start)):
        means = values_at(given, tally.ages)[0]
        require(given is None or np.isfinite(means).any(), f"{name} has none of the ages of the aged fish.")
        require(
            not (np.abs(means - tally.midpoints.mean()) > 1.5 * span).any(),
            f"A mean length in {name} is far outside the lengths of the fish. Check its unit.",
        )


def _with_values(guess: Components, start: LengthAtAge, tally: Tally) -> Components:
    given = np.array(values_at(start, tally.ages))
    return Components(guess.proportions, *np.where(np.isnan(given), [guess.means, guess.sds], given))


def _named(fit: MixtureFit, ages: Ints) -> str:
    labels = np.array(fit.age_labels)[np.isin(fit.ages, ages)]
    return f"age {labels[0]}" if len(labels) == 1 else f"ages {', '.join(labels[:-1])} and {labels[-1]}"


def _disputed(fit: MixtureFit) -> list[str]:
    gaps, disputed = found = disagreement(fit)
    if not disputed.any():
        return []
    worst = np.argmax(np.abs(gaps) * disputed)
    share = fit.proportions[worst]
    return [
        f"{DISAGREE} at {_named(fit, fit.ages[disputed])}. Over all ages, they place {found.moved:.1%} of "
        f"the catch differently. Age {fit.age_labels[worst]} is {share:.0%} by the mixture and "
        f"{share - gaps[worst]:z.0%} by the key. The mixture may have the wrong lengths at age, even if it "
        "seems to fit. Report the key, unless much of the catch lies in classes with one aged fish or none."
    ]


def _failure(fit: MixtureFit, replicates: int) -> list[str]:
    if not len(fit.undetermined_ages):
        return []
    fault = "The mixture's Hessian is unusable" if fit.converged else "The mixture did not converge"
    errors = "The standard errors come from a bootstrap" if replicates else "There are no standard errors"
    return [
        f"{fault}: the data do not settle the share, mean length or spread of "
        f"{_named(fit, fit.undetermined_ages)}. {errors}. Try a plus group, a stricter form of growth, or "
        "known lengths at age."
    ]


def _shrinking(fit: MixtureFit) -> list[str]:
    shorter = fit.ages[1:][np.diff(fit.means) < 0]
    if not len(shorter):
        return []
    return [f"The mixture's mean length is less at {_named(fit, shorter)} than at the age before."]


def _is_missed(observed: Floats, expected: Floats) -> bool:
    # A squared residual averages 1, or twice the expected count where that is tiny. Nothing is taken off for
    # the parameters, so the test errs towards silence.
    freedom = np.minimum(2 * expected, 1).sum()
    return bool(chdtrc(freedom, np.square(root_residuals(observed, expected)).sum()) < _MISFIT_CHANCE)


def _misfit(fit: MixtureFit) -> list[str]:
    counts = {"the length frequency": fit._length_counts(), "the ages of the aged fish": fit._age_counts()}
    missed = [name for name, pair in counts.items() if _is_missed(*pair)]
    if not missed:
        return []
    return [
        f"The mixture misses {' and '.join(missed)} by more than sampling error allows, so its estimates may "
        "be biased and its standard errors too small. Lengths at age may not be normal, or the effective "
        "sample size may be overstated."
    ]
