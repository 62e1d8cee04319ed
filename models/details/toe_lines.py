"""Polylines along weld toes: from loose points, and with the spacing at which the stress is read."""

from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import depth_first_order, minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from fem.errors import ModelError, format_point
from models.details.meshing.cells import Points

_MOST_POINTS = 5000
_GAP = 4.0  # A step so many times as long as its neighbours lies between two toes.


def chains(points: Points, name: str) -> list[Points]:
    """Points of one or more curves, in any order, as one polyline for each curve."""
    points = points[np.unique(points.round(9) + 0.0, axis=0, return_index=True)[1]]
    if not 2 <= len(points) <= _MOST_POINTS:
        raise ModelError(f"{name!r} has {len(points)} points; a toe is a curve of 2 to {_MOST_POINTS}")
    tree = minimum_spanning_tree(squareform(pdist(points * 1e3)))
    lengths = (tree + tree.T).toarray()
    ranked = np.sort(np.where(lengths > 0, lengths, np.inf), axis=1)
    for first, second in np.transpose(tree.nonzero()):
        others = [row[1] if row[0] == lengths[first, second] else row[0] for row in ranked[[first, second]]]
        if lengths[first, second] > _GAP * max(others):
            lengths[first, second] = lengths[second, first] = 0
    neighbours = (lengths > 0).sum(axis=1)
    if len(faulty := points[neighbours > 2]):
        raise ModelError(f"{name!r} is no simple curve: it branches or spreads at {format_point(faulty[0])}")
    orders = (depth_first_order(lengths, end, directed=False)[0] for end in np.flatnonzero(neighbours == 1))
    return [points[order] for order in orders if order[0] < order[-1]]


def resampled(line: Points, spacing: float) -> Points:
    """A polyline with evenly spaced points added, so that none of its steps is over ``spacing``."""
    pieces = [
        np.linspace(start, end, 1 + int(np.ceil(np.linalg.norm(end - start) / spacing - 1e-6)))[1:]
        for start, end in pairwise(line)
    ]
    return np.vstack([line[:1], *pieces])


def length_of(line: Points) -> float:
    return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())
