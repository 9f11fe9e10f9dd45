"""Running an ``age-length`` study, group by group."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from fishbook.methods.age_length import (
    AgeComposition,
    KeyEstimate,
    MixtureFit,
    Tally,
    bootstrap,
    estimate_by_key,
    estimate_by_slicing,
    fit_mixture,
    tabulate,
)
from fishbook.methods.age_length.disagreement import DISAGREE
from fishbook.methods.age_length.filling import through_key
from fishbook.methods.ageing import ReaderAgreement, reader_agreement
from fishbook.resampling import generator
from fishbook.results import Estimate, estimates_table
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods.age_length import remarks
from fishbook.studies.methods.age_length.fish import Fish, gather, length_classes, lengths_table
from fishbook.studies.methods.age_length.inputs import (
    AgeLengthSettings,
    sample_keys,
    typed_plus_group,
)

Estimates = Mapping[str, AgeComposition]
"""One group's results, by estimator."""


def analyse(settings: AgeLengthSettings, tables: Tables) -> StudyResults:
    """Estimate each group's proportions at age in every way asked for."""
    fish = gather(settings, tables)
    ages, classes = fish.ages, length_classes(settings, fish)
    plus_group = settings.plus_group or typed_plus_group(ages)
    aged, named = ages.groupby("group"), "group" in tables[lengths_table(tables)]
    samples, rng = _samples_by_group(tables, fish.every_length), generator(settings.seed)
    groups, warnings = {}, [*fish.warnings, *remarks.on_lengths(settings, classes, fish)]
    on_mixture: list[str] = []
    for group, measured in fish.lengths.groupby("group"):
        tally = tabulate(
            aged.get_group(group),
            measured,
            classes,
            samples=samples.get(group),
            plus_group=plus_group,
            max_effective_size=settings.max_effective_size,
        )
        groups[group] = found = _estimate(settings, fish, tally, rng.spawn(1)[0])
        key, label = found["key"], f"{group}: " * named
        warnings += [label + text for text in (*key.warnings, *remarks.on_key(settings, key))]
        on_mixture += [label + text for text in found["mixture"].warnings if text not in key.warnings]
    on_mixture.sort(key=lambda text: DISAGREE not in text)  # or it is lost among many groups' small doubts

    layouts = {
        "proportions": _proportions,
        "length_at_age": _length_at_age,
        "length_classes": _classes,
        "key": _key,
    }
    results = {name: _stacked(groups, layout) for name, layout in layouts.items()}
    readers = _readers(ages)
    if readers:
        results["readers"] = readers.summary()
    return StudyResults(
        estimates=estimates_table(
            {
                f"{quantity}[{group}]" if named else quantity: value
                for group, found in groups.items()
                for quantity, value in _headlines(found)
            }
        ),
        tables=results,
        warnings=(*warnings, *(readers.warnings if readers else ()), *on_mixture),
        notes=(*fish.notes, *remarks.notes(settings, tables, fish, groups)),
        details={
            "groups": groups,
            "readers": readers,
            "classes": classes,
            "mixture_warnings": tuple(on_mixture),
        },
    )


def glance(settings: AgeLengthSettings, tables: Tables) -> dict[str, float]:
    """Return the key's mean age, with every group and sample pooled."""
    fish = gather(
        settings.model_copy(update={"add_aged_to_lengths": bool(settings.add_aged_to_lengths)}), tables
    )
    ages, lengths = (
        rows.filter(["length", "age", "count", "raising_factor"]) for rows in (fish.ages, fish.lengths)
    )
    tally = tabulate(ages, lengths, length_classes(settings, fish), plus_group=settings.plus_group)
    return {"mean age": float(through_key(tally.aged, tally.frequency).numbers @ tally.ages)}


def _samples_by_group(tables: Tables, lengths: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return each group's samples. One that spans groups has its fish shared as its measured fish are."""
    if "samples" not in tables:
        return {}
    keys = sample_keys(tables)
    lengths = lengths.assign(count=lengths["count"] * lengths.get("raising_factor", 1))
    parts = lengths.groupby(["group", "sample"], as_index=False)["count"].sum()
    parts = parts.merge(tables["samples"][[*keys, "fish"]], on=keys)
    parts["fish"] *= parts["count"] / parts.groupby(keys)["count"].transform("sum")
    return dict(list(parts.groupby("group")))


def _estimate(settings: AgeLengthSettings, fish: Fish, tally: Tally, rng: np.random.Generator) -> Estimates:
    known, start = (
        section.build() if section and np.isin(section.ages, tally.ages).any() else None
        for section in (settings.known_growth, settings.starting_growth)
    )
    mixture = fit_mixture(
        tally,
        growth=settings.growth,
        known=known,
        start=start,
        likelihood=settings.likelihood,
        aged_in_lengths=fish.aged_in_lengths if settings.likelihood == "printed" else None,
        replicates=settings.replicates,
        seed=rng,
    )
    found: list[AgeComposition] = [estimate_by_key(tally), mixture]
    if settings.slicing:
        found.append(estimate_by_slicing(tally, settings.slicing.build()))
    if settings.target == "population":
        found = [
            bootstrap(one, seed=rng, target="population", replicates=settings.replicates) for one in found
        ]
    return {one.estimator: one for one in found}


def _readers(ages: pd.DataFrame) -> ReaderAgreement | None:
    if "age_2" not in ages:
        return None
    # A reading typed as 20+ says too little to agree or disagree with another.
    is_open = ages.filter(["age_plus", "age_2_plus"]).eq(True).any(axis=1)
    pairs = ages[ages["age_2"].notna() & ~is_open]
    return reader_agreement(pairs["age"], pairs["age_2"], counts=pairs["count"]) if len(pairs) else None


def _key_and_mixture(found: Estimates) -> tuple[KeyEstimate, MixtureFit]:
    key, mixture = found["key"], found["mixture"]
    assert isinstance(key, KeyEstimate) and isinstance(mixture, MixtureFit)
    return key, mixture


def _headlines(found: Estimates) -> Iterator[tuple[str, Estimate]]:
    key, _ = _key_and_mixture(found)
    yield from ((f"mean_age_{name}", estimate.mean_age) for name, estimate in found.items())
    yield "effective_length_sample", Estimate(key.tally.effective_size)
    yield "share_without_aged_fish", Estimate(key.filled_share)


def _stacked(groups: Mapping[str, Estimates], layout: Callable[[Estimates], pd.DataFrame]) -> pd.DataFrame:
    return _labelled({group: layout(found) for group, found in groups.items()}, "group")


def _labelled(parts: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    return pd.concat(parts, names=[column]).reset_index(column).reset_index(drop=True)


def _proportions(found: Estimates) -> pd.DataFrame:
    parts = {
        name: one.summary().assign(
            plus_group=one.has_plus_group & (one.ages == one.ages[-1]), supported=one.supported
        )
        for name, one in found.items()
    }
    return _labelled(parts, "estimator")


def _length_at_age(found: Estimates) -> pd.DataFrame:
    return _labelled({one.estimator: one.length_at_age() for one in _key_and_mixture(found)}, "estimator")


def _classes(found: Estimates) -> pd.DataFrame:
    key, mixture = _key_and_mixture(found)
    fitted = mixture.fitted_shares().sum(axis=1)
    return key.tally.summary().assign(filled=key.filled, fitted=fitted, residual=mixture.length_residuals())


def _key(found: Estimates) -> pd.DataFrame:
    key, _ = _key_and_mixture(found)
    tally = key.tally
    rows, columns = np.nonzero(key.key * (tally.aged.any(axis=1) | key.filled)[:, None])
    places = {"length_from": tally.edges[rows], "length_to": tally.edges[rows + 1], "age": key.ages[columns]}
    return pd.DataFrame({**places, "aged": tally.aged[rows, columns], "proportion": key.key[rows, columns]})
