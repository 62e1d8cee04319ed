"""Where on the bodies a spot can be read: at the true toe, with bare plate under the read-out points."""

from collections.abc import Iterator

import numpy as np

from fem.elements.base import unit
from submodel.junctions.lines import STRAIGHT, Spot, WeldLine
from submodel.patches.bodies import FLAT, surface_heights
from submodel.solids.placement import Placement
from submodel.solids.toe import WeldToe
from submodel.toes.read_out import NEAR, RULES

EDGE_SCALE = 0.01  # m. It is to a toe on a plate's edge what the thickness is to the others.
_FURTHEST = 6  # Thicknesses along the toe.
_CLEARANCES = (0.4, 0.1)  # Thicknesses of bare plate beside the read-out points: as wanted, and at least.


def scale_of(spot: Spot) -> float:
    return EDGE_SCALE if spot.on_edge else spot.thickness


def readable_toe(
    corners: np.ndarray, line: WeldLine, spot: Spot, frame: Placement, name: str, method: str
) -> WeldToe | None:
    """The nearest point of the spot's toe that can be read, in the frame's axes. `corners` are global."""
    kind, exponent = ("b", 0.1) if spot.on_edge else ("a", 0.3)
    rule = RULES[method][kind]
    reach = rule[-1] * (1 if spot.on_edge else spot.thickness)
    filleted = _has_fillet(line, spot)
    for clearance in _CLEARANCES:
        for point, away, normal in _along_toe(line, spot):
            axes = np.array([away, np.cross(normal, away), normal])
            found = _on_face(corners, spot, point, axes, reach, clearance, line.leg * filleted)
            if found is not None:
                return WeldToe(
                    frame.to_detail(found[0]),
                    found[1] @ frame.axes.T,
                    found[2] @ frame.axes.T,
                    spot.thickness,
                    name=name,
                    kind=kind,
                    thickness_exponent=exponent,
                )
    return None


def _nearest_edge(line: WeldLine, point: np.ndarray) -> tuple[int, float]:
    """The edge, and the distance along the line."""
    along = ((point - line.points[:-1]) * line.tangents).sum(axis=1).clip(0, np.diff(line.distances))
    edge = int(np.linalg.norm(line.points[:-1] + along[:, None] * line.tangents - point, axis=1).argmin())
    return edge, float(line.distances[edge] + along[edge])


def _has_fillet(line: WeldLine, spot: Spot) -> bool:
    if spot.on_edge:
        return False
    over = line.arms[spot.arm].normal[_nearest_edge(line, spot.point)[0]] @ spot.normal > 0
    corner = line.corners[spot.arm if over else spot.arm - 1]
    return corner.welded and corner.angle < STRAIGHT


def _along_toe(line: WeldLine, spot: Spot) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Points with their `away` and `normal`, ever further from the spot."""
    normal = unit(spot.normal)
    yield spot.point, unit(spot.away - normal * (spot.away @ normal)), normal
    if spot.end or spot.on_edge:
        return
    arm, (edge, start) = line.arms[spot.arm], _nearest_edge(line, spot.point)

    def on_line(edge: int, distance: float) -> np.ndarray:
        return line.points[edge] + (distance - line.distances[edge]) * line.tangents[edge]

    arm_axes = np.stack([arm.away, arm.normal], axis=1)
    vectors = np.array([spot.point - on_line(edge, start), spot.away, normal]) @ arm_axes[edge].T
    steps = np.arange(1, 8 * (_FURTHEST + 3 * line.leg / spot.thickness)) * spot.thickness / 8
    for distance in start + np.column_stack([steps, -steps]).ravel():
        distance = distance % line.length if line.closed else distance
        if 0 < distance < line.length:
            edge = int(np.searchsorted(line.distances, distance)) - 1
            lever, away, up = vectors @ arm_axes[edge]
            yield on_line(edge, distance) + lever, unit(away), unit(up)


def _on_face(
    corners: np.ndarray,
    spot: Spot,
    point: np.ndarray,
    axes: np.ndarray,
    reach: float,
    clearance: float,
    leg: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The toe on the bodies' own face, with its `away` and `normal`. With a `leg`, it is where the fillet rises."""
    scale = scale_of(spot)
    flat, aside = max(0.4 * NEAR * spot.thickness, 2.5 * FLAT), clearance * min(scale, spot.thickness)

    def heights(ahead: np.ndarray, beside: np.ndarray | float = 0.0) -> np.ndarray:
        places = point + np.column_stack(np.broadcast_arrays(ahead, beside)) @ axes[:2]
        return surface_heights(corners, places, axes, 0.4 * scale)

    stations = reach * np.array([0.6, 0.9])
    levels = heights(stations)
    slope = float(np.diff(levels)[0] / np.diff(stations)[0])
    if not (abs(slope) < 0.3 and np.abs(levels).max() < 0.4 * scale):
        return None

    def over_face(ahead: np.ndarray, beside: np.ndarray | float = 0.0) -> np.ndarray:
        return heights(ahead, beside) - levels[0] - slope * (ahead - stations[0])

    toe = 0.0
    if leg:
        toe, step = stations[0], (stations[0] + 2 * scale + leg) / 24
        for _ in range(3):
            back = toe - step * np.arange(26)
            rise = over_face(back)
            first = int(np.argmin(np.abs(rise) < flat))
            if not first or not rise[first] > 0:
                return None
            toe, step = back[first - 1], step / 24
        # Behind a toe stands its own fillet, also a little to each side.
        rise = over_face(np.full(3, toe - leg / 3), aside * np.array([0, -1, 1]) * (not spot.end))
        if not (rise > leg / 20).all():
            return None
        toe += flat * leg / 3 / (rise[0] - flat)
    ahead = toe + np.linspace(0.05, 1.0, 12) * (reach + aside)
    if not (np.abs(over_face(ahead)) < flat).all():
        return None
    beside = [over_face(ahead[2:], side * aside) for side in (-1, 1)]
    if not (np.abs(beside) < 0.2 * aside).all():
        return None
    on_face = point + toe * axes[0] + (levels[0] + slope * (toe - stations[0])) * axes[2]
    return on_face, unit(axes[0] + slope * axes[2]), unit(axes[2] - slope * axes[0])
