"""Static loads. Each turns into consistent nodal forces."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem.assembly import batches, mass_diagonal
from fem.conditions import Nodes
from fem.dofs import Dofs, element_dofs
from fem.elements.base import Element, unit
from fem.elements.quadrature import thorough
from fem.elements.shapes import EDGE_SHAPES, FACE_SHAPES
from fem.elements.shell import Shell
from fem.errors import ModelError
from fem.model import Blocks, Model
from fem.notebook import short_repr
from fem.probes import displacement_probe
from fem.sections import Section


class ElementLoads(NamedTuple):
    """Nodal forces (elements, nodes * dofs) of loads that act on some elements of a block."""

    block: int
    elements: np.ndarray
    forces: np.ndarray


class Load(ABC):
    @abstractmethod
    def vector(self, model: Model) -> np.ndarray:
        """The nodal forces, six a node."""


class DistributedLoad(Load):
    @abstractmethod
    def on_elements(self, model: Model) -> Iterator[ElementLoads]: ...

    def vector(self, model: Model) -> np.ndarray:
        total, loaded = np.zeros(model.n_dofs), 0
        for index, elements, forces in self.on_elements(model):
            block = model.blocks[index]
            np.add.at(total, element_dofs(block.cells[elements], block.element.dofs), forces)
            loaded += len(elements)
        if not loaded and not isinstance(self, Gravity):
            raise ModelError(f"the {type(self).__name__} reaches no element; check its nodes, block and face")
        return total


def _spread(values: ArrayLike, shape: tuple[int, ...], what: str) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.shape not in (shape, shape[1:]):
        raise ModelError(f"{what} has the shape {array.shape}; it needs {shape[1:]}, or {shape} for one each")
    return np.broadcast_to(array, shape)


def _chosen(model: Model, nodes: Nodes, owner: str) -> np.ndarray:
    mask = np.zeros(len(model.nodes), dtype=bool)
    mask[model.node_indices(nodes, owner)] = True
    return mask


@dataclass(frozen=True, eq=False)
class NodalLoad(Load):
    """A force and a moment at each of the nodes: one vector for all, or one each.

    Args:
        nodes: Indices from 0, a mask, or a node set's name.
        force: In N.
        moment: In N m.
    """

    nodes: Nodes
    force: ArrayLike = (0.0, 0.0, 0.0)
    moment: ArrayLike = (0.0, 0.0, 0.0)

    __repr__ = short_repr

    def vector(self, model: Model) -> np.ndarray:
        nodes = model.node_indices(self.nodes, "a nodal load")
        halves = [_spread(part, (len(nodes), 3), "a nodal load") for part in (self.force, self.moment)]
        total = np.zeros((len(model.nodes), 6))
        np.add.at(total, nodes, np.hstack(halves))
        return total.ravel()


@dataclass(frozen=True, eq=False)
class PointLoad(Load):
    """A force at each of the points, which need not be nodes.

    Args:
        points: One or several, in m.
        force: A vector, in N.
        blocks: The names or indices of the blocks to look in. By default all.
    """

    points: ArrayLike
    force: ArrayLike
    _: KW_ONLY
    blocks: Blocks = None

    __repr__ = short_repr

    def vector(self, model: Model) -> np.ndarray:
        sharing = displacement_probe(model, self.points, blocks=self.blocks).matrix
        return sharing.T @ _spread(self.force, (sharing.shape[0] // 3, 3), "a point load").ravel()


@dataclass(frozen=True, eq=False)
class Gravity(DistributedLoad):
    """The model's own weight.

    Args:
        acceleration: A vector, in m/s².
        blocks: Only these have weight. By default all do, point masses included.
    """

    acceleration: ArrayLike = (0.0, -9.81, 0.0)
    _: KW_ONLY
    blocks: Blocks = None

    def _motion(self) -> np.ndarray:
        return np.pad(_spread(self.acceleration, (1, 3), "gravity")[0], (0, 3))

    def on_elements(self, model: Model) -> Iterator[ElementLoads]:
        for index in model.block_indices(self.blocks):
            block = model.blocks[index]
            motion = np.tile(self._motion()[: block.element.dofs], block.cells.shape[1])
            for batch in batches(model, block):
                elements = batch.rows.start + np.arange(len(batch.cells))
                yield ElementLoads(index, elements, block.element.mass(batch.xyz, batch.section) @ motion)

    def vector(self, model: Model) -> np.ndarray:
        total = super().vector(model)
        for mass in model.masses if self.blocks is None else ():
            total += mass_diagonal(model, mass) * np.tile(self._motion(), len(model.nodes))
        if self._motion().any() and not total.any():
            raise ModelError("gravity acts on nothing that has mass; give the materials a density")
        return total


@dataclass(frozen=True, eq=False, kw_only=True)
class SurfaceLoad(DistributedLoad):
    """Acts on the shells, and the faces of solids, whose nodes all lie in `nodes`.

    Or it acts on `blocks`, or on the `elements` of one block; for solids `face` then says which of their faces,
    counted from zero in Abaqus's order.
    """

    nodes: Nodes | None = None
    blocks: Blocks = None
    elements: ArrayLike | None = None
    face: int | None = None

    @abstractmethod
    def _forces(self, areas: np.ndarray) -> np.ndarray:
        """Forces on outward area vectors (faces, points, 3)."""

    def _faces(self, model: Model, index: int) -> Iterator[tuple[np.ndarray, list[int]]]:
        block, shape = model.blocks[index], model.blocks[index].element.shape
        elements = np.arange(len(block.cells)) if self.elements is None else np.atleast_1d(self.elements)
        if ((elements < 0) | (elements >= len(block.cells))).any():
            raise ModelError(
                f"a surface load names an element that block {block.name or index} does not have"
            )
        sides = [list(range(len(shape.nodes)))] if shape.dimension == 2 else []
        if shape.dimension == 3:
            if self.face not in (
                range(len(shape.sides)) if self.nodes is None else (None, *range(len(shape.sides)))
            ):
                raise ModelError(
                    f"a load on {block.kind} elements needs nodes, or a face from 0 to {len(shape.sides) - 1}"
                )
            sides = [shape.side_nodes(side) for side in range(len(shape.sides)) if self.face in (None, side)]
        inside = None if self.nodes is None else _chosen(model, self.nodes, "a surface load")
        for side in sides:
            yield (
                elements if inside is None else elements[inside[block.cells[elements][:, side]].all(axis=1)],
                side,
            )

    def on_elements(self, model: Model) -> Iterator[ElementLoads]:
        chosen = model.block_indices(self.blocks)
        if self.elements is not None and len(chosen) != 1:
            raise ModelError("a surface load on some elements must name the one block that has them")
        faces = [(index, *face) for index in chosen for face in self._faces(model, index)]
        _refuse_inner_faces(model, faces)
        for index, elements, side in faces:
            block, shape = model.blocks[index], FACE_SHAPES[len(side)]
            points, weights = thorough(shape)
            tangents = (
                shape.derivatives(points).swapaxes(1, 2)
                @ model.nodes[block.cells[elements][:, side]][:, None]
            )
            areas = np.cross(tangents[:, :, 0], tangents[:, :, 1]) * weights[:, None]
            forces = np.zeros((len(elements), block.cells.shape[1], block.element.dofs))
            forces[:, side, :3] = shape.values(points).T @ self._forces(areas)
            yield ElementLoads(
                index, elements, forces.reshape(len(elements), forces.shape[1] * forces.shape[2])
            )


def _refuse_inner_faces(model: Model, faces: list[tuple[int, np.ndarray, list[int]]]) -> None:
    """A face that two solids share would be loaded twice, or from both sides."""
    keys = [
        np.sort(model.blocks[index].cells[elements][:, side], axis=1)[:, :3]
        for index, elements, side in faces
        if model.blocks[index].element.family == "solid"
    ]
    if keys:
        unique, counts = np.unique(np.concatenate(keys), axis=0, return_counts=True)
        if len(faulty := unique[(counts > 1) & (np.diff(unique, axis=1) > 0).all(axis=1), 0]):
            raise ModelError(
                f"a surface load reaches a face inside the solid, at {model.describe_node(faulty[0])}"
            )


@dataclass(frozen=True, eq=False)
class Pressure(SurfaceLoad):
    """Pushes on a solid's face, or on a shell's top: against its normal.

    Args:
        pressure: In Pa. One value, or one for each element.
        nodes: Load the faces whose nodes all lie among these.
        blocks: Load these blocks.
        elements: Load these elements of one block.
        face: Which face of those elements, if they are solids: counted from 0 in Abaqus's order.
    """

    pressure: ArrayLike

    __repr__ = short_repr

    def _forces(self, areas: np.ndarray) -> np.ndarray:
        return -_spread(self.pressure, (len(areas),), "the pressure")[:, None, None] * areas


@dataclass(frozen=True, eq=False)
class Traction(SurfaceLoad):
    """A force per area, in global axes.

    Args:
        traction: A vector, in Pa.
        nodes: Load the faces whose nodes all lie among these.
        blocks: Load these blocks.
        elements: Load these elements of one block.
        face: Which face of those elements, if they are solids: counted from 0 in Abaqus's order.
    """

    traction: ArrayLike

    __repr__ = short_repr

    def _forces(self, areas: np.ndarray) -> np.ndarray:
        traction = _spread(self.traction, (len(areas), 3), "the traction")
        return traction[:, None] * np.linalg.norm(areas, axis=2, keepdims=True)


@dataclass(frozen=True, eq=False)
class EdgeLoad(DistributedLoad):
    """A load along beams, bars and shell edges.

    An edge counts by its two ends, and one that several elements share is loaded once.

    Args:
        nodes: The edges whose nodes all lie among these are loaded.
        force: A vector, in N/m.
        moment: A vector, in N m/m.
        tension: A further force on the free edges of shells, outward in their plane, in N/m.
        blocks: Load only the edges of these blocks. By default any.
    """

    nodes: Nodes
    force: ArrayLike = (0.0, 0.0, 0.0)
    moment: ArrayLike = (0.0, 0.0, 0.0)
    _: KW_ONLY
    tension: float = 0.0
    blocks: Blocks = None

    __repr__ = short_repr

    def on_elements(self, model: Model) -> Iterator[ElementLoads]:
        inside, edges = _chosen(model, self.nodes, "an edge load"), []
        for index in model.block_indices(self.blocks):
            shape = model.blocks[index].element.shape
            sides = [shape.side_nodes(side) for side in range(len(shape.sides))]
            for side in {1: [[0, 1]], 2: sides, 3: []}[shape.dimension]:
                ends = model.blocks[index].cells[:, side[:2]]
                elements = np.flatnonzero(inside[ends].all(axis=1))
                edges.append((index, elements, side, np.sort(ends[elements], axis=1) @ (len(inside), 1)))
        keys, counts = np.unique(np.concatenate([[], *(edge[3] for edge in edges)]), return_counts=True)
        given = np.concatenate(
            [_spread(part, (1, 3), "an edge load")[0] for part in (self.force, self.moment)]
        )
        for index, elements, side, key in edges:
            if len(elements):
                sharing = counts[np.searchsorted(keys, key)]
                yield ElementLoads(
                    index, elements, self._forces(model, index, elements, side, given, sharing)
                )

    def _forces(
        self,
        model: Model,
        index: int,
        elements: np.ndarray,
        side: list[int],
        given: np.ndarray,
        sharing: np.ndarray,
    ) -> np.ndarray:
        block, element = model.blocks[index], model.blocks[index].element
        xyz, load = model.nodes[block.cells[elements]], given / sharing[:, None]
        if self.tension and len(faulty := elements[(sharing > 1) | (element.family != "shell")]):
            raise ModelError(
                f"tension needs a shell's free edge; {model.describe_element(index, faulty[0])} has none there"
            )
        if element.dofs == 3 and given[3:].any():
            raise ModelError(f"a moment acts on {model.describe_element(index, elements[0])}, which is a bar")
        return edge_forces(element, xyz, block.section.take(elements), side, load, self.tension)


def edge_forces(
    element: Element, xyz: np.ndarray, section: Section, side: list[int], load: np.ndarray, tension: ArrayLike
) -> np.ndarray:
    """The nodal forces of a force and a moment per length (elements, 6) along the nodes `side`.

    `tension` pulls a shell's edge outward: one value, or one at each of those nodes of each element.
    """
    line, forces = EDGE_SHAPES[len(side)], np.zeros((len(xyz), xyz.shape[1] * element.dofs))
    for xi, weight in zip(*thorough(line), strict=True):
        natural = np.tile(line.values(xi) @ element.shape.nodes[side], (len(xyz), 1))
        tangent = line.derivatives(xi)[:, 0] @ (xyz[:, side] - xyz[:, side[:1]])
        here = load.copy()
        if isinstance(element, Shell):
            outward = unit(np.cross(tangent, element.normals_at(xyz, natural[:, None])[:, 0]))
            here[:, :3] += (np.broadcast_to(tension, (len(xyz), len(side))) @ line.values(xi))[
                :, None
            ] * outward
        length = weight * np.linalg.norm(tangent, axis=1, keepdims=True)
        forces += length * np.einsum("ei,eic->ec", here, element.motion_matrix(xyz, section, natural))
    return forces


@dataclass(frozen=True, eq=False)
class PrescribedDisplacement:
    """Moves supported nodes. A `Support` must hold each of these directions.

    Args:
        nodes: Indices from 0, a mask, or a node set's name.
        dofs: Directions, out of "x y z rx ry rz".
        values: In m or radians: one number, one for each of `dofs`, or an array (nodes, dofs).
        axes: Those of a skew support.
    """

    nodes: Nodes
    dofs: Dofs
    values: ArrayLike
    axes: ArrayLike | None = None

    __repr__ = short_repr
