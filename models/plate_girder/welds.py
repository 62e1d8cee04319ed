"""The stiffener and gusset welds of a plate-girder bridge, each as a solid detail and its place.

A detail's description depends on plate sizes alone, so the many welds share a few meshes and factorisations.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from models.bridge import WeldSite
from models.details import StiffenerFoot, TransverseStiffener, WebGusset
from models.plate_girder.layout import CLEARANCE, JOINT, REACH, Layout, Station
from models.plate_girder.traffic_lines import longest_span
from submodel.solids.placement import Placement

_ACROSS, _UP, _ALONG = np.eye(3)


def weld_name(layout: Layout, girder: int, side: int, kind: str, z: float) -> str:
    """Such as ``g2-gusset-22.40``. An inner girder has ``g2a`` towards -x and ``g2b`` towards +x."""
    face = "ab"[side > 0] if kind != "stiffener" and len(layout.inner_sides(girder)) == 2 else ""
    return f"g{girder + 1}{face}-{kind}-{z:.2f}"


def _gusset(layout: Layout, station: Station, x: float, side: int, end: float) -> WeldSite:
    bridge = layout.bridge
    assert bridge.bracing is not None
    room = layout.gusset_room
    description = WebGusset(
        web_thickness=layout.segment_at(end).web,
        gusset_thickness=bridge.bracing.gusset_thickness,
        weld_leg=bridge.weld_leg,
        gusset_length=room.back,
        gusset_width=layout.gusset_cut,
        web_length=room.ahead,
        web_extent=(room.down, room.up),
    )
    axes = np.array([math.copysign(1, end - station.z) * _ALONG, _UP, side * _ACROSS])
    return WeldSite(description, Placement(np.array([x, layout.chord_ys[0], end]), axes))


def _stiffener(layout: Layout, station: Station, x: float, side: int, paired: bool) -> WeldSite:
    """The weld to the web, between the bottom flange and the chord, where the web's stress is greatest."""
    web, (low, high) = layout.segment_at(station.z).web, layout.web_gap
    description = TransverseStiffener(
        plate_thickness=web,
        plate_width=high - low,
        plate_length=REACH,
        stiffener_thickness=station.tee.web,
        stiffener_height=station.tee.depth - (station.tee.flange + web + CLEARANCE) / 2,
        weld_leg=layout.bridge.weld_leg,
        both_faces=paired,
        sides_cut=True,
        stiffener_cut=True,
    )
    axes = np.array([_ALONG, _UP, side * _ACROSS])
    return WeldSite(description, Placement(np.array([x, (low + high) / 2, station.z]), axes))


def _foot(layout: Layout, station: Station, x: float, side: int) -> WeldSite:
    """The weld of a stiffener onto the bottom flange, cut below the cross-frame's joint."""
    bridge, segment, tee = layout.bridge, layout.segment_at(station.z), station.tee
    middle = segment.bottom_flange / 2
    description = StiffenerFoot(
        flange_thickness=segment.bottom_flange,
        flange_width=bridge.girders.bottom_width,
        flange_length=layout.foot_reach(station),
        web_thickness=segment.web,
        stiffener_thickness=tee.web,
        stiffener_depth=tee.depth,
        tee_width=tee.width,
        tee_thickness=tee.flange,
        height=layout.chord_ys[0] - JOINT - CLEARANCE - middle,
        weld_leg=bridge.weld_leg,
    )
    return WeldSite(
        description, Placement(np.array([x, middle, station.z]), np.array([_ALONG, side * _ACROSS, _UP]))
    )


def _girder_welds(layout: Layout, girder: int) -> Iterator[tuple[str, WeldSite]]:
    x, sides = layout.bridge.girders.positions[girder], layout.inner_sides(girder)
    for station in layout.stations:
        for side in sides:
            for end in layout.gusset_ends(station):
                yield weld_name(layout, girder, side, "gusset", end), _gusset(layout, station, x, side, end)
        side, paired = sides[0], station.is_support or len(sides) == 2
        yield (
            weld_name(layout, girder, side, "stiffener", station.z),
            _stiffener(layout, station, x, side, paired),
        )
        if not paired:
            yield weld_name(layout, girder, side, "foot", station.z), _foot(layout, station, x, side)


def weld_sites(layout: Layout) -> dict[str, WeldSite]:
    """Both ends of every gusset, every stiffener's welds to the web, and the foot of each that is not in a pair."""
    girders = range(len(layout.bridge.girders.positions))
    return {name: site for girder in girders for name, site in _girder_welds(layout, girder)}


def headline_details(layout: Layout, welds: Mapping[str, WeldSite]) -> dict[str, WeldSite]:
    """The gusset ends that face mid-span at up to three cross-frames in the first half of the longest span.

    They are on the girder nearest the first lane. A bridge without bracing has its stiffeners' welds instead.
    """
    bridge = layout.bridge
    offset, positions = bridge.lanes[0].offset, np.array(bridge.girders.positions)
    girder = int(np.abs(positions - offset).argmin())
    side = max(layout.inner_sides(girder), key=lambda side: side * (offset - positions[girder]))
    start, end = longest_span(layout)
    frames = [s for s in layout.stations if s.is_frame and start < s.z < (start + end) / 2 + 1e-6]
    if not frames:
        return {}
    chosen = {"support": frames[0]} if len(frames) > 1 else {}
    if len(frames) > 2:
        chosen["intermediate"] = frames[len(frames) // 2]
    chosen["centre"] = frames[-1]

    def weld(station: Station) -> WeldSite:
        ends = layout.gusset_ends(station)
        kind, z = ("gusset", ends[-1]) if ends else ("stiffener", station.z)
        return welds[weld_name(layout, girder, side, kind, z)]

    return {label: weld(station) for label, station in chosen.items()}
