"""Probes: sparse matrices that turn a model's displacements into any linear response."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fem.assembly import Batch, batches
from fem.beam_faces import face_arms
from fem.dofs import NAMES, element_dofs, parse_dofs, rigid_arm
from fem.elements.base import unit
from fem.errors import ModelError, ModelWarning, format_point
from fem.in_plane import warn_of_locking
from fem.location import Location, as_points, locate, locate_nearest
from fem.model import Blocks, Model
from fem.sections import BeamSection, ShellSection
from fem.shell_normals import flipped_faces
from fem.stresses import FACES, face_level, plate_groups, plate_traits


@dataclass(frozen=True, eq=False)
class Probe:
    """``response = matrix @ u + load_matrix @ f`` for displacements u under nodal loads f.

    Args:
        matrix: Sparse, with a row for each response and six columns a node.
        load_matrix: What a load does directly, as when it stands inside a submodel. Few probes have one.
        stamp: That of the model whose stiffness it holds, as a stress does.
    """

    matrix: sparse.csr_matrix
    load_matrix: sparse.csr_matrix | None = None
    stamp: str = field(default="", kw_only=True, metadata={"stored": False})

    def __post_init__(self) -> None:
        object.__setattr__(self, "matrix", sparse.csr_matrix(self.matrix))
        if self.load_matrix is not None:
            object.__setattr__(self, "load_matrix", sparse.csr_matrix(self.load_matrix))
            if self.load_matrix.shape != self.matrix.shape:
                raise ModelError(
                    f"a probe's matrices differ in shape: {self.matrix.shape}, {self.load_matrix.shape}"
                )

    def __repr__(self) -> str:
        return f"<Probe of {len(self):,} responses to {self.matrix.shape[1]:,} displacements>"

    def __len__(self) -> int:
        return self.matrix.shape[0]

    def __getitem__(self, rows: int | slice | Sequence[int] | np.ndarray) -> "Probe":
        """Some of the responses."""
        return Probe(
            self.matrix[rows], None if self.load_matrix is None else self.load_matrix[rows], stamp=self.stamp
        )

    def combine(self, weights: ArrayLike) -> "Probe":
        """The probe whose responses are ``weights @ responses``."""
        mixing = sparse.csr_matrix(weights)
        return Probe(
            mixing @ self.matrix,
            None if self.load_matrix is None else mixing @ self.load_matrix,
            stamp=self.stamp,
        )

    @staticmethod
    def stack(probes: Sequence["Probe"]) -> "Probe":
        """One probe with the responses of several, in order."""
        matrix = sparse.vstack([probe.matrix for probe in probes])
        stamp = max(probe.stamp for probe in probes)
        if all(probe.load_matrix is None for probe in probes):
            return Probe(matrix, stamp=stamp)
        direct = [
            sparse.csr_matrix(p.matrix.shape) if p.load_matrix is None else p.load_matrix for p in probes
        ]
        return Probe(matrix, sparse.vstack(direct), stamp=stamp)

    def apply(self, displacements: np.ndarray, forces: np.ndarray | None = None) -> np.ndarray:
        """The responses to one vector, or to each column."""
        if len(displacements) != self.matrix.shape[1]:
            raise ModelError(
                f"the probe is of a model with {self.matrix.shape[1] // 6} nodes and takes {self.matrix.shape[1]} "
                f"rows, but the displacements have the shape {np.shape(displacements)}"
            )
        response = self.matrix @ displacements
        return (
            response if forces is None or self.load_matrix is None else response + self.load_matrix @ forces
        )


def scatter_rows(
    model: Model, count: int, parts: list[tuple[np.ndarray, np.ndarray, np.ndarray]]
) -> sparse.csr_matrix:
    """Six rows for each of `count` places, from parts (place, element dofs, matrices (elements, 6, dofs))."""
    rows, columns, values = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)], [np.zeros(0)]
    for place, dofs, matrices in parts:
        element, row, column = np.nonzero(matrices)
        rows.append(6 * place[element] + row)
        columns.append(dofs[element, column])
        values.append(matrices[element, row, column])
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    return sparse.csr_matrix(entries, (6 * count, model.n_dofs))


def _by_block(model: Model, found: Location) -> Iterator[tuple[int, np.ndarray, np.ndarray, Batch]]:
    """Batches of the places: block, rows of `found`, natural coordinates, elements."""
    for index in np.unique(found.block).tolist():
        block, rows = model.blocks[index], np.flatnonzero(found.block == index)
        for batch in batches(model, block, found.element[rows]):
            yield (
                index,
                rows[batch.rows],
                found.natural[rows[batch.rows], : block.element.shape.dimension],
                batch,
            )


def motion_matrix(model: Model, found: Location) -> sparse.csr_matrix:
    """Displacements and rotations, six rows a place. Off a shell or beam, a point moves on a rigid arm."""
    parts = []
    for index, rows, natural, batch in _by_block(model, found):
        element = model.blocks[index].element
        matrices = rigid_arm(found.arm[rows]) @ element.motion_matrix(batch.xyz, batch.section, natural)
        parts.append((rows, element_dofs(batch.cells, element.dofs), matrices))
    return scatter_rows(model, len(found.point), parts)


def unit_direction(direction: ArrayLike | str, what: str) -> np.ndarray:
    """A unit vector from a vector, or from an axis's name."""
    if isinstance(direction, str) and direction in NAMES[:3]:
        return np.eye(3)[parse_dofs(direction)[0]]
    vector = np.zeros(3) if isinstance(direction, str) else np.asarray(direction, dtype=float)
    if vector.shape != (3,) or not 0 < np.linalg.norm(vector) < np.inf:
        raise ModelError(f"{what} is {direction!r}; give x, y, z or a vector of three numbers, not all zero")
    return vector / np.linalg.norm(vector)


def displacement_probe(
    model: Model,
    points: ArrayLike,
    direction: ArrayLike | str | None = None,
    *,
    blocks: Blocks = None,
    tolerance: float | None = None,
) -> Probe:
    """The displacement of each point, in m.

    The transpose of the matrix shares forces at those points among the nodes.

    Args:
        model: The `Model`.
        points: One or several, in m.
        direction: A vector, or a name such as "y", for only the part along it. By default x, y and z.
        blocks: The names or indices of the blocks to look in. By default all.
        tolerance: How far a point may lie off the elements, in m, as for `locate`.
    """
    found = locate(model, points, blocks=blocks, tolerance=tolerance)
    along = np.eye(3) if direction is None else unit_direction(direction, "the direction")[None]
    picking = sparse.kron(
        sparse.identity(len(found.point)), sparse.csr_matrix(np.pad(along, ((0, 0), (0, 3))))
    )
    return Probe(picking @ motion_matrix(model, found))


def stress_probe(
    model: Model,
    points: ArrayLike,
    *,
    face: str | None = None,
    blocks: Blocks = None,
    tolerance: float | None = None,
) -> Probe:
    """The stresses xx, yy, zz, xy, yz, zx at each point, in global axes.

    Elements that share the point are averaged.

    Args:
        model: The `Model`.
        points: One or several, in m.
        face: Of a shell "top", "mid" or "bottom". A beam gives its normal stress at a face or a corner, such as
            "top-left". By default the point's own place in the section, which `tolerance` must reach.
        blocks: Which plate is meant, where several meet.
        tolerance: How far a point may lie off the elements, in m, as for `locate`.
    """
    places = as_points(points)
    found = locate_nearest(model, places, blocks=blocks, tolerance=tolerance)
    parts, traits = [], np.zeros((len(found.point), 8))
    shares = 1 / np.bincount(found.point)[found.point]
    for index, rows, natural, batch in _by_block(model, found):
        element, N = model.blocks[index].element, model.blocks[index].element.shape.values(natural)
        traits[rows] = plate_traits(model, index, found.element[rows], N[:, None])[:, 0]
        across: np.ndarray | float = found.arm[rows, None]
        if isinstance(batch.section, ShellSection):
            height = ((found.arm[rows] - traits[rows, 2:5]) * traits[rows, 5:]).sum(axis=1)
            across = (
                np.clip(2 * height / traits[rows, 1], -1, 1)[:, None] if face is None else face_level(face)
            )
        elif element.shape.dimension == 1:
            traits[rows, 0], traits[rows, 5:] = -1 - index, unit(batch.xyz[:, 1] - batch.xyz[:, 0])
            if face is not None and isinstance(batch.section, BeamSection):
                across = face_arms(batch.xyz, batch.section, face)[:, None]
        matrices = element.stress_matrix(batch.xyz, batch.section, natural[:, None], across)[:, 0]
        parts.append(
            (found.point[rows], element_dofs(batch.cells, element.dofs), shares[rows, None, None] * matrices)
        )
    groups = plate_groups(found.point, traits, FACES.get(face or "mid", 0.0))
    firsts = np.unique(found.point, return_index=True)[1][found.point]
    for row in np.flatnonzero(groups != firsts)[:1]:
        one, other = (model.describe_element(found.block[r], found.element[r]) for r in (firsts[row], row))
        raise ModelError(
            f"the stress at {format_point(places[found.point[row]])} is ambiguous: {one} and {other} meet there and "
            "differ in plate, thickness, normal or material; name the block that is meant, or move the point"
        )
    warn_of_locking(model, places, found)
    if face is not None and FACES.get(face):
        for doubt in flipped_faces(model, found, face):
            warnings.warn(doubt, ModelWarning, stacklevel=2)
    return Probe(scatter_rows(model, len(places), parts), stamp=model.stamp)
