"""Where the camera of a scene starts."""

from dataclasses import dataclass

import numpy as np

from fem import Model
from fem.elements.base import unit
from spanlife.report.scene import Scene


@dataclass(frozen=True, eq=False)
class Framing:
    """A parallel view of `target` from the direction `eye`, and how much must show to each side of it."""

    up: np.ndarray
    eye: np.ndarray
    target: np.ndarray
    half_width: float
    half_height: float

    def fitted(self, aspect: float) -> float:
        """Half the height that a picture shows, if it is `aspect` times as wide as it is high."""
        return max(self.half_height, self.half_width / aspect)


def is_straight(model: Model) -> bool:
    """Whether the model is one line of beams along an axis."""
    return bool(np.sort(np.ptp(model.nodes, axis=0))[1] <= 1e-9 * model.size)


def likely_up(model: Model) -> np.ndarray:
    """A deck does not say which way is up. Of y and z, a bridge is shallower along that which is."""
    _, y, z = np.ptp(model.nodes, axis=0)
    return np.eye(3)[2 if z < y else 1]


def frame(scene: Scene, *, whole: bool = False) -> Framing:
    """The scene's own view, or else one from aslant its long side. `whole` ignores the scene's focus."""
    points, up = scene.model.nodes, unit(np.asarray(scene.up))
    eye = _from_the_side(scene, up) if scene.towards_eye is None else unit(np.asarray(scene.towards_eye))
    if abs(eye @ up) > 0.999:
        eye = unit(eye + 0.02 * _from_the_side(scene, up))
    if scene.focus is not None and not whole:
        centre, radius = scene.focus
        return Framing(up, eye, np.asarray(centre, dtype=float), float(radius), float(radius))
    right = unit(np.cross(up, eye))
    axes = np.array([right, np.cross(eye, right), eye])
    seen = points @ axes.T
    width, height, _ = np.ptp(seen, axis=0)
    height += scene.model.size / (10 if scene.shapes else 30)
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    return Framing(up, eye, middle @ axes, 0.55 * float(width), 0.55 * float(height))


def _from_the_side(scene: Scene, up: np.ndarray) -> np.ndarray:
    """The side is that of the first weld. A straight beam is seen in elevation."""
    points, level = scene.model.nodes, np.eye(3) - np.outer(up, up)
    along = unit(level[np.argmax((np.ptp(points @ level, axis=0) + 1e-12) * np.diag(level))])
    side = np.cross(along, up)
    if is_straight(scene.model):
        return side
    welds = [marker for marker in scene.markers if marker.kind == "weld"]
    if welds and (np.asarray(welds[0].position) - points.mean(axis=0)) @ side < 0:
        side, along = -side, -along
    return unit(side + 0.55 * along + 0.42 * up)
