"""Rows (points, 2) and nets (rows, points, 2) of nodes in a cross-section, and the shells that they make.

The fine panel has three shells across for each coarse one, so every fine row has 3 n intervals for a coarse n.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from models.drafting.checks import Misfit
from models.drafting.lines import Points
from models.drafting.patches import cells_of

# From three shells to one. The corners are the fine row's four, the coarse row's two, and two between them.
_TRANSITION = np.array([(0, 1, 6, 4), (1, 2, 7, 6), (2, 3, 5, 7), (6, 7, 5, 4)])


def line(start: ArrayLike, end: ArrayLike, count: int) -> Points:
    return np.linspace(np.asarray(start, dtype=float), np.asarray(end, dtype=float), count + 1)


def chain(*rows: Points) -> Points:
    """Rows that start where the last one ends, as one."""
    return np.concatenate([rows[0], *(row[1:] for row in rows[1:])])


def thirds(points: Points) -> Points:
    """With each interval along the first axis in three."""
    return chain(*(line(start, end, 3) for start, end in pairwise(points)))


def fine_net(net: Points) -> Points:
    return thirds(thirds(net).swapaxes(0, 1)).swapaxes(0, 1)


def mirrored(points: Points) -> Points:
    return points * [-1, 1]


def snapped(values: Points, wanted: ArrayLike, key: str, kept: ArrayLike = ()) -> Points:
    """The rising `values`, moved a little so that the `wanted` are among them. The ends and the `kept` stay."""
    anchors = np.sort(np.r_[values[0], values[-1], kept, wanted])
    nearest = np.abs(values[:, None] - anchors).argmin(axis=0)
    for index in np.flatnonzero(np.diff(nearest) == 0):
        is_wanted = np.isin(anchors[index : index + 2], wanted)
        nearest[index + is_wanted[1]] += 1 if is_wanted[1] else -1
    if (np.diff(nearest) <= 0).any():
        raise Misfit(key, "these plates stand closer together than the deck's shells; space them wider")
    return np.interp(values, values[nearest], anchors)


def at(points: Points, z: ArrayLike) -> Points:
    """In space, with `z` broadcast against the points."""
    return np.stack(np.broadcast_arrays(points[..., 0], points[..., 1], z), axis=-1)


def swept(row: Points, stations: Points) -> Points:
    return cells_of(at(row[:, None], stations))


def transition(fine: Points, fine_z: float, coarse: Points, coarse_z: float) -> Points:
    """The shells from a fine row to its coarse one. They face the way that `swept` ones do."""
    near, far = at(fine, fine_z), at(coarse, coarse_z)
    fours = np.stack([near[k : len(near) - 3 + k : 3] for k in range(4)], axis=1)
    inner = line(far[:-1], far[1:], 3)[1:3].swapaxes(0, 1)
    corners = np.concatenate(
        [fours, np.stack([far[:-1], far[1:]], axis=1), (fours[:, 1:3] + inner) / 2], axis=1
    )
    return corners[:, _TRANSITION[:, :: 1 if coarse_z > fine_z else -1]].reshape(-1, 4, 3)
