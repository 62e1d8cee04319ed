"""Where each member of a truss bridge runs. Bottom joints are L0, L1 and so on, and top joints start at U1."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from fem.elements.base import unit
from fem.materials import Material
from models.details.description import STEEL
from models.drafting.checks import LENGTH
from models.drafting.deck import DeckLane
from models.drafting.lines import Points
from models.truss.parts import TrussBracing, TrussFloor, TrussMember

Pattern = Literal["pratt", "warren"]
Connections = Literal["riveted", "welded"]
_UP = np.array([0.0, 1.0, 0.0])


class Bar(NamedTuple):
    """A member between two `ends`. `details` has, by name, the places where each is read, as shares of its length."""

    block: str
    member: TrussMember
    ends: Points
    y_axis: Points
    details: dict[str, dict[str, float]]


class _Joint(NamedTuple):
    name: str
    y: float
    z: float

    def at(self, x: float) -> Points:
        return np.array([x, self.y, self.z])


@dataclass(frozen=True, kw_only=True)
class Frame:
    """The arguments of `TrussBridge`, which explains and checks them."""

    span: float = field(metadata=LENGTH)
    panels: int
    height: float = field(metadata=LENGTH)
    width: float = field(metadata=LENGTH)
    pattern: Pattern
    connections: Connections
    bottom_chords: tuple[TrussMember, ...]
    top_chords: tuple[TrussMember, ...]
    rakers: TrussMember
    diagonals: tuple[TrussMember, ...]
    floor: TrussFloor
    lanes: tuple[DeckLane, ...]
    verticals: tuple[TrussMember, ...] = ()
    bracing: TrussBracing | None = None
    steel: Material = STEEL
    fixed_support: int = 0
    sliding_stiffness: float = field(default=0.0, metadata={"unit": "kn_per_m", "may_be_zero": True})

    @property
    def panel(self) -> float:
        return self.span / self.panels

    @property
    def _bottom(self) -> list[_Joint]:
        return [_Joint(f"L{k}", 0.0, k * self.panel) for k in range(self.panels + 1)]

    @property
    def _top(self) -> list[_Joint]:
        """Without verticals they stand over the middle of each panel."""
        places = np.arange(1, self.panels) if self.verticals else np.arange(self.panels) + 0.5
        return [_Joint(f"U{k}", self.height, place * self.panel) for k, place in enumerate(places, start=1)]

    def runs(self) -> dict[str, list[tuple[_Joint, _Joint]]]:
        """The members of one truss by the argument that gives their sections, each kind from z = 0 on."""
        low, high = self._bottom, self._top
        if not self.verticals:
            diagonals = [(top, foot) for k, top in enumerate(high) for foot in low[k : k + 2]][1:-1]
        else:
            diagonals = []
            for k in range(1, self.panels - 1):
                from_end = min(k, self.panels - 1 - k)
                falls = (self.pattern == "pratt" or from_end % 2 == 1) == (2 * k < self.panels)
                diagonals.append((high[k - 1], low[k + 1]) if falls else (high[k], low[k]))
        return {
            "bottom_chords": list(pairwise(low)),
            "top_chords": list(pairwise(high)),
            "rakers": [(low[0], high[0]), (low[-1], high[-1])],
            "diagonals": diagonals,
            "verticals": list(zip(low[1:], high, strict=False)) if self.verticals else [],
        }

    def truss_bars(self) -> Iterator[Bar]:
        for number, x in enumerate((-self.width / 2, self.width / 2), start=1):
            for key, runs in self.runs().items():
                members = [self.rakers] if key == "rakers" else getattr(self, key)
                for k, (start, end) in enumerate(runs):
                    ends = np.array([start.at(x), end.at(x)])
                    if key == "verticals":
                        ends[0, 1] = self.floor.level
                    along = ends[1] - ends[0]
                    y_axis = unit(np.cross(along, (1, 0, 0)) * (np.sign(along[2]) or 1))
                    details = {f"t{number}-{start.name}-{end.name}": {start.name: 0.0, end.name: 1.0}}
                    member = members[min(k, len(runs) - 1 - k, len(members) - 1)]
                    yield Bar(key.replace("_", "-"), member, ends, y_axis, details)

    def floor_bars(self) -> Iterator[Bar]:
        floor, half = self.floor, self.width / 2
        beside = {
            f"stringer {number}, {side}": (x + half + way * 1e-3) / self.width
            for number, x in enumerate(floor.positions, start=1)
            for side, way in (("-x", -1), ("+x", 1))
        }
        for joint in self._bottom:
            name = f"cross-girder-{joint.name}"
            details = {name: beside, f"{name}-ends": {"truss 1": 0.0, "truss 2": 1.0}}
            ends = np.array([(x, floor.level, joint.z) for x in (-half, half)])
            yield Bar("cross-girders", floor.cross_girder, ends, _UP, details)
        middle = {f"{k}/24 of the panel": k / 24 + 1e-4 for k in range(8, 17)}
        for number, x in enumerate(floor.positions, start=1):
            for start, end in pairwise(self._bottom):
                name = f"s{number}-{start.name}-{end.name}"
                details = {name: middle, f"{name}-ends": {start.name: 0.0, end.name: 1.0}}
                ends = np.array([(x, floor.level, joint.z) for joint in (start, end)])
                yield Bar("stringers", floor.stringer, ends, _UP, details)

    def stringers_under(self, lane: DeckLane) -> tuple[float, float]:
        """The x of the two whose middle is nearest to the lane's."""
        return min(pairwise(self.floor.positions), key=lambda pair: abs(sum(pair) / 2 - lane.offset))

    def bracing_bars(self) -> Iterator[Bar]:
        for key, start, end in self._braces(self.bracing) if self.bracing else ():
            if (member := getattr(self.bracing, key)) is not None:
                yield Bar(key.replace("_", "-"), member, np.array([start, end]), _UP, {})

    def _braces(self, bracing: TrussBracing) -> Iterator[tuple[str, Points, Points]]:
        half, high = self.width / 2, self._top
        for key, joints in (("bottom_laterals", self._bottom), ("top_laterals", high)):
            for start, end in pairwise(joints):
                yield from ((key, start.at(x), end.at(-x)) for x in (-half, half))
        for top in high:
            key = "portals" if top in (high[0], high[-1]) else "sway_girders"
            yield key, top.at(-half), top.at(half)
            z = {high[0]: 0.0, high[-1]: self.span}.get(top, top.z)
            if getattr(bracing, key) and (key == "portals" or self.verticals):
                down = bracing.knee_reach * unit(np.array([0.0, -self.height, z - top.z]))
                for way in (-1, 1):
                    yield "knees", top.at(way * half) + down, top.at(way * (half - bracing.knee_reach))
        for pair in dict.fromkeys(map(self.stringers_under, self.lanes)):
            for third in range(3 * self.panels):
                here, there = (_Joint("", self.floor.level, k * self.panel / 3) for k in (third, third + 1))
                one, other = pair[:: (-1) ** third]
                yield "stringer_laterals", here.at(one), there.at(other)
                if third % 3:
                    yield "stringer_crosses", here.at(one), here.at(other)
