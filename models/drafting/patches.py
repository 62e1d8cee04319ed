"""Plates as four-sided patches, and the lines that they must have in order to meet node to node.

A point on a patch gives it a line in each direction. Each line ends on other patches, and so runs on through them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fem.errors import ModelError, format_point
from fem.materials import Material
from models.drafting.lines import TOLERANCE, Points, in_box

Thickness = float | Callable[[Points], ArrayLike]
_MOST_ROUNDS = 40
_MOST_POINTS = 500_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """What a plate is made of, and how finely it is meshed. `Draft.plate` explains each."""

    name: str
    thickness: Thickness
    material: Material
    side: Points | None
    size: float
    fine: float


def bilinear(corners: Points, u: ArrayLike, v: ArrayLike) -> Points:
    """The points at (u, v) of `corners` (..., 4, 3). u runs from the first to the second, v to the last."""
    u, v = np.asarray(u)[..., None], np.asarray(v)[..., None]
    a, b, c, d = np.moveaxis(corners, -2, 0)
    return a + u * (b - a) + v * (d - a) + u * v * (a - b + c - d)


def cells_of(grid: NDArray) -> NDArray:
    """The corners (cells, 4, ...) of a grid (u, v, ...)."""
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return corners.reshape(-1, *corners.shape[2:])


def merged(points: Points) -> tuple[Points, NDArray[np.int64]]:
    """The distinct points, sorted, and the place of each given one among them."""
    distinct, places = np.unique(points, axis=0, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(TOLERANCE, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(distinct),) * 2)
    groups = connected_components(graph, directed=False)[1]
    return distinct[np.unique(groups, return_index=True)[1]], groups[places.ravel()].astype(np.int64)


@dataclass(eq=False)
class Patch:
    """`lines` are the values of u and of v that have a mesh line."""

    corners: Points
    sheet: Sheet
    lines: list[Points] = field(default_factory=lambda: [np.array([0.0, 1.0])] * 2)

    def __post_init__(self) -> None:
        sides = np.roll(self.corners, -1, axis=0) - self.corners
        turns = np.cross(np.roll(sides, 1, axis=0), sides)
        lengths = np.linalg.norm(sides, axis=1)
        if lengths.min() < 100 * TOLERANCE or (turns @ turns.sum(axis=0)).min() <= 0:
            raise ModelError(
                f"the plate '{self.sheet.name}' with corners {', '.join(map(format_point, self.corners))} is "
                "crossed, hollow or without area; let its two edges run the same way, or draw it as a panel"
            )
        self.lengths = np.maximum(lengths[:2], lengths[2:])
        self.normal = turns.sum(axis=0) / np.linalg.norm(turns.sum(axis=0))

    def grid(self) -> Points:
        return bilinear(self.corners, self.lines[0][:, None], self.lines[1][None])

    def near(self, points: Points) -> NDArray[np.bool_]:
        return in_box(points, self.corners.min(axis=0), self.corners.max(axis=0))

    def nearest(self, points: Points) -> tuple[Points, Points]:
        """The (u, v) nearest to each point, kept within the patch, and the distance."""
        a, b, c, d = self.corners
        twist, uv = a - b + c - d, np.full((len(points), 2), 0.5)
        for _ in range(12 if np.abs(twist).max() > 1e-12 else 1):
            slopes = np.stack([b - a + uv[:, 1:] * twist, d - a + uv[:, :1] * twist], axis=1)
            gap = points - bilinear(self.corners, *uv.T)
            step = np.linalg.solve(slopes @ slopes.swapaxes(1, 2), slopes @ gap[..., None])[..., 0]
            uv = (uv + step).clip(0, 1)
            if not len(step) or np.abs(step).max() < 1e-13:
                break
        return uv, np.linalg.norm(points - bilinear(self.corners, *uv.T), axis=1)

    def take(self, points: Points) -> bool:
        """Add lines through those of the points that lie on it, and say whether any is new."""
        if not len(points := points[self.near(points)]):
            return False
        uv, distance = self.nearest(points)
        before = sum(map(len, self.lines))
        for axis, values in enumerate(uv[distance < TOLERANCE].T):
            step, old = TOLERANCE / self.lengths[axis], self.lines[axis]
            values = np.sort(values)
            values = values[np.diff(values, prepend=-1.0) > step]
            self.lines[axis] = np.sort(np.r_[old, values[np.abs(values[:, None] - old).min(axis=1) > step]])
        return sum(map(len, self.lines)) > before

    def pierced(self, edges: Points) -> Points:
        """Where edges (n, 2, 3) go through its plane."""
        heights = (edges - self.corners.mean(axis=0)) @ self.normal
        through = (heights.min(axis=1) < -TOLERANCE) & (heights.max(axis=1) > TOLERANCE)
        share = heights[through, :1] / (heights[through, :1] - heights[through, 1:])
        points = edges[through, 0] + share * (edges[through, 1] - edges[through, 0])
        points = points[self.near(points)]
        return points[self.nearest(points)[1] < TOLERANCE]


def outline_edges(patches: Sequence[Patch]) -> Points:
    corners = np.array([patch.corners for patch in patches]).reshape(-1, 4, 3)
    return np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)


def imprint(patches: Sequence[Patch], marks: Points) -> None:
    """Give each patch the lines of all that meet it, and of the `marks`."""
    edges = outline_edges(patches)
    refuse_slanting(patches, edges, [patch.sheet.name for patch in patches for _ in range(4)])
    points = np.concatenate([marks, edges[:, 0], *(patch.pierced(edges) for patch in patches)])
    for _ in range(_MOST_ROUNDS):
        points = merged(points)[0]
        changed = [patch for patch in patches if patch.take(points)]
        if not changed:
            return
        if sum(len(patch.lines[0]) * len(patch.lines[1]) for patch in changed) > _MOST_POINTS:
            break
        points = np.concatenate([patch.grid().reshape(-1, 3) for patch in changed])
    names = ", ".join(sorted({f"'{patch.sheet.name}'" for patch in changed}))
    raise ModelError(
        f"the mesh lines of {names} go round without closing, as near {format_point(changed[0].corners[0])}; "
        "let the tapered plates that join the same two plates taper alike"
    )


def refuse_slanting(patches: Sequence[Patch], edges: Points, names: Sequence[str]) -> None:
    """Edges (n, 2, 3) that lie on a patch must run along one of its two directions."""
    probes = np.linspace(edges[:, 0], edges[:, 1], 9)[1:-1].reshape(-1, 3)
    ahead = probes + np.tile(1e-3 * (edges[:, 1] - edges[:, 0]), (7, 1))
    for patch in patches:
        rows = np.flatnonzero(patch.near(probes) & patch.near(ahead))
        (first, off), (second, further) = patch.nearest(probes[rows]), patch.nearest(ahead[rows])
        steps = np.abs(second - first) * patch.lengths
        slanting = (np.maximum(off, further) < TOLERANCE / 100) & (
            steps.min(axis=1) > 1e-4 * steps.max(axis=1)
        )
        if slanting.any():
            row = rows[slanting][0]
            raise ModelError(
                f"'{names[row % len(edges)]}' meets the plate '{patch.sheet.name}' at a slant to "
                f"its edges, at {format_point(probes[row])}; split that plate there, or draw it as a panel"
            )
