"""What corrects the strength of each found place: its joint, its plate, the user's edit and the expansion joints."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fatigue.codes.improvement import Improvement
from spanlife.assessment.corrections import Conditions
from spanlife.assessment.expansion_joints import ExpansionJoints
from submodel.junctions.edits import WeldEdit, edits_by_line
from submodel.junctions.lines import WeldLine
from submodel.junctions.places import Place, ShellWelds


def conditions_of(
    shell: ShellWelds,
    points: Mapping[Place, np.ndarray],
    edits: Sequence[WeldEdit],
    shared: Conditions,
    joints: ExpansionJoints | None,
) -> dict[Place, Conditions]:
    """`shared` has what holds for all. A place counts with its thickest plate, and its point nearest to a joint."""
    lines, found = shell.junctions.lines, {}
    by_line = edits_by_line(lines, [edit for edit in edits if not edit.exclude])
    for place, own in points.items():
        line, edit = lines[place.line], by_line.get(place.line)
        conditions = replace(
            shared,
            thickness=float(shell.probe.thicknesses[own].max()),
            joint_distance=None if joints is None else joints.distance(shell.probe.points[own]),
        )
        if place.kind == "root" or place.kind == "along":
            found[place] = replace(conditions, stress=place.kind, misalignment=None)
            continue
        if line.cover and place.kind == "toe":
            conditions = replace(conditions, misalignment=None)
        else:
            conditions = replace(conditions, stress="hot-spot", joint=_joint(line, place))
        if edit is not None:
            improvement = Improvement.of(edit.improvement, edit.yield_strength, edit.stress_ratio)
            conditions = replace(
                conditions,
                misalignment=edit.misalignment or conditions.misalignment,
                improvement=None if _is_enclosed(line, place) else improvement,
            )
        found[place] = conditions
    return found


def _joint(line: WeldLine, place: Place) -> str:
    """Among IIW's `MISALIGNMENTS`."""
    if place.kind == "end":
        return "end"
    if line.joint in ("butt", "edge gusset"):
        return "butt"
    attached = line.arms[place.arm].attached
    if attached and (line.joint == "cruciform" or len(line.arms) > 3):
        return "cruciform"
    faces = sum(corner.welded for corner in line.corners if place.arm in corner[:2])
    return "both-faces" if faces == 2 and line.fillets != 1 else "one-face"


def _is_enclosed(line: WeldLine, place: Place) -> bool:
    """No tool reaches the toe of a plate that runs on into a closed cell."""
    beside = any(corner.enclosed for corner in line.corners if place.arm in corner[:2])
    return place.kind == "toe" and beside and not line.arms[place.arm].attached
