"""A weld's section with its toe and root rounded to 1 mm, for the effective notch stress.

The toe gets an arc that is tangent to the plate and to the weld's face. An unfused root gets a keyhole that
ends where the root did, so the throat keeps its size. gmsh fills the section with triangles.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.errors import ModelError
from models.details.meshing.cells import Points, Section, grid
from models.details.meshing.joint import NOTCH_RADIUS, ROOT_GAP, Joint
from submodel.solids.gmsh_session import gmsh_model

_MM = 1e3  # gmsh's tolerances suit millimetres.
_NOTCH_SIZE = NOTCH_RADIUS / 6  # The rules allow a quarter of the radius.
_LONGEST_SIDE = NOTCH_RADIUS * np.sqrt(2) / 4  # The diagonal of such a quarter.
_GROWTH = 0.45
_OPTIONS = {
    "Mesh.Algorithm": 5,  # Delaunay. The default, frontal one stalls at the long sides that may not be divided.
    "Mesh.ElementOrder": 2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
}


class Circle(NamedTuple):
    d: float
    z: float

    def at(self, degrees: float) -> tuple[float, float]:
        angle = np.radians(degrees)
        return self.d + NOTCH_RADIUS * np.cos(angle), self.z + NOTCH_RADIUS * np.sin(angle)

    def holds(self, points: Points) -> NDArray[np.bool_]:
        return np.abs(np.linalg.norm(points - np.array(self), axis=-1) - NOTCH_RADIUS) < 1e-9


class _Corner(NamedTuple):
    """A corner of the outline, and the side that leads to it: one ``shared`` with a neighbour is not divided."""

    point: tuple[float, float]
    shared: bool = False
    around: Circle | None = None


def notch_circles(joint: Joint) -> dict[str, Circle]:
    circles = {"toe": Circle(joint.leg + NOTCH_RADIUS * np.tan(np.pi / 8), joint.surface + NOTCH_RADIUS)}
    if joint.unfused == "attachment":
        circles["root"] = Circle(-NOTCH_RADIUS, joint.surface)
    elif joint.unfused == "plate":
        circles["root"] = Circle(0.0, joint.surface - joint.penetration - NOTCH_RADIUS)
    return circles


@lru_cache(maxsize=8)
def rounded_section(joint: Joint) -> Section:
    levels = joint.plate_levels
    # Far below the weld the plate needs no triangles. A slit through the plate takes them all the way.
    lowest = (
        0
        if joint.unfused == "plate"
        else max(0, int(np.searchsorted(levels, joint.surface - joint.outer)) - 1)
    )
    lines = np.linspace(-joint.inner, joint.outer, 2 * joint.refinement + 1)
    section = grid(lines, levels[: lowest + 1]) + _triangulate(_outline(joint, lines, levels[lowest:]), joint)
    _check_sizes(section.triangles[:, :3], joint)
    return section + grid([-joint.inner, 0.0], joint.upper_levels) if joint.inner else section


def _check_sizes(corners: Points, joint: Joint) -> None:
    """gmsh takes sizes as wishes, and a few long triangles in a notch lower its stress by a quarter."""
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    for name, circle in notch_circles(joint).items():
        if (size := longest[circle.holds(corners).any(axis=1)].max()) > _LONGEST_SIDE:
            raise ModelError(
                f"gmsh left an element of {size * _MM:.2g} mm in the rounded {name}, which is too coarse for "
                "the notch stress; raise the refinement"
            )


def _outline(joint: Joint, lines: Points, levels: Points) -> list[_Corner]:
    """Anticlockwise from the lower inner corner."""
    circles, top = notch_circles(joint), joint.surface + joint.leg
    mouth = np.degrees(np.arcsin(ROOT_GAP / NOTCH_RADIUS))

    def keyhole(entry: float, *angles: float) -> list[_Corner]:
        root = circles["root"]
        return [_Corner(root.at(entry)), *(_Corner(root.at(angle), around=root) for angle in angles)]

    if joint.unfused == "plate":
        outline = [_Corner((0.0, 0.0)), *keyhole(270, 180, 90, 0, mouth - 90), _Corner((ROOT_GAP, 0.0))]
        outline.append(_Corner((joint.outer, 0.0)))
    else:
        outline = [_Corner((d, levels[0]), shared=levels[0] > joint.plate_levels[0]) for d in lines[1:]]
    outline += [_Corner((joint.outer, z), shared=True) for z in levels[1:]]
    toe = circles["toe"]
    outline += [_Corner(toe.at(270)), _Corner(toe.at(225), around=toe), _Corner((0.0, top))]
    if joint.inner:
        outline.append(_Corner((-joint.inner, top), shared=True))
    outline += [_Corner((-joint.inner, z), shared=True) for z in joint.weld_levels[-2::-1]]
    if joint.unfused == "attachment":
        outline += [*keyhole(180 - mouth, 90, 0, -90, -180), _Corner((-joint.inner, joint.surface))]
    return outline + [_Corner((-joint.inner, z), shared=True) for z in levels[-2::-1]]


def _triangulate(outline: list[_Corner], joint: Joint) -> Section:
    with gmsh_model("rounding a weld for the notch stress", _OPTIONS) as gmsh:
        geometry = gmsh.model.geo

        def point(at: tuple[float, float]) -> int:
            return geometry.addPoint(at[0] * _MM, at[1] * _MM, 0.0)

        tags = [point(corner.point) for corner in outline]
        sides, arcs = [], []
        for corner, start, end in zip(outline, np.roll(tags, 1), tags, strict=True):
            if corner.around:
                arcs.append(geometry.addCircleArc(start, point(corner.around), end))
            sides.append(arcs[-1] if corner.around else geometry.addLine(start, end))
            if corner.shared:
                geometry.mesh.setTransfiniteCurve(sides[-1], 2)
        geometry.addPlaneSurface([geometry.addCurveLoop(sides)])
        geometry.synchronize()

        fields = gmsh.model.mesh.field
        distance, size = fields.add("Distance"), fields.add("MathEval")
        fields.setNumbers(distance, "CurvesList", arcs)
        fields.setString(size, "F", f"({_NOTCH_SIZE * _MM} + {_GROWTH} * F{distance}) / {joint.refinement}")
        fields.setAsBackgroundMesh(size)
        gmsh.model.mesh.generate(2)
        _, coordinates, _ = gmsh.model.mesh.getNodesByElementType(
            gmsh.model.mesh.getElementType("Triangle", 2)
        )
    return Section(triangles=coordinates.reshape(-1, 6, 3)[..., :2] / _MM)
