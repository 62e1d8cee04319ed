"""The mesh of a cross-beam's web round half a rib. x runs from the rib's axis, and y up from the deck plate.

A cut-out holds all that is within its radius of the rib's foot, so its edge leaves the wall at a right angle.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.drafting.lines import Points
from models.orthotropic.nets import chain, line
from models.orthotropic.parts import OrthotropicDeck

_FIRST_ARC = np.radians(30)  # Of the cut-out, from the wall. The welded part of the web stands on it.
_CORNER = np.radians(-40)  # Here the cut-out faces the lower corner of its cell.
_RING = 0.12  # m. The mesh follows a cut-out so far below it.


class HalfCell(NamedTuple):
    """`nets` fill the web from the row along the `deck` down to the row `below`. Both run outwards."""

    nets: list[Points]
    deck: Points
    below: Points


@dataclass(frozen=True)
class RibMesh:
    """`split` is 1 for the coarse mesh and 3 for the fine one."""

    deck: OrthotropicDeck
    split: int

    @property
    def _radius(self) -> float:
        return self.deck.cross_beams.cut_out or 0.0

    @property
    def _top(self) -> Points:
        return np.array([(self.deck.ribs.top_width or 0.0) / 2, 0.0])

    @property
    def _corner(self) -> Points:
        return np.array([(self.deck.ribs.bottom_width or 0.0) / 2, -self.deck.ribs.depth])

    @property
    def _first_arc(self) -> int:
        """Its number of shells. The rings round the cut-out have the rest of those from the wall outwards."""
        return (self.split + 1) // 2

    @cached_property
    def _arc(self) -> Points:
        start = np.arctan2(*(self._top - self._corner)[::-1])
        angles = chain(
            line(start, start - _FIRST_ARC, self._first_arc),
            line(start - _FIRST_ARC, _CORNER, 3 * self.split),
            line(_CORNER, -np.pi / 2, 2 * self.split),
        )
        return self._corner + self._radius * np.column_stack([np.cos(angles), np.sin(angles)])

    def _to_axis(self, start: Points) -> Points:
        return line(start, (0.0, start[1]), self.split * self.deck.ribs.is_closed)

    @property
    def edge(self) -> Points:
        """Of the cut-out, from where the weld no longer disturbs it to the rib's axis."""
        return chain(self._arc[self._first_arc :], self._to_axis(self._arc[-1]))

    @property
    def _welded(self) -> Points:
        return line(self._top, self._arc[0], 2 * self.split)

    @property
    def outline(self) -> Points:
        """Half the rib, from the deck plate down."""
        free = line(self._arc[0], self._corner, self.split * bool(self._radius))
        return chain(self._welded, free, self._to_axis(self._corner))

    @cached_property
    def levels(self) -> Points:
        """The y of the nodes between two cells, from the deck plate to the cells' bottom."""
        if not self._radius:
            return self._welded[:, 1]
        x, y = self.edge[0]
        shoulder = min(y + (self.deck.ribs.spacing / 2 - x) / 4, 0.6 * y)
        lowest = self._corner[1] - self._radius
        bottom = lowest - min(_RING, (self.deck.cross_beams.depth + lowest) / 2)
        return chain(line(0, shoulder, 2 * self.split), line(shoulder, bottom, 3 * self.split))

    def half_cell(self, side: Points) -> HalfCell:
        """`side` has the x of the cell's outer side at each of the `levels`."""
        count, outer = 2 * self.split, np.column_stack([side, self.levels])
        top = line(self._top, outer[0], count)
        deck = chain(line((0.0, 0.0), self._top, count * self.deck.ribs.is_closed), top)
        if not self._radius:
            below = line(self._corner, outer[-1], count)
            return HalfCell([line(top, below, count)], deck, chain(self._to_axis(self._corner)[::-1], below))

        under = np.array([self._corner[0], self.levels[-1]])
        below = chain(self._to_axis(under)[::-1], line(under, outer[-1], count))
        growing = np.cumsum([0, *2.0 ** np.arange(count - self._first_arc)])
        rim = chain(outer[count:], below[::-1])
        rings = self.edge + (growing / growing[-1])[:, None, None] * (rim - self.edge)
        shoulder = chain(self._arc[: self._first_arc + 1], rings[:, 0])
        return HalfCell([line(top, shoulder, count), rings], deck, below)
