"""Mesh lines in one direction, graded from fine zones to a coarse size."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]

TOLERANCE = 1e-6  # Positions closer than this, in metres, are one.
GROWTH = 0.8  # Elements lengthen by this share of their distance from a fine zone.


def graded_lines(
    required: Iterable[float],
    coarse: float,
    *,
    fine: float | None = None,
    zones: Iterable[tuple[float, float]] = (),
    wanted: Iterable[float] = (),
) -> NDArray[np.float64]:
    """Lines through every `required` position, `fine` apart inside `zones` and `coarse` apart far from them.

    The `wanted` positions and the zones' ends become lines too, unless that would leave a sliver.
    """
    fine = coarse if fine is None else fine
    zones = list(zones)
    fixed = sorted(required)
    fixed = [fixed[0], *(b for a, b in pairwise(fixed) if b - a > TOLERANCE)]
    first, last = fixed[0], fixed[-1]
    for position in (*wanted, *(end for zone in zones for end in zone)):
        if first < position < last and min(abs(position - line) for line in fixed) > 0.45 * fine:
            fixed.append(position)

    lines = [np.array([first])]
    for start, end in pairwise(sorted(fixed)):
        samples = np.linspace(start, end, 201)
        middles = (samples[1:] + samples[:-1]) / 2
        size = np.full(len(middles), coarse)
        for low, high in zones:
            distance = np.maximum(0.0, np.maximum(low - middles, middles - high))
            size = np.minimum(size, fine + GROWTH * distance)
        elements = np.concatenate([[0.0], np.cumsum(np.diff(samples) / size)])
        count = max(1, int(np.ceil(elements[-1] - 0.45)))
        lines.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, samples))
    return np.concatenate(lines)


def between(lines: NDArray[np.float64], one: float, other: float) -> NDArray[np.float64]:
    """The lines from one position to another, both included, in rising order."""
    low, high = sorted((one, other))
    return lines[(lines > low - TOLERANCE) & (lines < high + TOLERANCE)]


def nearest(lines: NDArray[np.float64], positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """The lines nearest to the positions, each once."""
    return lines[np.unique(np.abs(lines[:, None] - positions).argmin(axis=0))]


def grid_points(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Points:
    """Every combination of the coordinates, as (points, 3)."""
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)


def rectangles(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Points:
    """The corners (cells, 4, 3) of a flat grid. One coordinate is a number: the normal is its axis."""
    normal = [np.ndim(lines) for lines in (x, y, z)].index(0)
    points = np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)
    sheet = points.transpose(normal, (normal + 1) % 3, (normal + 2) % 3, 3)[0]
    return np.stack([sheet[:-1, :-1], sheet[1:, :-1], sheet[1:, 1:], sheet[:-1, 1:]], axis=2).reshape(
        -1, 4, 3
    )


def in_box(points: Points, low: Points, high: Points) -> NDArray[np.bool_]:
    """Which points lie in a box, or on it."""
    return np.asarray(((points > low - TOLERANCE) & (points < high + TOLERANCE)).all(axis=-1))
