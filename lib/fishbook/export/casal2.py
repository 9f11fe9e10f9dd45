"""Casal2's blocks for catches and observations, with the subcommands that its User Manual gives."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from fishbook.biology import by_sex
from fishbook.export.text import AgeSample, Exported, age_samples, plain_labels, reading_sd, row, shared_notes
from fishbook.methods.assessment import Series, StockModel
from fishbook.methods.assessment.packing import reading_matrix

_STEP, _MORTALITY, _READING, _EVERY_AGE = "annual", "mortality", "reading_error", "every_age"
_KEYWORDS = ("year", "method", "table", "end_table", "none")


def casal2_blocks(model: StockModel, heading: str) -> Exported:
    """Return blocks to include in a model with the categories male and female, and one time step."""
    labels = plain_labels((source.name for source in model.sources), _KEYWORDS)
    years = model.catches.index
    lines = [
        f"# {heading}",
        f"# Include these blocks in a model of the years {years[0]} to {years[-1]},",
        f"# with ages 1 to {model.life.max_age}, the categories male and female, weights in tonnes, and",
        f"# the process {_MORTALITY} in a time step called {_STEP}. It must define these too:",
        *(f"#   @selectivity {label}_selectivity" for label in labels.values()),
        *(f"#   @catchability {labels[one.name]}_q" for one in _indices(model)),
        *_mortality(model, labels),
        *(line for series in _indices(model) for line in _index(series, labels[series.name])),
        *_reading_error(model),
        *_compositions(model, labels),
    ]
    return Exported(lines, [*shared_notes(model), *_notes(model)])


def _indices(model: StockModel) -> list[Series]:
    return [one for one in model.series if one.kind != "mean-length" and len(one.observed_years)]


def _block(command: str, label: str, **subcommands: object) -> Iterator[str]:
    yield ""
    yield f"@{command} {label}"
    for name, value in subcommands.items():
        yield row(name, *(value if isinstance(value, list) else [value]))


def _table(label: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield f"table {label}"
    yield from (row(*values) for values in rows)
    yield "end_table"


def _mortality(model: StockModel, labels: dict[str, str]) -> Iterator[str]:
    fleets, cap = [labels[fleet.name] for fleet in model.fleets], model.life.max_exploitation
    yield from _block("selectivity", _EVERY_AGE, type="constant", c=1)
    yield from _block(
        "process",
        _MORTALITY,
        type="mortality_instantaneous",
        categories="male female",
        m=list(by_sex(model.life.natural_mortality)),
        relative_m_by_age=[_EVERY_AGE] * 2,
        time_step_proportions=1,
    )
    yield from _table("catches", [("year", *fleets), *model.catches.itertuples()])
    header = ("method", "category", "selectivity", "u_max", "time_step", "penalty")
    methods = [(fleet, "male,female", f"{fleet}_selectivity", cap, _STEP, "none") for fleet in fleets]
    yield from _table("method", [header, *methods])


def _index(series: Series, label: str) -> Iterator[str]:
    yield from _block(
        "observation",
        f"{label}_index",
        type="biomass" if series.kind == "biomass" else "abundance",
        likelihood="lognormal",
        categories="male+female",
        selectivities=[f"{label}_selectivity"] * 2,
        catchability=f"{label}_q",
        time_step=_STEP,
        time_step_proportion=series.timing,
        process_error=series.process_error,
        years=list(series.observed_years),
    )
    yield from _table("obs", zip(series.observed_years, *np.array([series.values, series.cv]), strict=True))


def _reading_error(model: StockModel) -> Iterator[str]:
    sd, ages = reading_sd(model), model.life.max_age
    if not sd.any() or model.compositions.empty:
        return
    cv = sd / np.arange(1, ages + 1)
    if np.allclose(cv, cv[0]):
        yield from _block("ageing_error", _READING, type="normal", cv=cv[0])
        return
    chances = reading_matrix(sd, 1, ages).T
    chances[:, 0] += 1 - chances.sum(axis=1)  # each row must add up to 1, so readings below 1 join age 1
    yield from _block("ageing_error", _READING, type="data")
    yield "# A row for each true age, and a column for each age as read."
    yield from _table("data", np.round(chances, 8) + 0.0)


def _compositions(model: StockModel, labels: dict[str, str]) -> Iterator[str]:
    blocks: dict[tuple[str, bool], list[AgeSample]] = defaultdict(list)
    for sample in age_samples(model):
        blocks[sample.source, "unsexed" not in sample.proportions].append(sample)
    timings = {one.name: one.timing for one in model.series}
    for (source, is_sexed), samples in blocks.items():
        label, sexes = labels[source], ("male", "female") if is_sexed else ("unsexed",)
        kind: dict[str, object]
        if source in timings:
            kind = {"type": "proportions_at_age", "selectivities": [f"{label}_selectivity"] * 2}
            kind["time_step_proportion"] = timings[source]
        else:
            kind = {
                "type": "process_removals_by_age",
                "method_of_removal": label,
                "mortality_process": _MORTALITY,
            }
        yield from _block(
            "observation",
            f"{label}_ages{'_by_sex' if is_sexed else ''}",
            **kind,
            likelihood="multinomial",
            categories="male female" if is_sexed else "male+female",
            time_step=_STEP,
            min_age=samples[0].youngest,
            max_age=samples[0].oldest,
            plus_group="true",
            **({"ageing_error": _READING} if reading_sd(model).any() else {}),
            years=[one.year for one in samples],
        )
        yield from _table(
            "obs", [(s.year, *np.concatenate([s.proportions[x] for x in sexes])) for s in samples]
        )
        yield from _table("error_values", [(one.year, one.effective_n) for one in samples])


def _notes(model: StockModel) -> Iterator[str]:
    for series in model.series:
        if series.kind == "mean-length":
            yield f"The mean lengths of {series.name} are not in the Casal2 blocks, which have no such kind."
