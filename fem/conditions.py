"""What acts on nodes without being an element: supports, links, equations, masses and springs.

Nodes are given as an index, as several, or as the name of one of the model's node sets.
"""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from fem.dofs import ALL, Dofs
from fem.notebook import short_repr

Nodes = ArrayLike | str


@dataclass(frozen=True, eq=False)
class Support:
    """Holds the nodes in `dofs`. For a skew support the rows of `axes` are its x, y and z: (3, 3) or (n, 3, 3)."""

    nodes: Nodes
    dofs: Dofs = ALL
    axes: ArrayLike | None = None

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class RigidLink:
    """Each follower moves with its leader as a rigid body, exactly, in `dofs`. One leader may lead them all."""

    leaders: Nodes
    followers: Nodes
    dofs: Dofs = ALL

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class Equation:
    """``Σ coefficient · u(node, dof) = 0``. Arrays of shape (equations, terms) give many at once.

    Equations may be chained, and may name supported or linked nodes, in any order.
    """

    nodes: ArrayLike
    dofs: Dofs
    coefficients: ArrayLike

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class PointMass:
    """A mass at each node (one value, or one each) that acts in `directions` only. In rx, ry, rz: an inertia."""

    nodes: Nodes
    mass: ArrayLike
    directions: Dofs = "x y z"

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class Spring:
    """A spring at each node in each direction of `dof`: to the ground, or to the matching node of `others`.

    `axes` turns the directions as for a `Support`. A spring between nodes that lie apart has no lever arm, so
    one across the line that joins them does not balance moments.
    """

    nodes: Nodes
    stiffness: ArrayLike
    dof: Dofs
    others: Nodes | None = None
    axes: ArrayLike | None = None

    __repr__ = short_repr
