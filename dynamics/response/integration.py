"""The modal equations ``q'' + 2ζω q' + ω² q = f``, stepped through time.

Either method is a recurrence: the displacement and the velocity after a step are linear in those before it
and in the forces at its two ends.
"""

from typing import Literal

import numpy as np
from scipy.linalg import expm

from dynamics.inputs import unknown
from fem.jit import kernel

Method = Literal["exact", "newmark"]
METHODS = ("exact", "newmark")


def recurrence(omega: np.ndarray, ratios: np.ndarray, step: float, method: Method) -> np.ndarray:
    """The factors (2, 4, modes) that give q and q' from q, q', the force before and the force after.

    "exact" holds for a force that is linear within the step. It takes the exponential of the system extended
    by the force and its slope, which unlike the closed form loses no digits at small ω Δt and covers
    overdamping. "newmark" is the average-acceleration rule, which lengthens a period by (ω Δt)²/12.
    """
    if method not in METHODS:
        raise unknown("method of integration", method, METHODS)
    # The state is q, q'/ω, f/ω² and the change of f/ω² over the step; time is counted in steps.
    angle, rates = omega * step, np.zeros((len(omega), 4, 4))
    rates[:, 0, 1], rates[:, 1, 0], rates[:, 1, 1], rates[:, 1, 2] = angle, -angle, -2 * ratios * angle, angle
    rates[:, 2, 3] = 1
    across = (
        expm(rates) if method == "exact" else np.linalg.solve(np.eye(4) - rates / 2, np.eye(4) + rates / 2)
    )
    factors = np.ascontiguousarray(across[:, :2].transpose(1, 2, 0))
    factors[:, 2] -= factors[:, 3]
    factors[:, 1] /= omega
    factors[:, 2:] /= omega**2
    factors[1] *= omega
    return factors


@kernel
def integrate(
    factors: np.ndarray,
    stiffness: np.ndarray,
    viscosity: np.ndarray,
    state: np.ndarray,
    forces: np.ndarray,
    coordinates: np.ndarray,
) -> None:
    """Take a step for each row of `forces`, which become the accelerations, and fill `coordinates`.

    `state` holds q, q' and the force before the first step, and is left with those after the last.
    """
    q, v, before = state[0], state[1], state[2]
    qq, qv, q0, q1 = factors[0, 0], factors[0, 1], factors[0, 2], factors[0, 3]
    vq, vv, v0, v1 = factors[1, 0], factors[1, 1], factors[1, 2], factors[1, 3]
    for step in range(len(forces)):
        after, moved = forces[step], coordinates[step]
        for j in range(len(q)):
            moved[j] = qq[j] * q[j] + qv[j] * v[j] + q0[j] * before[j] + q1[j] * after[j]
        for j in range(len(q)):
            v[j] = vq[j] * q[j] + vv[j] * v[j] + v0[j] * before[j] + v1[j] * after[j]
        for j in range(len(q)):
            if (
                abs(moved[j]) + abs(v[j]) < 1e-150
            ):  # A mode that dies away would end in slow subnormal numbers.
                moved[j] = v[j] = 0.0
            q[j], before[j] = moved[j], after[j]
        for j in range(len(q)):
            after[j] -= stiffness[j] * q[j] + viscosity[j] * v[j]
