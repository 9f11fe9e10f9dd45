"""Running a mortality study."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from fishbook.errors import InputError
from fishbook.methods import mortality
from fishbook.methods.ageing import reader_agreement
from fishbook.methods.mortality.sample import READERS, ages_of
from fishbook.results import Estimate, estimates_table
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.mortality.inputs import DEFAULT_SIGMA_R, MortalitySettings, linked

OUTPUTS = {
    "estimates": "mortality, from the weighted mean age, with its two-step interval; and "
    "mortality_bias_corrected. With no stations that is the Chapman-Robson estimate, with its standard "
    "error for overdispersion. With stations it is mortality, corrected as for the equivalent sample.",
    "methods": "The mean-age estimate beside Chapman-Robson and both regressions, which ignore stations.",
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

_CATCH_CURVES: dict[str, Any] = {
    "chapman_robson": mortality.chapman_robson,
    "regression": mortality.catch_curve,
    "weighted_regression": partial(mortality.catch_curve, weighted=True),
}


def analyse(settings: MortalitySettings, tables: Tables) -> StudyResults:
    """Estimate mortality by every method, with its sensitivities and the readers' agreement."""
    ages, stations = linked(tables)
    age, length_weight = settings.full_recruitment_age, settings.length_weight
    sample = mortality.age_sample(
        ages, stations, length_weight=length_weight.build() if length_weight else None
    )
    fit = mortality.estimate_mortality(
        sample,
        age,
        sigma_r=DEFAULT_SIGMA_R if settings.sigma_r is None else settings.sigma_r,
        **settings.model_dump(
            include={"reading_cv", "youngest_age", "n_eq_counts", "bootstraps", "simulations", "seed"}
        ),
    )
    details: dict[str, Any] = {"sample": sample, "mortality": fit}
    notes = [*sample.notes, *_assumptions(settings, sample)]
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
    simple = "chapman_robson" in details and not sample.has_stations
    corrected = details["chapman_robson"].mortality if simple else fit.bias_corrected
    # With stations, the catch-curve methods' only doubt is that they ignore them, which their table says.
    doubted = [name for name in details if not (sample.has_stations and name in _CATCH_CURVES)]
    warnings = list(_plus_group(ages, age))
    warnings += [text for name in doubted for text in details[name].warnings]
    return StudyResults(
        estimates=estimates_table({"mortality": fit.mortality, "mortality_bias_corrected": corrected}),
        tables=_tables(settings, details),
        details=details,
        notes=tuple(notes),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def glance(settings: MortalitySettings, tables: Tables) -> dict[str, float]:
    """Return the estimate alone."""
    length_weight = settings.length_weight.build() if settings.length_weight else None
    sample = mortality.age_sample(*linked(tables), length_weight=length_weight)
    return {"mortality": mortality.mean_age_mortality(sample, settings.full_recruitment_age)}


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


def _assumptions(settings: MortalitySettings, sample: mortality.AgeSample) -> Iterator[str]:
    if settings.sigma_r is None:
        yield f"sigma_r was not set, so the interval assumes {DEFAULT_SIGMA_R}. Set it for your species."
    if settings.reading_cv is None and not sample.has_readers:
        yield "With one reading and no reading_cv, the interval allows for no reading error."
    if not sample.has_stations:
        yield "The fish are taken as a simple random sample. If caught in tows, they are worth less."


def _plus_group(ages: pd.DataFrame, age: int) -> Iterator[str]:
    """Warn of ages such as 20+, which cut the mean age short."""
    fish = ages.assign(age=ages_of(ages), count=ages.get("count", 1.0))
    recruits = fish[fish["age"] >= age]
    flags = ["age_plus"] if "age" in ages else [f"{reader}_plus" for reader in READERS]
    if cut_short := fish.loc[fish.filter(flags).any(axis=1), "count"].sum():
        yield (
            f"Ages such as 20+ were taken at face value for {cut_short:.0f} fish, against "
            f"{recruits['count'].sum():.0f} fully recruited. That lowers the mean age, so every estimate of "
            "mortality here is too high. Give the real ages if they are known."
        )
