"""The nodes of an orthotropic deck's cross-section, down to the bottom of the cross-beams' cut-outs."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.drafting.lines import Points
from models.orthotropic.cells import HalfCell, RibMesh
from models.orthotropic.nets import chain, line, mirrored
from models.orthotropic.parts import OrthotropicDeck

_FILLER = 0.075  # m, the width of a coarse shell between the last rib and a main web or the deck's edge.


class Webs(NamedTuple):
    """The two main webs meet the deck plate at x = ±`top`, at y = `level`, and lean in by `slope` a metre down."""

    top: float
    level: float
    slope: float = 0.0

    def at(self, below: Points | float) -> Points:
        """Their x at these distances under the deck plate."""
        return self.top - self.slope * np.asarray(below)


class Rows(NamedTuple):
    """Those along the `deck` and `below` the cells run towards +x, and that of the `web` at +x downwards."""

    deck: Points
    ribs: list[Points]
    web: Points
    nets: list[Points]
    below: Points


@dataclass(frozen=True)
class DeckSection:
    deck: OrthotropicDeck
    webs: Webs

    def _borders(self, below: Points | float) -> Points:
        """The x of the deck's edges and of the webs."""
        web = self.webs.at(below)
        edge = np.full(web.shape, self.deck.width / 2)
        return np.array([-edge, -web, web, edge])

    @cached_property
    def axes(self) -> list[Points]:
        """The x of the ribs in each of the three bays. They are centred in the room that their whole depth has."""
        ribs = self.deck.ribs
        borders, axes = self._borders(np.array([0.0, ribs.depth])), []
        for left, right in zip(borders[:-1].max(axis=1), borders[1:].min(axis=1), strict=True):
            count = math.floor((right - left) / ribs.spacing + 0.01)
            axes.append((left + right) / 2 + ribs.spacing * (np.arange(count) - (count - 1) / 2))
        return axes

    def rows(self, split: int) -> Rows:
        mesh, up = RibMesh(self.deck, split), np.array([0.0, self.webs.level])
        borders, cells = self._borders(-mesh.levels), []
        for (left, right), axes in zip(pairwise(borders), self.axes, strict=True):
            cells += self._bay(mesh, left, right, axes)
        half = mesh.outline
        rib = chain(mirrored(half), half[::-1]) if self.deck.ribs.is_closed else half
        return Rows(
            chain(*(cell.deck for cell in cells)) + up,
            [rib + up + (axis, 0) for axis in np.concatenate(self.axes)],
            np.column_stack([borders[2], mesh.levels]) + up,
            [net + up for cell in cells for net in cell.nets],
            chain(*(cell.below for cell in cells)) + up,
        )

    def _bay(self, mesh: RibMesh, left: Points, right: Points, axes: Points) -> list[HalfCell]:
        """From left to right. A strip that is too narrow for shells of its own goes to the cell beside it."""

        def filler(start: Points, end: Points) -> HalfCell:
            count = mesh.split * max(1 + (not len(axes)), round((end - start).max() / _FILLER))
            net = line(np.c_[start, mesh.levels], np.c_[end, mesh.levels], count)
            return HalfCell([net], net[:, 0], net[:, -1])

        if not len(axes):
            return [filler(left, right)]
        half = self.deck.ribs.spacing / 2
        sides = [np.full(len(left), x) for x in (axes[0] - half, *(axes + half))]
        before = [filler(left, sides[0])] * bool((sides[0] - left).min() > _FILLER)
        after = [filler(sides[-1], right)] * bool((right - sides[-1]).min() > _FILLER)
        sides = [sides[0] if before else left, *sides[1:-1], sides[-1] if after else right]
        cells = []
        for axis, (start, end) in zip(axes, pairwise(sides), strict=True):
            for way, side in ((-1, start), (1, end)):
                nets, deck, below = mesh.half_cell(way * (side - axis))
                deck, below, *nets = (each * (way, 1) + (axis, 0) for each in (deck, below, *nets))
                cells.append(HalfCell(nets, deck[::way], below[::way]))
        return [*before, *cells, *after]

    @cached_property
    def flange(self) -> Points:
        """The x of the coarse nodes along a cross-beam's flange."""
        x, y = self.rows(1).below.T
        return np.interp(x, self._borders(self.webs.level - y[0]), self._borders(self.deck.cross_beams.depth))
