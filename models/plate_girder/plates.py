"""The shells of a plate-girder bridge: slab, girders, stiffeners and gussets."""

from itertools import pairwise

import numpy as np

from fem.sections import ShellSection
from models.drafting.draft import Draft
from models.drafting.lines import Points, between, graded_lines, grid_points, rectangles
from models.plate_girder.connections import carry_slab_edge
from models.plate_girder.layout import Layout
from models.plate_girder.parts import BottomBracing, CrossGirders, FlatProfile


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


def add_webs(draft: Draft, layout: Layout) -> None:
    plates, thickness = [], []
    for girder, x in enumerate(layout.bridge.girders.positions):
        plates.append(rectangles(x, layout.y_lines, layout.z_lines))
        webs = np.array([segment.web for segment in layout.girders[girder].segments])
        thickness.append(webs[np.searchsorted(layout.splices_of(girder), plates[-1][..., 2].mean(axis=1))])
    draft.elements(
        "webs", np.concatenate(plates), ShellSection(layout.bridge.steel, np.concatenate(thickness))
    )


def add_flanges(draft: Draft, layout: Layout, side: str) -> None:
    """The "top" or "bottom" ones. Where a cover plate lies, one shell stands for it and the flange together."""
    y, outwards = (layout.top_y, 1) if side == "top" else (layout.bottom_y, -1)
    plates, thicknesses, covers = [], [], []
    for girder, web in enumerate(layout.bridge.girders.positions):
        half = getattr(layout.girders[girder], f"{side}_width") / 2
        plates.append(rectangles(between(layout.x_lines(girder), web - half, web + half), y, layout.z_lines))
        thicknesses.append(layout.flange_thickness(side, plates[-1][..., 2], girder))
        x, _, z = plates[-1].mean(axis=1).T
        covers.append(np.zeros(len(z)))
        for cover in (each for each in layout.bridge.girders.cover_plates if each.flange == side):
            covers[-1][(np.abs(x - web) < cover.width / 2) & (z > cover.start) & (z < cover.end)] = (
                cover.thickness
            )
    corners, added = np.concatenate(plates), np.concatenate(covers)
    thickness = np.concatenate(thicknesses) + added[:, None]
    for name, rows in ((f"{side}-flanges", added == 0), (f"{side}-cover-plates", added > 0)):
        if rows.any():
            section = ShellSection(layout.bridge.steel, thickness[rows], outwards * thickness[rows] / 2)
            draft.elements(name, corners[rows], section)


def _add_plates(draft: Draft, layout: Layout, name: str, plates: list[tuple[Points, float]]) -> None:
    thickness = np.concatenate([np.full(len(corners), value) for corners, value in plates])
    section = ShellSection(layout.bridge.steel, thickness)
    draft.elements(name, np.concatenate([corners for corners, _ in plates]), section)


def add_stiffeners(draft: Draft, layout: Layout) -> None:
    plates: list[tuple[Points, float]] = []
    for girder, web in enumerate(layout.bridge.girders.positions):
        x = layout.x_lines(girder)
        for station in layout.stations:
            profile = station.profile
            y = layout.y_lines if station.is_support else between(layout.y_lines, *layout.stiffener_ys)
            z = between(layout.z_lines, station.z - profile.width / 2, station.z + profile.width / 2)
            for side in (-1, 1) if station.is_support else layout.inner_sides(girder):
                tip = web + side * profile.depth
                stem = rectangles(between(x, web, tip), y, station.z)
                if isinstance(profile, FlatProfile):
                    plates.append((stem, profile.thickness))
                else:
                    plates += [(stem, profile.web), (rectangles(tip, y, z), profile.flange)]
    _add_plates(draft, layout, "stiffeners", plates)


def add_cross_girders(draft: Draft, layout: Layout, cross: CrossGirders) -> None:
    """A web joins the tips of two stiffeners. The flanges go on past those, to the main webs."""
    bridge, y = layout.bridge, between(layout.y_lines, *layout.chord_ys)
    webs, flanges = [], []
    for girder, (left, right) in enumerate(pairwise(bridge.girders.positions)):
        own = between(np.r_[layout.x_lines(girder), layout.x_lines(girder + 1)], left, right)
        inner = layout.x_lines(girder)[-1], layout.x_lines(girder + 1)[0]
        gap = graded_lines(inner, bridge.mesh_size, fine=2 * bridge.fine_size, zones=[(x, x) for x in inner])
        x = np.sort(np.r_[own, gap[1:-1]])
        for station in (station for station in layout.stations if station.is_frame):
            tips = left + station.profile.depth, right - station.profile.depth
            webs.append((rectangles(between(x, *tips), y, station.z), cross.web))
            z = between(layout.z_lines, *layout.cross_flange_edges(station))
            flanges += [(rectangles(x, level, z), cross.flange) for level in layout.chord_ys]
            if station.z in (0.0, layout.length) and len(gap) > 2:
                carry_slab_edge(draft, layout, grid_points(gap[1:-1], y[-1], station.z), "y")
    _add_plates(draft, layout, "cross-girder-webs", webs)
    _add_plates(draft, layout, "cross-girder-flanges", flanges)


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
