"""Seeding, resampling clusters, and spreading independent replicates over workers.

Workers are joblib's. Choose them with ``joblib.parallel_config``; no choice changes a result.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, TypeVar

import numpy as np
from joblib import Parallel, delayed
from joblib.parallel import get_active_backend
from numpy.typing import ArrayLike
from scipy import special

from fishbook.arrays import Floats
from fishbook.errors import require

Seed = int | np.random.Generator
"""What every random function takes as its ``seed``."""

Tracker = Callable[[Iterable[Any], int, str], Iterable[Any]]
"""Wraps finished pieces of work, given their number and a label, to show progress."""

Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")

_tracker: ContextVar[Tracker | None] = ContextVar("tracker", default=None)


def generator(seed: Seed) -> np.random.Generator:
    """Return the generator for ``seed``. A generator is returned as it is."""
    require(
        isinstance(seed, np.random.Generator) or (isinstance(seed, int | np.integer) and seed >= 0),
        f"The seed must be a whole number from 0 up or a numpy Generator, not {seed!r}.",
    )
    return np.random.default_rng(seed)


@contextmanager
def tracking(tracker: Tracker | None) -> Iterator[None]:
    """Report the progress of the work inside the block to ``tracker``."""
    token = _tracker.set(tracker)
    try:
        yield
    finally:
        _tracker.reset(token)


def spread(
    work: Callable[[Piece], Outcome], pieces: Sequence[Piece], *, label: str, compiled: bool = False
) -> list[Outcome]:
    """Apply ``work`` to each piece, in order.

    ``compiled`` work releases the interpreter lock, so it uses a thread on every core unless told
    otherwise. Other work stays in this process until workers are asked for, as they take seconds to start.
    """
    _, asked = get_active_backend()
    jobs = 1 if len(pieces) < 2 else asked or (-1 if compiled else 1)
    tracker = _tracker.get()
    with tracking(None):  # only the outermost loop shows progress
        pool = Parallel(n_jobs=jobs, prefer="threads" if compiled else None, return_as="generator")
        outcomes = pool(delayed(work)(piece) for piece in pieces)
        return list(tracker(outcomes, len(pieces), label) if tracker else outcomes)


def replicate(
    draw: Callable[[np.random.Generator, int], Outcome],
    replicates: int,
    seed: Seed,
    *,
    label: str,
    block: int = 100,
    compiled: bool = False,
) -> list[Outcome]:
    """Call ``draw(generator, size)`` on blocks that add up to ``replicates``, each with its own stream.

    Examples
    --------
    >>> blocks = replicate(lambda rng, size: rng.normal(size=size), 250, seed=1, label="normals")
    >>> [len(values) for values in blocks]
    [100, 100, 50]
    """
    require(replicates >= 1, f"At least one replicate is needed, not {replicates}.")
    sizes = [min(block, replicates - start) for start in range(0, replicates, block)]
    pieces = list(zip(generator(seed).spawn(len(sizes)), sizes, strict=True))
    return spread(lambda piece: draw(*piece), pieces, label=label, compiled=compiled)


def percentile_interval(replicates: ArrayLike) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of the central 95% of ``replicates``, along their first axis."""
    lower, upper = np.quantile(np.asarray(replicates, dtype=float), [0.025, 0.975], axis=0)
    return lower, upper


def effective_size(weights: ArrayLike) -> float:
    """Return Kish's effective number: how many equal weights would carry as much information.

    Examples
    --------
    >>> effective_size([1, 1, 1, 1]), effective_size([5, 0, 0, 0])
    (4.0, 1.0)
    """
    values = np.asarray(weights, dtype=float)
    return float(values.sum() ** 2 / np.square(values).sum())


def cluster_weights(rng: np.random.Generator, replicates: int, strata: ArrayLike) -> Floats:
    """Resample clusters, such as tows or trips, given the stratum of each: a row of weights a replicate.

    Drawing n from n understates a variance by (n - 1) / n. So each stratum draws n - 1, and its weights are
    scaled to add up to n again. A cluster that is alone in its stratum always has weight 1.

    Examples
    --------
    >>> cluster_weights(generator(1), 2, ["north", "north", "north", "south"]).sum(axis=1)
    array([4., 4.])
    """
    _, stratum = np.unique(np.asarray(strata), return_inverse=True)
    weights = np.ones((replicates, len(stratum)))
    for code, size in enumerate(np.bincount(stratum)):
        if size > 1:
            drawn = rng.multinomial(size - 1, np.full(size, 1 / size), size=replicates)
            weights[:, stratum == code] = drawn * size / (size - 1)
    return weights


def cluster_degrees_of_freedom(sizes: ArrayLike, strata: ArrayLike | None = None) -> float:
    """Return the degrees of freedom of a standard error from clusters, given each one's part in the estimate.

    In one stratum they are Kish's effective number of clusters less one, and at least 1. Strata are combined
    by Satterthwaite's rule. A stratum with a single cluster adds none, so the answer may be 0.

    Examples
    --------
    >>> cluster_degrees_of_freedom([1, 1, 1, 1]), cluster_degrees_of_freedom([1, 1, 1, 1], list("aabb"))
    (3.0, 2.0)
    """
    size = np.asarray(sizes, dtype=float)
    labels = np.zeros(len(size)) if strata is None else np.asarray(strata)
    stratum, size = np.unique(labels[size > 0], return_inverse=True)[1], size[size > 0]
    shared = np.bincount(stratum) > 1
    if not shared.any():
        return 0.0
    totals, squares = np.bincount(stratum, size)[shared], np.bincount(stratum, size**2)[shared]
    return float(squares.sum() ** 2 / (squares**2 / np.maximum(totals**2 / squares - 1, 1)).sum())


def cluster_interval(
    estimate: ArrayLike,
    se: ArrayLike,
    degrees_of_freedom: ArrayLike,
    scale: Literal["plain", "log", "logit"] = "plain",
) -> tuple[Floats, Floats]:
    """Return a 95% interval from Student's t, for a standard error that few clusters give.

    Use the ``log`` scale for an amount and the ``logit`` scale for a share, so that the limits stay possible.
    An estimate on the edge of its scale, and one with no degrees of freedom, has no limits.

    Examples
    --------
    >>> np.round(cluster_interval(0.1, 0.05, 5, "logit"), 3)
    array([0.026, 0.317])
    """
    value, error = np.asarray(estimate, dtype=float), np.asarray(se, dtype=float)
    reach = np.multiply.outer([-1, 1], special.stdtrit(degrees_of_freedom, 0.975) * error + 0 * value)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if scale == "log":
            limits = value * np.exp(reach / value)
        elif scale == "logit":
            limits = special.expit(special.logit(value) + reach / (value * (1 - value)))
        else:
            limits = value + reach
    return limits[0], limits[1]
