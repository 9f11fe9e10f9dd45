"""How the fish were sampled, and what that does to the errors of a curve fitted to them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishbook.arrays import Bools, Floats, Ints
from fishbook.resampling import cluster_degrees_of_freedom

_MOST_LEVERAGE = 0.99


class Errors(NamedTuple):
    """The errors of a fit's parameters.

    ``unit_covariance`` is their covariance for independent fish with a residual variance of 1. ``influence``
    has a row for each tow, or fish, that says how far it moved them.
    """

    unit_covariance: Floats
    influence: Floats
    degrees_of_freedom: Floats

    @property
    def covariance(self) -> Floats:
        """The covariance that the residuals themselves show, whatever their pattern."""
        return self.influence.T @ self.influence


@dataclass(frozen=True)
class Design:
    """The sampling of every measured fish, an element a fish.

    Attributes
    ----------
    raising
        The number of fish that each stands for in a fit.
    clusters
        The number of each fish's tow or trip, or None if fish were sampled one by one.
    classes
        The number of each fish's length class, if the aged fish were raised to the measured ones in it.
    """

    raising: Floats
    clusters: Ints | None = None
    classes: Ints | None = None

    @property
    def is_simple(self) -> bool:
        """Whether the fish are independent, and all count alike."""
        return self.clusters is None and self.classes is None

    def errors(self, used: Bools, slopes: Floats, residuals: Floats) -> Errors:
        """Return the sandwich errors of a least-squares fit to the ``used`` fish.

        ``slopes`` holds the derivative of each one's fitted value by each parameter. A fit bends towards its
        own data, so each tow's residuals are first enlarged by as much as that shrank them.
        """
        weights = self.raising[used]
        root = np.linalg.inv(np.linalg.qr(slopes * np.sqrt(weights)[:, None], mode="r"))
        whitened = np.zeros((len(used), len(root)))
        whitened[used] = slopes @ root
        scores = np.zeros_like(whitened)
        scores[used] = whitened[used] * residuals[:, None]
        scores = self._raised(scores)
        parts = (self.raising[:, None] * whitened @ root.T) ** 2
        if self.clusters is None:
            leverage = self.raising * (whitened**2).sum(axis=1)
            scores /= np.sqrt(1 - leverage.clip(max=_MOST_LEVERAGE))[:, None]
        else:
            products = self.raising[:, None, None] * whitened[:, :, None] * whitened[:, None, :]
            leverage, axes = np.linalg.eigh(_sums(products, self.clusters))
            along = np.einsum("gij,gi->gj", axes, _sums(scores, self.clusters))
            scores = np.einsum("gij,gj->gi", axes, along / np.sqrt(1 - leverage.clip(max=_MOST_LEVERAGE)))
            parts = _sums(parts, self.clusters)
        freedom = np.array([cluster_degrees_of_freedom(part) for part in parts.T])
        return Errors(root @ root.T, scores @ root.T, freedom)

    def _raised(self, scores: Floats) -> Floats:
        """Give every measured fish its class's mean score, and raise only the aged fish's departures."""
        if self.classes is None:
            return scores
        aged = np.bincount(self.classes, self.raising > 0).clip(min=1)[self.classes, None]
        means = _sums(scores, self.classes)[self.classes] / aged
        restored = np.sqrt(aged / np.maximum(aged - 1, 1))
        enlarged = np.where(self.raising[:, None] > 1, restored, 1) * self.raising[:, None]
        return np.asarray(means + enlarged * (scores - means))


def _sums(values: Floats, groups: Ints) -> Floats:
    columns = [np.bincount(groups, column) for column in values.reshape(len(values), -1).T]
    return np.stack(columns, axis=1, dtype=float).reshape(-1, *values.shape[1:])
