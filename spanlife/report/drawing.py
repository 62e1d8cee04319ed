"""Dimensioned drawings as inline SVG. Points are (x, y) in m, with y up; figures are written in mm."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Fill = Literal["steel", "member", "concrete", "behind"]

_STYLES = {
    "steel": 'fill="#1d2939" stroke="#1d2939" stroke-width="0.8"',
    "member": 'fill="#8b96a8" stroke="#1d2939" stroke-width="0.8"',
    "concrete": 'fill="#c3c9d3" stroke="#c3c9d3" stroke-width="0.8"',
    "behind": 'fill="#dce9f5" stroke="#dce9f5" stroke-width="0.8"',
}
_THIN = 'fill="none" stroke="#566174" stroke-width="0.7"'
_LOAD = "#0b5c96"
# In the picture's own units, which are pixels at its full size.
_WIDEST, _TALLEST, _MARGIN, _ROW, _LETTER = 720.0, 440.0, 12.0, 26.0, 6.8


@dataclass(frozen=True, eq=False)
class Drawing:
    """A block of a report."""

    svg: str
    caption: str = ""


def millimetres(length: float) -> str:
    """Whole, but for a thin plate's hundredths."""
    return f"{round(1e3 * length, 2 if length < 0.1 else None):g}"


def in_mm(length: float) -> str:
    return f"{millimetres(length)} mm"


class Sheet:
    """The paper for a subject between two corners. Dimensions go below it and to its left, notes to its right."""

    def __init__(
        self,
        low: ArrayLike,
        high: ArrayLike,
        most: tuple[float, float] = (_WIDEST, _TALLEST),
        figure: Callable[[float], str] = in_mm,
    ) -> None:
        self._low = np.asarray(low, dtype=float)
        size = np.maximum(np.asarray(high) - self._low, 1e-9)
        self._scale = float(np.min(most / size))
        self._width, self._height = self._scale * size
        self._figure = figure
        self._marks: list[str] = []
        self._reach = [(0.0, 0.0), (self._width, self._height)]
        self._chains = [0, 0]

    def _at(self, points: ArrayLike) -> np.ndarray:
        return (np.asarray(points) - self._low) * (self._scale, -self._scale) + (0, self._height)

    def _line(self, *points: ArrayLike, style: str = _THIN) -> None:
        self._marks.append(f'<path d="{_path(np.array(points))}" {style}/>')

    def _text(self, x: float, y: float, words: str, anchor: str = "middle", upright: bool = False) -> None:
        turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' * upright
        self._marks.append(
            f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{turn}>{escape(words)}</text>'
        )
        length = 0 if upright else _LETTER * len(words)
        start = x - length / 2 * (anchor == "middle")
        self._reach += [(start - 12 * upright, y - 12), (start + length, y + 4)]

    def shapes(self, polygons: Iterable[np.ndarray], fill: Fill) -> None:
        """Closed outlines, each (corners, 2). Later ones lie on top."""
        paths = dict.fromkeys(f"{_path(_anticlockwise(self._at(each)))}Z" for each in polygons)
        self._marks.append(f'<path d="{"".join(paths)}" {_STYLES[fill]}/>')

    def widths(self, positions: Sequence[float], *, always: bool = False) -> None:
        """A chain of dimensions between these x, under the earlier ones."""
        self._chains[0] += 1
        level = self._height + _ROW * self._chains[0] + 4
        marks = self._at([(x, 0) for x in positions])[:, 0]
        self._line((marks[0], level), (marks[-1], level))
        self._reach.append((0.0, level + 4))
        for mark in marks:
            self._line((mark, level - _ROW + 6), (mark, level + 4))
            self._line((mark - 3, level + 3), (mark + 3, level - 3))
        for (start, end), size in zip(pairwise(marks), np.diff(positions), strict=True):
            if end - start > _LETTER * len(words := self._figure(size)) or always:
                self._text((start + end) / 2, level - 4, words)

    def heights(self, levels: Sequence[float], *, always: bool = False) -> None:
        """A chain of dimensions between these y, to the left of the earlier ones."""
        self._chains[1] += 1
        side = -_ROW * self._chains[1]
        marks = self._at([(0, y) for y in levels])[:, 1]
        self._line((side, marks[0]), (side, marks[-1]))
        for mark in marks:
            self._line((side - 4, mark), (side + _ROW - 6, mark))
            self._line((side - 3, mark + 3), (side + 3, mark - 3))
        for (start, end), size in zip(pairwise(marks), np.diff(levels), strict=True):
            if start - end > _LETTER * len(words := self._figure(size)) or always:
                self._text(side - 5, (start + end) / 2, words, upright=True)

    def loads(self, points: ArrayLike, words: str, row: int = 0) -> None:
        """Arrows down onto the points, under a bar with the words. A higher `row` has longer ones."""
        tips = self._at(points)
        bar = tips[:, 1].min() - 24 - 18 * row
        style = f'fill="none" stroke="{_LOAD}" stroke-width="1.3"'
        self._line((tips[:, 0].min(), bar), (tips[:, 0].max(), bar), style=style)
        for x, y in tips:
            self._line((x, bar), (x, y - 1), style=style)
            self._line((x - 4, y - 9), (x, y - 1), (x + 4, y - 9), style=style)
        self._text(tips[:, 0].mean(), bar - 5, words)

    def notes(self, notes: Sequence[tuple[ArrayLike, str]]) -> None:
        """Words in a column, each with a line to its point."""
        tips = [(self._at(point), words) for point, words in notes]
        level = -np.inf
        for tip, words in sorted(tips, key=lambda note: (round(note[0][1]), -note[0][0])):
            level = max(tip[1] - 14, level + 18)
            self._line(tip, (self._width + 24, level), (self._width + 34, level))
            self._marks.append(f'<circle cx="{tip[0]:.1f}" cy="{tip[1]:.1f}" r="2" fill="{_LOAD}"/>')
            self._text(self._width + 38, level + 4, words, "start")

    def drawing(self, caption: str) -> Drawing:
        low = np.min(self._reach, axis=0) - _MARGIN
        width, height = np.max(self._reach, axis=0) + _MARGIN - low
        return Drawing(
            f'<svg role="img" aria-label="{escape(caption)}" viewBox="{low[0]:.0f} {low[1]:.0f} {width:.0f} '
            f'{height:.0f}" width="{width:.0f}" style="max-width:100%" font-size="13" fill="#1d2939" '
            f'stroke-linejoin="round">{"".join(self._marks)}</svg>',
            caption,
        )


def _path(points: np.ndarray) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _anticlockwise(corners: np.ndarray) -> np.ndarray:
    """Outlines that overlap and turn opposite ways would leave a hole."""
    x, y = corners.T
    return corners if x @ np.roll(y, -1) >= y @ np.roll(x, -1) else corners[::-1]
