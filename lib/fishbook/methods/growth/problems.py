"""Which fish serve for each curve, and fitting it to all of them and to each sex."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishbook.arrays import Bools, Floats
from fishbook.methods.growth.curve import Curve, NoCurveError
from fishbook.methods.growth.design import Design
from fishbook.methods.growth.fish import SEX_NUMBERS, Fish
from fishbook.methods.growth.length import ErrorModel, fit_von_bertalanffy
from fishbook.methods.growth.maturity import fit_maturity
from fishbook.methods.growth.outliers import strays
from fishbook.methods.growth.result import POOLED
from fishbook.methods.growth.sampling import FEWEST_CLUSTERS
from fishbook.methods.growth.weight import fit_length_weight

_TOO_FEW = "the fish come from too few tows or trips for the data to support an interval for the stock"


class Problem(NamedTuple):
    """One curve to fit: the fish that can serve, the doubtful among them, and the fit to any choice."""

    usable: Bools
    strays: Bools
    design: Design
    fitter: Callable[[Bools, Design], Curve]

    def has_enough_clusters(self, chosen: Bools) -> bool:
        """Say whether the ``chosen`` fish can show how tows differ, if they came in tows."""
        return self.design.clusters is None or len(np.unique(self.design.clusters[chosen])) >= FEWEST_CLUSTERS

    def fit(self, chosen: Bools, design: Design | None = None) -> Curve:
        """Fit the curve. Fish from too few tows are taken one by one, and the curve warns of it."""
        design = design or self.design
        if self.has_enough_clusters(chosen):
            return self.fitter(chosen, design)
        curve = self.fitter(chosen, replace(design, clusters=None))
        return replace(curve, warnings=(*curve.warnings, _TOO_FEW))


def each_problem(
    fish: Fish, plain: Design, by_age: Design, errors: ErrorModel
) -> Iterator[tuple[str, Problem]]:
    """Yield each curve by name. Choosing fish by length biases only those against age."""

    def only(values: Floats, chosen: Bools) -> Floats:
        return np.where(chosen, values, np.nan)

    def length(chosen: Bools, design: Design) -> Curve:
        return fit_von_bertalanffy(only(fish.age, chosen), fish.length, design, errors)

    def weight(chosen: Bools, design: Design) -> Curve:
        return fit_length_weight(fish.length, only(fish.weight, chosen), design)

    def maturity(by: str) -> Callable[[Bools, Design], Curve]:
        return lambda chosen, design: fit_maturity(getattr(fish, by), only(fish.mature, chosen), design, by)

    aged, weighed, staged = np.isfinite([fish.age, fish.weight, fish.mature])
    none = np.zeros_like(aged)
    yield "length_at_age", Problem(aged, strays(fish.age, fish.length, 2), by_age, length)
    yield "weight_at_length", Problem(weighed, strays(fish.length, fish.weight, 2, power=3), plain, weight)
    yield "maturity_at_age", Problem(aged & staged, none, by_age, maturity("age"))
    yield "maturity_at_length", Problem(staged, none, plain, maturity("length"))


def fit_each_sex(problem: Problem, usable: Bools, fish: Fish) -> tuple[dict[str, Curve], list[str]]:
    """Return the fits that could be made, and remarks that follow on from the curve's name."""
    groups = {POOLED: usable} | {sex: usable & (fish.sex == code) for sex, code in SEX_NUMBERS.items()}
    fits: dict[str, Curve] = {}
    remarks = []
    for sex, chosen in groups.items():
        whose = "" if sex == POOLED else f" of {sex}s"
        if sex != POOLED and (chosen == usable).all():
            fits |= {sex: fits[POOLED]} if POOLED in fits else {}
        elif chosen.any():
            try:
                fits[sex] = problem.fit(chosen)
                remarks += [f"{whose}: {doubt}" for doubt in fits[sex].warnings]
            except NoCurveError as error:
                remarks.append(f"{whose} was not estimated: {error}")
    return fits, remarks
