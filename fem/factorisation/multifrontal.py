"""Our own sparse Cholesky solver, on SciPy's BLAS. It runs wherever Numba does.

Separate subtrees are eliminated side by side, each on one BLAS thread; the large fronts above them have all the
threads. A solve shares out its vectors, or the subtrees if it has few.
"""

import heapq
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from fem.factorisation.base import Factorisation, Singular, timed
from fem.factorisation.dense import LETTERS, NUMBERS, eliminate, substitute
from fem.factorisation.fronts import Fronts, analyse, lower_columns
from fem.threads import share_out, thread_count

# Vectors that a thread solves for at a time.
BATCH = 32
# Factors with fewer entries are passed through sooner than threads start.
SHARED = 5_000_000
# Single precision holds numbers from 1e-38 to 1e38. Matrices and loads are scaled to this size, whatever their units.
SINGLE_SIZE = 1e15


def _subtrees(fronts: Fronts, threads: int) -> tuple[list[np.ndarray], np.ndarray]:
    """The fronts for each thread, in whole subtrees of about equal work in all, and those left above them."""
    w, b = np.diff(fronts.first).astype(float), np.diff(fronts.starts)
    running = np.concatenate([[0], np.cumsum(w * (w * w / 3 + w * b + b * b) + 50 * (w + b) ** 2)])
    parents, lowest = fronts.parent.tolist(), list(range(len(w)))
    for front, parent in enumerate(parents):
        if parent >= 0:
            lowest[parent] = min(lowest[parent], lowest[front])
    lightness = (running[lowest] - running[1:]).tolist()
    heap = sorted((lightness[root], root) for root in np.flatnonzero(fronts.parent < 0).tolist())
    while threads > 1 and heap and -heap[0][0] > running[-1] / (6 * threads):
        child = fronts.child[heapq.heappop(heap)[1]]
        while child >= 0:
            heapq.heappush(heap, (lightness[child], child))
            child = fronts.sibling[child]
    owner, loads = np.full(len(w), -1), np.zeros(threads)
    for light, root in sorted(heap):
        owner[lowest[root] : root + 1] = loads.argmin()
        loads[loads.argmin()] -= light
    return [np.flatnonzero(owner == thread) for thread in range(threads)], np.flatnonzero(owner < 0)


def _update_places(fronts: Fronts, groups: list[np.ndarray]) -> tuple[np.ndarray, int]:
    """Where each update waits for its parent, and the room for all.

    Each group has two stacks. Parents and children use different ones, so no update has to be moved.
    """
    parents, sizes = fronts.parent.tolist(), (np.diff(fronts.starts) ** 2).tolist()
    side = [0] * len(parents)
    for front in reversed(range(len(parents))):
        side[front] = 1 - side[parents[front]] if parents[front] >= 0 else 0
    places, room = np.zeros(len(parents), np.int64), 1
    for group in groups:
        tops, peaks, freed = [0, 0], [0, 0], dict.fromkeys(group.tolist(), 0)
        for front in freed:
            own = side[front]
            places[front] = tops[own]
            tops[own] += sizes[front]
            peaks[own] = max(peaks[own], tops[own])
            tops[1 - own] -= freed[front]
            if parents[front] in freed:
                freed[parents[front]] += sizes[front]
        places[group] += room + peaks[0] * np.array(side)[group]
        room += sum(peaks)
    return places, room


class Plan:
    """How a matrix will be eliminated, and what that costs."""

    def __init__(self, upper: sparse.csr_matrix, order: np.ndarray) -> None:
        self.order, self.fronts = analyse(upper, order)
        w, b = np.diff(self.fronts.first), np.diff(self.fronts.starts)
        self.offsets = np.concatenate([[0], np.cumsum(w * (w + b))])
        self.groups, self.top = _subtrees(self.fronts, thread_count())
        self.places, self.room = _update_places(self.fronts, [*self.groups, self.top])
        self.entries = int(self.offsets[-1])
        self.operations = float((w * (w * w / 3 + w * b + b * b)).sum())
        self.widest = int(b.max())

    @cached_property
    def kept_apart(self) -> tuple[np.ndarray, Fronts]:
        """The unknowns of the top fronts, and the fronts with each group's rows of those moved to a copy of its own."""
        fronts, size = self.fronts, len(self.order)
        owner = np.full(len(fronts.parent), -1)
        for index, group in enumerate(self.groups):
            owner[group] = index
        on_top = np.repeat(owner < 0, np.diff(fronts.first))
        shared, rows = np.flatnonzero(on_top), fronts.rows.copy()
        owners = np.repeat(owner, np.diff(fronts.starts))
        moved = on_top[rows] & (owners >= 0)
        rows[moved] = size + owners[moved] * len(shared) + np.searchsorted(shared, rows[moved])
        return shared, fronts._replace(rows=rows)


class Multifrontal(Factorisation):
    """In single `precision` the factors take half the time and memory, and only approximate the solution."""

    def __init__(
        self,
        upper: sparse.csr_matrix,
        order: np.ndarray,
        definite: bool,
        plan: Plan | None = None,
        precision: type = np.float64,
    ) -> None:
        with timed("factorise"):
            self._plan = plan or Plan(upper, order)
        self._numbers: np.ndarray = NUMBERS.astype(precision)
        self._single = precision is np.float32
        self._scale = SINGLE_SIZE / upper.diagonal().max() if self._single else 1.0
        super().__init__(upper, order, definite)

    def _factorise(self, upper: sparse.csr_matrix, order: np.ndarray, definite: bool) -> None:
        plan, precision = self._plan, self._numbers.dtype
        lower = lower_columns(upper, plan.order)
        if self._single:
            lower[2][:] *= self._scale
        w, b = np.diff(plan.fronts.first), np.diff(plan.fronts.starts)
        self._factor = np.empty(plan.entries if definite else 0, precision)
        shared = plan.fronts, lower, np.empty(plan.room, precision), plan.places, self._factor, plan.offsets

        def run(jobs: np.ndarray) -> int:
            own = np.empty((w * np.maximum(b, 64)).max(), precision), np.zeros(5 + w.max(), np.int32)
            negative = eliminate(jobs, *shared, definite, *own, LETTERS, self._numbers)
            if negative < 0:
                raise Singular
            return negative

        self.negative_pivots = sum(share_out(run, plan.groups)) + run(plan.top)

    def _solve(self, right: np.ndarray) -> np.ndarray:
        if not self._single:
            return self._substitute(right)
        sizes = np.maximum(np.abs(right).max(axis=0), 1e-280) / SINGLE_SIZE
        return self._substitute(right / sizes) * (sizes * self._scale)

    def _substitute(self, right: np.ndarray) -> np.ndarray:
        plan, count, threads = self._plan, right.shape[1], thread_count()
        result = np.empty(right.shape)
        if threads > 1 and len(plan.groups) > 1 and count <= BATCH and plan.entries > SHARED:
            result[plan.order] = self._by_subtrees(right)
            return result
        every = np.arange(len(plan.fronts.parent))

        def run(columns: slice) -> None:
            x = np.ascontiguousarray(right[plan.order, columns], self._factor.dtype)
            self._pass(x, plan.fronts, True, every)
            self._pass(x, plan.fronts, False, every)
            result[plan.order, columns] = x

        step = min(BATCH, -(-count // threads))
        share_out(run, [slice(start, start + step) for start in range(0, count, step)])
        return result

    def _by_subtrees(self, right: np.ndarray) -> np.ndarray:
        """Going forward, each thread sums what it hands to the fronts above in rows of its own, below x."""
        plan = self._plan
        shared, apart = plan.kept_apart
        x = np.zeros((self.size + len(plan.groups) * len(shared), right.shape[1]), self._factor.dtype)
        x[: self.size] = right[plan.order]
        share_out(partial(self._pass, x, apart, True), plan.groups)
        x[shared] += x[self.size :].reshape(len(plan.groups), len(shared), x.shape[1]).sum(axis=0)
        self._pass(x, plan.fronts, True, plan.top)
        self._pass(x, plan.fronts, False, plan.top)
        share_out(partial(self._pass, x, plan.fronts, False), plan.groups)
        return x[: self.size]

    def _pass(self, x: np.ndarray, fronts: Fronts, forward: bool, jobs: np.ndarray) -> None:
        own = np.empty((self._plan.widest, x.shape[1]), x.dtype), np.zeros(4, np.int32)
        substitute(jobs, forward, fronts, self._factor, self._plan.offsets, x, *own, LETTERS, self._numbers)
