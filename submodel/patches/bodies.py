"""Closed bodies of triangles. The solid is their union."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.elements.base import unit
from fem.errors import ModelError

FLAT = 2e-5  # m. What lies this near to a plane is in it: decks round their coordinates.
_EXACT = 1e-11  # m

Face = list[list[int]]  # Loops of vertices, the outer one first.


class Body(NamedTuple):
    """The `triangles` run anticlockwise, seen from outside."""

    vertices: np.ndarray
    triangles: np.ndarray

    @property
    def volume(self) -> float:
        return float(np.linalg.det((self.vertices - self.vertices.mean(axis=0))[self.triangles]).sum() / 6)

    def outward(self) -> "Body":
        return self if self.volume > 0 else Body(self.vertices, self.triangles[:, ::-1])


def swept(sections: np.ndarray) -> Body:
    """The bar through convex sections (stations, corners, 3)."""
    stations, count = sections.shape[:2]
    index = np.arange(stations * count).reshape(stations, count)
    turned = np.roll(index, -1, axis=1)
    quads = np.stack([index[:-1], turned[:-1], turned[1:], index[1:]], axis=2).reshape(-1, 4)
    fan = np.array([(0, k, k + 1) for k in range(1, count - 1)])
    triangles = [quads[:, :3], quads[:, [0, 2, 3]], index[0][fan[:, ::-1]], index[-1][fan]]
    return Body(sections.reshape(-1, 3), np.vstack(triangles)).outward()


def surface_heights(corners: np.ndarray, points: np.ndarray, axes: np.ndarray, depth: float) -> np.ndarray:
    """How far over each point, along `axes[2]`, the material that lies `depth` under it ends; NaN if there is none.

    `corners` (triangles, 3, 3) are those of all bodies.
    """
    # The shift keeps the rays off the triangles' edges.
    local, at = (corners.reshape(-1, 3) @ axes.T).reshape(-1, 3, 3), points @ axes.T + (1.3e-8, 0.7e-8, 0)
    near = (local.min(axis=1) <= at.max(axis=0)) & (local.max(axis=1) >= at.min(axis=0))
    local = local[near[:, :2].all(axis=1)] - at[:, None, None]
    one, other = np.roll(local, -1, axis=2), np.roll(local, -2, axis=2)
    shares = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
    leaving = (shares > 0).all(axis=2).astype(int) - (shares < 0).all(axis=2)
    found = np.full(len(points), np.nan)
    for row in range(len(points)):
        hit = np.flatnonzero(leaving[row])
        heights = (shares[row, hit] * local[row, hit, :, 2]).sum(axis=1) / shares[row, hit].sum(axis=1)
        levels = np.r_[-depth, np.sort(heights[heights > -depth])]
        empty = (heights > levels[:, None] + 2 * FLAT) @ leaving[row, hit] <= 0
        if not empty[0]:
            found[row] = levels[empty.argmax()]
    return found


def flat_faces(body: Body) -> tuple[np.ndarray, list[Face]]:
    """The body with as few faces and vertices as its shape allows, each face exactly flat."""
    triangles = body.triangles.tolist()
    owner = {(each[k - 1], each[k]): number for number, each in enumerate(triangles) for k in range(3)}
    if len(owner) != 3 * len(triangles) or any((end, start) not in owner for start, end in owner):
        raise ModelError("the shells of one plate do not make a closed body")
    groups = _flat_groups(body, owner)
    while True:
        vertices, warped = _flattened(body, groups)
        if warped is None:
            break
        groups += [[triangle] for triangle in groups.pop(warped)]
    faces = [_loops(vertices, [triangles[number] for number in group]) for group in groups]
    neighbours: dict[int, set[int]] = defaultdict(set)
    for loop in (loop for face in faces for loop in face):
        for k, vertex in enumerate(loop):
            neighbours[vertex] |= {loop[k - 1], loop[(k + 1) % len(loop)]}
    return vertices, [[[v for v in loop if len(neighbours[v]) > 2] for loop in face] for face in faces]


def _plane(points: np.ndarray) -> tuple[np.ndarray, float]:
    centre = points.mean(axis=0)
    normal = np.linalg.svd(points - centre, full_matrices=False)[2][2]
    return normal, float(normal @ centre)


def _flat_groups(body: Body, owner: dict[tuple[int, int], int]) -> list[list[int]]:
    """Triangles that lie in one plane, grown from the largest. The plane is fitted again as the group doubles."""
    corners, triangles = body.vertices[body.triangles], body.triangles.tolist()
    vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals, taken, groups = unit(vectors), np.zeros(len(corners), dtype=bool), []
    for seed in np.argsort(-np.linalg.norm(vectors, axis=1)).tolist():
        if taken[seed]:
            continue
        group, fitted, taken[seed] = [seed], 0, True
        for number in group:
            if len(group) > 2 * fitted:
                (normal, level), fitted = _plane(corners[group].reshape(-1, 3)), len(group)
            for k in range(3):
                other = owner[triangles[number][k], triangles[number][k - 1]]
                if taken[other] or normals[other] @ normals[seed] < 0.99:
                    continue
                if np.abs(corners[other] @ normal - level).max() < FLAT:
                    taken[other] = True
                    group.append(other)
        groups.append(group)
    return groups


def _flattened(body: Body, groups: list[list[int]]) -> tuple[np.ndarray, int | None]:
    """The vertices moved into the planes of their groups, and a group that has to be split up for that."""
    planes, at_vertex = {}, defaultdict(list)
    for number, group in enumerate(groups):
        if len(group) > 1:
            own = np.unique(body.triangles[group])
            planes[number] = _plane(body.vertices[own])
            for vertex in own.tolist():
                at_vertex[vertex].append(number)
    by_planes = defaultdict(list)
    for vertex, numbers in at_vertex.items():
        by_planes[tuple(numbers)].append(vertex)
    vertices = body.vertices.copy()
    for key, members in by_planes.items():
        normals, levels = (np.array(column) for column in zip(*(planes[k] for k in key), strict=True))
        misses = levels[:, None] - normals @ vertices[members].T
        moves = np.linalg.lstsq(normals, misses, rcond=1e-6)[0]
        if np.abs(normals @ moves - misses).max() > _EXACT or np.abs(moves).max() > 5 * FLAT:
            return vertices, min(key, key=lambda number: len(groups[number]))
        vertices[members] += moves.T
    return vertices, None


def _loops(vertices: np.ndarray, triangles: Sequence[Sequence[int]]) -> Face:
    edges = {(each[k - 1], each[k]) for each in triangles for k in range(3)}
    outline = sorted(edge for edge in edges if edge[::-1] not in edges)
    following = dict(outline)
    if len(following) != len(outline):
        raise ModelError("the outline of a plate touches itself")
    loops = []
    while following:
        loop = [next(iter(following))]
        while (vertex := following.pop(loop[-1])) != loop[0]:
            loop.append(vertex)
        loops.append(loop)
    return sorted(loops, key=lambda loop: -np.linalg.norm(np.ptp(vertices[loop], axis=0)))
