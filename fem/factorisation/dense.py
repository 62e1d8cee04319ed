"""The dense work of the multifrontal method. Matrices are stored by columns, in flat arrays.

A front with w pivots and b further rows has a panel of (w + b) x w, which becomes its part of the factor, and
a lower triangle of b x b, the update that it hands to its parent.
"""

import numpy as np

from fem.factorisation.blas import gemm, gemv, potrf, syrk, sytrf, sytrs, trsm, trsv
from fem.factorisation.fronts import Fronts
from fem.jit import kernel

# Fortran takes everything by address. Numba frees an array after its last use by name, so these tables, the
# scratch space and the integers belong to the caller.
LETTERS, NUMBERS = np.frombuffer(b"LRNT", np.uint8).copy(), np.array([1.0, -1.0, 0.0])


@kernel
def _assemble(
    s: int,
    fronts: Fronts,
    lower: tuple,
    work: np.ndarray,
    places: np.ndarray,
    local: np.ndarray,
    panel: np.ndarray,
) -> None:
    """Sum the matrix's columns and the children's updates into the panel and the front's own update."""
    first, starts, rows, _, child, sibling = fronts
    w, b = first[s + 1] - first[s], starts[s + 1] - starts[s]
    for j in range(w):
        local[first[s] + j] = j
    for j in range(b):
        local[rows[starts[s] + j]] = w + j
        column = work[places[s] + j * b + j : places[s] + j * b + b]
        for i in range(len(column)):
            column[i] = 0
    for i in range(len(panel)):
        panel[i] = 0
    for j in range(w):
        for p in range(lower[0][first[s] + j], lower[0][first[s] + j + 1]):
            panel[j * (w + b) + local[lower[1][p]]] = lower[2][p]
    c = child[s]
    while c >= 0:
        size = starts[c + 1] - starts[c]
        targets = np.empty(size, np.uint32)
        for i in range(size):
            targets[i] = local[rows[starts[c] + i]]
        for j in range(size):
            source, below, t = work[places[c] + j * size + j :], targets[j:], np.int64(targets[j])
            column, skip = (panel[t * (w + b) :], 0) if t < w else (work[places[s] + (t - w) * b :], w)
            for i in range(size - j):
                column[np.uint32(below[i] - skip)] += source[i]
        c = sibling[c]


@kernel
def eliminate(
    jobs: np.ndarray,
    fronts: Fronts,
    lower: tuple,
    work: np.ndarray,
    places: np.ndarray,
    factor: np.ndarray,
    offsets: np.ndarray,
    definite: bool,
    scratch: np.ndarray,
    sizes: np.ndarray,
    letters: np.ndarray,
    numbers: np.ndarray,
) -> int:
    """Eliminate these fronts. Returns the number of negative pivots, or -1 if a pivot fails.

    Unless the matrix is `definite`, a front that Cholesky's method refuses is pivoted within itself (Bunch and
    Kaufman 1977), and no factor is kept.
    """
    L, R, N, T = (
        letters.ctypes.data,
        letters[1:].ctypes.data,
        letters[2:].ctypes.data,
        letters[3:].ctypes.data,
    )
    one, minus = numbers.ctypes.data, numbers[1:].ctypes.data
    local, pivots, negative = np.empty(fronts.first[-1], np.int32), sizes[5:], 0
    W, B, M = sizes.ctypes.data, sizes[1:].ctypes.data, sizes[2:].ctypes.data
    INFO, ROOM = sizes[3:].ctypes.data, sizes[4:].ctypes.data
    for s in jobs:
        w, b = fronts.first[s + 1] - fronts.first[s], fronts.starts[s + 1] - fronts.starts[s]
        sizes[0], sizes[1], sizes[2], sizes[4] = w, b, w + b, 64 * w
        panel = factor[offsets[s] : offsets[s + 1]] if definite else np.empty(w * (w + b), factor.dtype)
        top, below, update = panel.ctypes.data, panel[w:].ctypes.data, work[places[s] :].ctypes.data
        _assemble(s, fronts, lower, work, places, local, panel)
        potrf(factor, (L, W, top, M, INFO))
        if sizes[3] == 0:
            if b:
                trsm(factor, (R, L, T, N, B, W, one, top, M, below, M))
                syrk(factor, (L, N, B, W, minus, below, M, one, update, B))
        elif definite:
            return -1
        else:
            _assemble(s, fronts, lower, work, places, local, panel)
            sytrf(factor, (L, W, top, M, pivots.ctypes.data, scratch.ctypes.data, ROOM, INFO))
            if sizes[3] != 0:
                return -1
            if b:
                for i in range(b):
                    for j in range(w):
                        scratch[i * w + j] = panel[j * (w + b) + w + i]
                sytrs(factor, (L, W, B, top, M, pivots.ctypes.data, scratch.ctypes.data, W, INFO))
                gemm(factor, (N, N, B, B, W, minus, below, M, scratch.ctypes.data, W, one, update, B))
            halves = 0
            for j in range(w):  # A 2 x 2 pivot has one eigenvalue of each sign.
                halves += 1 if pivots[j] < 0 else 2 * (panel[j * (w + b) + j] < 0)
            negative += halves // 2
        if not np.isfinite(panel[(w - 1) * (w + b + 1)]):
            return -1
    return negative


@kernel
def substitute(
    jobs: np.ndarray,
    forward: bool,
    fronts: Fronts,
    factor: np.ndarray,
    offsets: np.ndarray,
    x: np.ndarray,
    scratch: np.ndarray,
    sizes: np.ndarray,
    letters: np.ndarray,
    numbers: np.ndarray,
) -> None:
    """Solve in place with these fronts of L (`forward`) or Lᵀ. To BLAS, x (unknowns, vectors) looks transposed."""
    L, R, N, T = (
        letters.ctypes.data,
        letters[1:].ctypes.data,
        letters[2:].ctypes.data,
        letters[3:].ctypes.data,
    )
    one, minus, zero = numbers.ctypes.data, numbers[1:].ctypes.data, numbers[2:].ctypes.data
    W, B, M, K = sizes.ctypes.data, sizes[1:].ctypes.data, sizes[2:].ctypes.data, sizes[3:].ctypes.data
    k, spare = x.shape[1], scratch.ctypes.data
    for step in range(len(jobs)):
        s = jobs[step if forward else len(jobs) - 1 - step]
        rows = fronts.rows[fronts.starts[s] : fronts.starts[s + 1]]
        w, b = fronts.first[s + 1] - fronts.first[s], len(rows)
        sizes[0], sizes[1], sizes[2], sizes[3] = w, b, w + b, k
        own, top, below = (
            x[fronts.first[s] :].ctypes.data,
            factor[offsets[s] :].ctypes.data,
            factor[offsets[s] + w :].ctypes.data,
        )
        if forward:
            if k == 1:
                trsv(factor, (L, N, N, W, top, M, own, K))
                gemv(factor, (N, B, W, one, below, M, own, K, zero, spare, K))
            else:
                trsm(factor, (R, L, T, N, K, W, one, top, M, own, K))
                gemm(factor, (N, T, K, B, W, one, own, K, below, M, zero, spare, K))
            for i in range(b):
                row = np.uint32(rows[i])
                for j in range(k):
                    x[row, j] -= scratch[i, j]
        else:
            for i in range(b):
                row = np.uint32(rows[i])
                for j in range(k):
                    scratch[i, j] = x[row, j]
            if k == 1:
                gemv(factor, (T, B, W, minus, below, M, spare, K, one, own, K))
                trsv(factor, (L, T, N, W, top, M, own, K))
            else:
                gemm(factor, (N, N, K, W, B, minus, spare, K, below, M, one, own, K))
                trsm(factor, (R, L, N, N, K, W, one, top, M, own, K))
