"""A bridge is drafted straight and square. A shape then moves its points (n, 3) to their true places."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import spsolve

from models.drafting.lines import TOLERANCE, Points

Shape = Callable[[Points], Points]


def skewed(angle: float) -> Shape:
    """Cross-sections turn by `angle`, in radians: z grows by x tan(angle)."""
    return lambda points: points + np.outer(points[:, 0], [0.0, 0.0, math.tan(angle)])


def curved(radius: float) -> Shape:
    """The z axis becomes an arc in plan, whose centre is at x = `radius`, in m. Cross-sections are radial."""

    def shape(points: Points) -> Points:
        x, y, z = points.T
        return np.column_stack(
            [radius - (radius - x) * np.cos(z / radius), y, (radius - x) * np.sin(z / radius)]
        )

    return shape


def moved(shapes: Sequence[Shape], points: Points) -> Points:
    """Points (..., 3) through each shape in turn."""
    flat = np.array(points, dtype=float).reshape(-1, 3)
    for shape in shapes:
        flat = shape(flat)
    return flat.reshape(np.shape(points))


def plan_axes(shapes: Sequence[Shape], points: Points) -> Points | None:
    """At each point, as rows: across, up and along the bridge. None where all are x, y and z."""
    step = np.array([0.0, 0.0, 1e-3])
    along = (moved(shapes, points + step) - moved(shapes, points - step)) * [1, 0, 1]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    if np.abs(along[:, 0]).max() < 1e-9:
        return None
    up = np.broadcast_to([0.0, 1.0, 0.0], along.shape)
    return np.stack([np.cross(up, along), up, along], axis=1)


def straightened(
    drafted: Points, true: Points, beams: Sequence[NDArray[np.int64]], held: NDArray[np.bool_]
) -> Points:
    """The `true` nodes, with those inside straight runs of beams put back in line between the `held` ones."""
    one, other = np.concatenate([np.zeros((0, 2), dtype=np.int64), *beams]).T
    weights = 1 / np.linalg.norm(drafted[one] - drafted[other], axis=1)
    pulls = laplacian(coo_array((weights, (one, other)), shape=(len(drafted),) * 2), symmetrized=True).tocsr()
    free = np.flatnonzero(~held & (pulls.diagonal() > 0) & (np.abs(pulls @ drafted).max(axis=1) < TOLERANCE))
    bends = pulls[free] @ true
    if np.abs(bends).max(initial=0.0) > TOLERANCE:
        true = true.copy()
        true[free] -= spsolve(pulls[free][:, free].tocsc(), bends).reshape(-1, 3)
    return true
