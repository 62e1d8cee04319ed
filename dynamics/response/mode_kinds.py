"""Which modes bend a deck and which twist it."""

import math

import numpy as np
from scipy.spatial import KDTree

from dynamics.traffic.lanes import Lane
from fem.errors import ModelError
from fem.modal import Modes

SLICES = 60
LEAST_SHARE = 0.2


def section_shares(modes: Modes, lane: Lane) -> np.ndarray:
    """How much of each mode's kinetic energy is that of rigid cross-sections: (modes, 3).

    The columns are motion along gravity, motion across the lane, and twist about each section's centre of
    mass. A local mode of a plate or a brace has little of any.
    """
    nodes = modes.model.nodes
    along = lane.length * (np.arange(SLICES) + 0.5) / SLICES
    section = KDTree(lane.point_at(along)).query(nodes)[1]
    tangents, arms = lane.tangents(along)[section], nodes - lane.point_at(along)[section]
    motions = np.zeros((len(nodes), 6, 3))
    motions[:, :3, 0], motions[:, :3, 1] = lane.down, np.cross(lane.down, tangents)
    motions[:, :3, 2], motions[:, 3:, 2] = np.cross(tangents, arms), tangents
    inertia = (modes.system.mass @ motions.reshape(-1, 3)).reshape(motions.shape)
    shapes, shares = modes.shapes.reshape(len(nodes), 6, -1), np.zeros((len(modes), 3))
    for index in np.unique(section):
        inside = section == index
        forces = inertia[inside].reshape(-1, 3)
        masses, work = (
            motions[inside].reshape(-1, 3).T @ forces,
            forces.T @ shapes[inside].reshape(-1, len(modes)),
        )
        for kind in range(3):  # Gram-Schmidt, so that twist holds no translation.
            if (mass := masses[kind, kind]) > 1e-12 * np.abs(masses).max():
                shares[:, kind] += work[kind] ** 2 / mass
                work = work - np.outer(masses[:, kind], work[kind]) / mass
                masses = masses - np.outer(masses[:, kind], masses[kind]) / mass
    return shares


def bending_and_torsion_hz(modes: Modes, lane: Lane) -> tuple[float, float]:
    """The first frequencies of vertical bending and of torsion; the latter is infinite if no mode twists."""
    vertical, _, twist = section_shares(modes, lane).T
    bends = np.flatnonzero((vertical >= LEAST_SHARE) & (vertical >= twist))
    twists = np.flatnonzero((twist >= LEAST_SHARE) & (twist > vertical))
    if not len(bends):
        raise ModelError(f"none of the {len(modes)} modes bends the deck vertically; solve for more modes")
    frequencies = modes.frequencies_hz
    return float(frequencies[bends[0]]), float(frequencies[twists[0]]) if len(twists) else math.inf
