"""The part of a steel box that lies under the cross-beams of its deck."""

import numpy as np

from models.box.parts import OUTSTAND, BoxGirder
from models.drafting.lines import Points, between, graded_lines
from models.orthotropic.nets import mirrored, snapped
from models.orthotropic.steelwork import Plate, Steelwork, Underside


def underside(box: BoxGirder, work: Steelwork, diaphragms: Points) -> Underside:
    """A diaphragm's columns of nodes go on from those of the cross-beam over it."""
    height = box.depth - work.deck.cross_beams.depth
    top = between(work.section.flange, -box.web_at(height), box.web_at(height))
    bottom = snapped(top * box.web_at(0) / top[-1], box.flange_places, "box.flange_stiffeners.count")
    upright = box.flange_stiffeners.depth if box.flange_stiffeners else 0.0
    levels = graded_lines([0.0, upright, *box.web_levels(height), height], work.bridge.mesh_size)
    shares = ((levels - upright) / (height - upright)).clip(0)[:, None]
    x = bottom + shares * (top - bottom)
    x[:, -1] = [box.web_at(y) for y in levels]
    x[:, 0] = -x[:, -1]
    net = np.stack(np.broadcast_arrays(x, levels[:, None]), axis=-1)

    outstand = np.array([box.web_at(0) + OUTSTAND, 0.0])
    plates = [
        Plate("webs", box.web, net[::-1, 0]),
        Plate("webs", box.web, net[::-1, -1]),
        Plate("bottom-flange", box.bottom_flange, np.vstack([outstand, net[0, ::-1], mirrored(outstand)])),
    ]
    if flats := box.flange_stiffeners:
        for column in np.abs(bottom[:, None] - box.flange_places).argmin(axis=0):
            plates.append(Plate("stiffeners", flats.thickness, net[levels < upright + 1e-6, column]))
    if flats := box.web_stiffeners:
        for row in np.abs(levels[:, None] - box.web_levels(height)).argmin(axis=0):
            tip = x[row, -1] - flats.depth
            net[row, :, 0] = snapped(x[row], (-tip, tip), "box.web_stiffeners.depth")
            plates += [
                Plate("stiffeners", flats.thickness, net[row, way * net[row, :, 0] > tip - 1e-6])
                for way in (-1, 1)
            ]
    for z in diaphragms:
        plates.append(Plate(*box.diaphragms.plate_at(z, work.bridge.supports), net, [z]))
    return Underside(work.section.flange, plates)
