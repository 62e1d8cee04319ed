"""Where the expansion joints lie, and how far a weld is from the nearest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spanlife.errors import ArgumentError

_LEAST_LENGTH = 0.01  # m


@dataclass(frozen=True, eq=False)
class ExpansionJoints:
    """Each joint is an upright plane through one of the `points`, with one of the `normals`."""

    points: np.ndarray
    normals: np.ndarray

    @classmethod
    def of(cls, given: ArrayLike | None, up: ArrayLike) -> "ExpansionJoints | None":
        """`given` has two points of each joint, in m. None if it has no joint."""
        try:
            ends = np.array([] if given is None else given, dtype=float)
        except (TypeError, ValueError):
            ends = np.full(1, np.nan)
        if not ends.size:
            return None
        if ends.shape[-2:] != (2, 3) or ends.ndim > 3 or not np.isfinite(ends).all():
            cause = "should list each joint by two of its points, one at each side of the deck"
            raise ArgumentError(f"{cause}: [[[x, y, z], [x, y, z]], ...]", "expansion_joints")
        ends, upward = ends.reshape(-1, 2, 3), np.asarray(up, dtype=float)
        normals = np.cross(ends[:, 1] - ends[:, 0], upward / np.linalg.norm(upward))
        lengths = np.linalg.norm(normals, axis=1)
        if lengths.min() < _LEAST_LENGTH:
            cause = "its two points are one in plan; give one at each side of the deck"
            raise ArgumentError(cause, "expansion_joints", int(lengths.argmin()))
        return cls(ends[:, 0], normals / lengths[:, None])

    def distance(self, points: ArrayLike) -> float:
        """In plan, from the nearest of these points to the nearest joint, to a centimetre."""
        rays = np.reshape(points, (-1, 1, 3)) - self.points
        return round(float(np.abs((rays * self.normals).sum(axis=2)).min()), 2)
