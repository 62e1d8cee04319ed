"""Fusing bodies and filling them with 10-node tetrahedra. OpenCASCADE works in millimetres here."""

from typing import Any, NamedTuple

import numpy as np

from fem.errors import ModelError
from submodel.patches.bodies import FLAT, Face
from submodel.solids.gmsh_session import TET10, gmsh_model

_MM = 1e3
_EXACT = 1e-7  # m
_APART = 1e-4  # m. Two spots may share a point, and gmsh never finishes with two pins in one place.
_OPTIONS: dict[str, float | str] = {
    "Geometry.ToleranceBoolean": 2 * FLAT * _MM,
    "Geometry.OCCParallel": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.SecondOrderLinear": 1,
    "Mesh.LcIntegrationPrecision": 1e-3,
}


class Grading(NamedTuple):
    """Elements of this `size` at the `points`. If they are `pinned` they become nodes of the surface."""

    points: np.ndarray
    size: float
    pinned: bool = False


class Job(NamedTuple):
    """Sizes grow by `growth` times the distance from a grading's points, up to `largest`.

    Unless it is `exact`, faces that lie as near as a deck's rounding are fused as one.
    """

    bodies: list[tuple[np.ndarray, list[Face]]]
    gradings: list[Grading]
    growth: float
    largest: float
    most_elements: int
    exact: bool = False


def mesh_bodies(job: Job) -> tuple[np.ndarray, np.ndarray, float]:
    """Nodes, cells, and the volume of the union that they should fill."""
    options = _OPTIONS | {"Geometry.ToleranceBoolean": _EXACT * _MM} if job.exact else _OPTIONS
    with gmsh_model("building a solid", options) as gmsh:
        occ = gmsh.model.occ
        solids = [(3, _add_body(occ, *body)) for body in job.bodies]
        if len(solids) > 1:
            solids = occ.fuse(solids[:1], solids[1:])[0]
        if len(solids) != 1:
            raise ModelError(f"its plates and welds make {len(solids)} bodies, not one")
        volume = occ.getMass(*solids[0]) / _MM**3
        _grade(gmsh, job)
        gmsh.model.mesh.generate(3)
        count = len(gmsh.model.mesh.getElementsByType(4)[0])
        if not count:
            raise ModelError("gmsh could not fill it with elements")
        if count > job.most_elements:
            raise ModelError(f"it is too large, with {count:,} elements")
        gmsh.model.mesh.setOrder(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(11)[1], return_inverse=True)
    nodes = coordinates.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used)]
    return nodes / _MM, cells.reshape(-1, 10)[:, TET10], volume


def _add_body(occ: Any, vertices: np.ndarray, faces: list[Face]) -> int:
    used = sorted({vertex for face in faces for loop in face for vertex in loop})
    points = {vertex: occ.addPoint(*vertices[vertex] * _MM) for vertex in used}
    lines: dict[tuple[int, int], int] = {}

    def line(start: int, end: int) -> int:
        if (start, end) not in lines:
            lines[start, end] = lines[end, start] = occ.addLine(points[start], points[end])
        return lines[start, end]

    def wire(loop: list[int]) -> int:
        return int(occ.addCurveLoop([line(loop[k - 1], loop[k]) for k in range(len(loop))]))

    surfaces = [occ.addPlaneSurface([wire(loop) for loop in face]) for face in faces]
    return int(occ.addVolume([occ.addSurfaceLoop(surfaces)]))


def _grade(gmsh: Any, job: Job) -> None:
    occ, fields = gmsh.model.occ, gmsh.model.mesh.field
    sources = [[occ.addPoint(*point) for point in grading.points * _MM] for grading in job.gradings]
    pinned = [
        (tag, point)
        for grading, tags in zip(job.gradings, sources, strict=True)
        for tag, point in zip(tags, grading.points * _MM, strict=True)
        if grading.pinned
    ]
    occ.synchronize()
    for number, (tag, point) in enumerate(pinned):
        if any(np.linalg.norm(point - other) < _APART * _MM for _, other in pinned[:number]):
            continue
        for _, face in gmsh.model.getEntities(2):
            low, high = np.reshape(gmsh.model.getBoundingBox(2, face), (2, 3))
            if (point < low - 0.01).any() or (point > high + 0.01).any():
                continue
            nearest, place = gmsh.model.getClosestPoint(2, face, point)
            if np.linalg.norm(nearest - point) < FLAT * _MM and gmsh.model.isInside(2, face, place, True):
                gmsh.model.mesh.embed(0, [tag], 2, face)
                break
    sizes = []
    for grading, tags in zip(job.gradings, sources, strict=True):
        distance, size = fields.add("Distance"), fields.add("Threshold")
        fields.setNumbers(distance, "PointsList", tags)
        largest = max(job.largest, 2 * grading.size)
        values = (distance, grading.size * _MM, largest * _MM, 0, (largest - grading.size) / job.growth * _MM)
        for name, value in zip(("InField", "SizeMin", "SizeMax", "DistMin", "DistMax"), values, strict=True):
            fields.setNumber(size, name, value)
        sizes.append(size)
    least = fields.add("Min")
    fields.setNumbers(least, "FieldsList", sizes)
    fields.setAsBackgroundMesh(least)
