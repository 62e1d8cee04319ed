"""A flat plate of any outline, with openings, cut into trapezoids along the plates that meet it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fem.errors import ModelError, format_point
from models.drafting.lines import TOLERANCE, Points
from models.drafting.patches import Patch, Sheet, outline_edges


@dataclass(frozen=True, eq=False)
class Panel:
    """`loops` are the outline and then the openings. The trapezoids' parallel sides follow the first edge."""

    loops: list[Points]
    sheet: Sheet

    def axes(self) -> Points:
        outline = self.loops[0] - self.loops[0][0]
        normal = np.cross(outline, np.roll(outline, -1, axis=0)).sum(axis=0)
        axes = np.array([outline[1], np.cross(normal, outline[1]), normal])
        sizes = np.linalg.norm(axes, axis=1, keepdims=True)
        if sizes.min() < TOLERANCE**2 or any(
            np.abs((loop - self.loops[0][0]) @ normal).max() > TOLERANCE * sizes[2, 0] for loop in self.loops
        ):
            place = format_point(self.loops[0][0])
            raise ModelError(
                f"the panel '{self.sheet.name}' at {place} must have an area, and lie in one plane"
            )
        return axes / sizes

    def patches(self, others: Sequence[Patch]) -> list[Patch]:
        origin, axes = self.loops[0][0], self.axes()
        loops = [((loop - origin) @ axes.T)[:, :2] for loop in self.loops]
        borders = [np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for loop in loops]
        traces = _traces(((outline_edges(others) - origin) @ axes.T).reshape(-1, 4, 2, 3))
        return [
            Patch(origin + corners @ axes[:2], self.sheet)
            for piece in _trapezoids(borders, traces)
            for corners in _four_sided(piece)
        ]


def _traces(outlines: Points) -> Points:
    """The segments (n, 2, 2) in which patches meet the plane z = 0."""
    found = []
    heights = outlines[..., 2] * (np.abs(outlines[..., 2]) > TOLERANCE)
    meets = (heights.min(axis=(1, 2)) <= 0) & (heights.max(axis=(1, 2)) >= 0) & heights.any(axis=(1, 2))
    for edges, height in zip(outlines[meets, :, :, :2], heights[meets], strict=True):
        points = [start for (start, _), (h, _) in zip(edges, height, strict=True) if h == 0]
        points += [
            a + (b - a) * h / (h - k) for (a, b), (h, k) in zip(edges, height, strict=True) if h * k < 0
        ]
        if len(points) == 2:
            found.append(points)
    return np.array(found).reshape(-1, 2, 2)


def _crossings(segments: Points) -> Points:
    """The levels at which any two cross."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]

    def cross(a: Points, b: Points) -> Points:
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    turn = cross(step[:, None], step)
    share = cross(start - start[:, None], step) / np.where(np.abs(turn) > 1e-12, turn, np.nan)
    inside = (share > 0) & (share < 1)
    return (start[:, None, 1] + share * step[:, None, 1])[inside & inside.T]


def _trapezoids(borders: list[Points], traces: Points) -> Iterator[Points]:
    segments = np.concatenate([*borders, traces])
    owner = np.repeat(np.arange(len(borders) + 1), [*map(len, borders), len(traces)])
    low, high = borders[0].min(axis=(0, 1)), borders[0].max(axis=(0, 1))
    keep = (segments.max(axis=1) > low + TOLERANCE).all(axis=1) & (
        segments.min(axis=1) < high - TOLERANCE
    ).all(axis=1)
    keep = (keep | (owner < len(borders))) & (np.ptp(segments[..., 1], axis=1) > TOLERANCE)
    segments, owner = segments[keep], owner[keep]
    levels = np.sort(np.r_[segments[..., 1].ravel(), _crossings(segments)].clip(low[1], high[1]))
    for bottom, top in pairwise(levels[np.diff(levels, prepend=-np.inf) > TOLERANCE]):
        rows = np.flatnonzero(np.prod(segments[..., 1] - (bottom + top) / 2, axis=1) < 0)
        (x0, y0), (x1, y1) = segments[rows].transpose(1, 2, 0)
        x = np.column_stack([x0 + (x1 - x0) * (level - y0) / (y1 - y0) for level in (bottom, top)])
        inside = np.zeros(len(borders) + 1, dtype=bool)
        for left, right in pairwise(np.argsort(x.sum(axis=1))):
            inside[owner[rows[left]]] ^= True
            if inside[0] and not inside[1:-1].any() and (x[right] - x[left]).max() > TOLERANCE:
                yield np.array(
                    [[x[left, 0], bottom], [x[right, 0], bottom], [x[right, 1], top], [x[left, 1], top]]
                )


def _four_sided(corners: Points) -> list[Points]:
    """A trapezoid that comes to a point is a triangle, which makes three."""
    corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > TOLERANCE]
    if len(corners) == 4:
        return [corners]
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    return [np.array([corners[k], middles[k], corners.mean(axis=0), middles[k - 1]]) for k in range(3)]
