"""Small bridges of the orthotropic, box and truss templates, and what their tests share."""

from dataclasses import replace

import numpy as np

import fem
import spanlife as sl
from benchmarks.calculix import run_calculix

LANES = [sl.DeckLane("lane", 0.0, 1.0, spread=sl.Tyres(0.35))]  # So long a patch allows long shells.
TROUGHS = sl.DeckRibs(
    spacing=0.6, depth=0.25, thickness=0.006, top_width=0.3, bottom_width=0.15, penetration=0.8
)
FLATS = sl.DeckRibs(spacing=0.4, depth=0.2, thickness=0.016)
BEAMS = sl.CrossBeams(spacing=4.0, depth=0.5, web=0.012, flange_width=0.2, flange=0.012, cut_out=0.05)
DECK = sl.OrthotropicDeck(width=1.8, thickness=0.014, ribs=TROUGHS, cross_beams=BEAMS, panel=(7.8, 8.2))
ORTHOTROPIC = sl.OrthotropicBridge(
    spans=[16.0],
    deck=DECK,
    girders=sl.DeckGirders(spacing=1.2, depth=0.8, web=0.012, flange_width=0.4, flange=0.024),
    lanes=LANES,
    fine_size=0.2,
)

BOX = sl.BoxGirder(
    depth=1.2,
    top_width=2.0,
    bottom_width=1.6,
    web=0.012,
    bottom_flange=0.02,
    diaphragms=sl.Diaphragms(spacing=4.0, thickness=0.012),
    flange_stiffeners=sl.BoxStiffeners(count=2, depth=0.15, thickness=0.014),
    web_stiffeners=sl.BoxStiffeners(count=1, depth=0.12, thickness=0.012),
)
STEEL_BOX = sl.BoxGirderBridge(
    spans=[24.0], box=BOX, deck=replace(DECK, width=2.6, panel=(11.8, 12.2)), lanes=LANES, fine_size=0.2
)
COMPOSITE_BOX = sl.BoxGirderBridge(
    spans=[24.0],
    box=replace(BOX, top_flange_width=0.3, top_flange=0.02),
    slab=sl.DeckSlab(width=3.2, thickness=0.22),
    lanes=LANES,
    fine_size=0.4,
)


def member(shape, depth, width, web=0.012, flange=0.016, **options):
    return sl.TrussMember(shape=shape, depth=depth, width=width, web=web, flange=flange, **options)


TRUSS = sl.TrussBridge(
    span=24.0,
    panels=6,
    height=4.0,
    width=4.5,
    pattern="pratt",
    connections="riveted",
    bottom_chords=[member("box", 0.3, 0.3)],
    top_chords=[member("box", 0.3, 0.3)],
    rakers=member("box", 0.3, 0.3),
    diagonals=[member("h", 0.2, 0.3)],
    verticals=[member("h", 0.2, 0.3)],
    floor=sl.TrussFloor(
        cross_girder=member("i", 0.8, 0.25), stringer=member("i", 0.5, 0.2), positions=[-0.9, 0.9]
    ),
    lanes=[sl.DeckLane("track", 0.0, 1.435)],
)


def under(bridge, points, force=1e5):
    """The loads and the result of a force that these points share."""
    loads = [
        fem.NodalLoad(bridge.model.nodes_at(*point)[:1], (0, -force / len(points), 0)) for point in points
    ]
    return loads, fem.solve_static(bridge.model, loads)


def in_calculix(model, loads, folder, modes=3):
    """The run, and each node's number in it."""
    numbers = fem.write_deck(folder / "bridge.inp", model, loads, mode_count=modes)
    return run_calculix(folder / "bridge.inp"), numbers


def nearest_node(model, point):
    return int(np.linalg.norm(model.nodes - point, axis=1).argmin())
