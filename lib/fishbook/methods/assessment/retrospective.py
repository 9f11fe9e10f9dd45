"""Fitting again without the latest years, to see whether the estimates keep being revised one way."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.methods.assessment.draws import describe
from fishbook.methods.assessment.model import StockModel
from fishbook.methods.assessment.packing import pack
from fishbook.methods.assessment.peaks import highest_peak
from fishbook.methods.assessment.posterior import Posterior
from fishbook.results import Result

_TOLERATED = (-0.22, 0.30)
_QUANTITIES = ["biomass", "depletion", "exploitation_rate"]


class Retrospective(Result):
    """The posterior's peak with all of the data, and with each of the latest years peeled off.

    A peak is not a median, so these numbers are for comparing with each other and not for quoting.

    Attributes
    ----------
    peels
        ``last_year, year, biomass, depletion, exploitation_rate``. The latest ``last_year`` is the full fit.
    """

    peels: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return Mohn's rho: the mean relative error of each peel's last year, against the full fit."""
        is_full = self.peels["last_year"] == self.peels["last_year"].max()
        full = self.peels[is_full].set_index("year")[_QUANTITIES]
        ends = self.peels[~is_full].query("year == last_year").set_index("year")[_QUANTITIES]
        errors = ends / full.loc[ends.index].where(lambda values: values > 0) - 1
        return pd.DataFrame(
            {"quantity": _QUANTITIES, "rho": errors.mean().array, "peels": errors.count().array}
        )


def _peeled(model: StockModel, last_year: int) -> StockModel | None:
    """Return the model as it would have been in ``last_year``, or None if there was nothing to fit then."""
    catches = model.catches.loc[:last_year]
    if model.observed_years[0] > last_year or not catches.to_numpy().any():
        return None
    series = []
    for one in model.series:
        kept = one.observed_years <= last_year
        series.append(replace(one, **{name: getattr(one, name)[kept] for name in ("years", "values", "cv")}))
    if any(len(one.observed_years) for one in model.series) and not any(
        len(one.observed_years) for one in series
    ):
        return None
    return replace(
        model,
        fleets=[replace(fleet, catches=catches[fleet.name]) for fleet in model.fleets],
        series=series,
        compositions=model.compositions[model.compositions["year"] <= last_year],
        priors=replace(model.priors, b0=model.b0_range),
    )


def _course(model: StockModel, peak: Posterior) -> pd.DataFrame:
    # A year class that the data have not seen peaks below the mean strength, which would make every peel end
    # too low. So each deviate is leant towards the mean, in proportion to how unknown it is.
    tilt = model.life.sigma_r / 2 * np.minimum(np.square(peak.axes).sum(axis=0), 1)
    tilt[: len(peak.packed.dynamics.free)] = 0
    found, years = describe(peak, peak.ascent(tilt)[0][None]), model.catches.index
    columns = found.biomass[0], found.biomass[0] / found.values[0, 0], found.exploitation[0]
    return pd.DataFrame(
        {"last_year": years[-1], "year": years, **dict(zip(_QUANTITIES, columns, strict=True))}
    )


@checked
def fit_retrospective(
    model: StockModel,
    *,
    years: Annotated[int, Setting("How many of the latest years to peel off, in turn.", ge=0, cap=20)] = 5,
) -> Retrospective:
    """Find the posterior's peak as it would have been in each of the last ``years``.

    Rho is that of Mohn (1999), as given in the manual of r4ss. Taught in ``assessment/method``.
    """
    peak = highest_peak(model, pack(model))
    courses, last = [_course(model, peak)], int(model.catches.index[-1])
    for peel in range(1, years + 1):
        if (earlier := _peeled(model, last - peel)) is None:
            break
        packed = pack(earlier)
        size = packed.size  # the latest year classes come last, so the start is the last peak without them
        peak = Posterior(packed, peak.centre[:size], np.array(peak.axes[:size, :size])).climbed()
        courses.append(_course(earlier, peak))
    result = Retrospective(peels=pd.concat(courses, ignore_index=True))
    rho = result.summary()["rho"].iloc[0]
    if rho < _TOLERATED[0] or rho > _TOLERATED[1]:
        warning = (
            f"The retrospective shows a pattern (Mohn's rho {rho:.2f}): with fewer years of data, the latest "
            f"biomass came out {abs(rho):.0%} {'higher' if rho > 0 else 'lower'} on average than it does "
            "now. The present estimate may be revised in the same way."
        )
        return replace(result, warnings=(warning,))
    return result
