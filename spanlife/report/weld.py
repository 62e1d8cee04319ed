"""A submodel's stress in 3D, and the extrapolation to its weld toe."""

import numpy as np
from numpy.typing import ArrayLike

from fem import Model
from fem.stresses import stress_tensors
from spanlife.assessment.findings import SubmodelField
from spanlife.report.blocks import Block
from spanlife.report.colours import scale_of
from spanlife.report.numbers import format_number
from spanlife.report.plots import Plot, Series
from spanlife.report.scene import Line, Marker, Scene
from spanlife.report.surface import surface_of


def submodel_scene(field: SubmodelField, *, up: ArrayLike | None = None) -> Scene:
    """The stress normal to the toe, seen from over the plate on which it is read.

    `up` is the structure's, and is kept unless the plate lies nearly level or the read-out points run up it.
    A method without read-out points has no normal to a toe, and shows the principal stress.
    """
    if len(field.distances) < 2:
        return _principal_scene(field)
    far, near = field.read_out[np.argmax(field.distances)], field.read_out[np.argmin(field.distances)]
    away, reach = (far - near) / np.linalg.norm(far - near), float(np.max(field.distances))
    outward = _outward(field, far, away, reach)
    along = np.cross(outward, away)
    up = outward if up is None else np.asarray(up, dtype=float)
    up = up if abs(outward @ up) < 0.5 and abs(away @ up) < 0.9 else outward
    middle = (field.model.nodes.mean(axis=0) - far) @ along
    along *= np.sign(along @ up) if abs(along @ up) > 0.1 else -1 if middle > 0 else 1
    aside = (0.5 if abs(along @ up) > 0.1 else 1.3) * along
    eyes = [outward + 0.6 * away + each for each in (aside, -aside, 0.1 * aside)] + [0.5 * outward + away]
    stress = np.einsum("i,nij,j->n", away, stress_tensors(field.stress), away) / 1e6
    # The peak in a sharp toe grows with every refinement of the mesh, and would wash out the rest.
    scale = scale_of([1.05 * field.hot_spot_stress / 1e6])
    markers = [
        Marker(
            point,
            f"{format_number(distance * 1e3)} mm from the toe",
            kind="read-out",
            facts={"Stress": f"{format_number(value / 1e6)} MPa"},
        )
        for point, distance, value in zip(field.read_out, field.distances, field.read_out_stress, strict=True)
    ]
    return Scene(
        field.model,
        field.caption,
        values=stress.clip(scale.low, scale.high),
        value_label="Stress normal to the toe (MPa), clipped to this scale",
        markers=markers,
        lines=[Line(field.toe, "weld toe")],
        up=up,
        towards_eye=_clear_view(field.model, far, reach, eyes),
        focus=(far - reach * away, min(5.5 * reach, field.model.size / 3)),
        edges=True,
    )


def _clear_view(model: Model, point: np.ndarray, reach: float, eyes: list[np.ndarray]) -> np.ndarray:
    """The first of these directions from the point in which no other plate stands, or else the first."""
    corners = [model.nodes[block.cells] - point for block in model.blocks]
    centres = np.concatenate([each.mean(axis=1) for each in corners])
    sizes = np.concatenate([np.ptp(each, axis=1).max(axis=1) for each in corners])

    def is_hidden(eye: np.ndarray) -> bool:
        ahead = centres @ (eye := eye / np.linalg.norm(eye))
        beside = np.linalg.norm(centres - np.outer(ahead, eye), axis=1)
        return bool(((ahead > reach + sizes / 2) & (beside < sizes / 2)).any())

    return min(eyes, key=is_hidden)


def principal_stress(stress: np.ndarray) -> np.ndarray:
    """The principal stress of the greatest magnitude, with its sign, from rows of xx yy zz xy yz zx."""
    values = np.linalg.eigvalsh(stress_tensors(np.nan_to_num(stress)))
    return np.where(values[:, 2] >= -values[:, 0], values[:, 2], values[:, 0])


def _principal_scene(field: SubmodelField) -> Scene:
    values, nodes = principal_stress(field.stress) / 1e6, field.model.nodes
    peak = nodes[np.argmax(np.abs(values))]
    place = field.toe[np.argmin(np.linalg.norm(field.toe - peak, axis=1))] if len(field.toe) else peak
    centres, normals = _facets(field)
    outward = normals[np.argsort(np.linalg.norm(centres - place, axis=1))[:12]].sum(axis=0)
    outward /= np.linalg.norm(outward) or 1.0
    return Scene(
        field.model,
        field.caption,
        values=values,
        value_label="Principal stress (MPa)",
        markers=[Marker(place, "hot spot", kind="weld")],
        up=np.eye(3)[np.argmax(np.abs(outward))],
        towards_eye=outward + 0.8 * np.eye(3)[np.argmin(np.abs(outward))],
        focus=(place, field.model.size / 10),
        edges=True,
    )


def _facets(field: SubmodelField) -> tuple[np.ndarray, np.ndarray]:
    """The centres of the surface's triangles, and their normals out of the metal."""
    surface = surface_of(field.model)
    corners = field.model.nodes[surface.nodes][surface.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return corners.mean(axis=1), normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)


def _outward(field: SubmodelField, point: np.ndarray, away: np.ndarray, reach: float) -> np.ndarray:
    """The normal of the face that holds this point, this direction and the toe.

    On a plane of symmetry two faces hold the first two, and only the toe tells them apart.
    """
    centres, normals = _facets(field)
    nearest = field.toe[np.argsort(np.linalg.norm(field.toe - point, axis=1))[:2]]
    tangent = (nearest[-1] - nearest[0]) / (np.linalg.norm(nearest[-1] - nearest[0]) or 1.0)
    tilt = np.abs(normals @ away) + np.abs(normals @ tangent)
    off_plane = np.abs(((centres - point) * normals).sum(axis=1)) + reach * tilt
    normal = normals[np.argmin(np.linalg.norm(centres - point, axis=1) + 10 * off_plane)]
    normal -= (normal @ away) * away
    return normal / np.linalg.norm(normal)


def extrapolation_plots(field: SubmodelField) -> list[Block]:
    """The plot, if the method extrapolates."""
    return [extrapolation_plot(field)] if len(field.distances) > 1 else []


def extrapolation_plot(field: SubmodelField) -> Plot:
    distances, stress = field.distances * 1e3, field.read_out_stress / 1e6
    reach = np.linspace(0, distances.max(), 30)
    fitted = np.polynomial.Polynomial.fit(distances, stress, len(distances) - 1, domain=[0, reach[-1]])
    series = [
        Series(reach, fitted(reach), "Extrapolation", style="dashed", colour=1),
        Series(distances, stress, "Read-out points", style="markers", colour=6),
        Series([0.0], [field.hot_spot_stress / 1e6], "Hot spot", style="markers", colour=1),
    ]
    if field.profile is not None:
        series.insert(0, Series(field.profile[:, 0] * 1e3, field.profile[:, 1] / 1e6, "Surface", colour=0))
    return Plot(
        series,
        "Distance from the weld toe (mm)",
        "Stress normal to the toe (MPa)",
        f"Extrapolation to a hot-spot stress of {format_number(field.hot_spot_stress / 1e6)} MPa",
    )
