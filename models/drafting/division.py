"""Dividing patches into shells: fine at the junctions, and alike wherever two patches share an edge."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.errors import ModelError, format_point
from models.drafting.lines import GROWTH, Points
from models.drafting.patches import Patch, cells_of, merged

MOST_SHELLS = 2_000_000
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 129))) / 2  # Closest at the ends, where the junctions are.
_MIDDLES = (_SAMPLES[1:] + _SAMPLES[:-1]) / 2
_FOLD = np.cos(np.radians(25))


class Zone(NamedTuple):
    """A box in which shells are `size` long in each of x, y and z."""

    low: Points
    high: Points
    size: Points


def _edge_keys(numbers: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    """Of the edges from each row of a grid to the next."""
    return np.minimum(numbers[:-1], numbers[1:]) * count + np.maximum(numbers[:-1], numbers[1:])


def _junctions(patches: Sequence[Patch], numbers: list[NDArray[np.int64]], count: int) -> dict[int, float]:
    """By edge, the size of the shells beside it: the largest `fine` of the plates that meet there at an angle."""
    meeting: dict[int, list[Patch]] = {}
    for patch, grid in zip(patches, numbers, strict=True):
        for key in np.r_[_edge_keys(grid, count).ravel(), _edge_keys(grid.T, count).ravel()].tolist():
            meeting.setdefault(key, []).append(patch)
    return {
        key: max(patch.sheet.fine for patch in some)
        for key, some in meeting.items()
        if any(abs(patch.normal @ some[0].normal) < _FOLD for patch in some[1:])
    }


def _density(patch: Patch, grid: Points, fine: Points, zones: Sequence[Zone]) -> Points:
    """Shells per unit of each interval between the grid's rows. `fine` is the size asked for at each row."""
    steps = np.diff(grid, axis=0)
    lengths = np.linalg.norm(steps, axis=2).max(axis=1)
    rows = np.r_[0.0, np.cumsum(lengths)]
    places = rows[:-1, None] + lengths[:, None] * _MIDDLES
    size = np.full(places.shape, patch.sheet.size)
    for row in np.flatnonzero(np.isfinite(fine)):
        size = np.minimum(size, np.maximum(fine[row], GROWTH * np.abs(places - rows[row])))
    for zone in zones:
        samples = grid[:-1, None] + _MIDDLES[:, None, None] * steps[:, None]
        gaps = np.maximum(zone.low - samples.max(axis=2), samples.min(axis=2) - zone.high).clip(0)
        own = zone.size[np.abs(steps.sum(axis=1)).argmax(axis=1), None]
        size = np.minimum(size, np.maximum(own, GROWTH * np.linalg.norm(gaps, axis=2)))
    return lengths[:, None] / size


def _refuse_overlaps(patches: Sequence[Patch], numbers: list[NDArray[np.int64]], nodes: Points) -> None:
    cells = [np.sort(cells_of(grid), axis=1) for grid in numbers]
    owners = np.repeat(np.arange(len(patches)), [len(each) for each in cells])
    distinct, which, counts = np.unique(
        np.concatenate(cells), axis=0, return_inverse=True, return_counts=True
    )
    if counts.max() > 1:
        one, other = (patches[k].sheet.name for k in owners[which.ravel() == counts.argmax()][:2])
        place = format_point(nodes[distinct[counts.argmax()]].mean(axis=0))
        raise ModelError(
            f"the plates '{one}' and '{other}' lie in each other at {place}; draw that part once"
        )


def divide(patches: Sequence[Patch], zones: Sequence[Zone]) -> None:
    """Fill in the lines of imprinted patches."""
    grids = [patch.grid() for patch in patches]
    nodes, places = merged(np.concatenate([grid.reshape(-1, 3) for grid in grids]))
    pieces = np.split(places, np.cumsum([grid.size // 3 for grid in grids]))
    numbers = [piece.reshape(grid.shape[:2]) for piece, grid in zip(pieces, grids, strict=False)]
    _refuse_overlaps(patches, numbers, nodes)
    junctions = _junctions(patches, numbers, len(nodes))
    ends = np.array(np.divmod(np.array(list(junctions), dtype=np.int64), len(nodes))).T
    at_tip = np.full(len(nodes), np.inf)
    at_tip[ends] = np.array(list(junctions.values()))[:, None]
    at_tip[np.bincount(ends.ravel(), minlength=len(nodes)) != 1] = np.inf
    beside = np.vectorize(lambda key: junctions.get(key, np.inf), otypes=[float])

    densities: list[Points] = []
    intervals, edges = [], []
    for patch, grid, own in zip(patches, grids, numbers, strict=True):
        for points, rows in ((grid, own), (grid.swapaxes(0, 1), own.T)):
            fine = np.minimum(beside(_edge_keys(rows.T, len(nodes))).min(axis=0), at_tip[rows].min(axis=1))
            first = sum(map(len, densities))
            intervals.append(np.repeat(first + np.arange(len(rows) - 1), len(rows.T)))
            edges.append(np.column_stack([rows[:-1].ravel(), rows[1:].ravel()]))
            densities.append(_density(patch, points, fine, zones))
    shares = iter(_shares(np.concatenate(densities), np.concatenate(intervals), np.concatenate(edges)))
    for patch in patches:
        patch.lines = [
            np.concatenate([[0.0], *(a + (b - a) * next(shares) for a, b in pairwise(old))])
            for old in patch.lines
        ]
    _refuse_too_many(sum((len(patch.lines[0]) - 1) * (len(patch.lines[1]) - 1) for patch in patches))


def _refuse_too_many(shells: float) -> None:
    if shells > MOST_SHELLS:
        raise ModelError(
            f"the draft would have {shells:,.0f} shells or more, and the limit is {MOST_SHELLS:,}; check that "
            "lengths are in metres, or raise the shells' sizes"
        )


def _shares(density: Points, intervals: NDArray[np.int64], edges: NDArray[np.int64]) -> list[Points]:
    """Where each interval is divided. Those that share an edge, either way round, take the finest of them all."""
    count = len(density)
    directed = np.unique(np.r_[edges, edges[:, ::-1]] @ [edges.max() + 1, 1], return_inverse=True)[1]
    links = np.r_[intervals, intervals + count], directed + 2 * count
    graph = coo_array((np.ones(len(directed)), links), shape=(links[1].max() + 1,) * 2)
    total, groups = connected_components(graph, directed=False)
    finest = np.zeros((total, density.shape[1]))
    np.maximum.at(finest, groups[: 2 * count], np.r_[density, density[:, ::-1]])
    passed = np.c_[np.zeros(total), np.cumsum(finest * np.diff(_SAMPLES), axis=1)]
    _refuse_too_many(passed[groups[:count], -1].sum())
    numbers = np.maximum(1, np.ceil(passed[:, -1].round(6) - 0.2499)).astype(int)
    return [
        np.interp(np.linspace(0, passed[group, -1], numbers[group] + 1)[1:], passed[group], _SAMPLES)
        for group in groups[:count]
    ]
