"""The finite-element model of a plate-girder bridge."""

from models.drafting.draft import Draft
from models.plate_girder.connections import add_bearings, add_bracing, add_cross_frames, add_studs
from models.plate_girder.layout import Layout
from models.plate_girder.plates import (
    add_cross_girders,
    add_flanges,
    add_gussets,
    add_slab,
    add_stiffeners,
    add_webs,
)
from models.plate_girder.shaping import shapes


def draft_bridge(layout: Layout) -> Draft:
    """Plates as shells, tubes and braces as beams, joined by exact rigid links."""
    draft = Draft(layout.bridge.mesh_size, shapes=shapes(layout))
    add_slab(draft, layout)
    for strip in layout.bridge.added_mass:
        draft.mass("slab", strip, (0.0, layout.length))
    for lane in layout.bridge.lanes:
        draft.lane("slab", lane, layout.slab_y, (0.0, layout.length))
    add_webs(draft, layout)
    for side in ("top", "bottom"):
        add_flanges(draft, layout, side)
    add_studs(draft, layout)
    add_stiffeners(draft, layout)
    add_bearings(draft, layout)
    if layout.bridge.cross_frames is not None:
        add_cross_frames(draft, layout, layout.bridge.cross_frames)
    if layout.bridge.cross_girders is not None:
        add_cross_girders(draft, layout, layout.bridge.cross_girders)
    if layout.bridge.bracing is not None:
        add_gussets(draft, layout, layout.bridge.bracing)
        add_bracing(draft, layout, layout.bridge.bracing)
    return draft
