"""Where the next survey's tows would do most for its precision."""

import heapq
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd

from fishbook.arguments import Setting, checked
from fishbook.errors import require
from fishbook.methods.surveys.biomass import SurveyBiomass
from fishbook.results import Result


class TowPlan(Result):
    """Tows shared among strata so as to make the c.v. least. Get one from :func:`allot_tows`.

    Attributes
    ----------
    strata
        ``stratum``, its ``area``, the ``tows`` of the last survey and the ``planned_tows``.
    cv_as_before, cv_planned
        The c.v. to expect from the same total, shared as in the last survey and as planned. The plan is
        fitted to past catches, so its gain will be smaller than this.

    Examples
    --------
    >>> from fishbook.methods.surveys import stratified_biomass
    >>> tows = pd.DataFrame({"stratum": list("aabb"), "catch": [1, 7, 2, 4], "swept_area": 1})
    >>> plan = allot_tows([stratified_biomass(tows, {"a": 1, "b": 1})], 20)
    >>> round(plan.cv_as_before, 2), round(plan.cv_planned, 2)
    (0.2, 0.18)
    """

    strata: pd.DataFrame
    cv_as_before: float
    cv_planned: float

    def summary(self) -> pd.DataFrame:
        """Return the plan."""
        return self.strata


@checked
def allot_tows(
    surveys: Sequence[SurveyBiomass],
    tows: Annotated[
        int | None, Setting("The tows of the next survey. By default as in the last.", ge=2, cap=100_000)
    ] = None,
    *,
    fewest: Annotated[int, Setting("The fewest tows to plan for a stratum.", ge=2, cap=1000)] = 3,
) -> TowPlan:
    """Share tows among the last survey's strata, each to where it lowers the variance most.

    That is Neyman's allocation in whole numbers: tows in proportion to a stratum's area times the standard
    deviation of its densities. Each past survey counts alike, whatever its biomass. Taught in
    ``survey/your-data``.

    Parameters
    ----------
    surveys
        Past surveys, the latest last.
    tows
        The number to share. By default as many as the last survey had, or enough for ``fewest`` everywhere.
    fewest
        The least that a stratum gets, so that its variance can be measured.

    Examples
    --------
    >>> from fishbook.methods.surveys import stratified_biomass
    >>> tows = pd.DataFrame({"stratum": list("aabb"), "catch": [1, 7, 2, 4], "swept_area": 1})
    >>> allot_tows([stratified_biomass(tows, {"a": 1, "b": 1})], 20).strata["planned_tows"].tolist()
    [15, 5]
    """
    usable = [survey for survey in surveys if survey.se > 0]
    require(usable, "No survey has catches that vary within a stratum, so there is nothing to plan by.")
    last = surveys[-1].strata
    of_one_tow = [(past.strata["se"] / past.biomass) ** 2 * past.strata["stations"] for past in usable]
    variance = pd.concat(of_one_tow, axis=1).mean(axis=1).reindex(last.index).fillna(0).to_numpy()
    least = fewest * len(last)
    total = max(int(last["stations"].sum()), least) if tows is None else tows
    require(total >= least, f"{len(last)} strata with {fewest} tows each need {least} tows, not {total}.")

    planned = np.full(len(last), fewest)
    gains = [(-part / (fewest * (fewest + 1)), stratum) for stratum, part in enumerate(variance)]
    heapq.heapify(gains)
    for _ in range(total - least):
        best = gains[0][1]
        planned[best] += 1
        heapq.heapreplace(gains, (-variance[best] / (planned[best] * (planned[best] + 1)), best))
    before = np.maximum(last["stations"].to_numpy(), 1)
    strata = pd.DataFrame({"area": last["area"], "tows": last["stations"], "planned_tows": planned})
    return TowPlan(
        strata=strata.reset_index(),
        cv_as_before=float(np.sqrt((variance / before).sum() * before.sum() / total)),
        cv_planned=float(np.sqrt((variance / planned).sum())),
    )
