"""The cycles of thousands of histories at once, as flat arrays."""

from typing import NamedTuple

import numpy as np

from fatigue.counting.kernels import AROUND, CLOSED, HALF, count_rows, read_only
from fatigue.counting.mixing import NEIGHBOURS
from fatigue.counting.rainflow import Residue


class RowCycles(NamedTuple):
    """Each cycle has its row and its range. `counts` are those of `rainflow`.

    In a mix a row keeps the cycles that are its `own`, and offers `heights` and `depths` (rows, 2), as in `count_mix`.
    """

    rows: np.ndarray
    ranges: np.ndarray
    counts: np.ndarray
    own: np.ndarray
    heights: np.ndarray
    depths: np.ndarray


def rainflow_rows(histories: np.ndarray, residue: Residue) -> RowCycles:
    """The histories must be finite."""
    histories = read_only(histories)
    room = 2 * (histories.size + len(histories))
    ranges, means, kinds = np.empty(room), np.empty(room), np.empty(room, np.uint8)
    rows = np.repeat(np.arange(len(histories)), count_rows(histories, ranges, means, kinds))
    ranges, kinds = ranges[: len(rows)], kinds[: len(rows)]
    counts = (kinds == CLOSED) + (0.5 * (kinds == HALF) if residue == "half" else 1.0 * (kinds == AROUND))

    around = np.flatnonzero(kinds == AROUND)
    height = means[around] + ranges[around] / 2 - histories[rows[around], 0]
    spans_rest = np.minimum(height, ranges[around] - height) >= -1e-12 * ranges[around]
    around, height = around[spans_rest], height[spans_rest]
    order = np.lexsort((-ranges[around], rows[around]))
    rank = np.arange(len(order)) - np.searchsorted(rows[around], rows[around])
    order, rank = order[rank < NEIGHBOURS], rank[rank < NEIGHBOURS]
    shared, own = around[order], kinds != HALF
    own[shared] = False
    heights, depths = np.zeros((2, len(histories), NEIGHBOURS))
    heights[rows[shared], rank] = height[order].clip(0)
    depths[rows[shared], rank] = (ranges[shared] - height[order]).clip(0)
    return RowCycles(rows, ranges, counts, own, heights, depths)
