"""Thickening the shells of a patch: one body for each piece of a plate."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fem.errors import ModelError, format_point
from submodel.junctions.lines import STRAIGHT
from submodel.patches.bodies import Body
from submodel.patches.extent import Patch


def plate_bodies(patch: Patch) -> list[Body]:
    plates = patch.junctions.plates[patch.members]
    return [
        _thickened(patch, piece)
        for plate in np.unique(plates)
        for piece in _pieces(patch, patch.members[plates == plate])
    ]


def _outline(patch: Patch, shell: int, sign: int) -> list[int]:
    return patch.shells.cells[shell, patch.shells.real[shell]][::sign].tolist()


def _edges(loop: list[int]) -> list[tuple[int, int]]:
    return list(zip(loop, loop[1:] + loop[:1], strict=True))


def _pieces(patch: Patch, members: np.ndarray) -> Iterator[dict[int, int]]:
    """Shells that hang together, each with the sign that turns its normal to the same face as the others'."""
    along = defaultdict(list)
    for shell in members.tolist():
        for edge in _edges(_outline(patch, shell, 1)):
            along[edge].append((shell, -1))
            along[edge[::-1]].append((shell, 1))
    left = set(members.tolist())
    while left:
        queue = [min(left)]
        signs = {queue[0]: 1}
        for shell in queue:
            for edge in _edges(_outline(patch, shell, signs[shell])):
                for other, sign in along[edge]:
                    if other not in signs:
                        signs[other] = sign
                        queue.append(other)
        left -= signs.keys()
        yield signs


def _directors(patch: Patch, nodes: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """At each node the vector that rises by one over every facet there, so that folds and splices are mitred."""
    row, shell, _ = patch.shells.around(nodes)
    facets = patch.shells.normal[shell]
    cosines = (facets * normals[row]).sum(axis=1)
    facets = facets * (np.sign(cosines) * (np.abs(cosines) > -np.cos(STRAIGHT) - 1e-6))[:, None]
    squares, sums = np.zeros((len(nodes), 3, 3)), np.zeros((len(nodes), 3))
    np.add.at(squares, row, facets[:, :, None] * facets[:, None])
    np.add.at(sums, row, facets)
    return np.einsum("nij,nj->ni", np.linalg.pinv(squares, rcond=1e-4, hermitian=True), sums)


def _thickened(patch: Patch, signs: dict[int, int]) -> Body:
    shells, members, sign = patch.shells, np.array(list(signs)), np.array(list(signs.values()))
    row, corner = np.nonzero(shells.real[members])
    shell = members[row]
    nodes, index = np.unique(shells.cells[shell, corner], return_inverse=True)
    values = np.column_stack([shells.normal[shell], shells.offset[shell, corner]]) * sign[row, None]
    means = np.zeros((len(nodes), 5))
    np.add.at(means, index, np.column_stack([values, shells.thickness[shell, corner]]))
    means /= np.bincount(index)[:, None]
    normals, offset, thickness = means[:, :3], means[:, 3:4], means[:, 4:]
    steps = np.abs(values[:, 3] - offset[index, 0]) / thickness[index, 0]
    if steps.max() > 0.1:
        place = format_point(shells.model.nodes[nodes[index[steps.argmax()]]])
        raise ModelError(f"the offset of '{shells.name(shell[steps.argmax()])}' jumps at {place}")
    directors = _directors(patch, nodes, normals / np.linalg.norm(normals, axis=1, keepdims=True))
    faces = [shells.model.nodes[nodes] + directors * (offset + side * thickness / 2) for side in (1, -1)]

    loops = [np.searchsorted(nodes, _outline(patch, *item)).tolist() for item in signs.items()]
    top = np.array([(loop[0], loop[k], loop[k + 1]) for loop in loops for k in range(1, len(loop) - 1)])
    edges = {edge for loop in loops for edge in _edges(loop)}
    start, end = np.array(sorted(edge for edge in edges if edge[::-1] not in edges)).reshape(-1, 2).T
    below = len(nodes)
    walls = np.array([[end, start, start + below], [end, start + below, end + below]])
    return Body(np.vstack(faces), np.vstack([top, top[:, ::-1] + below, *walls.swapaxes(1, 2)]))
