"""The plates of a half-through bridge. Flange nodes of the main girders lie on the face that meets the web."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from models.drafting.draft import Draft
from models.drafting.lines import TOLERANCE
from models.half_through.parts import Dimensions
from models.plate_girder.parts import FlatProfile


@dataclass(frozen=True)
class Layout:
    """The positions that follow from a description, before the skew shears it."""

    bridge: Dimensions

    @property
    def stations(self) -> list[float]:
        """The z of the cross-girders: one at each end, and equal bays no longer than their spacing."""
        bays = math.ceil(self.bridge.span / self.bridge.cross_girders.spacing - TOLERANCE)
        return np.linspace(0, self.bridge.span, bays + 1).tolist()

    @property
    def half_flange(self) -> float:
        """Of a cross-girder, along z."""
        return self.bridge.cross_girders.flange_width / 2 / math.cos(self.bridge.skew)

    @property
    def deck_edge(self) -> float:
        bridge = self.bridge
        flats = bridge.u_frames.flat, bridge.u_frames.bearing_flat
        return bridge.girders.spacing / 2 - (max(flat.depth for flat in flats) if bridge.slab else 0.0)

    @property
    def deck_ends(self) -> tuple[float, float]:
        return -self.half_flange, self.bridge.span + self.half_flange

    @property
    def deck_y(self) -> float:
        """The deck's mid-plane."""
        cross, slab = self.bridge.cross_girders, self.bridge.slab
        return cross.levels[1] + ((cross.flange + slab.thickness) / 2 if slab else 0.0)

    @property
    def web_ys(self) -> tuple[float, float]:
        girders = self.bridge.girders
        return girders.bottom_flange, girders.depth - girders.top_flange

    def flat_at(self, index: int) -> FlatProfile | None:
        frames = self.bridge.u_frames
        from_end = min(index, len(self.stations) - 1 - index)
        return frames.bearing_flat if not from_end else None if from_end % frames.every else frames.flat


def _main_girder(draft: Draft, layout: Layout, side: int) -> None:
    bridge, girders = layout.bridge, layout.bridge.girders
    x, z, (low, high) = side * girders.spacing / 2, -girders.overhang, layout.web_ys
    along = (0, 0, bridge.span + 2 * girders.overhang)
    draft.plate("webs", [(x, low, z), (x, high, z)], along, girders.web)
    for name, y, width, thickness, outwards in (
        ("bottom-flanges", low, girders.bottom_width, girders.bottom_flange, -1),
        ("top-flanges", high, girders.top_width, girders.top_flange, 1),
    ):
        draft.plate(
            name, [(x - width / 2, y, z), (x + width / 2, y, z)], along, thickness, side=(0, outwards, 0)
        )
    stiffness = None if bridge.bearing_stiffness is None else {"y": bridge.bearing_stiffness}
    for z in (0.0, bridge.span):
        half = np.array([bridge.bearing_size / 2, 0, bridge.bearing_size / 2])
        centre = np.array([x, low, z])
        draft.rigid((x, 0, z), centre - half, centre + half, marked=False)
        holds = "y" if side > 0 else "x y" if z else "x y z"
        draft.bearing((x, 0, z), holds, stiffness=stiffness)
        flat = bridge.u_frames.bearing_flat
        draft.rib(
            "bearing-stiffeners", [(x, low, z), (x, high, z)], (side * flat.depth, 0, 0), flat.thickness
        )


def _cross_girder(draft: Draft, layout: Layout, z: float, flat: FlatProfile | None) -> None:
    """Its web and its flanges run to the main webs. A U-frame's flat stands on it, and at a bearing under it too."""
    bridge, cross = layout.bridge, layout.bridge.cross_girders
    x, (bottom, top), half = bridge.girders.spacing / 2, cross.levels, layout.half_flange
    across = (2 * x, 0, 0)
    draft.plate("cross-girder-webs", [(-x, bottom, z), (-x, top, z)], across, cross.web)
    draft.mark([(0, y, z) for y in np.linspace(bottom, top, 3)])
    for name, y in [("cross-girder-flanges", bottom), *[("cross-girder-tops", top)] * bool(bridge.slab)]:
        draft.plate(name, [(-x, y, z - half), (-x, y, z), (-x, y, z + half)], across, cross.flange)
    if bridge.slab:
        draft.mark([(0, layout.deck_y, z + step) for step in (-half, 0, half)])
    if flat is None:
        return
    stretches = [(top, layout.web_ys[1]), *[(layout.web_ys[0], bottom)] * (z in (0.0, bridge.span))]
    for side, ends in product((-1, 1), stretches):
        draft.rib("u-frames", [(side * x, y, z) for y in ends], (-side * flat.depth, 0, 0), flat.thickness)


def draft_bridge(layout: Layout) -> Draft:
    bridge = layout.bridge
    draft = Draft(
        bridge.mesh_size, bridge.fine_size, material=bridge.steel, shapes=[Draft.skewed(bridge.skew)]
    )
    for side in (-1, 1):
        _main_girder(draft, layout, side)
    for index, z in enumerate(layout.stations):
        _cross_girder(draft, layout, z, layout.flat_at(index))
    (start, end), y = layout.deck_ends, layout.deck_y
    edge, along = [(x, y, start) for x in (-layout.deck_edge, layout.deck_edge)], (0, 0, end - start)
    if bridge.slab:
        draft.plate("deck", edge, along, bridge.slab.thickness, material=bridge.concrete)
        draft.studs("deck", "cross-girder-tops")
    elif bridge.deck_plate:
        draft.plate("deck", edge, along, bridge.deck_plate.thickness)
    for strip in bridge.added_mass:
        draft.mass("deck", strip)
    for lane in bridge.lanes:
        draft.lane("deck", lane, y, layout.deck_ends)
    return draft
