"""What is believed of the parameters before the data are seen."""

import math
from dataclasses import dataclass
from typing import Annotated

from fishbook.arguments import Setting, check_fields
from fishbook.errors import require

VALID_RANGES = {"natural_mortality": (0.001, 5.0), "steepness": (0.2, 1.0), "initial_depletion": (0.001, 1.0)}


@dataclass(frozen=True)
class Prior:
    """A lognormal prior. Where a parameter has limits, the prior is cut off at them.

    Examples
    --------
    >>> round(Prior(median=0.2, cv=0.5).log_sd, 3)
    0.472
    """

    median: Annotated[float, Setting("The value that is as likely to be too high as too low.", gt=0)]
    cv: Annotated[float, Setting("Its coefficient of variation, as a fraction.", gt=0, le=10)]

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def log_sd(self) -> float:
        """The standard deviation of the parameter's logarithm."""
        return math.sqrt(math.log1p(self.cv**2))


@dataclass(frozen=True, kw_only=True)
class Priors:
    """The priors of a model. A parameter with no prior is fixed at the life history's value.

    Attributes
    ----------
    b0
        The limits of a log-uniform prior, in tonnes. By default they run from the largest year's catch to
        100 times the total catch.
    natural_mortality
        On the mean of the two sexes, whose ratio stays as in the life history.
    steepness, initial_depletion
        Cut off at 1, and steepness at 0.2 too.

    Examples
    --------
    >>> Priors(natural_mortality=Prior(0.2, cv=0.3)).steepness is None
    True
    """

    b0: tuple[float, float] | None = None
    natural_mortality: Prior | None = None
    steepness: Prior | None = None
    initial_depletion: Prior | None = None

    def __post_init__(self) -> None:
        require(
            self.b0 is None or 0 < self.b0[0] < self.b0[1] < math.inf,
            f"The limits of B0 are two tonnages above 0, the smaller first, not {self.b0}.",
        )
        for name, (lower, upper) in VALID_RANGES.items():
            if prior := getattr(self, name):
                require(
                    lower < prior.median <= upper,
                    f"The median of {name} must be above {lower:g} and at most {upper:g}, not "
                    f"{prior.median:g}.",
                )
