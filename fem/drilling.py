"""Moments that enter a flat shell at one node, about its normal.

A plate has no stiffness against such a moment. The element's drilling stiffness stands in, and gives way four
times as much with each halving of the mesh.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.constraints import link_pairs, support_rows
from fem.elements.shell import DRILLING, normals
from fem.model import Block, Model
from fem.sections import ShellSection

FLAT_DEGREES = 10
# The share of the strain energy in drilling beyond which the answer depends on the mesh.
SHARE = 0.05
_REMEDY = "run the beam on along the shell's nodes, or tie it to several of them"


def hanging_beams(model: Model, joints: sparse.csr_matrix) -> Iterator[str]:
    """Beams that only one node of a flat shell holds. `joints` is the graph of links, equations and springs."""
    beams, shells = _cells(model, "beam"), _cells(model, "shell")
    if not len(beams) or not len(shells):
        return
    count, ends = len(model.nodes), beams.reshape(-1, 2)
    lines = np.vstack([ends, _cells(model, "bar").reshape(-1, 2)])
    graph = joints + sparse.csr_matrix((np.ones(len(lines)), tuple(lines.T)), joints.shape)
    group = connected_components(graph, directed=False)[1]
    on_shell = np.bincount(shells, minlength=count) > 0
    held = (
        np.bincount(
            np.concatenate([_cells(model, "solid"), support_rows(model).indices // 6]), minlength=count
        )
        > 0
    )
    for spring in model.springs:
        held[model.node_indices(spring.nodes, "a spring")] |= spring.others is None
    hanging = (np.bincount(group, on_shell) == 1) & (np.bincount(group, held) == 0)
    ends = ends[hanging[group[ends[:, 0]]]]
    if not len(ends):
        return
    roots = np.flatnonzero(on_shell & np.isin(group, group[ends]))
    normal = _flat_normals(model, roots)
    root_of = np.zeros(len(hanging), dtype=int)
    root_of[group[roots]] = roots
    nodes = np.unique(ends)
    roots = root_of[group[nodes]]
    arms = model.nodes[nodes] - model.nodes[roots]
    # A post along the normal only spins, which moves nothing.
    levers = np.linalg.norm(np.cross(arms, normal[roots]), axis=1)
    if len(faulty := roots[levers > np.sin(np.radians(FLAT_DEGREES)) * np.linalg.norm(arms, axis=1)]):
        yield (
            f"a beam hangs on the drilling rotation of {model.describe_node(faulty[0])}, about the shell's normal, "
            f"and is far too soft that way; {_REMEDY}"
        )


def drilled_shells(
    model: Model, vectors: np.ndarray, forces: np.ndarray, energies: np.ndarray
) -> Iterator[str]:
    """Load cases, a column each, that lean on the drilling stiffness. `energies` are twice their strain energies."""
    if not any(block.element.family == "shell" for block in model.blocks):
        return
    entries = [
        _cells(model, "beam"),
        np.flatnonzero(forces.reshape(len(model.nodes), 2, -1)[:, 1].any(axis=1)),
    ]
    entries += [nodes for link in model.links for nodes in link_pairs(model, link)]
    flat = np.linalg.norm(_flat_normals(model, np.concatenate(entries)), axis=1) > 0
    motions = vectors.reshape(len(model.nodes), 6, -1)
    stored = np.zeros((len(model.nodes), vectors.shape[1]))
    for block in model.blocks:
        if isinstance(block.section, ShellSection):
            # An edge with two such nodes takes the moment as a couple.
            marked = flat[block.cells]
            elements = np.flatnonzero(marked.sum(axis=1) == 1)
            nodes = block.cells[elements][marked[elements]]
            np.add.at(stored, nodes, _drilling_energies(model, block, block.section, elements, motions))
    shares = stored.sum(axis=0) / energies
    if shares[case := shares.argmax()] > SHARE:
        yield (
            f"about {min(shares[case], 1):.0%} of the strain energy is in the drilling rotation of shells, "
            f"most of it at {model.describe_node(stored[:, case].argmax())}, where a moment about the normal "
            f"enters one node. The answer depends on the mesh; {_REMEDY}"
        )


def _cells(model: Model, family: str) -> np.ndarray:
    """The nodes of each element of the family, one after another."""
    pieces = (block.cells.ravel() for block in model.blocks if block.element.family == family)
    return np.concatenate([np.zeros(0, dtype=int), *pieces])


def _flat_normals(model: Model, nodes: np.ndarray) -> np.ndarray:
    """A row for every node: the normal at those of `nodes` whose shells lie in one plane, and else zero."""
    wanted, found = np.zeros(len(model.nodes), dtype=bool), np.zeros((len(model.nodes), 3))
    wanted[nodes] = True
    around = []
    for block in model.blocks:
        if block.element.family == "shell":
            cells = block.cells[wanted[block.cells].any(axis=1)]
            around.append((cells, normals(model.nodes[cells])[:, None]))
            found[cells] = around[-1][1]
    for cells, own in around:
        wanted[cells[np.abs((found[cells] * own).sum(axis=2)) < np.cos(np.radians(FLAT_DEGREES))]] = False
    return found * wanted[:, None]


def _drilling_energies(
    model: Model, block: Block, section: ShellSection, elements: np.ndarray, motions: np.ndarray
) -> np.ndarray:
    """Twice the energy (elements, cases) of the gap between the nodes' rotations and the membrane's mean one."""
    cells = block.cells[elements]
    xyz, corners = model.nodes[cells], cells.shape[1]
    normal = normals(xyz)
    areas = np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, -1] - xyz[:, 1]), axis=1) / 2
    around = (np.roll(xyz, -1, axis=1) - np.roll(xyz, 1, axis=1)) / 2
    # By Stokes's theorem the mean rotation is the circulation over twice the area.
    membrane = np.einsum("eki,ekic->ec", around, motions[cells, :3]) / (2 * areas[:, None])
    gaps = np.einsum("ei,ekic->ekc", normal, motions[cells, 3:]) - membrane[:, None]
    squares = ((gaps**2).sum(axis=1) + gaps.sum(axis=1) ** 2) / (corners * (corners + 1))
    thickness = section.at_nodes(block.cells.shape)[0][elements].mean(axis=1)
    return (DRILLING * section.material.shear_modulus * thickness * areas)[:, None] * squares
