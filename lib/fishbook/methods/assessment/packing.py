"""Laying a model out as the arrays that the kernels take."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fishbook.arrays import Floats, Ints
from fishbook.biology import by_sex
from fishbook.errors import require
from fishbook.methods.assessment.kernels import layout
from fishbook.methods.assessment.kernels.layout import Dynamics, Observations
from fishbook.methods.assessment.model import SHAPES, Series, StockModel
from fishbook.methods.assessment.priors import VALID_RANGES, Prior

_MEASURES = {"biomass": layout.WEIGHT, "numbers": layout.ONE, "mean-length": layout.LENGTH}
_PRIOR_REACH = 8  # standard deviations; limits this far out cut off nothing, and stop overflow
_NEGLIGIBLE = 1e-9

PriorRow = tuple[float, float, float, float]


class Packed(NamedTuple):
    """A model's arrays, the names of its parameters, and the selectivity curve of each source."""

    dynamics: Dynamics
    data: Observations
    names: tuple[str, ...]
    curves: dict[str, int]

    @property
    def size(self) -> int:
        """How many numbers a point has: the free parameters, and a deviate for each year class."""
        return len(self.dynamics.free) + self.dynamics.ages + len(self.dynamics.catches) - 2

    @property
    def sexes(self) -> int:
        """How many runs of ages the cells hold."""
        return int(self.dynamics.cells.shape[1] // self.dynamics.ages)


def _floats(values: ArrayLike, *shape: int) -> Floats:
    """Give every model the same array types, as numba compiles again for each new one."""
    return np.array(values, dtype=float, order="C").reshape(shape or np.shape(values))


def _ints(values: ArrayLike, *shape: int) -> Ints:
    return np.array(values, dtype=np.int64, order="C").reshape(shape or np.shape(values))


def _lognormal(median: float, log_sd: float, lower: float = 1e-300, upper: float = 1e300) -> PriorRow:
    mean, reach = math.log(median), _PRIOR_REACH * log_sd
    return mean, log_sd, max(mean - reach, math.log(lower)), min(mean + reach, math.log(upper))


def _stock_priors(model: StockModel) -> dict[str, PriorRow]:
    lower, upper = np.log(model.b0_range)
    rows = {"b0": ((lower + upper) / 2, math.inf, lower, upper)}
    for name, limits in VALID_RANGES.items():
        prior, fixed = getattr(model.priors, name), float(np.mean(getattr(model.life, name)))
        rows[name] = _lognormal(prior.median, prior.log_sd, *limits) if prior else (math.log(fixed), 0, 0, 0)
    return rows


def _selectivity_priors(shape: str, source: str, maturity_age: float) -> dict[str, PriorRow]:
    age = max(maturity_age, 2)
    rows = {"age": _lognormal(age, 0.5), "width": _lognormal(age / 2, 1)}
    if shape == "dome":
        rows["right_width"] = _lognormal(3 * age, 1)
    return {f"selectivity_{name}[{source}]": row for name, row in rows.items()}


def _fixed_curve(name: str, given: ArrayLike, ages: int) -> Floats:
    shares = np.array(given, dtype=float, ndmin=2)
    require(
        shares.ndim == 2 and len(shares) <= 2 and 0 < shares.shape[1] <= ages,
        f"{name}: a selectivity lists at most {ages} ages, for both sexes or for each.",
    )
    require(
        ((shares >= 0) & (shares <= 1)).all() and shares.any(),
        f"{name}: a selectivity is shares from 0 to 1, and not all 0.",
    )
    return np.broadcast_to(np.pad(shares, ((0, 0), (0, ages - shares.shape[1])), "edge"), (2, ages))


def _curves(model: StockModel, priors: dict[str, PriorRow]) -> tuple[dict[str, int], Ints, Floats]:
    """Return each source's curve, their kinds and the fixed ones. Estimated ones are added to ``priors``."""
    ages = model.life.max_age
    positions: dict[str, int] = {}
    kinds: list[tuple[int, int]] = []
    fixed = []
    for source in model.sources:
        shape = source.selectivity if isinstance(source.selectivity, str) else None
        if shape not in {None, *SHAPES}:
            require(
                shape in positions,
                f"{source.name}: the selectivity {shape!r} is not one of {', '.join(SHAPES)}, or a fleet.",
            )
            positions[source.name] = positions[str(shape)]
            continue
        positions[source.name] = len(kinds)
        kinds.append(
            ({"logistic": layout.LOGISTIC, "dome": layout.DOME}.get(str(shape), layout.FIXED), len(priors))
        )
        if shape in {"logistic", "dome"}:
            priors |= _selectivity_priors(shape, source.name, model.life.maturity_age)
            fixed.append(np.zeros((2, ages)))
        else:
            fixed.append(
                _fixed_curve(source.name, model.life.maturity if shape else source.selectivity, ages)
            )
    return positions, _ints(kinds), np.array(fixed)


def reading_matrix(reading_sd: ArrayLike, youngest: int, oldest: int) -> Floats:
    """Return the chance of each age being read, a row a class and a column a true age, for each sex.

    Readings are normal and rounded. The oldest class is a plus group, and younger readings are lost.
    """
    sd = np.maximum(reading_sd, 1e-6)[..., None, :]
    edges = np.append(np.arange(youngest, oldest + 1) - 0.5, np.inf)[:, None]
    return _floats(np.diff(ndtr((edges - np.arange(1, sd.shape[-1] + 1)) / sd), axis=-2))


def _catchability(series: Series) -> tuple[float, float]:
    given = series.catchability
    if isinstance(given, Prior):
        return math.log(given.median), given.log_sd**-2
    return (
        (0.0, 0.0 if len(series.observed_years) else math.inf)
        if given is None
        else (math.log(given), math.inf)
    )


def _observations(model: StockModel, curves: dict[str, int], first_year: int, sexes: int) -> Observations:
    timings = {fleet.name: (0.5, 0.0) for fleet in model.fleets}
    timings |= {one.name: (one.timing, one.timing) for one in model.series}
    views: dict[tuple[str, int], int] = {}

    def view(source: str, year: int) -> int:
        return views.setdefault((source, int(year)), len(views))

    indices, values = [], []
    for number, one in enumerate(model.series):
        indices += [(view(one.name, year), number, _MEASURES[one.kind]) for year in one.observed_years]
        values += list(zip(np.log(one.values) + one.log_sd**2 / 2, one.log_sd**-2, strict=True))

    rows, samples = model.compositions, []
    reading = np.empty((sexes, 0, model.life.max_age))
    for source, of_source in rows.groupby("source"):
        matrix = reading_matrix(model.life.reading_sd, of_source["age"].min(), of_source["age"].max())[:sexes]
        classes = matrix.shape[1]
        for year, positions in of_source.groupby("year").groups.items():
            samples.append(
                (view(source, year), reading.shape[1], classes, len(positions) // classes, positions[0])
            )
        reading = np.concatenate([reading, matrix], axis=1)
    possible = reading.max(axis=0) > _NEGLIGIBLE
    return Observations(
        views=_ints([(year - first_year, curves[source]) for source, year in views], -1, 2),
        timings=_floats([timings[source] for source, _ in views], -1, 2),
        indices=_ints(indices, len(indices), 3),
        index_values=_floats(values, len(values), 2),
        catchabilities=_floats([_catchability(one) for one in model.series], len(model.series), 2),
        samples=_ints(samples, len(samples), 5),
        counts=_floats(rows["proportion"] * rows["effective_n"]),
        reading=_floats(reading),
        reach=_ints(
            np.column_stack([possible.argmax(axis=1), reading.shape[2] - possible[:, ::-1].argmax(axis=1)])
        ),
    )


def pack(model: StockModel) -> Packed:
    """Lay out ``model`` for the kernels."""
    life, catches, priors = model.life, model.catches, _stock_priors(model)
    curves, kinds, fixed = _curves(model, priors)
    weight, mortality = np.divide(life.weight_kg, 1000), by_sex(life.natural_mortality)
    cells = np.zeros((6, 2, life.max_age))
    cells[layout.WEIGHT], cells[layout.MATURE] = weight, weight * life.maturity
    cells[layout.SPAWNING, 1] = cells[layout.MATURE, 1]
    cells[layout.MORTALITY_SHARE], cells[layout.ONE] = mortality[:, None] / mortality.mean(), 1
    cells[layout.LENGTH] = 0 if life.length is None else life.length
    compared = np.concatenate(
        [np.delete(cells, layout.SPAWNING, axis=0), fixed, np.asarray(life.reading_sd)[None]]
    )
    alike = (compared[:, 0] == compared[:, 1]).all() and (model.compositions["sex"] == "unsexed").all()
    if alike:  # one run of ages then stands for both sexes, in half the time
        cells, fixed = cells.mean(axis=1, keepdims=True), fixed[:, :1]

    first_catch = catches[catches.any(axis=1)].iloc[0]
    table = _floats(list(priors.values()))
    dynamics = Dynamics(
        ages=life.max_age,
        sigma_r=float(life.sigma_r),
        max_exploitation=float(life.max_exploitation),
        cells=_floats(cells, len(cells), -1),
        catches=_floats(catches),
        first_shares=_floats(first_catch / first_catch.sum()),
        fleet_curves=_ints([curves[fleet.name] for fleet in model.fleets]),
        curves=kinds,
        fixed_curves=_floats(fixed, len(fixed), -1),
        priors=table,
        free=_ints(np.flatnonzero(table[:, 1])),
    )
    data = _observations(model, curves, int(catches.index[0]), cells.shape[1])
    return Packed(dynamics, data, tuple(priors), curves)
