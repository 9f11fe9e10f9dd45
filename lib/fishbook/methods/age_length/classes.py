"""The one rule that puts a length in a class."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishbook.arguments import Setting, check_fields
from fishbook.arrays import Floats, Ints
from fishbook.errors import require

MOST_CLASSES = 1000

_ROUND_WIDTHS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50])
_FEWEST_DEFAULT_CLASSES, _MOST_WANTED_CLASSES = 15, 40
_STEPS_IN_A_CM = 1000
_EDGE_DECIMALS = 4  # in binary, 0.3 / 0.1 falls just short of 3


@dataclass(frozen=True)
class LengthClasses:
    """Length classes of equal width, with edges at ``origin`` plus whole multiples of ``width``.

    Attributes
    ----------
    width
        The width of a class, in cm.
    closed
        The edge that a class includes, ``"lower"`` or ``"upper"``. A length within a twenty-thousandth of
        a width of an edge is on that edge, so widths such as 0.1 are safe.
    origin
        Any one edge.
    min_length, max_length
        The class that holds this length also takes every shorter, or every longer, fish.

    Examples
    --------
    >>> LengthClasses(5).lower_edge([94, 95, 96])
    array([90., 95., 95.])
    >>> LengthClasses(5, closed="upper").lower_edge([94, 95, 96])
    array([90., 90., 95.])
    """

    width: Annotated[float, Setting("The width of a length class, in cm.", gt=0, cap=200)]
    _: KW_ONLY
    closed: Annotated[Literal["lower", "upper"], Setting("The edge that a class includes.")] = "lower"
    origin: Annotated[float, Setting("Class edges are this plus multiples of the width, in cm.")] = 0.0
    min_length: Annotated[float | None, Setting("Shorter fish join the class of this length, in cm.")] = None
    max_length: Annotated[float | None, Setting("Longer fish join the class of this length, in cm.")] = None

    def __post_init__(self) -> None:
        check_fields(self)
        require(self.closed in {"lower", "upper"}, f'closed is "lower" or "upper", not {self.closed!r}.')
        limits = [limit for limit in (self.min_length, self.max_length) if limit is not None]
        require(
            np.isfinite([self.origin, *limits]).all(), "origin, min_length and max_length must be numbers."
        )
        require(len(limits) < 2 or limits[0] < limits[1], "min_length must be less than max_length.")

    def lower_edge(self, lengths: ArrayLike) -> Floats:
        """Return the lower edge of the class that holds each length."""
        return self._edge(self._number(lengths))

    def _number(self, lengths: ArrayLike) -> Floats:
        pooled = np.clip(np.asarray(lengths, dtype=float), self.min_length, self.max_length)
        require(np.isfinite(pooled).all(), "Every length must be a number.")
        position = np.round((pooled - self.origin) / self.width, _EDGE_DECIMALS)
        return np.asarray(np.floor(position) if self.closed == "lower" else np.ceil(position) - 1)

    def _edge(self, numbers: Floats) -> Floats:
        return np.round(self.origin + numbers * self.width, 10)


def classify(classes: LengthClasses, lengths: Floats) -> tuple[Floats, Ints]:
    """Return the edges of the run of classes that ``lengths`` span, and each length's place in that run."""
    numbers = classes._number(lengths)
    first, last = numbers.min(), numbers.max()
    require(
        last - first < MOST_CLASSES,
        f"Lengths from {lengths.min():g} to {lengths.max():g} span more than {MOST_CLASSES} classes of "
        f"width {classes.width:g}. Use wider classes, and check that every length is in the same unit.",
    )
    return classes._edge(np.arange(first, last + 2)), (numbers - first).astype(np.int64)


def recording_step(lengths: ArrayLike) -> float:
    """Return the step in which ``lengths`` were written down, such as 0.5 cm; 0 if they are all alike."""
    steps = np.diff(np.unique(np.rint(np.asarray(lengths, dtype=float) * _STEPS_IN_A_CM)))
    return float(np.gcd.reduce(steps.astype(np.int64)) / _STEPS_IN_A_CM)


def default_width(lengths: ArrayLike, otoliths: float = 0) -> float:
    """Return a round width that cuts ``lengths`` into 15 classes or more, and finer for many ``otoliths``.

    It is a whole number of the steps in which they were recorded, so that the classes fill evenly.

    Examples
    --------
    >>> default_width(np.arange(11, 28, 0.1)), default_width(np.arange(20, 110), otoliths=1000)
    (1.0, 2.0)
    >>> default_width([12.5, 17.5, 22.5])
    5.0
    """
    distinct = np.unique(np.asarray(lengths, dtype=float))
    shortest, longest = np.quantile(distinct, [0.01, 0.99], method="nearest")
    widest = (longest - shortest) / np.clip(np.sqrt(otoliths), _FEWEST_DEFAULT_CLASSES, _MOST_WANTED_CLASSES)
    step = recording_step(distinct) or 1.0
    steps = _ROUND_WIDTHS / step
    fits = _ROUND_WIDTHS[(widest >= _ROUND_WIDTHS) & (steps >= 1) & np.isclose(steps, steps.round())]
    return float(fits[-1]) if len(fits) else round(step * max(int(widest / step), 1), 10)
