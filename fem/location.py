"""Finding the elements that hold given points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from fem.elements.base import extent
from fem.elements.shapes import Shape
from fem.errors import ModelError, format_point
from fem.model import Block, Blocks, Model
from fem.notebook import short_repr
from fem.sections import ShellSection


@dataclass(frozen=True, eq=False)
class Location:
    """What `locate` returns: places in elements, a row each, in the order of the points.

    Attributes:
        point: The index of the point.
        block: That of the element's block.
        element: That of the element in its block.
        natural: The coordinates within the element, padded with zeros to three columns.
        arm: To the point from the place, in m. In a shell or a beam the place lies on the surface or line of its
            nodes.
    """

    point: np.ndarray
    block: np.ndarray
    element: np.ndarray
    natural: np.ndarray
    arm: np.ndarray

    __repr__ = short_repr

    @property
    def distance(self) -> np.ndarray:
        return np.linalg.norm(self.arm, axis=1)

    def take(self, rows: np.ndarray) -> "Location":
        return Location(
            self.point[rows], self.block[rows], self.element[rows], self.natural[rows], self.arm[rows]
        )


def as_points(points: ArrayLike) -> np.ndarray:
    array = np.atleast_2d(np.asarray(points, dtype=float))
    if array.ndim != 2 or array.shape[1] != 3 or not np.isfinite(array).all():
        raise ModelError(
            f"points must be finite (x, y, z), one or a list of them; these have the shape {array.shape}"
        )
    return array


def locate(
    model: Model, points: ArrayLike, *, blocks: Blocks = None, tolerance: float | None = None
) -> Location:
    """The nearest element to each point. A point that none holds is an error.

    Args:
        model: The `Model`.
        points: One or several, in m.
        blocks: The names or indices of the blocks to look in. By default all.
        tolerance: How far off an element a point may lie, in m. By default a millionth of the model's size. A shell
            counts with its thickness and offset.
    """
    found = locate_nearest(model, points, blocks=blocks, tolerance=tolerance)
    return found.take(np.unique(found.point, return_index=True)[1])


def locate_nearest(
    model: Model, points: ArrayLike, *, blocks: Blocks = None, tolerance: float | None = None
) -> Location:
    """As `locate`, but a point on a boundary between elements gets a row for each of them."""
    places = as_points(points)
    found = locate_all(model, places, blocks=blocks, tolerance=tolerance)
    missing = np.setdiff1d(np.arange(len(places)), found.point)
    if len(missing):
        raise _outside(model, places[missing], blocks)
    distance = found.distance
    least = distance[np.unique(found.point, return_index=True)[1]]
    return found.take(np.flatnonzero(distance <= least[found.point] + 1e-9 * model.size))


def locate_all(
    model: Model, points: ArrayLike, *, blocks: Blocks = None, tolerance: float | None = None
) -> Location:
    """Every element that holds each point, the nearest first. A point that none holds has no row."""
    places = as_points(points)
    reach = 1e-6 * model.size if tolerance is None else tolerance
    whole = np.zeros(0, dtype=int)
    parts = [(whole, whole, whole, np.zeros((0, 3)), np.zeros((0, 3)))]
    tree = KDTree(places)
    for index in model.block_indices(blocks) if len(places) else []:
        block = model.blocks[index]
        point, element = _candidates(model.nodes, block, tree, reach)
        for start in range(0, len(point), 20_000):
            p, e = point[start : start + 20_000], element[start : start + 20_000]
            xyz = model.nodes[block.cells[e]]
            natural, arm = project(block.element.shape, xyz, places[p])
            held = _gap(block, e, xyz, natural, arm) <= reach
            padded = np.pad(natural[held], ((0, 0), (0, 3 - natural.shape[1])))
            parts.append((p[held], np.full(held.sum(), index), e[held], padded, arm[held]))
    found = Location(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    return found.take(np.lexsort((found.distance, found.point)))


def _candidates(nodes: np.ndarray, block: Block, tree: KDTree, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a point and an element whose padded bounding box holds it."""
    xyz = nodes[block.cells]
    margin = np.full(len(xyz), reach)
    if isinstance(block.section, ShellSection):
        thickness, offset = block.section.at_nodes(block.cells.shape)
        margin += (thickness / 2 + np.abs(offset)).max(axis=1)
    if block.element.shape.midsides:
        ends = xyz[:, np.array(block.element.shape.midsides)].mean(axis=2)
        margin += np.abs(xyz[:, block.element.shape.corners :] - ends).max(axis=(1, 2))
    low, high = xyz.min(axis=1) - margin[:, None], xyz.max(axis=1) + margin[:, None]
    near = np.flatnonzero(((low <= tree.maxes) & (high >= tree.mins)).all(axis=1))
    hits = tree.query_ball_point(
        (low + high)[near] / 2, (high - low)[near].max(axis=1) / 2 * (1 + 1e-9), p=np.inf
    )
    element = np.repeat(near, [len(hit) for hit in hits])
    point = np.fromiter((index for hit in hits for index in hit), dtype=int, count=len(element))
    inside = ((tree.data[point] >= low[element]) & (tree.data[point] <= high[element])).all(axis=1)
    return point[inside], element[inside]


def project(shape: Shape, xyz: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Natural coordinates by Gauss-Newton steps that stay in the cell, and what is left to the point."""
    local, target = xyz - xyz[:, :1], points - xyz[:, 0]
    natural = np.tile(shape.centre, (len(xyz), 1))
    damping = 1e-14 * extent(xyz)[:, None, None] ** 2 * np.eye(shape.dimension) + 1e-300
    active = np.arange(len(xyz))
    for _ in range(25):
        here, corners = natural[active], local[active]
        miss = target[active] - (shape.values(here)[:, None] @ corners)[:, 0]
        tangents = shape.derivatives(here).swapaxes(1, 2) @ corners
        step = np.linalg.solve(
            tangents @ tangents.swapaxes(1, 2) + damping[active], tangents @ miss[:, :, None]
        )
        natural[active] = shape.clamp(here + step[:, :, 0])
        active = active[np.abs(natural[active] - here).max(axis=1) > 1e-11]
        if not len(active):
            break
    return natural, target - (shape.values(natural)[:, None] @ local)[:, 0]


def _gap(
    block: Block, elements: np.ndarray, xyz: np.ndarray, natural: np.ndarray, arm: np.ndarray
) -> np.ndarray:
    """How far each point lies outside its element."""
    if not isinstance(block.section, ShellSection):
        return np.linalg.norm(arm, axis=1)
    N, normal = block.element.shape.values(natural), block.element.normals_at(xyz, natural[:, None])[:, 0]
    thickness, offset = (
        (N * values[elements]).sum(axis=1) for values in block.section.at_nodes(block.cells.shape)
    )
    height = (arm * normal).sum(axis=1)
    inside = np.clip(height, np.minimum(offset - thickness / 2, 0), np.maximum(offset + thickness / 2, 0))
    return np.linalg.norm(arm - inside[:, None] * normal, axis=1)


def _outside(model: Model, places: np.ndarray, blocks: Blocks) -> ModelError:
    chosen = model.block_indices(blocks)
    what = (
        "the model"
        if blocks is None
        else " and ".join(sorted({f"block '{model.blocks[i].name or i}'" for i in chosen}))
    )
    message = f"the point {format_point(places[0])} lies outside {what}"
    if any(len(model.blocks[index].cells) for index in chosen):
        corners = np.concatenate([model.nodes[model.blocks[index].cells.ravel()] for index in chosen])
        reach = 2 * np.linalg.norm(corners - places[0], axis=1).min()
        nearest = locate_all(model, places[0], blocks=chosen, tolerance=reach)
        if len(nearest.point):
            element = model.describe_element(nearest.block[0], nearest.element[0])
            message += f", {nearest.distance[0]:.4g} from {element}"
    return ModelError(message + (f"; so do {len(places) - 1} more points" if len(places) > 1 else ""))
