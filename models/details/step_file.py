"""Mesh a STEP solid in 10-node tetrahedra that are small along its weld toes."""

import re
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fem.errors import ModelError
from fem.text import read_text
from models.details.meshing.cells import Indices, Points
from models.details.toe_lines import chains, length_of, resampled
from submodel.solids.gmsh_session import TET10, gmsh_model

_MM = 1e3  # The solid is imported in millimetres, whatever the file's unit.
_FILE_UNITS_MM = (1.0, 1000.0, 10.0, 25.4, 304.8)
_OPTIONS: dict[str, float | str] = {
    "Mesh.ElementOrder": 2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 12,
    "Geometry.OCCTargetUnit": "MM",
}
# Element size at a toe, in plate thicknesses; its growth with distance; and its greatest value.
_AT_TOE, _GROWTH, _LARGEST = 0.1, 0.25, 1.5
_LONGEST_TOES = 60  # Plate thicknesses, at which the mesh has about a million unknowns.
_GREATEST_VOLUME = 100_000  # Plate thicknesses cubed, at which the coarse part alone has as many.


def mesh_step(
    path: Path, toes: Mapping[str, str | Points], thickness: float, refinement: int
) -> tuple[Points, Indices, dict[str, list[Points]]]:
    """Nodes, cells and the polylines of each toe, in metres. A toe is a polyline, or the name of edges."""
    text = read_text(path)
    if "ISO-10303-21" not in text[:200]:
        raise ModelError("this is no STEP file: it does not begin with ISO-10303-21")
    if "END-ISO-10303-21" not in text:
        raise ModelError("the STEP file is cut short: it does not end with END-ISO-10303-21")
    with gmsh_model("meshing a STEP file", _OPTIONS) as gmsh:
        solids = _import_solids(gmsh, text)
        if not solids:
            raise ModelError("the file holds no solid; export the detail as solids, not as surfaces")
        gmsh.model.occ.synchronize()
        _check_scale(gmsh, solids, thickness * _MM)
        lines = {
            name: chains(_named_edges(gmsh, text, toe, thickness * _MM) / _MM, toe)
            if isinstance(toe, str)
            else [toe]
            for name, toe in toes.items()
        }
        if len(solids) > 1 and len(gmsh.model.occ.fuse(solids[:1], solids[1:])[0]) > 1:
            raise ModelError("its solids do not all touch; a detail is one body")
        _refine_near(
            gmsh, [line * _MM for toe in lines.values() for line in toe], thickness * _MM, refinement
        )
        gmsh.model.mesh.generate(3)
        # Between its nodes a meshed curve strays from the true one.
        on_edges = KDTree(gmsh.model.mesh.getNodes(1, includeBoundary=True)[1].reshape(-1, 3) / _MM)
        for name in (name for name, toe in toes.items() if isinstance(toe, str)):
            lines[name] = [on_edges.data[on_edges.query(line)[1]] for line in lines[name]]
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(11)[1], return_inverse=True)
    if not len(used):
        raise ModelError("gmsh could not fill the solid with elements; check that it is closed")
    nodes = coordinates.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used)]
    return nodes / _MM, cells.reshape(-1, 10)[:, TET10], lines


def _import_solids(gmsh: Any, text: str) -> list[tuple[int, int]]:
    """From a copy in ASCII, since OpenCASCADE reads neither a byte-order mark nor UTF-16."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, "detail.step")
        copy.write_bytes(text.replace("\N{NO-BREAK SPACE}", " ").encode("ascii", "replace"))
        return [shape for shape in gmsh.model.occ.importShapes(str(copy), format="step") if shape[0] == 3]


def _check_scale(gmsh: Any, solids: list[tuple[int, int]], thickness: float) -> None:
    """A file with the wrong unit, or a whole bridge, would keep gmsh busy for hours."""
    sides = np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0)
    volume = sum(abs(gmsh.model.occ.getMass(*solid)) for solid in solids)
    if sides.max() < 2 * thickness or volume > _GREATEST_VOLUME * thickness**3:
        raise ModelError(
            f"the solid measures {' × '.join(f'{side:.4g}' for side in sides)} mm, which is too "
            f"{'small' if sides.max() < 2 * thickness else 'large'} for a detail on a plate of {thickness:g} mm; "
            "check the thickness and the unit that the file states, and export the detail alone"
        )


def _refine_near(gmsh: Any, lines: list[Points], thickness: float, refinement: int) -> None:
    length = sum(map(length_of, lines))
    if length > _LONGEST_TOES * thickness:
        raise ModelError(
            f"the toes are {length:.0f} mm long in all, over {_LONGEST_TOES} times the thickness of "
            f"{thickness:g} mm; check their units, or name only the part to be checked"
        )
    points = np.vstack([resampled(line, _AT_TOE * thickness) for line in lines])
    tags = [gmsh.model.occ.addPoint(*point) for point in points]
    gmsh.model.occ.synchronize()
    fields = gmsh.model.mesh.field
    distance, size = fields.add("Distance"), fields.add("MathEval")
    fields.setNumbers(distance, "PointsList", tags)
    growing = f"{_AT_TOE * thickness:f} + {_GROWTH} * F{distance}"
    fields.setString(size, "F", f"Min({growing}, {_LARGEST * thickness:f}) / {refinement}")
    fields.setAsBackgroundMesh(size)


def _named_edges(gmsh: Any, text: str, name: str, thickness: float) -> Points:
    """Points along the edges of this name. gmsh drops edges' names, so they are found by their ends."""
    edges = edge_ends(text)
    if name not in edges:
        known = (
            f"it names {', '.join(map(repr, sorted(edges)[:12]))}" if edges else "it names none; give points"
        )
        raise ModelError(f"no edge is named {name!r}; {known}")
    curves = {}
    for _, tag in gmsh.model.getEntities(1):
        (start,), (end,) = gmsh.model.getParametrizationBounds(1, tag)
        steps = 2 * max(2, int(np.ceil(gmsh.model.occ.getMass(1, tag) / thickness)))
        curves[tag] = gmsh.model.getValue(1, tag, np.linspace(start, end, steps + 1)).reshape(-1, 3)
    tips = np.array([curve[[0, -1]] for curve in curves.values()])
    for unit in _FILE_UNITS_MM:
        ends = unit * np.array(edges[name])[:, None]
        misses = np.minimum(*(np.abs(tips - order).max(axis=(2, 3)) for order in (ends, ends[:, :, ::-1])))
        matches = misses < 1e-3 * thickness
        found = np.flatnonzero(matches.any(axis=0))
        if matches.any(axis=1).all() and len(found) == len(ends):
            return np.vstack([list(curves.values())[index] for index in found])
    raise ModelError(
        f"the edges named {name!r} cannot be told from others by their ends; give the toe as points"
    )


def edge_ends(text: str) -> dict[str, list[list[list[float]]]]:
    """For each name of an EDGE_CURVE, the two end points of every edge that has it, in the file's unit."""
    label = r"\s*\(\s*'((?:[^']|'')*)'\s*,\s*"
    points = {
        number: values
        for number, _, values in re.findall(rf"#(\d+)\s*=\s*CARTESIAN_POINT{label}\(([^)]*)\)", text)
    }
    vertices = {
        number: point for number, _, point in re.findall(rf"#(\d+)\s*=\s*VERTEX_POINT{label}#(\d+)", text)
    }
    edges: dict[str, list[list[list[float]]]] = {}
    for name, *ends in re.findall(rf"=\s*EDGE_CURVE{label}#(\d+)\s*,\s*#(\d+)", text):
        if name not in ("", "NONE") and all(vertices.get(end) in points for end in ends):
            coordinates = [[float(value) for value in points[vertices[end]].split(",")] for end in ends]
            edges.setdefault(name.replace("''", "'"), []).append(coordinates)
    return edges
