"""Shells a third as long within a box, joined to the others by quadrilaterals alone.

These are the templates of R. Schneiders, "Refining quadrilateral and hexahedral element meshes" (1996). Each
marked node cuts its edges at a third, so neighbours agree, however many plates share the edge.
"""

import numpy as np
from numpy.typing import NDArray

from models.drafting.lines import Points, in_box
from models.drafting.patches import bilinear, merged


def _square(u: int, v: int) -> list[tuple[int, int]]:
    return [(u, v), (u + 1, v), (u + 1, v + 1), (u, v + 1)]


# By the corners that are marked: the new cells, in thirds of the old one.
_TEMPLATES = {
    (1, 0, 0, 0): [_square(0, 0), [(1, 0), (3, 0), (3, 3), (1, 1)], [(0, 1), (1, 1), (3, 3), (0, 3)]],
    (1, 1, 0, 0): [
        *(_square(u, 0) for u in range(3)),
        _square(1, 1),
        [(0, 1), (1, 1), (1, 2), (0, 3)],
        [(2, 1), (3, 1), (3, 3), (2, 2)],
        [(1, 2), (2, 2), (3, 3), (0, 3)],
    ],
    (1, 1, 1, 1): [_square(u, v) for u in range(3) for v in range(3)],
}


def refined(cells: Points, low: Points, high: Points) -> tuple[Points, NDArray[np.int64]]:
    """The new cells (n, 4, 3), and the old one that each lies in."""
    nodes, numbers = merged(cells.reshape(-1, 3))
    numbers = numbers.reshape(-1, 4)
    marked = in_box(nodes, low, high)
    while True:
        marks = marked[numbers]
        awkward = ((marks[:, 0] & marks[:, 2]) | (marks[:, 1] & marks[:, 3])) & ~marks.all(axis=1)
        if not awkward.any():
            break
        marked[numbers[awkward]] = True
    parents = [np.flatnonzero(~marks.any(axis=1))]
    parts = [cells[parents[0]]]
    for pattern, template in _TEMPLATES.items():
        u, v = np.moveaxis(np.array(template) / 3, -1, 0)
        for turn in range(1 if all(pattern) else 4):
            rows = np.flatnonzero((np.roll(marks, -turn, axis=1) == pattern).all(axis=1))
            parts.append(bilinear(np.roll(cells[rows], -turn, axis=1)[:, None, None], u, v).reshape(-1, 4, 3))
            parents.append(np.repeat(rows, len(template)))
    return np.concatenate(parts), np.concatenate(parents)
