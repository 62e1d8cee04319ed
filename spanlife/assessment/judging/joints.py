"""The shape of a weld's joint and its place on the bridge, for the sketches of its sheet."""

from dataclasses import replace

import numpy as np

from models import Bridge
from models.details import (
    CopeHole,
    CoverPlateEnd,
    CruciformJoint,
    EdgeGusset,
    LongitudinalAttachment,
    StiffenerFoot,
    TransverseStiffener,
    WebGusset,
)
from models.supports import distances_along, support_distances
from spanlife.assessment.judgements import JointShape, Whereabouts
from spanlife.assessment.ranking.screening import Entry
from spanlife.assessment.ranking.search import FoundWelds
from submodel.junctions.lines import STRAIGHT


def _attached(
    place: str, plate: float, attachment: float, leg: float, both_faces: bool = False
) -> JointShape:
    if both_faces:
        return JointShape(place, (0, 90, 180, 270), (plate, attachment) * 2, (True,) * 4, leg)
    return JointShape(place, (0, 90, 180), (plate, attachment, plate), (True, True, False), leg)


def of_detail(shape: object) -> JointShape | None:
    """None for a detail from a file."""
    match shape:
        case TransverseStiffener():
            return _attached(
                "toe", shape.plate_thickness, shape.stiffener_thickness, shape.weld_leg, shape.both_faces
            )
        case CruciformJoint():
            return _attached("toe", shape.plate_thickness, shape.cross_plate_thickness, shape.weld_leg, True)
        case StiffenerFoot():
            return _attached("toe", shape.flange_thickness, shape.stiffener_thickness, shape.weld_leg)
        case WebGusset() | LongitudinalAttachment() | CoverPlateEnd() | CopeHole() | EdgeGusset():
            site = shape.crack_site()
            length = (site.weld_length or 0.0) - 2 * shape.weld_leg
            joint = _attached(
                "end", site.thickness, length, shape.weld_leg, getattr(shape, "both_faces", False)
            )
            return replace(joint, is_cut=not isinstance(shape, LongitudinalAttachment))
    return None


def of_entry(found: FoundWelds, entry: Entry) -> JointShape:
    """The section through its line's edge that is nearest to its worst point."""
    place, probe = entry.place, found.shell.probe
    line, point = found.shell.junctions.lines[place.line], probe.points[entry.points[0]]
    if place.kind == "end":
        return _attached("end", float(probe.thicknesses[entry.points[0]]), line.length, line.leg)
    edge = int(np.linalg.norm((line.points[1:] + line.points[:-1]) / 2 - point, axis=1).argmin())
    order = np.roll(np.arange(len(line.arms)), -place.arm)
    turns = np.degrees([line.corners[k].angle for k in order])
    return JointShape(
        place.kind,
        tuple(np.r_[0.0, np.cumsum(turns[:-1])].round(1).tolist()),
        tuple(float(line.arms[k].thickness[edge]) for k in order),
        tuple(bool(line.corners[k].welded and 1e-3 < line.corners[k].angle < STRAIGHT) for k in order),
        line.leg,
    )


def whereabouts(bridge: Bridge, position: np.ndarray) -> Whereabouts:
    """From the bridge's first lane."""
    name, lane = next(iter(bridge.lanes.items()))
    along = float(distances_along(lane, position[None])[0])
    arm = position - lane.point_at(along)
    right = lane.point_at(along, 1.0) - lane.point_at(along)
    supports = tuple(support_distances(bridge, lane).tolist())
    return Whereabouts(name, along, float(arm @ right), float(arm @ lane.down), supports)
