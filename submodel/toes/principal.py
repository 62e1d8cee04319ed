"""The direction in which a history of surface stress is counted: IIW's 60 degree rule.

IIW counts the principal stress if it acts within 60° of the normal to the toe. Otherwise it counts the stress
normal to the toe, or the other principal stress if that is larger. Applied instant by instant, the rule jumps
between its branches, and each jump is a false cycle. So it is applied here to the stress *ranges*, to choose one
direction, and the whole history is resolved in that direction. Under proportional load the two ways agree.

Components are in the order: normal to the toe, parallel to it, shear. Angles run from the normal, in radians.
"""

import numpy as np

from fatigue.counting.kernels import equivalent_ranges
from fatigue.jit import kernel

_SEEDS = np.radians([-60.0, -30.0, 0.0, 30.0, 60.0, 90.0])
_CLIMBS = 4


def _weights(angles: np.ndarray) -> np.ndarray:
    return np.stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles)], axis=-1)


def resolve(components: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """The direct stress (points, k, steps) of components (points, 3, steps) in directions (points, k)."""
    return _weights(angles) @ components


@kernel
def _extremes(components: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each point, the instants of the highest stress in each direction, and then those of the lowest."""
    found = np.zeros((len(components), 2 * len(weights)), np.int64)
    for point in range(len(components)):
        normal, parallel, shear = components[point, 0], components[point, 1], components[point, 2]
        for k in range(len(weights)):
            a, b, c, high, low = weights[k, 0], weights[k, 1], weights[k, 2], -np.inf, np.inf
            for step in range(len(normal)):
                direct = a * normal[step] + b * parallel[step] + c * shear[step]
                if direct > high:
                    high, found[point, k] = direct, step
                if direct < low:
                    low, found[point, len(weights) + k] = direct, step
    return found


def _principal_angles(components: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """For each direction, the first principal direction of the range between its two extreme instants."""
    direct = resolve(components, angles)
    high, low = (
        np.take_along_axis(components, at(direct, axis=2)[:, None], 2) for at in (np.argmax, np.argmin)
    )
    normal, parallel, shear = (high - low).swapaxes(0, 1)
    return np.arctan2(2 * shear, normal - parallel) / 2


def counted_angles(components: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """At each point the principal direction with the greatest range within `limits` of the normal.

    A direction and its pair of extreme instants improve each other in turn, so each seed climbs to a principal
    direction of a range. The climb looks only at instants that are extreme for some seed.
    """
    angles = np.broadcast_to(_SEEDS, (len(components), len(_SEEDS)))
    extremes = _extremes(np.require(components, float, ("C", "W")), _weights(_SEEDS))
    components = np.take_along_axis(components, extremes[:, None], 2)
    for _ in range(_CLIMBS):
        angles = _principal_angles(components, angles)
    second = angles - np.copysign(np.pi / 2, angles)
    allowed = np.where(np.abs(angles) <= limits[:, None] + 1e-9, angles, second)
    best = np.ptp(resolve(components, allowed), axis=2).argmax(axis=1)
    return allowed[np.arange(len(allowed)), best]


def counted_histories(
    components: np.ndarray, limits: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each point's angle, history and equivalent range: normal to the toe, or principal if that is worse.

    A point whose limit is zero is a nominal stress, and is counted as it is.
    """
    angles, histories, turning = (
        np.zeros(len(components)),
        components[:, 0].copy(),
        np.flatnonzero(limits > 0),
    )
    severities = equivalent_ranges(histories)
    if len(turning):
        some = components if len(turning) == len(components) else components[turning]
        principal = counted_angles(some, limits[turning])
        turned = resolve(some, principal[:, None])[:, 0]
        equivalent = equivalent_ranges(turned)
        worse = equivalent > severities[turning]
        for array, values in ((angles, principal), (histories, turned), (severities, equivalent)):
            array[turning[worse]] = values[worse]
    return angles, histories, severities
