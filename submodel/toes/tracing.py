"""Finding a toe's directions and its plate's thickness from the mesh, given only its points."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from fem.elements.base import unit
from fem.errors import ModelError, format_point
from fem.materials import Material
from fem.model import Block, Model
from fem.sections import ShellSection
from submodel.cut.finding import ray_lengths
from submodel.cut.hosts import candidates
from submodel.solids.surface import Surface, surface_of
from submodel.solids.toe import WeldToe, vectors

_NEAR = 5e-5  # m; how far a typed point may miss the toe.


def _touching(surface: Surface, points: np.ndarray) -> list[np.ndarray]:
    """The facets at each point. A mid-side node of a curved edge is off the flat facets, so nodes come first."""
    triangles, facets = surface.triangles()
    section = ShellSection(Material(1.0, 0.0), 1e-3 * _NEAR)
    skin = Model(
        triangles.reshape(-1, 3), [Block("shell3", np.arange(3 * len(facets)).reshape(-1, 3), section)]
    )
    pairs = candidates(skin, points, margin=_NEAR)
    pairs = pairs.take(np.flatnonzero(pairs.distance <= _NEAR))
    by_node = surface.incidence(np.arange(len(surface.cells)))
    nodes = KDTree(surface.nodes).query_ball_point(points, _NEAR)
    return [
        np.union1d(by_node[near].indices, facets[pairs.element[pairs.point == index]])
        for index, near in enumerate(nodes)
    ]


def _directions(
    surface: Surface, facets: np.ndarray, point: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """Away from the weld, and out of the plate. Of the faces in a concave crease, the largest is the plate's."""
    normals, faces = surface.normals[facets], surface.faces[facets]
    rises = (normals @ unit(surface.centres[facets] - point).T > 0.05) & (faces[:, None] != faces)
    creased = rises & rises.T
    if not creased.any():
        return None
    areas = np.bincount(surface.faces, surface.areas)[faces]
    plate = faces == faces[np.where(creased.any(axis=1), areas, 0).argmax()]
    normal, weld = unit(normals[plate].sum(axis=0)), creased[plate].any(axis=0)
    slope = sum(unit(normals[weld & (faces == face)].sum(axis=0)) for face in np.unique(faces[weld]))
    return unit(slope - normal * (slope @ normal)), normal


def trace_toe(
    model: Model,
    points: ArrayLike,
    *,
    thickness: float | None = None,
    name: str = "toe",
    kind: str = "a",
    thickness_exponent: float = 0.3,
) -> WeldToe:
    """A `WeldToe`, found from its points alone.

    Args:
        model: Of solids.
        points: In the crease between a weld and a plate, in m.
        thickness: Of the plate under the toe, in m. By default it is measured; a toe on a plate's edge needs it
            given.
        name: What the results call it.
        kind: IIW's type: "a" on a plate's surface, "b" on its edge.
        thickness_exponent: The n of the correction (25 mm / t)^n for plates over 25 mm.
    """
    label = f"weld toe '{name}'"
    places, surface = vectors(points, f"`points` of {label}"), surface_of(model)
    away, normal = np.zeros((2, len(places), 3))
    for index, facets in enumerate(_touching(surface, places)):
        if not len(facets):
            nearest = np.linalg.norm(surface.nodes[np.unique(surface.cells)] - places[index], axis=1).min()
            raise ModelError(
                f"{label} is off the solid's surface at {format_point(places[index])}; "
                f"the nearest surface node is {nearest:.4g} m away"
            )
        found = _directions(surface, facets, places[index])
        if found is None:
            raise ModelError(
                f"{label} is in no crease between a weld and a plate at {format_point(places[index])}; move the "
                "point onto the toe, or give a WeldToe with its directions"
            )
        away[index], normal[index] = found
    if thickness is None:
        if kind == "b":
            raise ModelError(f"{label} is on a plate's edge, so give the plate's thickness")
        origins = places + 2 * _NEAR * (away - normal)
        depths = ray_lengths(surface.triangles()[0], origins, -normal) + 2 * _NEAR
        if not depths.max() < 1.05 * depths.min():
            thin, thick = (
                f"{depths[at] * 1e3:.4g} mm thick at {format_point(places[at])}"
                for at in (depths.argmin(), depths.argmax())
            )
            raise ModelError(f"the solid under {label} is {thin} and {thick}; give the plate's thickness")
        thickness = round(float(np.median(depths)), 9)
    return WeldToe(
        places, away, normal, thickness, name=name, kind=kind, thickness_exponent=thickness_exponent
    )
