"""The stiffener welds of a plate-girder bridge that are checked by nominal stress.

One row of shells lies between a cross-frame's rigid joint and the top flange. It gives the force in the
stiffener well, but not the plate bending that a solid's cut would need.
"""

import numpy as np

from fatigue import nominal_category
from models.bridge import NominalWeld
from models.drafting.shapes import moved
from models.plate_girder.layout import JOINT, REACH, Layout, Station
from models.plate_girder.shaping import shapes
from models.plate_girder.welds import weld_name


def _head(layout: Layout, station: Station, tip: float) -> NominalWeld:
    """The toe on the tee's flange, under the top flange: a load-carrying tee joint.

    The stress is the membrane one, just beside the stem. The joint's length is that of a cruciform joint
    through the top flange, which is on the safe side by one leg.
    """
    tee = station.tee
    level = max((layout.chord_ys[1] + JOINT + layout.top_y) / 2, layout.top_y - tee.width / 2)
    length = layout.segment_at(station.z).top_flange + 2 * layout.bridge.weld_leg
    return NominalWeld(
        point=moved(shapes(layout), np.array([tip, level, station.z + tee.web])),
        direction="y",
        category=nominal_category("cruciform-toe", length=length, thickness=tee.flange),
        kind="Stiffener head",
        blocks="stiffeners",
        note=(
            "A stiffener's head is checked at its toe. If its fillets leave an unfused root, that root is weaker: "
            "list the head as a detail with the root's category."
        ),
    )


def _foot(layout: Layout, station: Station, tip: float) -> NominalWeld:
    """The toe on the bottom flange, at the end of the tee's flange.

    The stress is read clear of the tee's own concentration, on the side away from the nearest splice.
    """
    splice = min(layout.splices, key=lambda z: abs(z - station.z), default=0.0)
    ahead = np.copysign(station.profile.width / 2 + REACH, station.z - splice)
    return NominalWeld(
        point=np.array([tip, layout.segment_at(station.z).bottom_flange, station.z + ahead]),
        direction="z",
        category=nominal_category("longitudinal-attachment", length=station.profile.width),
        kind="Stiffener foot",
        blocks="bottom-flanges",
    )


def nominal_welds(layout: Layout) -> dict[str, NominalWeld]:
    """Between the supports: the head of every stiffener, and the feet of an inner girder's pairs."""
    welds = {}
    for girder, web in enumerate(layout.bridge.girders.positions):
        sides = layout.inner_sides(girder)
        for station in (station for station in layout.stations if not station.is_support):
            for side in sides:
                tip = web + side * station.profile.depth
                welds[weld_name(layout, girder, side, "head", station.z)] = _head(layout, station, tip)
                if len(sides) == 2:
                    welds[weld_name(layout, girder, side, "foot", station.z)] = _foot(layout, station, tip)
    return welds
