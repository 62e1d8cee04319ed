"""A detail held at its cut. All placements that hold it alike share one, with its factors and adjoint fields."""

from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
from scipy import sparse

from fem.conditions import Support
from fem.elements.base import unit
from fem.errors import ModelError
from fem.model import Model
from fem.stresses import nodal_stresses
from fem.system import System
from submodel.cut.boundary import CutBoundary
from submodel.cut.region import some_elements
from submodel.solids.detail import Detail
from submodel.toes.hot_spots import WeldProbe

_BLOCK = 64  # Right-hand sides solved at once.
_MOST_BYTES = 3e9  # Of adjoint fields.


def cut_supports(nodes: np.ndarray, free: np.ndarray) -> list[Support]:
    """Supports that hold each node in every direction but its `free` one."""
    counts = np.count_nonzero(free, axis=1)
    supports = [Support(nodes[counts == 0], "x y z")]
    supports += [
        Support(nodes[(counts == 1) & (free[:, axis] != 0)], np.delete([0, 1, 2], axis)) for axis in range(3)
    ]
    skew = free[counts > 1]
    first = unit(np.cross(skew, np.eye(3)[np.abs(skew).argmin(axis=1)]))
    supports.append(Support(nodes[counts > 1], "x y", np.stack([first, np.cross(skew, first), skew], axis=1)))
    return [support for support in supports if np.size(support.nodes)]


class HeldSolid:
    """Vectors here are (nodes, 3, k), in the detail's axes."""

    def __init__(self, model: Model, cut: CutBoundary) -> None:
        self.nodes, self.free = cut.nodes, cut.free
        self.system = System(replace(model, supports=cut_supports(cut.nodes, cut.free)), check=False)
        self._adjoints: WeakKeyDictionary[WeldProbe, tuple[np.ndarray, np.ndarray]] = WeakKeyDictionary()

    def held_like(self, cut: CutBoundary) -> bool:
        if not np.array_equal(self.nodes, cut.nodes):
            return False
        return bool(
            np.minimum(*(np.abs(self.free + sign * cut.free).max(axis=1) for sign in (1, -1))).max() < 1e-6
        )

    def solve(self, cut_motion: np.ndarray, forces: np.ndarray) -> np.ndarray:
        """The solid's vectors (dofs, k), with its cut nodes moved and its nodes loaded."""
        imposed, loads = np.zeros((2, len(forces), 6, forces.shape[2]))
        imposed[self.nodes, :3], loads[:, :3] = cut_motion, forces
        return self.system.solve(*(vectors.reshape(-1, forces.shape[2]) for vectors in (loads, imposed)))

    def reactions(self, vectors: np.ndarray, forces: np.ndarray) -> np.ndarray:
        """The forces on the cut nodes that hold the solid's vectors under these forces."""
        return (self._cut_stiffness @ vectors).reshape(len(self.nodes), 3, -1) - forces[self.nodes]

    @cached_property
    def _cut_stiffness(self) -> sparse.csr_matrix:
        return self.system.stiffness[(6 * self.nodes[:, None] + np.arange(3)).ravel()]

    def adjoint(self, weld: WeldProbe) -> tuple[np.ndarray, np.ndarray]:
        """The weld's rows g per motion of the cut nodes, g - K λ, and per force, λ = K⁻¹ g with x × λ beside it."""
        if weld not in self._adjoints:
            xyz, rows = self.system.model.nodes, weld.probe.matrix
            if 48 * len(xyz) * rows.shape[0] > _MOST_BYTES:
                raise ModelError(
                    f"the histories of {len(weld.points)} points of a solid with {len(xyz)} nodes would not fit in "
                    "memory; find the worst ones with solve(), and ask for those alone with weld_at()"
                )
            by_motion, by_force = (
                np.empty((*size, len(weld.probe))) for size in ((len(self.nodes), 3), (len(xyz), 6))
            )
            for start in range(0, len(weld.probe), _BLOCK):
                block = slice(start, start + _BLOCK)
                loads = rows[block].T.toarray()
                fields = self.system.solve(loads)
                by_motion[:, :, block] = -self.reactions(fields, loads.reshape(len(xyz), 6, -1)[:, :3])
                by_force[:, :, block] = self.with_moments(fields)
            self._adjoints[weld] = by_motion, by_force
        return self._adjoints[weld]

    def values(self, weld: WeldProbe, cut_motion: np.ndarray) -> np.ndarray:
        """The weld's rows under a motion of the cut alone. Adjoint fields that are at hand save the solve."""
        if weld in self._adjoints:
            return np.tensordot(self._adjoints[weld][0], cut_motion, axes=((0, 1), (0, 1)))
        unloaded = np.zeros((len(self.system.model.nodes), 3, cut_motion.shape[2]))
        return weld.probe.apply(self.solve(cut_motion, unloaded))

    def cut_stress(self, vector: np.ndarray) -> np.ndarray:
        """The stress (nodes, 6) of one vector, of which only that at the cut nodes is right."""
        return nodal_stresses(self._beside_cut, vector)

    @cached_property
    def _beside_cut(self) -> Model:
        model = self.system.model
        touching = [np.isin(block.cells, self.nodes).max(axis=1) for block in model.blocks]
        return some_elements(model, touching)

    def with_moments(self, vectors: np.ndarray) -> np.ndarray:
        """The displacements v in the solid's vectors, and x × v beside them: (nodes, 6, k)."""
        xyz = self.system.model.nodes
        moved = vectors.reshape(len(xyz), 6, -1)[:, :3]
        return np.concatenate([moved, np.cross(xyz[:, :, None], moved, axis=1)], axis=1)

    def release(self) -> None:
        self.__dict__.pop("_cut_stiffness", None)
        self.system.release()
        self._adjoints.clear()


class _Family(list[HeldSolid]):
    """The ways in which one mesh is held. It lives as long as any detail with that mesh."""


_by_detail: WeakKeyDictionary[Detail, _Family] = WeakKeyDictionary()
_by_mesh: WeakValueDictionary[str, _Family] = WeakValueDictionary()


def held_solid(detail: Detail, cut: CutBoundary) -> HeldSolid:
    if detail not in _by_detail:
        _by_detail[detail] = _by_mesh.setdefault(detail.model.fingerprint(), _Family())
    family = _by_detail[detail]
    for solid in family:
        if solid.held_like(cut):
            return solid
    family.append(HeldSolid(detail.model, cut))
    return family[-1]
