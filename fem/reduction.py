"""Carrying a symmetric matrix over to the unknowns that the constraints leave."""

import numpy as np
from scipy import sparse

from fem.jit import kernel

Rows = tuple[np.ndarray, np.ndarray, np.ndarray]


@kernel
def _upper_product(left: Rows, middle: Rows, right: Rows, result: Rows) -> int:
    """Rows of ``left @ middle @ right`` from the diagonal on (Gustavson 1978). Entries past the end are counted."""
    indptr, indices, data = result
    size = len(indptr) - 1
    sums, seen, columns = np.zeros(size), np.full(size, -1), np.empty(size, np.int64)
    filled = 0
    for i in range(size):
        columns[0], seen[i], count = i, i, 1
        for p in range(left[0][i], left[0][i + 1]):
            a = left[1][p]
            for q in range(middle[0][a], middle[0][a + 1]):
                b, value = middle[1][q], left[2][p] * middle[2][q]
                for r in range(right[0][b], right[0][b + 1]):
                    j = right[1][r]
                    if j >= i:
                        if seen[j] != i:
                            columns[count], seen[j] = j, i
                            count += 1
                        sums[j] += value * right[2][r]
        for k in range(count):
            if filled < len(data):
                indices[filled], data[filled] = columns[k], sums[columns[k]]
            sums[columns[k]] = 0
            filled += 1
        indptr[i + 1] = filled
    return filled


def compressed_rows(matrix: sparse.csr_matrix) -> Rows:
    return (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data,
    )


def reduce_upper(matrix: sparse.csr_matrix, basis: sparse.csr_matrix) -> sparse.csr_matrix:
    """The upper triangle of ``basis.T @ matrix @ basis``, sorted, with every diagonal entry stored."""
    size = basis.shape[1]
    factors = compressed_rows(basis.T.tocsr()), compressed_rows(matrix), compressed_rows(basis)
    room = int(0.6 * matrix.nnz) + size
    while True:
        indptr, indices, data = np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty(room)
        needed = _upper_product(*factors, (indptr, indices, data))
        if needed <= room:
            break
        room = needed
    upper = sparse.csr_matrix((data[:needed], indices[:needed], indptr), (size, size))
    upper.sort_indices()
    return upper


def full_symmetric(upper: sparse.csr_matrix) -> sparse.csr_matrix:
    return (upper + sparse.triu(upper, 1).T).tocsr()
