"""Where the motion of a plate-girder bridge is read."""

from itertools import pairwise

import numpy as np

from models.plate_girder.layout import Layout


def longest_span(layout: Layout) -> tuple[float, float]:
    """The z of the ends of the longest span, or of the first of several."""
    return max(pairwise(layout.supports), key=lambda ends: round(ends[1] - ends[0], 6))


def deck_points(layout: Layout) -> dict[str, np.ndarray]:
    """`midspan` is under the first lane in the longest span. Several spans have `span-1` and so on."""
    middles = {"midspan": sum(longest_span(layout)) / 2}
    if len(layout.bridge.spans) > 1:
        middles |= {f"span-{k}": sum(ends) / 2 for k, ends in enumerate(pairwise(layout.supports), start=1)}
    return {name: np.array([layout.bridge.lanes[0].offset, layout.slab_y, z]) for name, z in middles.items()}
