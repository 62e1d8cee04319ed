"""Joints that repeat: a solid built at one serves at each other whose shells are the same, turned or mirrored."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fem.probes import Probe
from submodel.cut.region import attached_nodes
from submodel.junctions.places import ShellWelds
from submodel.toes.hot_spots import WeldProbe

_SAME = 2e-5  # m. A deck's coordinates are rounded.
_FIRST_TRY = 12  # So many nodes rule out most of what does not repeat.


@dataclass(frozen=True, eq=False)
class Repeat:
    """x goes to `turn` x + `shift`, which takes each of the `nodes` to one of the `images`."""

    turn: np.ndarray
    shift: np.ndarray
    nodes: np.ndarray
    images: np.ndarray

    def of_points(self, points: np.ndarray) -> np.ndarray:
        return points @ self.turn.T + self.shift

    def of_weld(self, weld: WeldProbe) -> WeldProbe:
        """A mirror reverses rotations."""
        size = weld.probe.matrix.shape[1] // 6
        nodes = sparse.csr_array((np.ones(len(self.nodes)), (self.nodes, self.images)), shape=(size, size))
        dofs = np.kron(np.diag([1.0, np.sign(np.linalg.det(self.turn))]), self.turn.T)
        matrix = weld.probe.matrix @ sparse.kron(nodes, dofs, format="csr")
        return replace(weld, probe=Probe(matrix, stamp=weld.probe.stamp), points=self.of_points(weld.points))


class Repeats:
    """Points go by their number among those of the `welds`."""

    def __init__(self, welds: ShellWelds) -> None:
        self._welds, self._shells = welds, welds.junctions.shells

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._shells.model.nodes)

    @cached_property
    def _middles(self) -> KDTree:
        shells = self._shells
        return KDTree(shells.centre + shells.offset.mean(axis=1, keepdims=True) * shells.normal)

    @cached_property
    def _marks(self) -> np.ndarray:
        """What else must be equal at a node: its elements, their steel, its welds, and any support or tie."""
        model = self._shells.model
        marks = np.zeros((len(model.nodes), 6))
        for block in model.blocks:
            np.add.at(marks[:, 0], block.cells, 1.0)
            np.add.at(marks[:, 1], block.cells, block.section.material.young)
        real = self._shells.real
        np.add.at(marks[:, 2], self._shells.cells[real], self._shells.thickness[real])
        for line in self._welds.junctions.lines:
            marks[line.nodes, 3:5] += line.leg, line.penetration
        marks[attached_nodes(model), 5] = 1
        return marks

    def find(self, weld: WeldProbe, point: int, others: np.ndarray) -> Iterator[Repeat]:
        """Each way of taking all that the solid's `weld` reads from `point` to one of the `others`."""
        model, positions = self._shells.model, self._welds.probe.points
        nodes = np.unique(weld.probe.matrix.indices // 6)
        shells = np.flatnonzero(np.isin(self._shells.cells, nodes).all(axis=1))
        frames = self._welds.axes[np.r_[point, others]]
        frames = np.concatenate([frames, np.cross(frames[:, :1], frames[:, 1:])], axis=1)
        turns = np.concatenate([(frames[1:].swapaxes(1, 2) * [1, 1, hand]) @ frames[0] for hand in (1, -1)])
        shifts = np.tile(positions[others], (2, 1)) - turns @ positions[point]
        some = model.nodes[nodes[:: len(nodes) // _FIRST_TRY + 1]]
        # The frames rest on a few rounded nodes, so each is first tried loosely, and then fitted to all.
        loose = 0.02 * self._welds.probe.thicknesses[point] + 1e-3 * np.ptp(model.nodes[nodes], axis=0).max()
        gaps = self._tree.query(some @ turns.swapaxes(1, 2) + shifts[:, None], distance_upper_bound=loose)[0]
        for k in np.flatnonzero(np.isfinite(gaps).all(axis=1)):
            gaps, images = self._tree.query(
                model.nodes[nodes] @ turns[k].T + shifts[k], distance_upper_bound=loose
            )
            if not np.isfinite(gaps).all() or len(np.unique(images)) < len(nodes):
                continue
            repeat = _fitted(model.nodes, nodes, images, turns[k])
            same = np.abs(repeat.of_points(model.nodes[nodes]) - model.nodes[images]).max() < _SAME
            same &= np.allclose(self._marks[nodes], self._marks[images], rtol=1e-6)
            if (
                same
                and self._middles.query(repeat.of_points(self._middles.data[shells]))[0].max(initial=0)
                < 2 * _SAME
            ):
                yield repeat

    def image(self, repeat: Repeat, point: int, among: np.ndarray) -> int | None:
        """The index in `among` of the point that this one becomes."""
        positions, axes = self._welds.probe.points, self._welds.axes
        fits = np.linalg.norm(positions[among] - repeat.of_points(positions[point]), axis=1) < 10 * _SAME
        fits &= (np.einsum("pki,ki->pk", axes[among], axes[point] @ repeat.turn.T) > 0.999).all(axis=1)
        return int(fits.argmax()) if fits.any() else None


def _fitted(xyz: np.ndarray, nodes: np.ndarray, images: np.ndarray, roughly: np.ndarray) -> Repeat:
    """By least squares. Nodes in one plane leave the hand open, which the rough turn settles."""
    centres = xyz[nodes].mean(axis=0), xyz[images].mean(axis=0)
    spread = (xyz[images] - centres[1]).T @ (xyz[nodes] - centres[0])
    left, _, right = np.linalg.svd(spread + 1e-9 * np.abs(spread).max() * roughly)
    return Repeat(left @ right, centres[1] - left @ right @ centres[0], nodes, images)
