"""The mean-age estimate of mortality with its two-step variance."""

from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fishbook.arguments import Setting, checked, renamed
from fishbook.arrays import Floats
from fishbook.methods.ageing.agreement import cv_of_one_reading
from fishbook.methods.mortality import doubts, ends
from fishbook.methods.mortality.age_structure import SigmaR
from fishbook.methods.mortality.fish import READERS
from fishbook.methods.mortality.mean_age import bias_corrected, mean_age_mortality
from fishbook.methods.mortality.sample import OLDEST, AgeSample, as_sample, span_of
from fishbook.methods.mortality.sampling_error import sampling_error
from fishbook.methods.mortality.total_variance import Counted, Procedure, Simulations, TotalError, total_error
from fishbook.resampling import Seed, generator
from fishbook.results import Estimate, Result, estimates_table


class Mortality(Result):
    """Total mortality per year, which is natural mortality if the stock is unfished.

    Attributes
    ----------
    mortality
        The estimate, with the standard error and 95% interval from both steps.
    bias_corrected
        The same, scaled by Chapman, Robson and Hoenig's correction for a sample of ``equivalent_size``.
        That is not for a plus group or a last age, and with either nothing is corrected.
    mean_age
        The weighted mean age of the fully recruited fish.
    recruited_fish
        How many of them were aged.
    sampling_cv, bootstrapped
        Step one's c.v., and its estimates from resampled stations, if there are any.
    equivalent_size
        n_eq. It is never above what the same fish, with the same weights, would be worth if independent.
    reading_cv
        The c.v. of an age, as given or as estimated from the two readers.
    error
        Step two, under both readings of n_eq.

    Examples
    --------
    >>> result = estimate_mortality([3, 3, 3, 4, 4, 5, 6] * 20, 3, sigma_r=0.5, simulations=500)
    >>> round(result.mean_age, 1), result.equivalent_size
    (4.0, 140.0)
    """

    mortality: Estimate
    bias_corrected: Estimate
    mean_age: float
    recruited_fish: float
    sampling_cv: float
    bootstrapped: Floats
    equivalent_size: float
    reading_cv: float
    error: TotalError

    @property
    def prior(self) -> dict[str, float]:
        """The ``median`` and ``cv`` of the lognormal distribution that has the same 95% interval."""
        log_sd = np.log(self.mortality.upper / self.mortality.lower) / (2 * ndtri(0.975))
        return {"median": self.mortality.estimate, "cv": float(np.sqrt(np.expm1(log_sd**2)))}

    def summary(self) -> pd.DataFrame:
        """Return the estimate, and the estimate corrected for bias."""
        return estimates_table({"mortality": self.mortality, "mortality_bias_corrected": self.bias_corrected})


@renamed(bootstraps="replicates")
@checked
def estimate_mortality(
    sample: AgeSample | pd.DataFrame | ArrayLike,
    full_recruitment_age: Annotated[
        int, Setting("The first age at which every fish can be caught.", ge=0, cap=OLDEST)
    ],
    *,
    sigma_r: SigmaR,
    reading_cv: Annotated[
        float | None,
        Setting(
            "The c.v. of an age: 0.07 for 7%. By default it comes from the two readers, or is 0.", ge=0, lt=1
        ),
    ] = None,
    youngest_age: Annotated[
        int | None,
        Setting(
            "The foot of the selection ogive. By default, the youngest age in the sample.", ge=0, cap=OLDEST
        ),
    ] = None,
    n_eq_counts: Annotated[
        Counted, Setting("Whether the equivalent sample counts fully recruited fish or all fish.")
    ] = "recruited",
    procedure: Annotated[
        Procedure,
        Setting(
            '"report" gives the interval of Doonan and Tracey (1997), which is too narrow with few stations.'
        ),
    ] = "corrected",
    replicates: Annotated[
        int, Setting("Resamplings of the stations, and of a key.", ge=100, cap=100_000)
    ] = 2000,
    simulations: Simulations = 10_000,
    seed: Seed = 1,
) -> Mortality:
    """Estimate mortality from mean age, with the two-step variance of Doonan and Tracey (1997, section 4).

    Taught in ``mortality-1997/method``.

    Parameters
    ----------
    sample
        From :func:`age_sample`, or whatever that takes as its ``ages``.
    full_recruitment_age
        T_c, the first age at which every fish can be caught.
    sigma_r
        The standard deviation of log recruitment.
    reading_cv
        The c.v. of an age. By default it comes from the two readers, and is 0 if there was one.
    youngest_age
        T_min, the foot of the selection ogive. By default it is the youngest age in the sample.
    n_eq_counts
        Whether step two draws n_eq ``"recruited"`` fish, as step one implies, or n_eq of ``"all"`` ages.
    procedure
        As for :func:`total_error`.
    replicates, simulations, seed
        The resamples of step one, the simulated samples of step two, and their seed.

    Examples
    --------
    >>> counts = pd.DataFrame({"age": [2, 3, 4, 5, 6], "count": [80, 40, 20, 10, 5]})
    >>> round(estimate_mortality(counts, 2, sigma_r=0.5, simulations=500).mortality.estimate, 3)
    0.785
    """
    sample = as_sample(sample)
    mortality, span = mean_age_mortality(sample, full_recruitment_age), span_of(sample, full_recruitment_age)
    first, second, third = generator(seed).spawn(3)
    sampling = sampling_error(sample, span, mortality, replicates, first)
    size = sampling.equivalent_size
    if youngest_age is None:
        youngest_age = min(int(sample.fish["age"].min()), full_recruitment_age)
    reading_cv = _cv_of_an_age(sample) if reading_cv is None else reading_cv
    error = total_error(
        mortality,
        size,
        full_recruitment_age=full_recruitment_age,
        sigma_r=sigma_r,
        reading_cv=reading_cv,
        youngest_age=youngest_age,
        plus_group=span.plus_group,
        last_age=span.last,
        degrees_of_freedom=sampling.degrees_of_freedom,
        procedure=procedure,
        replicates=simulations,
        seed=second,
    )
    estimate, used = error.estimate(n_eq_counts), span.holds(sample.ages)
    shrinkage = bias_corrected(1 / np.expm1(mortality), size) / mortality if span.is_open else 1.0
    return Mortality(
        mortality=estimate,
        bias_corrected=Estimate(*(value * shrinkage for value in estimate)),
        mean_age=float(np.average(sample.ages[used], weights=sample.weights[used])),
        recruited_fish=sampling.fish,
        sampling_cv=sampling.cv,
        bootstrapped=sampling.replicates,
        equivalent_size=size,
        reading_cv=reading_cv,
        error=error,
        warnings=(
            *(
                [*ends.about_the_start(sample, span, size, sigma_r, third)]
                or ends.about_the_end(sample, span)
            ),
            *sample.warnings,
            *doubts.about_ages(sample, span, mortality),
            *doubts.about_strays(sample, span, mortality),
            *doubts.about_sampling(sampling),
            *doubts.about_simulation(estimate, error.simulated[n_eq_counts], procedure),
        ),
    )


def _cv_of_an_age(sample: AgeSample) -> float:
    """Return the c.v. of one reading, over root 2 if the ages are means of two."""
    if not sample.has_readers:
        return 0.0
    age, first, second, count = sample.fish[["age", *READERS, "count"]].dropna().to_numpy().T
    one = cv_of_one_reading(first, second, count)
    return one / 2**0.5 if np.allclose(age, (first + second) / 2) else one
