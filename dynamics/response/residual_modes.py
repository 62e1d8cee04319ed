"""A few shapes that stand for all the modes that were left out, as one probe sees them.

Static correction restores the static part of the higher modes, but not their ringing. The block Krylov space

    K⁻¹Gᵀ, (K⁻¹M) K⁻¹Gᵀ, (K⁻¹M)² K⁻¹Gᵀ, ...

less its part in the known modes, matches the probe's response to any load in as many terms of a series in ω². Its
Ritz vectors are orthogonal to the modes in K and in M, so a passage takes them as further modes.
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

    Cross with both, and the difference estimates what the modes left out would add. The shapes reach `up_to_hz`,
    by default four times as far as the modes. They are not modes of the structure, and serve no other probe.
    """
    system, rows = modes.system, probe_of(probe, modes.model).matrix
    limit = REACH * modes.up_to_hz if up_to_hz is None else up_to_hz
    check_sizes("residual modes", up_to_hz=limit)
    if rows.shape[0] > MOST_ROWS:
        raise ModelError(
            f"residual modes serve up to {MOST_ROWS} responses, not {rows.shape[0]}; "
            "of a weld, take its governing point with weld.select(index)"
        )
    free, known = system.constraints.free, modes.shapes
    basis = np.empty((len(known), VECTORS), order="F")
    inertia, filled, loads = np.empty_like(basis), 0, rows.T.toarray()
    for _ in range(VECTORS // rows.shape[0]):
        block = free @ system.factorisation.solve(free.T @ loads)
        whole = np.sqrt(np.abs((block * loads).sum(axis=0))) + 1e-300
        block -= known @ (known.T @ (system.mass @ block))
        for _ in range(2):
            block -= basis[:, :filled] @ (basis[:, :filled].T @ (system.stiffness @ block))
        block /= whole
        energies, axes = linalg.eigh(block.T @ (system.stiffness @ block))
        if not (new := energies > 1e-10).any():  # The rest is round-off, or the modes' own error.
            break
        block = block @ (axes[:, new] / np.sqrt(energies[new]))
        loads, added = system.mass @ block, slice(filled, filled + block.shape[1])
        basis[:, added], inertia[:, added], filled = block, loads, added.stop

    # The basis has unit stiffness, so these are 1/ω², falling.
    flexibilities, axes = np.linalg.eigh(basis[:, :filled].T @ inertia[:, :filled])
    kept = np.flatnonzero(flexibilities > (2 * math.pi * limit) ** -2)[::-1]
    omega = flexibilities[kept] ** -0.5
    return replace(
        modes,
        frequencies_hz=np.concatenate([modes.frequencies_hz, omega / (2 * math.pi)]),
        shapes=np.hstack([known, basis[:, :filled] @ (axes[:, kept] * omega)]),
    )
