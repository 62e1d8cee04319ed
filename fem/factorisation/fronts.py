"""The structure of a Cholesky factor, as a tree of dense fronts (Liu 1992)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.jit import kernel
from fem.reduction import Rows, compressed_rows


class Fronts(NamedTuple):
    """Front s eliminates the columns from `first[s]` up to `first[s + 1]`, and passes on an update.

    The update's rows are `rows[starts[s]:starts[s + 1]]`. Children come before their `parent`, and each subtree
    is numbered in one run. `child` and `sibling` link a front's children; -1 ends a list.
    """

    first: np.ndarray
    starts: np.ndarray
    rows: np.ndarray
    parent: np.ndarray
    child: np.ndarray
    sibling: np.ndarray


@kernel
def _renumber(upper: Rows, rank: np.ndarray, lower: bool, result: Rows) -> None:
    indptr, indices, data = upper
    ends, rows, values = result
    size = len(rank)
    for i in range(size):
        for p in range(indptr[i], indptr[i + 1]):
            a, b = rank[i], rank[indices[p]]
            ends[(min(a, b) if lower else max(a, b)) + 2] += 1
    for j in range(size):
        ends[j + 2] += ends[j + 1]
    for i in range(size):
        for p in range(indptr[i], indptr[i + 1]):
            a, b = rank[i], rank[indices[p]]
            column = min(a, b) if lower else max(a, b)
            rows[ends[column + 1]] = a + b - column
            if len(data):
                values[ends[column + 1]] = data[p]
            ends[column + 1] += 1


def _permute(
    indptr: np.ndarray, indices: np.ndarray, data: np.ndarray, rank: np.ndarray, lower: bool
) -> Rows:
    """The columns of one triangle of the renumbered matrix, unsorted. Without `data`, their pattern."""
    ends, rows, values = (
        np.zeros(len(rank) + 2, np.int64),
        np.empty(len(indices), np.int32),
        np.empty(len(data)),
    )
    _renumber((indptr, indices, data), rank, lower, (ends, rows, values))
    return ends[:-1], rows, values


@kernel
def _elimination_tree(indptr: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the upper triangle's columns: each column's parent, and its number in a postorder of the tree."""
    size = len(indptr) - 1
    parent, ancestor = np.full(size, -1), np.full(size, -1)
    for j in range(size):
        for p in range(indptr[j], indptr[j + 1]):
            i = np.int64(rows[p])
            while 0 <= i < j:
                above, ancestor[i] = ancestor[i], j
                if above < 0:
                    parent[i] = j
                i = above
    descendants = np.ones(size, np.int64)
    for j in range(size):
        if parent[j] >= 0:
            descendants[parent[j]] += descendants[j]
    number, free, top = np.empty(size, np.int64), ancestor, size
    for j in range(size - 1, -1, -1):
        if parent[j] < 0:
            number[j], top = top - 1, top - descendants[j]
        else:
            number[j] = free[parent[j]] - 1
            free[parent[j]] -= descendants[j]
        free[j] = number[j]
    return parent, number


@kernel
def _column_counts(indptr: np.ndarray, rows: np.ndarray, parent: np.ndarray) -> np.ndarray:
    """Entries below the diagonal in each column of the factor, for a lower triangle in postorder.

    A column's rows are its own and its children's, which wait on a stack. An only child's are simply extended.
    """
    size = len(parent)
    children, counts, bottom = np.zeros(size, np.int64), np.zeros(size, np.int64), np.full(size, -1)
    stack, marks = np.empty(len(rows), np.int32), np.full(size, -1)
    top = stamp = 0
    for j in range(size):
        if bottom[j] < 0:
            bottom[j] = top
        if children[j] == 1:
            count = counts[j - 1] - 1
        else:
            stamp, end, top = stamp + 1, top, bottom[j]
            for p in range(bottom[j], end):
                if stack[p] > j and marks[stack[p]] != stamp:
                    stack[top], marks[stack[p]] = stack[p], stamp
                    top += 1
            count = top - bottom[j]
        for p in range(indptr[j], indptr[j + 1]):
            if rows[p] > j and marks[rows[p]] != stamp:
                stack[top], marks[rows[p]] = rows[p], stamp
                top, count = top + 1, count + 1
        counts[j] = count
        if parent[j] >= 0:
            children[parent[j]] += 1
            if bottom[parent[j]] < 0:
                bottom[parent[j]] = bottom[j]
    return counts


@kernel
def _amalgamate(parent: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The last column of each column's front. Small fronts merge even at the price of many stored zeros."""
    size = len(parent)
    width, zeros, last = np.ones(size, np.int64), np.zeros(size, np.int64), np.arange(size)
    for j in range(size):
        above = parent[j]
        if above >= 0:
            merged = width[j] + width[above]
            added = width[j] * (width[above] + counts[above] - counts[j])
            share = (zeros[j] + zeros[above] + added) / (merged * (merged + 1) / 2 + merged * counts[above])
            if added == 0 or share < (0.5 if merged <= 16 else 0.15 if merged <= 48 else 0.03):
                width[above], last[j] = merged, above
                zeros[above] += zeros[j] + added
    for j in range(size - 1, -1, -1):
        last[j] = last[last[j]]
    return last


@kernel
def _gather_rows(indptr: np.ndarray, entries: np.ndarray, fronts: Fronts) -> None:
    """Fill in the links to children and, unsorted, the rows."""
    first, starts, rows, parent, child, sibling = fronts
    marks = np.full(first[-1], -1)
    for s in range(len(parent)):
        filled, source, start, end, c = starts[s], entries, indptr[first[s]], indptr[first[s + 1]], child[s]
        while True:
            for p in range(start, end):
                if source[p] >= first[s + 1] and marks[source[p]] != s:
                    rows[filled], marks[source[p]] = source[p], s
                    filled += 1
            if c < 0:
                break
            source, start, end, c = rows, starts[c], starts[c + 1], sibling[c]
        if parent[s] >= 0:
            sibling[s], child[parent[s]] = child[parent[s]], s


def lower_columns(upper: sparse.csr_matrix, order: np.ndarray) -> Rows:
    """The columns of the lower triangle, with the unknowns in this order."""
    return _permute(*compressed_rows(upper), np.argsort(order), True)


def analyse(upper: sparse.csr_matrix, order: np.ndarray) -> tuple[np.ndarray, Fronts]:
    """The final order of the unknowns, and the fronts in that order."""
    matrix = *compressed_rows(upper)[:2], np.empty(0)
    rank = np.argsort(order)
    parent, number = _elimination_tree(*_permute(*matrix, rank, False)[:2])
    rank, parent = number[rank], np.where(parent < 0, -1, number[parent])[np.argsort(number)]
    counts = _column_counts(*_permute(*matrix, rank, True)[:2], parent)
    last = _amalgamate(parent, counts)
    tops, front, widths = np.unique(last, return_inverse=True, return_counts=True)
    rank = np.argsort(np.argsort(last, kind="stable"))[rank]

    first, starts = (np.concatenate([[0], np.cumsum(sizes)]) for sizes in (widths, counts[tops]))
    above = np.where(parent[tops] < 0, -1, front[parent[tops]])
    fronts = Fronts(first, starts, np.empty(starts[-1], np.int32), above, *np.full((2, len(tops)), -1))
    _gather_rows(*_permute(*matrix, rank, True)[:2], fronts)
    keys = np.repeat(np.arange(len(tops)) * len(rank), counts[tops]) + fronts.rows
    fronts.rows[:] = np.sort(keys) % len(rank)
    return np.argsort(rank), fronts
