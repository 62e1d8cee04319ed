"""Local axes: of nodes under *TRANSFORM, and of springs under *ORIENTATION. Each is three rows x, y, z."""

import numpy as np
from scipy.spatial.transform import Rotation

from fem.decks.cards import Card
from fem.decks.mesh import DeckMesh
from fem.decks.rows import Row
from fem.decks.scope import Scope
from fem.elements.base import unit


def _rectangular(row: Row, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """x runs along a, and b lies in the plane of x and y."""
    x, z = unit(a), np.cross(unit(a), unit(b))
    if np.linalg.norm(z) < 1e-8:
        raise row.error("the two directions that define the axes are parallel or zero")
    return np.array([x, np.cross(unit(z), x), unit(z)])


class NodeAxes:
    """The axes in which a deck gives each node's boundaries, loads and equations."""

    def __init__(self, mesh: DeckMesh) -> None:
        self.turned = np.zeros(len(mesh.nodes), dtype=bool)
        self.frames = np.broadcast_to(np.eye(3), (len(mesh.nodes), 3, 3))
        for scope in mesh.scopes:
            for card in scope.all("TRANSFORM"):
                scope.refuse_if_turned(card)
                nodes = scope.members("node", card.required("NSET"), card)
                if not self.frames.flags.writeable:
                    self.frames = self.frames.copy()
                self.frames[nodes], self.turned[nodes] = _transform(mesh, scope, card, nodes), True

    def to_global(self, nodes: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Six components at each of the nodes."""
        return (vectors.reshape(-1, 2, 3) @ self.frames[nodes]).reshape(-1, 6)


def _transform(mesh: DeckMesh, scope: Scope, card: Card, nodes: np.ndarray) -> np.ndarray:
    (row,) = card.few_rows(1, 1)
    row.at_most(6, card.title)
    a, b = np.reshape(row.numbers(0, 6, "a coordinate"), (2, 3))
    if card.choice("TYPE") != "C":
        return _rectangular(row, a, b)
    if not np.linalg.norm(b - a):
        raise row.error("the two points of the cylinder's axis coincide")
    arms, z = mesh.nodes[nodes] - scope.shift - a, unit(b - a)
    y = np.cross(z, arms)
    if len(faulty := nodes[np.linalg.norm(y, axis=1) <= 1e-10 * np.abs(arms).max()]):
        raise row.error(
            f"{mesh.describe_node(faulty[0])} lies on the cylinder's axis, and has no radial direction"
        )
    return np.stack([np.cross(unit(y), z), unit(y), np.broadcast_to(z, y.shape)], axis=1)


def orientation(scope: Scope, user: Card) -> np.ndarray | None:
    """The axes that a card's ORIENTATION names, if it has one."""
    if "ORIENTATION" not in user.parameters:
        scope.refuse_if_turned(user)
        return None
    scope, name = scope.owner(user.required("ORIENTATION"))
    card = scope.orientations.find(name, user)
    if card.choice("SYSTEM", "R") not in ("R", "RECTANGULAR") or card.choice("DEFINITION") not in (
        "",
        "COORDINATES",
    ):
        raise card.error(f"{user.title} supports only a rectangular *ORIENTATION, given by coordinates")
    points, turn = card.few_rows(1, 2)
    points.at_most(9, card.title)
    a, b, origin = np.reshape(points.numbers(0, 9, "a coordinate"), (3, 3))
    axes = _rectangular(points, a - origin, b - origin)
    if (about := turn.integer(0, "the axis of the further rotation", 1)) not in (1, 2, 3):
        raise turn.error(f"the axis of the further rotation is {about}; it must be 1, 2 or 3")
    further = Rotation.from_rotvec(axes[about - 1] * turn.number(1, "the angle", 0.0), True)
    return further.apply(axes) @ scope.rotation.T
