"""*TIE: the nodes of a secondary surface follow a main one, whatever their meshes.

No node is moved. One that lies off the main surface rides on a rigid arm, so that a rigid motion strains nothing.
"""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.conditions import Equation
from fem.decks.cards import Card
from fem.decks.mesh import DeckMesh
from fem.decks.mortar import mortar_weights
from fem.decks.properties import Properties
from fem.decks.rows import Row, key, shown
from fem.decks.scope import Scope
from fem.decks.sets import find_surface, surface_nodes
from fem.decks.surfaces import Nearest, Surface, read_surface, scattered
from fem.dofs import rigid_arm
from fem.errors import ModelWarning

# The default position tolerance, over the diagonal of a main facet.
TOLERANCE = 0.05


class _Pair(NamedTuple):
    """One line of a tie, with the secondary `nodes` that are tied and their `places` on the main surface."""

    card: Card
    row: Row
    secondary: Surface
    main: Surface
    tolerance: float
    nodes: np.ndarray
    places: Nearest
    clamps_edges: bool


def surface_ties(
    mesh: DeckMesh, properties: Properties, held: np.ndarray, dialect: str | None
) -> list[Equation]:
    """`held` (nodes, 6) marks the directions that a support may hold."""
    pairs = []
    for scope in mesh.scopes:
        for card in scope.all("TIE"):
            if not (rows := list(card.rows())):
                raise card.error(f"{card.title} needs a line with its secondary and its main surface")
            pairs += [_pair(mesh, properties, scope, card, row, dialect) for row in rows]
    if not pairs:
        return []
    # In the mean, a node that something else holds too would restrain the main surface.
    claimed = (
        held | (np.bincount(np.concatenate([pair.nodes for pair in pairs]), minlength=len(held)) > 1)[:, None]
    )
    return [equation for pair in pairs for equation in _tie(mesh, pair, claimed)]


def _warn(row: Row, message: str) -> None:
    warnings.warn(str(row.error(message)), ModelWarning, stacklevel=2)


def _pair(
    mesh: DeckMesh, properties: Properties, scope: Scope, card: Card, row: Row, dialect: str | None
) -> _Pair:
    if len(row.fields) != 2:
        raise row.error(f"{card.title} takes two surfaces on a line: the secondary one, then the main one")
    secondary, main = (read_surface(mesh, properties, scope, name, row) for name in row.fields)
    first, second = map(shown, row.fields)
    if not main.groups:
        raise row.error(
            f"the main surface {second} is made of nodes; it needs the faces or edges of elements"
        )
    own, others = (surface_nodes(mesh, scope, name, card) for name in row.fields)
    if not len(nodes := np.setdiff1d(own, others)):
        raise row.error(f"{first} has no node that is not in {second} too")
    if (tolerance := card.number("POSITIONTOLERANCE", 0.0)) < 0:
        raise card.error(f"the position tolerance is {tolerance:g}; it must be positive")
    tolerance = max(tolerance or TOLERANCE * main.facet_size, 1e-6 * main.facet_size)
    if "TIEDNSET" in card.parameters:
        nodes = np.intersect1d(nodes, scope.members("node", card.required("TIED NSET"), card))
        if not len(nodes):
            raise card.error(f"the TIED NSET has no node of {first}")
        tolerance = main.facet_size
    depths = np.zeros(len(mesh.nodes))
    for group in secondary.groups:
        np.maximum.at(depths, group.cells, group.depths[:, None] * (group.shape.dimension == 2))
    places = main.nearest(mesh.nodes[nodes], depths[nodes], tolerance + main.facet_size)
    tied = places.gap <= tolerance
    if not tied.any() or ("TIEDNSET" in card.parameters and not tied.all()):
        raise row.error(
            f"{mesh.describe_node(nodes[~tied][places.gap[~tied].argmin()])} of {first} is not within {tolerance:g} "
            f"of {second}, nor is any other that is left; check the surfaces, or give a POSITION TOLERANCE"
        )
    if len(missed := np.flatnonzero(~tied & (places.aside <= TOLERANCE * main.facet_size))):
        _warn(
            row,
            f"{len(missed)} nodes of {first} face {second} but are not tied, such as "
            f"{mesh.describe_node(nodes[missed[0]])}, {places.gap[missed[0]]:.3g} from it; "
            f"the POSITION TOLERANCE is {tolerance:.3g}",
        )
    # CalculiX names a shell's edges S3 to S6, and ties them over their thickness.
    sides = {key(line.text(1))[:1] for line in find_surface(scope, row.text(0), row)[1].rows()}
    clamps = dialect == "calculix" or (dialect is None and "E" not in sides)
    return _Pair(card, row, secondary, main, tolerance, nodes[tied], places.take(tied), clamps)


def _tie(mesh: DeckMesh, pair: _Pair, claimed: np.ndarray) -> Iterator[Equation]:
    nodes, pointwise = pair.nodes, pair.main.weights(pair.places)
    rows = _rows(mesh, pair, pointwise)
    if pair.card.choice("TYPE") == "NODETOSURFACE" or not pair.secondary.groups:
        _warn_if_uneven(mesh, pair, pointwise)
    else:
        mean = mortar_weights(pair.secondary, pair.main, pair.tolerance)[nodes]
        used = ((np.diff(mean.indptr) > 0)[:, None] & ~claimed[nodes]).ravel()
        rows = sparse.diags(1.0 * used) @ _rows(mesh, pair, mean) + sparse.diags(1.0 * ~used) @ rows
    on_shell = np.abs(pointwise @ mesh.rotating - 1) < 1e-9
    turning = mesh.rotating[nodes] & on_shell
    if "NOROTATION" in pair.card.parameters:
        apart = (
            np.linalg.norm(mesh.nodes[nodes] - pointwise @ mesh.nodes, axis=1)
            > TOLERANCE * pair.main.facet_size
        )
        if (turning & apart).any():
            raise pair.card.error("NO ROTATION is not supported between shells that lie apart")
        turning[:] = False
    tied = np.column_stack([np.ones((len(nodes), 3), dtype=bool), *[turning] * 3]).ravel()
    yield from equations_of(rows.tocsr()[tied], (6 * nodes[:, None] + np.arange(6)).ravel()[tied])
    if "NOROTATION" not in pair.card.parameters:
        yield from _edges_on_solids(mesh, pair, nodes[~on_shell])


def _warn_if_uneven(mesh: DeckMesh, pair: _Pair, weights: sparse.csr_matrix) -> None:
    """Point by point, a tie of faces is exact only where the meshes match."""
    faces = all(group.shape.dimension == 2 for group in pair.main.groups)
    if pair.secondary.groups or (faces and not mesh.rotating[pair.nodes].any()):
        largest = weights.max(axis=1).toarray().ravel()
        if len(between := pair.nodes[np.abs(largest - 1) > 1e-3]):
            _warn(
                pair.row,
                f"unmatched meshes are tied node by node, as at {mesh.describe_node(between[0])}, so stresses "
                "beside the tie can be 10 % off or more; tie two surfaces of elements, SURFACE TO SURFACE",
            )


def _rows(mesh: DeckMesh, pair: _Pair, weights: sparse.csr_matrix) -> sparse.csr_matrix:
    """Six rows a node: its motion, less that of the main surface with these `weights` and of the arm from there.

    The arm turns with a main shell, else with a secondary shell or beam, else with the main face.
    """
    nodes, count = pair.nodes, len(pair.nodes)
    weights = weights.multiply(abs(weights) > 1e-10).tocsr()
    sums = np.asarray(weights.sum(axis=1)).ravel()
    weights = sparse.diags(1 / np.where(sums, sums, 1)) @ weights
    own = scattered(np.ones(count), np.arange(count), nodes, weights.shape)
    arms = (own - weights) @ mesh.nodes
    arms[np.abs(arms) < 1e-8 * pair.main.facet_size] = 0
    on_shell = np.abs(weights @ mesh.rotating - 1) < 1e-9
    carrier = (
        sparse.diags(1.0 * on_shell) @ weights + sparse.diags(1.0 * (~on_shell & mesh.rotating[nodes])) @ own
    )
    solid = np.repeat(1.0 * (~on_shell & ~mesh.rotating[nodes]), 3)
    turns = sparse.kron(carrier, np.eye(6)[3:]) + sparse.diags(solid) @ pair.main.turning(pair.places)
    index = np.arange(count)[:, None, None]
    levers = scattered(
        rigid_arm(arms)[:, :3, 3:],
        6 * index + np.arange(3)[:, None],
        3 * index + np.arange(3),
        (6 * count, 3 * count),
    )
    return sparse.kron(own - weights, sparse.identity(6)) - levers @ turns


def _edges_on_solids(mesh: DeckMesh, pair: _Pair, nodes: np.ndarray) -> Iterator[Equation]:
    """A shell's edge turns with the line between the two places where its faces meet the solid."""
    across = np.zeros(mesh.nodes.shape)
    for group in pair.secondary.groups:
        if group.shape.dimension == 1:
            across[group.cells] = (group.normals * group.depths[:, None])[:, None]
    if not len(nodes := nodes[across[nodes].any(axis=1)]):
        return
    if not pair.clamps_edges:
        _warn(
            pair.row,
            f"the shell's edge at {mesh.describe_node(nodes[0])} is hinged to the solid, as in Abaqus, "
            "which ties no rotation there; with dialect calculix it is clamped",
        )
        return
    reach = pair.tolerance + np.abs(across).sum(axis=1).max()
    top, bottom = (
        pair.main.nearest(mesh.nodes[nodes] + side * across[nodes], np.zeros(len(nodes)), reach)
        for side in (1, -1)
    )
    difference, normal = pair.main.weights(top) - pair.main.weights(bottom), pair.main.normals(top)
    levers = np.cross(difference @ mesh.nodes, normal)
    terms, shape = difference.tocoo(), (len(nodes), 6 * len(mesh.nodes))
    rows = scattered(levers, np.arange(len(nodes))[:, None], 6 * nodes[:, None] + np.arange(3, 6), shape)
    rows -= scattered(
        terms.data[:, None] * normal[terms.row],
        terms.row[:, None],
        6 * terms.col[:, None] + np.arange(3),
        shape,
    )
    sizes = np.linalg.norm(levers, axis=1)
    kept = np.flatnonzero(sizes > 0.1 * np.linalg.norm(across[nodes], axis=1))
    yield from equations_of(rows[kept], (6 * nodes + 3 + np.abs(levers).argmax(axis=1))[kept])


def equations_of(rows: sparse.csr_matrix, leading: np.ndarray) -> Iterator[Equation]:
    """Rows over a model's degrees of freedom as equations, each with its `leading` one as the first term."""
    rows.eliminate_zeros()
    counts = np.diff(rows.indptr)
    for count in np.unique(counts):
        chosen = np.flatnonzero(counts == count)
        entries = rows.indptr[chosen, None] + np.arange(count)
        order = np.argsort(rows.indices[entries] != leading[chosen, None], axis=1, kind="stable")
        entries = np.take_along_axis(entries, order, axis=1)
        dofs = rows.indices[entries].astype(np.int64)
        yield Equation(dofs // 6, dofs % 6, rows.data[entries])
