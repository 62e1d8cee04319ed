"""The dimensioned sketches of a calculation sheet: a weld's joint, and its place on the bridge."""

import numpy as np

from spanlife.assessment.judgements import JointShape, Whereabouts
from spanlife.report.drawing import Drawing, Sheet, in_mm

_CRACKS = {
    "toe": "the toe that is checked",
    "end": "the end that is checked",
    "root": "the root that is checked",
    "along": "checked along the weld",
}
_LONGEST = 5.0  # Thicknesses of the plate, to which a long attachment is shortened.


def _axes(angle: float) -> np.ndarray:
    """Along a plate and across it. The first plate runs to the right."""
    turn = np.radians(angle)
    return np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])


def _fillet(joint: JointShape, sizes: list[float], k: int) -> np.ndarray:
    """The corner of the two faces after plate `k`, and the toe on each."""
    following = (k + 1) % len(sizes)
    one, other = _axes(joint.angles[k]), _axes(joint.angles[following])
    corner = np.linalg.solve(np.array([one[1], other[1]]), [sizes[k] / 2, -sizes[following] / 2])
    return np.array([corner, corner + joint.leg * one[0], corner + joint.leg * other[0]])


def joint_sketch(joint: JointShape) -> Drawing:
    plate = joint.thicknesses[0]
    sizes = [min(size, _LONGEST * plate) if joint.place == "end" else size for size in joint.thicknesses]
    reach = max(sizes) / 2 + joint.leg + 2.5 * min(max(sizes), 2 * plate)
    plates = [
        np.array([[0, -size / 2], [reach, -size / 2], [reach, size / 2], [0, size / 2]]) @ _axes(angle)
        for angle, size in zip(joint.angles, sizes, strict=True)
    ]
    if len(plates) == 2:  # A corner is filled to its outer faces.
        plates[0][[0, 3], 0] = -sizes[1] / 2 * abs(np.sin(np.radians(joint.angles[1])))
    fillets = [_fillet(joint, sizes, k) for k, welded in enumerate(joint.fillets) if welded]
    corners = np.vstack(plates)
    sheet = Sheet(corners.min(axis=0), corners.max(axis=0), most=(190, 150))
    sheet.shapes(plates, "concrete")
    sheet.shapes(fillets, "steel")
    sheet.heights([-plate / 2, plate / 2], always=True)
    own = [
        each for each in fillets if abs(abs(each[0, 1]) - plate / 2) < 1e-9 and each[:, 0].max() > each[0, 0]
    ]
    toe = own[0][own[0][:, 0].argmax()] if own else np.array([0.0, plate / 2])
    length = "long in the solid" if joint.is_cut else "long"
    notes = [(own[0][0] if own and joint.place in ("root", "along") else toe, _CRACKS[joint.place])]
    for angle, size, true in list(zip(joint.angles, sizes, joint.thicknesses, strict=True))[1:]:
        if angle != 180 or true != plate:
            words = f"{in_mm(true)} {length if joint.place == 'end' else 'thick'}"
            notes.append((0.8 * reach * _axes(angle)[0], words + ", drawn shorter" * (size < true)))
    notes += [(fillets[-1].mean(axis=0), f"legs of {in_mm(joint.leg)}")] if fillets else []
    sheet.notes(notes)
    section = "along the attachment" if joint.place == "end" else "across the weld"
    return sheet.drawing(
        f"The joint, in a section {section}, turned so that the plate that is checked runs to the right."
    )


def place_sketch(place: Whereabouts) -> Drawing:
    """In elevation, with the lane as the deck's top. Heights are not to scale."""
    ends = min(place.supports[0], place.along), max(place.supports[-1], place.along)
    depth = (ends[1] - ends[0]) / 22
    sheet = Sheet(
        (ends[0], -1.7 * depth), (ends[1], 0.0), most=(260, 60), figure=lambda length: f"{length:.4g} m"
    )
    sheet.shapes([np.array([[ends[0], 0], [ends[1], 0], [ends[1], -depth], [ends[0], -depth]])], "concrete")
    bearing = depth * np.array([[0, -1], [-0.45, -1.7], [0.45, -1.7]])
    sheet.shapes([bearing + np.array([x, 0]) for x in place.supports], "member")
    before = max((x for x in place.supports if x < place.along - 1e-4), default=None)
    if before is not None and min(abs(x - place.along) for x in place.supports) > 1e-4:
        sheet.widths([before, place.along], always=True)
    sheet.widths(place.supports)
    sheet.notes([((place.along, -depth / 2), "the weld")])
    side = "right" if place.right >= 0 else "left"
    level = "below" if place.below >= 0 else "above"
    return sheet.drawing(
        f"Its place along the lane “{place.lane}”. It lies {abs(place.right):.3f} m to the {side} of "
        f"the lane's line, and {abs(place.below):.3f} m {level} it."
    )
