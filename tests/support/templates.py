"""Small bridges of the templates, and how each is set beside CalculiX."""

from dataclasses import replace

import numpy as np

import fem
from benchmarks.calculix import run_calculix
from models import (
    CrossGirders,
    DeckLane,
    DeckPlate,
    FlatProfile,
    HalfThroughBridge,
    MainGirders,
    UFrames,
)

HALF_THROUGH = HalfThroughBridge(
    span=12.0,
    girders=MainGirders(
        spacing=3.0,
        depth=0.9,
        web=0.016,
        top_width=0.4,
        top_flange=0.03,
        bottom_width=0.4,
        bottom_flange=0.03,
    ),
    cross_girders=CrossGirders(spacing=2.0, level=0.15, depth=0.3, web=0.012, flange_width=0.2, flange=0.02),
    u_frames=UFrames(flat=FlatProfile(0.2, 0.015), bearing_flat=FlatProfile(0.2, 0.025)),
    deck_plate=DeckPlate(thickness=0.03),
    lanes=[DeckLane("road", 0.0, 1.8)],
    mesh_size=0.5,
    fine_size=0.25,
)


def half_through(**changes):
    return replace(HALF_THROUGH, **changes).build()


def section_of(rectangles):
    """The centroid and the second moment of rectangles (width, depth, centre)."""
    width, depth, centre = np.array(rectangles).T
    centroid = width * depth @ centre / (width @ depth)
    return centroid, width * depth @ (depth**2 / 12 + (centre - centroid) ** 2)


def beside_calculix(model, loads, point, block, folder, modes=3):
    """Ours over theirs: deflection and stress along z at the node of `block` nearest `point`, and frequencies."""
    ids = fem.write_deck(folder / "bridge.inp", model, loads, mode_count=modes)
    peer, system = run_calculix(folder / "bridge.inp"), fem.System(model)
    (own,) = (model.blocks[index] for index in model.block_indices(block))
    nodes = np.unique(own.cells)
    node = nodes[np.linalg.norm(model.nodes[nodes] - point, axis=1).argmin()]
    result = fem.solve_static(system, loads)
    stress = result.response(fem.stress_probe(model, model.nodes[node], blocks=block, face="mid"))[2]
    return np.r_[
        result.displacements[node, 1] / peer.displacements(ids)[node, 1],
        stress / peer.stresses(ids)[node, 2],
        fem.solve_modes(system, modes).frequencies_hz / peer.frequencies_hz[0],
    ]
