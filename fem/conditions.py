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
    """Holds nodes in some directions.

    Args:
        nodes: Indices from 0, a mask, or a node set's name.
        dofs: Directions, out of "x y z rx ry rz".
        axes: For a skew support its x, y and z as rows: (3, 3) or (n, 3, 3).
    """

    nodes: Nodes
    dofs: Dofs = ALL
    axes: ArrayLike | None = None

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class RigidLink:
    """Each follower moves with its leader as a rigid body, exactly.

    Args:
        leaders: A node for each follower, or one that leads them all.
        followers: Their nodes.
        dofs: Directions, out of "x y z rx ry rz".
    """

    leaders: Nodes
    followers: Nodes
    dofs: Dofs = ALL

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class Equation:
    """``Σ coefficient · u(node, dof) = 0``. Arrays of shape (equations, terms) give many at once.

    Equations may be chained, and may name supported or linked nodes, in any order.

    Args:
        nodes: The node of each term.
        dofs: Its direction, out of "x y z rx ry rz".
        coefficients: Its factor.
    """

    nodes: ArrayLike
    dofs: Dofs
    coefficients: ArrayLike

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class PointMass:
    """A mass at each of some nodes.

    Args:
        nodes: Indices from 0, a mask, or a node set's name.
        mass: In kg, or in rx, ry and rz an inertia in kg m². One value, or one for each node.
        directions: The only ones in which it acts.
    """

    nodes: Nodes
    mass: ArrayLike
    directions: Dofs = "x y z"

    __repr__ = short_repr


@dataclass(frozen=True, eq=False)
class Spring:
    """A spring at each of some nodes.

    A spring between nodes that lie apart has no lever arm, so one across the line that joins them does not balance
    moments.

    Args:
        nodes: Indices from 0, a mask, or a node set's name.
        stiffness: In N/m, or in N m/rad.
        dof: The directions, each of which gets a spring.
        others: The node at the other end of each. By default the ground.
        axes: They turn the directions, as for a `Support`.
    """

    nodes: Nodes
    stiffness: ArrayLike
    dof: Dofs
    others: Nodes | None = None
    axes: ArrayLike | None = None

    __repr__ = short_repr
