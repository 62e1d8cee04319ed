"""A through truss with an open railway floor, in beams."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from dynamics.traffic.spreading import Sleepers, Track
from fem.beam_faces import CORNERS
from fem.conditions import PointMass
from fem.elements.base import unit
from fem.materials import Material
from fem.model import Model
from models.bridge import Bridge, NominalWeld
from models.drafting.checks import Misfit, check_fields, freeze_list, require_fit, require_kind, require_whole
from models.drafting.deck import DeckLane, require_on_deck
from models.drafting.draft import Draft
from models.nominal_zone import NominalZone
from models.truss.frame import Bar, Connections, Frame, Pattern
from models.truss.parts import TrussBracing, TrussFloor, TrussMember

CATEGORIES = {"riveted": 71.0, "welded": 40.0}
RIVETED_NET_AREA = 0.85
_LONGEST_BEAM = 1.5  # m
_STRINGER_BEAMS = 24  # In a panel. The moment under a wheel is then within 2 %.
_INSIDE = 1e-4  # Of a member's length, so that its end is read in the member alone.
_NOTES = {
    "riveted": "Unless a member gives its own, a riveted detail has category 71 on a net section of 85 %.",
    "welded": "Unless a member gives its own, a welded detail has category 40, that of a gusset on a flange's edge.",
}
_ASSUMPTIONS = (
    "The members are beams between the joints' centres. A detail is the worst corner of the section, with the "
    "secondary bending about both axes. Gussets, rivets in shear, a stringer's cope and the bracing are not assessed.",
    "The sleepers pass each rail's load to the stringer on its side, so the lanes have the stringers' gauge.",
)


@dataclass(frozen=True, kw_only=True)
class TrussBridge(Frame):
    """One span of two equal trusses with parallel chords, and an open floor between them. `build` meshes it.

    x runs across the bridge from its axis, y up from the bottom chords' axis, z along from the first bearing. Each list
    of members has one `TrussMember` for all, or one for each from the end to mid-span.

    Args:
        span: Between the bearings, in m.
        panels: Their number.
        height: Between the chords' axes, in m.
        width: Between the trusses, in m.
        pattern: "pratt", whose diagonals fall towards mid-span, or "warren", where they alternate.
        connections: "riveted" gives category 71 on 85 % of the section. "welded" gives 40, that of a gusset on a
            flange's edge.
        bottom_chords: One member for all, or one for each from the end to mid-span.
        top_chords: Likewise.
        rakers: The member that rises from each bearing.
        diagonals: One member for all, or one for each from the end to mid-span.
        floor: The cross-girders and the stringers.
        lanes: Each a `DeckLane`, midway between two stringers.
        verticals: Likewise. A Warren truss with none has its top joints over the middle of each panel.
        bracing: Members that stiffen the bridge. Without any across the top, it is a pony truss.
        steel: The steel's material. Raise its density to allow for gussets and lacing.
        fixed_support: 0 or 1: the end that is held lengthwise. The bearings at -x hold the bridge across.
        sliding_stiffness: Of each bearing at the other end, lengthwise, in N/m.
    """

    def __post_init__(self) -> None:
        freeze_list(self, "lanes", DeckLane)
        for key in ("bottom_chords", "top_chords", "diagonals", "verticals"):
            freeze_list(self, key, TrussMember)
        for key, kind in (("rakers", TrussMember), ("floor", TrussFloor), ("steel", Material)):
            require_kind(key, getattr(self, key), kind)
        for key, choices in (("pattern", Pattern), ("connections", Connections)):
            if getattr(self, key) not in get_args(choices):
                raise Misfit(key, f"{getattr(self, key)!r} is not one of {get_args(choices)}")
        check_fields(self, lengths="span height width")
        require_whole("panels", self.panels, 2, 40)
        require_whole("fixed_support", self.fixed_support, -2, 1)
        require_fit("sliding_stiffness", self.sliding_stiffness, "it cannot be negative", least=0, unit="")
        require_fit(
            "steel.young", self.steel.young, "this is no modulus of steel or iron", least=150e9, unit="Pa"
        )
        self._check_trusses()
        self._check_floor()

    def _check_trusses(self) -> None:
        require_fit(
            "span", self.span, "the panels must be 1 to 20 m long", least=self.panels, most=20 * self.panels
        )
        cause = "the diagonals would be too flat or too steep"
        require_fit("height", self.height, cause, least=self.panel / 3, most=4 * self.panel)
        if self.pattern == "pratt" and not self.verticals:
            raise Misfit("verticals", "a Pratt truss needs them")
        if (self.verticals and self.panels % 2) or (self.verticals and self.panels < 4):
            fitting = max(4, self.panels + self.panels % 2)
            raise Misfit("panels", f"a truss with verticals has an even number, from 4; {fitting} would fit")
        for key, runs in self.runs().items():
            half = math.ceil(len(runs) / 2)
            if key != "rakers" and len(getattr(self, key)) not in (min(1, half), half):
                raise Misfit(key, f"give one member for all, or {half} from the end to mid-span")
        if self.bracing is not None:
            require_kind("bracing", self.bracing, TrussBracing)
            if self.bracing.knees:
                most = 0.45 * min(self.width, self.height - self.floor.level)
                require_fit(
                    "bracing.knee_reach",
                    self.bracing.knee_reach,
                    "the knees are too long",
                    least=0.2,
                    most=most,
                )

    def _check_floor(self) -> None:
        floor = self.floor
        require_fit(
            "floor.level", floor.level, "the floor must lie near the bottom chords", most=self.height / 3
        )
        chord = max(member.width or 0.0 for member in self.bottom_chords)
        reach = max(map(abs, floor.positions)) + max((chord + (floor.stringer.width or 0.0)) / 2, 0.1)
        require_fit(
            "width", self.width, "the stringers must lie between the trusses", least=2 * reach, most=30
        )
        require_on_deck(self.lanes, (), -self.width / 2, self.width / 2)
        for index, lane in enumerate(self.lanes):
            left, right = self.stringers_under(lane)
            if abs((left + right) / 2 - lane.offset) > 1e-3:
                cause = f"a track lies midway between two stringers; {(left + right) / 2:g} m would fit"
                raise Misfit(f"lanes.{index}.offset", cause)
            cause = "the rails lie outside their stringers"
            require_fit(f"lanes.{index}.gauge", lane.gauge, cause, most=right - left + 0.1)
            spread = lane.spread
            if not (
                spread is None
                or isinstance(spread, Sleepers)
                or (isinstance(spread, Track) and not spread.depth)
            ):
                raise Misfit(
                    f"lanes.{index}.spread",
                    "an open floor has no ballast or road; a track of depth 0 would fit",
                )

    def build(self) -> Bridge:
        """The beam model, with its lanes, the point `midspan` on a bottom chord, and its details as nominal welds."""
        draft, floor, half = Draft(_LONGEST_BEAM), self.floor, self.width / 2
        assessed = [*self.truss_bars(), *self.floor_bars()]
        sections = {}
        for bar in (*assessed, *self.bracing_bars()):
            key = bar.member, *bar.y_axis.round(9)
            if key not in sections:
                sections[key] = bar.member.section(self.steel, bar.y_axis)
            stiffness = bar.member.joint_stiffness
            joint = None if stiffness is None else {"rz": stiffness}
            size = self.panel / _STRINGER_BEAMS if bar.block == "stringers" else None
            draft.member(bar.block, bar.ends[0], bar.ends[1], sections[key], size=size, joints=(joint, joint))
            if bar.block in ("bottom-laterals", "top-laterals"):
                draft.mark(bar.ends.mean(axis=0))
        for x in (-half, half):
            for z in np.linspace(0, self.span, self.panels + 1) if floor.level else ():
                draft.link((x, 0, z), (x, floor.level, z))
            for number, z in enumerate((0.0, self.span)):
                is_fixed = number == self.fixed_support % 2
                sliding = {"z": self.sliding_stiffness} if self.sliding_stiffness and not is_fixed else None
                draft.bearing((x, 0, z), "x " * (x < 0) + "y" + " z" * is_fixed, stiffness=sliding)
        for lane in self.lanes:
            left, right = self.stringers_under(lane)
            on_stringers = replace(lane, offset=(left + right) / 2, gauge=right - left)
            draft.lane("stringers", on_stringers, floor.level, (0, self.span))
        unread = dict.fromkeys(bar.block for bar in assessed if bar.member.depth is None)
        bridge = draft.bridge(
            {"midspan": (half, 0, self.span / 2)},
            nominal_welds={name: weld for bar in assessed for name, weld in self._details(bar)},
            spans=[self.span],
            assumptions=[
                *_ASSUMPTIONS,
                *(
                    f"Of the {block}, those with no depth and width are read on their axis, with no bending."
                    for block in unread
                ),
            ],
            template=self,
        )
        return replace(bridge, model=self._with_track(bridge.model))

    def _with_track(self, model: Model) -> Model:
        if not self.floor.track_mass:
            return model
        cells = np.concatenate([model.blocks[index].cells for index in model.block_indices("stringers")])
        halves = self.floor.track_mass * np.ptp(model.nodes[cells, 2], axis=1) / 2
        nodes, which = np.unique(cells, return_inverse=True)
        return replace(model, masses=[PointMass(nodes, np.bincount(which.ravel(), np.repeat(halves, 2)))])

    def _details(self, bar: Bar) -> Iterator[tuple[str, NominalWeld]]:
        member, (start, end) = bar.member, bar.ends
        net = member.net_area or (RIVETED_NET_AREA if self.connections == "riveted" else 1.0)
        faces = ("mid",) if member.depth is None else CORNERS
        for name, places in bar.details.items():
            points = start + np.clip(list(places.values()), _INSIDE, 1 - _INSIDE)[:, None] * (end - start)
            yield (
                name,
                NominalZone(
                    point=points.mean(axis=0),
                    direction=end - start,
                    face=faces[-1],
                    points=points,
                    directions=np.tile(unit(end - start), (len(points), 1)),
                    places=tuple(places),
                    faces=faces,
                    blocks=bar.block,
                    factor=1 / net,
                    category=member.category or CATEGORIES[self.connections],
                    kind=f"{self.connections.capitalize()} member",
                    note=_NOTES[self.connections],
                ),
            )
