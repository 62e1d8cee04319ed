"""CalculiX's rigid body. It keeps the distances between points, and leaves the rotations of their nodes alone."""

import numpy as np
from scipy.linalg import qr

from fem.conditions import Equation
from fem.dofs import rigid_arm


def rigid_points(xyz: np.ndarray, nodes: np.ndarray, turning: list[int]) -> list[Equation]:
    """Equations that move `nodes` as one body. Each of `turning` starts three dofs that are the body's rotation.

    All follow the few translations that fix the body best. So a body that is a straight line, whose spin moves
    nothing, is no mechanism.
    """
    arms = xyz[nodes] - xyz[nodes[0]]
    size = np.abs(arms).max() or 1.0
    dofs = (np.concatenate([6 * nodes, turning]).astype(int)[:, None] + np.arange(3)).ravel()
    motions = np.vstack([rigid_arm(arms / size)[:, :3].reshape(-1, 6), *[np.eye(6)[3:]] * len(turning)])
    is_rotation = np.arange(len(dofs)) >= 3 * len(nodes)
    _, triangle, order = qr(motions.T * np.where(is_rotation, 1e-6, 1), mode="economic", pivoting=True)
    leading, following = np.split(order, [np.count_nonzero(np.abs(triangle.diagonal()) > 1e-9)])
    if not len(following):
        return []
    shares = motions[following] @ np.linalg.pinv(motions[leading])
    shares[np.abs(shares) < 1e-9] = 0
    lengths = np.where(is_rotation, size, 1)
    shares *= lengths[leading] / lengths[following, None]
    terms = np.column_stack([dofs[following], np.tile(dofs[leading], (len(following), 1))])
    return [Equation(terms // 6, terms % 6, np.column_stack([np.ones(len(following)), -shares]))]
