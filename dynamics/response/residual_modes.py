"""A few shapes that stand for all the modes that were left out, as some loads or one probe see them.

Static correction restores the static part of the higher modes, but not their ringing. The block Krylov space

    K⁻¹F, (K⁻¹M) K⁻¹F, (K⁻¹M)² K⁻¹F, ...

less its part in the known modes, matches every response to the loads F in as many terms of a series in ω². With a
probe's rows for F, it matches that probe's response to every load. Its Ritz vectors are orthogonal to the modes in K
and in M, so a passage takes them as further modes. They lie above `up_to_hz`, which tells them from true ones.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import linalg

from dynamics.inputs import check_sizes
from dynamics.response.influence import probe_of
from fem.errors import ModelError
from fem.modal import Modes

REACH = 4.0  # Times the frequency up to which the modes are complete.
VECTORS = 60
MOST_ROWS = 12


def add_residual_modes(modes: Modes, probe: Any, *, up_to_hz: float | None = None) -> Modes:
    """The modes, and shapes that stand for the higher ones as far as this probe or weld point feels them.

    Cross with both, and the difference estimates what the modes left out would add. The shapes are not modes of the
    structure, and serve no other probe.

    Args:
        modes: The `Modes` to complete.
        probe: A `Probe`, or a weld's governing point, as ``weld.select(index)``.
        up_to_hz: How high the shapes reach. By default four times as far as the modes.
    """
    rows = probe_of(probe, modes.model).matrix
    limit = REACH * modes.up_to_hz if up_to_hz is None else up_to_hz
    check_sizes("residual modes", up_to_hz=limit)
    if rows.shape[0] > MOST_ROWS:
        raise ModelError(
            f"residual modes serve up to {MOST_ROWS} responses, not {rows.shape[0]}; "
            "of a weld, take its governing point with weld.select(index)"
        )
    return ResidualSpace(modes, rows.T.toarray(), VECTORS).added(VECTORS, limit)


class ResidualSpace:
    """The Krylov space of some `loads`, a column each. It grows as it is asked to, up to `most` vectors."""

    def __init__(self, modes: Modes, loads: np.ndarray, most: int) -> None:
        self.modes, self._loads = modes, loads
        self._width, self._filled = loads.shape[1], 0
        self._vectors = np.empty((len(loads), most), order="F")  # A column takes memory once it is written.
        self._inertia = np.zeros((most, most))

    def vectors(self, count: int) -> np.ndarray:
        """The first so many, or as many as there are. They have unit stiffness, and are orthogonal in it."""
        while self._filled < count and 0 < self._loads.shape[1] <= len(self._inertia) - self._filled:
            self._grow()
        return self._vectors[:, : min(count, self._filled)]

    def _grow(self) -> None:
        system, known, old = self.modes.system, self.modes.shapes, self._vectors[:, : self._filled]
        free, squares = system.constraints.free, (2 * math.pi * self.modes.frequencies_hz[:, None]) ** 2
        block = free @ system.factorisation.solve(free.T @ self._loads)
        sizes = np.sqrt(np.abs((block * self._loads).sum(axis=0))) + 1e-300
        # The first block holds much of the modes, and a later one of the two before it. Then round-off goes.
        recent = max(self._filled - 2 * self._width, 0)
        if self._filled:
            block -= old[:, recent:] @ (old[:, recent:].T @ self._loads)
        else:
            block -= known @ (known.T @ self._loads / squares)
        block /= sizes
        forces = system.stiffness @ block
        block -= known @ (known.T @ forces / squares) + old @ (old.T @ forces)
        energies, axes = linalg.eigh(block.T @ forces)
        new = energies > 1e-10  # The rest is round-off, or the modes' own error.
        block = block @ (axes[:, new] / np.sqrt(energies[new]))
        added = slice(self._filled, self._filled + block.shape[1])
        self._vectors[:, added], self._loads, self._filled = block, system.mass @ block, added.stop
        self._inertia[added, recent : added.stop] = self._loads.T @ self._vectors[:, recent : added.stop]

    def ritz(self, count: int, up_to_hz: float) -> tuple[np.ndarray, np.ndarray]:
        """The frequencies of the shapes in the first `count` vectors, and each shape as a column of weights."""
        count = self.vectors(count).shape[1]
        flexibilities, axes = np.linalg.eigh(self._inertia[:count, :count])
        omega = np.maximum(flexibilities, 1e-300) ** -0.5
        kept = np.flatnonzero(omega < 2 * math.pi * up_to_hz)[::-1]
        return omega[kept] / (2 * math.pi), axes[:, kept] * omega[kept]

    def added(self, count: int, up_to_hz: float) -> Modes:
        """The modes with those shapes."""
        frequencies, weights = self.ritz(count, up_to_hz)
        return replace(
            self.modes,
            frequencies_hz=np.concatenate([self.modes.frequencies_hz, frequencies]),
            shapes=np.hstack([self.modes.shapes, self.vectors(count) @ weights]),
        )
