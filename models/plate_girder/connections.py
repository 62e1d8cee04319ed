"""What joins a bridge's plates to each other and to the ground: studs, bearings, cross-frames and bracing.

A force that enters a shell at one node meets a stiffness that falls without limit as the mesh is refined. So
each bearing and each beam end holds a rigid patch of the size of the real plate or lap.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fem.dofs import ALL
from fem.profiles import tee_section, tube_section
from models.drafting.draft import Draft
from models.drafting.lines import Points, between, grid_points, nearest
from models.plate_girder.layout import JOINT, LAP, Layout, Station
from models.plate_girder.parts import BottomBracing, CrossFrames, TubeProfile

GIVING_LENGTH = 0.1  # A lap that gives is a piece of its tee, this long, with less area.


def _patch(lines: Points, one: float, other: float) -> Points:
    """The lines that best cover a stretch, whose ends need not be lines."""
    ends = nearest(lines, np.array([one, other]))
    return between(lines, ends[0], ends[-1])


def _member(layout: Layout, start: Points, end: Points) -> Points:
    """Beam elements (n, 2, 3) along a straight line, enough for its first few modes of its own."""
    count = max(3, math.ceil(np.linalg.norm(end - start) / (1.5 * layout.bridge.mesh_size)))
    points = np.linspace(start, end, count + 1)
    return np.stack([points[:-1], points[1:]], axis=1)


def add_studs(draft: Draft, layout: Layout) -> None:
    """Full shear connection: each slab node over a top flange leads the flange node under it."""
    for girder in range(len(layout.bridge.girders.positions)):
        x, z = layout.stud_lines(girder), layout.slab_z_lines
        draft.link(grid_points(x, layout.slab_y, z), grid_points(x, layout.top_y, z))


def add_bearings(draft: Draft, layout: Layout) -> None:
    """A rigid plate under the flange and its bearing stiffeners, which turns about a point on the soffit."""
    bridge = layout.bridge
    half = bridge.bearing_size / 2
    stiffness = None if bridge.bearing_stiffness is None else {"y": bridge.bearing_stiffness}
    for z in layout.supports:
        for girder, x in enumerate(bridge.girders.positions):
            pivot = np.array([x, 0.0, z])
            across, along = (
                _patch(layout.x_lines(girder), x - half, x + half),
                _patch(layout.z_lines, z - half, z + half),
            )
            draft.link(pivot, grid_points(across, layout.bottom_y, along))
            sliding = "x y" if girder == 0 else "y"
            draft.bearing(
                pivot, "x y z" if z == layout.supports[bridge.fixed_support] else sliding, stiffness=stiffness
            )


def _frame_joint(draft: Draft, layout: Layout, station: Station, x: float, y: float) -> Points:
    """The tubes meet on a plate that is welded to the stiffener's flange, or to a flat's edge."""
    half = station.profile.width / 2
    joint = np.array([x, y, station.z])
    z = between(layout.z_lines, station.z - half, station.z + half)
    heights = _patch(between(layout.y_lines, *layout.stiffener_ys)[1:-1], y - JOINT, y + JOINT)
    draft.link(joint, grid_points(x, heights, z))
    return joint


def carry_slab_edge(draft: Draft, layout: Layout, chord: Points, dofs: str) -> None:
    """Tie the nodes of a top chord to the slab over them, one to a slab node and the middle one first."""
    chord = chord[np.argsort(np.abs(chord[:, 0] - chord[:, 0].mean()), kind="stable")]
    lines, first = np.unique(
        np.abs(layout.slab_x_lines[:, None] - chord[:, 0]).argmin(axis=0), return_index=True
    )
    draft.link(grid_points(layout.slab_x_lines[lines], layout.slab_y, chord[0, 2]), chord[first], dofs)


def add_cross_frames(draft: Draft, layout: Layout, frames: CrossFrames) -> None:
    members: dict[TubeProfile, list[Points]] = {}
    for station in (station for station in layout.stations if station.is_frame):
        chord, diagonal = (frames.support,) * 2 if station.is_support else (frames.chord, frames.diagonal)
        for left, right in pairwise(layout.bridge.girders.positions):
            tips = (left + station.profile.depth, right - station.profile.depth)
            bottom, top = (
                [_frame_joint(draft, layout, station, x, y) for x in tips] for y in layout.chord_ys
            )
            for tube, joints, middle in (
                (chord, bottom, np.mean(bottom, axis=0)),
                (chord, top, np.mean(top, axis=0)),
                (diagonal, bottom, np.mean(top, axis=0)),
            ):
                members.setdefault(tube, []).extend(_member(layout, joint, middle) for joint in joints)
            if frames.slab_ends != "free" and station.z in (0.0, layout.length):
                halves = [_member(layout, joint, np.mean(top, axis=0))[:, 1] for joint in top]
                carry_slab_edge(
                    draft, layout, np.concatenate(halves), "y" if frames.slab_ends == "propped" else ALL
                )
    for tube, elements in members.items():
        section = tube_section(layout.bridge.steel, tube.diameter, tube.wall, y_axis=(0.0, 0.0, 1.0))
        draft.elements("cross-frames", np.concatenate(elements), section)


def add_bracing(draft: Draft, layout: Layout, bracing: BottomBracing) -> None:
    """Four tees from the middle of each bay, aimed at the points where webs and frames meet.

    Each ends at its gusset's edge and holds the corner of the gusset that it laps. Its centroid lies in the
    gusset's plane, with its stem up.
    """
    positions, y = layout.bridge.girders.positions, layout.chord_ys[0]
    width, half_length = bracing.gusset_width, bracing.gusset_length / 2
    elements, laps = [], []
    for start, end in pairwise(layout.frames):
        for left in range(len(positions) - 1):
            centre = np.array([(positions[left] + positions[left + 1]) / 2, y, (start + end) / 2])
            for girder, side in ((left, 1), (left + 1, -1)):
                web = positions[girder]
                x = _patch(layout.x_lines(girder), web + side * LAP * width, web + side * width)
                for frame, way in ((start, 1), (end, -1)):
                    z = _patch(layout.z_lines, frame + way * LAP * half_length, frame + way * half_length)
                    aim = np.array([web, y, frame])
                    axis = centre - aim
                    entry = aim + axis * min(width / abs(axis[0]), half_length / abs(axis[2]))
                    draft.link(entry, grid_points(x, y, z))
                    if bracing.joint_stiffness is not None:
                        laps.append([entry, entry + GIVING_LENGTH * axis / np.linalg.norm(axis)])
                        entry = laps[-1][1]
                    elements.append(_member(layout, entry, centre))
    tee = bracing.profile
    section = tee_section(
        layout.bridge.steel, tee.depth, tee.width, tee.web, tee.flange, y_axis=(0.0, -1.0, 0.0)
    )
    draft.elements("bracing", np.concatenate(elements), section)
    if bracing.joint_stiffness is not None:
        area = bracing.joint_stiffness * GIVING_LENGTH / section.material.young
        draft.elements("bracing-laps", np.array(laps), replace(section, area=area))
