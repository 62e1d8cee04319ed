"""The outer surface of a solid model, as facets."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.elements.base import unit
from fem.elements.quadrature import gauss, simplex
from fem.elements.shapes import FACE_SHAPES
from fem.model import Model

# Facets that meet at less than this belong to one face.
SMOOTH = np.cos(np.radians(20))


class Samples(NamedTuple):
    """Integration points of facets. `weights` interpolates from the model's nodes: (points, nodes)."""

    facets: np.ndarray
    points: np.ndarray
    normals: np.ndarray
    areas: np.ndarray
    weights: sparse.csr_array


@dataclass(frozen=True, eq=False)
class Surface:
    """`cells` has eight entries a facet, of which the first `counts` are its nodes and the rest repeat its first."""

    nodes: np.ndarray
    cells: np.ndarray
    counts: np.ndarray

    @cached_property
    def corners(self) -> np.ndarray:
        """(facets, 4), anticlockwise from outside. A triangle ends on its first corner again."""
        return _corners(self.cells, self.counts)

    @cached_property
    def _geometry(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        samples = self.sample(np.arange(len(self.cells)))
        total = sparse.csr_array((samples.areas, (samples.facets, np.arange(len(samples.areas)))))
        areas = total.sum(axis=1)
        return total @ samples.points / areas[:, None], unit(total @ samples.normals), areas

    @property
    def centres(self) -> np.ndarray:
        return self._geometry[0]

    @property
    def normals(self) -> np.ndarray:
        return self._geometry[1]

    @property
    def areas(self) -> np.ndarray:
        return self._geometry[2]

    @cached_property
    def faces(self) -> np.ndarray:
        """For each facet the number of its face: the smooth piece of surface that it is part of."""
        touching = self.incidence(np.arange(len(self.cells)))
        shared = (touching.T @ touching).tocoo()
        joined = (shared.data >= 2) & (
            (self.normals[shared.row] * self.normals[shared.col]).sum(axis=1) > SMOOTH
        )
        graph = sparse.coo_array(
            (shared.data[joined], (shared.row[joined], shared.col[joined])), shared.shape
        )
        return connected_components(graph, directed=False)[1]

    def incidence(self, facets: np.ndarray) -> sparse.csr_array:
        """(nodes, these facets): one where the facet has the node."""
        column, slot = np.nonzero(np.arange(8) < self.counts[facets, None])
        rows = self.cells[facets[column], slot]
        return sparse.csr_array((np.ones(len(rows)), (rows, column)), shape=(len(self.nodes), len(facets)))

    def facets_of(self, nodes: np.ndarray) -> np.ndarray:
        """The facets whose nodes are all among these."""
        return np.flatnonzero(np.isin(self.cells, nodes).all(axis=1))

    def triangles(self) -> tuple[np.ndarray, np.ndarray]:
        """The surface as flat triangles (count, 3, 3) between corners, and the facet of each."""
        quads = np.flatnonzero(self.counts % 4 == 0)
        corners = np.vstack([self.corners[:, :3], self.corners[quads][:, [0, 2, 3]]])
        return self.nodes[corners], np.concatenate([np.arange(len(self.cells)), quads])

    def sample(self, facets: np.ndarray) -> Samples:
        owners, vectors, weights = [], [], []
        for count in np.unique(self.counts[facets]):
            shape, chosen = FACE_SHAPES[count], facets[self.counts[facets] == count]
            rule, cells = simplex(2, 2) if shape.simplex else gauss(2, 2), self.cells[chosen, :count]
            tangents = np.einsum(
                "pkd,fkx->dfpx", shape.derivatives(rule.points), self.nodes[cells], optimize=True
            )
            vectors.append((np.cross(*tangents) * rule.weights[:, None]).reshape(-1, 3))
            owners.append(np.repeat(chosen, len(rule.points)))
            values = np.tile(shape.values(rule.points), (len(chosen), 1))
            columns = np.repeat(cells, len(rule.points), axis=0)
            starts = np.arange(len(values) + 1) * count
            weights.append(
                sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(values), len(self.nodes)))
            )
        matrix, vector = sparse.vstack(weights, format="csr"), np.vstack(vectors)
        return Samples(
            np.concatenate(owners), matrix @ self.nodes, unit(vector), np.linalg.norm(vector, axis=1), matrix
        )


def _corners(cells: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return np.where((counts % 3 == 0)[:, None], cells[:, [0, 1, 2, 0]], cells[:, :4])


_surfaces: WeakKeyDictionary[Model, Surface] = WeakKeyDictionary()


def surface_of(model: Model) -> Surface:
    """The element sides that no other element shares."""
    if model not in _surfaces:
        sides, sizes = [], []
        for block in model.blocks:
            for side in range(len(block.element.shape.sides)):
                nodes = block.element.shape.side_nodes(side)
                sides.append(block.cells[:, nodes + nodes[:1] * (8 - len(nodes))])
                sizes.append(np.full(len(block.cells), len(nodes)))
        cells, counts = np.vstack(sides), np.concatenate(sizes)
        keys = cells[:, :4].copy()
        keys[counts % 3 == 0, 3] = -1
        keys.sort(axis=1)
        order = np.lexsort(keys.T)
        same = np.r_[False, (np.diff(keys[order], axis=0) == 0).all(axis=1), False]
        single = np.sort(order[~(same[:-1] | same[1:])])
        # A collapsed element has sides with no area.
        xyz = model.nodes[_corners(cells[single], counts[single])]
        areas = np.linalg.norm(np.cross(xyz[:, 2] - xyz[:, 0], xyz[:, 3] - xyz[:, 1]), axis=1)
        single = single[areas > 1e-20 * model.size**2]
        _surfaces[model] = Surface(model.nodes, cells[single], counts[single])
    return _surfaces[model]
