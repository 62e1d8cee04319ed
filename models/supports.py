"""Where a bridge rests, seen along one of its lanes."""

import numpy as np

from dynamics.traffic.lanes import Lane
from fem.dofs import parse_dofs
from fem.model import Model
from models.bridge import Bridge

_WIDEST_ROW = 8.0  # m along the bridge, and at most this share of all the supports' spread:
_WIDEST_SHARE = 0.3


def distances_along(lane: Lane, points: np.ndarray) -> np.ndarray:
    """Of the nearest place on the lane to each point. Beyond its ends the lane runs straight on."""
    corners = np.asarray(lane.points)
    nearest, found = np.full(len(points), np.inf), np.zeros(len(points))
    for leg, length in enumerate(np.diff(lane.distances)):
        tangent, arms = (corners[leg + 1] - corners[leg]) / length, points - corners[leg]
        ends = -np.inf if leg == 0 else 0.0, np.inf if leg == len(corners) - 2 else length
        along = np.clip(arms @ tangent, *ends)
        gaps = np.linalg.norm(arms - along[:, None] * tangent, axis=1)
        found = np.where(gaps < nearest, lane.distances[leg] + along, found)
        nearest = np.minimum(gaps, nearest)
    return found


def support_points(model: Model, lane: Lane) -> np.ndarray:
    """The places (n, 3) of the vertical supports and springs to the ground."""
    vertical = int(np.abs(lane.down).argmax())
    held = [each.nodes for each in model.supports if vertical in parse_dofs(each.dofs)]
    held += [each.nodes for each in model.springs if each.others is None and vertical in parse_dofs(each.dof)]
    if not held:
        return np.zeros((0, 3))
    return model.nodes[np.concatenate([model.node_indices(nodes).ravel() for nodes in held])]


def support_rows(model: Model, lane: Lane) -> np.ndarray:
    """The middle (rows, 3) of each row of those, in the lane's order."""
    if not len(points := support_points(model, lane)):
        return points
    along = distances_along(lane, points)
    order, widest = np.argsort(along), min(_WIDEST_ROW, _WIDEST_SHARE * np.ptp(along))
    rows = np.split(points[order], np.flatnonzero(np.diff(along[order]) > widest) + 1)
    return np.array([row.mean(axis=0) for row in rows])


def support_distances(bridge: Bridge, lane: Lane) -> np.ndarray:
    """The ends of the spans along a lane: by the bridge's `spans` if it has them. With one row, the lane's ends."""
    rows = distances_along(lane, support_rows(bridge.model, lane))
    if len(rows) < 2:
        rows = np.array([0.0, lane.length])
    if not bridge.spans:
        return rows
    ends = np.r_[0.0, np.cumsum(bridge.spans)]
    options = [each + (rows[0] + rows[-1] - ends[-1]) / 2 for each in (ends, ends[-1] - ends[::-1])]
    return min(options, key=lambda each: np.abs(each[:, None] - rows).min(axis=1).sum())
