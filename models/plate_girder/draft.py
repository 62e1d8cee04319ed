"""A model drawn in coordinates. Parts that share a point share a node once it is finished."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fem.conditions import PointMass, RigidLink, Support
from fem.dofs import ALL
from fem.errors import ModelError, format_point
from fem.model import Block, Model
from fem.sections import Section
from models.plate_girder.grid import TOLERANCE

Points = NDArray[np.float64]


def grid_points(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Points:
    """Every combination of the coordinates, as (points, 3)."""
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)


def rectangles(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Points:
    """The corners (cells, 4, 3) of a flat grid. One coordinate is a number: the normal is its axis."""
    normal = [np.ndim(lines) for lines in (x, y, z)].index(0)
    points = np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)
    sheet = points.transpose(normal, (normal + 1) % 3, (normal + 2) % 3, 3)[0]
    return np.stack([sheet[:-1, :-1], sheet[1:, :-1], sheet[1:, 1:], sheet[:-1, 1:]], axis=2).reshape(
        -1, 4, 3
    )


@dataclass
class Draft:
    """Blocks as (kind, corners, section, name), links by their directions and so on, by position."""

    blocks: list[tuple[str, Points, Section, str]] = field(default_factory=list)
    links: dict[str, list[Points]] = field(default_factory=dict)
    bearings: list[tuple[Points, str]] = field(default_factory=list)
    vertical_masses: list[tuple[Points, NDArray[np.float64]]] = field(default_factory=list)

    def link(self, leaders: ArrayLike, followers: Points, dofs: str = ALL) -> None:
        """Tie points rigidly to one leader, or each to its own. A leader may be among its followers."""
        leaders = np.broadcast_to(np.asarray(leaders, dtype=float), followers.shape)
        apart = np.linalg.norm(followers - leaders, axis=1) > TOLERANCE
        self.links.setdefault(dofs, []).append(np.stack([leaders[apart], followers[apart]]))

    def finish(self, move: Callable[[Points], Points]) -> Model:
        """Number the nodes, and then `move` them to their final places."""
        bearings = np.array([point for point, _ in self.bearings])
        points = np.unique(
            np.concatenate([bearings, *(block[1].reshape(-1, 3) for block in self.blocks)]), axis=0
        )
        pairs = KDTree(points).query_pairs(TOLERANCE, output_type="ndarray")
        graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points), len(points)))
        nodes = points[np.unique(connected_components(graph, directed=False)[1], return_index=True)[1]]
        tree = KDTree(nodes)

        def index(positions: Points) -> NDArray[np.int64]:
            distance, found = tree.query(positions)
            if len(faulty := positions[distance > 2 * TOLERANCE]):
                raise ModelError(f"the bridge's mesh has no node at {format_point(faulty[0])} to connect to")
            return found

        links = {dofs: index(np.concatenate(pairs, axis=1)) for dofs, pairs in self.links.items()}
        return Model(
            move(nodes),
            [Block(kind, index(corners), section, name) for kind, corners, section, name in self.blocks],
            supports=[Support(index(point[None]), dofs) for point, dofs in self.bearings],
            links=[RigidLink(leaders, followers, dofs) for dofs, (leaders, followers) in links.items()],
            masses=[PointMass(index(where), mass, "y") for where, mass in self.vertical_masses],
            node_sets={"bearings": index(bearings)},
        )
