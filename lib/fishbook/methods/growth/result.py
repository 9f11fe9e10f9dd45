"""The curves of a stock, and the parameters that an assessment takes from them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fishbook.biology import BySex
from fishbook.methods.growth.curve import Curve
from fishbook.results import Estimate, Result, estimates_table

POOLED = "all"
SEXES = ("male", "female")


class GrowthEstimate(Result):
    """Every curve that the fish could give. Get one from :func:`estimate_growth`.

    Attributes
    ----------
    curves
        By ``"length_at_age"``, ``"weight_at_length"``, ``"maturity_at_age"`` or ``"maturity_at_length"``, and
        then by ``"all"``, ``"male"`` or ``"female"``. A curve that could not be fitted is absent.
    sex_tests
        ``curve, test, statistic, df, df_2, p``. A small ``p`` says that the sexes differ. Each curve's first
        test is the one to quote.
    is_reweighted
        Whether the aged fish were raised to the measured fish of their length.
    outliers
        For each curve, the labels of the rows that lie very far from it.

    Examples
    --------
    >>> from fishbook.methods.growth import estimate_growth, simulate_fish
    >>> growth = estimate_growth(simulate_fish(seed=1))
    >>> growth.estimates["l_infinity[female]"].lower > growth.estimates["l_infinity[male]"].upper
    True
    """

    curves: Mapping[str, Mapping[str, Curve]]
    sex_tests: pd.DataFrame
    is_reweighted: bool
    outliers: Mapping[str, tuple[Any, ...]]

    @property
    def estimates(self) -> dict[str, Estimate]:
        """Every parameter: ``k`` for all the fish, and ``k[female]`` for one sex."""
        return {
            name if sex == POOLED else f"{name}[{sex}]": value
            for sex in (POOLED, *SEXES)
            for fits in self.curves.values()
            if sex in fits
            for name, value in fits[sex].estimates.items()
        }

    def parameters(self, curve: str) -> dict[str, BySex]:
        """Return a curve's parameters as ``(male, female)``, or pooled unless both sexes bound theirs.

        There are none if the pooled fish do not bound the curve either.
        """
        fits = {sex: fit.estimates for sex, fit in self.curves.get(curve, {}).items() if fit.is_bounded}
        if fits.keys() >= set(SEXES):
            return {name: (one.estimate, fits["female"][name].estimate) for name, one in fits["male"].items()}
        return {name: one.estimate for name, one in fits.get(POOLED, {}).items()}

    def summary(self) -> pd.DataFrame:
        """Return ``quantity, estimate, se, lower, upper``."""
        return estimates_table(self.estimates)
