"""What an assessment is given: a life history, fleets, series, age compositions and priors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishbook.arguments import Setting, check_fields
from fishbook.arrays import Floats, Ints
from fishbook.errors import require
from fishbook.methods.assessment.life_history import LifeHistory
from fishbook.methods.assessment.priors import Prior, Priors

MOST_YEARS, MOST_FLEETS, MOST_SERIES = 500, 30, 30
SEXES = ("male", "female")
COMPOSITION_COLUMNS = ("year", "source", "sex", "age", "proportion", "effective_n")
_KEY = ["year", "source", "sex", "age"]

Kind = Literal["biomass", "numbers", "mean-length"]
Selectivity = str | ArrayLike
"""``"maturity"``; ``"logistic"`` or ``"dome"``, which are estimated; or shares from age 1, the last of which
carries on. It may also name a fleet or series that is listed earlier, to share its curve."""

SHAPES = ("maturity", "logistic", "dome")


@dataclass(frozen=True, eq=False)
class Fleet:
    """A fishery: the tonnes that it removed, by year, and the ages that it selects.

    Examples
    --------
    >>> Fleet("trawl", {2001: 500, 2002: 800}, selectivity="logistic").name
    'trawl'
    """

    name: str
    catches: "Mapping[int, float] | pd.Series"
    selectivity: Selectivity = "maturity"

    def __post_init__(self) -> None:
        tonnes = pd.Series(self.catches, dtype=float)
        require(
            len(tonnes) and pd.api.types.is_integer_dtype(tonnes.index) and tonnes.index.is_unique,
            f"{self.name}: give one catch for each year, by whole years.",
        )
        require((np.isfinite(tonnes) & (tonnes >= 0)).all(), f"{self.name}: a catch must be 0 or more.")
        object.__setattr__(self, "catches", tonnes)


@dataclass(frozen=True, eq=False)
class Series:
    """A survey or a catch rate: an index with lognormal errors, and what it sees of the stock.

    Attributes
    ----------
    years, values, cv
        The observations. One c.v. may serve all. They may be empty if the series only has compositions.
    kind
        ``"biomass"``, ``"numbers"`` or ``"mean-length"``.
    catchability
        The index over what the model says was there to be seen: free if None, fixed, or a :class:`Prior`.

    Examples
    --------
    >>> Series("survey", [2001, 2004], [900, 600], 0.3, process_error=0.4).total_cv
    array([0.5, 0.5])
    """

    name: str
    years: ArrayLike
    values: ArrayLike
    cv: ArrayLike
    kind: Kind = "biomass"
    selectivity: Selectivity = "maturity"
    timing: Annotated[float, Setting("The share of the year gone when it is observed.", ge=0, le=1)] = 0.5
    process_error: Annotated[float, Setting("A c.v. added in quadrature to each one.", ge=0, le=3)] = 0
    catchability: float | Prior | None = None

    def __post_init__(self) -> None:
        check_fields(self)
        years, values, cv = (
            np.array(one, dtype=float, ndmin=1) for one in (self.years, self.values, self.cv)
        )
        fixed_q = self.catchability if isinstance(self.catchability, int | float) else 1
        rules = {
            "the kind is biomass, numbers or mean-length": self.kind in {"biomass", "numbers", "mean-length"},
            "give a value for each year, and one c.v. for all or for each": years.ndim == 1
            and values.shape == years.shape
            and cv.shape in {(1,), years.shape},
            "years must be whole numbers": (np.isfinite(years) & (years == np.floor(years))).all(),
            "every value must be a number above 0": (np.isfinite(values) & (values > 0)).all(),
            "a c.v. is a fraction above 0 and at most 3; write 17% as 0.17": ((cv > 0) & (cv <= 3)).all(),
            "a catchability must be above 0": 0 < fixed_q < np.inf,
        }
        for rule, holds in rules.items():
            require(holds, f"{self.name}: {rule}.")
        order = np.argsort(years, kind="stable")
        vars(self).update(
            years=years.astype(np.int64)[order],
            values=values[order],
            cv=np.broadcast_to(cv, years.shape)[order],
        )

    @property
    def observed_years(self) -> Ints:
        """The years, in order."""
        return np.asarray(self.years, dtype=np.int64)

    @property
    def total_cv(self) -> Floats:
        """Each observation's c.v., with the process error."""
        return np.asarray(np.hypot(self.cv, self.process_error))

    @property
    def log_sd(self) -> Floats:
        """The standard deviation of each observation's logarithm."""
        return np.sqrt(np.log1p(self.total_cv**2))


def no_compositions() -> pd.DataFrame:
    """Return a table of compositions with no rows."""
    kinds = (int, str, str, int, float, float)
    return pd.DataFrame(
        {name: pd.Series(dtype=kind) for name, kind in zip(COMPOSITION_COLUMNS, kinds, strict=True)}
    )


@dataclass(frozen=True, eq=False)
class StockModel:
    """A stock, its data and the priors: all that :func:`estimate_status` needs.

    Attributes
    ----------
    compositions
        ``year, source, age, proportion, effective_n`` and, if they are by sex, ``sex``. A source is a fleet
        or a series. Its oldest age is a plus group, and fish below its youngest are left out. Each year's
        proportions are rescaled to add up to 1.

    Examples
    --------
    >>> from fishbook.reproductions import chatham_rise
    >>> life = LifeHistory.from_biology(chatham_rise.biology())
    >>> survey = Series("survey", [1984, 1990], [164_073, 37_780], [0.17, 0.19])
    >>> model = StockModel(life, [Fleet("trawl", chatham_rise.removals())], [survey])
    >>> model.catches.shape
    (16, 1)
    """

    life: LifeHistory
    fleets: Sequence[Fleet]
    series: Sequence[Series]
    compositions: pd.DataFrame = field(default_factory=no_compositions)
    priors: Priors = field(default_factory=Priors)

    def __post_init__(self) -> None:
        names = [source.name for source in self.sources]
        require(1 <= len(self.fleets) <= MOST_FLEETS, f"A model has from 1 to {MOST_FLEETS} fleets.")
        require(len(self.series) <= MOST_SERIES, f"A model has at most {MOST_SERIES} series.")
        require(len(set(names)) == len(names), "Each fleet and series needs a name of its own.")
        object.__setattr__(self, "compositions", _tidy(self.compositions, names, self.life.max_age))
        seen = self.observed_years
        require(len(seen), "There is no index and no composition to fit.")
        first, last = self._catch_span
        require(max(last, seen.max()) - first < MOST_YEARS, f"A model spans at most {MOST_YEARS} years.")
        require(seen.min() >= first, f"The catches start in {first}, after an observation in {seen.min()}.")
        require(self.catches.to_numpy().any(), "Every catch is 0, so nothing shows the size of the stock.")
        require(
            self.life.length is not None or all(one.kind != "mean-length" for one in self.series),
            "An index of mean length needs the length at each age.",
        )

    @property
    def sources(self) -> list[Fleet | Series]:
        """The fleets and then the series."""
        return [*self.fleets, *self.series]

    @property
    def observed_years(self) -> Ints:
        """The years that have an index or a composition."""
        years = [*(one.observed_years for one in self.series), self.compositions["year"].to_numpy(np.int64)]
        return np.unique(np.concatenate(years))

    @property
    def _catch_span(self) -> tuple[int, int]:
        years = np.concatenate([pd.Series(fleet.catches).index for fleet in self.fleets])
        return int(years.min()), int(years.max())

    @property
    def last_catch_year(self) -> int:
        """The year that the stock's status is given for."""
        return self._catch_span[1]

    @cached_property
    def catches(self) -> pd.DataFrame:
        """Tonnes, a row a year and a column a fleet. The last catches carry on to any later observation."""
        first, last = self._catch_span
        known = pd.DataFrame({fleet.name: fleet.catches for fleet in self.fleets})
        known = known.reindex(range(first, last + 1)).fillna(0.0)
        return known.reindex(range(first, max(last, int(self.observed_years.max())) + 1), method="ffill")

    @property
    def b0_range(self) -> tuple[float, float]:
        """The limits of B0's prior: by default from the largest year's catch to 100 times the total."""
        yearly = self.catches.loc[: self.last_catch_year].sum(axis=1)
        return self.priors.b0 or (float(yearly.max()), 100 * float(yearly.sum()))


def _tidy(given: pd.DataFrame, sources: list[str], max_age: int) -> pd.DataFrame:
    """Give every sample of a source the same ages, with proportions that add up to 1."""
    rows = given if "sex" in given else given.assign(sex="unsexed")
    missing = [name for name in COMPOSITION_COLUMNS if name not in rows]
    require(not missing, f"The compositions need the columns {', '.join(missing)}.")
    if rows.empty:
        return no_compositions()
    rows = rows.assign(sex=rows["sex"].where(rows["sex"].isin(SEXES), "unsexed"))
    unknown = sorted(set(rows["source"]) - set(sources))
    require(not unknown, f"The compositions' source {unknown[:1]} is neither a fleet nor a series.")
    require(rows["age"].isin(range(1, max_age + 1)).all(), f"An age is a whole number from 1 to {max_age}.")
    amounts = rows[["proportion", "effective_n"]].to_numpy(float)
    require((np.isfinite(amounts) & (amounts >= 0)).all(), "Proportions and sample sizes must be 0 or more.")
    sample = [rows["source"], rows["year"]]
    is_sexed = rows["sex"] != "unsexed"
    require((is_sexed.groupby(sample).nunique() == 1).all(), "Give every row of a sample a sex, or none.")
    totals = rows["proportion"].groupby(sample).transform("sum")
    require(totals.all(), "Every proportion of one sample is 0.")
    rows = rows.assign(proportion=rows["proportion"] / totals).astype(
        {"year": int, "age": int, "effective_n": float}
    )

    spans = rows.groupby("source")["age"].agg(["min", "max"]).to_dict("index")
    samples = rows.assign(is_sexed=is_sexed).groupby(["source", "year"])[["is_sexed", "effective_n"]].max()
    grid = pd.DataFrame(
        [
            (year, source, sex, age, size)
            for (source, year), by_sex, size in samples.itertuples()
            for sex in (SEXES if by_sex else ["unsexed"])
            for age in range(spans[source]["min"], spans[source]["max"] + 1)
        ],
        columns=[*_KEY, "effective_n"],
    )
    shares = rows.groupby(_KEY, as_index=False)["proportion"].sum()
    return grid.merge(shares, how="left").fillna({"proportion": 0.0})[list(COMPOSITION_COLUMNS)]
