"""Running a mortality study."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from fishbook.errors import InputError
from fishbook.methods import mortality
from fishbook.methods.ageing import reader_agreement
from fishbook.methods.mortality.fish import READERS
from fishbook.results import Estimate, estimates_table
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.mortality.inputs import DEFAULT_SIGMA_R, MortalitySettings
from fishbook.studies.methods.mortality.sample import sample_of, with_ends_named

OUTPUTS = {
    "estimates": "mortality, from the weighted mean age, with its two-step interval; and "
    "mortality_bias_corrected. For a simple random sample that is the Chapman-Robson estimate, with its "
    "standard error for overdispersion and two-step limits. Otherwise it is mortality, corrected as for the "
    "equivalent sample. prior.toml holds the first as a prior for an assessment of an unfished stock's M.",
    "methods": "The mean-age estimate beside Chapman-Robson and both regressions. Their limits are the "
    "textbook ones, which ignore stations and a key's error, and hold less than 95% if year classes vary.",
    "sample": "The size of the sample, the sampling c.v. and the equivalent sample size.",
    "variance": "The c.v., the interval and each source's share of the variance, for both readings of n_eq.",
    "age_frequency": "The count of fish aged, and their weighted proportion, at each age.",
    "sensitivity": "Mortality for other recruitment ages, biased readings and parts of the data.",
    "starting_age": "Each method's estimate for every starting age that leaves ten fish.",
    "stations": "Each station's fish aged, catch in numbers and share of the weight. Needs stations.",
    "readers": "Percent agreement, average percent error and average c.v. Needs two readers.",
    "symmetry": "McNemar's, Evans and Hoenig's, and Bowker's tests. Needs two readers.",
    "age_bias": "The mean second reading at each first reading. Needs two readers.",
    "difference": "The test against other_estimate, if that is set.",
}

_VISIBLE_SHARE = 0.005
_CATCH_CURVES: dict[str, Any] = {
    "chapman_robson": mortality.chapman_robson,
    "regression": mortality.catch_curve,
    "weighted_regression": partial(mortality.catch_curve, weighted=True),
}


def analyse(settings: MortalitySettings, tables: Tables) -> StudyResults:
    """Estimate mortality by every method, with its sensitivities and the readers' agreement."""
    age = settings.full_recruitment_age
    sample = with_ends_named(settings, tables["ages"], sample_of(settings, tables))
    fit = mortality.estimate_mortality(
        sample,
        age,
        sigma_r=DEFAULT_SIGMA_R if settings.sigma_r is None else settings.sigma_r,
        replicates=settings.bootstraps,
        **settings.model_dump(
            include={"reading_cv", "youngest_age", "n_eq_counts", "procedure", "simulations", "seed"}
        ),
    )
    details: dict[str, Any] = {"sample": sample, "mortality": fit}
    notes = [*sample.notes, *_assumptions(settings, sample, fit)]
    for name, method in _CATCH_CURVES.items():
        try:
            details[name] = method(sample, age)
        except InputError as error:
            notes.append(f"The method {name} gives no estimate. {error}")
    if sample.has_readers:
        details["readers"] = reader_agreement(
            *(sample.fish[name] for name in READERS), counts=sample.fish["count"]
        )
    if settings.other_estimate is not None:
        other = (settings.other_estimate, settings.other_estimate_se)
        details["difference"] = mortality.difference_test(fit.mortality, other)
    corrected = fit.bias_corrected
    if "chapman_robson" in details and is_simple(sample):
        # Its own limits hold well under 95% once year classes vary, so it takes those of the two steps.
        estimate, se = details["chapman_robson"].mortality[:2]
        scale = estimate / corrected.estimate
        corrected = Estimate(estimate, se, corrected.lower * scale, corrected.upper * scale)
    notes += [
        text
        for name in _CATCH_CURVES
        if name in details and is_simple(sample)
        for text in details[name].warnings
        if text not in fit.warnings
    ]
    warnings = [text for name in details if name not in _CATCH_CURVES for text in details[name].warnings]
    return StudyResults(
        estimates=estimates_table({"mortality": fit.mortality, "mortality_bias_corrected": corrected}),
        tables=_tables(settings, details),
        details=details,
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys([*fit.warnings, *warnings])),
        settings_files={"prior": {"priors": {"natural_mortality": fit.prior}}},
    )


def glance(settings: MortalitySettings, tables: Tables) -> dict[str, float]:
    """Return the estimate alone."""
    return {
        "mortality": mortality.mean_age_mortality(sample_of(settings, tables), settings.full_recruitment_age)
    }


def is_simple(sample: mortality.AgeSample) -> bool:
    """Say whether the fish are a simple random sample, as the catch-curve methods assume."""
    return not sample.has_stations and sample.key is None and sample.fish["raising_factor"].nunique() == 1


def _tables(settings: MortalitySettings, details: dict[str, Any]) -> dict[str, pd.DataFrame]:
    sample, fit, age = details["sample"], details["mortality"], settings.full_recruitment_age
    methods = {
        name: details[name].mortality if name in details else Estimate(float("nan")) for name in _CATCH_CURVES
    }
    steps = {
        "fully recruited fish": fit.recruited_fish,
        "their mean age": fit.mean_age,
        "sampling c.v.": fit.sampling_cv,
        "equivalent sample size": fit.equivalent_size,
        "reading c.v.": fit.reading_cv,
    }
    tables = {
        "methods": estimates_table({"mean_age": fit.mortality} | methods).rename(
            columns={"quantity": "method"}
        ),
        "sample": pd.concat(
            [sample.summary(), pd.DataFrame(steps.items(), columns=["quantity", "value"])], ignore_index=True
        ),
        "variance": fit.error.summary(),
        "age_frequency": sample.frequency(),
        "sensitivity": mortality.sensitivities(
            sample, age, other_ages=settings.other_recruitment_ages, reading_bias=settings.reading_bias
        ),
        "starting_age": mortality.by_starting_age(sample),
    }
    if sample.has_stations:
        tables["stations"] = sample.stations[["station", "stratum", "aged", "numbers", "share"]]
    if readers := details.get("readers"):
        tables |= {"readers": readers.summary(), "symmetry": readers.symmetry, "age_bias": readers.age_bias}
    if "difference" in details:
        tables["difference"] = details["difference"].summary()
    return tables


def _assumptions(
    settings: MortalitySettings, sample: mortality.AgeSample, fit: mortality.Mortality
) -> Iterator[str]:
    if settings.sigma_r is None:
        yield f"sigma_r was not set, so the interval assumes {DEFAULT_SIGMA_R}. Set it for your species."
    if settings.reading_cv is None and not sample.has_readers:
        yield "With one reading and no reading_cv, the interval allows for no reading error."
    if not sample.has_stations:
        yield "The fish are taken to have been caught independently. If caught in tows, they are worth less."
    if fit.error.shares[settings.n_eq_counts]["reading"] < -_VISIBLE_SHARE:
        yield (
            "Reading error has a negative share of the variance. It blurs strong year classes into their "
            "neighbours, which here steadies the estimate more than the miscounts disturb it."
        )
