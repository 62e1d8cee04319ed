"""Which shells a solid replaces: those in a box round its toes, as far as they hang together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from submodel.junctions.lines import Junctions, WeldLine
from submodel.junctions.shells import Shells
from submodel.solids.placement import Placement


@dataclass(frozen=True, eq=False)
class Patch:
    """`inside` marks the replaced ones among the junctions' shells."""

    junctions: Junctions
    inside: np.ndarray

    @property
    def shells(self) -> Shells:
        return self.junctions.shells

    @cached_property
    def members(self) -> np.ndarray:
        return np.flatnonzero(self.inside)

    @cached_property
    def areas(self) -> np.ndarray:
        """Of the `members`."""
        xyz = self.shells.model.nodes[self.shells.cells[self.members]]
        return np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, 3] - xyz[:, 1]), axis=1) / 2

    @cached_property
    def thickness(self) -> np.ndarray:
        """Of the `members`."""
        return np.average(self.shells.thickness[self.members], axis=1, weights=self.shells.real[self.members])

    @property
    def typical_thickness(self) -> float:
        """A mean in which the thin plates count most, as they do in the number of elements."""
        return float(np.average(self.thickness**-2.0, weights=self.areas) ** -0.5)

    @cached_property
    def lines(self) -> list[WeldLine]:
        return [line for line in self.junctions.lines if any(self.inside[a.shells].any() for a in line.arms)]

    @cached_property
    def cut_sides(self) -> np.ndarray:
        """The members' sides beyond which other shells go on, and their free sides that lie on supports."""
        sides, model, free = self.shells.sides, self.shells.model, self.shells.free_sides
        own = self.inside[sides.shell]
        cut = (np.bincount(sides.edge, ~own) > 0)[sides.edge]
        supported = np.zeros(len(model.nodes), dtype=bool)
        for support in model.supports:
            supported[model.node_indices(support.nodes)] = True
        cut[free] = supported[sides.ends[free]].all(axis=1)
        return np.flatnonzero(own & cut)

    @cached_property
    def elements(self) -> list[np.ndarray]:
        """For each block of the model, which of its elements are members."""
        model = self.shells.model
        marks = np.zeros(model.element_starts[-1], dtype=bool)
        marks[(model.element_starts[self.shells.block] + self.shells.element)[self.members]] = True
        return np.split(marks, model.element_starts[1:-1])


def shells_in_box(
    shells: Shells, frame: Placement, points: np.ndarray, reach: float, least: float
) -> np.ndarray:
    """Those with their centre within `reach` of the frame's origin, or any part within `least` of the points."""
    xyz = frame.to_detail(shells.model.nodes)[shells.cells]
    local = frame.to_detail(points)
    margin = (least + shells.thickness.max(axis=1) / 2 + np.abs(shells.offset).max(axis=1))[:, None]
    near = (xyz.min(axis=1) - margin < local.max(axis=0)) & (xyz.max(axis=1) + margin > local.min(axis=0))
    return near.all(axis=1) | (np.abs(frame.to_detail(shells.centre)).max(axis=1) < reach)


def patch_of(junctions: Junctions, chosen: np.ndarray, seed: int) -> Patch:
    """The chosen shells that hang together with the seed, made up so that no cut runs along a joint."""
    inside = _joined_to(junctions, chosen, seed)
    for _ in range(2):
        for line in junctions.lines:
            own = np.array([arm.shells for arm in line.arms])
            inside[own[:, inside[own].any(axis=0)]] = True
        while len(pinched := _pinches(junctions, inside)):
            inside[pinched] = True
    return Patch(junctions, _joined_to(junctions, inside, seed))


def _joined_to(junctions: Junctions, chosen: np.ndarray, seed: int) -> np.ndarray:
    sides, count = junctions.shells.sides, len(chosen)
    rows = np.flatnonzero(chosen[sides.shell])
    same = sides.edge[rows[1:]] == sides.edge[rows[:-1]]
    pairs = [np.array([sides.shell[rows[1:]][same], sides.shell[rows[:-1]][same]])]
    for line in junctions.lines:
        pairs += [
            np.array([a.shells, b.shells]) for a in line.arms if a.tied for b in line.arms if not b.tied
        ]
    one, other = np.hstack(pairs)
    both = chosen[one] & chosen[other]
    graph = sparse.coo_array((np.ones(both.sum()), (one[both], other[both])), shape=(count, count))
    parts = connected_components(graph, directed=False)[1]
    return parts == parts[seed]


def _pinches(junctions: Junctions, inside: np.ndarray) -> np.ndarray:
    """The shells to add where two parts of one plate touch at a node only."""
    shells, plates = junctions.shells, junctions.plates
    sides, count = shells.sides, plates.max() + 1
    rows = np.flatnonzero(inside[sides.shell])
    plate = plates[sides.shell[rows]]
    _, index, counts = np.unique(sides.edge[rows] * count + plate, return_index=True, return_counts=True)
    outline = index[counts == 1]
    keys, counts = np.unique(sides.ends[rows[outline]] * count + plate[outline, None], return_counts=True)
    nodes, pinched = np.divmod(keys[counts > 2], count)
    row, shell, _ = shells.around(nodes)
    return shell[(plates[shell] == pinched[row]) & ~inside[shell]]
