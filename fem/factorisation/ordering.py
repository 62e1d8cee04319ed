"""An order of elimination that keeps the factors small."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from fem.factorisation.base import timed


@timed("factorise")
def fill_reducing_order(upper: sparse.csr_matrix, nodes: np.ndarray) -> np.ndarray:
    """The unknowns in the order to eliminate them, from the graph of the `nodes` that they belong to.

    That graph has a ninth or less of the matrix's entries, and its order serves every matrix of the model.
    """
    _, node, weights = np.unique(nodes, return_inverse=True, return_counts=True)
    graph = node_graph(upper, node)
    rank = _rank_nodes(graph, weights) if graph.nnz else np.arange(len(weights))
    return np.argsort(rank[node], kind="stable")


def node_graph(upper: sparse.csr_matrix, node: np.ndarray) -> sparse.csr_matrix:
    """Which nodes the matrix joins. `node` holds that of each unknown, numbered without gaps."""
    member = sparse.csr_matrix((np.ones(len(node), dtype=bool), node, np.arange(len(node) + 1)))
    pattern = sparse.csr_matrix((np.ones(upper.nnz, dtype=bool), upper.indices, upper.indptr), upper.shape)
    half = sparse.triu(member.T.tocsr() @ pattern @ member, 1)
    return (half + half.T).tocsr()


def _rank_nodes(graph: sparse.csr_matrix, weights: np.ndarray) -> np.ndarray:
    """METIS's nested dissection. Where it has no wheel, SuperLU's minimum degree, which fills solids more."""
    try:
        import pymetis
    except ImportError:
        dominant = (sparse.diags(np.diff(graph.indptr) + 1.0) - graph.astype(float)).tocsc()
        options = {"SymmetricMode": True}
        return spilu(
            dominant, 1.0, 1, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options
        ).perm_c
    whole = pymetis.zero_copy_dtype()
    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(whole), graph.indices.astype(whole))
    return np.asarray(pymetis.nested_dissection(adjacency, vweights=weights.astype(whole))[1])
