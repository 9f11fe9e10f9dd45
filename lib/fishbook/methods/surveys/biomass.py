"""Swept-area biomass from a stratified random survey, and how much of it hangs on each station."""

from collections.abc import Hashable, Mapping
from typing import Literal

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.frames import labels, numbers, positive
from fishbook.resampling import cluster_interval
from fishbook.results import Estimate, Result

INFLUENTIAL = 0.25
"""Warn when leaving out one station takes away more than this share of the biomass."""


class SurveyBiomass(Result):
    """A survey's biomass index, in the units of its catches.

    Attributes
    ----------
    biomass, se, cv
        The index, its standard error, and their ratio. The c.v. is NaN if nothing was caught.
    strata
        By stratum: ``area, stations, density, biomass, se, share``. One with no station has only an area.
    stations
        With the input's index: ``stratum, density, biomass_without, change``. The last two are the index
        with that station left out, and its relative change; NaN if it is alone in its stratum.

    Examples
    --------
    >>> tows = pd.DataFrame({"stratum": "a", "catch": [1, 3], "swept_area": 0.1})
    >>> stratified_biomass(tows, {"a": 30}).stations["biomass_without"].tolist()
    [900.0, 300.0]
    """

    biomass: float
    se: float
    cv: float
    strata: pd.DataFrame
    stations: pd.DataFrame

    @property
    def estimate(self) -> Estimate:
        """The index with a 95% interval, from Student's t on the log scale with Satterthwaite's rule.

        A survey that missed the rare large catches has both a low index and a low c.v. To allow for that,
        the upper limit reaches further, by a factor of 1 plus the index's skewness, taken from 0 to 1.
        """
        measured = self.strata[self.strata["stations"] > 1]
        variances = measured["se"] ** 2
        if not variances.sum() > 0:
            return Estimate(self.biomass, self.se)
        freedom = variances.sum() ** 2 / (variances**2 / (measured["stations"] - 1)).sum()
        errors = [self.se, self.se * (1 + self._skewness())]
        lower, upper = cluster_interval(self.biomass, errors, freedom, "log")
        return Estimate(self.biomass, self.se, float(lower[0]), float(upper[1]))

    def _skewness(self) -> float:
        own = self.strata.loc[self.stations["stratum"]]
        area, size, mean = (own[name].to_numpy(dtype=float) for name in ("area", "stations", "density"))
        cubes = (area * (self.stations["density"].to_numpy() - mean) / self.se) ** 3
        return float(np.clip((cubes / np.maximum(size * (size - 1) * (size - 2), 1)).sum(), 0, 1))

    def summary(self) -> pd.DataFrame:
        """Return the index and its precision."""
        sizes = {"strata": len(self.strata), "stations": len(self.stations)}
        return pd.DataFrame([sizes | {"biomass": self.biomass, "se": self.se, "cv": self.cv}])


def stratified_biomass(
    stations: pd.DataFrame,
    areas: Mapping[Hashable, float] | pd.Series,
    *,
    thin_strata: Literal["refuse", "allow"] = "refuse",
) -> SurveyBiomass:
    """Scale each stratum's mean density by its area, and add up the strata and their variances.

    The net is taken to catch all that it sweeps, so the result is an index of biomass, not the biomass.
    A stratum of area A, with n densities of mean d and variance s², adds A d to it and A² s² / n to its
    variance. Taught in ``survey/your-data``.

    Parameters
    ----------
    stations
        A row a tow, empty tows included: ``stratum``, ``catch`` and ``swept_area``. Its index names the
        stations.
    areas
        The area of each stratum, in the units of ``swept_area``.
    thin_strata
        What to do about a stratum with fewer than two stations. If allowed, one with none is left out, and
        one with a single station is given the c.v. between stations that the others have.

    Examples
    --------
    >>> tows = pd.DataFrame({"stratum": ["a", "a", "b", "b"], "catch": [1, 3, 0, 1], "swept_area": 0.1})
    >>> stratified_biomass(tows, {"a": 30, "b": 80})
    Warning: Without station 3 the index would be 40% lower.
    strata stations biomass  se    cv
         2        4    1000 500 0.500
    """
    stratum = labels(stations, "stratum").astype(object)
    density = pd.Series(numbers(stations, "catch", low=0) / positive(stations, "swept_area"))
    strata = _strata(stratum, density, pd.Series(areas).to_frame("area"), thin_strata)
    biomass, se = float(strata["biomass"].sum()), float(np.linalg.norm(strata["se"][strata["stations"] > 0]))
    scale = biomass or np.nan

    own = strata.loc[stratum].reset_index(drop=True)
    lost = own["area"] * (density - own["density"]) / (own["stations"] - 1).where(own["stations"] > 1)
    influence = pd.DataFrame(
        {"stratum": stratum, "density": density, "biomass_without": biomass - lost, "change": -lost / scale}
    ).set_axis(stations.index)
    return SurveyBiomass(
        biomass=biomass,
        se=se,
        cv=se / scale,
        strata=strata.assign(share=strata["biomass"] / scale),
        stations=influence,
        warnings=_doubts(influence["change"]) if biomass else ("Nothing was caught, so there is no c.v.",),
    )


def _strata(stratum: pd.Series, density: pd.Series, design: pd.DataFrame, thin_strata: str) -> pd.DataFrame:
    area = positive(design, "area")
    require(design.index.is_unique, "A stratum's area is given more than once.")
    unknown = ", ".join(map(repr, stratum[~stratum.isin(design.index)].unique()))
    require(not unknown, f"These strata have stations but no area: {unknown}.")

    seen = density.groupby(stratum).agg(["size", "mean", "sem"]).reindex(design.index)
    thin = ", ".join(map(repr, design.index[~(seen["size"] >= 2)]))
    require(
        not thin or thin_strata == "allow",
        f"A variance needs two stations in every stratum, and these have fewer: {thin}. "
        "Merge each with a neighbour, or leave it out of the survey.",
    )
    seen["size"] = seen["size"].fillna(0).astype(int)
    if (alone := seen["size"] == 1).any():
        others = seen[(seen["size"] > 1) & (seen["mean"] > 0)]
        squares = (others["sem"] / others["mean"]) ** 2 * others["size"]
        cv = np.sqrt(np.average(squares, weights=others["size"] - 1)) if len(others) else np.nan
        seen.loc[alone, "sem"] = cv * seen.loc[alone, "mean"]
    columns = {"area": area, "stations": seen["size"], "density": seen["mean"]}
    strata = pd.DataFrame(columns | {"biomass": area * seen["mean"], "se": area * seen["sem"]})
    return strata.rename_axis("stratum")


def _doubts(change: pd.Series) -> tuple[str, ...]:
    if not -change.min() > INFLUENTIAL:
        return ()
    return (f"Without station {change.idxmin()} the index would be {-change.min():.0%} lower.",)
