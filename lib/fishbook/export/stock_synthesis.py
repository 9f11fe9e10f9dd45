"""The data file of Stock Synthesis 3.30, section by section as its User Manual gives them."""

import math
from collections.abc import Iterator

import numpy as np

from fishbook.export.text import Exported, age_samples, plain_labels, reading_sd, row, shared_notes
from fishbook.methods.assessment import Fleet, Series, StockModel

_END = -9999
_CATCH_SE = 0.01  # the assessment takes catches as known
_NO_READING_ERROR = 0.001
_NEARLY_NORMAL = 100  # degrees of freedom of the t distribution for mean lengths
_LENGTH_WITHOUT_GROWTH = 100.0
_UNUSED = ("mean size at age", "environmental data", "size frequencies", "tags", "morphs", "selectivity data")


def stock_synthesis_data(model: StockModel, heading: str) -> Exported:
    """Return a data file for one area, one season and two sexes."""
    numbers = {source.name: number for number, source in enumerate(model.sources, start=1)}
    lines = [
        f"#C {heading}",
        *_dimensions(model),
        *_fleets(model),
        *_catches(model, numbers),
        *_indices(model, numbers),
        row(0, remark="fleets with discards"),
        *_mean_lengths(model, numbers),
        *_length_bins(model),
        *_ages(model, numbers),
        *(row(0, remark=f"no {kind}") for kind in _UNUSED),
        row(999, remark="end of the file"),
    ]
    return Exported(lines, [*shared_notes(model), *_notes(model)])


def _month(source: Fleet | Series) -> float:
    return min(1 + 12 * source.timing, 12.99) if isinstance(source, Series) else 7.0


def _dimensions(model: StockModel) -> Iterator[str]:
    years = model.catches.index
    yield row(years[0], remark="start year")
    yield row(years[-1], remark="end year")
    yield row(1, remark="seasons")
    yield row(12, remark="months in the season")
    yield row(2, remark="subseasons")
    yield row(7, remark="spawning month: mid-year, as in the assessment")
    yield row(2, remark="sexes")
    yield row(model.life.max_age, remark="age of the plus group")
    yield row(1, remark="areas")
    yield row(len(model.sources), remark="fleets and surveys")


def _fleets(model: StockModel) -> Iterator[str]:
    labels = plain_labels(source.name for source in model.sources)
    yield "# type, timing, area, catch units, catch multiplier, name"
    for source in model.sources:
        yield row(*((1, -1) if isinstance(source, Fleet) else (3, 1)), 1, 1, 0, labels[source.name])


def _catches(model: StockModel, numbers: dict[str, int]) -> Iterator[str]:
    yield "# year, season, fleet, catch (t, with any overrun), standard error of its logarithm"
    for fleet, catches in model.catches.items():
        yield row(-999, 1, numbers[fleet], 0, _CATCH_SE)
        yield from (row(year, 1, numbers[fleet], tonnes, _CATCH_SE) for year, tonnes in catches.items())
    yield row(_END, 0, 0, 0, 0)


def _indices(model: StockModel, numbers: dict[str, int]) -> Iterator[str]:
    yield "# fleet, units (0 numbers, 1 biomass), errors (0 lognormal), s.d. report"
    for source in model.sources:
        yield row(
            numbers[source.name], int(not (isinstance(source, Series) and source.kind == "numbers")), 0, 0
        )
    yield "# year, month, fleet, index, standard error of its logarithm (with any process error)"
    for series in (one for one in model.series if one.kind != "mean-length"):
        # Stock Synthesis counts fish in thousands.
        values = np.asarray(series.values) / (1000 if series.kind == "numbers" else 1)
        for year, value, sd in zip(series.observed_years, values, series.log_sd, strict=True):
            yield row(year, _month(series), numbers[series.name], value, sd)
    yield row(_END, 0, 0, 0, 0)


def _mean_lengths(model: StockModel, numbers: dict[str, int]) -> Iterator[str]:
    lengths = [one for one in model.series if one.kind == "mean-length"]
    yield row(int(bool(lengths)), remark="mean body size is used")
    if lengths:
        yield row(_NEARLY_NORMAL, remark="degrees of freedom")
        yield "# year, month, fleet, partition, type (1 mean length), cm, c.v."
        for series in lengths:
            for year, value, cv in zip(
                series.observed_years, np.asarray(series.values), series.total_cv, strict=True
            ):
                yield row(year, _month(series), numbers[series.name], 0, 1, value, cv)
        yield row(_END, 0, 0, 0, 0, 0, 0)


def _length_bins(model: StockModel) -> Iterator[str]:
    longest = _LENGTH_WITHOUT_GROWTH if model.life.length is None else float(np.max(model.life.length))
    width = math.ceil(longest / 60)
    yield row(2, remark="population length bins come from a width and two limits")
    yield row(width, width, width * math.ceil(1.4 * longest / width), remark="cm")
    yield row(0, remark="no length compositions")


def _ages(model: StockModel, numbers: dict[str, int]) -> Iterator[str]:
    samples, sources = list(age_samples(model)), {source.name: source for source in model.sources}
    if not samples:
        yield row(0, remark="age bins")
        return
    youngest, oldest = min(one.youngest for one in samples), max(one.oldest for one in samples)
    bins = range(youngest, oldest + 1)
    sd = np.maximum(reading_sd(model), _NO_READING_ERROR)
    yield row(len(bins), remark="age bins")
    yield row(*bins)
    yield row(1, remark="ageing error: the mean (-1 for no bias) and the s.d. at each true age from 0")
    yield row(*[-1] * (len(sd) + 1))
    yield row(sd[0], *sd)
    yield "# tail compression, added constant, sexes combined, bins compressed, errors, parameter, least size"
    narrower = {one.source for one in samples if (one.youngest, one.oldest) != (youngest, oldest)}
    for name in sources:
        # Compressing the empty tails gives a source back its own plus group.
        yield row(0 if name in narrower else -1, 0.0001, 0, 0, 0, 0, 0.001)
    yield row(1, remark="length ranges are population bins")
    yield "# year, month, fleet, sex (0 pooled, 3 both), partition, ageing error, lengths, n, females, males"
    for one in samples:
        padding = (one.youngest - youngest, oldest - one.oldest)
        sexed = "unsexed" not in one.proportions
        females = np.pad(one.proportions["female" if sexed else "unsexed"], padding)
        males = np.pad(one.proportions["male"], padding) if sexed else 0 * females
        place = (one.year, _month(sources[one.source]), numbers[one.source], 3 if sexed else 0)
        yield row(*place, 0, 1, -1, -1, one.effective_n, *females, *males)
    yield row(_END, *[0] * (8 + 2 * len(bins)))


def _notes(model: StockModel) -> Iterator[str]:
    if any(one.kind == "numbers" for one in model.series):
        yield "Indices of numbers were divided by 1000, since Stock Synthesis counts fish in thousands."
    if len(model.compositions):
        yield "Stock Synthesis adds younger fish to the first age bin, where the assessment leaves them out."
    if model.life.length is None:
        yield "The study gives no lengths, so the population's length bins are a guess. Set your own."
