"""Choosing the coordinates in which the sampler moves."""

from dataclasses import replace

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.assessment.packing import Packed
from fishbook.methods.assessment.posterior import Posterior, plain, run_depletion

NO_ANCHOR = np.zeros((0, 2))
_STRENGTH, _FOCUS, _SLIGHT = 3.0, 4, 0.03
_SENSITIVE = 1.25  # below this, a stock is so lightly fished that there is no ridge to straighten
_CURVATURES, _SMALLEST = 12, 10


def _some(points: Floats) -> Floats:
    return points[:: -(-len(points) // _CURVATURES)]


def anchor_for(packed: Packed, points: Floats) -> Floats:
    """Weigh each year by how sharply its biomass answers to B0, at the points whose stocks are smallest.

    Those lie against the ridge even when most of the posterior is far from it.
    """
    room, responses = plain(packed).room(), []
    density = plain(packed).density(room)
    for point in _some(points[np.argsort(points[:, 0])[: 1 + len(points) // _SMALLEST]]):
        logs = []
        for step in (0, 1e-4):
            density(np.append(point[0] + step, point[1:]))
            logs.append(np.log(room.life.values[0] * np.append(1, run_depletion(room))))
        change = logs[1] - logs[0]
        responses.append(change[1:] / change[0])
    response = np.mean(responses, axis=0)
    if not response.max() > _SENSITIVE:
        return NO_ANCHOR
    weights = np.maximum(response / response.max(), 0) ** _FOCUS
    weights = np.trim_zeros(np.where(weights > _SLIGHT, weights, 0), "b")
    weights *= _STRENGTH / weights.sum()
    # What a further share of catch at the cap would have done to that year's biomass, and to later years'.
    cap, later = packed.dynamics.max_exploitation, weights.sum() - weights.cumsum()
    return np.column_stack([weights, weights * cap / (2 - cap) + later * cap / (1 - cap)])


def fitted_to(packed: Packed, points: Floats, anchor: Floats) -> tuple[Posterior, Floats]:
    """Return the posterior centred on ``points`` and whitened by their mean curvature, and their positions.

    A peak is a poor guide to the bulk of a posterior with many deviates, so draws serve better than it does.
    """
    posterior = replace(plain(packed), anchor=anchor)
    anchored = posterior.anchored(points)
    posterior = replace(posterior, centre=anchored.mean(axis=0))
    offsets = anchored - posterior.centre
    posterior = posterior.whitened(
        np.mean([posterior.curvature(offset) for offset in _some(offsets)], axis=0)
    )
    return posterior, np.asarray(np.linalg.solve(posterior.axes.T, offsets.T).T)
