"""How a solid is tied to the nodes of the shells that it replaces.

Along the cut the ties are a mortar: the solid and the shells agree in the mean, weighted by each node's hat
function, in three displacements and two rotations. So the cut face stays free to warp and to contract. A node
inside the patch that anything else acts on is tied to the mean rigid motion of a few points round it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.dofs import rigid_arm
from fem.elements.base import unit
from submodel.cut.transfer import scatter
from submodel.patches.extent import Patch

_GAUSS = np.array([-0.5, 0.5]) / np.sqrt(3)
_MOST_STRETCHES = 12  # Of one side, each with two Gauss points.
_IN_LINE = 0.97


class Samples(NamedTuple):
    """Points in the shells, each with its shell, and the two nodes that it moves with in these shares."""

    points: np.ndarray
    shells: np.ndarray
    nodes: np.ndarray
    shares: np.ndarray


class Ties(NamedTuple):
    """`means` (ties, 3 samples) are lengths, made from the samples' displacements. `thickness` is each tie's."""

    samples: Samples
    means: sparse.csr_array
    thickness: np.ndarray


def joined(parts: list[Ties]) -> Ties:
    samples = Samples(*map(np.concatenate, zip(*(part.samples for part in parts), strict=True)))
    means = sparse.block_diag([part.means for part in parts], format="csr")
    return Ties(samples, sparse.csr_array(means), np.concatenate([part.thickness for part in parts]))


def nodal_motion(samples: Samples, points: np.ndarray, nodes: np.ndarray) -> sparse.csr_array:
    """The displacements of the samples, which lie at `points`, on rigid arms from their nodes."""
    arms = points - np.einsum("pk,pkx->px", samples.shares, nodes[samples.nodes])
    blocks = (rigid_arm(arms)[:, :3, None] * samples.shares[:, None, :, None]).reshape(-1, 3, 12)
    columns = (6 * samples.nodes[:, :, None] + np.arange(6)).reshape(-1, 12)
    return scatter(blocks, np.arange(len(points)), columns, (len(points), 6 * len(nodes)))


def _hats(patch: Patch) -> np.ndarray:
    """A number for each end of each cut side. Sides share one where a plate's cut runs straight on."""
    sides, rows = patch.shells.sides, patch.cut_sides
    plates = patch.junctions.plates[sides.shell[rows]]
    known: dict[tuple[int, int], tuple[int, int]] = {}
    numbers = np.arange(2 * len(rows)).reshape(-1, 2)
    for k, end in np.ndindex(numbers.shape):
        before, number = known.setdefault(
            (sides.ends[rows[k], end], plates[k]), (int(rows[k]), int(numbers[k, end]))
        )
        if sides.away[before] @ sides.away[rows[k]] > _IN_LINE:
            numbers[k, end] = number
    return np.unique(numbers, return_inverse=True)[1].reshape(-1, 2)


def cut_ties(patch: Patch) -> Ties:
    shells, sides, rows = patch.shells, patch.shells.sides, patch.cut_sides
    ends = shells.model.nodes[sides.ends[rows]]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts = np.ceil(lengths / sides.thickness[rows] / 3).clip(1, _MOST_STRETCHES).astype(int)
    side = np.repeat(np.arange(len(rows)), 4 * counts)
    place = np.arange(len(side)) - np.repeat(4 * (np.cumsum(counts) - counts), 4 * counts)
    along = (place // 4 + 0.5 + _GAUSS[place // 2 % 2]) / counts[side]
    level, shares = _GAUSS[place % 2], np.column_stack([1 - along, along])

    shell, nodes = sides.shell[rows[side]], sides.ends[rows[side]]
    corner = (shells.cells[shell][:, None] == nodes[:, :, None]).argmax(axis=2)
    thickness, offset = (
        (shares * each[shell[:, None], corner]).sum(axis=1) for each in (shells.thickness, shells.offset)
    )
    normal = shells.normal[shell]
    points = np.einsum("pk,pkx->px", shares, ends[side]) + (offset + level * thickness)[:, None] * normal

    hats = _hats(patch)[side]
    count = hats.max(initial=-1) + 1
    weights = shares * (thickness * (lengths / counts)[side])[:, None]
    weights /= np.bincount(hats.ravel(), weights.ravel())[hats]
    first = np.unique(hats, return_index=True)[1] // 2
    across = sides.away[rows[side[first]]]
    frames = np.stack([across, np.cross(normal[first], across), normal[first]], axis=1)
    means = sparse.csr_array((5 * count, 3 * len(points)))
    for end in (0, 1):
        frame = frames[hats[:, end]]
        turn = np.sign(level * (frame[:, 2] * normal).sum(axis=1))[:, None, None] * frame[:, :2]
        blocks = weights[:, end, None, None] * np.concatenate([frame, turn], axis=1)
        columns = 3 * np.arange(len(points))[:, None] + np.arange(3)
        means += scatter(blocks, hats[:, end], columns, (count, 3 * len(points)))
    return Ties(Samples(points, shell, nodes, shares), means, np.repeat(thickness[first], 5))


def node_ties(patch: Patch, nodes: np.ndarray) -> Ties:
    """Two points in each shell at the node, a third of the way across it."""
    shells = patch.shells
    row, shell, corner = (np.repeat(each, 4) for each in shells.around(nodes))
    row, shell, corner = (each[patch.inside[shell]] for each in (row, shell, corner))
    place, count = np.arange(len(row)), shells.real[shell].sum(axis=1)
    thickness, offset = shells.thickness[shell, corner], shells.offset[shell, corner]
    own = shells.model.nodes[nodes[row]]
    beside = shells.model.nodes[shells.cells[shell, (corner + 1 - 2 * (place // 2 % 2)) % count]]
    points = 0.55 * own + 0.3 * shells.centre[shell] + 0.15 * beside
    points += (offset + _GAUSS[place % 2] * thickness)[:, None] * unit(shells.normal[shell])

    numbers = np.bincount(row, minlength=len(nodes))[:, None]
    centres = np.zeros((len(nodes), 3))
    np.add.at(centres, row, points)
    arms = rigid_arm(points - (centres / numbers)[row])[:, :3]
    squares = np.zeros((len(nodes), 6, 6))
    np.add.at(squares, row, arms.swapaxes(1, 2) @ arms)
    blocks = np.linalg.inv(np.linalg.cholesky(squares * numbers[:, :, None]))[row] @ arms.swapaxes(1, 2)
    means = scatter(blocks, row, 3 * place[:, None] + np.arange(3), (len(nodes), 3 * len(points)))
    samples = Samples(points, shell, np.tile(nodes[row, None], 2), np.full((len(row), 2), 0.5))
    return Ties(samples, means, np.repeat(np.bincount(row, thickness, len(nodes)) / numbers[:, 0], 6))


def cut_sections(patch: Patch) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes of the cut, their areas, and what (nodes, 6, 6) turns their forces into root mean square stresses.

    Of the moments only that about a straight cut counts: the others hold the shells' drilling moments.
    """
    sides, rows = patch.shells.sides, patch.cut_sides
    nodes, index = np.unique(sides.ends[rows].ravel(), return_inverse=True)
    ends = np.repeat(patch.shells.model.nodes[sides.ends[rows]], 2, axis=0)
    thickness, along = np.repeat(sides.thickness[rows], 2), ends[:, 1] - ends[:, 0]
    shares = thickness * np.linalg.norm(along, axis=1) / 2
    areas, moduli = (np.bincount(index, each) for each in (shares, shares * thickness / np.sqrt(12)))
    about = np.zeros((len(nodes), 3, 3))
    np.add.at(
        about, index, unit(along)[:, :, None] * unit(along)[:, None] / np.bincount(index)[index, None, None]
    )
    straight = (about**2).sum(axis=(1, 2)) > _IN_LINE
    matrices = np.zeros((len(nodes), 6, 6))
    matrices[:, :3, :3] = np.eye(3) / areas[:, None, None]
    matrices[:, 3:, 3:] = about * (straight / moduli)[:, None, None]
    return nodes, areas, matrices
