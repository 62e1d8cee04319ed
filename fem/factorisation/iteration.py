"""Conjugate gradients on an approximate solver, until the residual is as small as exact factors leave it.

Sizes are measured with the matrix scaled to a unit diagonal. A solution is accepted when its residual, worked
out anew in double precision, is round-off beside the solution itself: it then solves a matrix that differs from
the given one only in the last digits.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.errors import ModelError
from fem.factorisation.base import Factorisation, Singular, timed
from fem.threads import share_out

# Shares of the solution: where the running residual stops the iteration, and what the true one may then be.
AIMED, ACCEPTED = 2e-16, 2e-15
_BATCH = 16
# A pass through the factors for no vector at all would cost as much as so many vectors add to it.
_VECTORS_A_PASS = 8


class Stage(NamedTuple):
    """A solver, which is exact if it needs no `iterations`. After `patience` vectors the next one is cheaper.

    A pivot that fails in a `rounded` one says nothing about the matrix.
    """

    make: Callable[[], Factorisation]
    iterations: int = 0
    patience: float = math.inf
    rounded: bool = False


def symmetric_product(upper: sparse.csr_matrix, diagonal: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """The whole matrix times the columns of `vectors`."""
    above, below = share_out(lambda triangle: triangle @ vectors, [upper, upper.T])
    return above + below - diagonal[:, None] * vectors


class Iterated(Factorisation):
    """Solves by the first of the `stages` that converges, and refuses if none does."""

    negative_pivots = 0

    def __init__(self, upper: sparse.csr_matrix, order: np.ndarray, stages: Sequence[Stage]) -> None:
        self._stages = list(stages)
        self._solver: Factorisation | None = None
        self._spent = 0
        super().__init__(upper, order, True)

    def _factorise(self, upper: sparse.csr_matrix, order: np.ndarray, definite: bool) -> None:
        self._upper = upper
        self._diagonal = upper.diagonal()

    def solve_roughly(self, right: np.ndarray, share: float) -> np.ndarray:
        with self._lock, timed("solve"):
            return self._solve(right.reshape(self.size, -1), share).reshape(right.shape)

    def _solve(self, right: np.ndarray, share: float = 0.0) -> np.ndarray:
        self._spent += right.shape[1] + _VECTORS_A_PASS
        while True:
            stage, last = self._stages[0], len(self._stages) == 1
            try:
                if self._spent <= stage.patience:
                    self._solver = self._solver or stage.make()
                    if not stage.iterations:
                        return self._solver.solve(right)
                    if (result := self._in_batches(self._solver, right, share, stage.iterations)) is not None:
                        return result
            except Singular:
                if last and not stage.rounded:
                    raise
            if last:
                raise ModelError(
                    f"the iteration for {self.size:,} unknowns did not converge; "
                    "thin parts, stretched elements, nearly incompressible material or a missing support cause "
                    "that. Exact factors need a coarser mesh or more memory; SPANLIFE_SOLVER=multifrontal tries them"
                )
            self._solver = None
            del self._stages[0]

    def _in_batches(
        self, solver: Factorisation, right: np.ndarray, share: float, iterations: int
    ) -> np.ndarray | None:
        result = np.zeros(right.shape)
        sizes = np.abs(right).max(axis=0)
        loaded = np.flatnonzero(sizes)
        for start in range(0, len(loaded), _BATCH):
            columns = loaded[start : start + _BATCH]
            with np.errstate(all="ignore"):  # What overflows does not converge.
                found = self._converge(solver, right[:, columns] / sizes[columns], share, iterations)
            if found is None:
                return None
            result[:, columns] = found * sizes[columns]
        return result

    def _converge(
        self, solver: Factorisation, right: np.ndarray, share: float, iterations: int
    ) -> np.ndarray | None:
        """Each column has its own iteration, and starts again from its true residual if that is too large."""
        diagonal, inverse = self._diagonal, 1 / self._diagonal
        result, columns = np.empty(right.shape), np.arange(right.shape[1])
        x, direction, residual = np.zeros(right.shape), np.zeros(right.shape), right.copy()
        allowed, previous = share * _norms(right, inverse), np.ones(len(columns))
        for _ in range(iterations):
            guess = solver.solve(residual)
            product = np.einsum("ij,ij->j", guess, residual)
            direction = guess + direction * (product / previous)
            image = symmetric_product(self._upper, diagonal, direction)
            step, previous = product / np.einsum("ij,ij->j", direction, image), product
            if not np.isfinite(step).all():
                return None
            if (step <= 0).any():
                raise Singular
            x += step * direction
            residual -= step * image
            sizes = _norms(x, diagonal)
            done = _norms(residual, inverse) <= np.maximum(allowed, AIMED * sizes)
            if done.any():
                true = right[:, columns[done]] - symmetric_product(self._upper, diagonal, x[:, done])
                residual[:, done], direction[:, done] = true, 0
                done &= _norms(residual, inverse) <= np.maximum(allowed, ACCEPTED * sizes)
                result[:, columns[done]] = x[:, done]
                if done.all():
                    return result
                columns, allowed, previous = columns[~done], allowed[~done], previous[~done]
                x, direction, residual = x[:, ~done], direction[:, ~done], residual[:, ~done]
        return None


def _norms(vectors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.sqrt(weights @ vectors**2)
