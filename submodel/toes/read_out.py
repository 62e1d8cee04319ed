"""Reading a weld's stress from a solid: hot-spot extrapolation, linearisation and the notch stress.

Every method is linear in the displacements, component by component. Principal stresses come afterwards.
The rules are those of the IIW recommendations (Hobbacher 2016).
"""

import warnings
from collections.abc import Container
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fem.elements.base import VOIGT, unit
from fem.errors import ModelError, ModelWarning, format_point
from fem.location import locate_all
from fem.model import Model
from fem.probes import Probe, stress_probe
from submodel.solids.detail import Detail
from submodel.solids.surface import surface_of
from submodel.solids.toe import WeldToe
from submodel.toes.hot_spots import WeldProbe

# Distances from the toe: in plate thicknesses for type a, in metres for type b, which has one fine-mesh rule.
RULES: dict[str, dict[str, tuple[float, ...]]] = {
    "linear": {"a": (0.4, 1.0), "b": (0.004, 0.008, 0.012)},
    "quadratic": {"a": (0.4, 0.9, 1.4), "b": (0.004, 0.008, 0.012)},
    "coarse": {"a": (0.5, 1.5), "b": (0.005, 0.015)},
}
METHODS = (*RULES, "through-thickness", "notch")

# How far a point may miss the surface, in plate thicknesses.
NEAR = 0.01
_LAYERS = 48


def read_out_distances(toe: WeldToe, method: str) -> np.ndarray:
    return np.array(RULES[method][toe.kind]) * (toe.thickness if toe.kind == "a" else 1)


def extrapolation_weights(distances: np.ndarray) -> np.ndarray:
    """The weights that take the polynomial through these points to the toe."""
    return np.linalg.inv(np.vander(distances / distances[0], increasing=True))[0]


def in_solid(model: Model, points: np.ndarray, tolerance: float) -> np.ndarray:
    """Which of the points (..., 3) lie in the solid."""
    flat = points.reshape(-1, 3)
    found = locate_all(model, flat, tolerance=tolerance).point
    return np.isin(np.arange(len(flat)), found).reshape(points.shape[:-1])


def on_plate(model: Model, points: np.ndarray, normals: np.ndarray, near: float) -> np.ndarray:
    """Which of the points lie in the solid with nothing over them."""
    inside = in_solid(model, np.stack([points, points + 3 * near * normals]), near)
    return inside[0] & ~inside[1]


def component_weights(axes: np.ndarray) -> np.ndarray:
    """(points, 3, 6): from xx ... zx to the stress along a point's first axis, along its second, and their shear."""
    first, second = axes[:, [0, 1, 0]], axes[:, [0, 1, 1]]
    weights = first[..., VOIGT[0]] * second[..., VOIGT[1]] + first[..., VOIGT[1]] * second[..., VOIGT[0]]
    weights[..., :3] /= 2
    return weights


def surface_stress(model: Model, points: np.ndarray, axes: np.ndarray, near: float) -> Probe:
    """Three rows a point, as in `component_weights`."""
    turn = sparse.bsr_array((component_weights(axes), np.arange(len(points)), np.arange(len(points) + 1)))
    return stress_probe(model, points, tolerance=near).combine(turn)


def _along(model: Model, toe: WeldToe, points: np.ndarray, weights: np.ndarray) -> Probe:
    """The weighted sum of the stresses at each toe point's own `points` (toe points, k, 3)."""
    axes = np.repeat(toe.axes, points.shape[1], axis=0)
    stress = surface_stress(model, points.reshape(-1, 3), axes, NEAR * toe.thickness)
    return stress.combine(sparse.kron(sparse.eye_array(len(points)), np.kron(weights, np.eye(3))))


def _label(detail: Detail, toe: WeldToe) -> str:
    return f"weld toe '{toe.name}' of detail '{detail.name}'"


def _check_toe(detail: Detail, toe: WeldToe) -> None:
    """Just ahead of a toe lies bare plate; the weld may start at the toe itself."""
    near = NEAR * toe.thickness
    sound = in_solid(detail.model, toe.points, near)
    sound &= on_plate(detail.model, toe.points + 3 * near * toe.away, toe.normal, near)
    if len(faulty := toe.points[~sound]):
        raise ModelError(
            f"{_label(detail, toe)} is off the plate's surface at {format_point(faulty[0])} in the detail's axes; "
            "check its points, and that `away` leads away from the weld and `normal` out of the plate"
        )


def _warn_if_coarse(detail: Detail, toe: WeldToe, method: str, first: np.ndarray) -> None:
    """A fine-mesh rule must not read from inside the element at the toe, which carries the notch's peak."""
    limit = np.linalg.norm(first[0] - toe.points[0]) * (2 if method == "coarse" else 1)
    ends = np.stack([toe.points + 0.02 * limit * toe.away, toe.points + 1.1 * limit * toe.away], axis=1)
    found = locate_all(detail.model, ends.reshape(-1, 3), tolerance=NEAR * toe.thickness / 10)
    keys = np.column_stack([found.point // 2, found.block, found.element])
    shared, counts = np.unique(keys, axis=0, return_counts=True)
    if len(faulty := toe.points[shared[counts > 1, 0]]):
        warnings.warn(
            f"the element at {_label(detail, toe)}, {format_point(faulty[0])} in the detail's axes, is longer than "
            f"the {limit * 1e3:.3g} mm that the {method} rule allows; refine the mesh there",
            ModelWarning,
            stacklevel=2,
        )


def _extrapolated(detail: Detail, toe: WeldToe, method: str) -> Probe:
    distances = read_out_distances(toe, method)
    points = toe.points[:, None] + distances[:, None] * toe.away[:, None]
    for index, slot in np.argwhere(
        ~on_plate(detail.model, points, toe.normal[:, None], NEAR * toe.thickness)
    )[:1]:
        raise ModelError(
            f"the read-out point {distances[slot] * 1e3:.4g} mm from {_label(detail, toe)} is off the plate, at "
            f"{format_point(points[index, slot])} in the detail's axes; the rule needs that much bare plate"
        )
    _warn_if_coarse(detail, toe, method, points[:, 0])
    return _along(detail.model, toe, points, extrapolation_weights(distances))


def _linearised(detail: Detail, toe: WeldToe, membrane: float, bending: float) -> Probe:
    """`membrane` times (1/t) ∫ σ dz plus `bending` times (6/t²) ∫ σ (t/2 - z) dz, on the line under the toe."""
    if toe.kind == "b":
        raise ModelError(
            f"{_label(detail, toe)} is on a plate's edge, so it has no thickness to linearise over"
        )
    # Two Gauss points a layer. Elements differ at their boundaries, and the plate's side is the smoother.
    depths = ((np.arange(_LAYERS)[:, None] + 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)) / _LAYERS).ravel()
    points = toe.points[:, None] + toe.thickness * (
        1e-4 * toe.away[:, None] - depths[:, None] * toe.normal[:, None]
    )
    if len(faulty := points[~in_solid(detail.model, points, NEAR * toe.thickness)]):
        raise ModelError(
            f"the plate under {_label(detail, toe)} is not {toe.thickness * 1e3:g} mm thick: "
            f"{format_point(faulty[0])} in the detail's axes lies outside it"
        )
    return _along(detail.model, toe, points, (membrane + bending * 6 * (0.5 - depths)) / len(depths))


def _notch_weld(detail: Detail) -> WeldProbe:
    if not detail.notches:
        raise ModelError(f"detail '{detail.name}' has no rounded notch, which the notch stress needs")
    model, surface = detail.model, surface_of(detail.model)
    nodes = np.concatenate([np.asarray(members) for members in detail.notches.values()])
    names = np.repeat(list(detail.notches), [np.size(members) for members in detail.notches.values()])
    touching = surface.incidence(np.arange(len(surface.cells)))[nodes]
    for row in np.flatnonzero(touching.sum(axis=1) == 0)[:1]:
        raise ModelError(f"{model.describe_node(nodes[row])} of notch '{names[row]}' is not on the surface")
    # Where a notch runs out into a side face or a plane of symmetry, that face's normal is not the notch's.
    own = np.isin(surface.corners, nodes).all(axis=1)
    normals = unit(touching @ (surface.normals * np.where(own, 1, 1e-6)[:, None]))
    first = unit(np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)]))
    axes = np.stack([first, np.cross(normals, first)], axis=1)
    probe, ones = surface_stress(model, model.nodes[nodes], axes, 1e-8 * model.size), np.ones(len(nodes))
    return WeldProbe(probe, "notch", names, model.nodes[nodes], np.nan * ones, ones, 90 * ones)


def _by_sections(detail: Detail, toe: WeldToe) -> Probe:
    """The plate's own forces as a stress: linearised in two sections clear of the notch, and taken back to the toe."""
    distances = read_out_distances(toe, "linear")
    sections = (replace(toe, points=toe.points + distance * toe.away) for distance in distances)
    both = Probe.stack([_linearised(detail, section, 1, 1) for section in sections])
    return both.combine(np.kron(extrapolation_weights(distances), np.eye(3 * len(toe.points))))


def toe_weld(detail: Detail, method: str, sections: Container[str] = ()) -> WeldProbe:
    """The toes that `sections` names are read for the plate's forces, whatever the method."""
    probes = []
    for toe in _checked_toes(detail):
        if toe.name in sections:
            probes.append(_by_sections(detail, toe))
        else:
            probes.append(
                _extrapolated(detail, toe, method) if method in RULES else _linearised(detail, toe, 1, 1)
            )
    each = np.repeat(np.arange(len(detail.toes)), [len(toe.points) for toe in detail.toes])
    names, thicknesses, factors = (
        np.array([getattr(toe, name) for toe in detail.toes])[each]
        for name in ("name", "thickness", "thickness_factor")
    )
    points = np.vstack([toe.points for toe in detail.toes])
    return WeldProbe(
        Probe.stack(probes), method, names, points, thicknesses, factors, np.full(len(each), 60.0)
    )


def _checked_toes(detail: Detail) -> list[WeldToe]:
    if not detail.toes:
        advice = "; its welds are rounded, so use the method 'notch'" if detail.notches else ""
        raise ModelError(f"detail '{detail.name}' has no weld toe{advice}")
    for toe in detail.toes:
        _check_toe(detail, toe)
    return list(detail.toes)


_welds: WeakKeyDictionary[Detail, dict[str, WeldProbe]] = WeakKeyDictionary()


def weld_probe(detail: Detail, *, method: str = "quadratic") -> WeldProbe:
    """The weld's stress per displacement of the detail's own solid model.

    Args:
        detail: A `Detail`.
        method: "linear" and "quadratic" are IIW's rules for fine meshes, and "coarse" that for elements as long as
            the plate is thick. "through-thickness" is the membrane plus the bending stress under the toe. "notch"
            is the greatest principal stress in the detail's rounded notches.
    """
    if method not in METHODS:
        raise ModelError(f"there is no stress method {method!r}; use {', '.join(METHODS)}")
    known = _welds.setdefault(detail, {})
    if method not in known:
        known[method] = _notch_weld(detail) if method == "notch" else toe_weld(detail, method)
    return known[method]


@dataclass(frozen=True, eq=False)
class LinearisedStress:
    """The stress normal to the toe, split at each toe point. `bending` is that at the toe's surface."""

    membrane: np.ndarray
    bending: np.ndarray


def linearise(detail: Detail, displacements: np.ndarray) -> LinearisedStress:
    """Membrane and bending stress under each toe point, in Pa, in the order of `weld_probe`.

    Args:
        detail: A `Detail`.
        displacements: The solid's own, six entries a node, in m.
    """
    toes = _checked_toes(detail)
    membrane, bending = (
        Probe.stack([_linearised(detail, toe, *shares)[::3] for toe in toes]).apply(displacements)
        for shares in ((1, 0), (0, 1))
    )
    return LinearisedStress(membrane, bending)
