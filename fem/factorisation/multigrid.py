"""An approximate solver for a solid too large to factorise: smoothed aggregation (Vaněk, Mandel and Brezina 1996).

Gauss-Seidel sweeps take out the short waves of the error. The long ones are solved for exactly on a coarse
grid, whose unknowns are the rigid motions of small clusters of nodes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.dofs import rigid_arm
from fem.factorisation.base import Factorisation
from fem.factorisation.iteration import symmetric_product
from fem.factorisation.ordering import fill_reducing_order, node_graph
from fem.jit import kernel
from fem.reduction import Rows, compressed_rows
from fem.threads import share_out


class Places(NamedTuple):
    """The model's nodes, and where each unknown stands among their six degrees of freedom each."""

    xyz: np.ndarray
    unknowns: np.ndarray


@kernel
def _sweep(upper: Rows, right: np.ndarray, x: np.ndarray, lower_part: np.ndarray, forward: bool) -> None:
    """One Gauss-Seidel sweep, which adds the strict lower triangle times the new x to `lower_part`.

    Going backward it must start from x = 0.
    """
    indptr, indices, data = upper
    for step in range(len(x)):
        i = step if forward else len(x) - 1 - step
        columns, values = indices[indptr[i] + 1 : indptr[i + 1]], data[indptr[i] + 1 : indptr[i + 1]]
        total = right[i] - lower_part[i]
        for p in range(len(columns)):
            total -= values[p] * x[np.uint32(columns[p])]
        x[i] = own = total / data[indptr[i]]
        for p in range(len(columns)):
            lower_part[np.uint32(columns[p])] += values[p] * own


def _clusters(graph: sparse.csr_matrix) -> np.ndarray:
    """Each node's cluster: a root with all its neighbours. The rest join the one that they touch most."""
    cluster, count = np.full(graph.shape[0], -1), 0
    for node in range(len(cluster)):
        if cluster[node] < 0:
            neighbours = graph.indices[graph.indptr[node] : graph.indptr[node + 1]]
            if cluster[neighbours].max(initial=-1) < 0:
                cluster[neighbours] = cluster[node] = count
                count += 1
    taken, rest = np.flatnonzero(cluster >= 0), np.flatnonzero(cluster < 0)
    if len(rest):
        member = sparse.csr_matrix((np.ones(len(taken)), (taken, cluster[taken])), (len(cluster), count))
        cluster[rest] = np.ravel((graph[rest] @ member).argmax(axis=1))
    return cluster


def _rigid_motions(
    places: Places, cluster: np.ndarray, diagonal: np.ndarray
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The independent rigid motions of each cluster as columns, and the cluster of each column."""
    size = len(cluster)
    summing = sparse.csr_matrix((diagonal, (cluster, np.arange(size))))
    xyz = places.xyz[places.unknowns // 6]
    arms = xyz - xyz[np.unique(cluster, return_index=True)[1]][cluster]
    motions = rigid_arm(arms)[np.arange(size), places.unknowns % 6]
    gram = np.stack([summing @ (motions * motions[:, [k]]) for k in range(6)], axis=1)
    lengths = np.sqrt(np.einsum("cii->ci", gram))
    lengths[lengths == 0] = 1
    squares, axes = np.linalg.eigh(gram / lengths[:, :, None] / lengths[:, None])
    kept = squares > 1e-8
    turns = axes / lengths[:, :, None] / np.sqrt(np.where(kept, squares, 1))[:, None]
    values = np.einsum("ui,uij->uj", motions, turns[cluster])
    columns = 6 * cluster[:, None] + np.arange(6)
    basis = sparse.csr_matrix((values.ravel(), columns.ravel(), 6 * np.arange(size + 1)))
    return basis[:, np.flatnonzero(kept)], np.nonzero(kept)[0]


def _greatest_eigenvalue(upper: sparse.csr_matrix, diagonal: np.ndarray) -> float:
    """Of the matrix over its diagonal, roughly."""
    vector = np.random.default_rng(0).standard_normal((len(diagonal), 1))
    for _ in range(12):
        vector = symmetric_product(upper, diagonal, vector / np.linalg.norm(vector)) / diagonal[:, None]
    return float(np.linalg.norm(vector))


class TwoGrids(Factorisation):
    """Its solve is one symmetric cycle. `direct` factorises the coarse grid."""

    def __init__(
        self,
        upper: sparse.csr_matrix,
        order: np.ndarray,
        places: Places,
        direct: Callable[[sparse.csr_matrix, np.ndarray], Factorisation],
    ) -> None:
        self._places, self._direct = places, direct
        super().__init__(upper, order, True)

    def _factorise(self, upper: sparse.csr_matrix, order: np.ndarray, definite: bool) -> None:
        self._upper, diagonal = compressed_rows(upper), upper.diagonal()
        node = np.unique(self._places.unknowns // 6, return_inverse=True)[1]
        rigid, owners = _rigid_motions(self._places, _clusters(node_graph(upper, node))[node], diagonal)
        damping = 4 / 3 / _greatest_eigenvalue(upper, diagonal)
        above, below = share_out(lambda triangle: (triangle @ rigid).tocsr(), [upper, upper.T])
        self._basis = ((1 + damping) * rigid - sparse.diags(damping / diagonal) @ (above + below)).tocsr()
        del above, below
        half = self._basis.T.tocsr() @ (upper @ self._basis - sparse.diags(diagonal / 2) @ self._basis)
        coarse = sparse.triu(half + half.T, format="csr")
        # Smoothing can make columns depend on each other, and only the cycle's speed depends on this matrix.
        coarse.setdiag(coarse.diagonal() * (1 + 1e-13))
        coarse.sort_indices()
        self._coarse = self._direct(coarse, fill_reducing_order(coarse, owners))

    def _solve(self, right: np.ndarray) -> np.ndarray:
        loads = np.ascontiguousarray(right.T)
        x, lower_part = np.zeros(loads.shape), np.zeros(loads.shape)

        def sweep(forward: bool) -> None:
            share_out(lambda k: _sweep(self._upper, loads[k], x[k], lower_part[k], forward), range(len(x)))

        sweep(forward=False)
        x -= (self._basis @ self._coarse.solve(self._basis.T @ lower_part.T)).T
        lower_part[:] = 0
        sweep(forward=True)
        return x.T
