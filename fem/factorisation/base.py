"""What every sparse solver offers."""

import threading
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy import sparse

# Seconds that this process has spent in "factorise" and in "solve", for the benchmarks. Threads that overlap
# count once, so the sum never exceeds the time on the clock.
seconds: Counter[str] = Counter()
_clock = threading.Lock()
_under_way: Counter[str] = Counter()
_last_tick = 0.0


class Singular(ArithmeticError):
    """A pivot was zero, or negative in a matrix that should be positive definite."""


def _tick(activity: str, change: int) -> None:
    global _last_tick
    with _clock:
        now = time.perf_counter()
        for name, threads in (+_under_way).items():
            seconds[name] += (now - _last_tick) * threads / _under_way.total()  # type: ignore[assignment]
        _last_tick = now
        _under_way[activity] += change


@contextmanager
def timed(activity: str) -> Iterator[None]:
    _tick(activity, 1)
    try:
        yield
    finally:
        _tick(activity, -1)


class Factorisation(ABC):
    """A symmetric matrix, factorised once, with its unknowns eliminated in `order`.

    It is given as its sorted upper triangle, with every diagonal entry stored. Only a `definite` one solves.
    """

    negative_pivots: int
    """How many eigenvalues of the matrix are negative, by Sylvester's law of inertia."""

    def __init__(self, upper: sparse.csr_matrix, order: np.ndarray, definite: bool) -> None:
        self.size = upper.shape[0]
        self._lock = threading.Lock()
        with timed("factorise"):
            self._factorise(upper, order, definite)

    def solve(self, right: np.ndarray) -> np.ndarray:
        """The solution for one vector, or for each column."""
        if not right.size:
            return np.zeros(right.shape)
        with self._lock, timed("solve"):
            return self._solve(np.asarray(right, dtype=float).reshape(self.size, -1)).reshape(right.shape)

    def solve_roughly(self, right: np.ndarray, share: float) -> np.ndarray:
        """As `solve`, but a solver that iterates may stop once the residual is this `share` of the load."""
        return self.solve(right)

    @abstractmethod
    def _factorise(self, upper: sparse.csr_matrix, order: np.ndarray, definite: bool) -> None: ...

    @abstractmethod
    def _solve(self, right: np.ndarray) -> np.ndarray: ...
