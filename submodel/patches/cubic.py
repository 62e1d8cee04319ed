"""Cubic terms for the long tetrahedra of a solid.

One layer of 10-node tetrahedra bends with a constant curvature in each, and is too stiff where they are several
thicknesses long. So long edges get the hierarchical term a b (a - b) in their volume coordinates, and faces between
long edges get a b c. Both vanish at all ten nodes, so the nodes' displacements keep their meaning.
"""

from functools import cache
from itertools import combinations

import numpy as np
from scipy import sparse

from fem.elements.quadrature import thorough
from fem.elements.shapes import Shape
from fem.location import Location
from fem.model import Model

_EDGES, _FACES = (np.array(list(combinations(range(4), count))) for count in (2, 3))


def _terms(L: np.ndarray) -> np.ndarray:
    """All twenty at volume coordinates (..., 4): corners, edges, cubic edges and faces."""
    a, b = L[..., _EDGES[:, 0]], L[..., _EDGES[:, 1]]
    return np.concatenate(
        [L * (2 * L - 1), 4 * a * b, 10 * a * b * (a - b), 27 * L[..., _FACES].prod(axis=-1)], axis=-1
    )


class CubicSolid:
    """A model of one block of straight 10-node tetrahedra. Its `count` terms start with its nodes.

    Edges longer than `longest` are cubic, except in the elements that hold only `plain` nodes.
    """

    def __init__(self, model: Model, longest: float, plain: np.ndarray) -> None:
        self.model, block = model, model.blocks[0]
        # With the corners in the order of their numbers, neighbours agree on the sign of an edge's term.
        self._order = np.argsort(block.cells[:, :4], axis=1)
        corners = np.take_along_axis(block.cells, self._order, axis=1)
        between = np.zeros((4, 4), dtype=int)
        for k, (a, b) in enumerate(block.element.shape.midsides):
            between[a, b] = between[b, a] = 4 + k
        middles = np.take_along_axis(
            block.cells, between[self._order[:, _EDGES[:, 0]], self._order[:, _EDGES[:, 1]]], axis=1
        )
        long = np.linalg.norm(np.diff(model.nodes[corners[:, _EDGES]], axis=2)[:, :, 0], axis=2) > longest
        long &= ~np.isin(middles, plain)
        sides = np.array(
            [[_EDGES.tolist().index(list(pair)) for pair in combinations(face, 2)] for face in _FACES]
        )
        wide = long[:, sides].sum(axis=2) >= 2
        face_keys = middles[:, sides[:, 0]] * len(model.nodes) + middles[:, sides[:, 1]]
        self.count, columns = len(model.nodes), [corners, middles]
        for keys, used in ((middles, long), (face_keys, wide)):
            known, index = np.unique(keys[used], return_inverse=True)
            numbers = np.full(keys.shape, -1)
            numbers[used] = self.count + index
            columns.append(numbers)
            self.count += len(known)
        self._cells = np.hstack(columns)

    def values(self, found: Location) -> sparse.csr_array:
        """(places, terms)."""
        L = np.column_stack([1 - found.natural.sum(axis=1), found.natural])
        values, cells = (
            _terms(np.take_along_axis(L, self._order[found.element], axis=1)),
            self._cells[found.element],
        )
        used = (cells >= 0) & (np.abs(values) > 1e-12)
        return sparse.csr_array(
            (values[used], (np.nonzero(used)[0], cells[used])), shape=(len(cells), self.count)
        )

    def stiffness(self) -> sparse.csr_array:
        """The upper triangle, three rows a term. With S = ∫ ∇N_a ∇N_bᵀ, a pair has λ S + μ Sᵀ + μ tr(S) I."""
        xyz = self.model.nodes[self._cells[:, :4]]
        jacobians = xyz[:, 1:] - xyz[:, :1]
        inverse, volumes = np.linalg.inv(jacobians), np.abs(np.linalg.det(jacobians))
        products = np.einsum("eik,ejl,e->ijekl", inverse, inverse, volumes).reshape(9, -1, 9)
        pairs = (self._cells[:, :, None] <= self._cells[:, None]) & (self._cells[:, :, None] >= 0)
        element, a, b = np.nonzero(pairs)
        keys, index = np.unique(
            self._cells[element, a] * self.count + self._cells[element, b], return_inverse=True
        )
        integrals, places = _integrals(self.model.blocks[0].element.shape), np.flatnonzero(pairs)
        S = np.stack(
            [np.bincount(index, (each @ integrals).ravel()[places]) for each in products], axis=1
        ).reshape(-1, 3, 3)
        material = self.model.blocks[0].section.material
        shear = material.young / (2 + 2 * material.poisson)
        lame = 2 * shear * material.poisson / (1 - 2 * material.poisson)
        blocks = lame * S + shear * (
            S.swapaxes(1, 2) + np.trace(S, axis1=1, axis2=2)[:, None, None] * np.eye(3)
        )
        rows, columns = np.divmod(keys, self.count)
        blocks[rows == columns] *= np.triu(np.ones((3, 3)))
        starts = np.searchsorted(rows, np.arange(self.count + 1))
        matrix = sparse.bsr_array((blocks, columns, starts), shape=(3 * self.count,) * 2).tocsr()
        matrix.eliminate_zeros()
        return matrix


@cache
def _integrals(shape: Shape) -> np.ndarray:
    """∫ ∂N_a/∂ξ_k ∂N_b/∂ξ_l over the natural cell: (k l, a b). A complex step gives the derivatives exactly."""
    points, weights = thorough(shape, 4)
    moved = points + 1e-30j * np.eye(3)[:, None]
    slopes = _terms(np.concatenate([1 - moved.sum(axis=2, keepdims=True), moved], axis=2)).imag / 1e-30
    return np.einsum("kpa,lpb,p->klab", slopes, slopes, weights).reshape(9, -1)
