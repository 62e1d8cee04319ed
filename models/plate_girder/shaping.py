"""How a plate-girder bridge departs from its draft, which is straight, square, and of one depth."""

import numpy as np

from models.drafting.lines import TOLERANCE, Points
from models.drafting.shapes import Shape, curved, skewed
from models.plate_girder.layout import JOINT, Layout


def _stretched(layout: Layout, points: Points) -> Points:
    """Flange nodes lie on the face that meets the web, so that the web has its true, clear depth.

    The draft has the thickest flanges all along, and the web next to thinner ones is stretched to meet them.
    """
    x, y, z = points.T
    (bottom_chord, top_chord), depth = layout.chord_ys, layout.bridge.girders.depth
    foot, head = layout.stiffener_ys
    nearest = np.abs(x[:, None] - layout.bridge.girders.positions).argmin(axis=1)
    bottom, top = (
        np.array([layout.flange_thickness(side, z, girder) for girder in range(len(layout.girders))])[
            nearest, np.arange(len(z))
        ]
        for side in ("bottom", "top")
    )
    down = np.interp(y, [layout.bottom_y - TOLERANCE, layout.bottom_y, foot, bottom_chord], [0, 1, 1, 0])
    up = np.interp(y, [top_chord, head, layout.top_y, layout.top_y + TOLERANCE], [0, 1, 1, 0])
    y = y - down * (layout.bottom_y - bottom)
    y = y + up * (depth - layout.top_y - top)
    return np.column_stack([x, y, z])


def _deepened(layout: Layout, points: Points) -> Points:
    """All up to the bottom chord drops with the soffit, and the web between the chords takes up the difference."""
    x, y, z = points.T
    girders = layout.bridge.girders
    drop = np.zeros(len(z))
    for haunch in girders.haunches:
        share = (1 - np.abs(z - haunch.at) / haunch.length).clip(0)
        drop += (haunch.depth - girders.depth) * share ** (2 if haunch.curve == "parabolic" else 1)
    edges = np.concatenate([layout.x_lines(girder)[[0, -1]] for girder in range(len(layout.girders))])
    drop += np.interp(x, edges, np.repeat([own.depth - girders.depth for own in layout.girders], 2))
    bottom_chord, top_chord = layout.chord_ys
    rigid = JOINT * (layout.bridge.cross_girders is None)
    return np.column_stack([x, y - drop * np.interp(y, [bottom_chord + rigid, top_chord - rigid], [1, 0]), z])


def shapes(layout: Layout) -> list[Shape]:
    bridge = layout.bridge
    found: list[Shape] = [lambda points: _stretched(layout, points)]
    if bridge.girders.haunches or bridge.girders.variants:
        found.append(lambda points: _deepened(layout, points))
    if bridge.skew:
        found.append(skewed(bridge.skew))
    return found if bridge.radius is None else [*found, curved(bridge.radius)]
