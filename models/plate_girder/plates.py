"""The shells of a plate-girder bridge: slab, girders, stiffeners and gussets."""

import numpy as np

from fem.sections import ShellSection
from models.drafting.draft import Draft
from models.drafting.lines import Points, between, rectangles
from models.plate_girder.layout import Layout
from models.plate_girder.parts import BottomBracing


def add_slab(draft: Draft, layout: Layout) -> None:
    """The nodes lie in one level plane; offsets keep the top level where the cantilevers taper."""
    bridge = layout.bridge
    slab, positions = bridge.slab, bridge.girders.positions
    corners = rectangles(layout.slab_x_lines, layout.slab_y, layout.slab_z_lines)
    edge = slab.edge_thickness or slab.thickness
    thickness = np.interp(
        corners[..., 0],
        [-slab.width / 2, positions[0], positions[-1], slab.width / 2],
        [edge, slab.thickness, slab.thickness, edge],
    )
    section = ShellSection(bridge.concrete, thickness, (slab.thickness - thickness) / 2)
    draft.elements("slab", corners, section)


def add_girders(draft: Draft, layout: Layout) -> None:
    girders, steel, z = layout.bridge.girders, layout.bridge.steel, layout.z_lines
    corners = np.concatenate([rectangles(x, layout.y_lines, z) for x in girders.positions])
    webs = np.array([segment.web for segment in girders.segments])
    thickness = webs[np.searchsorted(layout.splices, corners[..., 2].mean(axis=1))]
    draft.elements("webs", corners, ShellSection(steel, thickness))

    for side, width, y, outwards in (
        ("top", girders.top_width, layout.top_y, 1),
        ("bottom", girders.bottom_width, layout.bottom_y, -1),
    ):
        corners = np.concatenate(
            [
                rectangles(between(layout.x_lines(girder), x - width / 2, x + width / 2), y, z)
                for girder, x in enumerate(girders.positions)
            ]
        )
        thickness = layout.flange_thickness(side, corners[..., 2])
        section = ShellSection(steel, thickness, outwards * thickness / 2)
        draft.elements(f"{side}-flanges", corners, section)


def add_stiffeners(draft: Draft, layout: Layout) -> None:
    plates: list[tuple[Points, float]] = []
    for girder, web in enumerate(layout.bridge.girders.positions):
        x = layout.x_lines(girder)
        for station in layout.stations:
            tee = station.profile
            z = between(layout.z_lines, station.z - tee.width / 2, station.z + tee.width / 2)
            for side in (-1, 1) if station.is_support else layout.inner_sides(girder):
                tip = web + side * tee.depth
                plates.append((rectangles(between(x, web, tip), layout.y_lines, station.z), tee.web))
                plates.append((rectangles(tip, layout.y_lines, z), tee.flange))
    thickness = np.concatenate([np.full(len(corners), value) for corners, value in plates])
    section = ShellSection(layout.bridge.steel, thickness)
    draft.elements("stiffeners", np.concatenate([corners for corners, _ in plates]), section)


def add_gussets(draft: Draft, layout: Layout, bracing: BottomBracing) -> None:
    plates = []
    for girder, web in enumerate(layout.bridge.girders.positions):
        for side in layout.inner_sides(girder):
            x = between(layout.x_lines(girder), web, web + side * bracing.gusset_width)
            for station in layout.stations:
                if ends := layout.gusset_ends(station):
                    z = between(layout.z_lines, ends[0], ends[-1] if len(ends) == 2 else station.z)
                    plates.append(rectangles(x, layout.chord_ys[0], z))
    section = ShellSection(layout.bridge.steel, bracing.gusset_thickness)
    draft.elements("gussets", np.concatenate(plates), section)
