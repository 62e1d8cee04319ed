"""Which element of the global model a point of the solid belongs to.

A shell is taken with its thickness and its offset, so a point belongs to the plate that *contains* it. That is
not always the plate with the nearest mid-surface: beside a thin web, the face of a thick flange is nearer to
the web's.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self
from weakref import WeakKeyDictionary

import numpy as np
from scipy.spatial import KDTree

from fem.elements.base import extent
from fem.elements.beam import beam_axes, lengths
from fem.elements.shapes import Shape
from fem.elements.shell import Facets, facets
from fem.model import Block, Model
from submodel.cut.midsides import corner_shape

SHELL, SOLID, BEAM = range(3)

# How far a point may lie outside its plate, and how far from each plate a weld's fillet may reach, in thicknesses.
SLACK, FILLET = 0.1, 2.0
# A beam section has no outline. This many radii of gyration enclose the usual ones.
SECTION_REACH = 4.0


class Hosts(NamedTuple):
    """Points paired with elements. `gap` leads from the element's material to the point.

    `direction` is a shell's normal or a beam's axis. `thickness` is a shell's, or the least size of a solid.
    """

    point: np.ndarray
    block: np.ndarray
    element: np.ndarray
    family: np.ndarray
    gap: np.ndarray
    direction: np.ndarray
    thickness: np.ndarray

    @property
    def distance(self) -> np.ndarray:
        return np.linalg.norm(self.gap, axis=1)

    @property
    def inside(self) -> np.ndarray:
        return self.distance <= 1e-6 * self.thickness

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(*(column[rows] for column in self))

    def by_block(self, model: Model) -> Iterator[tuple[Block, np.ndarray]]:
        """Each block that occurs, with its rows."""
        for index in np.unique(self.block):
            yield model.blocks[index], np.flatnonzero(self.block == index)


_planes: WeakKeyDictionary[Block, tuple[np.ndarray, Facets]] = WeakKeyDictionary()


def shell_planes(block: Block, nodes: np.ndarray) -> Facets:
    """The mean planes of a block of shells. Placing a detail asks for them many times."""
    if block not in _planes or _planes[block][0] is not nodes:
        _planes[block] = nodes, facets(nodes[block.cells], block.section)  # type: ignore[arg-type]
    return _planes[block][1]


def section_reach(section: Any) -> np.ndarray:
    """Half the sides, along y and z, of the box that is taken for a beam's section."""
    return SECTION_REACH * np.sqrt(np.array([section.inertia_z, section.inertia_y]) / section.area)


def overhang(block: Block, fillets: bool = True) -> np.ndarray:
    """How far from its nodes each element can still host a point."""
    section: Any = block.section
    if block.element.family == "shell":
        thickness, offset = section.at_nodes(block.cells.shape)
        return (((FILLET if fillets else SLACK) + 0.5) * thickness + np.abs(offset)).max(axis=1)
    reach = np.hypot(*section_reach(section)) + np.hypot(*section.offset) if block.kind == "beam2" else 0.0
    return np.full(len(block.cells), reach)


def natural_coordinates(shape: Shape, xyz: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Where each point lies in its element, by Newton's method. They run on a little way outside the cell."""
    natural = np.tile(shape.centre, (len(points), 1))
    local, target = (xyz - xyz[:, :1]).swapaxes(1, 2), (points - xyz[:, 0])[:, :, None]
    active = np.arange(len(points))
    for _ in range(12):
        now = natural[active]
        J = local[active] @ shape.derivatives(now)
        J += 1e-14 * np.abs(J).max(axis=(1, 2), keepdims=True, initial=0) * np.eye(shape.dimension)
        step = np.linalg.solve(J, target[active] - local[active] @ shape.values(now)[:, :, None])[:, :, 0]
        natural[active] = np.clip(now + step, -3, 3)
        active = active[np.abs(natural[active] - now).max(axis=1) > 1e-12]
        if not len(active):
            break
    return natural


def sags(block: Block, nodes: np.ndarray) -> np.ndarray:
    """From the chords of a quadratic element's edges to their mid-side nodes: (elements, edges, 3)."""
    shape, xyz = block.element.shape, nodes[block.cells]
    return xyz[:, shape.corners :] - xyz[:, np.array(shape.midsides, dtype=int).reshape(-1, 2)].mean(axis=2)


def in_mean_plane(block: Block, nodes: np.ndarray, elements: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Each point in the axes of its shell's mean plane. A curved shell is pressed flat, and the point with it."""
    plane, shape = shell_planes(block, nodes), block.element.shape
    axes, middles = plane.axes[elements], (nodes[block.corners[elements]] + plane.arms[elements]).mean(axis=1)
    local = flat = np.einsum("pij,pj->pi", axes, points - middles)
    if shape.midsides:
        own = sags(block, nodes)[elements] @ axes.swapaxes(1, 2)
        for _ in range(4 if np.abs(own).max(initial=0) > 1e-6 * plane.thickness.min() else 0):
            natural = natural_coordinates(corner_shape(shape), plane.corners[elements], flat[:, :2])
            flat = local - np.einsum(
                "pk,pkx->px", shape.values(shape.clamp(natural))[:, shape.corners :], own
            )
    return flat


def _shell_gaps(
    block: Block, nodes: np.ndarray, elements: np.ndarray, points: np.ndarray
) -> tuple[np.ndarray, ...]:
    plane, local = shell_planes(block, nodes), in_mean_plane(block, nodes, elements, points)
    axes, corners = plane.axes[elements], plane.corners[elements]
    edges, rays = np.roll(corners, -1, axis=1) - corners, local[:, None, :2] - corners
    beside = rays - np.clip((rays * edges).sum(axis=2) / (edges**2).sum(axis=2), 0, 1)[:, :, None] * edges
    nearest = beside[np.arange(len(points)), (beside**2).sum(axis=2).argmin(axis=1)]
    outside = (edges[..., 0] * rays[..., 1] < edges[..., 1] * rays[..., 0]).any(axis=1)
    thickness = plane.thickness.max(axis=1)[elements]
    above = local[:, 2] - np.clip(local[:, 2], -thickness / 2, thickness / 2)
    gap = np.einsum("pi,pij->pj", np.column_stack([nearest * outside[:, None], above]), axes)
    return gap, axes[:, 2], thickness


def _beam_gaps(
    xyz: np.ndarray, section: Any, elements: np.ndarray, points: np.ndarray
) -> tuple[np.ndarray, ...]:
    axes, reach = beam_axes(xyz, section)[elements], section_reach(section)
    local = np.einsum("pij,pj->pi", axes, points - xyz.mean(axis=1)[elements]) - (0, *section.offset)
    half = np.column_stack([lengths(xyz)[elements] / 2, np.tile(reach, (len(points), 1))])
    gap = np.einsum("pi,pij->pj", local - np.clip(local, -half, half), axes)
    return gap, axes[:, 0], np.full(len(points), reach.min() / SECTION_REACH)


def _solid_gaps(
    xyz: np.ndarray, shape: Shape, elements: np.ndarray, points: np.ndarray
) -> tuple[np.ndarray, ...]:
    natural = shape.clamp(natural_coordinates(shape, xyz[elements], points))
    gap = points - np.einsum("pk,pkx->px", shape.values(natural), xyz[elements])
    spans = np.linalg.svd(xyz.swapaxes(1, 2) @ shape.derivatives(shape.centre), compute_uv=False)
    return gap, np.zeros_like(gap), 2 * spans[elements, -1]


def _near(xyz: np.ndarray, points: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of an element and a point in its widened bounding box."""
    low, high = xyz.min(axis=1) - reach[:, None], xyz.max(axis=1) + reach[:, None]
    found = KDTree(points).query_ball_point((low + high) / 2, (high - low).max(axis=1) / 2, p=np.inf)
    elements = np.repeat(np.arange(len(xyz)), [len(members) for members in found])
    members = np.concatenate(list(found)).astype(int)
    keep = ((points[members] >= low[elements]) & (points[members] <= high[elements])).all(axis=1)
    return elements[keep], members[keep]


def candidates(model: Model, points: np.ndarray, margin: float = 0.0, fillets: bool = True) -> Hosts:
    """Every pair of a point and an element that is near enough to host it."""
    whole, real = np.zeros(0, dtype=int), np.zeros((0, 3))
    found = [Hosts(whole, whole, whole, whole, real, real, real[:, 0])]
    for index, block in enumerate(model.blocks):
        if block.element.family == "bar" or not len(block.cells):
            continue
        xyz = model.nodes[block.cells]
        bulge = (0.5 if fillets else 0.1) * extent(xyz) if block.element.family == "solid" else 0
        if block.element.family == "shell":
            bulge = np.abs(sags(block, model.nodes)).max(axis=(1, 2), initial=0)
        elements, members = _near(xyz, points, overhang(block, fillets) + bulge + margin)
        if not len(elements):
            continue
        if block.element.family == "shell":
            family, gaps = SHELL, _shell_gaps(block, model.nodes, elements, points[members])
        elif block.element.family == "solid":
            family, gaps = SOLID, _solid_gaps(xyz, block.element.shape, elements, points[members])
        else:
            family, gaps = BEAM, _beam_gaps(xyz, block.section, elements, points[members])
        found.append(
            Hosts(members, np.full_like(members, index), elements, np.full_like(members, family), *gaps)
        )
    return Hosts._make(np.concatenate(column) for column in zip(*found, strict=True))


def facing(pairs: Hosts, normals: np.ndarray) -> np.ndarray:
    """The greatest cosine between each element's direction and its point's normals (points, k, 3)."""
    return np.abs(np.einsum("pkx,px->pk", normals[pairs.point], pairs.direction)).max(axis=1)


def lean(directions: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """A number that tells plates apart by how they lie in the detail's axes, whichever way their normals point."""
    return np.abs(directions @ axes.T) @ (1.0, 0.37, 0.11)


def best(pairs: Hosts, *keys: np.ndarray) -> Hosts:
    """For each point that has any, the pair with the least keys. The first key counts most."""
    order = np.lexsort((*reversed(keys), pairs.point))
    return pairs.take(order[np.diff(pairs.point[order], prepend=-1) > 0])


def _for_cut(model: Model, points: np.ndarray, margin: float) -> Hosts:
    """As `candidates`, with the long reach of a fillet only for the points that lie in no shell or solid."""
    pairs = candidates(model, points, margin, fillets=False)
    left = np.setdiff1d(np.arange(len(points)), pairs.point[pairs.inside & (pairs.family != BEAM)])
    if not len(left):
        return pairs
    near, wide = (
        pairs.take(np.flatnonzero(~np.isin(pairs.point, left))),
        candidates(model, points[left], margin),
    )
    return Hosts._make(map(np.concatenate, zip(near, wide._replace(point=left[wide.point]), strict=True)))


def find_hosts(
    model: Model, points: np.ndarray, normals: np.ndarray, axes: np.ndarray, tolerance: float | None
) -> tuple[Hosts, np.ndarray]:
    """The host of each point on faces with these normals (points, k, 3), and whether it is near enough.

    Where plates overlap at a junction, one that the face cuts through comes first, then the thicker. Remaining
    ties are settled in the detail's `axes`, so that equal details get equal answers wherever they stand.
    """
    pairs = _for_cut(model, points, tolerance or 0.0)
    pairs = pairs.take(np.flatnonzero((pairs.family != BEAM) | (facing(pairs, normals) > 0.7)))
    distance, beam = pairs.distance, pairs.family == BEAM
    within = distance <= (
        SLACK * pairs.thickness if tolerance is None else tolerance + 1e-6 * pairs.thickness
    )
    tier = np.where(within, beam, 2)
    least = np.full((len(normals), 3), np.inf)
    np.minimum.at(least, (pairs.point, tier), distance)
    further = distance > least[pairs.point, tier] + 1e-6 * pairs.thickness
    flat_on = (pairs.family == SHELL) & (facing(pairs, normals) > 0.9)
    hosts = best(
        pairs,
        tier,
        further,
        flat_on,
        -np.log(pairs.thickness).round(5),
        lean(pairs.direction, axes).round(5),
        distance,
    )

    # A fillet fills the corner between two plates, which the global model leaves empty.
    gaps, accepted = np.zeros((len(normals), 3)), np.zeros(len(normals), dtype=bool)
    gaps[hosts.point] = hosts.gap
    own = gaps[pairs.point]
    across = (pairs.gap * own).sum(axis=1) < 0.5 * (own**2).sum(axis=1)
    accepted[pairs.point[within | (across & ~beam & (distance <= FILLET * pairs.thickness))]] = True
    return hosts, accepted
