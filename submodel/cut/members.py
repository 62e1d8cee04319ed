"""Which members of the global model a solid stands for, and which only pass by or hang on to it."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.elements.base import unit
from fem.elements.beam import lengths
from fem.model import Model
from submodel.cut.boundary import CutBoundary
from submodel.cut.hosts import BEAM, Hosts, shell_planes
from submodel.cut.transfer import scatter
from submodel.solids.surface import SMOOTH


def _members(model: Model) -> np.ndarray:
    """For each element the number of its member: a smooth plate, a straight run of beams, or a block of solids."""
    kinds, centres, directions, thicknesses, touching = [], [], [], [], []
    for index, block in enumerate(model.blocks):
        xyz, count, family = model.nodes[block.cells], len(block.cells), block.element.family
        centre, direction, thickness = (
            xyz.mean(axis=1),
            np.tile([1.0, 0, 0], (count, 1)),
            np.full(count, np.inf),
        )
        if family == "shell":
            plane = shell_planes(block, model.nodes)
            centre, direction = centre + plane.arms.mean(axis=1), plane.axes[:, 2]
            thickness = plane.thickness.mean(axis=1)
        elif family == "beam":
            direction = unit(xyz[:, 1] - xyz[:, 0])
        kinds.append(np.full(count, {"shell": -1, "beam": -2}.get(family, index)))
        centres.append(centre)
        directions.append(direction)
        thicknesses.append(thickness)
        ones = np.ones((count, 1, block.cells.shape[1]))
        touching.append(scatter(ones, np.arange(count), block.cells, (count, len(model.nodes))))
    kind, centre, direction, thickness = map(np.concatenate, (kinds, centres, directions, thicknesses))
    nodes = sparse.vstack(touching, format="csr")
    one, other = (nodes @ nodes.T).nonzero()
    cosine = (direction[one] * direction[other]).sum(axis=1)
    between = unit(direction[one] + np.sign(cosine)[:, None] * direction[other])
    level = np.abs(((centre[one] - centre[other]) * between).sum(axis=1)) < 0.45 * (
        thickness[one] + thickness[other]
    )
    joined = (kind[one] == kind[other]) & (np.abs(cosine) > SMOOTH) & level
    graph = sparse.coo_array(
        (np.ones(joined.sum()), (one[joined], other[joined])), shape=(len(kind), len(kind))
    )
    return connected_components(graph, directed=False)[1]


def represented(
    model: Model, pairs: Hosts, hosts: Hosts, volumes: np.ndarray, cut: CutBoundary
) -> np.ndarray:
    """Which elements the solid stands for. `pairs` and `hosts` are those of the centres of its elements."""
    members, starts = _members(model), model.element_starts
    member = members[starts[hosts.block] + hosts.element]
    own = np.zeros(len(volumes), dtype=int)
    own[hosts.point] = member
    # Material in the overlap of two plates proves neither.
    rival = (members[starts[pairs.block] + pairs.element] != own[pairs.point]) & (pairs.family != BEAM)
    alone = ~np.isin(hosts.point, pairs.point[rival])
    proven = [member[alone & (hosts.family != BEAM)]]
    proven.append(members[starts[cut.hosts.block] + cut.hosts.element][cut.hosts.family == BEAM])
    for index, block in enumerate(model.blocks):
        if block.element.family == "beam":
            section: Any = block.section
            rows = hosts.block == index
            filled = np.bincount(hosts.element[rows], volumes[hosts.point[rows]], len(block.cells))
            full = filled > 0.5 * section.area * lengths(model.nodes[block.cells])
            proven.append(members[starts[index] + np.flatnonzero(full)])
    return np.isin(members, np.concatenate(proven))
